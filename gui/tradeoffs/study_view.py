"""What the view of a front and that of a comparison have in common."""

from typing import Generic

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSplitter, QWidget

from meetpass.decision.marks import AnyPlan

from ..solutions.words import Words
from .plan_view import PlanView
from .study import Found
from .words import TradeOffWords

CENTRE = Qt.AlignmentFlag.AlignCenter


class StudyView(QSplitter, Generic[Found]):
    def __init__(self) -> None:
        super().__init__(Qt.Orientation.Vertical, childrenCollapsible=False)
        self.words, self.names = TradeOffWords(self), Words(self).objectives()
        self.diagram = PlanView()

    @property
    def plan(self) -> AnyPlan | None:
        """The one that is chosen."""
        return self.diagram.plan

    def fill(self, found: Found) -> bool:
        """False when it has no plan to show."""
        raise NotImplementedError

    def clear(self) -> None:
        raise NotImplementedError


def beside(left: QWidget, right: QWidget, share: float) -> QSplitter:
    splitter = QSplitter(childrenCollapsible=False)
    splitter.addWidget(left)
    splitter.addWidget(right)
    splitter.setSizes([round(10_000 * part) for part in (share, 1 - share)])
    return splitter
