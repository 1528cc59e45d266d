"""The one way from the editors to the document."""

from collections.abc import Callable
from concurrent.futures import CancelledError
from contextlib import suppress

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QApplication

from meetpass.line.conflicts import Conflict, find_conflicts
from meetpass.line.editing.draft import losses
from meetpass.line.model import Line

from ..document import Document
from ..document.subject import Subject
from ..document.waiting import wait_for


class Editing(QObject):
    """Applies changes, and tells of whatever else had to go with them."""

    side_effect = Signal(str)
    refused = Signal(str)
    """Why a change that has no cell or dialog of its own was not made."""

    def __init__(self, document: Document, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.document = document

    @property
    def line(self) -> Line:
        return self.document.line

    def work_out(self, text: str, change: Callable[[], Subject], *, is_slow: bool) -> None:
        """Apply what `change` gives. A slow one runs on another thread, and can be cancelled."""

        def work() -> tuple[Subject, list[Conflict] | None]:
            if isinstance(subject := change(), Line):
                return subject, find_conflicts(subject)
            _ = subject.traffic
            return subject, None

        if not is_slow and self.document.network is None:
            self.apply(text, change())
            return
        with suppress(CancelledError):
            window = QApplication.activeWindow()
            subject, conflicts = wait_for(work, window, self.tr("Working…"), cancellable=True)
            self.apply(text, subject, conflicts=conflicts)

    def apply(
        self,
        text: str,
        subject: Subject,
        deleting: str = "",
        conflicts: list[Conflict] | None = None,
    ) -> None:
        """`deleting` names the list of the line that the user meant to shorten."""
        lost = losses(self.line, subject) if isinstance(subject, Line) else {}
        lost.pop(deleting, None)
        self.document.apply(text, subject, conflicts)
        if lost:
            counts = ", ".join(self._counted(name, count) for name, count in lost.items())
            self.side_effect.emit(self.tr("This change also removed {0}.").format(counts))

    def _counted(self, name: str, count: int) -> str:
        one, many = {
            "trains": (self.tr("1 train"), self.tr("{0} trains")),
            "turnarounds": (self.tr("1 turnaround"), self.tr("{0} turnarounds")),
            "connections": (self.tr("1 connection"), self.tr("{0} connections")),
            "disturbances": (self.tr("1 disturbance"), self.tr("{0} disturbances")),
            "demand": (self.tr("1 group of passengers"), self.tr("{0} groups of passengers")),
            "reports": (self.tr("1 report"), self.tr("{0} reports")),
            "pins": (self.tr("1 pin"), self.tr("{0} pins")),
        }[name]
        return one if count == 1 else many.format(count)
