"""The differences between two plans of a network, as one list and as rings."""

from collections.abc import Sequence

from meetpass.network.differences import Detour, OrderChange, detours, order_changes
from meetpass.network.result import NetworkSolution

from .chart import BlockChart, Ring

Change = Detour | OrderChange


def find_changes(one: NetworkSolution, other: NetworkSolution) -> list[Change]:
    """In order of time, up to the horizon."""
    changes: list[Change] = [*detours(one.plan, other.plan), *order_changes(one.plan, other.plan)]
    until = one.conflict_free_until
    return sorted((c for c in changes if until is None or c.time < until), key=lambda c: c.time)


def trains_of(change: Change) -> tuple[int, ...]:
    return (change.train,) if isinstance(change, Detour) else (change.first, change.second)


def rings_of(
    changes: Sequence[Change], chart: BlockChart, *, in_other: bool = False, start: int = 1
) -> list[Ring]:
    """Each is numbered as its change is, and lies where the train that leads or turns off does."""
    rings = []
    for number, change in enumerate(changes, start):
        if isinstance(change, Detour):
            train, places = change.train, change.instead_of if in_other else change.via
        else:
            train, places = change.second if in_other else change.first, change.places[:1]
        if spot := chart.spot(train, places, change.time):
            rings.append(Ring(str(number), *spot))
    return rings
