"""Solving a line: its problem for the search, and the verified timetables of its plans."""

import math
import time
from collections.abc import Callable
from typing import Any

import numpy as np

from meetpass.line.blocking import explain_infeasibility
from meetpass.line.holding import hold_at_meetpoints
from meetpass.line.model import Line
from meetpass.line.options import Options
from meetpass.line.result import Progress, Result, Solution
from meetpass.line.timetable import Timetable, is_maximum, train_weights
from meetpass.line.translation import to_problem
from meetpass.line.verify import first_fault
from meetpass.search.problem import whole_weights
from meetpass.search.proof import Strategy
from meetpass.search.workspace import Plan
from meetpass.solving.solver import SolverOf, invalid_plan


class Solver(SolverOf[Solution, Progress, Result]):
    """One run of the search on one line."""

    _progress_type = Progress

    def __init__(
        self,
        line: Line,
        options: Options,
        on_progress: Callable[[Progress], object] | None = None,
        strategy: Strategy | None = None,
    ) -> None:
        started = time.perf_counter()
        self._line, self._options = line, options
        self._until = None
        if options.horizon is not None and line.trains:
            self._until = int(line.call_table.forecast.min()) + math.ceil(options.horizon * 60)
        weights, scale = whole_weights(train_weights(line, options.objective, options.weights))
        super().__init__(
            to_problem(line, weights, is_maximum(options.objective), self._until),
            options,
            units=60 * scale,
            started=started,
            on_progress=on_progress,
            strategy=strategy,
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
        return explain_infeasibility(self._line, self._until, time.perf_counter() + 1)
