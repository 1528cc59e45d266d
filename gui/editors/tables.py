"""The tabs of tables below the diagram."""

from collections.abc import Iterable

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QSizePolicy, QSplitter, QTabWidget, QWidget

from meetpass.line.parts import Train

from .. import plain
from .editing import Editing
from .sheets.calls import CallSheet
from .sheets.classes import ClassSheet
from .sheets.disturbances import DisturbanceSheet
from .sheets.links import ConnectionSheet, TurnaroundSheet
from .sheets.track import MeetpointSheet, SegmentSheet
from .sheets.trains import TrainSheet
from .table.panel import SheetPanel


class Tables(QTabWidget):
    """The trains selected here are those on which every command acts."""

    trains_selected = Signal()
    wanted = Signal()
    """A table was brought to the front, and should be seen."""

    def __init__(self, editing: Editing) -> None:
        super().__init__()
        self.editing = editing
        self.setAccessibleName(self.tr("Tables"))
        self.setDocumentMode(True)
        self._call_sheet = CallSheet()
        self.meetpoints = SheetPanel(MeetpointSheet(), editing)
        self.segments = SheetPanel(SegmentSheet(), editing)
        self.classes = SheetPanel(ClassSheet(), editing)
        self.trains = SheetPanel(TrainSheet(), editing)
        self.calls = SheetPanel(self._call_sheet, editing)
        self.turnarounds = SheetPanel(TurnaroundSheet(), editing)
        self.connections = SheetPanel(ConnectionSheet(), editing)
        self.disturbances = SheetPanel(DisturbanceSheet(), editing)
        self.tabbed = [
            self.meetpoints,
            self.segments,
            self.classes,
            self.trains,
            self.turnarounds,
            self.connections,
            self.disturbances,
        ]
        self.panels = [*self.tabbed, self.calls]
        self.trains_and_calls = QSplitter()
        self.trains_and_calls.addWidget(self.trains)
        self.trains_and_calls.addWidget(self.calls)
        self.trains_and_calls.setChildrenCollapsible(False)
        self.trains_and_calls.setSizes([560, 460])
        self._heading = plain.label()
        self._heading.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self._heading.setIndent(6)
        self.calls.show_heading(self._heading)
        for panel in self.tabbed:
            self.addTab(self._page(panel), panel.model.sheet.title)
        self._refreshing = False
        selection = self.trains.view.selectionModel()
        selection.selectionChanged.connect(self._follow_trains)
        selection.currentRowChanged.connect(self._follow_trains)
        editing.document.subject_changed.connect(self._refresh)
        editing.document.replaced.connect(self._start_over)
        self._start_over()

    def selected_trains(self) -> list[str]:
        return [self.editing.line.trains[row].id for row in self.trains.view.selected_rows()]

    def current_train(self) -> Train | None:
        rows, current = self.trains.view.selected_rows(), self.trains.view.current_row()
        if not rows:
            return None
        return self.editing.line.trains[current if current in rows else rows[0]]

    def select_trains(self, ids: Iterable[str]) -> None:
        self.trains.select(map(self.editing.line.train_number, ids))

    def bring_up(self, panel: SheetPanel, rows: Iterable[int] | None = None) -> None:
        """Show a table and put the keyboard there."""
        self.setCurrentWidget(self._page(panel))
        self.wanted.emit()
        if rows is not None:
            panel.select(rows)
        panel.enter_table()

    def current_panel(self) -> SheetPanel:
        if self.calls.view.hasFocus():
            return self.calls
        return next((p for p in self.tabbed if self._page(p) is self.currentWidget()), self.trains)

    def finish_editing(self) -> None:
        for panel in self.panels:
            panel.view.finish_editing()

    def _page(self, panel: SheetPanel) -> QWidget:
        return self.trains_and_calls if panel in (self.trains, self.calls) else panel

    def _refresh(self) -> None:
        self._refreshing = True
        try:
            for panel in self.tabbed:
                panel.model.refresh()
        finally:
            self._refreshing = False
        self._follow_trains()

    def _start_over(self) -> None:
        self._refreshing = True
        try:
            self._call_sheet.train_id = None
            for panel in self.panels:
                panel.start_over()
        finally:
            self._refreshing = False
        self.setCurrentWidget(self.trains_and_calls)
        self._follow_trains()

    def _follow_trains(self) -> None:
        if self._refreshing:
            return
        train = self.current_train()
        train_id = train.id if train else None
        other = train_id != self._call_sheet.train_id
        self._call_sheet.train_id = train_id
        if other:
            self.calls.view.selectionModel().clear()
        self.calls.model.refresh(anew=other)
        short = self.fontMetrics().elidedText(train_id or "", Qt.TextElideMode.ElideRight, 170)
        self._heading.setText(
            self.tr("Planned calls of {0}").format(short) if train else self.tr("Calls")
        )
        self.trains_selected.emit()
