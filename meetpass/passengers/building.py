"""Joins the trains of a region and those of its areas into one event-activity network."""

from collections.abc import Sequence

import numpy as np

from meetpass.clock import format_time
from meetpass.errors import InputError, place, quote
from meetpass.limits import MAX_PLAN_S
from meetpass.line.parts import Connection, Delay, Train
from meetpass.network.building import columns, precedences
from meetpass.passengers.areas import Area, AreaTrain
from meetpass.passengers.service import NONE, Service


def call_number(train: Train, at: str, event: str) -> int:
    """Of two calls at one station, the first at which it really arrives, or leaves."""
    numbers = [number for number, call in enumerate(train.calls) if call.at == at]
    if not numbers:
        raise InputError(f"train {train.id} does not call at {quote(at)}")
    return numbers[1] if event == "arrival" and numbers[0] == 0 and numbers[1:] else numbers[0]


def build_service(
    areas: Sequence[Area],
    transfer_s: int,
    stations: Sequence[str] = (),
    trains: Sequence[Train] = (),
    delays: Sequence[Delay] = (),
    connections: Sequence[Connection] = (),
) -> Service:
    builder = _Builder([*stations, *(name for area in areas for name in area.stations)], areas)
    for train in trains:
        builder.add_train(train)
    by_id = {train.id: train for train in trains}

    def event(train: str, at: str, side: str) -> int:
        return builder.events[train][2 * call_number(by_id[train], at, side) + (side != "arrival")]

    for delay in delays:
        late = event(delay.train, delay.at, delay.event)
        builder.release[late] = max(builder.release[late], builder.planned[late] + delay.delay_s)
    for link in connections:
        if link.required:
            ends = event(link.feeder, link.at, "arrival"), event(link.onward, link.at, "departure")
            builder.arcs.append((*ends, link.min_s, NONE))
    for number, area in enumerate(areas):
        with place(f"area {number + 1}"):
            for run in area.trains:
                builder.add_run(number, run, by_id.get(run.id))
    return builder.service(transfer_s)


