"""The list in which a new train's stops are ticked, beside the times that follow from them."""

from collections.abc import Mapping, Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QHeaderView, QTableWidget, QTableWidgetItem

from meetpass.clock import format_day_time, format_duration
from meetpass.errors import place
from meetpass.line.editing.running import Span
from meetpass.line.editing.typed import read_duration
from meetpass.line.parts import Call

from ..table.check_boxes import CheckBoxDelegate

_NAME, _STOP, _ARRIVAL, _DEPARTURE = range(4)
_USUAL_STOP = Span(60)
_FIXED = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable


class StopsTable(QTableWidget):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__(0, 4)
        self._pattern: Mapping[str, Span] = {}
        self._texts: dict[str, str] = {}
        """The length of each stop as typed, also for meetpoints that the route now leaves out."""
        self._names: Sequence[str] = ()
        self.setAccessibleName(self.tr("Stops"))
        self.setHorizontalHeaderLabels(
            [self.tr("Stops at"), self.tr("For"), self.tr("Arrives"), self.tr("Departs")]
        )
        self.setTabKeyNavigation(False)
        self.setWordWrap(False)
        self.setItemDelegateForColumn(_NAME, CheckBoxDelegate(self))
        self.setSelectionMode(QTableWidget.SelectionMode.SingleSelection)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        header = self.horizontalHeader()
        header.setHighlightSections(False)
        header.setDefaultSectionSize(self.fontMetrics().horizontalAdvance("00:00:00 +1") + 12)
        header.setSectionResizeMode(_NAME, QHeaderView.ResizeMode.Stretch)
        self.itemChanged.connect(self._edited)

    def set_route(self, names: Sequence[str]) -> None:
        if names != self._names:
            self._names = names
            self._fill()

    def set_stops(self, stops: Mapping[str, Span]) -> None:
        self._pattern = stops
        self._texts = {at: format_duration(s.planned) for at, s in stops.items() if s.planned}
        self._fill()
        self.changed.emit()

    def stop_everywhere(self) -> None:
        self.set_stops(dict.fromkeys(self._names, _USUAL_STOP))

    def stop_nowhere(self) -> None:
        self.set_stops({})

    def stops(self) -> dict[str, Span]:
        stops = {}
        for name in self._names[1:-1]:
            with place(self.tr("stop at {0}").format(name)):
                seconds = read_duration(self._texts.get(name, "0"))
            pattern = self._pattern.get(name)
            stops[name] = pattern if pattern and pattern.planned == seconds else Span(seconds)
        return stops

    def show_times(self, calls: Sequence[Call]) -> None:
        for row, call in enumerate(calls):
            arrival = format_day_time(call.arrival) if row else ""
            departure = format_day_time(call.departure) if row < len(calls) - 1 else ""
            self._cell(row, _ARRIVAL).setText(arrival)
            self._cell(row, _DEPARTURE).setText(departure)

    def _cell(self, row: int, column: int) -> QTableWidgetItem:
        item = self.item(row, column)
        assert item is not None
        return item

    def _fill(self) -> None:
        self.blockSignals(True)
        self.setRowCount(len(self._names))
        for row, name in enumerate(self._names):
            for column in range(self.columnCount()):
                item = QTableWidgetItem("" if column else name)
                item.setFlags(_FIXED)
                self.setItem(row, column, item)
            if 0 < row < len(self._names) - 1:
                self._cell(row, _NAME).setFlags(_FIXED | Qt.ItemFlag.ItemIsUserCheckable)
                self._cell(row, _STOP).setFlags(_FIXED | Qt.ItemFlag.ItemIsEditable)
                self._show_stop(row)
        self.blockSignals(False)

    def _show_stop(self, row: int) -> None:
        text = self._texts.get(self._names[row], "")
        state = Qt.CheckState.Checked if text else Qt.CheckState.Unchecked
        blocked = self.blockSignals(True)
        self._cell(row, _NAME).setCheckState(state)
        self._cell(row, _STOP).setText(text)
        self.blockSignals(blocked)

    def _edited(self, item: QTableWidgetItem) -> None:
        if item.column() not in (_NAME, _STOP):
            return
        name, text = self._names[item.row()], item.text().strip()
        if item.column() == _NAME:
            ticked = item.checkState() == Qt.CheckState.Checked
            text = format_duration(_USUAL_STOP.planned) if ticked else ""
        self._texts.pop(name, None)
        if text:
            self._texts[name] = text
        self._show_stop(item.row())
        self.changed.emit()
