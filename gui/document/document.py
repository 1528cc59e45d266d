"""The line being edited. Everything here runs on the GUI thread."""

from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from meetpass.line.conflicts import Conflict, find_conflicts
from meetpass.line.model import Line
from meetpass.line.result import Result

# Each step holds a line's arrays, so a very large line gets fewer steps.
_MOST_STEPS, _FEWEST_STEPS, _CALLS_IN_HISTORY = 1000, 20, 5_000_000


class Document(QObject):
    """One line with its undo history and its solutions."""

    line_changed = Signal()
    result_changed = Signal()
    replaced = Signal()
    """New or Open put other work here. `line_changed` and `result_changed` follow."""
    state_changed = Signal()
    """`path` or `modified` may have changed."""

    def __init__(self, line: Line, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.undo_stack = QUndoStack(self)
        self.undo_stack.setUndoLimit(_undo_limit(line))
        self._line = line
        self._conflicts: list[Conflict] | None = None
        self._result: Result | None = None
        self._path: Path | None = None
        self._saved: tuple[Line | None, Result | None] = (line, None)

    @property
    def line(self) -> Line:
        return self._line

    @property
    def conflicts(self) -> list[Conflict]:
        """The conflicts of the forecast, in order of time."""
        if self._conflicts is None:
            self._conflicts = find_conflicts(self._line)
        return self._conflicts

    @property
    def result(self) -> Result | None:
        return self._result

    @property
    def path(self) -> Path | None:
        """The file that Save writes. New work and examples have none."""
        return self._path

    @property
    def modified(self) -> bool:
        line, result = self._saved
        return line is not self._line or result is not self._result

    def apply(self, text: str, new_line: Line, conflicts: list[Conflict] | None = None) -> None:
        """Make `new_line` the line, as one undo step named `text`. An equal line is no step.

        Raises `InputError`, changing nothing, when it has more conflicts than can be listed.
        """
        if new_line != self._line:
            conflicts = find_conflicts(new_line) if conflicts is None else conflicts
            self.undo_stack.push(_Swap(self, text, new_line, conflicts))

    def set_result(self, result: Result | None) -> None:
        self._result = result
        self.result_changed.emit()
        self.state_changed.emit()

    def replace(
        self,
        line: Line,
        *,
        result: Result | None = None,
        path: Path | None = None,
        conflicts: list[Conflict] | None = None,
        modified: bool = False,
    ) -> None:
        """Put other work here and forget the history."""
        self.undo_stack.clear()
        self.undo_stack.setUndoLimit(_undo_limit(line))
        self._line, self._conflicts, self._result, self._path = line, conflicts, result, path
        self._saved = (None if modified else line, result)
        self.replaced.emit()
        self.line_changed.emit()
        self.result_changed.emit()
        self.state_changed.emit()

    def mark_saved(self, path: Path, line: Line, result: Result | None) -> None:
        """Note that `path` now holds this line and result, which later edits may have left."""
        self._path, self._saved = path, (line, result)
        self.state_changed.emit()

    def mark_unsaved(self) -> None:
        """Note that no file holds the work any more."""
        self._saved = (None, None)
        self.state_changed.emit()

    def _show(self, line: Line, conflicts: list[Conflict] | None) -> None:
        self._line, self._conflicts = line, conflicts
        self.line_changed.emit()
        self.state_changed.emit()


def _undo_limit(line: Line) -> int:
    affordable = _CALLS_IN_HISTORY // max(len(line.call_table.train), 1)
    return min(max(affordable, _FEWEST_STEPS), _MOST_STEPS)


class _Swap(QUndoCommand):
    def __init__(
        self, document: Document, text: str, line: Line, conflicts: list[Conflict]
    ) -> None:
        # Qt shows the part after the line break in menus, where a lone & would be a mnemonic.
        super().__init__(f"{text}\n{text.replace('&', '&&')}" if "&" in text else text)
        self._document = document
        self._other = line
        self._conflicts: list[Conflict] | None = conflicts

    def redo(self) -> None:
        line, self._other = self._other, self._document.line
        conflicts, self._conflicts = self._conflicts, None
        self._document._show(line, conflicts)

    def undo(self) -> None:
        self.redo()
