"""The differences between two plans as rings in a diagram."""

from collections.abc import Sequence

from meetpass.line.differences import Difference, find_differences

from ..diagram import Mark
from .alternatives import Alternative


def differences_of(one: Alternative, other: Alternative) -> list[Difference]:
    return find_differences(one.timetable, other.timetable, one.solution.conflict_free_until)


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
