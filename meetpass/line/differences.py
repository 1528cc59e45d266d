"""Where two plans for one line let their trains meet and pass differently."""

from collections.abc import Iterator
from functools import cache
from typing import Literal, NamedTuple

import numpy as np
from attrs import frozen

from meetpass.line.calls import ARRIVAL, DEPARTURE, Ints
from meetpass.line.timetable import Timetable


@frozen
class Encounter:
    """One thing that two trains do about each other, at the meetpoint of that number.

    meet: both are there at once, and `first` came first.
    cross: they run past each other on the segment that starts there.
    pass: `first` overtakes `second`.
    lead: `first` is first onto the track that they share, and `second` sets off from there.
    """

    kind: Literal["meet", "cross", "pass", "lead"]
    first: str
    second: str
    meetpoint: int
    time: int


@frozen
class Difference:
    """Two trains that take some segment in another order, and what they do in each plan."""

    trains: tuple[str, str]
    one: tuple[Encounter, ...]
    other: tuple[Encounter, ...]

    @property
    def time(self) -> int:
        return min(encounter.time for encounter in self.one + self.other)


def find_differences(
    one: Timetable, other: Timetable, until: int | None = None
) -> list[Difference]:
    """In order of time. From `until`, the end of a horizon, no order has been decided."""
    trains, in_one, in_other = one.line.trains, _Encounters(one), _Encounters(other)
    differences = []
    for a, b in sorted(set(_reordered(one, other))):
        here, there = in_one.between(a, b), in_other.between(a, b)
        if here[0].kind == there[0].kind == "lead" and here[0].first == there[0].first:
            # Setting off in the same order is worth telling only of a plan with no pass.
            here, there = here[1:] or here, there[1:] or there
        differences.append(Difference((trains[a].id, trains[b].id), here, there))
    decided = (d for d in differences if until is None or d.time < until)
    return sorted(decided, key=lambda difference: difference.time)


def _reordered(one: Timetable, other: Timetable) -> Iterator[tuple[int, int]]:
    """The trains of each two runs that share a track and take it in another order."""
    line, table = one.line, one.line.call_table
    train = table.train[table.runs]
    is_double = np.array([segment.tracks == 2 for segment in line.segments])[table.run_segment]
    track = 2 * table.run_segment + (is_double & table.outbound[train])
    before, after = (np.lexsort((_middles(plan), track)) for plan in (one, other))
    rank = np.argsort(after)[before]
    # Only a run with a lower rank somewhere after it can be the earlier of a swapped pair.
    lowest_from = np.minimum.accumulate(rank[::-1])[::-1]
    for n in np.flatnonzero(rank > lowest_from).tolist():
        end = np.searchsorted(lowest_from, rank[n])
        a = int(train[before[n]])
        for b in train[before[n:end][rank[n:end] < rank[n]]].tolist():
            yield min(a, b), max(a, b)


def _middles(timetable: Timetable) -> Ints:
    """Twice the middle of each run, which orders runs even where they overlap."""
    runs = timetable.line.call_table.runs
    middles: Ints = timetable.times[runs, DEPARTURE] + timetable.times[runs + 1, ARRIVAL]
    return middles


class _Journey(NamedTuple):
    id: str
    outbound: bool
    times: dict[int, list[int]]
    """Arrival and departure by meetpoint."""
    runs: dict[int, tuple[int, int]]
    """Entry and exit by segment, in the order of travel."""


class _Encounters:
    def __init__(self, timetable: Timetable) -> None:
        self._timetable = timetable
        self._journey = cache(self._read_journey)

    def between(self, one: int, other: int) -> tuple[Encounter, ...]:
        a, b = self._journey(one), self._journey(other)
        shared = [k for k in a.runs if k in b.runs]
        ahead = [sum(a.runs[k]) <= sum(b.runs[k]) for k in shared]
        if a.outbound == b.outbound:
            return tuple(_following(a, b, shared, ahead))
        return (_opposing(a, b, shared, ahead),)

    def _read_journey(self, train: int) -> _Journey:
        line, table = self._timetable.line, self._timetable.line.call_table
        places = table.meetpoint[table.rows(train)].tolist()
        times = self._timetable.times[table.rows(train)].tolist()
        runs = {
            min(places[n : n + 2]): (times[n][DEPARTURE], times[n + 1][ARRIVAL])
            for n in range(len(places) - 1)
        }
        by_place = dict(zip(places, times, strict=True))
        return _Journey(line.trains[train].id, bool(table.outbound[train]), by_place, runs)


def _following(
    a: _Journey, b: _Journey, shared: list[int], ahead: list[bool]
) -> Iterator[Encounter]:
    for n, segment in enumerate(shared):
        if n == 0 or ahead[n] != ahead[n - 1]:
            first, second = (a, b) if ahead[n] else (b, a)
            place = segment if a.outbound else segment + 1
            time = (first if n else second).times[place][DEPARTURE]
            yield Encounter("pass" if n else "lead", first.id, second.id, place, time)


def _opposing(a: _Journey, b: _Journey, shared: list[int], ahead: list[bool]) -> Encounter:
    for segment in shared:
        (entry, leave), (other_entry, other_leave) = a.runs[segment], b.runs[segment]
        if entry < other_leave and other_entry < leave:
            return Encounter("cross", a.id, b.id, segment, max(entry, other_entry))
    taken = sum(ahead)
    place = shared[0] + taken if a.outbound else shared[0] + 1 - taken
    first, second = sorted((a, b), key=lambda journey: journey.times[place])
    if second.times[place][ARRIVAL] <= first.times[place][DEPARTURE] or 0 < taken < len(shared):
        return Encounter("meet", first.id, second.id, place, second.times[place][ARRIVAL])
    first, second = (a, b) if taken else (b, a)
    return Encounter("lead", first.id, second.id, place, second.times[place][DEPARTURE])
