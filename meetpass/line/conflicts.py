"""Finds every broken rule between trains by sorted sweeps. It shares no code with the search."""

from collections.abc import Iterator
from itertools import chain, islice
from typing import Literal

import numpy as np
from attrs import frozen

from meetpass.errors import InputError
from meetpass.limits import MAX_CONFLICTS
from meetpass.line.broken_pins import first_breach
from meetpass.line.calls import ARRIVAL, DEPARTURE, Ints, call_row, sorted_order
from meetpass.line.model import Line
from meetpass.line.parts import SpeedRestriction, Window
from meetpass.line.pins import describe_pin
from meetpass.line.present import trains_of
from meetpass.line.timetable import Timetable, forecast

ConflictKind = Literal[
    "meet", "pass", "safety", "capacity", "closure", "speed_restriction", "connection", "pin"
]

# Places are swept in one pass, by a key of place * _PLACE + time.
_PLACE = 2**36
_PAIRS_AT_ONCE = 2**18


@frozen
class Conflict:
    """A broken rule, on the segment or at the meetpoint of that number.

    `trains` come in order of entry; at a full meetpoint the last is the one that finds it full.
    The rule is broken from `time` to `until`.
    """

    kind: ConflictKind
    trains: tuple[str, ...]
    place: str
    time: int
    until: int
    segment: int | None = None
    meetpoint: int | None = None
    is_head_on: bool = False
    """Whether both trains of a meet are already out on the segment."""
    pin: str = ""
    """The broken pin, in words."""


def find_conflicts(subject: Line | Timetable) -> list[Conflict]:
    """The conflicts in a timetable, or in a line's forecast, in order of time."""
    timetable = forecast(subject) if isinstance(subject, Line) else subject
    conflicts = list(islice(unordered_conflicts(timetable), MAX_CONFLICTS + 1))
    if len(conflicts) > MAX_CONFLICTS:
        raise InputError(f"the timetable has more conflicts than the limit of {MAX_CONFLICTS:,}")
    return sorted(conflicts, key=lambda c: (c.time, c.kind, c.place, c.trains))


def unordered_conflicts(timetable: Timetable) -> Iterator[Conflict]:
    sweeps = (_on_segments, _in_windows, _too_close, _over_capacity, _broken_connections)
    return chain.from_iterable(sweep(timetable) for sweep in (*sweeps, _broken_pins))


