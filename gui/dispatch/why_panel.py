"""Why a train is late, and what it would cost to move a meet or a pass."""

from functools import partial
from threading import Event

import numpy as np
from PySide6.QtCore import Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QComboBox, QGridLayout, QLabel, QListWidget, QPushButton, QWidget

from meetpass.clock import format_day_time
from meetpass.dispatch import Link, Meeting, Move, price_moves
from meetpass.dispatch.why import Explainer

from .. import plain
from ..solutions.errands import Errands
from .board import Board, Plan
from .plans_panel import wrapping_list
from .words import DispatchWords


class WhyPanel(QWidget):
    pin_requested = Signal(object)
    place_chosen = Signal(str, int)
    """A train and a time."""

    def __init__(self, board: Board) -> None:
        super().__init__()
        self._board, self._words = board, DispatchWords(self)
        self._chains, self._prices, self._stop = Errands(self), Errands(self), Event()
        self._links: list[Link] = []
        self._meetings: list[Meeting] = []
        self._moves: list[Move] = []
        self._priced: Plan | None = None
        self.train, self.meeting = QComboBox(), QComboBox()
        self.chain = wrapping_list(self.tr("The chain of causes"))
        self.moves = wrapping_list(self.tr("The meet at other meetpoints"))
        self.price, self.pin = QPushButton(self.tr("Cost of Moving")), QPushButton(self.tr("Pin"))
        self._arrange()
        self._is_pricing = False
        self.train.activated.connect(self._explain)
        self.meeting.activated.connect(self._forget_moves)
        self.price.clicked.connect(
            lambda: self._forget_moves() if self._is_pricing else self._price()
        )
        self.pin.clicked.connect(self._pin)
        self.moves.itemActivated.connect(self._pin)
        self.moves.currentRowChanged.connect(self._enable)
        self.chain.currentRowChanged.connect(self._choose_link)
        board.changed.connect(self._follow_plan)
        board.filled.connect(self._list_meetings)

    def _arrange(self) -> None:
        layout = QGridLayout(self)
        layout.setContentsMargins(6, 4, 2, 4)
        for column, text, field in (
            (0, self.tr("Train"), self.train),
            (2, self.tr("Meet"), self.meeting),
        ):
            field.setAccessibleName(text)
            field.setSizeAdjustPolicy(
                QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
            )
            layout.addWidget(QLabel(text), 0, column)
            layout.addWidget(field, 0, column + 1)
        layout.addWidget(self.price, 0, 4)
        layout.addWidget(self.pin, 0, 5)
        layout.addWidget(self.chain, 1, 0, 1, 2)
        layout.addWidget(self.moves, 1, 2, 1, 4)
        layout.setColumnStretch(1, 3)
        layout.setColumnStretch(3, 2)

    def explain(self, train: str) -> None:
        self._follow_plan()
        self.train.setCurrentIndex(max(0, self.train.findText(train)))
        self._explain()

    def price_meeting(self, meeting: Meeting) -> None:
        self._list_meetings()
        if meeting in self._meetings:
            self.meeting.setCurrentIndex(self._meetings.index(meeting))
            self._price()

    def shut_down(self) -> None:
        self._stop.set()
        self._chains.shutdown()
        self._prices.shutdown()

    def showEvent(self, event: QShowEvent) -> None:
        self._follow_plan()

    def _follow_plan(self) -> None:
        if (plan := self._board.picked) is None or not self.isVisible():
            return
        if self._priced and not np.array_equal(self._priced.timetable.times, plan.timetable.times):
            self._forget_moves()
        trains, chosen = list(plan.timetable.line.train_numbers), self.train.currentText()
        if trains != [self.train.itemText(n) for n in range(self.train.count())]:
            self.train.clear()
            self.train.addItems(trains)
            latest = int(plan.timetable.tardiness().argmax()) if trains else -1
            self.train.setCurrentIndex(trains.index(chosen) if chosen in trains else latest)
        self._explain()
        self._list_meetings()

    def _explain(self) -> None:
        plan, train = self._board.picked, self.train.currentText()
        self._chains.cancel()
        if plan is not None and train in plan.timetable.line.train_numbers:
            self._chains.send(
                lambda: Explainer(plan.timetable, plan.known).chain(train), self._show_chain
            )

    def _show_chain(self, links: list[Link]) -> None:
        texts, self._links = [], []
        for number, link in enumerate(links, 1):
            texts.append(f"{number}. {self._words.link(link)}")
            texts += [self.tr("Also: {0}").format(self._words.link(part)) for part in link.also]
            self._links += [link, *link.also]
        _fill(self.chain, texts or [self.tr("{0} ends on time.").format(self.train.currentText())])

    def _choose_link(self, row: int) -> None:
        if 0 <= row < len(self._links):
            self.place_chosen.emit(self._links[row].train, self._links[row].time)

    def _list_meetings(self) -> None:
        plan, row = self._board.picked, self.meeting.currentIndex()
        meetings = plan.meetings if plan and self.isVisible() else None
        if meetings is not None and meetings != self._meetings:
            chosen = self._words.meeting(self._meetings[row]) if row >= 0 else None
            self._meetings, names = meetings, [self._words.meeting(m) for m in meetings]
            self.meeting.clear()
            for meeting, name in zip(meetings, names, strict=True):
                self.meeting.addItem(f"{format_day_time(meeting.time)} {name}")
            if chosen in names:
                self.meeting.setCurrentIndex(names.index(chosen))
            else:
                self._forget_moves()
        self._enable()

    def _forget_moves(self) -> None:
        self._stop.set()
        self._prices.cancel()
        self._is_pricing, self._moves, self._priced = False, [], None
        self.moves.clear()
        self._enable()

    def _price(self) -> None:
        self._forget_moves()
        plan, row, costing = self._board.picked, self.meeting.currentIndex(), self._board.costing
        if plan is None or plan.solution is None or row < 0:
            _fill(self.moves, [self.tr("Solve first: a cost needs a plan to compare with.")])
            return
        self._stop, self._is_pricing, self._priced = Event(), True, plan
        _fill(self.moves, [self.tr("Solving again…")])
        work = partial(
            price_moves, objective=costing.objective, weights=costing.weights, stop=self._stop
        )
        self._prices.send(partial(work, plan.solution, self._meetings[row]), self._show_moves)
        self._enable()

    def _show_moves(self, moves: list[Move]) -> None:
        self._is_pricing, self._moves, texts = False, moves, []
        for move in moves:
            cost = (
                self.tr("{0:+.2f} min")
                if move.status == "optimal"
                else self.tr("{0:+.2f} min or less")
            )
            outcome = move.note if move.extra_cost is None else cost.format(move.extra_cost)
            side = (
                self.tr("Earlier for {0}") if move.side == "earlier" else self.tr("Later for {0}")
            )
            text = self.tr("{0}, at {1}: {2}")
            texts.append(text.format(side.format(move.pin.train), move.pin.at, outcome))
        _fill(self.moves, texts or [self.tr("They share no other meetpoint with a loop.")])
        self._enable()

    def _chosen_move(self) -> Move | None:
        row = self.moves.currentRow()
        return self._moves[row] if 0 <= row < len(self._moves) else None

    def _pin(self) -> None:
        if (move := self._chosen_move()) and move.solution:
            self.pin_requested.emit(move.pin)

    def _enable(self) -> None:
        move = self._chosen_move()
        self.price.setText(self.tr("Stop") if self._is_pricing else self.tr("Cost of Moving"))
        self.price.setEnabled(bool(self._meetings))
        self.pin.setEnabled(move is not None and move.solution is not None)


def _fill(widget: QListWidget, texts: list[str]) -> None:
    texts = [plain.breakable(text) for text in texts]
    if texts != [widget.item(n).text() for n in range(widget.count())]:
        widget.clear()
        widget.addItems(texts)
