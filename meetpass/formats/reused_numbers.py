"""Train numbers that a file of several days uses again on a later day."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import pairwise

import attrs

from meetpass.errors import InputError, quote
from meetpass.limits import DAY_S
from meetpass.line.parts import Train


def tell_apart(trains: list[Train], referred_to: Iterable[str]) -> tuple[list[Train], str]:
    """Rename each later use of a number to `302 (day 4)`, and say so in a notice.

    Trains that start less than a day apart are left as they are, to be refused as duplicates.
    """
    uses = defaultdict(list)
    for position, train in enumerate(trains):
        uses[train.id].append((train.calls[0].departure, position))
    ambiguous = set(referred_to)
    renamed: dict[int, Train] = {}
    for number, starts in uses.items():
        starts.sort()
        if any(later - earlier < DAY_S for (earlier, _), (later, _) in pairwise(starts)):
            continue
        if len(starts) > 1 and number in ambiguous:
            raise InputError(
                f"duplicate train {quote(number)}: it runs on several days, so what refers to it "
                "is ambiguous; give each its own id"
            )
        for start, position in starts[1:]:
            day = start // DAY_S + 1
            renamed[position] = attrs.evolve(trains[position], id=f"{number} (day {day})")
    if not renamed:
        return trains, ""
    first = min(renamed)
    count = "1 train reuses" if len(renamed) == 1 else f"{len(renamed)} trains reuse"
    notice = (
        f"{count} the id of a train of an earlier day. The day is added to tell them apart: "
        f"{quote(trains[first].id)} becomes {quote(renamed[first].id)}."
    )
    return [renamed.get(position, train) for position, train in enumerate(trains)], notice
