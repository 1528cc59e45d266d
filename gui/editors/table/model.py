"""A sheet as a Qt model, with its order and its filter."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QGuiApplication

from meetpass.errors import InputError, quote
from meetpass.line.editing.typed import tidy

from ... import plain
from ...theme import icon
from ..editing import Editing
from .columns import FLAG
from .sheet import CellError, Sheet, at_cell

Index = QModelIndex | QPersistentModelIndex
Texts = Mapping[tuple[int, int], str]
"""Typed or pasted text, by the row and column at which it is shown."""

_FEW_CELLS = 400
_Role = Qt.ItemDataRole
_ROOT = QModelIndex()
_SELECTABLE = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
_EDITABLE = _SELECTABLE | Qt.ItemFlag.ItemIsEditable
_CHECKABLE = _SELECTABLE | Qt.ItemFlag.ItemIsUserCheckable
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


class SheetModel(QAbstractTableModel):
    """Below the rows of a sheet that can grow stands one more, in which new ones are entered.

    It sorts and filters by itself: a proxy would ask Python for every comparison.
    """

    def __init__(self, sheet: Sheet[Any], editing: Editing) -> None:
        super().__init__()
        self.sheet, self.editing = sheet, editing
        self.items: Sequence[Any] = ()
        self.order: list[int] = []
        """The sheet's row for each row that is shown."""
        self.subject = sheet.subject_of(editing.document)
        self._sort: tuple[int, bool] | None = None
        self._words: list[str] = []
        self._writing = False
        self._cells: dict[tuple[int, int], dict[int, Any]] = {}
        self.refresh()

    def refresh(self, *, anew: bool = False) -> None:
        """Catch up with the document. Rows that are being edited stay where they are."""
        self.subject = self.sheet.subject_of(self.editing.document)
        items = self.sheet.items(self.subject)
        same_size = len(items) == len(self.items) and not anew
        order = self.order if self._writing and same_size else self._arranged(len(items))
        self._cells.clear()
        if same_size and order == self.order:
            self.items = items
            last = self.index(self.rowCount() - 1, self.columnCount() - 1)
            if last.isValid():
                self.dataChanged.emit(self.index(0, 0), last)
        else:
            self.beginResetModel()
            self.items, self.order = items, order
            self.endResetModel()

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self._sort = None if column < 0 else (column, order == Qt.SortOrder.DescendingOrder)
        self.refresh()

    def set_filter(self, text: str) -> None:
        """Show the rows that hold every word."""
        self._words = text.casefold().split()
        self.refresh()

    def is_new_row(self, row: int) -> bool:
        return row >= len(self.order)

    def sheet_row(self, row: int) -> int:
        return len(self.items) + row - len(self.order) if self.is_new_row(row) else self.order[row]

    def shown_row(self, sheet_row: int) -> int | None:
        if sheet_row >= len(self.items):
            return len(self.order) if self.sheet.can_grow else None
        return self.order.index(sheet_row) if sheet_row in self.order else None

    def text(self, row: int, column: int) -> str:
        """What the cell holds, as it is edited and copied."""
        return "" if self.is_new_row(row) else self._text(self.order[row], column)

    def writable(self, row: int, column: int) -> bool:
        about = self.sheet.columns[column]
        if self.is_new_row(row):
            return self.sheet.typed_rows and column == 0
        fixed = about.derived or about.names_row
        return not fixed and self.sheet.applies(self.subject, self.order[row], about.key)

    def write(self, name: str, texts: Texts) -> None:
        """Change all these cells in one undo step of that name, or raise `InputError`."""
        self._writing = True
        try:
            self.editing.work_out(
                name, lambda: self._written(texts), is_slow=len(texts) > _FEW_CELLS
            )
        except InputError as error:
            rows = {self.sheet_row(row) for row, _ in texts}
            if isinstance(error, CellError) or len(rows) > 1:
                raise
            # The line names a link by its number, which means nothing beside the cell itself.
            message = re.sub(r"^[a-z]+ [0-9]+: ", "", str(error))
            raise CellError(message, rows.pop()) from None
        finally:
            self._writing = False

    def _written(self, texts: Texts) -> Any:
        """Any thread may call it while the table stands still."""
        edits: dict[int, dict[str, Any]] = {}
        for (row, position), text in sorted(texts.items()):
            column, sheet_row = self.sheet.columns[position], self.sheet_row(row)
            with at_cell(sheet_row, column.key):
                if self.is_new_row(row) and not self.sheet.can_grow:
                    raise InputError(self.tr("the pasted cells are more rows than there are here"))
                if column.names_row:
                    self._check_named(row, position, text)
                elif not column.derived:
                    edits.setdefault(sheet_row, {})[column.key] = column.read(text)
        return (
            self.sheet.write(self.subject, dict(sorted(edits.items()))) if edits else self.subject
        )

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.order) + self.sheet.can_grow

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.sheet.columns)

    def flags(self, index: Index) -> Qt.ItemFlag:
        if not index.isValid() or not self.writable(index.row(), index.column()):
            return _SELECTABLE
        return _CHECKABLE if self.sheet.columns[index.column()].kind is FLAG else _EDITABLE

    def data(self, index: Index, role: int = _Role.DisplayRole) -> Any:
        place = index.row(), index.column()
        if place not in self._cells:
            self._cells[place] = self._cell(*place) if index.isValid() else {}
        return self._cells[place].get(role)

    def setData(self, index: Index, value: Any, role: int = _Role.EditRole) -> bool:
        """Only check boxes come this way, and no value of theirs is refused."""
        if role != _Role.CheckStateRole:
            return False
        text = FLAG.show(Qt.CheckState(value) == Qt.CheckState.Checked)
        self.write(self.change_name(index.column()), {(index.row(), index.column()): text})
        return True

    def change_name(self, column: int) -> str:
        return self.tr("Change {0}").format(self.sheet.columns[column].title)

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = _Role.DisplayRole
    ) -> Any:
        if orientation == Qt.Orientation.Vertical:
            if role == _Role.DisplayRole:
                return "+" if self.is_new_row(section) else str(self.order[section] + 1)
            return _RIGHT if role == _Role.TextAlignmentRole else None
        column = self.sheet.columns[section]
        if role == _Role.ToolTipRole:
            return plain.tool_tip(column.help)
        return column.title if role == _Role.DisplayRole else None

    def _cell(self, row: int, position: int) -> dict[int, Any]:
        faint = QGuiApplication.palette().placeholderText()
        if self.is_new_row(row):
            hint = "" if position else self.tr("New…")
            return {_Role.DisplayRole: hint, _Role.EditRole: "", _Role.ForegroundRole: faint}
        column, text = self.sheet.columns[position], self.text(row, position)
        place = self.subject, self.order[row], column.key
        if column.kind is FLAG:
            state = Qt.CheckState.Checked if self.sheet.value(*place) else Qt.CheckState.Unchecked
            return {_Role.CheckStateRole: state, _Role.AccessibleTextRole: text}
        warning = self.sheet.warning(*place)
        return {
            _Role.DisplayRole: text or self.sheet.implied(*place),
            _Role.EditRole: text,
            _Role.ForegroundRole: faint if not text or column.derived else None,
            _Role.TextAlignmentRole: _RIGHT if column.kind.at_right else _LEFT,
            _Role.DecorationRole: icon("warning") if warning else self.sheet.decoration(*place),
            _Role.ToolTipRole: plain.tool_tip(warning or (text if len(text) > 20 else "")),
        }

    def _text(self, sheet_row: int, position: int) -> str:
        column = self.sheet.columns[position]
        return column.show(self.sheet.value(self.subject, sheet_row, column.key))

    def _check_named(self, row: int, position: int, text: str) -> None:
        own = self.text(row, position)
        if text and tidy(text).casefold() != tidy(own).casefold():
            message = self.tr("this row is {0}, but the pasted one is {1}")
            raise InputError(message.format(quote(own), quote(text)))

    def _arranged(self, count: int) -> list[int]:
        rows = [row for row in range(count) if not self._words or self._matches(row)]
        if self._sort is None:
            return rows
        key = self.sheet.columns[self._sort[0]].key
        values = {row: self.sheet.value(self.subject, row, key) for row in rows}
        filled = [row for row in rows if values[row] is not None]
        filled.sort(key=lambda row: _natural(values[row]), reverse=self._sort[1])
        return filled + [row for row in rows if values[row] is None]

    def _matches(self, row: int) -> bool:
        text = "\t".join(self._text(row, c) for c in range(len(self.sheet.columns))).casefold()
        return all(word in text for word in self._words)


def _natural(value: Any) -> Any:
    """Train 9 sorts before train 10."""
    if not isinstance(value, str):
        return value
    parts = re.split("([0-9]+)", value.casefold())
    return [int(part) if position % 2 else part for position, part in enumerate(parts)]
