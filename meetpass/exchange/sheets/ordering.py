"""Puts a train's entries in the order of its running, and tells arrivals from departures."""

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

_LONGEST_WAIT_S = 18 * 3600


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
    return min(stops, upwards, swapped, key=faults)


def as_listed(stops: list[Stop]) -> list[Stop]:
    """Reversed only if that mends it wholly, as for trains of both ways in the line's order."""
    if any(faults(stops)[:2]) and stops[-1].departure is not None:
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