class _Builder:
    def __init__(self, stations: Sequence[str], areas: Sequence[Area]) -> None:
        self._stations = {name: n for n, name in enumerate(dict.fromkeys(stations))}
        self._areas = areas
        self._of_marks = [np.full(len(area.planned), NONE) for area in areas]
        self._calls: list[tuple[int, int, bool, bool]] = []
        self._steps: list[int] = []
        self._step_areas: list[int] = []
        self._gates: list[tuple[int, int, int, int, bool]] = []
        """An area and its mark, an event outside, the lag, and whether it leads inwards."""
        self._entries: list[tuple[int, int, int]] = []
        self.events: dict[str, range] = {}
        self.planned: list[int] = []
        self.release: list[int] = []
        self.arcs: list[tuple[int, int, int, int]] = []

    def add_train(self, train: Train) -> None:
        times = [time for call in train.calls for time in (call.arrival, call.departure)]
        given = [least for call in train.calls for least in (call.min_dwell_s, call.min_run_s)]
        gaps = zip(np.diff(times).tolist(), given, strict=False)
        steps = [gap if least is None else least for gap, least in gaps]
        self._add(train.id, [(call.at, True) for call in train.calls], times, steps)

    def _add(
        self, name: str, calls: list[tuple[str, bool]], times: list[int], steps: list[int]
    ) -> None:
        for n, (station, is_stop) in enumerate(calls):
            ways = is_stop and n < len(calls) - 1, is_stop and n > 0
            self._calls.append((len(self.events), self._stations[station], *ways))
        self.events[name] = range(len(self.planned), len(self.planned) + len(times))
        self.planned += times
        self.release += times
        self._steps += [*steps, 0]
        self._step_areas += [NONE] * len(times)

    def add_run(self, number: int, run: AreaTrain, train: Train | None) -> None:
        area = self._areas[number]
        if train is not None:
            marks = self._shared_marks(area, run, train)
        elif run.id in self.events:
            raise InputError(
                f"train {run.id} is in another area too, so it must be among the region's trains"
            )
        elif run.calls:
            own = [mark for call in run.calls for mark in (call.mark, call.mark + 1)]
            calls = [(call.station, call.is_stop) for call in run.calls]
            self._add(run.id, calls, area.planned[own].tolist(), [0] * (len(own) - 1))
            marks = dict(zip(self.events[run.id], own, strict=True))
        else:
            return
        self._of_marks[number][list(marks.values())] = list(marks)
        if train is not None:
            self._add_gates(number, run, marks)
        for event, mark in marks.items():
            if event + 1 in marks:
                self._steps[event] = sum(area.steps[mark : marks[event + 1]])
                self._step_areas[event] = number

    def _shared_marks(self, area: Area, run: AreaTrain, train: Train) -> dict[int, int]:
        """By event. Where a train begins or ends, one of its two times may be left out."""
        events, marks, start = self.events[train.id], {}, 0
        for call in run.calls:
            here = [n for n in range(start, len(train.calls)) if train.calls[n].at == call.station]
            if not here:
                if any(other.at == call.station for other in train.calls):
                    raise InputError(
                        f"train {train.id} calls at {quote(call.station)} in another order than "
                        "in the region"
                    )
                continue
            due = area.planned[call.mark]
            start = min(here, key=lambda n: abs(train.calls[n].arrival - due)) + 1
            for side, verb in enumerate(("arrives at", "leaves")):
                event, mark = events[2 * start - 2 + side], call.mark + side
                if self.planned[event] == area.planned[mark]:
                    marks[event] = mark
                elif event not in (events[0], events[-1]) and mark not in (run.first, run.last):
                    times = (format_time(int(t)) for t in (area.planned[mark], self.planned[event]))
                    raise InputError(
                        f"train {train.id} {verb} {call.station} at {next(times)} here, but at "
                        f"{next(times)} in the region"
                    )
        return marks

    def _add_gates(self, number: int, run: AreaTrain, marks: dict[int, int]) -> None:
        """Between the area's border and the next call, a train may use the run's spare time."""
        events, planned = self.events[run.id], self.planned
        enters, leaves = self._areas[number].planned[[run.first, run.last]].tolist()
        first, last = min(marks, default=events.stop), max(marks, default=NONE)
        before = [e for e in events[:-1] if e < first and planned[e] <= enters]
        after = [e for e in events[1:] if e > last and planned[e] >= leaves]

        def spare(event: int) -> int:
            return max(0, planned[event + 1] - planned[event] - self._steps[event])

        if marks and first % 2 == 0 and not run.is_in_place:
            # A train that is reported late at its first stop comes late to the area.
            late = self.release[first] - planned[first]
            self._entries.append((number, run.first, enters + late))
        if before and run.first not in marks.values():
            lag = enters - planned[before[-1]] - spare(before[-1])
            self._gates.append((number, run.first, before[-1], max(0, lag), True))
        if after and run.last not in marks.values():
            lag = planned[after[0]] - leaves - spare(after[0] - 1)
            self._gates.append((number, run.last, after[0], max(0, lag), False))

    def service(self, transfer_s: int) -> Service:
        arcs, count = list(self.arcs), len(self.planned)
        for events in self.events.values():
            arcs += [(e, e + 1, self._steps[e], self._step_areas[e]) for e in events[:-1]]
        for of_marks in self._of_marks:
            own = np.flatnonzero(of_marks == NONE)
            of_marks[own], count = count + np.arange(len(own)), count + len(own)
        for number, mark, event, lag, is_inwards in self._gates:
            border = self._of_marks[number][mark]
            arcs.append((event, border, lag, NONE) if is_inwards else (border, event, lag, NONE))
        planned, release = (
            np.pad(np.array(times, np.int64), (0, count - len(times)))
            for times in (self.planned, self.release)
        )
        for number, mark, time in self._entries:
            entry = self._of_marks[number][mark]
            release[entry] = max(release[entry], time)
        latest = np.full(count, MAX_PLAN_S)
        for number, (area, marked) in enumerate(zip(self._areas, self._of_marks, strict=True)):
            planned[marked], past = area.planned, marked[area.is_past]
            release[marked] = np.maximum(release[marked], area.release)
            release[past] = latest[past] = area.release[area.is_past]
            arcs += [(marked[a], marked[b], lag, number) for a, b, lag in area.arcs()]
        rows = [arc for arc in dict.fromkeys(arcs) if latest[arc[1]] == MAX_PLAN_S]
        train, station, boards, alights = columns(self._calls, 4)
        step = np.array(self._steps, np.int64)
        step[:-1] *= latest[1 : len(step)] == MAX_PLAN_S
        for events in self.events.values():
            run = slice(events.start, events.stop)
            elapsed = np.cumsum(step[run]) - step[run]
            alone = np.maximum.accumulate(release[run] - elapsed) + elapsed
            release[run] = np.minimum(alone, latest[run])
        return Service(
            stations=tuple(self._stations),
            trains=tuple(self.events),
            transfer_s=transfer_s,
            train=train,
            station=station,
            boards=boards > 0,
            alights=alights > 0,
            step=step,
            planned=planned,
            release=release,
            latest=latest,
            arcs=precedences(row[:3] for row in rows),
            arc_area=np.array([row[3] for row in rows], np.int64),
            areas=tuple(self._areas),
            area_events=tuple(self._of_marks),
        )
