"""Moves waiting from the open line back to the meetpoint before it, where that costs nothing.

The search runs every train as early as it can, so a train may set off only to crawl behind
another or stand at the home signal. No arrival and no order of trains changes here.
"""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from typing import NamedTuple

import numpy as np

from meetpass.limits import MAX_TRAINS
from meetpass.line.calls import ARRIVAL, DEPARTURE, Ints, sorted_order
from meetpass.line.model import Line
from meetpass.line.parts import SpeedRestriction
from meetpass.line.pin_arcs import pin_demands
from meetpass.line.timetable import Timetable

_PASSES = 4
# The times of all meetpoints stand in one sorted list, as meetpoint * _PLACE + time.
_PLACE = 2**32


def time_lost_running(timetable: Timetable) -> Ints:
    """For each run, the seconds it takes beyond both its planned and its least running time.

    A run that ends as forecast has lost nothing to other trains.
    """
    times, table = timetable.times, timetable.line.call_table
    runs = table.runs
    planned = table.planned[runs + 1, ARRIVAL] - table.planned[runs, DEPARTURE]
    arrival = times[runs + 1, ARRIVAL]
    slower = arrival - times[runs, DEPARTURE] - np.maximum(planned, table.min_run[runs])
    lost: Ints = np.minimum(slower, arrival - table.forecast[runs + 1, ARRIVAL]).clip(min=0)
    return lost


class _SlowRun(NamedTuple):
    row: int
    segment: int
    meetpoint: int
    vehicle: int
    follower: int
    """The row of the next run to enter the segment the same way, or -1."""
    arrival: int
    wish: int
    """The departure with which it would lose no time on the line."""


def hold_at_meetpoints(timetable: Timetable) -> Timetable:
    times, table, lost = timetable.times, timetable.line.call_table, time_lost_running(timetable)
    slow = np.flatnonzero(lost * _may_leave_later(timetable.line)[table.runs])
    if not len(slow):
        return timetable
    rows = table.runs[slow]
    departure, arrival = times[rows, DEPARTURE], times[rows + 1, ARRIVAL]
    places = table.run_segment[slow], table.meetpoint[rows]
    trains = table.vehicle[table.train[rows]], _followers(timetable)[slow]
    columns = np.column_stack((rows, *places, *trains, arrival, departure + lost[slow]))
    # The later of two following trains moves first, which makes room for the earlier.
    runs = list(map(_SlowRun._make, columns[np.lexsort((arrival, departure))[::-1]].tolist()))
    holder = _Holder(timetable)
    for _ in range(_PASSES):
        if not [run for run in runs if holder.hold(run)]:
            break
        runs = [run for run in runs if holder.departures[run.row] < run.wish]
    return Timetable(timetable.line, np.column_stack((times[:, ARRIVAL], holder.departures)))


def _may_leave_later(line: Line) -> Ints:
    """For each call 1, unless its departure has happened or a pin counts on it."""
    free = (~line.call_table.happened).astype(np.int64)
    for pin in line.pins:
        free.flat[[tail for choice in pin_demands(line, pin) for tail, _, _ in choice]] = 0
    return free[:, DEPARTURE]


def _followers(timetable: Timetable) -> Ints:
    times, table = timetable.times, timetable.line.call_table
    runs = table.runs
    track = 2 * table.run_segment + table.outbound[table.train[runs]]
    entry, leave = track * _PLACE + times[runs, DEPARTURE], times[runs + 1, ARRIVAL]
    order = sorted_order(entry, leave)
    follower = np.full(len(runs), -1)
    same = track[order[:-1]] == track[order[1:]]
    follower[order[:-1][same]] = runs[order[1:][same]]
    # Runs at the very same times stay so: moving one would put them in an order.
    twins = order[1:][(np.diff(entry[order]) == 0) & (np.diff(leave[order]) == 0)]
    follower[twins] = runs[twins]
    return follower


class _Holder:
    def __init__(self, timetable: Timetable) -> None:
        self._line, times, table = timetable.line, timetable.times, timetable.line.call_table
        self.departures = times[:, DEPARTURE].copy()
        keys = times + (table.meetpoint * _PLACE)[:, None]
        events = keys * MAX_TRAINS + table.vehicle[table.train][:, None]
        self._events: list[int] = np.sort(events.ravel()).tolist()
        self._comings: list[int] = np.sort(keys[table.stays, ARRIVAL]).tolist()
        self._goings: list[int] = np.sort(keys[table.stay_end, DEPARTURE]).tolist()
        self._restrictions = defaultdict(list)
        for window in self._line.disturbances:
            if isinstance(window, SpeedRestriction):
                self._restrictions[self._line.segment_number(window)].append(window)

    def hold(self, run: _SlowRun) -> bool:
        """Let the run set off as near to its wish as the rules allow. True if it moved."""
        departure, wish = int(self.departures[run.row]), run.wish
        if run.follower >= 0:
            headway = max(1, self._line.segments[run.segment].headway_s)
            wish = min(wish, int(self.departures[run.follower]) - headway)
        wish, settled = self._while_there_is_room(run, departure, wish), None
        while wish != settled and wish > departure:
            settled = wish
            for window in self._restrictions[run.segment]:
                if wish < window.end and run.arrival > window.start:
                    wish = min(wish, run.arrival - window.run_s)
            wish = self._safe_time(run, wish)
        if wish <= departure:
            return False
        self.departures[run.row] = wish
        old, new = run.meetpoint * _PLACE + departure, run.meetpoint * _PLACE + wish
        _move_later(self._goings, old, new)
        _move_later(self._events, old * MAX_TRAINS + run.vehicle, new * MAX_TRAINS + run.vehicle)
        return True

    def _while_there_is_room(self, run: _SlowRun, departure: int, wish: int) -> int:
        """Staying on, the train must be gone before another finds the meetpoint full."""
        capacity, here = self._line.meetpoints[run.meetpoint].capacity, run.meetpoint * _PLACE
        if capacity is not None:
            comings = self._comings
            for n in range(
                bisect_right(comings, here + departure), bisect_right(comings, here + wish)
            ):
                if n - bisect_left(self._goings, comings[n]) + 1 >= capacity:
                    return comings[n] - here - 1
        return wish

    def _safe_time(self, run: _SlowRun, wish: int) -> int:
        """The latest time up to `wish` that keeps the safety interval."""
        gap, here = self._line.meetpoints[run.meetpoint].safety_s, run.meetpoint * _PLACE
        end = bisect_left(self._events, (here + wish + gap) * MAX_TRAINS) if gap else 0
        for position in reversed(range(end)):
            key, vehicle = divmod(self._events[position], MAX_TRAINS)
            if key - here <= wish - gap or key < here:
                break
            if vehicle != run.vehicle and key - here < wish + gap:
                wish = key - here - gap
        return wish


def _move_later(values: list[int], old: int, new: int) -> None:
    start = bisect_left(values, old)
    end = bisect_left(values, new, start)
    values[start:end] = [*values[start + 1 : end], new]
