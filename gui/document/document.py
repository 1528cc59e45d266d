"""The line or the network being edited. Everything here runs on the GUI thread."""

from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from meetpass.line.conflicts import Conflict, find_conflicts
from meetpass.line.model import Line
from meetpass.line.result import Result
from meetpass.network.instance import Instance

from .subject import NO_LINE, AnyResult, Subject, size_of

# Each step holds its subject's arrays, so a very large one gets fewer steps.
_MOST_STEPS, _FEWEST_STEPS, _CALLS_IN_HISTORY = 1000, 20, 5_000_000


class Document(QObject):
    """One line or network with its undo history and its solutions."""

    subject_changed = Signal()
    result_changed = Signal()
    replaced = Signal()
    """New or Open put other work here. `subject_changed` and `result_changed` follow."""
    state_changed = Signal()
    """`path` or `modified` may have changed."""

    def __init__(self, subject: Subject, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.undo_stack = QUndoStack(self)
        self.undo_stack.setUndoLimit(_undo_limit(subject))
        self._subject = subject
        self._conflicts: list[Conflict] | None = None
        self._result: AnyResult | None = None
        self._path: Path | None = None
        self._saved: tuple[Subject | None, Result | None] = (subject, None)

    @property
    def subject(self) -> Subject:
        return self._subject

    @property
    def line(self) -> Line:
        """An empty one while a network is open."""
        return self._subject if isinstance(self._subject, Line) else NO_LINE

    @property
    def network(self) -> Instance | None:
        return None if isinstance(self._subject, Line) else self._subject

    @property
    def conflicts(self) -> list[Conflict]:
        """The conflicts of the line's forecast, in order of time."""
        if self._conflicts is None:
            self._conflicts = find_conflicts(self.line)
        return self._conflicts

    @property
    def result(self) -> AnyResult | None:
        return self._result

    @property
    def kept_result(self) -> Result | None:
        """What is saved with the work. The files of networks have no place for solutions."""
        return self._result if isinstance(self._result, Result) else None

    @property
    def path(self) -> Path | None:
        """The file that Save writes. New work and examples have none."""
        return self._path

    @property
    def modified(self) -> bool:
        subject, result = self._saved
        return subject is not self._subject or result is not self.kept_result

    def apply(self, text: str, subject: Subject, conflicts: list[Conflict] | None = None) -> None:
        """Make it the subject, as one undo step named `text`. An equal one is no step.

        Raises `InputError`, changing nothing, for a line with more conflicts than can be listed.
        """
        if subject != self._subject:
            if conflicts is None and isinstance(subject, Line):
                conflicts = find_conflicts(subject)
            self.undo_stack.push(_Swap(self, text, subject, conflicts))

    def set_result(self, result: AnyResult | None) -> None:
        self._result = result
        self.result_changed.emit()
        self.state_changed.emit()

    def replace(
        self,
        subject: Subject,
        *,
        result: Result | None = None,
        path: Path | None = None,
        conflicts: list[Conflict] | None = None,
        modified: bool = False,
    ) -> None:
        """Put other work here and forget the history."""
        self.undo_stack.clear()
        self.undo_stack.setUndoLimit(_undo_limit(subject))
        self._subject, self._conflicts, self._result, self._path = subject, conflicts, result, path
        self._saved = (None if modified else subject, result)
        self.replaced.emit()
        self.subject_changed.emit()
        self.result_changed.emit()
        self.state_changed.emit()

    def mark_saved(self, path: Path, subject: Subject, result: Result | None) -> None:
        """Note that `path` now holds this subject and result, which later edits may have left."""
        self._path, self._saved = path, (subject, result)
        self.state_changed.emit()

    def mark_unsaved(self) -> None:
        """Note that no file holds the work any more."""
        self._saved = (None, None)
        self.state_changed.emit()

    def _show(self, subject: Subject, conflicts: list[Conflict] | None) -> None:
        self._subject, self._conflicts = subject, conflicts
        self.subject_changed.emit()
        self.state_changed.emit()


def _undo_limit(subject: Subject) -> int:
    affordable = _CALLS_IN_HISTORY // max(size_of(subject), 1)
    return min(max(affordable, _FEWEST_STEPS), _MOST_STEPS)


class _Swap(QUndoCommand):
    def __init__(
        self, document: Document, text: str, subject: Subject, conflicts: list[Conflict] | None
    ) -> None:
        # Qt shows the part after the line break in menus, where a lone & would be a mnemonic.
        super().__init__(f"{text}\n{text.replace('&', '&&')}" if "&" in text else text)
        self._document = document
        self._other, self._conflicts = subject, conflicts

    def redo(self) -> None:
        subject, self._other = self._other, self._document.subject
        conflicts, self._conflicts = self._conflicts, None
        self._document._show(subject, conflicts)

    def undo(self) -> None:
        self.redo()
