"""What the solution that is picked means for passengers, in a line or two."""

from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel

from meetpass.errors import InputError

from ..solutions.alternatives import Alternatives
from ..solutions.errands import Errands


class PassengerSummary(QLabel):
    """It is hidden, and loads nothing, while the work has no demand."""

    def __init__(self, alternatives: Alternatives) -> None:
        super().__init__(textFormat=Qt.TextFormat.PlainText, wordWrap=True)
        self.setAccessibleName(self.tr("Passengers in this plan"))
        self._alternatives, self.errands = alternatives, Errands(self)
        self._asked: tuple[object, object] = None, None
        alternatives.changed.connect(self._follow)
        alternatives.picked_changed.connect(self._follow)
        alternatives.document.subject_changed.connect(self._follow)
        self.hide()

    def _follow(self) -> None:
        alternatives = self._alternatives
        subject: Any = alternatives.document.subject
        plan = alternatives.current if getattr(subject, "demand", ()) else None
        plan = None if alternatives.is_stale or alternatives.run else plan
        if self._asked[0] is plan and self._asked[1] is subject:
            return
        self._asked = plan, subject
        self.errands.cancel()
        if plan is None:
            self.hide()
        else:
            self.errands.send(lambda: _count(subject, plan.solution), self._show)

    def _show(self, figures: Any) -> None:
        from .words import PassengerWords

        self.setText(figures if isinstance(figures, str) else PassengerWords().figures(figures))
        self.show()


def _count(subject: Any, solution: Any) -> Any:
    """By the demand as it is now, which may have been edited since solving."""
    from meetpass.decision.outcomes import plan_of
    from meetpass.passengers.figures import Tally
    from meetpass.passengers.options import Counting

    try:
        return Tally.of(subject, Counting()).of_plan(plan_of(solution))
    except InputError as error:
        return str(error)
