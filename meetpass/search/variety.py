"""Looks for good plans that really differ: other meeting places for the trains that matter."""

from random import Random

import attrs
import numpy as np
from attrs import frozen

from meetpass.search.improving import Improver
from meetpass.search.kernel.layouts import Outcome
from meetpass.search.pool import Pool
from meetpass.search.problem import NONE, Arcs, Int32s, Problem
from meetpass.search.proof import Proof, Strategy
from meetpass.search.workspace import SLICE, Plan, Work, Workspace

_Swap = tuple[int, int]
"""Two uses of a track, in the order of the best plan."""

_TRIES_A_PLAN = 25


@frozen(eq=False)
class _Variant:
    plan: Plan
    swaps: frozenset[_Swap]
    """Those in which it differs from the best plan, where a train that matters is involved."""
    pins: tuple[tuple[int, int, int], ...] = ()


class Variety:
    """Turns round one meet or pass after another, and plans the rest again around each.

    A train matters when its weight is at least the median. The distance of two plans is the
    weight of the pairs of trains that they put in another order somewhere, one of which matters.
    """

    def __init__(self, workspace: Workspace, best: Plan, margin: float, count: int) -> None:
        problem = self._problem = workspace.problem
        self._margin, self._count = margin, count
        self._train = problem.use_trains
        self._weight = problem.trains.weight.astype(np.int64)
        self._matters = self._weight >= (np.median(self._weight) if len(self._weight) else 0)
        self._order = self._swappable(workspace, best)
        self._place = np.zeros(len(self._train), np.int64)
        self._place[self._order] = np.arange(len(self._order))
        self._variants = [_Variant(best, frozenset())]
        self._tried: set[tuple[_Variant, _Swap]] = set()
        self._tries = 0
        self.chosen: tuple[Plan, ...] = (best,)
        self._parents = self._variants[:]

    def work(self, workspace: Workspace, random: Random) -> Work[None]:
        while self._tries < _TRIES_A_PLAN * self._count:
            self._tries += 1
            parent = random.choice(self._parents)
            swap = self._pick_swap(workspace, parent, random)
            if swap is not None:
                yield from self._try(workspace, parent, swap, random)
            yield workspace.spent() + 50 * len(self._order)

    def _swappable(self, workspace: Workspace, plan: Plan) -> Int32s:
        """In the plan's order, the uses that every route makes."""
        order = workspace.ordered_uses(plan)
        certain: Int32s = order[self._problem.uses.leg[order] == NONE]
        return certain

    def _pick_swap(self, workspace: Workspace, parent: _Variant, random: Random) -> _Swap | None:
        """Neighbours on a track, the likelier the closer they are and the more they weigh."""
        uses, times = self._problem.uses, parent.plan.times
        order = self._swappable(workspace, parent.plan)
        ahead, behind = order[:-1], order[1:]
        one, other = self._train[ahead], self._train[behind]
        vehicle = self._problem.trains.vehicle
        fits = (uses.resource[ahead] == uses.resource[behind]) & (vehicle[one] != vehicle[other])
        fits &= self._matters[one] | self._matters[other]
        fits &= self._place[ahead] < self._place[behind]
        wait = (times[uses.end[behind]] - times[uses.start[ahead]]) / self._problem.second + 60
        rough_cost = (
            wait * wait * np.sqrt(self._weight[one] + 1) / (1 + self._weight[other]) ** 0.25
        )
        noise = np.random.default_rng(random.getrandbits(64)).exponential(size=len(wait))
        for position in np.flatnonzero(fits)[np.argsort((rough_cost * wait * noise)[fits])]:
            swap = int(ahead[position]), int(behind[position])
            if (parent, swap) not in self._tried:
                self._tried.add((parent, swap))
                return swap
        return None

    def _try(self, shared: Workspace, parent: _Variant, swap: _Swap, random: Random) -> Work[None]:
        start = self._problem.uses.start
        pins = (*parent.pins, (int(start[swap[1]]), int(start[swap[0]]), 1))
        workspace = Workspace(_pinned(self._problem, pins))
        workspace.schedule.work += 1_000_000 + 400 * len(start)
        if not workspace.schedule.is_feasible or workspace.schedule.objective() > self._most:
            return
        workspace.guide_by(parent.plan)
        if workspace.dispatcher.run(SLICE + 1_000 * len(start)) != Outcome.FOUND:
            return
        pool = Pool()
        pool.offer(workspace)
        patience = 3 * SLICE
        for work in Proof(pool, Strategy()).work(workspace):
            yield work
            if (patience := patience - work) < 0:
                break
        if not pool.is_settled:
            improver = Improver(workspace, pool, random.getrandbits(32), 0)
            improver.focus(int(start[swap[0]]))
            yield from improver.polish(pool.plans[0], 10 * SLICE)
        if pool.plans[0].cost <= self._most:
            yield from shared.follow(pool.plans[0], keep_orders=True)
            self._variants.append(_Variant(shared.plan(), self._swaps(shared), pins))
            self._choose()

    @property
    def _most(self) -> float:
        return self.chosen[0].cost * (1 + self._margin)

    def _swaps(self, workspace: Workspace) -> frozenset[_Swap]:
        places = self._place[self._swappable(workspace, workspace.plan())]
        swaps, highest = set(), np.maximum.accumulate(places)
        for position in np.flatnonzero(places < highest).tolist():
            earlier = places[np.searchsorted(highest, places[position]) : position]
            use = int(self._order[places[position]])
            for other in self._order[earlier[earlier > places[position]]].tolist():
                if self._matters[self._train[use]] or self._matters[self._train[other]]:
                    swaps.add((use, other))
        return frozenset(swaps)

    def _distance(self, one: _Variant, other: _Variant) -> int:
        pairs = {frozenset(self._train[list(swap)].tolist()) for swap in one.swaps ^ other.swaps}
        return sum(1 + int(self._weight[list(pair)].sum()) for pair in pairs)

    def _choose(self) -> None:
        """Start with the best, then add each time the plan that is farthest from those chosen."""
        chosen = [min(self._variants, key=lambda variant: variant.plan.rank)]
        most = chosen[0].plan.cost * (1 + self._margin)
        nearest = {v: self._distance(v, chosen[0]) for v in self._variants if v.plan.cost <= most}
        while len(chosen) < self._count:
            farthest = max(nearest, key=lambda variant: (nearest[variant], -variant.plan.cost))
            if not nearest[farthest]:
                break
            chosen.append(farthest)
            nearest = {v: min(d, self._distance(v, farthest)) for v, d in nearest.items()}
        self._parents = [self._variants[0], *chosen]
        self.chosen = tuple(sorted((variant.plan for variant in chosen), key=lambda p: p.rank))


def _pinned(problem: Problem, pins: tuple[tuple[int, int, int], ...]) -> Problem:
    arcs = problem.arcs
    rows: Int32s = np.vstack((np.column_stack((arcs.tail, arcs.head, arcs.lag)), pins))
    return attrs.evolve(problem, arcs=Arcs(tail=rows[:, 0], head=rows[:, 1], lag=rows[:, 2]))
