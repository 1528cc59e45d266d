"""Who waits where for whom, read from a plan's times alone."""

from collections.abc import Iterator
from typing import Literal

import numpy as np
from attrs import field, frozen

from meetpass.line.calls import ARRIVAL, DEPARTURE, Ints, call_row
from meetpass.line.holding import time_lost_running
from meetpass.line.parts import Closure, Window
from meetpass.line.timetable import Timetable

Cause = Literal[
    "meet",
    "pass",
    "following",
    "connection",
    "turnaround",
    "closure",
    "speed_restriction",
    "capacity",
    "safety",
    "other",
]
_Reason = tuple[Cause, tuple[str, ...]]
_UNKNOWN: _Reason = "other", ()


@frozen
class Wait:
    """Time that a train loses at a meetpoint, or on the segment after it, and why."""

    train: str
    place: str
    on_segment: bool
    start: int
    seconds: int
    cause: Cause
    others: tuple[str, ...]
    """The trains it waits for."""
    row: int = field(default=0, eq=False, repr=False)
    """Of the call where it waits, or from which it runs."""


def find_waits(timetable: Timetable) -> list[Wait]:
    """Every wait that the forecast does not have, in order of time."""
    return list(each_wait(timetable))


def each_wait(timetable: Timetable) -> Iterator[Wait]:
    line, times, table = timetable.line, timetable.times, timetable.line.call_table
    arrival = times[:, ARRIVAL].copy()
    # A train that cannot even be brought to its first platform waits there all the same.
    arrival[table.first[:-1]] = table.forecast[table.first[:-1], ARRIVAL]
    ready = np.maximum(arrival + table.min_dwell, table.forecast[:, DEPARTURE])[table.runs]
    departure, lost = times[table.runs, DEPARTURE], time_lost_running(timetable)
    held, slowed = np.flatnonzero(departure > ready), np.flatnonzero(lost)
    found = [(ready[run], False, run, departure[run] - ready[run]) for run in held]
    found += [(departure[run], True, run, lost[run]) for run in slowed]
    reasons = _Reasons(timetable)
    for start, on_segment, run, seconds in sorted(found):
        row, segment = int(table.runs[run]), int(table.run_segment[run])
        if on_segment:
            place, causes = line.segment_name(segment), reasons.of_arrival(row, segment)
        else:
            place = line.meetpoints[table.meetpoint[row]].name
            causes = reasons.of_hold(row, segment, int(start))
        train, reason = line.trains[table.train[row]].id, next(causes, _UNKNOWN)
        yield Wait(train, place, on_segment, int(start), int(seconds), *reason, row)