def pairs_in_reach(start: Ints, reach: Ints) -> Iterator[tuple[Ints, Ints]]:
    """Batches of positions i < j in the sorted `start` with start[j] < reach[i]."""
    positions = np.arange(len(start))
    counts = np.maximum(0, np.searchsorted(start, reach) - positions - 1)
    ends = np.cumsum(counts)
    cuts = np.flatnonzero(np.diff(ends // _PAIRS_AT_ONCE)) + 1
    for batch in np.split(positions, cuts):
        sizes = counts[batch]
        earlier = np.repeat(batch, sizes)
        steps = np.arange(len(earlier)) - np.repeat(np.cumsum(sizes) - sizes, sizes)
        yield earlier, earlier + steps + 1


def _on_segments(timetable: Timetable) -> Iterator[Conflict]:
    line, times, table = timetable.line, timetable.times, timetable.line.call_table
    entry, leave = times[table.runs, DEPARTURE], times[table.runs + 1, ARRIVAL]
    order = sorted_order(table.run_segment * _PLACE + entry, leave)
    entry, leave, segment = entry[order], leave[order], table.run_segment[order]
    train = table.train[table.runs[order]]
    rules = np.array([(s.headway_s, s.clearance, s.tracks, s.one_train) for s in line.segments])
    headway, clearance, tracks, one_train = rules[segment].T
    reach = leave + np.maximum(headway, clearance)
    entered = table.happened[table.runs[order], DEPARTURE]
    left = table.happened[table.runs[order] + 1, ARRIVAL]
    for a, b in pairs_in_reach(segment * _PLACE + entry, segment * _PLACE + reach):
        opposing = table.outbound[train[a]] != table.outbound[train[b]]
        blocked = entry[b] < leave[a] + clearance[a]
        crowded = np.minimum(entry[b] - entry[a], leave[b] - leave[a]) < headway[a]
        broken = np.where(
            opposing, blocked & (tracks[a] == 1), crowded | (blocked & (one_train[a] == 1))
        )
        # Of two trains that have both entered, only what is still ahead of them counts.
        begun, both_out, apart = entered[a] & entered[b], ~(left[a] | left[b]), leave[b] - leave[a]
        close = np.where(both_out, apart, abs(apart)) < headway[a]
        ahead = np.where(opposing, broken & both_out, close & ~(left[a] & left[b]))
        broken = np.where(begun, ahead, broken)
        broken &= table.vehicle[train[a]] != table.vehicle[train[b]]
        until = np.minimum(leave[b], reach[a])
        found = np.column_stack((opposing, begun, train[a], train[b], segment[a], entry[b], until))
        for is_meet, has_begun, first, second, k, time, end in found[broken].tolist():
            trains = line.trains[first].id, line.trains[second].id
            kind: ConflictKind = "meet" if is_meet else "pass"
            head_on = bool(is_meet and has_begun)
            yield Conflict(kind, trains, line.segment_name(k), time, end, k, is_head_on=head_on)


def _in_windows(timetable: Timetable) -> Iterator[Conflict]:
    line, times, table = timetable.line, timetable.times, timetable.line.call_table
    runs_on: dict[int, Ints] = {}
    for window in line.disturbances:
        if not isinstance(window, Window):
            continue
        k = line.segment_number(window)
        if k not in runs_on:
            runs_on[k] = table.runs[table.run_segment == k]
        rows = runs_on[k]
        entry, leave = times[rows, DEPARTURE], times[rows + 1, ARRIVAL]
        broken = (entry < window.end) & (leave > window.start) & ~table.happened[rows + 1, ARRIVAL]
        kind: ConflictKind = "closure"
        if isinstance(window, SpeedRestriction):
            kind = "speed_restriction"
            broken &= leave - entry < window.run_s
        else:
            # A train that has entered, and cannot be clear before the closure, runs on.
            late = table.forecast[rows + 1, ARRIVAL] > window.start
            broken &= ~(table.happened[rows, DEPARTURE] & late)
        found = np.column_stack((table.train[rows], entry, leave))[broken]
        for train, start, end in found.tolist():
            span = max(start, window.start), min(end, window.end)
            yield Conflict(kind, (line.trains[train].id,), line.segment_name(k), *span, segment=k)


def _too_close(timetable: Timetable) -> Iterator[Conflict]:
    line, table = timetable.line, timetable.line.call_table
    gaps = np.array([meetpoint.safety_s for meetpoint in line.meetpoints])[table.meetpoint]
    row = np.repeat(np.flatnonzero(gaps), 2)
    time = timetable.times[gaps > 0].ravel()
    key = table.meetpoint[row] * _PLACE + time
    # A train that runs through has its two events at one time; one stands for both.
    distinct = np.flatnonzero(np.diff(key, append=-1) | np.diff(row, append=-1))
    order = distinct[sorted_order(key[distinct], row[distinct])]
    row, time, key = row[order], time[order], key[order]
    happened = table.happened[gaps > 0].ravel()[order]
    seen: set[tuple[int, int]] = set()
    # Of the close pairs of events of two calls, the sweep reaches the earliest first.
    for a, b in pairs_in_reach(key, key + gaps[row]):
        apart = table.vehicle[table.train[row[a]]] != table.vehicle[table.train[row[b]]]
        apart &= ~(happened[a] & happened[b])
        found = np.column_stack((row[a], row[b], time[b], time[a] + gaps[row[a]]))[apart]
        for first, second, start, end in found.tolist():
            pair = min(first, second), max(first, second)
            if pair not in seen:
                seen.add(pair)
                u = int(table.meetpoint[first])
                trains = line.trains[table.train[first]].id, line.trains[table.train[second]].id
                yield Conflict("safety", trains, line.meetpoints[u].name, start, end, meetpoint=u)


def _over_capacity(timetable: Timetable) -> Iterator[Conflict]:
    line, times, table = timetable.line, timetable.times, timetable.line.call_table
    where = table.meetpoint[table.stays]
    arrival = where * _PLACE + times[table.stays, ARRIVAL]
    departure = where * _PLACE + times[table.stay_end, DEPARTURE]
    coming = ~table.happened[table.stays, ARRIVAL]
    order = sorted_order(arrival, departure + coming * (_PLACE // 2))
    where, arrival, departure = where[order], arrival[order], departure[order]
    train = table.train[table.stays[order]]
    capacity = np.array([m.capacity or len(line.trains) * 2 for m in line.meetpoints])[where]
    present = np.arange(len(order)) - np.searchsorted(np.sort(departure), arrival)
    for i in np.flatnonzero((present >= capacity) & coming[order]).tolist():
        u = int(where[i])
        begin = int(np.searchsorted(where, u))
        standing = begin + np.flatnonzero(departure[begin : i + 1] >= arrival[i])
        trains = tuple(line.trains[t].id for t in train[standing].tolist())
        freed = np.sort(departure[standing])[-capacity[i] - 1]
        span = int(arrival[i]) - u * _PLACE, int(freed) - u * _PLACE
        yield Conflict("capacity", trains, line.meetpoints[u].name, *span, meetpoint=u)


def _broken_connections(timetable: Timetable) -> Iterator[Conflict]:
    line, times = timetable.line, timetable.times
    for link in line.connections:
        if link.required:
            ready = int(times[call_row(line, link.feeder, link.at), ARRIVAL]) + link.min_s
            onward = call_row(line, link.onward, link.at)
            leaves = int(times[onward, DEPARTURE])
            if leaves < ready and not line.call_table.happened[onward, DEPARTURE]:
                trains, u = (link.feeder, link.onward), line.meetpoint_number(link.at)
                yield Conflict("connection", trains, link.at, leaves, ready, meetpoint=u)


def _broken_pins(timetable: Timetable) -> Iterator[Conflict]:
    line = timetable.line
    for pin in line.pins:
        if breach := first_breach(timetable, pin):
            u, span = int(line.call_table.meetpoint[breach.row]), (breach.time, breach.until)
            place, words = line.meetpoints[u].name, describe_pin(line, pin)
            yield Conflict("pin", trains_of(pin), place, *span, meetpoint=u, pin=words)


_WORDS = {
    "meet": "{0} and {1} meet on {place}",
    "pass": "{1} runs too close behind {0} on {place}",
    "safety": "{0} and {1} are within the safety interval at {place}",
    "closure": "{0} is on {place} while it is closed",
    "speed_restriction": "{0} is too fast for the speed restriction on {place}",
    "connection": "{1} leaves {place} without its required connection from {0}",
}


def describe(conflict: Conflict) -> str:
    """One sentence, without the time."""
    if conflict.kind == "pin":
        return f"a pin is not kept: {conflict.pin}"
    if conflict.is_head_on:
        return "{} and {} face each other on {}".format(*conflict.trains, conflict.place)
    if conflict.kind == "capacity":
        *standing, late = conflict.trains
        return f"{late} finds {conflict.place} full with {', '.join(standing)}"
    return _WORDS[conflict.kind].format(*conflict.trains, place=conflict.place)
