"""A line as a DISPLIB problem with the same best plans."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from meetpass.errors import InputError
from meetpass.line.calls import ARRIVAL, DEPARTURE
from meetpass.line.model import Line
from meetpass.line.options import Options
from meetpass.line.parts import DEFAULT_WEIGHTS, SpeedRestriction, Window
from meetpass.line.timetable import Objective, is_maximum, train_weights
from meetpass.network.building import OperationsBuilder, columns
from meetpass.network.displib import DisplibProblem
from meetpass.network.line_as_graph import check_span, runs_by_track, track_name
from meetpass.network.operations import Charges
from meetpass.search.problem import whole_weights

Uses = list[tuple[str, int]]


class _Way(NamedTuple):
    """One way to stand at a meetpoint, or to run on from it."""

    duration: int
    uses: Uses


def line_as_displib(
    line: Line,
    objective: Objective = "weighted-tardiness",
    weights: Sequence[float] = DEFAULT_WEIGHTS,
) -> DisplibProblem:
    """Raises `InputError` for a rule that the format cannot say. Trains keep their order.

    Its costs are in seconds, with the weights multiplied up to the least whole numbers.
    """
    Options(objective=objective, weights=weights)
    check_span(line)
    _check_rules(line, objective)
    rates, _ = whole_weights(train_weights(line, objective, weights))
    return _ProblemBuilder(line).problem(rates)


def _check_rules(line: Line, objective: Objective) -> None:
    if is_maximum(objective):
        raise InputError(f"DISPLIB sums its costs, so it cannot say {objective}")
    if line.turnarounds or any(link.required for link in line.connections):
        links = "turnarounds" if line.turnarounds else "required connections"
        raise InputError(f"DISPLIB has no links between trains, so it cannot say the {links}")
    table = line.call_table
    for (k, _), rows in runs_by_track(line).items():
        segment, name = line.segments[k], line.segment_name(k)
        if max(Counter(table.outbound[table.train[rows]].tolist()).values()) < 2:
            continue
        if not segment.one_train:
            raise InputError(
                f"trains may follow each other on {name}, but a resource of DISPLIB holds one "
                "train at a time; it needs one_train"
            )
        if segment.headway_s > segment.clearance + table.min_run[rows].min():
            raise InputError(
                f"the headway on {name} is longer than a run and the clearance, "
                "which DISPLIB cannot say"
            )


class _ProblemBuilder:
    def __init__(self, line: Line) -> None:
        self._line, self._table, self._builder = line, line.call_table, OperationsBuilder()
        self._track = {row: key for key, rows in runs_by_track(line).items() for row in rows}
        self._calls = np.bincount(self._table.meetpoint, minlength=len(line.meetpoints))
        self._windows: dict[int, list[tuple[int, Window]]] = {}
        for number, window in enumerate(line.disturbances, 1):
            if isinstance(window, Window):
                self._windows.setdefault(line.segment_number(window), []).append((number, window))

    def problem(self, rates: list[int]) -> DisplibProblem:
        line, table, builder = self._line, self._table, self._builder
        charges = []
        for number, train in enumerate(line.trains):
            due = int(table.planned[table.last[number], ARRIVAL])
            arrivals = self._add_train(builder.begin_train(train.priority), number)
            charges += [(operation, due, rates[number]) for operation in arrivals]
        for k, windows in self._windows.items():
            for number, window in windows:
                self._add_window(number, window, line.segments[k].tracks)
        operation, threshold, rate = columns(charges, 3)
        costs = Charges(operation=operation, threshold=threshold, rate=rate, increment=0 * rate)
        return DisplibProblem(
            name=line.name,
            stated=builder.build(charges=costs),
            resource_names=list(builder.resources),
        )

    def _add_train(self, first: int, train: int) -> list[int]:
        """Each event is a choice of ways. Gives the operations of its last arrival."""
        table = self._table
        stages: list[tuple[int, list[list[_Way]]]] = [(0, [[_Way(0, [])]])]
        for row in range(*table.first[train : train + 2]):
            for side, ways in ((ARRIVAL, self._stands(row)), (DEPARTURE, self._runs(row))):
                chains = [self._with_safety(row, way) for way in ways]
                stages.append((int(table.earliest[row, side]), chains))
        last_arrival = len(stages) - 2
        entries, count = [], 0
        for _, chains in stages:
            entries.append([count + n * len(chains[0]) for n in range(len(chains))])
            count += len(chains) * len(chains[0])
        for (earliest, chains), starts, onward in zip(
            stages, entries, [*entries[1:], []], strict=True
        ):
            for start, chain in zip(starts, chains, strict=True):
                for n, way in enumerate(chain, start + 1):
                    successors = onward if way is chain[-1] else [n]
                    self._builder.add(way.duration, successors, earliest=earliest, uses=way.uses)
        return [first + start for start in entries[last_arrival]]

    def _with_safety(self, row: int, way: _Way) -> list[_Way]:
        """An event takes the meetpoint's safety interval as a resource, for an instant."""
        meetpoint = self._line.meetpoints[self._table.meetpoint[row]]
        if not meetpoint.safety_s:
            return [way]
        return [_Way(0, [*way.uses, (f"{meetpoint.name} safety", meetpoint.safety_s)]), way]

    def _stands(self, row: int) -> list[_Way]:
        number, dwell = self._table.meetpoint[row], int(self._table.min_dwell[row])
        meetpoint = self._line.meetpoints[number]
        if meetpoint.capacity is None or meetpoint.capacity >= self._calls[number]:
            return [_Way(dwell, [])]
        # A track is taken for the instant of departure too.
        tracks = range(1, meetpoint.capacity + 1)
        return [_Way(dwell, [(f"{meetpoint.name} track {track}", 1)]) for track in tracks]

    def _runs(self, row: int) -> list[_Way]:
        """A run that is too fast for a window needs the resource that the window holds."""
        if row not in self._track:
            return [_Way(0, [])]
        (k, is_inbound), least = self._track[row], int(self._table.min_run[row])
        track = track_name(self._line, k, is_inbound), self._line.segments[k].clearance
        needs = {
            _window_name(number, is_inbound): w.run_s if isinstance(w, SpeedRestriction) else None
            for number, w in self._windows.get(k, ())
        }
        return [
            _Way(run, [track, *((name, 0) for name, n in needs.items() if n is None or n > run)])
            for run in sorted({least, *(n for n in needs.values() if n and n > least)})
        ]

    def _add_window(self, number: int, window: Window, tracks: int) -> None:
        uses = [(_window_name(number, is_inbound), 0) for is_inbound in (False, True)[:tracks]]
        self._builder.begin_train()
        self._builder.add(
            window.end - window.start, [1], earliest=window.start, latest=window.start, uses=uses
        )
        self._builder.add(0, [])


def _window_name(number: int, is_inbound: bool) -> str:
    return f"disturbance {number}{' inbound' * is_inbound}"
