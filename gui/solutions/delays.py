"""The page with the delay of each train, and who waits where for whom."""

from functools import partial
from typing import Any

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter
from PySide6.QtWidgets import (
    QHBoxLayout,
    QPushButton,
    QSplitter,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QVBoxLayout,
    QWidget,
)

from meetpass.clock import format_day_time, format_duration
from meetpass.line.model import Line
from meetpass.line.standing import TrainDelay, train_delays
from meetpass.line.waits import Wait, find_waits

from .. import plain
from ..diagram import train_colour
from ..diagram.style import faded
from .alternatives import Alternative
from .page import PickedPlanPage
from .tables import RIGHT, Column, Index, Role, Rows, Table
from .words import cost_text, minutes_text

_DELAY, _ALONE, _HEURISTIC, _BAR = 1, 2, 4, 5


class DelaysPage(PickedPlanPage):
    _line: Line

    def purpose(self) -> str:
        return self.tr("Solve the line to see how late each train is, and who waits for whom.")

    def build(self) -> QWidget:
        self._waits: list[Wait] = []
        self._longest = 1
        self.delays, self.waits = Rows(self._delay_columns()), Rows(self._wait_columns())
        self.train_table = Table(self.delays, self.tr("Delay by train"))
        self.train_table.setItemDelegateForColumn(_BAR, _BarDelegate(self.train_table))
        self.train_table.allow_sorting(_DELAY, Qt.SortOrder.DescendingOrder)
        self.train_table.selectionModel().selectionChanged.connect(self._list_waits)
        self.delays.modelReset.connect(self._list_waits)
        self.wait_table = Table(self.waits, self.tr("Who waits where for whom"))
        self.wait_table.allow_sorting(0, Qt.SortOrder.AscendingOrder)
        self.summary, self.wait_heading = plain.label(), plain.label()
        self.wait_heading.setMinimumWidth(1)
        self.every_wait = QPushButton(self.tr("All Trains"))
        self.every_wait.clicked.connect(self.train_table.clearSelection)
        splitter = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        for table, first, last in (
            (self.train_table, self.chooser, self.summary),
            (self.wait_table, self.wait_heading, self.every_wait),
        ):
            table.horizontalHeader().setStretchLastSection(True)
            bar, half = QHBoxLayout(), QWidget()
            bar.setContentsMargins(8, 0, 8, 0)
            bar.addWidget(first)
            bar.addStretch(1)
            bar.addWidget(last)
            layout = QVBoxLayout(half)
            layout.setContentsMargins(0, 6, 0, 0)
            layout.addLayout(bar)
            layout.addWidget(table)
            splitter.addWidget(half)
        layout = QVBoxLayout(self.body)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(splitter)
        return self.train_table

    def show_plan(self, plan: Alternative) -> None:
        if (result := self.alternatives.result) is not None:
            delays = train_delays(plan.timetable, result)
            self.errands.send(partial(find_waits, plan.timetable), partial(self._put, plan, delays))

    def _put(self, plan: Alternative, delays: list[TrainDelay], waits: list[Wait]) -> None:
        selected = self._selected_train()
        self._line, self._waits = plan.timetable.line, waits
        self._longest = max(plan.standing.worst_delay, 1)
        self.summary.setText(self.words.delays(plan))
        self.delays.set_rows(delays)
        self.train_table.setColumnHidden(_ALONE, not any(delay.alone for delay in delays))
        self.train_table.setColumnHidden(_HEURISTIC, all(d.by_heuristic is None for d in delays))
        self.train_table.fit_columns()
        ids = [self._id(delay) for delay in self.delays.rows]
        if selected in ids:
            self.train_table.selectRow(ids.index(selected))

    def _id(self, delay: TrainDelay) -> str:
        return self._line.trains[delay.train].id

    def _colour(self, delay: TrainDelay) -> QColor:
        return train_colour(self._line, self._line.trains[delay.train], self.palette())

    def _selected_train(self) -> str | None:
        row = self.train_table.selected_row()
        return None if row is None else self._id(self.delays.rows[row])

    def _list_waits(self) -> None:
        train, waits = self._selected_train(), self._waits
        heading, empty = self.tr("Who waits where for whom"), self.tr("No train has to wait.")
        if train is not None:
            waits = [wait for wait in waits if train == wait.train or train in wait.others]
            heading = self.tr("Where {0} waits, and who waits for it").format(train)
            empty = self.tr("It neither waits nor holds up another train.")
        self.wait_heading.setText(heading)
        self.wait_table.empty_text = empty
        self.every_wait.setEnabled(train is not None)
        self.waits.set_rows(waits)
        self.wait_table.fit_columns()

    def _delay_columns(self) -> list[Column[TrainDelay]]:
        def minutes(title: str, name: str, tip: str) -> Column[TrainDelay]:
            def seconds(delay: TrainDelay) -> int:
                return getattr(delay, name) or 0

            return Column(title, lambda d: minutes_text(seconds(d)), seconds, RIGHT, tip)

        def bar(delay: TrainDelay) -> Any:
            return delay.alone / self._longest, delay.seconds / self._longest, self._colour(delay)

        return [
            Column(self.tr("Train"), self._id, lambda delay: delay.train),
            minutes(self.tr("Minutes late"), "seconds", self.tr("At the end of its run.")),
            minutes(
                self.tr("Of which its own"),
                "alone",
                self.tr("What it would be late with the line to itself: the pale part of its bar."),
            ),
            Column(
                self.tr("Cost"),
                lambda delay: cost_text(delay.cost),
                lambda delay: delay.cost,
                RIGHT,
                self.tr("Its minutes late, times its weight if the objective is weighted."),
            ),
            minutes(
                self.tr("By the heuristic"),
                "by_heuristic",
                self.tr("Late in the heuristic's plan."),
            ),
            Column("", lambda _: "", lambda delay: delay.seconds, roles={Role.BAR: bar}),
        ]

    def _wait_columns(self) -> list[Column[Wait]]:
        def where(wait: Wait) -> str:
            return (self.tr("on {0}") if wait.on_segment else self.tr("at {0}")).format(wait.place)

        return [
            Column(
                self.tr("From"), lambda w: format_day_time(w.start // 60 * 60), lambda w: w.start
            ),
            Column(self.tr("Train"), lambda wait: wait.train),
            Column(self.tr("Waits"), where, lambda wait: wait.place),
            Column(self.tr("For"), lambda w: format_duration(w.seconds), lambda w: w.seconds),
            Column(self.tr("Why"), self.words.cause),
        ]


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
