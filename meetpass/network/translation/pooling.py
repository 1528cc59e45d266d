"""Finds interchangeable tracks, which the search only counts, and assigns them in a plan."""

import math
from collections import defaultdict, deque
from collections.abc import Hashable

from meetpass.network.translation.facts import Facts


class Pools:
    """Resources are interchangeable when every operation on one has a twin on all the others."""

    def __init__(self, facts: Facts, bans_swaps: bool) -> None:
        self._facts = facts
        self._operation: dict[tuple[int, int], int] = {}
        roles: dict[int, list[Hashable]] = defaultdict(list)
        unfit = set(facts.restricted)
        for operation, holds in enumerate(facts.holds):
            train, successors = facts.train[operation], facts.successors[operation]
            for resource, release in holds:
                # A train that comes back could find its own track, which counting takes as full.
                # Counting also needs a gap between uses: a tick, or more than one second.
                is_back = self._operation.setdefault((train, resource), operation) != operation
                is_awkward = release == 1 if bans_swaps else release == 0
                if len(holds) > 1 or not successors or is_back or is_awkward:
                    unfit.add(resource)
                place = facts.predecessors[operation], successors
                roles[resource].append((place, facts.terms[operation], release))
        alike = defaultdict(list)
        for resource, role in roles.items():
            if resource not in unfit:
                alike[tuple(role)].append(resource)
        self.tracks = {r: tuple(pool) for pool in alike.values() if len(pool) > 1 for r in pool}
        """For each resource that is one of several, all of them. The first stands for the pool."""

    def assign(self, operations: list[int], times: list[int]) -> list[int]:
        """Go through a plan's events in order, and give each train a free track.

        That is its planned one, or else the one that other trains are planned to need last.
        """
        facts, assigned = self._facts, list(operations)
        wanted: dict[int, deque[int]] = defaultdict(deque)
        for position, operation in enumerate(operations):
            if operation in facts.planned and facts.holds[operation]:
                wanted[facts.holds[operation][0][0]].append(position)
        free_from: dict[int, float] = defaultdict(int)
        standing: dict[int, tuple[int, int]] = {}
        for position, (operation, time) in enumerate(zip(operations, times, strict=True)):
            train, holds = facts.train[operation], facts.holds[operation]
            if train in standing:
                track, release = standing.pop(train)
                free_from[track] = time + release
            if holds and (pool := self.tracks.get(holds[0][0])):
                track, release = holds[0]
                if operation in facts.planned:
                    wanted[track].popleft()
                if free_from[track] > time:
                    # Past a horizon none may be free.
                    *_, track = min(
                        (max(time, free_from[t]), -wanted[t][0] if wanted[t] else -math.inf, t)
                        for t in pool
                    )
                free_from[track], standing[train] = math.inf, (track, release)
                assigned[position] = self._operation[train, track]
        return assigned
