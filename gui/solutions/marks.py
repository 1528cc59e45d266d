"""The differences between two plans as rings in a diagram."""

from collections.abc import Sequence

from meetpass.line.differences import Difference

from ..diagram import Mark


def marks_of(
    differences: Sequence[Difference], *, in_other: bool = False, start: int = 1
) -> list[Mark]:
    """Each is numbered as its difference is. Trains that cross out on the line get none."""
    return [
        Mark(encounter.meetpoint, encounter.time, str(number))
        for number, difference in enumerate(differences, start)
        for encounter in (difference.other if in_other else difference.one)
        if encounter.kind != "cross"
    ]
