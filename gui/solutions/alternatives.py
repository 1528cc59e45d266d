"""The plans on offer and the one that is picked, for the panel and every page alike."""

from typing import Any

from PySide6.QtCore import QObject, Signal

from meetpass.line.adoption import is_adopted
from meetpass.line.fingerprint import carried_over
from meetpass.line.model import Line
from meetpass.solving.result import Milestone
from meetpass.solving.standing import standing_of

from ..document import Document
from ..document.subject import AnyResult, Subject, has_clock, same_problem, solved_subject
from ..figures import Figures
from .plans import Alternative, LineAlternative, NetworkAlternative
from .worker import Run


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
        self.result: AnyResult | None = None
        self.plans: list[Alternative] = []
        self.picked: Alternative | None = None
        self.is_stale = False
        self.adopted: LineAlternative | None = None
        """The plan that has become the timetable."""
        self.failure = ""
        """Why the last solve gave nothing."""
        self._follows_best = False
        self._drawn_on: Subject | None = None
        document.subject_changed.connect(self._follow_edit)
        document.result_changed.connect(self._follow_result)
        self._offer(document.result)

    @property
    def current(self) -> Alternative | None:
        """The picked plan, or else the best."""
        return self.picked or next(iter(self.plans), None)

    @property
    def figures(self) -> Figures:
        return Figures(has_clock(self.document.subject))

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
        so_far = None if self.run is None else self.run.result_so_far()
        if so_far is not None and (self.result is None or self.result.best is not so_far.best):
            self._offer(so_far)

    def finish(self, result: AnyResult) -> None:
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

    def _follow_edit(self) -> None:
        self.failure, self._follows_best = "", False
        self._offer(self.result)

    def _offer(self, result: AnyResult | None) -> None:
        subject, was_picked = self.document.subject, self.picked
        solved = None if result is None else solved_subject(result)
        if self.run is not None:
            solved = self.run.subject
        self.is_stale = solved is not None and not same_problem(solved, subject)
        drawn_on = solved if self.is_stale else subject
        if result is not self.result or drawn_on is not self._drawn_on:
            self.result, self._drawn_on = result, drawn_on
            self.plans = self._list(result, drawn_on) if result and drawn_on else []
        candidates = self.plans if self.is_stale and self.run is None else []
        of_line = (plan for plan in candidates if isinstance(plan, LineAlternative))
        self.adopted = next(
            (p for p in of_line if is_adopted(p.timetable, self.document.line)), None
        )
        self.picked = self.plans[0] if self.plans and self._follows_best else None
        self.changed.emit()
        if self.picked is not was_picked:
            self.picked_changed.emit()

    def _list(self, result: AnyResult, subject: Subject) -> list[Alternative]:
        named: list[tuple[str, str, Any]] = [
            (self.tr("Solution {0}").format(number), str(number), solution)
            for number, solution in enumerate(result.solutions, 1)
        ]
        if self.run is not None:
            named = [(self.tr("Best so far"), self.tr("So far"), result.solutions[0])]
        if result.heuristic is not None:
            named.append((self.tr("Heuristic"), self.tr("Heuristic"), result.heuristic))
        return [_alternative(*entry, result, subject) for entry in named]


def _alternative(
    name: str, short_name: str, solution: Any, result: AnyResult, subject: Subject
) -> Alternative:
    if is_line := isinstance(subject, Line):
        solution = carried_over(solution, subject)
    late = (solution.timetable if is_line else solution.plan).tardiness()
    return (LineAlternative if is_line else NetworkAlternative)(
        name=name,
        short_name=short_name,
        solution=solution,
        standing=standing_of(solution, late, result),
        figures=Figures(has_clock(subject)),
    )
