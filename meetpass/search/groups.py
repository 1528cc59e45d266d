"""Solves groups of trains apart, and merges two groups only when their plans collide.

Leaving trains out makes nothing dearer, so the groups' bounds add up to a bound for the whole.
When no plans collide, together they are an optimal plan.
"""

import copy

import numpy as np

from meetpass.search.links import linked_groups
from meetpass.search.pool import Pool
from meetpass.search.problem import Int32s
from meetpass.search.proof import Proof, Strategy
from meetpass.search.workspace import SLICE, Plan, Work, Workspace, plan_at

_MOST_OF_THE_TRAINS = 0.8
_AT_ONCE = 5_000


class Groups:
    """A group is known by its first train. It needs the pool to hold a plan."""

    def __init__(self, workspace: Workspace, pool: Pool) -> None:
        self._workspace, self._problem, self._pool = workspace, workspace.problem, pool
        self._alone = workspace.plan()
        self._apart = workspace.plan()
        """Each group as it runs in its own best plan. Only its times and routes count."""
        self._group = linked_groups(self._problem)
        self._is_solved = np.ones(len(self._group), bool)
        self._effort = np.zeros(len(self._group), np.int64)
        self._rise = [0] * len(self._group)
        """For each group, what its conflicts add to the cost at least."""
        self._base: int = workspace.schedule.objective()
        self._are_apart = self.is_ranking = False
        self.bound = self._base
        """What this search alone has proved."""

    def work(self) -> Work[None]:
        """Ends when the pool is settled, or when one group holds most of the trains."""
        yield from self._find_best()
        if self._are_apart and not self._problem.maximum:
            self.is_ranking = True
            yield from self._rank()

    def _rank(self) -> Work[None]:
        """Alternatives may collide, so they need the whole tree; the groups' optima prune it."""
        leaders = np.flatnonzero(self._group == np.arange(len(self._group)))
        # A group is searched again for each plan of those before it, so the hardest goes first.
        leaders = leaders[np.argsort(-self._effort[leaders], kind="stable")]
        numbers = np.zeros_like(self._group)
        numbers[leaders] = np.arange(len(leaders))
        floors = np.array(self._rise)[leaders]
        payers = self._problem.trains_of(self._problem.charges.event)
        np.add.at(floors, numbers[self._group[payers]], self._problem.costs(self._alone.times))
        self._workspace.tree.branching.lookahead.set_floors(numbers[self._group], floors)
        yield from Proof(self._pool, Strategy(deepening=True)).work(self._workspace)

    def _find_best(self) -> Work[None]:
        occupancy, everyone = self._workspace.occupancy, range(len(self._group))
        patience = 2 * SLICE
        while True:
            occupancy.show_trains(everyone, True)
            groups = yield from self._merge((yield from self._collisions()))
            if not groups:
                patience *= 3
                groups = np.unique(self._group[~self._is_solved[self._group]]).tolist()
            if not groups or np.bincount(self._group)[groups].max() > _MOST_OF_THE_TRAINS * len(
                everyone
            ):
                return
            occupancy.show_trains(everyone, False)
            for group in groups:
                yield from self._solve(group, patience)

    def _collisions(self) -> Work[Int32s]:
        workspace, pairs = self._workspace, [np.empty((0, 2), np.int32)]
        workspace.show(self._apart)
        if not workspace.occupancy.trouble_count:
            self._pool.offer(workspace)
            self._are_apart = bool(self._is_solved[self._group].all())
        for begin in range(0, workspace.occupancy.trouble_count, _AT_ONCE):
            yield workspace.spent() + 300_000
            pairs.append(workspace.ways.colliding_trains(begin, begin + _AT_ONCE))
        return np.concatenate(pairs)

    def _merge(self, collisions: Int32s) -> Work[list[int]]:
        """Pair off the solved groups that collide most dearly for their size."""
        first, second = self._group[collisions].T
        # Two trains of one solved group can still be named, at a pool that a third fills.
        is_news = (first != second) | (self._effort[first] == 0)
        collisions = collisions[self._is_solved[first] & self._is_solved[second] & is_news]
        if not len(collisions):
            return []
        count, groups = len(self._group), np.sort(self._group[collisions], axis=1).astype(np.int64)
        keys, which = np.unique(groups[:, 0] * count + groups[:, 1], return_inverse=True)
        pairs = np.column_stack(np.divmod(keys, count))
        ties = np.bincount(which, 1.0 + self._problem.trains.weight[collisions].min(axis=1))
        sizes = np.bincount(self._group)[pairs].sum(axis=1)
        order = np.argsort(-ties / sizes, kind="stable")
        # Small groups go first, so that none outgrows the search while others could still grow.
        order = order[sizes[order] <= 2 * sizes.min()]
        merged, renamed = [], np.arange(count, dtype=np.int32)
        for number, (one, other) in enumerate(pairs[order].tolist()):
            if number % _AT_ONCE == 0:
                yield 1_000 * min(_AT_ONCE, len(order))
            if self._is_solved[one] and self._is_solved[other]:
                self._is_solved[one] = self._is_solved[other] = False
                self._rise[one] += self._rise[other] if other != one else 0
                renamed[other] = one
                merged.append(one)
        self._group = renamed[self._group]
        return merged

    def _solve(self, group: int, patience: int) -> Work[None]:
        workspace, problem = self._workspace, self._problem
        trains, first = np.flatnonzero(self._group == group).tolist(), problem.trains.first_event
        events = np.concatenate([np.arange(first[train], first[train + 1]) for train in trains])
        # The group as it runs in the best plan is a plan for the group alone too.
        start, pool = copy.deepcopy(self._alone), Pool()
        _take_over(start, self._pool.plans[0], events)
        pool.add(plan_at(problem, start.times, start.route))
        pool.raise_bound(self.bound if problem.maximum else self._base + self._rise[group])
        workspace.occupancy.show_trains(trains, True)
        begun = workspace.schedule.work
        for work in Proof(pool, Strategy(deepening=True)).work(workspace):
            self._raise_bound(group, pool.bound)
            yield work + 30_000
            patience -= work
            if patience <= 0:
                break
        self._raise_bound(group, pool.bound)
        workspace.occupancy.show_trains(trains, False)
        _take_over(self._apart, pool.plans[0], events)
        self._is_solved[group] = pool.is_settled
        self._effort[group] = 1 + workspace.schedule.work - begun
        yield workspace.spent() + 100_000

    def _raise_bound(self, group: int, bound: int) -> None:
        if self._problem.maximum:
            self.bound = max(self.bound, bound)
        elif bound - self._base > self._rise[group]:
            self.bound += bound - self._base - self._rise[group]
            self._rise[group] = bound - self._base
        self._pool.raise_bound(self.bound)


def _take_over(plan: Plan, source: Plan, events: Int32s) -> None:
    plan.times[events] = source.times[events]
    if plan.route is not None and source.route is not None:
        plan.route[events] = source.route[events]
