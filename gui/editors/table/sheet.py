"""One list of a line or a network, seen as rows and columns."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, Generic, TypeVar

from attrs import evolve
from PySide6.QtCore import QObject
from PySide6.QtGui import QColor, QIcon

from meetpass.errors import InputError
from meetpass.line.editing.draft import put, without
from meetpass.line.editing.typed import read_choice
from meetpass.line.model import Line

from ...document import Document
from .columns import Column

T = TypeVar("T")
Values = Mapping[str, Any]
"""The changed cells of a row, by the keys of their columns."""


class CellError(InputError):
    """A refused value, with its row in the sheet and the key of its column if that is known."""

    def __init__(self, message: str, row: int, key: str = "") -> None:
        super().__init__(message)
        self.row, self.key = row, key


@contextmanager
def at_cell(row: int, key: str = "") -> Iterator[None]:
    try:
        yield
    except CellError:
        raise
    except InputError as error:
        raise CellError(str(error), row, key) from None


class Sheet(QObject, Generic[T]):
    """By default the rows are the entries of `list_name` and the columns are their fields."""

    list_name = ""
    can_grow = can_shrink = True
    typed_rows = False
    """Whether a name alone makes a new row. Otherwise a new row takes a dialog, or a paste."""
    title = ""
    empty_help = ""
    """What the table is for. It is shown while there are no rows."""
    columns: Sequence[Column] = ()

    def subject_of(self, document: Document) -> T:
        raise NotImplementedError

    def items(self, subject: T) -> Sequence[Any]:
        items: Sequence[Any] = getattr(subject, self.list_name)
        return items

    def value(self, subject: T, row: int, key: str) -> Any:
        return getattr(self.items(subject)[row], key)

    def implied(self, subject: T, row: int, key: str) -> str:
        """What an empty cell amounts to. It is shown faintly."""
        return ""

    def applies(self, subject: T, row: int, key: str) -> bool:
        """Whether this row has such a value at all."""
        return True

    def choices(self, subject: T, row: int, key: str) -> Sequence[str]:
        return ()

    def decoration(self, subject: T, row: int, key: str) -> QColor | QIcon | None:
        return None

    def warning(self, subject: T, row: int, key: str) -> str:
        """What is allowed here but probably not meant."""
        return ""

    def write(self, subject: T, edits: Mapping[int, Values]) -> T:
        """The subject with these cells changed. Rows past the last are new."""
        raise NotImplementedError

    def remove(self, subject: T, rows: Sequence[int]) -> T:
        raise NotImplementedError


class LineSheet(Sheet[Line]):
    def subject_of(self, document: Document) -> Line:
        return document.line

    def write(self, line: Line, edits: Mapping[int, Values]) -> Line:
        items, changed = self.items(line), {}
        for row, values in edits.items():
            with at_cell(row):
                changed[row] = self.changed(line, items[row] if row < len(items) else None, values)
        return self.store(line, changed)

    def changed(self, line: Line, item: Any, values: Values) -> Any:
        """The item of a row after the change. `item` is None for a new row."""
        return evolve(item, **values)

    def store(self, line: Line, changed: Mapping[int, Any]) -> Line:
        return self._with(line, put(self.items(line), changed))

    def remove(self, line: Line, rows: Sequence[int]) -> Line:
        return self._with(line, without(self.items(line), rows))

    def _with(self, line: Line, entries: Any) -> Line:
        return evolve(line, **{self.list_name: entries})

    def require(self, values: Values, *keys: str) -> None:
        for column in self.columns:
            if column.key in keys and values.get(column.key) is None:
                raise InputError(self.tr("this row needs a value under “{0}”").format(column.title))

    def train_named(self, line: Line, text: str) -> str:
        return read_choice(text, self.tr("train"), line.train_numbers)

    def meetpoint_named(self, line: Line, text: str) -> str:
        return read_choice(text, self.tr("meetpoint"), line.meetpoint_numbers)
