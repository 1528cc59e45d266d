"""The page with the delay of each train, who waits where for whom, and who is rerouted."""

from functools import partial
from typing import Any

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter, QPalette
from PySide6.QtWidgets import (
    QHBoxLayout,
    QHeaderView,
    QPushButton,
    QSplitter,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QVBoxLayout,
    QWidget,
)

from .. import plain
from ..diagram.style import faded
from ..figures import Figures
from .page import PickedPlanPage
from .plans import Alternative
from .report import Report, ReroutingRow, TrainRow, WaitRow, report_on
from .tables import RIGHT, Column, Index, Role, Rows, Table

_DELAY, _ALONE, _CONSECUTIVE, _HEURISTIC, _REROUTINGS, _BAR = 1, 2, 3, 5, 6, 7


class DelaysPage(PickedPlanPage[Alternative]):
    plan_type = Alternative

    def purpose(self) -> str:
        return self.tr("Solve to see how late each train is, and who waits for whom.")

    def build(self) -> QWidget:
        self._report, self._longest, self._figures = Report([], [], []), 1, Figures()
        self.delays, self.waits = Rows(self._delay_columns()), Rows(self._wait_columns())
        self.reroutings = Rows(self._rerouting_columns())
        self.train_table = Table(self.delays, self.tr("Delay by train"))
        self.train_table.setItemDelegateForColumn(_BAR, _BarDelegate(self.train_table))
        self.train_table.allow_sorting(_DELAY, Qt.SortOrder.DescendingOrder)
        self.train_table.selectionModel().selectionChanged.connect(self._list_details)
        self.delays.modelReset.connect(self._list_details)
        self.wait_table = Table(self.waits, self.tr("Who waits where for whom"))
        self.rerouting_table = Table(self.reroutings, self.tr("Reroutings"))
        self.rerouting_table.empty_text = self.tr("It keeps its route.")
        self.summary, self.wait_heading = plain.label(), plain.label()
        self.wait_heading.setMinimumWidth(1)
        self.every_wait = QPushButton(self.tr("All Trains"))
        self.every_wait.clicked.connect(self.train_table.clearSelection)
        heading = plain.label(self.tr("Reroutings"))
        heading.setMinimumHeight(self.every_wait.sizeHint().height())
        self._rerouted = _under(self.rerouting_table, heading)
        details = QSplitter(childrenCollapsible=False)
        details.addWidget(_under(self.wait_table, self.wait_heading, self.every_wait))
        details.addWidget(self._rerouted)
        details.setSizes([5200, 4800])
        for column in (2, 3):
            self.rerouting_table.horizontalHeader().setSectionResizeMode(
                column, QHeaderView.ResizeMode.Stretch
            )
        for table in (self.wait_table, self.rerouting_table):
            table.allow_sorting(0, Qt.SortOrder.AscendingOrder)
        self.lay_out(None, _under(self.train_table, self.chooser, self.summary), details, 0.5)
        return self.train_table

    def show_plan(self, plan: Alternative) -> None:
        if (result := self.alternatives.result) is not None:
            work = partial(report_on, plan, result, self.words, QPalette(self.palette()))
            self.errands.send(work, partial(self._put, plan))

    def _put(self, plan: Alternative, report: Report) -> None:
        selected, trains = self._selected_train(), report.trains
        self._report, self._figures = report, plan.figures
        self._longest = max(plan.standing.worst_delay, 1)
        self.summary.setText(self.words.delays(plan))
        self.delays.columns = self._delay_columns()
        self.delays.set_rows(trains)
        for column, is_shown in (
            (_ALONE, any(train.alone for train in trains)),
            (_CONSECUTIVE, any(0 < train.consecutive != train.seconds for train in trains)),
            (_HEURISTIC, any(train.by_heuristic is not None for train in trains)),
            (_REROUTINGS, bool(report.reroutings)),
        ):
            self.train_table.setColumnHidden(column, not is_shown)
        self._rerouted.setVisible(bool(report.reroutings))
        self.train_table.fit_columns()
        names = [train.name for train in self.delays.rows]
        if selected in names:
            self.train_table.selectRow(names.index(selected))

    def _selected_train(self) -> str | None:
        row = self.train_table.selected_row()
        return None if row is None else self.delays.rows[row].name

    def _list_details(self) -> None:
        train, (_, waits, reroutings) = self._selected_train(), self._report
        heading, empty = self.tr("Who waits where for whom"), self.tr("No train has to wait.")
        if train is not None:
            waits = [wait for wait in waits if train == wait.train or train in wait.others]
            reroutings = [rerouting for rerouting in reroutings if rerouting.train == train]
            heading = self.tr("Where {0} waits, and who waits for it").format(train)
            empty = self.tr("It neither waits nor holds up another train.")
        self.wait_heading.setText(heading)
        self.wait_table.empty_text = empty
        self.every_wait.setEnabled(train is not None)
        self.waits.set_rows(waits)
        self.reroutings.set_rows(reroutings)
        for table in (self.wait_table, self.rerouting_table):
            table.fit_columns()

    def _delay_columns(self) -> list[Column[TrainRow]]:
        figures = self._figures

        def delay(title: str, name: str, tip: str) -> Column[TrainRow]:
            def seconds(train: TrainRow) -> int:
                return getattr(train, name) or 0

            return Column(title, lambda train: figures.delay(seconds(train)), seconds, RIGHT, tip)

        def bar(train: TrainRow) -> Any:
            return train.alone / self._longest, train.seconds / self._longest, train.colour

        late = self.tr("Minutes late") if figures.on_clock else self.tr("Late by")
        return [
            Column(self.tr("Train"), lambda train: train.name, lambda train: train.number),
            delay(late, "seconds", self.tr("At the end of its run.")),
            delay(
                self.tr("Of which its own"),
                "alone",
                self.tr(
                    "What it would be late with no other train about: the pale part of its bar."
                ),
            ),
            delay(
                self.tr("Consecutive"),
                "consecutive",
                self.tr("The most by which other trains make it late at any due time."),
            ),
            Column(
                self.tr("Cost"),
                lambda train: figures.cost(train.cost),
                lambda train: train.cost,
                RIGHT,
                self.tr("What the objective charges for this train."),
            ),
            delay(
                self.tr("By the heuristic"),
                "by_heuristic",
                self.tr("Late in the heuristic's plan."),
            ),
            Column(
                self.tr("Reroutings"),
                lambda train: str(train.reroutings or ""),
                lambda train: train.reroutings,
                RIGHT,
                self.tr("How often it leaves the route of the forecast."),
            ),
            Column("", lambda _: "", lambda train: train.seconds, roles={Role.BAR: bar}),
        ]

    def _first_columns(self) -> list[Column[Any]]:
        return [
            Column(self.tr("From"), lambda r: self._figures.rough_time(r.start), lambda r: r.start),
            Column(self.tr("Train"), lambda row: row.train),
        ]

    def _wait_columns(self) -> list[Column[WaitRow]]:
        return [
            *self._first_columns(),
            Column(self.tr("Waits"), lambda wait: wait.where),
            Column(
                self.tr("For"), lambda w: self._figures.duration(w.seconds), lambda w: w.seconds
            ),
            Column(self.tr("Why"), lambda wait: wait.why),
        ]

    def _rerouting_columns(self) -> list[Column[ReroutingRow]]:
        return [
            *self._first_columns(),
            Column(self.tr("Runs via"), lambda row: row.via),
            Column(self.tr("Instead of"), lambda row: row.instead_of),
        ]


def _under(table: Table, first: QWidget, last: QWidget | None = None) -> QWidget:
    """The table beneath a row with a widget at each end."""
    table.horizontalHeader().setStretchLastSection(True)
    bar, whole = QHBoxLayout(), QWidget()
    bar.setContentsMargins(8, 0, 8, 0)
    bar.addWidget(first)
    bar.addStretch(1)
    if last is not None:
        bar.addWidget(last)
    layout = QVBoxLayout(whole)
    layout.setContentsMargins(0, 6, 0, 0)
    layout.addLayout(bar)
    layout.addWidget(table)
    return whole


class _BarDelegate(QStyledItemDelegate):
    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        room = QRectF(option.rect).adjusted(10, 5, -10, -5)
        alone, whole, colour = index.data(Role.BAR)
        # The selection's colour would swallow a blue bar.
        is_odd = index.row() % 2
        painter.fillRect(
            option.rect, option.palette.alternateBase() if is_odd else option.palette.base()
        )
        for start, end, opacity in ((0, alone, 0.4), (alone, whole, 1)):
            if end > start:
                width = max((end - start) * room.width(), 1)
                part = QRectF(room.left() + start * room.width(), room.top(), width, room.height())
                painter.fillRect(part, faded(colour, opacity))
