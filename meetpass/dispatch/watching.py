"""Moves a day on: by its clock, and by the rows of a watched file as they fall due."""

import heapq
import math
import time
from collections.abc import Callable
from datetime import datetime
from itertools import count
from typing import Literal

from meetpass.clock import format_day_time
from meetpass.dispatch.day import Day
from meetpass.dispatch.feed import Feed, Row
from meetpass.dispatch.messages import Message, read_fields
from meetpass.errors import InputError
from meetpass.limits import DAY_S, MAX_TIME_S
from meetpass.line.calls import call_row
from meetpass.line.model import Line

Clock = Literal["hand", "wall", "reports", "replay"]

REPLAN_S = 60
"""With nothing reported, the horizon rolls on after this much of the day."""

MOST_AHEAD_S = 300
"""A replay waits for the search sooner than get this far ahead of it."""

_SKEW_S = 300
_LEAP_S = 1800


def wall_time(near: int) -> int:
    """The local time, on the day of the timetable that brings it nearest to `near`."""
    moment = datetime.now()
    seconds = moment.hour * 3600 + moment.minute * 60 + moment.second
    return seconds + max(0, round((near - seconds) / DAY_S)) * DAY_S


def wall_start(line: Line) -> int:
    """The local time on the day of the line's present moment, or else on its first."""
    if line.now is not None:
        return max(line.now, wall_time(line.now))
    times = line.call_table.planned
    first, last = int(times.min(initial=MAX_TIME_S)), int(times.max(initial=0))
    return wall_time(min((first + last) // 2, first + DAY_S // 2))


class Watch:
    def __init__(self, day: Day, seconds: Callable[[], float] = time.monotonic) -> None:
        self.day, self._seconds = day, seconds
        self.clock: Clock = "hand"
        self.speed = 1.0
        self.feed: Feed | None = None
        self._replayed, self._last_tick = float(day.now), seconds()
        self._waiting: list[tuple[int, int, Row, Message | None]] = []
        self._serial, self._last_due = count(), 0
        self._leap: int | None = None
        self.on_entry: Callable[[], object] = lambda: None
        """Called after each row, since the log holds only the latest."""

    @property
    def waiting(self) -> list[Row]:
        """The rows whose time is still to come."""
        return [row for _, _, row, _ in sorted(self._waiting)]

    @property
    def waiting_count(self) -> int:
        return len(self._waiting)

    @property
    def is_over(self) -> bool:
        """Whether every train has arrived, and the file has no more to tell."""
        last = self.day.timetable.call_table.last
        return not self._waiting and bool(self.day.situation.happened[last, 0].all())

    @property
    def is_stalled(self) -> bool:
        """Whether trains move only by reports, and the file will bring no more."""
        is_read = self.feed is None or (self.feed.is_whole and not self.feed.has_more)
        return is_read and not self._waiting and not self.day.presumes

    def set_clock(self, clock: Clock, speed: float = 1.0) -> None:
        """A replay at an infinite speed goes a minute further with each tick."""
        if not speed > 0:
            raise InputError(f"the speed must be more than 0, not {speed}")
        self.clock, self.speed = clock, speed
        self._replayed, self._last_tick = float(self.day.now), self._seconds()

    def set_feed(self, feed: Feed | None) -> None:
        self.feed, self._waiting, self._last_due = feed, [], 0
        if feed is not None:
            line = self.day.timetable
            names = (*line.meetpoint_numbers, *line.train_numbers)
            feed.names = [name for name in names if not name.isascii()]

    def tick(self, *, not_past: int = MAX_TIME_S) -> None:
        """A replay stops short at `not_past`."""
        day, now = self.day, self._read_clock(not_past)
        for row in self.feed.poll() if self.feed else ():
            if not day.has_seen(row):
                now = self._queue(row, now)
        while self._waiting and self._waiting[0][0] <= now:
            due, _, row, message = heapq.heappop(self._waiting)
            day.advance(max(day.now, due))
            day.take_row(row, message)
            self.on_entry()
        day.advance(max(day.now, now))

    def _read_clock(self, not_past: int) -> int:
        now, elapsed = self.day.now, self._seconds() - self._last_tick
        self._last_tick += elapsed
        if self.clock == "wall":
            return min(max(now, wall_time(now)), MAX_TIME_S)
        if self.clock == "replay":
            step = REPLAN_S if math.isinf(self.speed) else elapsed * self.speed
            self._replayed = max(min(max(self._replayed, now) + step, not_past), now)
            return int(self._replayed)
        return now

    def _queue(self, row: Row, now: int) -> int:
        """Returns the present moment, which the row may have moved on."""
        message = None
        try:
            if not row.fault:
                message = read_fields(row.fields, self.day.timetable, max(now, self._last_due))
        except InputError as error:
            row = row._replace(fault=str(error))
        due = self._last_due if self.clock in ("replay", "hand") else now
        if message is not None and message.time is not None:
            due = self._last_due = message.time
            if self.clock == "wall" and due > now + _SKEW_S:
                row = row._replace(fault=f"{format_day_time(due)} is still to come")
                message, due = None, now
            elif self.clock == "reports" and self._is_credible(message, due, now):
                now = max(now, due)
        heapq.heappush(self._waiting, (due, next(self._serial), row, message))
        return now

    def _is_credible(self, message: Message, due: int, now: int) -> bool:
        """One wrong time must not take the clock with it, so a leap needs a second row."""
        leap, self._leap = self._leap, None
        if due <= now + _LEAP_S or (leap is not None and abs(due - leap) <= _LEAP_S):
            return True
        if message.at is not None:
            row = call_row(self.day.timetable, message.train, message.at)
            if abs(due - self.day.situation.expected[row, 1]) <= _LEAP_S:
                return True
        self._leap = due
        return False
