"""Finds interchangeable tracks, which the search only counts, and assigns them in a plan."""

import math
from collections import defaultdict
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
        """Go through a plan's events in order, and move each train to the first free track."""
        facts, assigned = self._facts, list(operations)
        free_from: dict[int, float] = defaultdict(int)
        standing: dict[int, tuple[int, int]] = {}
        for position, (operation, time) in enumerate(zip(operations, times, strict=True)):
            train, holds = facts.train[operation], facts.holds[operation]
            if train in standing:
                track, release = standing.pop(train)
                free_from[track] = time + release
            if holds and (pool := self.tracks.get(holds[0][0])):
                # Past a horizon none may be free.
                track = min(
                    (max(time, free_from[track]), n, track) for n, track in enumerate(pool)
                )[2]
                free_from[track], standing[train] = math.inf, (track, holds[0][1])
                assigned[position] = self._operation[train, track]
        return assigned
