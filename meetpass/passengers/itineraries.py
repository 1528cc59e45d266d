"""The journeys of a group that can pay, soonest first, with the waits that each relies on.

Whatever is left out only flatters the group: it may always escape at the earliest arrival that a
journey left out could have. So a program over these journeys gives a true bound.
"""

from heapq import heappop, heappush
from itertools import count
from typing import NamedTuple

import numpy as np

from meetpass.passengers.outlook import Outlook
from meetpass.passengers.service import NONE
from meetpass.passengers.waiting import Wait

_FIRST_MARGIN_S = 600
_FIRST_WIDTH, _FIRST_PATIENCE = 4, 80
_FARTHEST = 6
"""In margins past the arrival in hand."""


class Itinerary(NamedTuple):
    arrival: int
    """If trains wait for nobody else."""
    event: int
    needs: frozenset[Wait]


class Prospects(NamedTuple):
    itineraries: tuple[Itinerary, ...]
    escape: int


def undominated(itineraries: list[Itinerary]) -> tuple[Itinerary, ...]:
    kept: list[Itinerary] = []
    for one in sorted(itineraries, key=lambda i: (i.arrival, i.event, len(i.needs))):
        if not any(other.event == one.event and other.needs <= one.needs for other in kept):
            kept.append(one)
    return tuple(kept)


class Planner:
    def __init__(self, outlook: Outlook) -> None:
        self._outlook, self._service = outlook, outlook.service
        service = outlook.service
        self._forecast, self._step = outlook.forecast.tolist(), service.step.tolist()
        self._station, self._alights = service.station.tolist(), service.alights.tolist()
        self._train, self._latest = [*service.train.tolist(), NONE], service.latest.tolist()
        self._onward: dict[tuple[int, int, int], list[tuple[int, int, int]]] = {}

    def prospects(self, group: int, in_hand: int, effort: int) -> Prospects:
        """`in_hand` is its arrival in the best plan so far. More `effort` leaves out less."""
        outlook, groups, transfer_s = self._outlook, self._outlook.groups, self._service.transfer_s
        goal, origin = int(groups.goal[group]), int(groups.origin[group])
        destination, forecast = int(groups.destination[group]), self._forecast
        margin, escape = effort * _FIRST_MARGIN_S, in_hand + effort * _FIRST_MARGIN_S * _FARTHEST
        if escape > (stranded := int(groups.planned[group]) + outlook.penalty_s):
            escape = stranded if outlook.may_be_stranded(group) else escape
        seen: dict[int, list[tuple[int, frozenset[Wait]]]] = {}
        found, ticket = list[Itinerary](), count(1)
        start = int(groups.time[group])
        heap = [(start, 0, NONE, start, frozenset[Wait]())]
        for _ in range(effort**2 * _FIRST_PATIENCE):
            if not heap or heap[0][0] >= min(in_hand + margin, escape):
                break
            bound, _, event, time, needs = heappop(heap)
            earlier = seen.setdefault(event, [])
            if any(then <= time and others <= needs for then, others in earlier):
                continue
            if len(earlier) >= effort * _FIRST_WIDTH:
                # Of many ways to one place, only what they all need is kept.
                time = min(time, *(then for then, _ in earlier))
                needs = needs.intersection(*(others for _, others in earlier))
            earlier.append((time, needs))
            row = event // 2
            if event != NONE and event % 2:
                for alights, at in self._ride(row, time):
                    if self._station[alights] != origin:
                        least = at + outlook.changing.item(alights, goal)
                        least = max(bound, least, outlook.arrival_changing.item(alights, goal))
                        heappush(heap, (least, next(ticket), 2 * alights, at, needs))
                    if self._station[alights] == destination:
                        break
            elif event != NONE and self._station[row] == destination:
                found.append(Itinerary(time, event, needs))
            else:
                ready = time if event == NONE else time + transfer_s
                there = origin if event == NONE else self._station[row]
                for soonest, riding, onward in self._departures(event, there, start, goal):
                    if soonest >= min(in_hand + margin, escape):
                        escape = min(escape, soonest)
                        break
                    leaves = max(forecast[onward], ready)
                    if leaves <= self._latest[onward]:
                        spare = forecast[onward] - (
                            start if event == NONE else forecast[event] + transfer_s
                        )
                        is_safe = spare >= (0 if event == NONE else margin)
                        wait = (onward, event, start if event == NONE else 0)
                        more = needs if is_safe else needs | {wait}
                        least = max(bound, soonest, leaves + riding)
                        heappush(heap, (least, next(ticket), onward, leaves, more))
        escape = min(escape, heap[0][0]) if heap else escape
        return Prospects(undominated([one for one in found if one.arrival < escape]), escape)

    def _ride(self, row: int, time: int) -> list[tuple[int, int]]:
        """The calls at which one can get off, each with its arrival."""
        calls = []
        while self._train[row + 1] == self._train[row]:
            time = max(self._forecast[2 * row + 2], time + self._step[2 * row + 1])
            row += 1
            calls += [(row, time)] * self._alights[row]
            time = max(self._forecast[2 * row + 1], time + self._step[2 * row])
        return calls

    def _departures(
        self, arrival: int, station: int, start: int, goal: int
    ) -> list[tuple[int, int, int]]:
        """Each with the earliest arrival and the least riding time by it, the soonest first."""
        key = (station, start, goal) if arrival == NONE else (NONE, arrival, goal)
        if key not in self._onward:
            outlook, rows, transfer_s = (
                self._outlook,
                self._service.departures[station],
                self._service.transfer_s,
            )
            if arrival == NONE:
                rows, ready = rows[outlook.open_to(rows, start)], start
            else:
                rows = rows[outlook.open_to(rows, outlook.timetables[:, arrival] + transfer_s)]
                rows, ready = rows[rows != arrival // 2], self._forecast[arrival] + transfer_s
            riding = outlook.riding[rows, goal]
            soonest = np.maximum(outlook.arrival[rows, goal], ready + riding)
            order = np.argsort(soonest, kind="stable")
            parts = soonest[order].tolist(), riding[order].tolist(), (2 * rows[order] + 1).tolist()
            self._onward[key] = list(zip(*parts, strict=True))
        return self._onward[key]
