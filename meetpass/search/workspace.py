"""One copy of the kernel's state. A workspace belongs to one task on one thread."""

import os
from collections.abc import Generator
from functools import cached_property
from typing import Any, TypeVar

import numpy as np
from attrs import frozen

from meetpass.search.audit import audit
from meetpass.search.kernel.dispatcher import Dispatcher
from meetpass.search.kernel.layouts import Outcome, Rule
from meetpass.search.kernel.occupancy import Occupancy
from meetpass.search.kernel.schedule import Schedule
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
    """The sum of the trains' costs. Under a maximum it settles ties."""
    times: Int32s

    @property
    def rank(self) -> tuple[int, int]:
        return self.cost, self.total


def plan_at(problem: Problem, times: Int32s) -> Plan:
    costs = problem.costs(times)
    return Plan(int(costs.max() if problem.maximum else costs.sum()), int(costs.sum()), times)


class Workspace:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.schedule = Schedule(problem)
        is_debug = os.environ.get("MEETPASS_DEBUG_KERNEL") == "1"
        self.occupancy = Occupancy(problem, self.schedule, audit if is_debug else None)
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
        self.schedule.work += 20_000 + self.schedule.origin
        return Plan(self.schedule.objective(), self.schedule.total, self.schedule.times())

    def run(self, searcher: Any) -> Work[Outcome]:
        """Run a part of the kernel until it has something to say."""
        while True:
            outcome = Outcome(searcher.run(SLICE))
            yield self.spent()
            if outcome != Outcome.PAUSED:
                return outcome

    def count_horizon_cut(self) -> None:
        """Call at a plan: the horizon cut the search short if conflicts are left past it."""
        if self._has_horizon:
            self.schedule.work += 20 * len(self.problem.uses.start)
            self.horizon_cuts += self.occupancy.has_conflicts_past_horizon()

    def follow(self, times: Int32s, *, keep_orders: bool = False) -> Work[None]:
        """Rebuild a valid plan from its times, with no wait that its conflicts do not call for."""
        orders = self._order_arcs(times) if keep_orders else None
        self.schedule.reset()
        if orders is not None:
            self.schedule.add_arcs(orders)
        self.dispatcher.start(Rule.GUIDE, times)
        outcome = yield from self.run(self.dispatcher)
        if outcome != Outcome.FOUND:
            raise RuntimeError("a plan that was taken to be valid could not be followed")

    def ordered_uses(self, times: Int32s) -> Int32s:
        """The enforced uses of the ordered tracks, track after track, in a plan's order."""
        self.schedule.impose(times)
        self.occupancy.refresh()
        order, uses = np.array(self.occupancy.order), self.problem.uses
        counts = (self.problem.resources.ordered[uses.resource] > 0) & (uses.enforced > 0)
        chosen: Int32s = order[counts[order]]
        return chosen

    def _order_arcs(self, times: Int32s) -> Int32s:
        uses, order = self.problem.uses, self.ordered_uses(times)
        together = uses.resource[order[:-1]] == uses.resource[order[1:]]
        tail, head = uses.start[order[:-1][together]], uses.start[order[1:][together]]
        arcs = np.column_stack((tail, head, np.minimum(1, times[head] - times[tail])))
        return arcs[np.argsort(times[tail], kind="stable")]

    @cached_property
    def _has_horizon(self) -> bool:
        return not (self.problem.uses.enforced.all() and self.problem.windows.enforced.all())
