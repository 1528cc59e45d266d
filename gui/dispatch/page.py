"""Puts the day's clock, diagram, plans and details together."""

from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QHBoxLayout, QSplitter, QVBoxLayout, QWidget

from meetpass.clock import format_day_time
from meetpass.dispatch import Meeting
from meetpass.errors import InputError, quote
from meetpass.line.conflicts import Conflict
from meetpass.line.present import MeetPin
from meetpass.line.timetable import planned

from .. import plain
from ..diagram import DiagramContent, Mark
from ..editors.table.balloon import sentence
from ..solutions.banner import Banner
from .bar import DayBar, button_for
from .board import Board, Plan
from .commands import DispatchCommands
from .diagram import DayDiagram
from .lists import Details
from .loop import Loop
from .plans_panel import PlansPanel

if TYPE_CHECKING:
    from .tab import DispatchTab

_PAST_S, _AHEAD_S = 1800, 7200
_TIGHTEST, _WORTH_MARKING_S = 8, 1


class DispatchPage(QWidget):
    def __init__(self, tab: "DispatchTab") -> None:
        super().__init__()
        self._tab, self._document = tab, tab.document
        self._alternatives = tab.solutions.alternatives
        self.loop = Loop(self)
        self.board = Board(self._alternatives, self.loop)
        self.commands = DispatchCommands(self, tab)
        self.bar, self.banner, self.diagram = DayBar(self.loop), Banner(), DayDiagram()
        self.plans = PlansPanel(self.board, tab.accept, tab.print)
        self.details = Details(self._document, self.board, self.loop, tab.pin)
        self._drawn: object = None
        self._drawn_now: int | None = None
        self._edit_trouble = ""
        self._arrange()
        self._connect()
        self._follow_state()

    def _arrange(self) -> None:
        self.diagram.name(self.tr("Diagram of the day"))
        self._invitation = QWidget()
        row = QHBoxLayout(self._invitation)
        row.setContentsMargins(0, 0, 0, 0)
        for entry in (self._tab.start, self._tab.path):
            row.addWidget(button_for(entry))
        text = self.tr("Until the day starts, this page studies the timetable and its solutions.")
        row.addWidget(plain.label(text, wrap=True), 1)
        top, left, whole = QHBoxLayout(), QSplitter(Qt.Orientation.Vertical), QSplitter()
        top.setContentsMargins(8, 6, 6, 2)
        top.addWidget(self._invitation)
        top.addWidget(self.bar)
        for splitter, parts, sizes in (
            (left, (self.diagram, self.details), [7000, 3000]),
            (whole, (left, self.plans), [6900, 3100]),
        ):
            for part in parts:
                splitter.addWidget(part)
            splitter.setChildrenCollapsible(False)
            splitter.setSizes(sizes)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(3)
        layout.addLayout(top)
        layout.addWidget(self.banner)
        layout.addWidget(whole, 1)

    def _connect(self) -> None:
        loop, board, details, canvas = self.loop, self.board, self.details, self.diagram.surface
        self._document.replaced.connect(self._start_over)
        self._document.subject_changed.connect(self._follow_edit)
        self._alternatives.changed.connect(self._follow_solutions)
        loop.proposed.connect(board.refresh)
        loop.state_changed.connect(self._follow_state)
        for signal in (loop.ticked, board.changed, board.filled):
            signal.connect(self._show)
        board.changed.connect(self._tab.enable)
        canvas.pin_requested.connect(self.commands.pin)
        canvas.meeting_chosen.connect(self._price)
        for signal in (canvas.why_requested, self.diagram.train_activated):
            signal.connect(self._explain)
        self.diagram.train_selected.connect(
            lambda train: details.why.explain(train) if train else None
        )
        self.plans.order_chosen.connect(lambda order: self._point_at(order.train, order.until))
        details.why.pin_requested.connect(self.commands.pin)
        details.why.place_chosen.connect(self._point_at)
        details.unpin_requested.connect(self.commands.unpin)
        details.conflicts.on_choice(lambda d: self.diagram.select_conflict(d.conflict))
        details.meets.on_choice(lambda m: self._point_at(m[0].train, m[0].time))
        details.tracks.on_choice(lambda change: self._point_at(change.train, change.time))

    def shut_down(self) -> None:
        self.loop.shut_down()
        self.board.shut_down()
        self.details.why.shut_down()

    def show_the_present(self) -> None:
        if (day := self.loop.day) is not None:
            self.diagram.show_time_range(day.now - _PAST_S, day.now + _AHEAD_S)

    def showEvent(self, event: QShowEvent) -> None:
        self._follow_solutions()
        self._show()

    def _start_over(self) -> None:
        """The journal stays, so the day can be taken up again."""
        self._edit_trouble = ""
        self.loop.end()
        self.diagram.fit()

    def _follow_edit(self) -> None:
        if (day := self.loop.day) is not None:
            try:
                day.change_line(self._document.line)
                self._edit_trouble = ""
            except InputError as error:
                self._edit_trouble = self.tr("The day goes on without this edit: {0}").format(error)
            self.loop.replan()

    def _follow_solutions(self) -> None:
        if self.loop.day is None and self.isVisible():
            self.board.refresh()

    def _follow_state(self) -> None:
        is_running = self.loop.day is not None
        self.bar.setVisible(is_running)
        self.plans.accept.setVisible(is_running)
        self._invitation.setVisible(not is_running)
        self._tab.enable()

    def _explain(self, train: str) -> None:
        self.details.setCurrentWidget(self.details.why)
        self.details.why.explain(train)

    def _price(self, meeting: Meeting) -> None:
        self.details.setCurrentWidget(self.details.why)
        self.details.why.price_meeting(meeting)

    def _point_at(self, train: str, time: int) -> None:
        self.diagram.select_train(train)
        start, end = self.diagram.time_range()
        if not start <= time <= end:
            self.diagram.show_time_range(time - (end - start) / 2, time + (end - start) / 2)

    def _show(self) -> None:
        if not self.isVisible():
            return
        self.banner.say(self._troubles())
        self.plans.status.setText(self._status())
        if (plan := self.board.picked) is None:
            return
        now = self.loop.day.now if self.loop.day else plan.timetable.line.now
        self.diagram.surface.meetings = plan.meetings or ()
        marks = self._marks(plan)
        if (plan, now, marks) != self._drawn:
            self._drawn = plan, now, marks
            content = DiagramContent(
                plan.timetable,
                planned(plan.timetable.line),
                self._conflicts(plan),
                horizon=plan.until,
                now=now,
                marks=marks,
                marks_name=self.tr("Tight or pinned"),
            )
            self.diagram.set_content(content)
            self._roll_on(now)
        self.diagram.canvas().update()

    def _conflicts(self, plan: Plan) -> list[Conflict]:
        if self.loop.proposal is not None:
            return [decision.conflict for decision in self.loop.proposal.decisions]
        return [] if plan.solution else self._document.conflicts

    def _marks(self, plan: Plan) -> list[Mark]:
        """The tightest meets, and the pinned."""
        line, tightest = plan.timetable.line, plan.study.meetings[:_TIGHTEST] if plan.study else ()
        marks = {
            meeting: self.tr("tight") for meeting, lost in tightest if lost >= _WORTH_MARKING_S
        }
        pinned = {
            (frozenset((p.train, p.other)), p.at) for p in line.pins if isinstance(p, MeetPin)
        }
        for meeting in plan.meetings or () if pinned else ():
            if (frozenset((meeting.train, meeting.other)), meeting.at) in pinned:
                marks[meeting] = self.tr("pinned")
        return [
            Mark(line.meetpoint_numbers.get(m.at, -1), m.time, text) for m, text in marks.items()
        ]

    def _roll_on(self, now: int | None) -> None:
        """The view follows the present moment, unless the user has looked away from it."""
        before, self._drawn_now = self._drawn_now, now
        start, end = self.diagram.time_range()
        if now is None or before is None or self.diagram.surface.is_held:
            return
        edge = start + 0.4 * (end - start)
        if start <= before <= edge < now:
            self.diagram.show_time_range(now - 0.2 * (end - start), now + 0.8 * (end - start))

    def _troubles(self) -> str:
        loop, day = self.loop, self.loop.day
        if day is None:
            return self._alternatives.failure
        feed = loop.watch.feed if loop.watch else None
        texts = [self._edit_trouble, loop.failure, loop.proposal.note if loop.proposal else ""]
        texts.append(day.journal_trouble)
        if feed is not None and feed.trouble:
            texts.append(self.tr("Waiting for {0}: {1}").format(feed.path.name, feed.trouble))
        return " ".join(sentence(text) for text in texts if text)

    def _status(self) -> str:
        loop, plan = self.loop, self.board.picked
        if loop.watch is None:
            if self._alternatives.run is not None:
                return self.tr("Solving…")
            return "" if plan and plan.solution else self.tr("Press Solve to get orders.")
        texts, feed = [], loop.watch.feed
        if loop.proposal is None:
            texts.append(self.tr("Solving…") if loop.is_solving else "")
        elif plan is not None and plan.until is not None:
            text = self.tr("Planned until {0}; the best found.")
            if loop.proposal.is_optimal:
                text = self.tr("Planned until {0}; none is cheaper than these.")
            texts.append(text.format(format_day_time(plan.until // 60 * 60)))
        if feed is not None and feed.unfinished and not feed.has_more:
            texts.append(self.tr("Half-written row: {0}.").format(quote(feed.unfinished[:40])))
        if loop.watch.waiting_count:
            texts.append(self.tr("Reports not yet due: {0}.").format(loop.watch.waiting_count))
        return plain.breakable(" ".join(texts))
