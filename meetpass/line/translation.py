"""A line as a search problem. The arrival of call row r is event 2r; its departure is 2r + 1."""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from meetpass.line.calls import ARRIVAL, DEPARTURE, Ints, call_row
from meetpass.line.model import Line
from meetpass.line.parts import SpeedRestriction, Window
from meetpass.search.problem import (
    CLOSED,
    END_OF_TIME,
    NONE,
    Arcs,
    Charges,
    Problem,
    Resources,
    Trains,
    Uses,
    Windows,
)


def to_problem(line: Line, weights: Sequence[int], maximum: bool, until: int | None) -> Problem:
    """With `until`, only the runs, stays and events forecast to begin before it are kept apart."""
    table = line.call_table
    builder = _ResourceBuilder(line, until)
    builder.add_segments()
    builder.add_meetpoints()
    builder.add_sections()
    tail, head, lag = np.array(list(_links(line)), dtype=np.int64).reshape(-1, 3).T
    return Problem(
        release=table.forecast.ravel(),
        lag=np.column_stack((table.min_dwell, table.min_run)).ravel(),
        trains=Trains(
            first_event=2 * table.first,
            priority=[train.priority for train in line.trains],
            vehicle=table.vehicle,
            weight=weights,
        ),
        charges=Charges(
            event=2 * table.last + ARRIVAL,
            due=table.planned[table.last, ARRIVAL],
            weight=weights,
            increment=np.zeros(len(weights)),
        ),
        arcs=Arcs(tail=tail, head=head, lag=lag),
        resources=builder.resources(),
        uses=builder.uses(),
        windows=builder.windows(),
        maximum=maximum,
    )


def _links(line: Line) -> Iterator[tuple[int, int, int]]:
    for link in line.connections:
        if link.required:
            feeder, onward = (
                call_row(line, train, link.at) for train in (link.feeder, link.onward)
            )
            yield 2 * feeder + ARRIVAL, 2 * onward + DEPARTURE, link.min_s
    for arriving, leaving, min_s in line.call_table.turnarounds:
        yield 2 * arriving + ARRIVAL, 2 * leaving + DEPARTURE, min_s
        for side in (ARRIVAL, DEPARTURE):
            yield 2 * arriving + side, 2 * leaving + side, 0


def _grouped(rows: Ints, places: Ints, count: int) -> list[Ints]:
    order = np.argsort(places, kind="stable")
    return np.split(rows[order], np.searchsorted(places[order], np.arange(1, count)))


class _ResourceBuilder:
    def __init__(self, line: Line, until: int | None) -> None:
        self._line, table = line, line.call_table
        self._table, self._until = table, END_OF_TIME if until is None else until
        # Runs at the very same times count as ordered by id.
        by_id = np.argsort(sorted(range(len(line.trains)), key=lambda i: line.trains[i].id))
        order = np.argsort(by_id[table.train[table.runs]], kind="stable")
        self._runs = _grouped(table.runs[order], table.run_segment[order], len(line.segments))
        self._resources: list[tuple[int, ...]] = []
        self._uses = [np.empty((5, 0), dtype=np.int64)]
        self._windows: list[tuple[int, int, int, int]] = []

    def add_segments(self) -> None:
        line = self._line
        windows: list[list[Window]] = [[] for _ in line.segments]
        for disturbance in line.disturbances:
            if isinstance(disturbance, Window):
                windows[line.segment_number(disturbance)].append(disturbance)
        for segment, rows, on_segment in zip(line.segments, self._runs, windows, strict=True):
            outbound = self._table.outbound[self._table.train[rows]]
            for track in [slice(None)] if segment.tracks == 1 else [outbound, ~outbound]:
                entry = 2 * rows[track] + DEPARTURE
                resource = self._add(
                    (entry, entry + 1, outbound[track], segment.clearance),
                    headway=segment.headway_s,
                    exclusive=segment.one_train,
                    ordered=True,
                )
                for window in on_segment:
                    least = window.run_s if isinstance(window, SpeedRestriction) else CLOSED
                    self._windows.append((resource, window.start, window.end, least))

    def add_meetpoints(self) -> None:
        table, count = self._table, len(self._line.meetpoints)
        calls = _grouped(np.arange(len(table.train)), table.meetpoint, count)
        stays = _grouped(np.arange(len(table.stays)), table.meetpoint[table.stays], count)
        for meetpoint, rows, here in zip(self._line.meetpoints, calls, stays, strict=True):
            if meetpoint.safety_s:
                events = np.concatenate((2 * rows + ARRIVAL, 2 * rows + DEPARTURE))
                self._add((events, events, 0, meetpoint.safety_s), exclusive=True)
            if meetpoint.capacity is not None and meetpoint.capacity < len(here):
                start, end = 2 * table.stays[here] + ARRIVAL, 2 * table.stay_end[here] + DEPARTURE
                self._add((start, end, 0, 1), capacity=meetpoint.capacity)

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
        kept = self._is_enforced(leave - 1)
        self._add((entry[kept], leave[kept], outbound[kept], clearance[kept]), implied=True)

    def _add(
        self,
        uses: tuple[Ints, Ints, ArrayLike, ArrayLike],
        *,
        capacity: int = 0,
        headway: int = 0,
        exclusive: bool = False,
        ordered: bool = False,
        implied: bool = False,
    ) -> int:
        """Add a resource with the starts, ends, directions and clearances of its uses."""
        resource = len(self._resources)
        self._resources.append((capacity, headway, exclusive, ordered, implied))
        self._uses.append(np.array(np.broadcast_arrays(resource, *uses), dtype=np.int64))
        return resource

    def _is_enforced(self, events: Ints) -> NDArray[np.bool_]:
        return self._table.forecast.ravel()[events] < self._until

    def resources(self) -> Resources:
        capacity, headway, exclusive, ordered, implied = np.array(self._resources).T
        return Resources(
            capacity=capacity,
            headway=headway,
            exclusive=exclusive,
            ordered=ordered,
            implied=implied,
            block=np.zeros_like(capacity),
            rule=np.zeros_like(capacity),
        )

    def uses(self) -> Uses:
        resource, start, end, direction, clearance = np.concatenate(self._uses, axis=1)
        return Uses(
            resource=resource,
            start=start,
            end=end,
            direction=direction,
            clearance=clearance,
            enforced=self._is_enforced(start),
            leg=np.full(len(start), NONE),
        )

    def windows(self) -> Windows:
        resource, start, end, least = np.array(self._windows, dtype=np.int64).reshape(-1, 4).T
        enforced = start < self._until
        return Windows(resource=resource, start=start, end=end, least=least, enforced=enforced)
