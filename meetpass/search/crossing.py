"""Joins two plans: wherever they differ for a stretch of time, the cheaper one is taken."""

import numpy as np

from meetpass.search.problem import Int32s, Problem


class Crosser:
    """Stretches lie further apart than any rule reaches, so each can be chosen on its own."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        uses, arcs = problem.uses, problem.arcs
        steps = np.delete(np.arange(len(problem.release)), problem.trains.first_event[1:] - 1)
        # Uses of one event, or of two in a row, are covered by the steps.
        long = (uses.end - uses.start > 1) | (uses.end < uses.start)
        self._first = np.concatenate((steps, arcs.tail, uses.start[long]))
        self._second = np.concatenate((steps + 1, arcs.head, uses.end[long]))
        self._reach = max(uses.clearance.max(initial=0), problem.resources.headway.max(initial=0))

    def cross(self, best: Int32s, other: Int32s) -> Int32s | None:
        """The times of a plan with a lower sum than `best`, if `other` has a cheaper stretch."""
        differs = best != other
        touched = differs[self._first] | differs[self._second]
        if not touched.any():
            return None
        early, late = np.minimum(best, other), np.maximum(best, other)
        starts = early[self._first[touched]]
        order = np.argsort(starts)
        ends = np.maximum.accumulate(late[self._second[touched]][order]) + self._reach
        starts = starts[order]
        starts = starts[np.concatenate(([True], starts[1:] > ends[:-1]))]
        stretch = np.searchsorted(starts, early, side="right") - 1
        gains = np.zeros(len(starts), np.int64)
        gain = self._problem.costs(best) - self._problem.costs(other)
        np.add.at(gains, stretch[self._problem.trains.charged_event], gain)
        if not (gains > 0).any():
            return None
        return np.where(gains[stretch] > 0, other, best)
