"""A line as an alternative graph with the same plans. Its costs are in seconds, not minutes."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations, islice

import numpy as np

from meetpass.errors import InputError
from meetpass.limits import DAY_S, MAX_ARCS, MAX_NETWORK_TIME_S
from meetpass.line.calls import ARRIVAL, DEPARTURE, call_row
from meetpass.line.model import Line
from meetpass.line.options import Options
from meetpass.line.parts import DEFAULT_WEIGHTS, SpeedRestriction, Window
from meetpass.line.timetable import Objective, train_weights
from meetpass.network.graph import AlternativeGraph
from meetpass.network.graph_parts import Arc, ConnectionArc, Node

_MIDNIGHT = "midnight"

Pairs = Iterator[tuple[Arc, Arc]]


def line_as_graph(
    line: Line,
    objective: Objective = "weighted-tardiness",
    weights: Sequence[float] = DEFAULT_WEIGHTS,
) -> AlternativeGraph:
    """Raises `InputError` for a meetpoint whose capacity, of 2 or more, could be exceeded."""
    Options(objective=objective, weights=weights)
    check_span(line)
    builder = _GraphBuilder(line)
    pairs = list(islice(builder.pairs(), MAX_ARCS + 1))
    if len(pairs) > MAX_ARCS:
        raise InputError(f"as a graph it would have more pairs than the limit of {MAX_ARCS:,}")
    return AlternativeGraph(
        name=line.name,
        nodes=[*builder.nodes(train_weights(line, "weighted-tardiness", weights)), *builder.marks],
        arcs=builder.arcs(),
        pairs=pairs,
        connections=builder.connections(),
        objective=objective,
    )


def check_span(line: Line) -> None:
    ends = [window.end for window in line.disturbances if isinstance(window, Window)]
    if max([line.call_table.forecast.max(initial=0), *ends]) > MAX_NETWORK_TIME_S:
        raise InputError(
            f"a network may span {MAX_NETWORK_TIME_S // DAY_S} days, and this is longer"
        )


def runs_by_track(line: Line) -> dict[tuple[int, bool], list[int]]:
    """The rows that runs start from, by segment and by whether it is the inbound one of two."""
    table, runs = line.call_table, defaultdict(list)
    for row, k in zip(table.runs.tolist(), table.run_segment.tolist(), strict=True):
        runs[k, line.segments[k].tracks == 2 and not table.outbound[table.train[row]]].append(row)
    return runs


def track_name(line: Line, segment: int, is_inbound: bool) -> str:
    direction = " inbound" if is_inbound else " outbound"
    return line.segment_name(segment) + direction * (line.segments[segment].tracks == 2)


class _GraphBuilder:
    def __init__(self, line: Line) -> None:
        self._line, table = line, line.call_table
        self._table, self._vehicle = table, table.vehicle[table.train].tolist()
        self._runs = runs_by_track(line)
        calls = [(train.id, call.at) for train in line.trains for call in train.calls]
        self._arrives = [f"{train} arrives {at}" for train, at in calls]
        self._leaves = [f"{train} leaves {at}" for train, at in calls]
        self.marks: list[Node] = []
        """Nodes that are no events of trains. The pairs bring them about."""

    def nodes(self, weights: list[float]) -> Iterator[Node]:
        line, table = self._line, self._table
        track = {row: track_name(line, *key) for key, rows in self._runs.items() for row in rows}
        for row, (arrival, departure) in enumerate(table.earliest.tolist()):
            train = int(table.train[row])
            name, is_last = line.trains[train].id, row not in track
            yield Node(
                self._arrives[row],
                name,
                arrival,
                due=int(table.planned[row, ARRIVAL]) if is_last else None,
                weight=weights[train] if is_last else 1,
                section=line.meetpoints[table.meetpoint[row]].name,
            )
            yield Node(self._leaves[row], name, departure, section=track.get(row))

    def arcs(self) -> Iterator[Arc]:
        arrives, leaves, table = self._arrives, self._leaves, self._table
        for row, dwell in enumerate(table.min_dwell.tolist()):
            yield Arc(arrives[row], leaves[row], dwell)
        for row in table.runs.tolist():
            yield Arc(leaves[row], arrives[row + 1], int(table.min_run[row]))
        for arriving, leaving, min_s in table.turnarounds:
            yield Arc(arrives[arriving], leaves[leaving], min_s)
            yield Arc(arrives[arriving], arrives[leaving], 0)
            yield Arc(leaves[arriving], leaves[leaving], 0)

    def connections(self) -> Iterator[ConnectionArc]:
        for link in self._line.connections:
            feeder, onward = (call_row(self._line, t, link.at) for t in (link.feeder, link.onward))
            ends = self._arrives[feeder], self._leaves[onward]
            yield ConnectionArc(*ends, link.min_s, link.value, link.required)

    def pairs(self) -> Pairs:
        for number in range(len(self._line.meetpoints)):
            yield from self._for_capacity(number)
        for number in range(len(self._line.meetpoints)):
            yield from self._for_safety(number)
        for (segment, _), rows in self._runs.items():
            yield from self._on_track(segment, rows)
        windows = [window for window in self._line.disturbances if isinstance(window, Window)]
        if windows:
            self.marks.append(Node(_MIDNIGHT, deadline=0))
        for window in windows:
            for is_inbound in (False, True):
                for row in self._runs.get((self._line.segment_number(window), is_inbound), ()):
                    yield from self._in_window(window, row)

    def _rivals(self, rows: list[int]) -> Iterator[tuple[int, int]]:
        return ((a, b) for a, b in combinations(rows, 2) if self._vehicle[a] != self._vehicle[b])

    def _on_track(self, number: int, rows: list[int]) -> Pairs:
        segment, table = self._line.segments[number], self._table
        enters, exits = self._leaves, self._arrives[1:]
        clearance, headway = segment.clearance, segment.headway_s
        for a, b in self._rivals(rows):
            opposing = table.outbound[table.train[a]] != table.outbound[table.train[b]]
            if opposing or segment.one_train:
                yield Arc(exits[a], enters[b], clearance), Arc(exits[b], enters[a], clearance)
            if not opposing and not (segment.one_train and clearance >= headway):
                # Whichever enters first must also leave first.
                yield Arc(enters[a], enters[b], headway), Arc(exits[b], exits[a], headway)
                yield Arc(enters[b], enters[a], headway), Arc(exits[a], exits[b], headway)

    def _for_safety(self, number: int) -> Pairs:
        gap, events = self._line.meetpoints[number].safety_s, (self._arrives, self._leaves)
        rows = np.flatnonzero(self._table.meetpoint == number).tolist() if gap else []
        for a, b in self._rivals(rows):
            for one, other in ((ones[a], others[b]) for ones in events for others in events):
                yield Arc(one, other, gap), Arc(other, one, gap)

    def _for_capacity(self, number: int) -> Pairs:
        meetpoint, table = self._line.meetpoints[number], self._table
        here = table.meetpoint[table.stays] == number
        if meetpoint.capacity is None or meetpoint.capacity >= here.sum():
            return
        if meetpoint.capacity > 1:
            raise InputError(
                f"{meetpoint.name} holds {meetpoint.capacity} of its {here.sum()} trains, and "
                "pairs of arcs can only say a capacity of 1 or none"
            )
        last = dict(zip(table.stays[here].tolist(), table.stay_end[here].tolist(), strict=True))
        arrives, leaves = self._arrives, self._leaves
        for a, b in self._rivals(list(last)):
            yield Arc(leaves[last[a]], arrives[b], 1), Arc(leaves[last[b]], arrives[a], 1)

    def _in_window(self, window: Window, row: int) -> Pairs:
        enters, exits = self._leaves[row], self._arrives[row + 1]
        if self._table.forecast[row, DEPARTURE] >= window.end:
            return
        if isinstance(window, SpeedRestriction):
            # There are three ways out, so a node of its own joins two pairs.
            mark = Node(f"restriction {len(self.marks)}")
            self.marks.append(mark)
            yield Arc(enters, exits, window.run_s), Arc(exits, mark.name, 0)
            exits = mark.name
        yield Arc(exits, _MIDNIGHT, -window.start), Arc(_MIDNIGHT, enters, window.end)
