"""Solving again from the plan in force, whose orders stand unless a change is worth it."""

import time
from collections.abc import Iterable
from threading import Event

import numpy as np
from attrs import evolve, frozen

from meetpass.dispatch.orders import Order, compared, orders_of
from meetpass.dispatch.precedence import successions
from meetpass.dispatch.situation import Decision, Situation
from meetpass.fields import check_number
from meetpass.line.calls import DEPARTURE, Ints
from meetpass.line.differences import find_differences
from meetpass.line.options import Options
from meetpass.line.result import Result, Solution
from meetpass.line.solving import Solver, horizon_end

HORIZON_MIN, TIME_LIMIT_S, MIN_GAIN = 180.0, 0.6, 1.0

# Shares of the time limit.
_FOR_KEEPING, _FOR_THE_BEST, _FOR_ONE_CHANGE = 0.25, 0.55, 0.1
_PATIENCE = 20
"""How many times its limit the search goes on for while it has no plan at all."""


@frozen(kw_only=True)
class Policy(Options):
    horizon: float | None = HORIZON_MIN
    time_limit: float | None = TIME_LIMIT_S
    min_gain: float = MIN_GAIN
    """What a change of the accepted orders must save, in the objective's minutes."""

    def __attrs_post_init__(self) -> None:
        super().__attrs_post_init__()
        check_number("the least gain", self.min_gain, 0, 10**9)


@frozen(eq=False)
class Choice:
    solution: Solution
    orders: tuple[Order, ...]
    keeps_order: bool
    """Whether all trains take the tracks in the order that was accepted."""

    @property
    def changes(self) -> tuple[Order, ...]:
        return tuple(order for order in self.orders if order.change != "same")


@frozen(eq=False, kw_only=True)
class Proposal:
    situation: Situation
    decisions: tuple[Decision, ...]
    choices: tuple[Choice, ...]
    """The one to take first, and then the others by cost."""
    is_optimal: bool
    """Whether the cheapest of them is proved to be the best within the horizon."""
    note: str
    """Why there is no plan."""
    seconds: float


def propose(situation: Situation, policy: Policy, stop: Event | None = None) -> Proposal:
    began, planner = time.perf_counter(), _Planner(situation, policy, stop)
    kept = planner.keeping_all_but((), _FOR_KEEPING, planner.guide) if planner.has_orders else None
    result = planner.freely(kept)
    plans = [*result.solutions, *([kept] if kept else [])]
    if kept and result.best and kept.cost - result.best.cost > policy.min_gain:
        plans.insert(0, planner.without_small_changes(result.best, kept, began + policy.seconds))
    elif kept:
        plans.insert(0, kept)
    choices: list[Choice] = []
    for plan in plans[:1] + sorted(plans[1:], key=lambda plan: plan.cost):
        if all(planner.differences(plan, other.solution) for other in choices):
            orders = orders_of(plan, situation.known)
            orders = compared(orders, situation.accepted.orders, situation.line)
            choices.append(Choice(plan, tuple(orders), planner.keeps_order(plan)))
    return Proposal(
        situation=situation,
        decisions=tuple(situation.decisions(planner.until)),
        choices=tuple(choices),
        is_optimal=result.status == "optimal",
        note="" if choices else result.note,
        seconds=time.perf_counter() - began,
    )


class _Planner:
    def __init__(self, situation: Situation, policy: Policy, stop: Event | None) -> None:
        self._line, self._policy, self._stop = situation.line, policy, stop
        self._accepted, self.guide = situation.accepted, situation.expected
        self.until = horizon_end(self._line, policy.horizon)
        table = self._line.call_table
        self._decided = self._accepted.decided & ~table.happened[:, DEPARTURE]
        if self.until is not None:
            self._decided &= table.forecast[:, DEPARTURE] < self.until
        self.has_orders = bool(self._decided.any())

    def freely(self, kept: Solution | None) -> Result:
        guide = self.guide if kept is None else kept.timetable.times
        share = _FOR_THE_BEST if self.has_orders else 1
        result = self._solve(self._policy, share, guide, None)
        if result.status == "unknown" and not result.stopped and kept is None:
            return self._solve(self._policy, _PATIENCE, guide, None, is_first_enough=True)
        return result

    def keeping_all_but(self, trains: Iterable[str], share: float, guide: Ints) -> Solution | None:
        single = evolve(self._policy, solutions=1, different_within=None)
        return self._solve(single, share, guide, self._pairs(trains)).best

    def without_small_changes(self, best: Solution, kept: Solution, deadline: float) -> Solution:
        """Take back each group of changes that gains too little by itself, as time allows."""
        groups: list[set[str]] = []
        for pair in map(set, self.differences(best, kept)):
            joined = [group for group in groups if group & pair]
            groups = [group for group in groups if not group & pair] + [pair.union(*joined)]
        for group in sorted(groups, key=len):
            if len(groups) == 1 or time.perf_counter() > deadline:
                break
            rest = [other for other in groups if other is not group]
            plan = self.keeping_all_but(set().union(*rest), _FOR_ONE_CHANGE, best.timetable.times)
            limit = min(best.cost + self._policy.min_gain, kept.cost - self._policy.min_gain)
            if plan is not None and plan.cost <= limit:
                best, groups = plan, rest
        return best

    def differences(self, one: Solution, other: Solution) -> list[tuple[str, str]]:
        return [d.trains for d in find_differences(one.timetable, other.timetable, self.until)]

    def keeps_order(self, plan: Solution) -> bool:
        first, second = plan.timetable.times.ravel()[self._pairs(())].T
        return bool((first <= second).all())

    def _pairs(self, but: Iterable[str]) -> Ints:
        free = np.isin(self._line.call_table.train, [self._line.train_number(t) for t in but])
        return np.column_stack(successions(self._accepted.timetable, self._decided & ~free))

    def _solve(
        self,
        options: Options,
        share: float,
        guide: Ints,
        keeping: Ints | None,
        *,
        is_first_enough: bool = False,
    ) -> Result:
        options = evolve(options, time_limit=options.seconds * share)
        if is_first_enough:
            options = evolve(options, method="heuristic", initial_bound="heuristic")
        return Solver(self._line, options, guide=guide, keeping=keeping).run(self._stop)
