"""A train's routes as the smallest graph of points, joined by steps, that has just those routes.

Operations that ask the same become one step wherever that allows no new route. So a single
track between two stations is one step for the search, however the file has spelled it out.
"""

import heapq
from collections.abc import Sequence
from typing import NamedTuple

from meetpass.network.translation.facts import Facts, Hold, Terms
from meetpass.network.translation.pooling import Pools

_Choice = tuple[int, ...]
"""The operations that may start next."""

_MOST_POINTS_AN_OPERATION = 4


class Step(NamedTuple):
    head: int
    kind: int
    """Operations of one kind ask the same."""
    terms: Terms
    holds: tuple[Hold, ...]


class Steps:
    """`leaving` has the steps from each point. Points are numbered in order along the way."""

    def __init__(self, facts: Facts, pools: Pools, train: int) -> None:
        self._facts, self._entry = facts, facts.first[train]
        operations = range(self._entry, facts.first[train + 1])
        self._holds = {
            operation: tuple((pools.tracks.get(r, (r,))[0], t) for r, t in facts.holds[operation])
            for operation in operations
        }
        kinds: dict[tuple[Terms, tuple[Hold, ...]], int] = {}
        self.kind = {o: kinds.setdefault((facts.terms[o], self._holds[o]), o) for o in operations}
        choices = self._choices(merging=True) or self._choices(merging=False)
        self.leaving = self._minimal(choices)
        self.planned = self.path([self.kind[o] for o in operations if o in facts.planned])
        """For each point of the planned route, its step."""

    def _choices(self, merging: bool) -> dict[_Choice, list[tuple[int, _Choice]]]:
        """In order along the way. Merging can multiply them, and is then given up."""
        choices: dict[_Choice, list[tuple[int, _Choice]]] = {}
        waiting: list[_Choice] = [(self._entry,)]
        while waiting:
            choice = heapq.heappop(waiting)
            if choice in choices:
                continue
            if len(choices) > _MOST_POINTS_AN_OPERATION * len(self.kind):
                return {}
            onward: dict[tuple[int, _Choice], set[int]] = {}
            for operation in choice:
                successors = self._facts.successors[operation]
                key = self.kind[operation], () if merging else successors
                onward.setdefault(key, set()).update(successors)
            choices[choice] = [(key[0], tuple(sorted(later))) for key, later in onward.items()]
            for _, following in choices[choice]:
                if following:
                    heapq.heappush(waiting, following)
        return choices

    def _minimal(self, choices: dict[_Choice, list[tuple[int, _Choice]]]) -> list[list[Step]]:
        """Choices with the same ways on are one point. They are counted from the exit at first."""
        point: dict[_Choice, int] = {(): 0}
        known: dict[frozenset[tuple[int, int]], int] = {}
        leaving: list[list[tuple[int, int]]] = [[]]
        for choice in reversed(choices):
            steps = list(dict.fromkeys((kind, point[later]) for kind, later in choices[choice]))
            point[choice] = known.setdefault(frozenset(steps), len(leaving))
            if point[choice] == len(leaving):
                leaving.append(steps)
        last, terms = len(leaving) - 1, self._facts.terms
        return [
            [Step(last - head, kind, terms[kind], self._holds[kind]) for kind, head in steps]
            for steps in reversed(leaving)
        ]

    def path(self, kinds: Sequence[int]) -> dict[int, Step]:
        came_by: dict[tuple[int, int], tuple[int, Step]] = {}
        points = {0}
        for position, kind in enumerate(kinds):
            steps = [(point, s) for point in points for s in self.leaving[point] if s.kind == kind]
            came_by.update(((position, step.head), (point, step)) for point, step in steps)
            points = {step.head for _, step in steps}
        path, point = {}, len(self.leaving) - 1
        for position in reversed(range(len(kinds))):
            point, step = came_by[position, point]
            path[point] = step
        return path

    def operations(self, kinds: Sequence[int]) -> list[int]:
        """A route of the file that has operations of these kinds, as planned where it can be."""
        successors, kind_of, planned = self._facts.successors, self.kind, self._facts.planned

        def preference(operation: int) -> tuple[bool, int]:
            return operation not in planned, operation

        reached = [{self._entry: self._entry}]
        for kind in kinds[1:]:
            before = reached[-1] if len(reached[-1]) == 1 else sorted(reached[-1], key=preference)
            reached.append(
                {o: b for b in reversed(before) for o in successors[b] if kind_of[o] == kind}
            )
        route = list(reached[-1])
        for came_from in reversed(reached[1:]):
            route.append(came_from[route[-1]])
        return route[::-1]
