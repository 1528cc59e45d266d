"""Looks for good plans that really differ: other meeting places for the trains that matter."""

from random import Random
from typing import Any

import numpy as np
from attrs import frozen
from numpy.typing import NDArray

from meetpass.search.improving import Improver
from meetpass.search.kernel.layouts import Outcome
from meetpass.search.pinning import turned_round
from meetpass.search.pool import Pool
from meetpass.search.problem import NONE, Int32s, Problem
from meetpass.search.proof import Proof, Strategy
from meetpass.search.workspace import SLICE, Plan, Work, Workspace

_Swap = tuple[int, int]
"""Two uses of a track or of a pair: that of the train that goes first in the best plan, first."""

_TRIES_A_PLAN = 25


@frozen(eq=False)
class _Variant:
    plan: Plan
    swaps: frozenset[_Swap]
    """Those in which it differs from the best plan, where a train that matters is involved."""
    pins: tuple[_Swap, ...] = ()
    """Those that it was made to turn round."""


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
        self._order = workspace.ordered_uses(best)
        self._place = _places(problem, self._order)
        self._pairs = _pairs_as_held(problem, best)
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

    def _pick_swap(self, workspace: Workspace, parent: _Variant, random: Random) -> _Swap | None:
        """Neighbours on a track, the likelier the closer they are and the more they weigh."""
        uses, times = self._problem.uses, parent.plan.times
        order = workspace.ordered_uses(parent.plan)
        ahead, behind = order[:-1], order[1:]
        is_as_best = (self._place[ahead] != NONE) & (self._place[ahead] < self._place[behind])
        is_as_best &= uses.resource[ahead] == uses.resource[behind]
        held, unheld = self._pairs[:, _holds(self._problem, parent.plan, self._pairs[0])]
        ahead, behind = ahead[is_as_best], behind[is_as_best]
        wait = times[np.append(uses.end[behind], uses.start[unheld])].astype(np.int64)
        wait -= times[np.append(uses.start[ahead], uses.end[unheld])]
        wait = wait.clip(min=0) / self._problem.second + 60
        # The use of a pair belongs to the train that its arc holds back.
        ahead, behind = np.append(ahead, unheld), np.append(behind, held)
        one, other = self._train[ahead], self._train[behind]
        vehicle = self._problem.trains.vehicle
        fits = (vehicle[one] != vehicle[other]) & (self._matters[one] | self._matters[other])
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
        pins = (*parent.pins, swap)
        workspace = Workspace(turned_round(self._problem, pins))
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
            plan = shared.plan()
            self._variants.append(_Variant(plan, self._swaps(shared, plan), pins))
            self._choose()

    @property
    def _most(self) -> float:
        return self.chosen[0].cost * (1 + self._margin)

    def _swaps(self, workspace: Workspace, plan: Plan) -> frozenset[_Swap]:
        places = self._place[workspace.ordered_uses(plan)]
        places = places[places != NONE]
        held, unheld = self._pairs[:, ~_holds(self._problem, plan, self._pairs[0])].tolist()
        swaps, highest = set(zip(unheld, held, strict=True)), np.maximum.accumulate(places)
        for position in np.flatnonzero(places < highest).tolist():
            earlier = places[np.searchsorted(highest, places[position]) : position]
            use = int(self._order[places[position]])
            swaps.update(
                (use, u) for u in self._order[earlier[earlier > places[position]]].tolist()
            )
        return frozenset(swap for swap in swaps if self._matters[self._train[list(swap)]].any())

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


def _places(problem: Problem, order: Int32s) -> NDArray[np.int64]:
    """For each use its place in `order`, or that of its train's on the same track, or NONE."""
    visits = problem.uses.resource.astype(np.int64) * problem.train_count + problem.use_trains
    visit = np.unique(visits, return_inverse=True)[1]
    of_visit = np.full(len(visit), NONE)
    of_visit[visit[order]] = np.arange(len(order))
    places: NDArray[np.int64] = of_visit[visit]
    places[order] = np.arange(len(order))
    return places


def _pairs_as_held(problem: Problem, plan: Plan) -> Int32s:
    """Two rows: of each pair of arcs a use that holds in the plan, and the other."""
    resources, uses = problem.resources, problem.uses
    is_pair = (resources.rule == 1) & (resources.ordered > 0)
    both = np.flatnonzero(is_pair[uses.resource] & (uses.enforced > 0))
    pairs = both[np.argsort(uses.resource[both], kind="stable")].reshape(-1, 2).T
    pairs = pairs[:, (np.maximum(uses.start, uses.end)[pairs] < len(plan.times)).all(axis=0)]
    return np.where(_holds(problem, plan, pairs[0]), pairs, pairs[::-1]).astype(np.int32)


def _holds(problem: Problem, plan: Plan, of_pairs: NDArray[Any]) -> NDArray[np.bool_]:
    uses, seconds = problem.uses, plan.times >> problem.tick_bits
    least = uses.clearance[of_pairs] >> problem.tick_bits
    holds: NDArray[np.bool_] = seconds[uses.end[of_pairs]] - seconds[uses.start[of_pairs]] >= least
    return holds
