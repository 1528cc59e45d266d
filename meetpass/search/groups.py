"""Solves groups of trains apart, and merges two groups only when their plans collide.

Leaving trains out makes nothing dearer, so the groups' bounds add up to a bound for the whole.
When no plans collide, together they are an optimal plan.
"""

from collections import Counter

import numpy as np
from attrs import define

from meetpass.search.links import linked_groups
from meetpass.search.pool import Pool
from meetpass.search.proof import Proof, Strategy
from meetpass.search.workspace import SLICE, Plan, Work, Workspace

_MOST_OF_THE_TRAINS = 0.8


@define(eq=False)
class _Group:
    trains: list[int]
    rise: int = 0
    """What its conflicts add to the cost, at least."""
    is_solved: bool = True


class Groups:
    def __init__(self, pool: Pool) -> None:
        self._pool = pool
        self.bound = 0
        """What this search alone has proved."""

    def work(self, workspace: Workspace) -> Work[None]:
        """Ends with an optimal plan, or when one group holds most trains. Needs a first plan."""
        self._workspace, problem = workspace, workspace.problem
        self._alone = workspace.schedule.times()
        self._times = self._alone.copy()
        self._base = self.bound = workspace.schedule.objective()
        self._group_of = {
            train: group for group in map(_Group, linked_groups(problem)) for train in group.trains
        }
        everyone, patience = range(len(self._group_of)), 2 * SLICE
        while True:
            workspace.occupancy.show_trains(everyone, True)
            workspace.schedule.impose(self._times)
            collisions = workspace.ways.colliding_trains()
            workspace.schedule.work += 1_000 * (len(collisions) + len(everyone))
            if not collisions:
                self._pool.offer(workspace)
            groups = self._merge(collisions)
            if not groups:
                patience *= 3
                groups = [g for g in dict.fromkeys(self._group_of.values()) if not g.is_solved]
            largest = max((len(group.trains) for group in groups), default=len(everyone))
            if largest > _MOST_OF_THE_TRAINS * len(everyone):
                return
            workspace.occupancy.show_trains(everyone, False)
            for group in groups:
                yield from self._solve(group, patience)

    def _merge(self, collisions: list[tuple[int, int]]) -> list[_Group]:
        """Pair off the solved groups that collide most dearly for their size."""
        weight = self._workspace.problem.trains.weight.tolist()
        ties: Counter[tuple[_Group, _Group]] = Counter()
        for first, second in collisions:
            one, other = self._group_of[first], self._group_of[second]
            if one.is_solved and other.is_solved:
                pair = (one, other) if one.trains[0] <= other.trains[0] else (other, one)
                ties[pair] += 1 + min(weight[first], weight[second])
        sizes = {pair: len(pair[0].trains) + len(pair[1].trains) for pair in ties}
        merged = []
        # Small groups go first, so that none outgrows the search while others could still grow.
        fair_size = 2 * min(sizes.values(), default=0)
        for one, other in sorted(ties, key=lambda pair: -ties[pair] / sizes[pair]):
            if sizes[one, other] <= fair_size and one.is_solved and other.is_solved:
                one.is_solved = other.is_solved = False
                parts = dict.fromkeys((one, other))
                trains = sorted(train for part in parts for train in part.trains)
                merged.append(_Group(trains, sum(part.rise for part in parts), is_solved=False))
                self._group_of.update(dict.fromkeys(trains, merged[-1]))
        return merged

    def _solve(self, group: _Group, patience: int) -> Work[None]:
        workspace, problem = self._workspace, self._workspace.problem
        first = problem.trains.first_event
        events = np.concatenate([np.arange(first[t], first[t + 1]) for t in group.trains])
        pool = Pool()
        pool.add(self._part_of_best(events))
        pool.raise_bound(self.bound if problem.maximum else self._base + group.rise)
        workspace.occupancy.show_trains(group.trains, True)
        for work in Proof(pool, Strategy(deepening=True)).work(workspace):
            self._raise_bound(group, pool.bound)
            yield work + 30_000
            patience -= work
            if patience <= 0:
                break
        workspace.occupancy.show_trains(group.trains, False)
        self._times[events] = pool.plans[0].times[events]
        group.is_solved = pool.is_settled
        yield workspace.spent() + 100_000

    def _part_of_best(self, events: np.ndarray) -> Plan:
        """The group as it runs in the best plan, which is a plan for the group alone too."""
        times = self._alone.copy()
        times[events] = self._pool.plans[0].times[events]
        costs = self._workspace.problem.costs(times)
        cost = costs.max() if self._workspace.problem.maximum else costs.sum()
        return Plan(int(cost), int(costs.sum()), times)

    def _raise_bound(self, group: _Group, bound: int) -> None:
        if self._workspace.problem.maximum:
            self.bound = max(self.bound, bound)
        elif bound - self._base > group.rise:
            self.bound += bound - self._base - group.rise
            group.rise = bound - self._base
        self._pool.raise_bound(self.bound)
