"""The meets and passes of a plan, and how much time each has to spare."""

from collections.abc import Iterator
from typing import Literal

from attrs import field, frozen

from meetpass.line.calls import ARRIVAL, DEPARTURE, sorted_order
from meetpass.line.conflicts import pairs_in_reach
from meetpass.line.pin_arcs import Arc
from meetpass.line.timetable import Timetable

_PLACE = 2**36


@frozen
class Meeting:
    """Two trains at one meetpoint. In a pass, `train` overtakes `other`."""

    kind: Literal["meet", "pass"]
    train: str
    other: str
    at: str
    time: int
    """When the later of the two comes."""
    margin_s: int
    """How late one of them can be before it holds up the other."""
    arcs: tuple[Arc, ...] = field(default=(), repr=False, eq=False)

    def __str__(self) -> str:
        verb = "meets" if self.kind == "meet" else "passes"
        return f"{self.train} {verb} {self.other} at {self.at}"


def find_meetings(timetable: Timetable, until: int | None = None) -> list[Meeting]:
    """Those still to come, and before `until`, in order of time."""
    line, times, table = timetable.line, timetable.times, timetable.line.call_table
    keys = times + (table.meetpoint * _PLACE)[:, None]
    order = sorted_order(keys[:, ARRIVAL], keys[:, DEPARTURE])
    reader, found = _Reader(timetable), []
    for a, b in pairs_in_reach(keys[order, ARRIVAL], keys[order, DEPARTURE] + 1):
        a, b = order[a], order[b]
        wanted = table.vehicle[table.train[a]] != table.vehicle[table.train[b]]
        wanted &= ~(table.happened[a, DEPARTURE] | table.happened[b, DEPARTURE])
        if until is not None:
            wanted &= times[b, ARRIVAL] < until
        for first, second in zip(a[wanted].tolist(), b[wanted].tolist(), strict=True):
            one, other = (int(table.train[row]) for row in (first, second))
            is_pass = table.outbound[one] == table.outbound[other]
            if arcs := tuple((reader.of_pass if is_pass else reader.of_meet)(first, second)):
                margin = min(int(times.flat[h] - times.flat[t]) - lag for t, h, lag in arcs)
                ids = line.trains[other].id, line.trains[one].id
                at, time = line.meetpoints[table.meetpoint[first]].name, int(times[second, ARRIVAL])
                found.append(Meeting("pass" if is_pass else "meet", *ids, at, time, margin, arcs))
    return sorted(found, key=lambda meeting: (meeting.time, meeting.at, meeting.train))


class _Reader:
    def __init__(self, timetable: Timetable) -> None:
        self._line, self._times, table = timetable.line, timetable.times, timetable.line.call_table
        self._segment = dict(zip(table.runs.tolist(), table.run_segment.tolist(), strict=True))

    def of_meet(self, first: int, second: int) -> Iterator[Arc]:
        for coming, going in ((first, second), (second, first)):
            if coming - 1 in self._segment and going in self._segment:
                segment = self._line.segments[self._segment[going]]
                if segment.tracks == 1:
                    lag = max(segment.clearance, self._safety(going))
                    yield 2 * coming + ARRIVAL, 2 * going + DEPARTURE, lag

    def of_pass(self, slow: int, fast: int) -> Iterator[Arc]:
        runs_through = all(row in self._segment for row in (slow - 1, slow, fast - 1, fast))
        if runs_through and self._times[fast, DEPARTURE] < self._times[slow, DEPARTURE]:
            before, after = (self._line.segments[self._segment[row]] for row in (slow - 1, slow))
            safety = self._safety(slow)
            yield 2 * slow + ARRIVAL, 2 * fast + ARRIVAL, max(before.headway_s, safety)
            yield 2 * fast + DEPARTURE, 2 * slow + DEPARTURE, max(after.headway_s, safety)

    def _safety(self, row: int) -> int:
        return self._line.meetpoints[int(self._line.call_table.meetpoint[row])].safety_s
