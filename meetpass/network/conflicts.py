"""Lists every broken rule between the trains of a network, by sorted sweeps."""

from collections import defaultdict
from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from itertools import chain, islice, pairwise
from typing import Literal

import numpy as np
from attrs import frozen

from meetpass.errors import InputError
from meetpass.limits import MAX_CONFLICTS
from meetpass.line.conflicts import pairs_in_reach
from meetpass.network.operations import CLOSED, Precedences
from meetpass.network.plan import FOR_EVER, STRIDE, NetworkPlan
from meetpass.network.verify import unmet_pairs, window_breaches
from meetpass.phrases import listed

ConflictKind = Literal[
    "occupied", "swap", "pair", "arc", "connection", "deadline", "closure", "speed_restriction"
]


@frozen
class NetworkConflict:
    """A rule that is broken from `time` to `until`. `trains` come in order of entry."""

    kind: ConflictKind
    trains: tuple[str, ...]
    place: str
    time: int
    until: int
    resource: int | None = None


def find_conflicts(plan: NetworkPlan) -> list[NetworkConflict]:
    """In order of time."""
    sweeps = _overlaps, _swaps, _broken_arcs, _missed_deadlines, _in_windows
    found = chain.from_iterable(sweep(plan) for sweep in sweeps)
    conflicts = list(islice(found, MAX_CONFLICTS + 1))
    if len(conflicts) > MAX_CONFLICTS:
        raise InputError(f"there are more conflicts than the limit of {MAX_CONFLICTS:,}")
    return sorted(conflicts, key=lambda c: (c.time, c.kind, c.place, c.trains))


def _overlaps(plan: NetworkPlan) -> Iterator[NetworkConflict]:
    traffic, held = plan.instance.traffic, plan.blocking_times
    if not traffic.operations.resource_count:
        return
    names, base = traffic.train_names, held.resource * STRIDE
    for a, b in pairs_in_reach(base + held.start, base + held.free):
        until = np.minimum(held.free[a], held.free[b])
        until = np.where(until < FOR_EVER, until, held.start[b])
        found = held.train[a], held.train[b], held.resource[a], held.start[b], until
        for first, second, resource, time, end in np.column_stack(found).tolist():
            trains, place = (names[first], names[second]), traffic.resource_names[resource]
            yield NetworkConflict("occupied", trains, place, time, end, resource)


def _swaps(plan: NetworkPlan) -> Iterator[NetworkConflict]:
    """Trains that each take, in one instant, what another of them leaves."""
    traffic = plan.instance.traffic
    if not traffic.operations.bans_swaps:
        return
    for time, comes_after in _handovers(plan).items():
        for operation in list(comes_after):
            while (after := int(plan.following[operation])) >= 0 and plan.start[after] == time:
                comes_after[after][operation], operation = -1, after
        while True:
            try:
                TopologicalSorter(comes_after).prepare()
                break
            except CycleError as error:
                cycle = error.args[1]
            handed = [(a, b) for a, b in pairwise(cycle) if comes_after[b][a] >= 0]
            resource = min(comes_after[b].pop(a) for a, b in handed)
            trains = sorted(set(traffic.train[cycle].tolist()))
            names = tuple(traffic.train_names[train] for train in trains)
            place = traffic.resource_names[resource]
            yield NetworkConflict("swap", names, place, time, time, resource)


def _handovers(plan: NetworkPlan) -> dict[int, dict[int, dict[int, int]]]:
    """By time and operation, the operations that must be listed before it, and for what."""
    held = plan.occupations(plan.instance.traffic.operations.holds)
    ending = defaultdict(list)
    is_taken = np.isin(held.resource * STRIDE + held.end, held.resource * STRIDE + held.start)
    rows = np.column_stack((held.resource, held.start, held.end, held.train, held.operation))
    for resource, start, end, train, operation in rows[is_taken & (held.end == held.free)].tolist():
        ending[resource, end].append((start, train, int(plan.following[operation])))
    handovers: dict[int, dict[int, dict[int, int]]] = defaultdict(lambda: defaultdict(dict))
    for resource, start, end, train, operation in rows.tolist() if ending else ():
        for since, other, leaving in ending.get((resource, start), ()):
            # Of two that only flit through, either may go first.
            if other != train and since < end:
                handovers[start][operation][leaving] = resource
    return handovers


def _broken_arcs(plan: NetworkPlan) -> Iterator[NetworkConflict]:
    traffic, start = plan.instance.traffic, plan.start
    arcs, (one, other) = traffic.operations.arcs, traffic.operations.pairs

    def shortfall(arcs: Precedences, n: int) -> int:
        return int(start[arcs.tail[n]] + arcs.length[n] - start[arcs.head[n]])

    def conflict(kind: ConflictKind, arcs: Precedences, n: int) -> Iterator[NetworkConflict]:
        tail, head, time = arcs.tail[n], arcs.head[n], int(start[arcs.head[n]])
        trains = tuple(traffic.train_names[traffic.train[end]] for end in (tail, head))
        place = traffic.place(tail if kind == "connection" else head)
        # A forecast's events at one instant are in no particular order.
        if shortfall(arcs, n) > 0:
            yield NetworkConflict(kind, trains, place, time, time + shortfall(arcs, n))

    for n in np.flatnonzero(~plan.keeps(arcs)).tolist():
        yield from conflict("connection" if n >= traffic.first_connection else "arc", arcs, n)
    for n in unmet_pairs(plan).tolist():
        yield from conflict("pair", one if shortfall(one, n) <= shortfall(other, n) else other, n)


def _missed_deadlines(plan: NetworkPlan) -> Iterator[NetworkConflict]:
    traffic = plan.instance.traffic
    for operation in np.flatnonzero(plan.start > traffic.operations.latest).tolist():
        trains = (traffic.train_names[traffic.train[operation]],)
        span = int(traffic.operations.latest[operation]), int(plan.start[operation])
        yield NetworkConflict("deadline", trains, traffic.place(operation), *span)


def _in_windows(plan: NetworkPlan) -> Iterator[NetworkConflict]:
    traffic = plan.instance.traffic
    windows = traffic.operations.restrictions
    for n, held in window_breaches(plan):
        kind: ConflictKind = "closure" if windows.least[n] == CLOSED else "speed_restriction"
        resource, place = int(windows.resource[n]), traffic.resource_names[windows.resource[n]]
        spans = held.start.clip(min=windows.start[n]), held.end.clip(max=windows.end[n])
        for train, time, until in np.column_stack((held.train, *spans)).tolist():
            yield NetworkConflict(kind, (traffic.train_names[train],), place, time, until, resource)


_WORDS = {
    "occupied": "{1} enters {place} while {0} blocks it",
    "swap": "{all} would change places at {place}",
    "pair": "{1} follows {0} too closely at {place}",
    "arc": "{1} is at {place} too soon after {0}",
    "connection": "{1} leaves without its required connection from {0} at {place}",
    "deadline": "{0} is at {place} after its latest start",
    "closure": "{0} is in {place} while it is closed",
    "speed_restriction": "{0} is too fast for the speed restriction in {place}",
}


def describe(conflict: NetworkConflict) -> str:
    """One sentence, without the time."""
    trains = conflict.trains
    return _WORDS[conflict.kind].format(
        *trains, all=listed(trains, len(trains)), place=conflict.place
    )
