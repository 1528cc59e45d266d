"""The diagram, the tables, the conflicts and the solutions, side by side and in step."""

from PySide6.QtCore import QByteArray, QSettings, Qt, Signal
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QSplitter, QTabWidget

from meetpass.line.conflicts import Conflict
from meetpass.line.model import Line
from meetpass.line.timetable import forecast, planned
from meetpass.network.instance import Instance
from meetpass.network.model import Network

from .conflicts import LINE_WORDING, ConflictPanel
from .diagram import (
    DiagramContent,
    DiagramOptions,
    DiagramView,
    OccupancyView,
    Printable,
    printable_diagram,
)
from .diagram.chart_view import ChartView
from .dispatch import DispatchTab
from .document import Document
from .editors.commands import Commands
from .editors.editing import Editing
from .editors.table.panel import SheetPanel
from .editors.tables import Tables
from .network.desk import NetworkDesk
from .passengers.page import PassengersPage
from .solutions import SolutionsFeature
from .tradeoffs import TradeOffsPage

_SIDE_WIDTH = 340
_NETWORK_SIZES, _NETWORK_LAYOUT = [6900, 3100], "layout/network"


class Workspace(QSplitter):
    side_wanted = Signal()
    rearranged = Signal()
    """It has the pages of other work."""
    table_added = Signal(SheetPanel)
    totals_changed = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.editing = Editing(document, self)
        # First, so that they have caught up with an edit before anyone asks for their selection.
        self.tables = Tables(self.editing)
        self.solutions = SolutionsFeature(document, self)
        self.trade_offs = TradeOffsPage(self.solutions)
        self.passengers = PassengersPage(self.editing, self.solutions)
        self.passengers.table_added.connect(self.table_added)
        self.dispatch = DispatchTab(self.solutions)
        self.commands = Commands(self.tables)
        self.diagram = DiagramView()
        self.occupancy = OccupancyView()
        self.occupancy.link_to(self.diagram)
        self.conflicts = ConflictPanel(LINE_WORDING)
        self.content = self._forecast()
        self._shown_for: object = None
        self._desk: NetworkDesk | None = None
        self._side_gave_way = False
        self._arrange()
        self._connect()
        self._show()

    @property
    def network(self) -> NetworkDesk | None:
        """While a network is open."""
        return None if self._document.network is None else self._desk

    def set_options(self, options: DiagramOptions) -> None:
        self.diagram.set_options(options)
        self.solutions.set_diagram_options(options)
        self.trade_offs.set_diagram_options(options)
        self.passengers.set_diagram_options(options)
        self.dispatch.set_diagram_options(options)
        if self._desk is not None:
            self._desk.set_options(options)

    def show_tables(self, is_shown: bool) -> None:
        self.tables.setVisible(is_shown)
        if self._desk is not None:
            self._desk.tables.setVisible(is_shown)

    def chart(self) -> ChartView:
        """The one that the View menu zooms: on the page that is seen, or else the main one."""
        page = self.pages.currentWidget()
        on_page = next((c for c in page.findChildren(ChartView) if c.isVisibleTo(page)), None)
        return on_page or (self.network.chart if self.network else self.diagram)

    def printable(self) -> Printable:
        if self.network is not None:
            return self.network.printable()
        self.finish_editing()
        is_dispatching = self.pages.currentWidget() is self.dispatch
        of_the_day = self.dispatch.page.diagram.content() if is_dispatching else None
        return printable_diagram(of_the_day or self.content, self.diagram.options())

    def finish_editing(self) -> None:
        self.passengers.finish_editing()
        (self.network.tables.trains.view if self.network else self.tables).finish_editing()

    def bring_up_table(self) -> SheetPanel:
        """Show the table that was last in use."""
        panel = self.network.tables.trains if self.network else self.tables.current_panel()
        if self.network is None:
            self.tables.bring_up(panel)
        else:
            self.tables.wanted.emit()
            panel.enter_table()
        return panel

    def show_diagram(self) -> None:
        self.pages.setCurrentIndex(0)

    def show_occupancy(self) -> None:
        self.tables.setCurrentWidget(self.occupancy)
        self.tables.wanted.emit()
        self.occupancy.chooser.setFocus()

    def go_to(self, tabs: QTabWidget, index: int) -> None:
        """Show a page or a side panel, and put the keyboard there."""
        if tabs is self.side:
            self.side_wanted.emit()
        tabs.setCurrentIndex(index)
        page = tabs.currentWidget()
        (self.diagram if page is self.editor else page).setFocus()

    def step_conflict(self, by: int) -> None:
        self.side.setCurrentIndex(0)
        (self.network or self).conflicts.step(by)

    def totals(self) -> str:
        if (network := self._document.network) is None:
            line, conflicts = self._document.line, self._document.conflicts
            text = self.tr("Meetpoints: {0}    Trains: {1}    Conflicts in the forecast: {2}")
            return text.format(len(line.meetpoints), len(line.trains), len(conflicts))
        traffic, alone = network.traffic, self._desk and self._desk.forecast
        counts = map(len, (traffic.resource_names, traffic.train_names, traffic.labels))
        text = self.tr(
            "Resources: {0}    Trains: {1}    Operations: {2}    Conflicts in the forecast: {3}"
        )
        return text.format(*counts, len(alone.conflicts) if alone and not alone.trouble else "…")

    def shut_down(self) -> None:
        """Stop every thread."""
        self.solutions.shutdown()
        self.trade_offs.shut_down()
        self.passengers.shut_down()
        self.dispatch.shut_down()
        if self._desk is not None:
            self._desk.shut_down()

    def save_layout(self) -> None:
        for name, splitter in self._splitters().items():
            QSettings().setValue(name, splitter.saveState())

    def restore_layout(self) -> None:
        for name, splitter in self._splitters().items():
            _restore(splitter, name)

    def reset_layout(self) -> None:
        self.setSizes([max(self.width(), 3 * _SIDE_WIDTH) - _SIDE_WIDTH, _SIDE_WIDTH])
        self.editor.setSizes([6000, 4000])
        self.tables.trains_and_calls.setSizes([5200, 4800])
        if self._desk is not None:
            self._desk.editor.setSizes(_NETWORK_SIZES)

    def _splitters(self) -> dict[str, QSplitter]:
        of_networks = {} if self._desk is None else {_NETWORK_LAYOUT: self._desk.editor}
        return of_networks | {
            "layout/side": self,
            "layout/tables": self.editor,
            "layout/calls": self.tables.trains_and_calls,
        }

    def _arrange(self) -> None:
        self.tables.addTab(self.occupancy, self.tr("Occupancy"))
        self.editor = QSplitter(Qt.Orientation.Vertical)
        self.editor.addWidget(self.diagram)
        self.editor.addWidget(self.tables)
        self.editor.setCollapsible(1, False)
        self.pages = QTabWidget()
        self.pages.setAccessibleName(self.tr("Views"))
        self.side = QTabWidget()
        self.side.setAccessibleName(self.tr("Conflicts and solutions"))
        self.side.addTab(self.conflicts, "")
        self.side.addTab(self.solutions.panel, self.tr("Solutions"))
        for tabs in (self.pages, self.side):
            tabs.setDocumentMode(True)
            self.addWidget(tabs)
        self._lay_pages()
        self.setChildrenCollapsible(False)
        self.setStretchFactor(0, 1)
        self.reset_layout()

    def _lay_pages(self) -> None:
        own = self.network.pages() if self.network else [(self.tr("Diagram"), self.editor)]
        has_stations = isinstance(self._document.subject, Line | Network)
        is_laid = (self.pages.indexOf(self.passengers) >= 0) == has_stations
        if self.pages.widget(0) is own[0][1] and is_laid:
            return
        while self.pages.count():
            self.pages.removeTab(self.pages.count() - 1)
        trade_offs = self.tr("Trade-offs"), self.trade_offs
        for title, page in [*own, *self.solutions.pages(), trade_offs]:
            self.pages.addTab(page, title)
        if has_stations:
            self.pages.addTab(self.passengers, self.tr("Passengers"))
        if self.network is None:
            self.pages.addTab(self.dispatch, self.tr("Dispatch"))
        self.side.removeTab(0)
        self.side.insertTab(0, (self.network or self).conflicts, "")
        self.rearranged.emit()

    def _add_desk(self, network: Instance) -> NetworkDesk:
        """Only when it is needed, so that a line opens sooner."""
        desk = NetworkDesk(self.editing, self.solutions, network)
        desk.set_options(self.diagram.options())
        desk.editor.setSizes(_NETWORK_SIZES)
        _restore(desk.editor, _NETWORK_LAYOUT)
        desk.tables.setHidden(self.tables.isHidden())
        desk.page_wanted.connect(self.pages.setCurrentWidget)
        desk.conflicts_wanted.connect(lambda: self.side.setCurrentIndex(0))
        desk.tables_wanted.connect(self.tables.wanted)
        desk.shown.connect(self._count_conflicts)
        self.table_added.emit(desk.tables.trains)
        return desk

    def _make_room_for_dispatch(self) -> None:
        """That page has its own conflicts and plans."""
        if self.pages.currentWidget() is self.dispatch:
            self._side_gave_way = not self.side.isHidden()
            self.side.hide()
        elif self._side_gave_way:
            self._side_gave_way = False
            self.side.show()

    def _count_conflicts(self) -> None:
        shown = self.network.scene if self.network else self.content
        self.side.setTabText(
            0, self.tr("Conflicts ({0})").format(len(shown.conflicts) if shown else "…")
        )
        self.totals_changed.emit()

    def _connect(self) -> None:
        diagram, commands = self.diagram, self.commands
        self._document.replaced.connect(self._start_over)
        self.dispatch.wanted.connect(lambda: self.pages.setCurrentWidget(self.dispatch))
        self.pages.currentChanged.connect(self._make_room_for_dispatch)
        self._document.subject_changed.connect(self._show)
        self.solutions.shown_changed.connect(self._show)
        self.solutions.diagram_wanted.connect(self.show_diagram)
        self.solutions.offered.connect(self.show_diagram)
        self.solutions.offered.connect(self._show_solutions)
        self.solutions.actions[0].triggered.connect(self._show_solutions)
        self.conflicts.conflict_selected.connect(self._conflict_listed)
        self.conflicts.conflict_activated.connect(self._open_conflict)
        self.tables.trains_selected.connect(self._train_listed)
        self.tables.wanted.connect(self.show_diagram)
        self.tables.currentChanged.connect(self._show_occupancy)
        self.occupancy.train_selected.connect(self._train_drawn)
        diagram.conflict_selected.connect(self._conflict_drawn)
        diagram.train_selected.connect(self._train_drawn)
        diagram.train_activated.connect(self._open_train)
        diagram.train_shifted.connect(commands.shift_train)
        diagram.stop_lengthened.connect(commands.lengthen_stop)
        diagram.delay_requested.connect(commands.delay_train)
        diagram.closure_requested.connect(commands.close_segment)
        delete = QShortcut(QKeySequence("Del"), diagram)
        delete.setContext(Qt.ShortcutContext.WidgetWithChildrenShortcut)
        delete.activated.connect(commands.delete_trains.trigger)

    def _forecast(self) -> DiagramContent:
        line = self._document.line
        return DiagramContent(
            forecast(line), planned(line), self._document.conflicts, now=line.now, title=line.name
        )

    def _show(self) -> None:
        solution = self.solutions.shown_content()
        # An edit arrives twice when it also puts a solution away.
        if solution is None and self._shown_for is self._document.line:
            return
        self._shown_for = solution or self._document.line
        before, self.content = self.content, solution or self._forecast()
        has_grown = len(self.content.line.trains) > len(before.line.trains)
        keeps_all = has_grown and self._is_all_in_view(before)
        self.diagram.set_editable(solution is None)
        self.diagram.set_content(self.content)
        if keeps_all and not self._is_all_in_view(self.content):
            self.diagram.fit()
        self._show_occupancy()
        self.conflicts.set_conflicts(self.content.conflicts, self._summary(solution is not None))
        self._count_conflicts()
        self._train_listed()

    def _is_all_in_view(self, content: DiagramContent) -> bool:
        (start, end), times = self.diagram.time_range(), content.timetable.times
        return bool(((start <= times) & (times <= end)).all())

    def _show_occupancy(self) -> None:
        """Only while it can be seen, since it would slow every edit."""
        if self.tables.currentWidget() is self.occupancy:
            self.occupancy.set_content(self.content)
            self._follow_meetpoint(self.conflicts.selected())

    def _follow_meetpoint(self, conflict: Conflict | None) -> None:
        if conflict is not None and conflict.meetpoint is not None:
            self.occupancy.set_meetpoint(conflict.meetpoint)

    def _summary(self, is_solution: bool) -> str:
        if is_solution and self.content.conflicts:
            return self.tr("These conflicts are left in the solution that is shown.")
        if is_solution:
            return self.tr("The solution that is shown has no conflicts.")
        if self.content.conflicts:
            return self.tr("Drag trains to resolve these yourself, or press Solve.")
        if self.content.line.trains:
            return self.tr("The timetable has no conflicts.")
        return self.tr("Conflicts between trains will be listed here.")

    def _start_over(self) -> None:
        if (network := self._document.network) is not None:
            self._desk = self._desk or self._add_desk(network)
            self._desk.start_over(network)
        self._lay_pages()
        self.conflicts.filter.clear()
        self._shown_for = None
        self._show()
        self.show_diagram()
        self.side.setCurrentIndex(1 if self._document.result else 0)
        self.diagram.fit()

    def _show_solutions(self) -> None:
        self.side_wanted.emit()
        self.side.setCurrentWidget(self.solutions.panel)

    def _conflict_listed(self, conflict: Conflict | None) -> None:
        if conflict is not None:
            self.show_diagram()
        self._follow_meetpoint(conflict)
        self.diagram.select_conflict(conflict)

    def _conflict_drawn(self, conflict: Conflict | None) -> None:
        self.conflicts.select(conflict)
        self._follow_meetpoint(conflict)
        if conflict is not None:
            self.side.setCurrentWidget(self.conflicts)

    def _open_conflict(self, conflict: Conflict | None) -> None:
        if conflict is not None:
            self._open_train(conflict.trains[-1])

    def _train_listed(self) -> None:
        train = self.tables.current_train()
        for view in (self.diagram, self.occupancy):
            view.select_train(train.id if train else None)

    def _train_drawn(self, train_id: str | None) -> None:
        known = train_id is not None and train_id in self._document.line.train_numbers
        self.tables.select_trains([train_id] if train_id and known else [])

    def _open_train(self, train_id: str) -> None:
        self._train_drawn(train_id)
        self.tables.bring_up(self.tables.calls)


def _restore(splitter: QSplitter, name: str) -> None:
    if isinstance(state := QSettings().value(name), QByteArray):
        splitter.restoreState(state)
