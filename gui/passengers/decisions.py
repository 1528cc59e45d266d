"""The decisions to wait or depart, above the diagram of each detailed area."""

from collections.abc import Callable

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QFont
from PySide6.QtWidgets import QSplitter, QTabBar, QVBoxLayout, QWidget

from meetpass.decision.marks import subject_of
from meetpass.passengers.explaining import transfers_in
from meetpass.passengers.results import Decision, DelayManagement

from .. import plain
from ..figures import Figures
from ..solutions.tables import RIGHT, Column, Role, Rows, Table
from ..tradeoffs.plan_view import PlanView
from .words import PassengerWords, count_text


class DecisionsView(QSplitter):
    def __init__(self) -> None:
        super().__init__(Qt.Orientation.Vertical, childrenCollapsible=False)
        self._words, self._positions = PassengerWords(self), dict[Decision, int]()
        self._found: DelayManagement | None = None
        self.rows = Rows(self._columns())
        self.table = Table(self.rows, self.tr("Decisions to wait or depart"))
        self.table.allow_sorting(0, Qt.SortOrder.AscendingOrder)
        self.table.setSelectionMode(Table.SelectionMode.SingleSelection)
        self.areas = QTabBar(expanding=False, drawBase=False, autoHide=True)
        self.areas.setAccessibleName(self.tr("Detailed areas"))
        self.diagram = PlanView()
        self._lower = QWidget()
        layout = QVBoxLayout(self._lower)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self.areas)
        layout.addWidget(self.diagram, 1)
        self.addWidget(self.table)
        self.addWidget(self._lower)
        self.setSizes([3300, 6700])
        self.areas.currentChanged.connect(self._show_area)
        self.table.selectionModel().selectionChanged.connect(self._follow_pick)

    def fill(self, found: DelayManagement | None, *, is_running: bool) -> None:
        before, self._found = self._found, found
        best = found.best if found else None
        self.table.empty_text = self.tr("No train has to choose between waiting and departing.")
        if is_running:
            self.table.empty_text = self.tr("The decisions are listed when the search has ended.")
        self.table.viewport().update()
        if found is None or before is None or before.decisions is not found.decisions:
            decisions = found.decisions if found else ()
            self._positions = {decision: n for n, decision in enumerate(decisions, 1)}
            self.rows.set_rows(decisions)
            self.table.fit_columns()
        self._lower.setVisible(bool(best and best.areas))
        if found is None or best is None:
            self.diagram.start_over()
            return
        with QSignalBlocker(self.areas):
            while self.areas.count() > len(best.areas):
                self.areas.removeTab(self.areas.count() - 1)
            for number, plan in enumerate(best.areas):
                name = subject_of(plan).name or self.tr("Area {0}").format(number + 1)
                if number == self.areas.count():
                    self.areas.addTab("")
                self.areas.setTabText(number, plain.menu_text(name))
        if before is None or before.best is not best or before.decisions is not found.decisions:
            self._draw()

    def _show_area(self) -> None:
        self.diagram.start_over()
        self._draw()

    def _draw(self) -> None:
        if self._found and (best := self._found.best) and best.areas:
            number = self.areas.currentIndex()
            plan, transfers = best.areas[number], transfers_in(self._found, number)
            self.diagram.show_plan(plan, subject_of(plan).name, transfers)

    def _follow_pick(self) -> None:
        if self._found is None or (row := self.table.selected_row()) is None:
            return
        number, count = self._found.decisions.index(self.rows.rows[row]), self.areas.count()
        for area in sorted(range(count), key=lambda area: area != self.areas.currentIndex()):
            for transfer in transfers_in(self._found, area):
                if transfer.number == number:
                    self.areas.setCurrentIndex(area)
                    self.diagram.light(transfer, close_in=True)
                    return
        self.diagram.light(None, close_in=False)

    def _columns(self) -> list[Column[Decision]]:
        figures, bold = Figures(), QFont()
        bold.setBold(True)

        def number(title: str, of: Callable[[Decision], float], tip: str) -> Column[Decision]:
            return Column(
                title,
                lambda d: count_text(of(d)),
                of,
                RIGHT,
                tip,
                {Role.COPY: lambda d: f"{of(d):.10g}"},
            )

        def position(decision: Decision) -> int:
            return self._positions.get(decision, 0)

        return [
            Column(self.tr("No."), lambda d: str(position(d)), position, RIGHT),
            Column(self.tr("Due"), lambda d: figures.time(d.time), lambda d: d.time),
            Column(self.tr("Train"), lambda d: d.train),
            Column(self.tr("At"), lambda d: d.station),
            Column(
                self.tr("Decision"),
                self._words.decision,
                roles={Role.FONT: lambda d: bold if d.waits else None},
            ),
            Column(
                self.tr("Wait"),
                lambda d: figures.duration(d.wait_s),
                lambda d: d.wait_s,
                RIGHT,
                self.tr("How long it waits, or would have to."),
            ),
            number(
                self.tr("Helped"),
                lambda d: d.helped,
                self.tr("The passengers who arrive sooner if it waits."),
            ),
            number(
                self.tr("Gain, min"), lambda d: d.minutes_saved, self.tr("What they gain together.")
            ),
            number(
                self.tr("Hurt"),
                lambda d: d.hurt,
                self.tr("The passengers who arrive later if it waits."),
            ),
            number(
                self.tr("Loss, min"), lambda d: d.minutes_lost, self.tr("What they lose together.")
            ),
        ]
