"""A bound from the integer program, with journeys and conflicts added as its answers need them."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from meetpass.decision.budget import Budget
from meetpass.decision.milp.disjunctions import Conflicts, Way
from meetpass.decision.milp.ranges import Courses
from meetpass.network.operations import Ints
from meetpass.passengers.areas import LineArea
from meetpass.passengers.itineraries import Planner, Prospects
from meetpass.passengers.outlook import Outlook
from meetpass.passengers.program import Choice, DelayProgram
from meetpass.passengers.routing import Router
from meetpass.passengers.service import NONE, Service, Waits

_MOST_EFFORT = 256
_SOLUTIONS_LOOKED_AT = 3
_ROUGH_GAP = 0.005
"""On a large case the program is left this near its optimum, where the bound hardly rises."""
_OPTIONS = {
    "mip_abs_gap": 1e-4,
    "mip_feasibility_tolerance": 1e-8,
    # These search for plans, at the cost of most of the time that the bound has.
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
}


class Proposal(NamedTuple):
    times: Ints
    waits: Waits
    cost: float
    has_no_conflicts: bool
    """In the areas that are lines. The program does not look into the others."""


class Bounding:
    def __init__(self, router: Router, outlook: Outlook, in_hand: Ints, *, is_exact: bool) -> None:
        """`in_hand` are the groups' arrivals in a good plan. `is_exact` is for small cases."""
        self._router, self._outlook, self._planner = router, outlook, Planner(outlook)
        groups = router.groups
        self._in_hand = np.where(
            in_hand < 2**40, in_hand, groups.planned + router.penalty_s
        ).tolist()
        self._effort, self._prospects = [1] * len(groups), list[Prospects]()
        self._tracks, self._is_exact = _Tracks(router.service), is_exact
        self._choices: dict[Choice, None] = {}
        self.bound = -math.inf
        """In passenger seconds."""

    def proposals(self, budget: Budget) -> Iterator[Proposal]:
        """The bound rises meanwhile. They end when the program has nothing more to learn."""
        for group in range(len(self._effort)):
            if budget.is_spent():
                return
            self._prospects.append(self._planner.prospects(group, self._in_hand[group], 1))
        groups = self._router.groups
        soonest = [min((p.escape, *(i.arrival for i in p.itineraries))) for p in self._prospects]
        self.bound = float(groups.count @ (soonest - groups.planned))
        has_learnt = True
        while has_learnt and not budget.is_spent():
            queueing_s = self._tracks.queueing_s() if self._choices else 0
            model = DelayProgram(self._outlook, self._prospects, [*self._choices], queueing_s)
            gap = 0.0 if self._is_exact else _ROUGH_GAP
            answer = model.program.solve(budget, None, mip_rel_gap=gap, **_OPTIONS)
            if answer.bound == math.inf:
                return
            self.bound, has_learnt = max(self.bound, answer.bound), False
            for solution in answer.solutions[-_SOLUTIONS_LOOKED_AT:][::-1]:
                if (found := model.read(solution)) is not None:
                    times, waits = found
                    conflicts, flows = set(self._tracks.broken(times)), self._router.flows(times)
                    yield Proposal(times, waits, flows.cost, not conflicts)
                    if not self._is_exact and flows.cost - self.bound <= gap * abs(flows.cost):
                        return
                    if answer.is_finished:
                        has_learnt |= self._learn_journeys(times, flows.arrival, budget)
                        has_learnt |= self._learn_conflicts(conflicts)

    def _learn_conflicts(self, conflicts: set[Choice]) -> bool:
        new = sorted(conflicts - self._choices.keys()) if self._is_exact else []
        self._choices.update(dict.fromkeys(new))
        return bool(new)

    def _learn_journeys(self, times: Ints, arrival: Ints, budget: Budget) -> bool:
        """Look closer at the groups that the program has flattered."""
        at, transfer_s = times.tolist(), self._router.service.transfer_s
        counted = (self._router.delays(arrival) + self._router.groups.planned).tolist()
        has_learnt = False
        for group, (itineraries, escape) in enumerate(self._prospects):
            arrivals = (
                max(one.arrival, at[one.event])
                for one in itineraries
                if all(
                    at[onward] >= (until if feeder == NONE else at[feeder] + transfer_s)
                    for onward, feeder, until in one.needs
                )
            )
            if min((escape, *arrivals)) < counted[group]:
                before = self._prospects[group]
                while self._effort[group] < _MOST_EFFORT and self._prospects[group] == before:
                    if budget.is_spent():
                        return False
                    self._effort[group] *= 2
                    figures = self._in_hand[group], self._effort[group]
                    self._prospects[group] = self._planner.prospects(group, *figures)
                has_learnt |= self._prospects[group] != before
        return has_learnt


class _Tracks:
    """The conflicts of the areas that are lines, as choices between arcs of the whole network."""

    def __init__(self, service: Service) -> None:
        self._service = service
        self._lines = [
            (area.problem, Conflicts(area.problem), [*events.tolist(), NONE])
            for area, events in zip(service.areas, service.area_events, strict=True)
            if isinstance(area, LineArea) and area.trains
        ]

    def broken(self, times: Ints) -> Iterator[Choice]:
        for problem, conflicts, events in self._lines:
            own, arcs = np.append(times, 0)[events], problem.arcs
            rows = np.column_stack((arcs.tail, arcs.head, arcs.lag))
            unmet = rows[own[arcs.head] < own[arcs.tail] + arcs.lag].tolist()
            choices: list[tuple[Way, ...]] = [(((a, b, lag),),) for a, b, lag in unmet]
            for ways in choices + [c.ways for c in conflicts.broken(own, np.zeros(0, bool))]:
                yield tuple(tuple((events[a], events[b], lag) for a, b, lag in way) for way in ways)

    def queueing_s(self) -> int:
        """No chain of arcs is longer than every step, margin and change taken once."""
        service = self._service
        total = int(service.arcs.length.sum()) + service.transfer_s * len(service.train)
        for problem, *_ in self._lines:
            total += Courses(problem, np.zeros(0, np.int64)).horizon - int(problem.release.min())
        return total
