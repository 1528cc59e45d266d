"""Tables to read and copy from."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, Generic, TypeVar

from attrs import frozen
from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QGuiApplication, QPainter, QPaintEvent
from PySide6.QtWidgets import QHeaderView, QTableView

from meetpass.line.editing.cells import join_cells

from .. import plain
from ..actions import action

Index = QModelIndex | QPersistentModelIndex


class Role:
    """Qt's roles as plain numbers. Its own are slow to look up, and a cell is asked for seven."""

    TEXT = int(Qt.ItemDataRole.DisplayRole)
    TIP = int(Qt.ItemDataRole.ToolTipRole)
    FONT = int(Qt.ItemDataRole.FontRole)
    ALIGNMENT = int(Qt.ItemDataRole.TextAlignmentRole)
    BACKGROUND = int(Qt.ItemDataRole.BackgroundRole)
    FOREGROUND = int(Qt.ItemDataRole.ForegroundRole)
    DESCRIPTION = int(Qt.ItemDataRole.AccessibleDescriptionRole)
    COPY = int(Qt.ItemDataRole.UserRole)
    """What a cell gives a spreadsheet, where that is not the text it shows."""
    BAR = COPY + 1


ROOT = QModelIndex()

LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_ACROSS, _DOWN = Qt.Orientation.Horizontal, Qt.Orientation.Vertical
_WIDEST_COLUMN = 13
"""In heights of a line of text."""
_Row = TypeVar("_Row")


@frozen
class Column(Generic[_Row]):
    title: str
    text: Callable[[_Row], str]
    key: Callable[[_Row], Any] | None = None
    """What it sorts by, if not by its text."""
    align: Qt.AlignmentFlag = LEFT
    tip: str = ""
    roles: dict[int, Callable[[_Row], Any]] | None = None


class Rows(QAbstractTableModel, Generic[_Row]):
    def __init__(self, columns: Sequence[Column[_Row]]) -> None:
        super().__init__()
        self.columns = columns
        self.rows: list[_Row] = []
        self._given: Sequence[_Row] = ()
        self._sorting = -1, False

    def set_rows(self, rows: Sequence[_Row]) -> None:
        self.beginResetModel()
        self._given, self.rows = rows, list(rows)
        number, descending = self._sorting
        if number >= 0:
            column = self.columns[number]
            self.rows.sort(key=column.key or column.text, reverse=descending)
        self.endResetModel()

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self._sorting = column, order == Qt.SortOrder.DescendingOrder
        self.set_rows(self._given)

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.columns)

    def data(self, index: Index, role: int = Role.TEXT) -> Any:
        column, row = self.columns[index.column()], self.rows[index.row()]
        if column.roles and role in column.roles:
            return column.roles[role](row)
        if role == Role.TEXT:
            return column.text(row)
        if role == Role.TIP and column.align == LEFT:
            return plain.tool_tip(column.text(row))
        return column.align if role == Role.ALIGNMENT else None

    def headerData(self, section: int, side: Qt.Orientation, role: int = Role.TEXT) -> Any:
        if side != _ACROSS:
            return None
        column = self.columns[section]
        if role == Role.TIP:
            return plain.tool_tip(column.tip) or None
        if role == Role.ALIGNMENT:
            # The style draws the arrow of sorting over a title that is set to the right.
            is_sorted = self._sorting[0] >= 0
            return (
                Qt.AlignmentFlag.AlignCenter
                if is_sorted and column.align == RIGHT
                else column.align
            )
        return column.title if role == Role.TEXT else None


class Table(QTableView):
    def __init__(self, model: QAbstractTableModel, name: str) -> None:
        super().__init__()
        self.empty_text = ""
        model.setParent(self)
        self.setModel(model)
        self.setAccessibleName(name)
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setAlternatingRowColors(True)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.horizontalHeader().setHighlightSections(False)
        self.horizontalHeader().setTextElideMode(Qt.TextElideMode.ElideRight)
        self.verticalHeader().hide()
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        self.addAction(action(self, self.tr("&Copy"), self.copy))
        self.addAction(action(self, self.tr("Copy Whole &Table"), self.copy_all))
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)

    def allow_sorting(self, column: int, order: Qt.SortOrder) -> None:
        self.horizontalHeader().setSortIndicator(column, order)
        self.setSortingEnabled(True)

    def selected_row(self) -> int | None:
        """The current row if it is selected, or else the first that is."""
        selection, current = self.selectionModel().selection(), self.currentIndex()
        if selection.isEmpty():
            return None
        return current.row() if selection.contains(current) else selection.first().top()

    def fit_columns(self) -> None:
        """To a sample of rows: Qt would ask every cell for seven things."""
        model, header, metrics = self.model(), self.horizontalHeader(), self.fontMetrics()
        rows = range(0, model.rowCount(), model.rowCount() // 40 + 1)
        for column in range(model.columnCount()):
            texts = (model.index(row, column).data() for row in rows)
            widest = max(map(metrics.horizontalAdvance, texts), default=0) + 20
            width = max(widest, header.sectionSizeHint(column))
            header.resizeSection(column, min(width, _WIDEST_COLUMN * metrics.height()))

    def copy(self) -> None:
        ranges = self.selectionModel().selection().toList()
        rows = {row for block in ranges for row in range(block.top(), block.bottom() + 1)}
        columns = {c for block in ranges for c in range(block.left(), block.right() + 1)}
        if rows:
            self._copy(sorted(rows), sorted(columns), headings=False)

    def copy_all(self) -> None:
        model = self.model()
        self._copy(range(model.rowCount()), range(model.columnCount()), headings=True)

    def _cell_text(self, row: int, column: int) -> str:
        model = self.model()
        index = model.createIndex(row, column)
        return str(model.data(index, Role.COPY) or model.data(index) or "")

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not self.model().rowCount() * self.model().columnCount():
            with QPainter(self.viewport()) as painter:
                painter.setPen(self.palette().placeholderText().color())
                flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
                room = self.viewport().rect().adjusted(16, 4, -16, -4)
                painter.drawText(room, flags, self.empty_text)

    def _copy(self, rows: Iterable[int], columns: Iterable[int], *, headings: bool) -> None:
        model = self.model()
        columns = [column for column in columns if not self.isColumnHidden(column)]
        cells = [[self._cell_text(row, column) for column in columns] for row in rows]
        if headings:
            cells.insert(0, [model.headerData(c, _ACROSS).replace("\n", " ") for c in columns])
        if headings and not self.verticalHeader().isHidden():
            for row, texts in enumerate(cells, -1):
                texts.insert(0, model.headerData(row, _DOWN, Role.COPY) if row >= 0 else "")
        QGuiApplication.clipboard().setText(join_cells(cells))
