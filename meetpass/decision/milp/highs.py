"""A linear program, written down row by row and run on HiGHS. Only this module imports it."""

import math
import tempfile
from collections.abc import Iterable, Mapping
from concurrent.futures import ThreadPoolExecutor, wait
from pathlib import Path
from threading import Event
from typing import TYPE_CHECKING, Any

import numpy as np
from attrs import frozen

from meetpass.decision.budget import Budget
from meetpass.decision.marks import Floats

if TYPE_CHECKING:
    from highspy import Highs

Entries = Iterable[tuple[int, float]]
"""Columns with their factors."""

_POLL_S = 0.02


@frozen(eq=False)
class Answer:
    solutions: list[Floats]
    """Each better than the one before."""
    bound: float
    """No solution is cheaper. It is infinite when there is none."""
    is_finished: bool
    nodes: int = 0


class Program:
    """It is minimised."""

    def __init__(self) -> None:
        self.cost: list[float] = []
        self.offset = 0.0
        self.names: list[str] = []
        self._columns: list[tuple[float, float, bool]] = []
        self._rows: list[tuple[float, float]] = []
        self._starts, self._indices = [0], list[int]()
        self._factors: list[float] = []

    @property
    def row_count(self) -> int:
        return len(self._rows)

    def column(self, name: str, low: float, high: float, *, is_whole: bool = False) -> int:
        self._columns.append((low, high, is_whole))
        self.cost.append(0.0)
        self.names.append(name)
        return len(self.cost) - 1

    def binary(self, name: str) -> int:
        return self.column(name, 0, 1, is_whole=True)

    def make_whole(self, column: int) -> None:
        self._columns[column] = *self._columns[column][:2], True

    def row(self, entries: Entries, low: float = -math.inf, high: float = math.inf) -> None:
        """HiGHS refuses a column that is twice in a row, so those are added up."""
        factors: dict[int, float] = {}
        for column, factor in entries:
            factors[column] = factors.get(column, 0.0) + factor
        self._indices += factors
        self._factors += factors.values()
        self._starts.append(len(self._indices))
        self._rows.append((low, high))

    def solve(
        self,
        budget: Budget | None = None,
        start: Mapping[int, float] | None = None,
        **options: float | str,
    ) -> Answer:
        """`start` has the binaries of a solution; HiGHS works out the rest."""
        from highspy import HighsModelStatus as Status
        from highspy import HighsStatus, SolutionStatus

        highs, solutions = self._load(), list[Floats]()
        for name, value in options.items():
            if highs.setOptionValue(name, value) == HighsStatus.kError:
                raise RuntimeError(f"a bug in Meetpass: HiGHS has no option {name} = {value}")
        if start:
            highs.setSolution(len(start), np.array([*start], np.int32), np.array([*start.values()]))
        highs.cbMipImprovingSolution.subscribe(
            lambda event: solutions.append(np.array(event.data_out.mip_solution))
        )
        if budget is None:
            highs.run()
        else:
            _run_within(highs, budget)
        status, info = highs.getModelStatus(), highs.getInfo()
        if status == Status.kInfeasible:
            return Answer([], math.inf, True)
        if info.primal_solution_status == SolutionStatus.kSolutionStatusFeasible:
            last = np.array(highs.getSolution().col_value)
            solutions += [] if solutions and np.allclose(solutions[-1], last) else [last]
        is_finished, bound = status == Status.kOptimal, -math.inf
        if any(is_whole for *_, is_whole in self._columns):
            if is_finished or status in (Status.kTimeLimit, Status.kInterrupt):
                bound = info.mip_dual_bound if info.mip_node_count >= 0 else bound
        elif is_finished:
            bound = info.objective_function_value
        return Answer(solutions, bound, is_finished, max(0, info.mip_node_count))

    def to_mps(self) -> bytes:
        from highspy import HighsStatus

        highs = self._load(is_named=True)
        # HiGHS writes only to a file, and tells the format by its name.
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "model.mps")
            if highs.writeModel(str(path)) == HighsStatus.kError:
                raise OSError(f"HiGHS could not write into {folder}")
            return path.read_bytes()

    def _load(self, *, is_named: bool = False) -> "Highs":
        import highspy

        lp: Any = highspy.HighsLp()
        lp.num_col_, lp.num_row_ = len(self._columns), len(self._rows)
        lp.col_cost_, lp.offset_ = np.array(self.cost), self.offset
        low, high, is_whole = np.array(self._columns, float).reshape(-1, 3).T
        lp.col_lower_, lp.col_upper_ = low, high
        lp.row_lower_, lp.row_upper_ = np.array(self._rows, float).reshape(-1, 2).T
        if is_whole.any():
            kinds = highspy.HighsVarType.kContinuous, highspy.HighsVarType.kInteger
            lp.integrality_ = [kinds[flag] for *_, flag in self._columns]
        matrix = lp.a_matrix_
        matrix.format_ = highspy.MatrixFormat.kRowwise
        matrix.start_, matrix.index_, matrix.value_ = self._starts, self._indices, self._factors
        if is_named:
            lp.model_name_, lp.col_names_ = "meetpass", self.names
            lp.row_names_ = [f"r{number}" for number in range(len(self._rows))]
        highs = highspy.Highs()  # type: ignore[no-untyped-call]
        highs.silent()
        if highs.passModel(lp) == highspy.HighsStatus.kError:
            raise RuntimeError("a bug in Meetpass: HiGHS refused the model")
        return highs


def _run_within(highs: "Highs", budget: Budget) -> None:
    """On a thread of its own, so that the caller's can report progress and hear Ctrl-C.

    highspy's own `startSolve` would allow one run at a time in the whole process.
    """
    halt = Event()

    def look_in(event: Any) -> None:
        if halt.is_set():
            event.interrupt()

    def run() -> None:
        highs.run()
        # As highspy does after a run on a thread, against a deadlock on Windows.
        highs.resetThreadScheduler(False)

    for callback in (highs.cbMipInterrupt, highs.cbSimplexInterrupt, highs.cbIpmInterrupt):
        callback.subscribe(look_in)
    highs.setOptionValue("time_limit", budget.seconds_left)
    with ThreadPoolExecutor(1, "meetpass-highs") as pool:
        running = pool.submit(run)
        try:
            while not wait([running], _POLL_S).done and not budget.is_spent():
                pass
        finally:
            halt.set()
    running.result()
