"""The conflicts of a problem as choices between arcs, found for given times or ranges of times."""

from collections.abc import Iterator
from itertools import permutations
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from meetpass.line.calls import Ints
from meetpass.line.conflicts import pairs_in_reach
from meetpass.search.problem import CLOSED, NONE, Problem

Arc = tuple[int, int, int]
"""A tail, a head and a lag, as the problem has them."""

Way = tuple[Arc, ...]
Flags = NDArray[np.bool_]

_RESOURCE = 2**36


class Disjunction(NamedTuple):
    """If the routes take all the legs, all the arcs of at least one way hold."""

    ways: tuple[Way, ...]
    legs: tuple[int, ...]


def after(time: Ints, lag: Ints, ticks: int) -> Ints:
    """The earliest time that an arc allows its head."""
    return np.where((lag >= 0) & (lag <= ticks), time, time & ~ticks) + lag


class Conflicts:
    """Times here are the problem's, with ticks, and have the origin at their end.

    A conflict is possible unless one of its ways holds for all times from `early` to `late`.
    `taken` says which legs count.
    """

    def __init__(self, problem: Problem) -> None:
        self._problem, self._ticks = problem, problem.second - 1
        uses, resources = problem.uses, problem.resources
        self._resource, self._clearance = (
            a.astype(np.int64) for a in (uses.resource, uses.clearance)
        )
        self._is_rule = resources.rule[uses.resource] > 0
        self._is_pool = resources.capacity[uses.resource] > 0
        self._is_track = ~self._is_rule & ~self._is_pool & (resources.implied[uses.resource] == 0)
        parts = uses.start, uses.end, uses.clearance, uses.direction, uses.leg, uses.resource
        self._uses: list[list[int]] = np.column_stack(parts).tolist()

    def possible(self, early: Ints, late: Ints, taken: Flags) -> Iterator[Disjunction]:
        """All but those of pools."""
        active = self._active(taken)
        yield from self._of_rules(early, late, active)
        yield from self._of_windows(early, late, active)
        for first, second in self._overlaps(early, late, active & self._is_track):
            yield self.of_pair(first, second)

    def broken(self, times: Ints, taken: Flags) -> Iterator[Disjunction]:
        yield from self.possible(times, times, taken)
        standing: dict[int, list[int]] = {}
        for first, second in self.pool_pairs(times, times, taken):
            standing.setdefault(second, []).append(first)
        for use, others in standing.items():
            capacity = self._problem.resources.capacity[self._resource[use]]
            if len(others) >= capacity:
                crowd = sorted([use, *others[-capacity:]])
                ways = tuple((self._cleared(a, b),) for a, b in permutations(crowd, 2))
                yield Disjunction(ways, self._legs(crowd))

    def pool_pairs(self, early: Ints, late: Ints, taken: Flags) -> Iterator[tuple[int, int]]:
        """Two uses that may be in a pool at once, the earlier first."""
        return self._overlaps(early, late, self._active(taken) & self._is_pool)

    def of_pair(self, one: int, other: int) -> Disjunction:
        """Two uses of one track."""
        one, other = sorted((one, other))
        ways = self._ahead(one, other), self._ahead(other, one)
        return Disjunction(ways, self._legs([one, other]))

    def _active(self, taken: Flags) -> Flags:
        uses = self._problem.uses
        active: Flags = (uses.enforced > 0) & np.append(taken, True)[uses.leg]
        return active

    def _legs(self, uses: list[int]) -> tuple[int, ...]:
        return tuple(sorted({self._uses[use][4] for use in uses} - {NONE}))

    def _cleared(self, first: int, second: int) -> Arc:
        return self._uses[first][1], self._uses[second][0], self._uses[first][2]

    def _ahead(self, first: int, second: int) -> Way:
        start, end, clearance, direction, _, resource = self._uses[first]
        next_start, next_end, _, next_direction, *_ = self._uses[second]
        resources, cleared = self._problem.resources, self._cleared(first, second)
        if direction != next_direction or resources.capacity[resource]:
            return (cleared,)
        headway = int(resources.headway[resource])
        behind = (start, next_start, headway), (end, next_end, headway)
        if not resources.exclusive[resource]:
            return behind
        return (cleared, *behind) if headway > clearance else (cleared,)

    def _overlaps(self, early: Ints, late: Ints, chosen: Flags) -> Iterator[tuple[int, int]]:
        problem, ticks = self._problem, self._ticks
        uses, resources = problem.uses, problem.resources
        headway = resources.headway[uses.resource].astype(np.int64)
        reach = after(late[uses.end], np.maximum(self._clearance, headway), ticks)
        order = np.flatnonzero(chosen)
        order = order[np.lexsort((reach[order], early[uses.start[order]], self._resource[order]))]
        offset = self._resource[order] * _RESOURCE
        vehicle = problem.trains.vehicle[problem.use_trains]
        is_exclusive = (resources.exclusive[uses.resource] > 0) | self._is_pool

        def is_ahead(a: Ints, b: Ints) -> Flags:
            cleared = after(late[uses.end[a]], self._clearance[a], ticks) <= early[uses.start[b]]
            behind = late[uses.start[a]] + headway[a] <= early[uses.start[b]]
            behind &= late[uses.end[a]] + headway[a] <= early[uses.end[b]]
            behind = np.where(is_exclusive[a], cleared & (behind | (headway[a] == 0)), behind)
            return np.where(uses.direction[a] == uses.direction[b], behind, cleared)

        for i, j in pairs_in_reach(offset + early[uses.start[order]], offset + reach[order]):
            a, b = order[i], order[j]
            clash = ~is_ahead(a, b) & ~is_ahead(b, a)
            clash &= (vehicle[a] != vehicle[b]) | self._is_pool[a]
            yield from zip(a[clash].tolist(), b[clash].tolist(), strict=True)

    def _of_rules(self, early: Ints, late: Ints, active: Flags) -> Iterator[Disjunction]:
        uses = self._problem.uses
        holds = after(late[uses.start], self._clearance, self._ticks) <= early[uses.end]
        is_open = self._is_rule & ~np.isin(self._resource, self._resource[holds | ~active])
        members: dict[int, list[int]] = {}
        for use in np.flatnonzero(is_open).tolist():
            members.setdefault(self._uses[use][5], []).append(use)
        for rule in members.values():
            rows = (self._uses[use] for use in rule)
            arcs = dict.fromkeys((start, end, lag) for start, end, lag, *_ in rows)
            yield Disjunction(tuple((arc,) for arc in arcs), self._legs(rule))

    def _of_windows(self, early: Ints, late: Ints, active: Flags) -> Iterator[Disjunction]:
        uses, windows, origin = self._problem.uses, self._problem.windows, len(early) - 1
        rows = np.column_stack((windows.resource, windows.start, windows.end, windows.least))
        for resource, begin, end, least in rows[windows.enforced > 0].tolist():
            here = np.flatnonzero(active & (self._resource == resource))
            enters, leaves = uses.start[here], uses.end[here]
            clash = (early[enters] < end) & (late[leaves] > begin)
            if least != CLOSED:
                clash &= early[leaves] < after(late[enters], np.array(least), self._ticks)
            for use in here[clash].tolist():
                entry, leave = self._uses[use][:2]
                arcs = [(leave, origin, -begin), (origin, entry, end)]
                arcs += [(entry, leave, least)] * (least != CLOSED)
                yield Disjunction(tuple((arc,) for arc in arcs), self._legs([use]))
