"""A timetable as its file has it: any network, any days, and times with gaps."""

from collections.abc import Callable, Sequence
from datetime import date
from typing import Any

from attrs import Factory, define, field, frozen

from meetpass.limits import DAY_S
from meetpass.line.parts import Meetpoint, Segment, TrainClass

Times = Sequence[int | None]
Hop = tuple[int, int]
OnProgress = Callable[[float], object]
"""Told now and then what share of a file has been read. It may raise, to give up."""

EVERY_WEEKDAY = frozenset(range(7))


@frozen(cache_hash=True)
class Days:
    """When a train runs. Monday is weekday 0."""

    weekdays: frozenset[int] = EVERY_WEEKDAY
    first: date | None = None
    last: date | None = None
    added: frozenset[date] = frozenset()
    removed: frozenset[date] = frozenset()

    @classmethod
    def from_digits(cls, digits: str) -> "Days":
        """`1111100` is Monday to Friday."""
        return cls(frozenset(day for day, digit in enumerate(digits[:7]) if digit == "1"))

    @property
    def is_dated(self) -> bool:
        return bool(self.first or self.last or self.added or self.removed)

    def __contains__(self, day: date) -> bool:
        if day in self.added or day in self.removed:
            return day in self.added
        return day.weekday() in self.weekdays and (self.first or day) <= day <= (self.last or day)


@define
class Station:
    name: str
    codes: tuple[str, ...] = ()
    """Other names by which it may be asked for."""
    km: float | None = None
    tracks: int | None = None
    position: tuple[float, float] | None = None
    """Latitude and longitude."""
    stated: Meetpoint | None = None
    """From a file that Meetpass wrote, which leaves nothing to infer."""


@define
class Link:
    """What the file says of the track between two stations."""

    km: float | None = None
    tracks: int | None = None
    is_sure: bool = False
    """Most programs write one track when their user has said nothing."""
    stated: Segment | None = None


@define
class Run:
    """A train, with the stations that the file names for it in the order of its running."""

    name: str
    stations: tuple[int, ...] = ()
    arrivals: Times = ()
    departures: Times = ()
    key: str = ""
    """Its name when several trains share `name`."""
    kind: str = ""
    priority: int | None = None
    weight: float | None = None
    days: Days | None = None
    timetable: str = ""
    fault: str = ""
    """Why it must be left out."""
    place: str = ""
    least: dict[int, tuple[int | None, int | None]] | None = None
    """The least dwell and run, by position in `stations`."""
    part_of: tuple[str, int] | None = None
    """The train that it is a part of, and the number of the stretch that it runs."""
    is_light_rail: bool = False
    shape: str = ""


@define(kw_only=True)
class Source:
    format: str
    name: str = ""
    stations: list[Station] = Factory(list)
    runs: list[Run] = Factory(list)
    routes: list[tuple[int, ...]] = Factory(list)
    """Rows of stations in the order in which the file lists them."""
    routes_are_all: bool = False
    """Whether every track is in `routes`. If not, the runs show where the others are."""
    links: dict[Hop, Link] = Factory(dict)
    timetables: list[str] = Factory(list)
    notes: list[str] = Factory(list)
    is_draft: bool = False
    """Typed by hand: a slip is refused, and a conflict may well be real."""
    is_feed: bool = False
    """It may hold a whole country, of which no corridor is the obvious one."""
    repeats_daily: bool = False
    measure: (
        Callable[[Sequence[int], Sequence[Run], OnProgress], tuple[list[float], str]] | None
    ) = None
    """Gives the km between the stations of a corridor, and where they are from."""
    classes: list[TrainClass] | None = None
    extras: dict[str, Any] = field(factory=dict)
    """Fields of the line that only a file written by Meetpass has."""

    def link(self, one: int, other: int) -> Link:
        return self.links.setdefault(hop(one, other), Link())


def hop(one: int, other: int) -> Hop:
    return (one, other) if one < other else (other, one)


def past_midnight(arrivals: Times, departures: Times) -> tuple[list[int | None], list[int | None]]:
    """With hours that run on past 24. A step back of under half a day stays, as the slip it is."""
    times = [time for pair in zip(arrivals, departures, strict=True) for time in pair]
    before = 0
    for position, time in enumerate(times):
        if time is not None:
            if time < before - DAY_S // 2:
                time += (before - time + DAY_S // 2) // DAY_S * DAY_S
            times[position] = before = time
    return times[::2], times[1::2]
