"""Solving a line: its problem for the search, and the verified timetables of its plans."""

import math
import time
from collections.abc import Callable
from typing import Any

import attrs
import numpy as np

from meetpass.line.blocking import explain_infeasibility
from meetpass.line.calls import Ints
from meetpass.line.holding import hold_at_meetpoints
from meetpass.line.model import Line
from meetpass.line.options import Options
from meetpass.line.result import Progress, Result, Solution
from meetpass.line.timetable import Timetable, is_maximum, train_weights
from meetpass.line.translation import to_problem
from meetpass.line.verify import first_fault
from meetpass.search.problem import Arcs, whole_weights
from meetpass.search.proof import Strategy
from meetpass.search.workspace import Plan
from meetpass.solving.solver import SolverOf, invalid_plan


def horizon_end(line: Line, minutes: float | None) -> int | None:
    """The horizon counts from the present moment, or else from the first event."""
    if minutes is None or not line.trains:
        return None
    start = int(line.call_table.forecast.min()) if line.now is None else line.now
    return start + math.ceil(minutes * 60)


def _with_orders(arcs: Arcs, pairs: Ints) -> Arcs:
    tail, head = np.append(arcs.tail, pairs[:, 0]), np.append(arcs.head, pairs[:, 1])
    return Arcs(tail=tail, head=head, lag=np.pad(arcs.lag, (0, len(pairs))))


class Solver(SolverOf[Solution, Progress, Result]):
    """One run of the search on one line."""

    _progress_type = Progress

    def __init__(
        self,
        line: Line,
        options: Options,
        on_progress: Callable[[Progress], object] | None = None,
        strategy: Strategy | None = None,
        *,
        guide: Ints | None = None,
        keeping: Ints | None = None,
    ) -> None:
        """The search also follows the orders of the `guide`, the times of an earlier plan.

        With `keeping`, rows of two events, only plans that have each pair in order count.
        """
        started = time.perf_counter()
        self._line, self._options = line, options
        self._until, self._is_free = horizon_end(line, options.horizon), keeping is None
        weights, scale = whole_weights(train_weights(line, options.objective, options.weights))
        problem = to_problem(line, weights, is_maximum(options.objective), self._until)
        if keeping is not None:
            problem = attrs.evolve(problem, arcs=_with_orders(problem.arcs, keeping))
        super().__init__(
            problem,
            options,
            units=60 * scale,
            started=started,
            on_progress=on_progress,
            strategy=strategy,
            guide=None if guide is None else guide.ravel().astype(np.int32),
        )

    def _verified(self, plan: Plan) -> Solution:
        times = plan.times.astype(np.int64).reshape(-1, 2)
        timetable = hold_at_meetpoints(Timetable(self._line, times))
        timetable.times.setflags(write=False)
        if fault := first_fault(timetable, self._until):
            raise invalid_plan(fault)
        cost = timetable.cost(self._options.objective, self._options.weights)
        return Solution(cost, timetable, self._until)

    def _new_result(self, **figures: Any) -> Result:
        options = self._options
        return Result(objective=options.objective, weights=tuple(options.weights), **figures)

    def _why_infeasible(self) -> str:
        if not self._is_free:
            return "No plan keeps these orders."
        return explain_infeasibility(self._line, self._until, time.perf_counter() + 1)
