"""Gives each stay at a meetpoint a track."""

from bisect import bisect_right
from heapq import heappop, heappush

import numpy as np
from attrs import frozen

from meetpass.line.calls import ARRIVAL, DEPARTURE
from meetpass.line.timetable import Timetable


@frozen
class Stay:
    """A vehicle on a track, from its arrival to its departure with both instants included."""

    trains: tuple[str, ...]
    """One train, or the two of a turnaround."""
    arrival: int
    departure: int
    track: int
    """From 0. One at or past the meetpoint's capacity does not exist: the meetpoint is full."""


def assign_tracks(timetable: Timetable, meetpoint: int) -> list[Stay]:
    """The stays at a meetpoint in order of arrival, on as few tracks as can hold them.

    Track 0 is the through track: a train that stands while another runs through leaves it free.
    """
    line, table = timetable.line, timetable.line.call_table
    here = table.meetpoint[table.stays] == meetpoint
    first, last = table.stays[here], table.stay_end[here]
    arrivals, departures = timetable.times[first, ARRIVAL], timetable.times[last, DEPARTURE]
    found = np.column_stack((arrivals, departures, table.train[first], table.train[last]))
    through = sorted(arrivals[arrivals == departures].tolist())
    capacity = line.meetpoints[meetpoint].capacity or len(found)
    free = list(range(len(found) + 1))
    taken: list[tuple[int, int]] = []
    stays = []
    for arrival, departure, arriving, leaving in sorted(found.tolist()):
        while taken and taken[0][0] < arrival:
            heappush(free, heappop(taken)[1])
        track = heappop(free)
        passed = bisect_right(through, departure) > bisect_right(through, arrival)
        if track == 0 and passed and free[0] < capacity:
            track = heappop(free)
            heappush(free, 0)
        heappush(taken, (departure, track))
        trains = tuple(line.trains[train].id for train in dict.fromkeys((arriving, leaving)))
        stays.append(Stay(trains, arrival, departure, track))
    return stays
