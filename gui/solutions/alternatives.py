"""The plans on offer and the one that is picked, for the panel and every page alike."""

from functools import cached_property

from attrs import frozen
from PySide6.QtCore import QObject, Signal

from meetpass.line.adoption import is_adopted
from meetpass.line.conflicts import Conflict, find_conflicts
from meetpass.line.fingerprint import carried_over, same_problem, solved_line
from meetpass.line.model import Line
from meetpass.line.result import Result, Solution
from meetpass.line.standing import Standing, standing
from meetpass.line.timetable import Timetable, planned
from meetpass.solving.result import Milestone

from ..diagram import DiagramContent
from ..document import Document
from .worker import Run


@frozen(eq=False)
class Alternative:
    name: str
    short_name: str
    solution: Solution
    standing: Standing

    @property
    def timetable(self) -> Timetable:
        return self.solution.timetable

    @cached_property
    def conflicts(self) -> list[Conflict]:
        """Those left past the horizon."""
        return [] if self.solution.conflict_free_until is None else find_conflicts(self.timetable)

    def content(self, title: str = "") -> DiagramContent:
        """Drawn over the plan."""
        timetable, until = self.timetable, self.solution.conflict_free_until
        return DiagramContent(
            timetable, planned(timetable.line), self.conflicts, until, title=title
        )


class Alternatives(QObject):
    """The document's result, or what a running search has found so far."""

    changed = Signal()
    """There are other plans, or they became stale or fresh."""
    picked_changed = Signal()
    progressed = Signal()

    def __init__(self, document: Document, parent: QObject) -> None:
        super().__init__(parent)
        self.document = document
        self.run: Run | None = None
        self.result: Result | None = None
        self.plans: list[Alternative] = []
        self.picked: Alternative | None = None
        self.is_stale = False
        self.adopted: Alternative | None = None
        """The plan that has become the timetable."""
        self.failure = ""
        """Why the last solve gave nothing."""
        self._follows_best = False
        self._drawn_on: Line | None = None
        document.line_changed.connect(self._follow_line)
        document.result_changed.connect(self._follow_result)
        self._offer(document.result)

    @property
    def current(self) -> Alternative | None:
        """The picked plan, or else the best."""
        return self.picked or next(iter(self.plans), None)

    @property
    def history(self) -> tuple[Milestone, ...]:
        if self.run is not None:
            return tuple(self.run.history)
        return () if self.result is None else self.result.history

    def pick(self, plan: Alternative | None) -> None:
        self._follows_best = self.run is not None and plan is not None
        if plan is not self.picked:
            self.picked = plan
            self.picked_changed.emit()

    def step(self, by: int) -> None:
        """Pick the next or the previous plan, going round at the ends."""
        if self.plans:
            start = self.plans.index(self.picked) if self.picked else -1 if by > 0 else 0
            self.pick(self.plans[(start + by) % len(self.plans)])

    def begin(self, run: Run) -> None:
        self.run, self.failure, self._follows_best = run, "", True
        self._offer(None)

    def show_best_so_far(self) -> None:
        run = self.run
        if run is None or (progress := run.progress).best is None:
            return
        if self.result is None or self.result.best is not progress.best:
            so_far = Result(
                objective=run.options.objective,
                weights=tuple(run.options.weights),
                status="feasible",
                lower_bound=progress.lower_bound,
                seconds=progress.seconds,
                solutions=(progress.best,),
            )
            self._offer(so_far)

    def finish(self, result: Result) -> None:
        if not result.solutions:
            self.fail(result.note)
            return
        self.run = None
        self.document.set_result(result)

    def fail(self, reason: str) -> None:
        """The earlier solutions stay."""
        self.run, self.failure, self._follows_best = None, reason, False
        self._offer(self.document.result)

    def forget(self) -> None:
        self.run, self.failure, self._follows_best = None, "", False
        self._offer(None)

    def _follow_result(self) -> None:
        if self.run is None:
            self._offer(self.document.result)
            self._follows_best = False

    def _follow_line(self) -> None:
        self.failure, self._follows_best = "", False
        self._offer(self.result)

    def _offer(self, result: Result | None) -> None:
        line, was_picked = self.document.line, self.picked
        solved = None if result is None else solved_line(result)
        if self.run is not None:
            solved = self.run.line
        self.is_stale = solved is not None and not same_problem(solved, line)
        drawn_on = solved if self.is_stale else line
        if result is not self.result or drawn_on is not self._drawn_on:
            self.result, self._drawn_on = result, drawn_on
            self.plans = self._list(result, drawn_on) if result and drawn_on else []
        candidates = self.plans if self.is_stale and self.run is None else []
        self.adopted = next((p for p in candidates if is_adopted(p.timetable, line)), None)
        self.picked = self.plans[0] if self.plans and self._follows_best else None
        self.changed.emit()
        if self.picked is not was_picked:
            self.picked_changed.emit()

    def _list(self, result: Result, line: Line) -> list[Alternative]:
        named = [
            (self.tr("Solution {0}").format(number), str(number), solution)
            for number, solution in enumerate(result.solutions, 1)
        ]
        if self.run is not None:
            named = [(self.tr("Best so far"), self.tr("So far"), result.solutions[0])]
        if result.heuristic is not None:
            named.append((self.tr("Heuristic"), self.tr("Heuristic"), result.heuristic))
        return [
            Alternative(name, short_name, carried_over(solution, line), standing(solution, result))
            for name, short_name, solution in named
        ]
