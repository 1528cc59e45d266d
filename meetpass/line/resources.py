"""A line's segments and meetpoints as the resources of a search problem.

Two uses that have both begun may have broken a rule, which is history. So they never share a
resource: each has its own copy of the uses to come, and is kept from the other only in what is
still ahead of them.
"""

from collections.abc import Sequence
from itertools import combinations
from math import comb
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from meetpass.errors import InputError
from meetpass.line.calls import ARRIVAL, DEPARTURE, Ints
from meetpass.line.model import Line
from meetpass.line.parts import Closure, Meetpoint, Segment, SpeedRestriction, Window
from meetpass.line.pin_arcs import Arc
from meetpass.search.problem import CLOSED, END_OF_TIME, NONE, UNRANKED, Resources, Uses, Windows

_MOST_COPIES = 2_000


def _grouped(rows: Ints, places: Ints, count: int) -> list[Ints]:
    order = np.argsort(places, kind="stable")
    return np.split(rows[order], np.searchsorted(places[order], np.arange(1, count)))


class ResourceBuilder:
    def __init__(self, line: Line, until: int | None) -> None:
        self._line, table = line, line.call_table
        self._table, self._until = table, END_OF_TIME if until is None else until
        self._time, self._happened = table.forecast.ravel(), table.happened.ravel()
        self._now, self._origin = line.now or 0, len(self._time)
        # Runs at the very same times count as ordered by id.
        by_id = np.argsort(sorted(range(len(line.trains)), key=lambda i: line.trains[i].id))
        order = np.argsort(by_id[table.train[table.runs]], kind="stable")
        self._runs = _grouped(table.runs[order], table.run_segment[order], len(line.segments))
        self._resources: list[tuple[int, ...]] = []
        self._uses = [np.empty((5, 0), dtype=np.int64)]
        self._windows: list[tuple[int, int, int, int]] = []
        self.arcs: list[Arc] = []
        """What the past asks of the events to come."""

    def add_segments(self) -> None:
        line = self._line
        windows: list[list[Window]] = [[] for _ in line.segments]
        for disturbance in line.disturbances:
            if isinstance(disturbance, Window):
                windows[line.segment_number(disturbance)].append(disturbance)
        for segment, rows, on_segment in zip(line.segments, self._runs, windows, strict=True):
            outbound = self._table.outbound[self._table.train[rows]]
            for track in [slice(None)] if segment.tracks == 1 else [outbound, ~outbound]:
                self._add_track(segment, 2 * rows[track] + DEPARTURE, on_segment)

    def _add_track(self, segment: Segment, entries: Ints, windows: list[Window]) -> None:
        margin = max(segment.headway_s, segment.clearance)
        coming = entries[~self._happened[entries]]
        begun = entries[self._happened[entries] & (self._time[entries + 1] + margin >= self._now)]
        shared = 0 if windows else 1
        self._add_runs(segment, np.append(begun[:shared], coming), windows, ordered=True)
        for entry in begun[shared:].tolist():
            binding = [window for window in windows if self._still_binds(window, entry)]
            self._add_runs(segment, np.append(entry, coming), binding)
        for pair in combinations(sorted(begun.tolist(), key=self._time.__getitem__), 2):
            self._add_begun_pair(segment, *pair)

    def _still_binds(self, window: Window, entry: int) -> bool:
        """A train that cannot be clear of a segment before it closes runs on."""
        is_caught = isinstance(window, Closure) and self._time[entry + 1] > window.start
        return not (self._happened[entry + 1] or is_caught)

    def _add_begun_pair(self, segment: Segment, first: int, second: int) -> None:
        table, time = self._table, self._time
        trains = table.train[[first // 2, second // 2]]
        exits = np.array([first + 1, second + 1])
        out = exits[~self._happened[exits]].tolist()
        if not out or np.ptp(table.vehicle[trains]) == 0:
            return
        if table.outbound[trains[0]] != table.outbound[trains[1]]:
            if len(out) == 2:
                self._add_runs(segment, exits - 1, [])
        elif len(out) == 1:
            gone = int(time[exits[self._happened[exits]][0]])
            self.arcs.append((self._origin, out[0], gone + segment.headway_s))
        elif time[first] < time[second]:
            self.arcs.append((first + 1, second + 1, segment.headway_s))
        elif segment.headway_s:
            self._add((exits, exits, 0, segment.headway_s), exclusive=True)

    def _add_runs(
        self, segment: Segment, entry: Ints, windows: list[Window], *, ordered: bool = False
    ) -> None:
        outbound = self._table.outbound[self._table.train[entry // 2]]
        resource = self._add(
            (entry, entry + 1, outbound, segment.clearance),
            headway=segment.headway_s,
            exclusive=segment.one_train,
            ordered=ordered,
        )
        for window in windows:
            least = window.run_s if isinstance(window, SpeedRestriction) else CLOSED
            self._windows.append((resource, window.start, window.end, least))

    def add_meetpoints(self) -> None:
        table, count = self._table, len(self._line.meetpoints)
        calls = _grouped(np.arange(len(table.train)), table.meetpoint, count)
        stays = _grouped(np.arange(len(table.stays)), table.meetpoint[table.stays], count)
        for meetpoint, rows, here in zip(self._line.meetpoints, calls, stays, strict=True):
            if meetpoint.safety_s:
                events = np.concatenate((2 * rows + ARRIVAL, 2 * rows + DEPARTURE))
                self._add_safety(meetpoint.safety_s, events)
            start, end = 2 * table.stays[here] + ARRIVAL, 2 * table.stay_end[here] + DEPARTURE
            lasting = self._time[end] >= self._now
            self._add_pool(meetpoint, start[lasting], end[lasting])

    def _add_safety(self, gap: int, events: Ints) -> None:
        time, vehicle = self._time, self._table.vehicle[self._table.train]
        coming = events[~self._happened[events]]
        self._add((coming, coming, 0, gap), exclusive=True)
        for event in events[self._happened[events] & (time[events] + gap > self._now)].tolist():
            safe = int(time[event]) + gap
            close = (time[coming] < safe) & (vehicle[coming // 2] != vehicle[event // 2])
            close &= self._is_enforced(coming)
            self.arcs += [(self._origin, other, safe) for other in coming[close].tolist()]

    def _add_pool(self, meetpoint: Meetpoint, start: Ints, end: Ints) -> None:
        """Where too many stand, a train may come once it would fit beside any of them."""
        capacity = meetpoint.capacity
        if capacity is None or capacity >= len(start):
            return
        standing = np.flatnonzero(self._happened[start]).tolist()
        if comb(len(standing), capacity) > _MOST_COPIES:
            raise InputError(
                f"{len(standing)} trains stand at {meetpoint.name}, which holds {capacity}: "
                "too many to plan from; correct its capacity or their times"
            )
        for some in combinations(standing, min(capacity, len(standing))):
            kept = ~self._happened[start]
            kept[list(some)] = True
            self._add((start[kept], end[kept], 0, 1), capacity=capacity)

    def add_sections(self) -> None:
        """Opposing trains cannot cross at a halt, so the segments around it are one section.

        Saying so spares the search from finding it out again for each two trains.
        """
        segments, begin = self._line.segments, 0
        for k in range(1, len(segments) + 1):
            joined = k < len(segments) and segments[k - 1].tracks == segments[k].tracks == 1
            if not (joined and self._line.meetpoints[k].capacity == 1):
                if k - begin > 1:
                    self._add_section(begin, k - 1)
                begin = k

    def _add_section(self, first: int, last: int) -> None:
        table = self._table
        _, low, high = np.intersect1d(
            table.train[self._runs[first]], table.train[self._runs[last]], return_indices=True
        )
        low, high = self._runs[first][low], self._runs[last][high]
        outbound = low < high
        entry, leave = 2 * np.minimum(low, high) + DEPARTURE, 2 * np.maximum(low, high) + 2
        clearance = np.where(outbound, *(self._line.segments[k].clearance for k in (last, first)))
        # The rule follows only where every part of it is enforced.
        kept = self._is_enforced(leave - 1) & ~self._happened[entry]
        self._add((entry[kept], leave[kept], outbound[kept], clearance[kept]), implied=True)

    def add_choice(self, arcs: Sequence[Arc]) -> None:
        """One of two arcs must hold, inside the horizon or not."""
        tail, head, lag = np.array(arcs).T
        self._add((tail, head, 0, lag), ordered=True, rule=UNRANKED)

    def _add(
        self,
        uses: tuple[Ints, Ints, ArrayLike, ArrayLike],
        *,
        capacity: int = 0,
        headway: int = 0,
        exclusive: bool = False,
        ordered: bool = False,
        implied: bool = False,
        rule: int = 0,
    ) -> int:
        """Add a resource with the starts, ends, directions and clearances of its uses."""
        resource = len(self._resources)
        self._resources.append((capacity, headway, exclusive, ordered, implied, rule))
        self._uses.append(np.array(np.broadcast_arrays(resource, *uses), dtype=np.int64))
        return resource

    def _is_enforced(self, events: Ints) -> NDArray[np.bool_]:
        return self._time[events] < self._until

    def _columns(self) -> Any:
        return np.array(self._resources).T

    def resources(self) -> Resources:
        capacity, headway, exclusive, ordered, implied, rule = self._columns()
        return Resources(
            capacity=capacity,
            headway=headway,
            exclusive=exclusive,
            ordered=ordered,
            implied=implied,
            block=np.zeros_like(capacity),
            rule=rule,
        )

    def uses(self) -> Uses:
        resource, start, end, direction, clearance = np.concatenate(self._uses, axis=1)
        return Uses(
            resource=resource,
            start=start,
            end=end,
            direction=direction,
            clearance=clearance,
            enforced=self._is_enforced(start) | self._columns()[-1][resource],
            leg=np.full(len(start), NONE),
        )

    def windows(self) -> Windows:
        resource, start, end, least = np.array(self._windows, dtype=np.int64).reshape(-1, 4).T
        enforced = start < self._until
        return Windows(resource=resource, start=start, end=end, least=least, enforced=enforced)