class _Reasons:
    """Each method yields what could explain a wait, the most telling first."""

    def __init__(self, timetable: Timetable) -> None:
        self._line, self._times = timetable.line, timetable.times
        self._table = timetable.line.call_table
        self._runs: dict[int, Ints] = {}
        self._calls: dict[int, Ints] = {}

    def of_hold(self, row: int, segment: int, ready: int) -> Iterator[_Reason]:
        times, rules = self._times, self._line.segments[segment]
        leaves = times[row, DEPARTURE]
        yield from self._links(row, ready)
        for window in self._windows(segment):
            if window.end == leaves:
                yield _window_reason(window)
        following, opposing = self._others_on(row, segment)
        entry, leave = times[opposing, DEPARTURE], times[opposing + 1, ARRIVAL]
        crossing = opposing[(entry <= leaves) & (leave + rules.clearance > ready)]
        if rules.tracks == 1 and len(crossing):
            yield "meet", self._ids(crossing)
        entry, leave = times[following, DEPARTURE], times[following + 1, ARRIVAL]
        free = np.maximum(entry + rules.headway_s, (leave + rules.clearance) * rules.one_train)
        ahead = following[(entry <= leaves) & (free > ready)]
        overtaking = ahead[times[ahead, DEPARTURE] > ready]
        if len(ahead):
            yield "pass" if len(overtaking) else "following", self._ids(ahead)
        yield from self.of_arrival(row, segment)
        yield from self._too_close(row, DEPARTURE)
        yield from self._full(row)
        yield from self._too_close(row, ARRIVAL)
        for window in self._windows(segment):
            if ready < window.end <= leaves:
                yield _window_reason(window)

    def of_arrival(self, row: int, segment: int) -> Iterator[_Reason]:
        """Why the run from `row` cannot end sooner."""
        times, headway = self._times, self._line.segments[segment].headway_s
        entry, arrival = times[row, DEPARTURE], times[row + 1, ARRIVAL]
        following, _ = self._others_on(row, segment)
        ahead = following[times[following + 1, ARRIVAL] + headway == arrival]
        if len(ahead):
            yield "following", self._ids(ahead)
        yield from self._full(row + 1)
        yield from self._too_close(row + 1, ARRIVAL)
        for window in self._windows(segment):
            if entry < window.end and arrival > window.start:
                yield _window_reason(window)

    def _links(self, row: int, ready: int) -> Iterator[_Reason]:
        line, times, table = self._line, self._times, self._table
        train, at = line.trains[table.train[row]].id, line.meetpoints[table.meetpoint[row]].name
        for link in line.connections:
            if link.required and (link.onward, link.at) == (train, at):  # noqa: SIM102
                if times[call_row(line, link.feeder, at), ARRIVAL] + link.min_s > ready:
                    yield "connection", (link.feeder,)
        for arriving, leaving, min_s in table.turnarounds:
            free = max(times[arriving, ARRIVAL] + min_s, times[arriving, DEPARTURE])
            if (
                leaving == row
                and max(free, times[arriving, ARRIVAL] + table.min_dwell[row]) > ready
            ):
                yield "turnaround", self._ids(np.array([arriving]))

    def _full(self, row: int) -> Iterator[_Reason]:
        rows = self._others_at(row)
        freeing = rows[self._times[rows, DEPARTURE] + 1 == self._times[row, ARRIVAL]]
        if len(freeing) and self._line.meetpoints[self._table.meetpoint[row]].capacity:
            yield "capacity", self._ids(freeing)

    def _too_close(self, row: int, side: int) -> Iterator[_Reason]:
        rows, gap = self._others_at(row), self._line.meetpoints[self._table.meetpoint[row]].safety_s
        close = rows[(self._times[rows] + gap == self._times[row, side]).any(axis=1)]
        if gap and len(close):
            yield "safety", self._ids(close)

    def _windows(self, segment: int) -> Iterator[Window]:
        for window in self._line.disturbances:
            if isinstance(window, Window) and self._line.segment_number(window) == segment:
                yield window

    def _others_on(self, row: int, segment: int) -> tuple[Ints, Ints]:
        """The runs of other vehicles on the segment: the same way, and opposing."""
        table = self._table
        if segment not in self._runs:
            self._runs[segment] = table.runs[table.run_segment == segment]
        rows = self._of_others(row, self._runs[segment])
        same = table.outbound[table.train[rows]] == table.outbound[table.train[row]]
        return rows[same], rows[~same]

    def _others_at(self, row: int) -> Ints:
        meetpoint = int(self._table.meetpoint[row])
        if meetpoint not in self._calls:
            self._calls[meetpoint] = np.flatnonzero(self._table.meetpoint == meetpoint)
        return self._of_others(row, self._calls[meetpoint])

    def _of_others(self, row: int, rows: Ints) -> Ints:
        vehicle, train = self._table.vehicle, self._table.train
        others: Ints = rows[vehicle[train[rows]] != vehicle[train[row]]]
        return others

    def _ids(self, rows: Ints) -> tuple[str, ...]:
        in_order = rows[np.argsort(self._times[rows, DEPARTURE])]
        return tuple(self._line.trains[train].id for train in self._table.train[in_order])


def _window_reason(window: Window) -> _Reason:
    return "closure" if isinstance(window, Closure) else "speed_restriction", ()


_WORDS: dict[Cause, str] = {
    "meet": "to meet {}",
    "pass": "to let {} pass",
    "following": "behind {}",
    "connection": "for the connection from {}",
    "turnaround": "for its vehicle from {}",
    "closure": "for the closure to end",
    "speed_restriction": "for the speed restriction",
    "capacity": "for {} to free a track",
    "safety": "for the safety interval after {}",
    "other": "to keep its place in the order",
}


def describe_cause(wait: Wait) -> str:
    """Words that follow "waits", such as `to meet 202`."""
    return _WORDS[wait.cause].format(", ".join(wait.others))
