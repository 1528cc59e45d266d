"""Keeps the day going: the clock, the watched file, and a new proposal whenever one is due."""

from contextlib import suppress
from pathlib import Path
from threading import Event

from PySide6.QtCore import QObject, QTimer, Signal

from meetpass.dispatch import Choice, Day, Proposal
from meetpass.dispatch.feed import Feed
from meetpass.dispatch.proposing import Policy, propose
from meetpass.dispatch.watching import MOST_AHEAD_S, REPLAN_S, Clock, Watch
from meetpass.errors import InputError
from meetpass.limits import MAX_TIME_S

from ..solutions.errands import Errands

_TICK_MS = 200


class Loop(QObject):
    """All but the search runs on the GUI thread."""

    ticked = Signal()
    proposed = Signal()
    state_changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.watch: Watch | None = None
        self.policy = Policy()
        self.proposal: Proposal | None = None
        self.clock: Clock = "hand"
        self.speed, self.is_paused, self.accepts_itself = 60.0, True, False
        self.failure = ""
        self.is_solving = False
        self._errands, self._stop = Errands(self), Event()
        self._planned_for, self._paused_for = (-1, 0), -1
        self._timer = QTimer(self, interval=_TICK_MS)
        self._timer.timeout.connect(self.tick)

    @property
    def day(self) -> Day | None:
        return None if self.watch is None else self.watch.day

    @property
    def is_current(self) -> bool:
        """Whether the proposal knows of every report and pin."""
        day = self.day
        return day is not None and not self.is_solving and self._planned_for[0] == day.revision

    def begin(self, day: Day, policy: Policy, clock: Clock, reports: Path | None) -> None:
        self.watch, self.policy, self._paused_for = Watch(day), policy, -1
        self._planned_for, self.is_paused = (-1, 0), True
        self.set_clock(clock)
        self.watch_file(reports)
        self._timer.start()

    def end(self) -> None:
        self._timer.stop()
        self._abandon()
        if self.day is not None:
            self.day.close()
        self.watch, self.proposal, self.failure = None, None, ""
        self.proposed.emit()
        self.state_changed.emit()

    def shut_down(self) -> None:
        self.blockSignals(True)
        self.end()
        self._errands.shutdown()

    def watch_file(self, path: Path | None) -> None:
        if self.watch is not None:
            is_whole = self.clock == "replay"
            self.watch.set_feed(None if path is None else Feed(path, is_whole=is_whole))
            self.tick()

    def set_clock(self, clock: Clock, *, is_paused: bool | None = None) -> None:
        self.clock = clock
        self.is_paused = self.is_paused if is_paused is None else is_paused
        if self.watch is not None:
            self.watch.set_clock(
                "hand" if clock == "replay" and self.is_paused else clock, self.speed
            )
            if self.watch.feed is not None:
                self.watch.feed.is_whole = clock == "replay"
        self.state_changed.emit()

    def accept(self, choice: Choice) -> None:
        if self.day is not None:
            self.day.accept(choice)
            self.replan()

    def replan(self) -> None:
        """After the dispatcher's own doing, at once."""
        self._abandon()
        self._planned_for = -1, 0
        self.tick()

    def tick(self) -> None:
        if (watch := self.watch) is None:
            return
        day, is_replaying, due = watch.day, watch.clock == "replay", self._next_decision()
        ahead = self._planned_for[1] + MOST_AHEAD_S if self.proposal else day.now
        watch.tick(not_past=min(due, ahead))
        if is_replaying and day.now >= due:
            self._paused_for = day.now
            self.set_clock("replay", is_paused=True)
        revision, then = self._planned_for
        is_reading = watch.feed is not None and watch.feed.has_more
        is_due = revision != day.revision or day.now >= then + REPLAN_S
        if is_due and not (self.is_solving or is_reading):
            self._solve(day)
        self.ticked.emit()

    def _next_decision(self) -> int:
        """A replay pauses there, once."""
        if self.accepts_itself or self.proposal is None:
            return MAX_TIME_S
        dues = (decision.due for decision in self.proposal.decisions)
        return min((due for due in dues if due > self._paused_for), default=MAX_TIME_S)

    def _abandon(self) -> None:
        self._stop.set()
        self._errands.cancel()
        self.is_solving = False

    def _solve(self, day: Day) -> None:
        situation, policy, stop = day.situation, self.policy, Event()
        self._stop, self.is_solving, self._planned_for = stop, True, (day.revision, day.now)

        def work() -> Proposal | InputError:
            try:
                return propose(situation, policy, stop)
            except InputError as error:
                return error

        self._errands.send(work, self._receive)

    def _receive(self, outcome: Proposal | InputError) -> None:
        self.is_solving, watch = False, self.watch
        self.failure = str(outcome) if isinstance(outcome, InputError) else ""
        self.proposal = proposal = None if isinstance(outcome, InputError) else outcome
        if watch is not None and proposal is not None and proposal.choices:
            first, was_current = proposal.choices[0], self.is_current
            # A plan with the very same orders needs no decision, and takes the horizon along.
            if self.accepts_itself or (first.keeps_order and not first.changes):
                with suppress(InputError):
                    watch.day.accept(first)
                if was_current and not first.changes:
                    self._planned_for = watch.day.revision, self._planned_for[1]
            if watch.clock == "replay" and watch.is_over:
                self.set_clock("replay", is_paused=True)
        self.proposed.emit()
        self.tick()
