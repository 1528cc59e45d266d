"""The inferred tracks and capacities, each with its reason, for the user to correct."""

from collections.abc import Sequence

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtWidgets import (
    QHeaderView,
    QSpinBox,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableWidget,
    QTableWidgetItem,
    QWidget,
)

from meetpass.exchange.imported import Imported
from meetpass.limits import MAX_CAPACITY

from .. import plain

_NAME, _VALUE, _WHY = range(3)
_NAME_LETTERS = 26
_READ_ONLY = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable


class _Table(QTableWidget):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__(0, 3)
        self._names: list[str] = []
        self.setTabKeyNavigation(False)
        self.setWordWrap(False)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        header = self.horizontalHeader()
        header.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
        header.setSectionResizeMode(QHeaderView.ResizeMode.Interactive)
        header.setStretchLastSection(True)

    def _show(self, rows: Sequence[tuple[str, QTableWidgetItem, str]]) -> None:
        blocked = self.blockSignals(True)
        self.setRowCount(len(rows))
        for row, (name, value, why) in enumerate(rows):
            self.setItem(row, _VALUE, value)
            for column, text in ((_NAME, name), (_WHY, why)):
                item = QTableWidgetItem(text)
                item.setFlags(_READ_ONLY)
                item.setToolTip(plain.tool_tip(text))
                self.setItem(row, column, item)
        self.blockSignals(blocked)
        widest = self.fontMetrics().averageCharWidth() * _NAME_LETTERS
        self.setColumnWidth(_NAME, min(self.sizeHintForColumn(_NAME) + 4, widest))
        self.resizeColumnToContents(_VALUE)


class CapacityTable(_Table):
    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName(self.tr("Meetpoints"))
        self.setHorizontalHeaderLabels([self.tr("Meetpoint"), self.tr("Holds"), self.tr("Why")])
        self.setItemDelegateForColumn(_VALUE, _CapacityDelegate(self))
        self.setEditTriggers(self.editTriggers() | QTableWidget.EditTrigger.SelectedClicked)
        self.corrections: dict[str, int | None] = {}
        self.itemChanged.connect(self._correct)

    def show_line(self, imported: Imported) -> None:
        rows = []
        for meetpoint, why in zip(imported.line.meetpoints, imported.why_capacity, strict=True):
            item = QTableWidgetItem()
            item.setData(Qt.ItemDataRole.EditRole, meetpoint.capacity or 0)
            rows.append((meetpoint.name, item, why))
        self._names = [name for name, _, _ in rows]
        self._show(rows)

    def _correct(self, item: QTableWidgetItem) -> None:
        self.corrections[self._names[item.row()]] = item.data(Qt.ItemDataRole.EditRole) or None
        self.changed.emit()


class _CapacityDelegate(QStyledItemDelegate):
    """0 stands for no limit."""

    def displayText(self, value: object, _: object) -> str:
        return str(value) if value else self.tr("any")

    def createEditor(
        self, parent: QWidget, _: QStyleOptionViewItem, __: QModelIndex | QPersistentModelIndex
    ) -> QWidget:
        editor = QSpinBox(parent)
        editor.setRange(0, MAX_CAPACITY)
        editor.setSpecialValueText(self.tr("any"))
        editor.setAccessibleName(self.tr("Holds"))
        return editor


class TrackTable(_Table):
    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName(self.tr("Segments"))
        self.setHorizontalHeaderLabels([self.tr("Segment"), self.tr("Tracks"), self.tr("Why")])
        self.corrections: dict[frozenset[str], int] = {}
        self.itemChanged.connect(self._correct)

    def show_line(self, imported: Imported) -> None:
        line, rows = imported.line, []
        for k, segment in enumerate(line.segments):
            item = QTableWidgetItem(self.tr("double"))
            item.setFlags(_READ_ONLY | Qt.ItemFlag.ItemIsUserCheckable)
            is_double = segment.tracks == 2
            item.setCheckState(Qt.CheckState.Checked if is_double else Qt.CheckState.Unchecked)
            rows.append((line.segment_name(k), item, imported.why_tracks[k]))
        self._names = [meetpoint.name for meetpoint in line.meetpoints]
        self._show(rows)

    def _correct(self, item: QTableWidgetItem) -> None:
        ends = frozenset(self._names[item.row() : item.row() + 2])
        self.corrections[ends] = 2 if item.checkState() == Qt.CheckState.Checked else 1
        self.changed.emit()
