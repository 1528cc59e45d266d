"""Keeps the columns of a table wide enough for what they hold."""

from PySide6.QtCore import QEvent, QObject, Qt, QTimer
from PySide6.QtWidgets import QTableView

from .model import SheetModel

_SAMPLE_ROWS = 64
_PAUSE_MS = 150
_WIDEST = 220
_MARGIN = 12
_SORT_ARROW = 20
_DECORATION = 18


class ColumnWidths(QObject):
    """Columns only grow while a line is open, and one that the user has sized is left alone."""

    def __init__(self, view: QTableView, model: SheetModel) -> None:
        super().__init__(view)
        self._view, self._model = view, model
        self._given: dict[int, int] = {}
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._pause.timeout.connect(self._fit)
        model.modelReset.connect(self._fit)
        model.dataChanged.connect(self._fit_current)
        view.horizontalHeader().sortIndicatorChanged.connect(self._fit)
        view.installEventFilter(self)

    def start_over(self) -> None:
        self._given.clear()
        self._fit()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Show:
            self._fit()
        return False

    def _fit(self) -> None:
        count = self._model.rowCount()
        self._fit_rows({*range(0, count, count // _SAMPLE_ROWS + 1), count - 2})

    def _fit_current(self) -> None:
        """The other rows wait for a pause, or they would slow every edit."""
        self._pause.start()
        self._fit_rows({self._view.currentIndex().row()})

    def _fit_rows(self, rows: set[int]) -> None:
        if not self._view.isVisible():
            return
        rows = {row for row in rows if 0 <= row < self._model.rowCount()}
        for column in range(self._model.columnCount()):
            given = self._given.get(column)
            if given in (None, self._view.columnWidth(column)):
                self._given[column] = max(given or 0, self._needed(column, rows))
                self._view.setColumnWidth(column, self._given[column])

    def _needed(self, column: int, rows: set[int]) -> int:
        measure = self._view.fontMetrics().horizontalAdvance
        sorts = self._view.horizontalHeader().sortIndicatorSection() == column
        width = measure(self._model.sheet.columns[column].title) + _MARGIN + _SORT_ARROW * sorts
        for row in rows:
            index = self._model.index(row, column)
            decorated = self._model.data(index, Qt.ItemDataRole.DecorationRole) is not None
            text = self._model.data(index) or ""
            width = max(width, measure(text) + _MARGIN + _DECORATION * decorated)
        return min(max(width, 54), _WIDEST)
