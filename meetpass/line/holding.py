"""Moves waiting from the open line back to the meetpoint before it, where that costs nothing.

The search runs every train as early as it can, so a train may set off only to crawl behind
another or stand at the home signal. No arrival and no order of trains changes here.
"""

from bisect import bisect_left, bisect_right, insort
from collections import defaultdict

import numpy as np

from meetpass.line.calls import ARRIVAL, DEPARTURE, Ints
from meetpass.line.parts import SpeedRestriction
from meetpass.line.timetable import Timetable

_PASSES = 4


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


def hold_at_meetpoints(timetable: Timetable) -> Timetable:
    table, lost = timetable.line.call_table, time_lost_running(timetable)
    slow = np.flatnonzero(lost)
    if not len(slow):
        return timetable
    holder = _Holder(timetable)
    departure = timetable.times[table.runs[slow], DEPARTURE]
    # The later of two following trains moves first, which makes room for the earlier.
    order = np.lexsort((timetable.times[table.runs[slow] + 1, ARRIVAL], departure))[::-1]
    wishes = np.column_stack((slow, departure + lost[slow]))[order].tolist()
    for _ in range(_PASSES):
        if not [run for run, wish in wishes if holder.hold(run, wish)]:
            break
    return Timetable(timetable.line, holder.times)


class _Station:
    """The sorted times of one meetpoint."""

    def __init__(self, timetable: Timetable, meetpoint: int) -> None:
        table, times = timetable.line.call_table, timetable.times
        self.rules = timetable.line.meetpoints[meetpoint]
        here = table.meetpoint == meetpoint
        vehicles = np.repeat(table.vehicle[table.train[here]], 2)
        events = times[here].ravel()
        order = np.lexsort((vehicles, events))
        self.events = list(zip(events[order].tolist(), vehicles[order].tolist(), strict=True))
        stays = here[table.stays]
        self.arrivals = np.sort(times[table.stays[stays], ARRIVAL]).tolist()
        self.departures = np.sort(times[table.stay_end[stays], DEPARTURE]).tolist()

    def latest_departure(self, departure: int, wish: int) -> int:
        """Staying on, the train must be gone before another finds the meetpoint full."""
        if self.rules.capacity is not None:
            first, end = bisect_right(self.arrivals, departure), bisect_right(self.arrivals, wish)
            for position in range(first, end):
                arrival: int = self.arrivals[position]
                if position - bisect_left(self.departures, arrival) + 1 >= self.rules.capacity:
                    return arrival - 1
        return wish

    def safe_time(self, wish: int, vehicle: int) -> int:
        """The latest time up to `wish` that keeps the safety interval."""
        gap = self.rules.safety_s
        for position in reversed(range(bisect_left(self.events, (wish + gap,)) if gap else 0)):
            time, other = self.events[position]
            if time <= wish - gap:
                break
            if other != vehicle and time < wish + gap:
                wish = time - gap
        return wish

    def move_departure(self, old: int, new: int, vehicle: int) -> None:
        del self.events[bisect_left(self.events, (old, vehicle))]
        insort(self.events, (new, vehicle))
        del self.departures[bisect_left(self.departures, old)]
        insort(self.departures, new)


class _Holder:
    def __init__(self, timetable: Timetable) -> None:
        self._line, self._table = timetable.line, timetable.line.call_table
        self._timetable, self.times = timetable, timetable.times.copy()
        self._stations: dict[int, _Station] = {}
        self._follower = self._followers()
        self._restrictions = defaultdict(list)
        for window in self._line.disturbances:
            if isinstance(window, SpeedRestriction):
                self._restrictions[self._line.segment_number(window)].append(window)

    def _followers(self) -> Ints:
        """For each run, the row of the next to enter its segment the same way, or -1."""
        table, runs = self._table, self._table.runs
        track = 2 * table.run_segment + table.outbound[table.train[runs]]
        entry = self.times[runs, DEPARTURE]
        order = np.lexsort((self.times[runs + 1, ARRIVAL], (track << 32) + entry))
        follower = np.full(len(runs), -1)
        same = track[order[:-1]] == track[order[1:]]
        follower[order[:-1][same]] = runs[order[1:][same]]
        # Runs at the very same times stay so: moving one would put them in an order.
        twins = same & (np.diff(entry[order]) == 0)
        twins &= np.diff(self.times[runs + 1, ARRIVAL][order]) == 0
        follower[order[1:][twins]] = runs[order[1:][twins]]
        return follower

    def hold(self, run: int, wish: int) -> bool:
        """Let the run set off as near to `wish` as the rules allow. True if it moved."""
        table, row, segment = self._table, self._table.runs[run], self._table.run_segment[run]
        departure, arrival = int(self.times[row, DEPARTURE]), int(self.times[row + 1, ARRIVAL])
        if self._follower[run] >= 0:
            headway = max(1, self._line.segments[segment].headway_s)
            wish = min(wish, int(self.times[self._follower[run], DEPARTURE]) - headway)
        if wish <= departure:
            return False
        meetpoint, vehicle = int(table.meetpoint[row]), int(table.vehicle[table.train[row]])
        if meetpoint not in self._stations:
            self._stations[meetpoint] = _Station(self._timetable, meetpoint)
        station = self._stations[meetpoint]
        wish, settled = station.latest_departure(departure, wish), None
        while wish != settled and wish > departure:
            settled = wish
            for window in self._restrictions[segment]:
                if wish < window.end and arrival > window.start:
                    wish = min(wish, arrival - window.run_s)
            wish = station.safe_time(wish, vehicle)
        if wish <= departure:
            return False
        station.move_departure(departure, wish, vehicle)
        self.times[row, DEPARTURE] = wish
        return True
