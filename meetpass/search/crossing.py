"""Joins two plans: wherever they differ for a stretch of time, the cheaper one is taken."""

import numpy as np
from numpy.typing import NDArray

from meetpass.search.problem import NONE, UNLINKED, Int32s, Problem
from meetpass.search.workspace import Plan, plan_at

_Times = NDArray[np.int64]


class Crosser:
    """Stretches lie further apart than any rule reaches, so each can be chosen on its own."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        uses, arcs, legs, origin = problem.uses, problem.arcs, problem.legs, len(problem.release)
        is_rule = problem.resources.rule[uses.resource] > 0
        # The two arcs of a pair can lie any time apart.
        self._can_cross = not (problem.resources.rule * problem.resources.ordered).any()
        is_linked = problem.lag != UNLINKED
        is_linked[problem.trains.first_event[1:] - 1] = False
        steps = np.flatnonzero(is_linked)
        # Uses of one event, or of two in a row, are covered by the steps and legs.
        long = (uses.end - uses.start > 1) | (uses.end < uses.start) | is_rule
        first = np.concatenate((steps, arcs.tail, uses.start[long], legs.tail))
        second = np.concatenate((steps + 1, arcs.head, uses.end[long], legs.head))
        is_tie = (first != origin) & (second != origin)
        self._first, self._second = first[is_tie], second[is_tie]
        clearance = uses.clearance[~is_rule].max(initial=0)
        self._reach = int(max(clearance, problem.resources.headway.max(initial=0)))

    def cross(self, best: Plan, other: Plan) -> Plan | None:
        """A plan with a lower sum than `best`, if `other` has a cheaper stretch."""
        if not self._can_cross:
            return None
        early, late, differs = self._spans(best, other)
        touched = differs[self._first] | differs[self._second]
        first = np.concatenate((self._first[touched], np.flatnonzero(differs)))
        second = np.concatenate((self._second[touched], np.flatnonzero(differs)))
        if not len(first):
            return None
        starts = np.minimum(early[first], early[second])
        order = np.argsort(starts)
        ends = np.maximum.accumulate(np.maximum(late[first], late[second])[order]) + self._reach
        starts = starts[order]
        starts = starts[np.concatenate(([True], starts[1:] > ends[:-1]))]
        stretch = np.searchsorted(starts, early, side="right") - 1
        gains = np.zeros(len(starts), np.int64)
        gain = self._problem.costs(best.times) - self._problem.costs(other.times)
        np.add.at(gains, stretch[self._problem.charges.event], gain)
        if not (gains > 0).any():
            return None
        is_taken, route = differs & (gains[stretch] > 0), best.route
        if best.route is not None and other.route is not None:
            route = np.where(is_taken, other.route, best.route)
        return plan_at(self._problem, np.where(is_taken, other.times, best.times), route)

    def _spans(self, best: Plan, other: Plan) -> tuple[_Times, _Times, NDArray[np.bool_]]:
        """For each event its earlier and later time, and whether the plans differ there."""
        times = np.array((best.times, other.times), np.int64)
        if best.route is None or other.route is None:
            return times.min(axis=0), times.max(axis=0), times[0] != times[1]
        is_passed = np.array([self._passed(route) for route in (best.route, other.route)])
        differs = (best.route != other.route) | ((times[0] != times[1]) & is_passed.all(axis=0))
        early = np.where(is_passed, times, 2**40).min(axis=0)
        return early, np.where(is_passed, times, NONE).max(axis=0), differs

    def _passed(self, route: Int32s) -> NDArray[np.bool_]:
        heads, is_passed = self._problem.legs.head, np.ones(len(route), bool)
        is_passed[heads] = False
        is_passed[heads[route[route != NONE]]] = True
        return is_passed
