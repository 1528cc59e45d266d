"""The compiled part: times from waits, and every passenger's quickest journey in those times.

Journeys come from one backward scan of the runs for all destinations at once. A value is an
arrival, shifted left by `CHANGE_BITS`, plus the number of changes, so fewer changes win a tie.
"""

from typing import Any

import numpy as np

from meetpass.passengers.service import Groups, Service

NEVER = 2**60
CHANGE_BITS = 12

_NEVER, _BITS = NEVER, CHANGE_BITS


def _own(values: Any) -> Any:
    return np.array(values, dtype=np.int64)


class Scanner:
    """A station's slots are its departures in order of time, and last one that never leaves."""

    def __init__(self, service: Service, groups: Groups, penalty_s: int) -> None:
        arcs, stations = service.arcs, len(service.stations)
        self.order = np.argsort(service.release, kind="stable").astype(np.int64)
        rank, by_head = np.argsort(self.order), np.argsort(arcs.head, kind="stable")
        self.passes = 2 + int(np.count_nonzero(rank[arcs.tail] > rank[arcs.head]))
        self.first_arc = _own(np.searchsorted(arcs.head[by_head], np.arange(len(rank) + 1)))
        self.tail, self.lag = _own(arcs.tail[by_head]), _own(arcs.length[by_head])
        self.times, self.latest = _own(service.release), _own(service.latest)
        self.station, self.transfer = _own(service.station), service.transfer_s
        self.boards, self.alights = _own(service.boards), _own(service.alights)
        runs = service.runs
        self.runs = _own(runs[np.argsort(service.release[2 * runs + 1], kind="stable")])
        slots = np.bincount(service.station[service.boards], minlength=stations) + 1
        self.first_slot = _own(np.append(0, np.cumsum(slots)))
        self.filled, self.slot_of = _own(slots), _own(service.station)
        self.slot_time = np.full(slots.sum(), NEVER, np.int64)
        self.slot_row = _own(self.slot_time)
        column = np.full(stations, -1)
        column[groups.goals] = np.arange(len(groups.goals))
        self.column, self.goal = _own(column), _own(groups.goal)
        self.aboard = np.full((len(service.station), len(groups.goals)), NEVER, np.int64)
        self.onward = np.full((slots.sum(), len(groups.goals)), NEVER, np.int64)
        self.origin, self.time = _own(groups.origin), _own(groups.time)
        self.by_start = _own(np.lexsort((groups.time, groups.origin)))
        self.count, self.planned = np.array(groups.count, dtype=float), _own(groups.planned)
        self.group_slot, self.arrival = _own(groups.time), _own(groups.time)
        self.penalty = penalty_s

    def settle(self, floor: Any, extra: Any, feeder: Any, until: Any) -> bool:
        """The earliest `times`. False if trains wait for each other, or the past would move."""
        passes = self.passes
        for event in range(self.times.shape[0]):
            self.times[event] = floor[event]
            passes += feeder[event] >= 0
        while passes:
            passes, moved = passes - 1, False
            for position in range(self.order.shape[0]):
                event = self.order[position]
                time = floor[event]
                for arc in range(self.first_arc[event], self.first_arc[event + 1]):
                    time = max(time, self.times[self.tail[arc]] + self.lag[arc])
                time = max(time + extra[event], until[event])
                if feeder[event] >= 0:
                    time = max(time, self.times[feeder[event]] + self.transfer)
                if time > self.latest[event]:
                    return False
                if time > self.times[event]:
                    self.times[event], moved = time, True
            if not moved:
                return True
        return False

    def route(self) -> float:
        """Each group's `arrival` in these `times`, and the passenger seconds that are lost."""
        if self._sort():
            # A change may then lead to a run that the scan has not come to yet.
            self.onward[:, :] = _NEVER
            while self._scan():
                pass
        else:
            self._scan()
        cost, here, slot = 0.0, -1, 0
        for position in range(self.by_start.shape[0]):
            group = self.by_start[position]
            if self.origin[group] != here:
                here = self.origin[group]
                slot = self.first_slot[here]
            while self.slot_time[slot] < self.time[group]:
                slot += 1
            self.group_slot[group], value = slot, self.onward[slot, self.goal[group]]
            if value >= _NEVER:
                self.arrival[group] = _NEVER
                cost += self.count[group] * self.penalty
            else:
                self.arrival[group] = value >> _BITS
                cost += self.count[group] * (self.arrival[group] - self.planned[group])
        return cost

    def trace(self, found: Any) -> None:
        """After `route`, a row for each ride: its group, and the calls at which it starts and ends.

        Of equally good trains, passengers take the first.
        """
        legs = 0
        for group in range(self.origin.shape[0]):
            goal, slot = self.goal[group], self.group_slot[group]
            value = self.onward[slot, goal]
            while value < _NEVER:
                while self.aboard[self.slot_row[slot], goal] != value:
                    slot += 1
                row = self.slot_row[slot] + 1
                found[legs, 0], found[legs, 1] = group, row - 1
                while self.aboard[row, goal] == value and not (
                    self.alights[row] and self.column[self.station[row]] == goal
                ):
                    row += 1
                found[legs, 2], legs = row, legs + 1
                if not value & ((1 << _BITS) - 1):
                    break
                slot = self._first_from(self.station[row], self.times[2 * row] + self.transfer)
                value -= 1

    def _sort(self) -> bool:
        """By insertion, as few runs move. True if a run and a change can take no time at all."""
        for position in range(self.runs.shape[0]):
            row, place = self.runs[position], position
            time = self.times[2 * row + 1]
            while place and (
                self.times[2 * self.runs[place - 1] + 1] > time
                or (self.times[2 * self.runs[place - 1] + 1] == time and self.runs[place - 1] > row)
            ):
                self.runs[place], place = self.runs[place - 1], place - 1
            self.runs[place] = row
        is_instant = False
        for place in range(self.filled.shape[0]):
            self.filled[place] = self.first_slot[place]
        for position in range(self.runs.shape[0]):
            row = self.runs[position]
            time = self.times[2 * row + 1]
            is_instant = is_instant or self.times[2 * row + 2] + self.transfer <= time
            if self.boards[row]:
                slot = self.filled[self.station[row]]
                self.slot_of[row], self.slot_row[slot], self.slot_time[slot] = slot, row, time
                self.filled[self.station[row]] = slot + 1
        return is_instant

    def _first_from(self, station: int, time: int) -> Any:
        low, high = self.first_slot[station], self.first_slot[station + 1] - 1
        while low < high:
            middle = (low + high) >> 1
            if self.slot_time[middle] < time:
                low = middle + 1
            else:
                high = middle
        return low

    def _scan(self) -> bool:
        """True if it has changed a value at a station."""
        goals, changed = self.aboard.shape[1], 0
        for position in range(self.runs.shape[0] - 1, -1, -1):
            row = self.runs[position]
            if self.alights[row + 1]:
                there = self.station[row + 1]
                slot = self._first_from(there, self.times[2 * row + 2] + self.transfer)
                for goal in range(goals):
                    self.aboard[row, goal] = min(
                        self.aboard[row + 1, goal], self.onward[slot, goal] + 1
                    )
                if self.column[there] >= 0:
                    self.aboard[row, self.column[there]] = self.times[2 * row + 2] << _BITS
            else:
                for goal in range(goals):
                    self.aboard[row, goal] = self.aboard[row + 1, goal]
            if self.boards[row]:
                slot = self.slot_of[row]
                for goal in range(goals):
                    there = min(self.aboard[row, goal], self.onward[slot + 1, goal])
                    changed |= there ^ self.onward[slot, goal]
                    self.onward[slot, goal] = there
        return changed != 0
