"""Puts a train's entries in the order of its running, and tells arrivals from departures."""

import re
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from meetpass.errors import InputError
from meetpass.exchange.sheets.entries import Entry, Listing
from meetpass.exchange.sheets.headings import Event
from meetpass.exchange.sheets.times import Clock
from meetpass.exchange.source import past_midnight
from meetpass.limits import DAY_S
from meetpass.line.editing.typed import read_number

_HOUR_S = 3600
_LONGEST_WAIT_S = 18 * _HOUR_S


class Stop(NamedTuple):
    entry: Entry
    arrival: int | None
    departure: int | None

    @property
    def is_timed(self) -> bool:
        return self.arrival is not None or self.departure is not None


def read_stops(listing: Listing, clock: Clock) -> list[Stop]:
    """In the order of the sheet, from the first time to the last."""
    stops = []
    for entry in listing.entries:
        times: list[tuple[Event | None, int]] = []
        for event, cell in entry.times:
            try:
                times += [(own or event, time) for own, time in clock.read(cell.text)]
            except InputError as error:
                raise InputError(f"{cell.place}: {error}") from None
        if len(times) > 1:
            if (times[0][0], times[-1][0]) == ("departure", "arrival"):
                times.reverse()
            stops.append(Stop(entry, times[0][1], times[-1][1]))
        elif times:
            event, time = times[0]
            stops.append(
                Stop(
                    entry,
                    None if event in (None, "departure") else time,
                    None if event == "arrival" else time,
                )
            )
        else:
            stops.append(Stop(entry, None, None))
    if "half" in listing.facts:
        stops = _on_a_whole_day(stops, is_pm=listing.facts["half"].text.lower().startswith("p"))
    else:
        stops = _by_marked_times(stops, clock)
    timed = [n for n, stop in enumerate(stops) if stop.is_timed]
    return stops[timed[0] : timed[-1] + 1] if timed else []


def _on_a_whole_day(stops: list[Stop], *, is_pm: bool) -> list[Stop]:
    """The heading is true of the first time, and each later one is near the one before."""
    half = DAY_S // 2
    before = half * is_pm + half // 2

    def near(time: int | None) -> int | None:
        nonlocal before
        if time is not None:
            before += (time - before + half // 2) % half - half // 2
        return None if time is None else before % DAY_S

    return [Stop(stop.entry, near(stop.arrival), near(stop.departure)) for stop in stops]


def _by_marked_times(stops: list[Stop], clock: Clock) -> list[Stop]:
    """Where only some times of a train say am or pm, each other one is near its neighbour."""
    marked = {
        time
        for stop in stops
        for _, cell in stop.entry.times
        if clock.names_the_half(cell.text)
        for _, time in clock.read(cell.text)[-1:]
    }
    times = [time for stop in stops for time in (stop.arrival, stop.departure)]
    first = next((n for n, time in enumerate(times) if time in marked), None)
    if first is None:
        return stops
    half = DAY_S // 2
    for side in (range(first, len(times)), range(first, -1, -1)):
        before = 0
        for n in side:
            if (time := times[n]) is None:
                continue
            if time not in marked and _HOUR_S <= time < half + _HOUR_S:
                time = (before + (time - before + half // 2) % half - half // 2) % DAY_S
            times[n] = before = time
    return [Stop(stop.entry, *times[2 * n : 2 * n + 2]) for n, stop in enumerate(stops)]


def without_placeholders(trains: list[list[Stop]], notes: list[str]) -> list[list[Stop]]:
    """Databases and formulas give 0:00 for the first arrival and the last departure."""

    def is_zero(stop: Stop, event: Event) -> bool:
        cells = (cell.text for own, cell in stop.entry.times if own == event)
        return None not in stop and any(re.fullmatch("0?0:00(:00)?", text) for text in cells)

    running = [stops for stops in trains if len(stops) > 1]
    if len(running) > 1 and all(is_zero(stops[0], "arrival") for stops in running):
        notes.append("Every train arrives at its start at 0:00, which is taken for no time.")
        trains = [[*(s._replace(arrival=None) for s in each[:1]), *each[1:]] for each in trains]
    if len(running) > 1 and all(is_zero(stops[-1], "departure") for stops in running):
        notes.append("Every train leaves its end at 0:00, which is taken for no time.")
        trains = [[*each[:-1], *(s._replace(departure=None) for s in each[-1:])] for each in trains]
    return trains


def _passes_noon(stops: Sequence[Stop]) -> bool:
    """12:50 and then 1:05 is a twelve-hour clock, and not a run of 11:45 the other way."""
    times = [time for stop in stops for time in (stop.arrival, stop.departure) if time is not None]
    back = [(earlier, later) for earlier, later in pairwise(times) if later < earlier]
    if len(back) != 1 or back[0][0] // _HOUR_S not in (11, 12) or back[0][1] // _HOUR_S != 1:
        return False
    cells = (cell.text for stop in stops for _, cell in stop.entry.times)
    return any(re.fullmatch("1[:.,][0-9]{2}", text) for text in cells)


def faults(stops: Sequence[Stop]) -> tuple[bool, int, int]:
    """Whether it waits most of a day, how often time runs backwards, and how long it takes."""
    arrivals, departures = past_midnight([s.arrival for s in stops], [s.departure for s in stops])
    times = [t for pair in zip(arrivals, departures, strict=True) for t in pair if t is not None]
    steps = [later - earlier for earlier, later in pairwise(times)]
    is_of_a_day = all(
        (time or 0) < DAY_S for stop in stops for time in (stop.arrival, stop.departure)
    )
    is_wrapped = max(steps, default=0) > _LONGEST_WAIT_S and is_of_a_day
    return is_wrapped, sum(step < 0 for step in steps), sum(map(abs, steps))


def either_way(stops: list[Stop]) -> list[Stop]:
    """Down the sheet or up it. Read upwards, the upper of a station's two rows is the departure."""
    upwards = stops[::-1]
    swapped = [
        Stop(stop.entry, stop.departure, stop.arrival) if None not in stop else stop
        for stop in upwards
    ]
    best = min(stops, upwards, swapped, key=faults)
    return next((way for way in (best, stops, upwards) if _passes_noon(way)), best)


def as_listed(stops: list[Stop]) -> list[Stop]:
    """Reversed only if that mends it wholly, as for trains of both ways in the line's order."""
    if any(faults(stops)[:2]) and stops[-1].departure is not None and not _passes_noon(stops):
        return stops if any(faults(stops[::-1])[:2]) else stops[::-1]
    return stops


def by_sequence(stops: list[Stop]) -> list[Stop] | None:
    try:
        return sorted(stops, key=lambda stop: read_number(stop.entry.facts["sequence"].text))
    except (KeyError, InputError):
        return None


def by_time(stops: list[Stop]) -> list[Stop]:
    """For rows that are sorted by something else. A gap of over half a day is before its start."""

    def time(stop: Stop) -> int:
        return stop.departure or 0 if stop.arrival is None else stop.arrival

    timed = sorted(
        (s for s in stops if s.is_timed), key=lambda s: (time(s), s.departure or time(s))
    )
    if timed and time(timed[-1]) < DAY_S:
        for n, (earlier, later) in enumerate(pairwise(timed), 1):
            if time(later) - time(earlier) > DAY_S // 2:
                return timed[n:] + timed[:n]
    return timed
