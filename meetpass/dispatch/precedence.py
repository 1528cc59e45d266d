"""Who follows whom in a plan, so that a delay can be passed on with every order kept.

The arrival of call row r is event 2r, and its departure 2r + 1.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from meetpass.line.calls import ARRIVAL, DEPARTURE, Ints, call_row
from meetpass.line.model import Line
from meetpass.line.timetable import Timetable, forecast

_Arcs = tuple[Any, Any, Any]
"""Tails, heads and lags."""

_MOST_AT_ONE_INSTANT = 200


class Precedence:
    """Arcs between events, each after all the arcs that lead to its tail."""

    def __init__(self, times: Ints, arcs: list[_Arcs]) -> None:
        parts = [np.array(np.broadcast_arrays(*part), np.int64).reshape(3, -1) for part in arcs]
        tail, head, lag = np.concatenate(parts, axis=1)
        rank = _ranks(times, tail, head)
        order = np.flatnonzero(rank[tail] < rank[head])
        order = order[np.argsort(rank[head[order]], kind="stable")]
        self.arcs: list[list[int]] = np.column_stack((tail, head, lag))[order].tolist()

    def spread(self, earliest: Ints, latest: Ints) -> Ints:
        """Each event as early as the arcs allow, and never after `latest`."""
        times, caps = np.minimum(earliest, latest).ravel().tolist(), latest.ravel().tolist()
        for tail, head, lag in self.arcs:
            if (time := times[tail] + lag) > times[head]:
                times[head] = min(time, caps[head])
        return np.array(times, dtype=np.int64).reshape(-1, 2)


def each_alone(line: Line) -> Precedence:
    """Only what ties a train to itself and to its vehicle."""
    return Precedence(forecast(line).times.ravel(), list(_own_arcs(line)))


def as_ordered(timetable: Timetable) -> Precedence:
    """With every order of two trains that the timetable has. Its conflicts tie nothing."""
    line, times = timetable.line, timetable.times.ravel()
    vehicle = np.repeat(line.call_table.vehicle[line.call_table.train], 2)
    arcs = list(_own_arcs(line))
    for part in (*_on_tracks(timetable), *_at_meetpoints(timetable), *_connections(line)):
        tail, head, lag = np.broadcast_arrays(*part)
        kept = (times[tail] + lag <= times[head]) & (vehicle[tail] != vehicle[head])
        arcs.append((tail[kept], head[kept], lag[kept]))
    return Precedence(times, arcs)


def successions(timetable: Timetable, among: NDArray[np.bool_] | None = None) -> tuple[Ints, Ints]:
    """The entry of each run, and that of the next onto its track. `among` marks the calls."""
    line, times, table = timetable.line, timetable.times, timetable.line.call_table
    is_double = np.array([segment.tracks == 2 for segment in line.segments])[table.run_segment]
    track = 2 * table.run_segment + (is_double & table.outbound[table.train[table.runs]])
    order = np.lexsort((times[table.runs + 1, ARRIVAL], times[table.runs, DEPARTURE], track))
    if among is not None:
        order = order[among[table.runs[order]]]
    same, entry = track[order[:-1]] == track[order[1:]], 2 * table.runs[order] + DEPARTURE
    return entry[:-1][same], entry[1:][same]


def _ranks(times: Ints, tail: Ints, head: Ints) -> Ints:
    """In order of time, and within one instant along the arcs."""
    instant = times[tail] == times[head]
    tail, head, depth = tail[instant], head[instant], np.zeros_like(times)
    for _ in range(_MOST_AT_ONE_INSTANT):
        if (depth[tail] < depth[head]).all():
            break
        np.maximum.at(depth, head, depth[tail] + 1)
    return np.argsort(np.lexsort((depth, times)))


def _own_arcs(line: Line) -> Iterator[_Arcs]:
    table = line.call_table
    arrivals, entries = 2 * np.arange(len(table.train)), 2 * table.runs + DEPARTURE
    yield arrivals, arrivals + 1, table.min_dwell
    yield entries, entries + 1, table.min_run[table.runs]
    arriving, leaving, min_s = np.array(table.turnarounds, dtype=np.int64).reshape(-1, 3).T
    yield 2 * arriving, 2 * leaving + 1, min_s
    for side in (ARRIVAL, DEPARTURE):
        yield 2 * arriving + side, 2 * leaving + side, 0


def _on_tracks(timetable: Timetable) -> Iterator[_Arcs]:
    line, table = timetable.line, timetable.line.call_table
    first, second = successions(timetable)
    segment = np.minimum(table.meetpoint[first // 2], table.meetpoint[first // 2 + 1])
    rules = np.array([(s.headway_s, s.clearance, s.one_train) for s in line.segments])
    headway, clearance, one_train = rules[segment].T
    following = table.outbound[table.train[first // 2]] == table.outbound[table.train[second // 2]]
    for end in (0, 1):
        yield first[following] + end, second[following] + end, headway[following]
    blocked = ~following | (one_train > 0)
    yield first[blocked] + 1, second[blocked], clearance[blocked]


def _at_meetpoints(timetable: Timetable) -> Iterator[_Arcs]:
    line, table, times = timetable.line, timetable.line.call_table, timetable.times.ravel()
    place = np.repeat(table.meetpoint, 2)

    def in_order(events: Ints) -> Ints:
        return events[np.lexsort((times[events], place[events]))]

    gap = np.array([meetpoint.safety_s for meetpoint in line.meetpoints])[place]
    events = in_order(np.flatnonzero(gap))
    same = place[events[:-1]] == place[events[1:]]
    yield events[:-1][same], events[1:][same], gap[events[1:][same]]
    # With N tracks, each train to come needs all but N - 1 of those before it to have gone.
    comings, goings = in_order(2 * table.stays), in_order(2 * table.stay_end + DEPARTURE)
    tracks = np.array([m.capacity or len(times) for m in line.meetpoints])[place[comings]]
    freed = np.arange(len(comings)) - tracks
    full = (freed >= 0) & (place[goings[freed.clip(min=0)]] == place[comings])
    yield goings[freed[full]], comings[full], 1


def _connections(line: Line) -> Iterator[_Arcs]:
    for link in line.connections:
        if link.required:
            feeder, onward = (call_row(line, t, link.at) for t in (link.feeder, link.onward))
            yield [2 * feeder + ARRIVAL], [2 * onward + DEPARTURE], link.min_s
