"""Branch and bound, shared among threads: a busy one gives a branch to one that has none."""

import heapq
from itertools import count
from math import log
from threading import Lock
from typing import Any

from attrs import frozen

from meetpass.search.kernel.layouts import NO_LIMIT, Outcome
from meetpass.search.pool import Pool
from meetpass.search.workspace import SLICE, Work, Workspace


@frozen(kw_only=True)
class Strategy:
    deepening: bool = False
    """Search in passes under a rising aim. Each finished pass lifts the bound to its aim."""
    in_time_order: bool = False
    """Branch on the earliest conflict, and look at no other."""
    split_depth: float = 0.0
    """Which open branch is given away: 0 is the highest and 1 the deepest."""
    best_first: bool = False
    """After each dive, go on from the open branch with the lowest bound."""


class Proof:
    """Searches until the pool is settled. Each thread takes part through `work`."""

    def __init__(self, pool: Pool, strategy: Strategy) -> None:
        self._pool, self._strategy = pool, strategy
        self._lock, self._ticket = Lock(), count()
        self._waiting: list[tuple[int, int, Any]] = []
        self._busy: dict[Workspace, int] = {}
        self._is_wanted = self._has_begun = self._was_cut = False
        self._aim = NO_LIMIT
        self._step = self._pass_work = self._last_pass_work = 0
        self.bound = 0
        """What this search alone has proved."""

    def work(self, workspace: Workspace) -> Work[None]:
        tree = workspace.tree
        tree.enumerates = self._pool.size > 1
        if self._strategy.in_time_order:
            tree.branching.most_uses = 1
        while not self._pool.is_settled:
            job = self._take(workspace)
            if job is None:
                yield 0
            else:
                yield from self._search(workspace, *job)

    def _take(self, workspace: Workspace) -> tuple[int, Any] | None:
        with self._lock:
            if not self._has_begun:
                self._has_begun = True
                self.bound = root_bound(workspace)
                self._pool.raise_bound(self.bound)
                self._begin_pass(workspace)
            self._is_wanted = not self._waiting
            if not self._waiting:
                return None
            bound, _, path = heapq.heappop(self._waiting)
            self._busy[workspace] = bound
            return bound, path

    def _search(self, workspace: Workspace, bound: int, path: Any) -> Work[None]:
        schedule, tree, pool = workspace.schedule, workspace.tree, self._pool
        hits = schedule.limit_hits
        schedule.reset()
        schedule.out_of_range = False
        schedule.set_limit(min(self._aim, pool.limit))
        tree.start(bound, path)
        # Short slices at first, while other threads may be waiting for a branch.
        work = 1 if self._strategy.best_first else SLICE // 16
        outcome = Outcome.PAUSED
        while outcome != Outcome.EXHAUSTED and not pool.is_settled:
            schedule.set_limit(min(self._aim, pool.limit))
            outcome = Outcome(tree.run(work))
            if workspace.may_have_lost_plans:
                pool.distrust_bounds(but=workspace.problem.least_cost)
            if outcome == Outcome.FOUND:
                workspace.count_horizon_cut()
                pool.offer(workspace)
            if not self._strategy.best_first:
                work = min(2 * work, SLICE)
            spent = workspace.spent()
            with self._lock:
                self._pass_work += spent
                self._was_cut |= schedule.limit_hits > hits
                self._share(workspace, outcome)
            yield spent

    def _share(self, workspace: Workspace, outcome: Outcome) -> None:
        while self._is_wanted or self._strategy.best_first:
            branch = workspace.tree.give_away(self._strategy.split_depth)
            if branch is None:
                break
            heapq.heappush(self._waiting, (branch[0], -next(self._ticket), branch[1]))
            self._is_wanted = False
        self._busy[workspace] = workspace.tree.lower_bound()
        if outcome == Outcome.EXHAUSTED:
            del self._busy[workspace]
        open_bounds = [*self._busy.values(), *(job[0] for job in self._waiting[:1])]
        aim = self._aim if open_bounds or self._was_cut else NO_LIMIT
        self.bound = max(self.bound, min([aim, self._pool.limit, *open_bounds]))
        self._pool.raise_bound(self.bound)
        if not open_bounds:
            if aim >= self._pool.limit:
                self._pool.is_exhausted = True
            else:
                self._begin_pass(workspace)

    def _begin_pass(self, workspace: Workspace) -> None:
        if self._strategy.deepening:
            self._aim = self._next_aim(workspace)
        self._last_pass_work, self._pass_work, self._was_cut = self._pass_work, 0, False
        self._waiting.append((self.bound, 0, None))

    def _next_aim(self, workspace: Workspace) -> int:
        """Aim so that each pass takes about four times the work of the one before."""
        floor, limit = max(self.bound, self._pool.bound), self._pool.limit
        if not self._step:
            weights = workspace.problem.trains.weight
            minute = 60 * int(weights.sum()) // max(1, len(weights))
            rise = max(floor - workspace.problem.least_cost, minute)
            self._step = max(1, rise // 3)
        elif self._pass_work < SLICE // 4:
            self._step += self._step // 2 + 1
        else:
            growth = log(max(1.01, self._pass_work / max(1, self._last_pass_work)))
            self._step = max(1, int(self._step * min(max(log(4) / growth, 0.3), 1.5)))
        if floor + 3 * self._step // 2 >= limit:
            self._step = max(1, limit - floor)
        return min(floor + self._step, NO_LIMIT)


def root_bound(workspace: Workspace) -> int:
    """What the conflicts of the unresolved timetable must cost at least."""
    schedule = workspace.schedule
    schedule.reset()
    least, schedule.out_of_range = schedule.objective(), False
    tree = workspace.tree
    usual, tree.branching.most_uses = tree.branching.most_uses, 2**30
    tree.start(least)
    outcome = tree.run(1)
    tree.branching.most_uses = usual
    is_void = outcome == Outcome.FOUND or workspace.may_have_lost_plans
    return int(least if is_void else tree.lower_bound())
