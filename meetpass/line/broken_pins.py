"""Finds the pins that a timetable breaks. It shares no code with the search."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from meetpass.line.calls import ARRIVAL, DEPARTURE, call_row
from meetpass.line.pins import entry_row, is_pass, pinned_segments
from meetpass.line.present import MeetPin, NoDelayPin, NoHoldPin, OrderPin, Pin
from meetpass.line.timetable import Timetable


class Breach(NamedTuple):
    row: int
    """The call at which the pin is broken."""
    time: int
    until: int


def first_breach(timetable: Timetable, pin: Pin) -> Breach | None:
    """A pin that was broken in the past is history."""
    if isinstance(pin, MeetPin):
        breaches = _of_meet(timetable, pin)
    elif isinstance(pin, OrderPin):
        breaches = _of_order(timetable, pin)
    elif isinstance(pin, NoDelayPin):
        breaches = _of_delay(timetable, pin)
    else:
        breaches = _of_hold(timetable, pin)
    return min((b for b in breaches if b.time < b.until), key=lambda b: b.time, default=None)


def _of_meet(timetable: Timetable, pin: MeetPin) -> Iterator[Breach]:
    line, times, happened = timetable.line, timetable.times, timetable.line.call_table.happened
    row = {train: call_row(line, train, pin.at) for train in (pin.train, pin.other)}
    starting = {train for train in row if line.train(train).calls[0].at == pin.at}
    ending = {train for train in row if line.train(train).calls[-1].at == pin.at}
    if is_pass(line, pin):
        waits = [] if starting else [(pin.train, ARRIVAL, pin.other, ARRIVAL)]
        waits += [] if ending else [(pin.other, DEPARTURE, pin.train, DEPARTURE)]
    else:
        waits = [(a, DEPARTURE, b, ARRIVAL) for a in row.keys() - ending for b in row.keys() - {a}]
    for waiting, side, awaited, its_side in waits:
        if not happened[row[waiting], side] and (its_side == DEPARTURE or awaited not in starting):
            span = times[row[waiting], side], times[row[awaited], its_side]
            yield Breach(row[waiting], *map(int, span))


def _of_order(timetable: Timetable, pin: OrderPin) -> Iterator[Breach]:
    line, times = timetable.line, timetable.times
    for segment in pinned_segments(line, pin):
        first, second = (entry_row(line, train, segment) for train in (pin.train, pin.other))
        if not line.call_table.happened[second, DEPARTURE]:
            yield Breach(second, int(times[second, DEPARTURE]), int(times[first, DEPARTURE]))
            yield Breach(second, int(times[second + 1, ARRIVAL]), int(times[first + 1, ARRIVAL]))


def _of_delay(timetable: Timetable, pin: NoDelayPin) -> Iterator[Breach]:
    table = timetable.line.call_table
    rows = table.rows(timetable.line.train_number(pin.train))
    due, times = table.forecast[rows].ravel(), timetable.times[rows].ravel()
    late = (times > due) & ~table.happened[rows].ravel()
    for event in (np.flatnonzero(late[1:-1]) + 1).tolist():
        yield Breach(rows.start + event // 2, int(due[event]), int(times[event]))


def _of_hold(timetable: Timetable, pin: NoHoldPin) -> Iterator[Breach]:
    line, table = timetable.line, timetable.line.call_table
    row = call_row(line, pin.train, pin.at)
    arrival, departure = timetable.times[row].tolist()
    ready = int(table.forecast[row, DEPARTURE])
    if line.call_number(pin.train, pin.at):
        ready = max(ready, arrival + int(table.min_dwell[row]))
    if not table.happened[row, DEPARTURE]:
        yield Breach(row, ready, departure)
