"""One copy of the kernel's state. A workspace belongs to one task on one thread."""

import os
from collections.abc import Generator
from functools import cached_property
from typing import Any, TypeVar

import numpy as np
from attrs import frozen

from meetpass.search.audit import audit
from meetpass.search.kernel.dispatcher import Dispatcher
from meetpass.search.kernel.layouts import NO_LIMIT, Outcome, Rule
from meetpass.search.kernel.occupancy import Occupancy
from meetpass.search.kernel.routes import Routes
from meetpass.search.kernel.schedule import Schedule
from meetpass.search.kernel.tables import is_run
from meetpass.search.kernel.tree import Tree
from meetpass.search.kernel.ways import Ways
from meetpass.search.problem import Int32s, Problem

_T = TypeVar("_T")

Work = Generator[int, None, _T]
"""Runs a slice at a time, and yields the work that each took, or 0 when it has to wait."""

SLICE = 4_000_000


@frozen(eq=False)
class Plan:
    cost: int
    total: int
    """The sum of the charges. Under a maximum it settles ties."""
    times: Int32s
    route: Int32s | None = None
    """Where there are forks: for each event, the leg taken from it. Others' times mean nothing."""
    detours: int = 0

    @property
    def rank(self) -> tuple[int, int, int]:
        return self.cost, self.total, self.detours


def plan_at(problem: Problem, times: Int32s, route: Int32s | None = None) -> Plan:
    costs = problem.costs(times)
    total = int(costs.sum())
    cost = int(costs.max(initial=0)) if problem.maximum else total
    return Plan(cost, total, times, route, problem.detours(route))


class Workspace:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.schedule = Schedule(problem)
        self.routes = Routes(problem, self.schedule)
        is_debug = os.environ.get("MEETPASS_DEBUG_KERNEL") == "1"
        self.occupancy = Occupancy(problem, self.routes, audit if is_debug else None)
        self.ways = Ways(self.occupancy)
        self.dispatcher = Dispatcher(self.ways)
        self.tree = Tree(self.ways)
        self.horizon_cuts = 0
        self._counted = 0

    def spent(self) -> int:
        """The work done since this was last asked, and never 0."""
        work, self._counted = self.schedule.work - self._counted, self.schedule.work
        return max(1, work)

    def plan(self) -> Plan:
        schedule = self.schedule
        schedule.work += 20_000 + schedule.origin
        route = schedule.route()
        detours = self.problem.detours(route)
        return Plan(schedule.objective(), schedule.total, schedule.times(), route, detours)

    def show(self, plan: Plan) -> None:
        """Put a plan's times and routes in place with no arcs, to look at its orders."""
        self.schedule.impose(plan.times, plan.route)
        self.occupancy.refresh()

    def run(self, searcher: Any, patience: int | None = None) -> Work[Outcome]:
        """Run a part of the kernel until it has something to say, or has had this much work."""
        end = NO_LIMIT if patience is None else self.schedule.work + patience
        while True:
            outcome = Outcome(searcher.run(min(SLICE, end - self.schedule.work)))
            yield self.spent()
            if outcome != Outcome.PAUSED or self.schedule.work >= end:
                return outcome

    @property
    def may_have_lost_plans(self) -> bool:
        """Whether a time has not fitted, since `out_of_range` was last cleared."""
        return bool(self.schedule.out_of_range or self.schedule.ticks_ran_out)

    def count_horizon_cut(self) -> None:
        """Call at a plan: the horizon cut the search short if conflicts are left past it."""
        if self._has_horizon:
            self.schedule.work += 20 * len(self.problem.uses.start)
            self.horizon_cuts += self.occupancy.has_conflicts_past_horizon()

    def follow(self, plan: Plan, *, keep_orders: bool = False) -> Work[None]:
        """Rebuild a valid plan, with no wait that its conflicts do not call for."""
        orders = self._order_arcs(plan) if keep_orders else None
        self.schedule.reset()
        self.guide_by(plan, firmly=keep_orders)
        if orders is not None:
            self.schedule.add_arcs(orders)
        outcome = yield from self.run(self.dispatcher)
        if outcome != Outcome.FOUND:
            raise RuntimeError("a plan that was taken to be valid could not be followed")

    def guide_by(self, plan: Plan, *, firmly: bool = False) -> None:
        """Take a plan's routes, and make the dispatcher decide as it does."""
        if plan.route is not None:
            self.routes.follow(plan.route, firmly)
        self.ways.set_guide(plan.times, plan.route)
        self.dispatcher.start(Rule.GUIDE, self.problem.trains.priority)

    def ordered_uses(self, plan: Plan) -> Int32s:
        """The enforced uses of the ordered tracks, track after track, in a plan's order."""
        self.show(plan)
        order, uses, resources = (
            np.array(self.occupancy.order),
            self.problem.uses,
            self.problem.resources,
        )
        counts = ((resources.ordered > resources.rule)[uses.resource]) & (uses.enforced > 0)
        if plan.route is not None:
            counts &= is_run(self.problem, plan.route)
        chosen: Int32s = order[counts[order]]
        return chosen

    def _order_arcs(self, plan: Plan) -> Int32s:
        uses, order, times = self.problem.uses, self.ordered_uses(plan), plan.times
        together = uses.resource[order[:-1]] == uses.resource[order[1:]]
        tail, head = uses.start[order[:-1][together]], uses.start[order[1:][together]]
        arcs = np.column_stack((tail, head, np.minimum(1, times[head] - times[tail])))
        in_time: Int32s = arcs[np.argsort(times[tail], kind="stable")]
        return in_time

    @cached_property
    def _has_horizon(self) -> bool:
        return not (self.problem.uses.enforced.all() and self.problem.windows.enforced.all())
