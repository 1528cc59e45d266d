"""A front or a comparison of the open work: running, found, or not yet asked for."""

from collections.abc import Callable
from threading import Event
from typing import Any, Generic, TypeVar

from PySide6.QtCore import QObject, Signal

from meetpass.decision.results import Comparison, Front

from ..document import Document
from ..document.subject import Subject
from ..editors.table.balloon import sentence
from ..solutions.worker import Job, Worker

Found = TypeVar("Found", Front, Comparison)
Method = Callable[[Subject, Any, Callable[[Found], object], Event], Found]


class StudyRun(Job[Found]):
    """Its thread writes `so_far`; the window reads it."""

    def __init__(self, method: Method[Found], subject: Subject, options: Any) -> None:
        super().__init__()
        self._method: Method[Found] = method
        self.subject, self.options = subject, options
        self.so_far: Found | None = None

    def work(self) -> Found:
        return self._method(self.subject, self.options, self._note, self.stop)

    def _note(self, so_far: Found) -> None:
        self.so_far = so_far


class Study(QObject, Generic[Found]):
    changed = Signal()

    def __init__(self, method: Method[Found], document: Document, parent: QObject) -> None:
        super().__init__(parent)
        self._method: Method[Found] = method
        self._document = document
        self.run: StudyRun[Found] | None = None
        self.found: Found | None = None
        """While it runs, what there is so far."""
        self.failure = ""
        self.worker = Worker(self)
        self.worker.progressed.connect(self._follow_progress)
        self.worker.finished.connect(self._end)
        self.worker.failed.connect(self.fail)
        document.replaced.connect(lambda: self._end(None))
        document.subject_changed.connect(self.changed)

    @property
    def is_stale(self) -> bool:
        """Any edit counts, since connections that no solution minds do matter here."""
        studied = self.run or self.found
        return studied is not None and studied.subject is not self._document.subject

    def start(self, options: Any) -> None:
        self.run = StudyRun(self._method, self._document.subject, options)
        self.found, self.failure = None, ""
        self.worker.launch(self.run)
        self.changed.emit()

    def stop(self) -> None:
        self.worker.stop()
        self.changed.emit()

    def fail(self, reason: str) -> None:
        self._end(None if self.run else self.found, sentence(reason))

    def _end(self, found: Found | None, failure: str = "") -> None:
        self.worker.abandon()
        self.run, self.found, self.failure = None, found, failure
        self.changed.emit()

    def _follow_progress(self) -> None:
        if self.run is not None and self.run.so_far is not self.found:
            self.found = self.run.so_far
            self.changed.emit()
