"""A detailed area, which is a line or a block-level network, as the rest of a region sees it.

Its marks are the moments that count outside: where a train enters, arrives, leaves and exits.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import attrs
import numpy as np
from attrs import frozen

from meetpass.decision.marks import AnyPlan
from meetpass.decision.terms import Terms, with_arcs
from meetpass.errors import InputError
from meetpass.line.calls import ARRIVAL, DEPARTURE
from meetpass.line.holding import hold_at_meetpoints
from meetpass.line.model import Line
from meetpass.line.timetable import Timetable
from meetpass.line.translation import links, to_problem
from meetpass.network.building import columns, precedences
from meetpass.network.model import Network
from meetpass.network.operations import Charges, Ints, Precedences
from meetpass.network.plan import NetworkPlan
from meetpass.network.translation import Translation
from meetpass.passengers.service import Flags
from meetpass.search.problem import Problem
from meetpass.search.workspace import Plan

Arc = tuple[int, int, int]


class AreaCall(NamedTuple):
    station: str
    mark: int
    """Of its arrival. The next is its departure."""
    is_stop: bool


class AreaTrain(NamedTuple):
    id: str
    first: int
    last: int
    calls: list[AreaCall]
    is_in_place: bool = False


@frozen(eq=False)
class Orders:
    """What the region asks of an area, by its marks."""

    release: Ints
    arcs: Precedences
    terms: Terms


class Posed(ABC):
    """An area under orders, as a problem for the search."""

    problem: Problem
    terms: Terms

    @abstractmethod
    def plan(self, found: Plan) -> AnyPlan: ...

    @abstractmethod
    def guide(self, plan: AnyPlan) -> Plan:
        """An earlier plan, for the search to take its orders of trains from."""


class Area(ABC):
    """A train's marks are consecutive."""

    subject: Line | Network
    stations: Sequence[str]
    trains: list[AreaTrain]
    planned: Ints
    release: Ints
    is_past: Flags
    steps: list[int]
    """For each mark the least time to its train's next."""

    def arcs(self) -> Iterator[Arc]:
        """Some of those that every plan keeps."""
        for train in self.trains:
            yield from ((m, m + 1, self.steps[m]) for m in range(train.first, train.last))

    @abstractmethod
    def pose(self, orders: Orders) -> Posed: ...

    @abstractmethod
    def times(self, plan: AnyPlan) -> Ints:
        """For each mark."""

    def place(self, plan: AnyPlan, call: AreaCall) -> str:
        """Where the train stands."""
        return call.station


def area_of(subject: Line | Network) -> Area:
    return LineArea(subject) if isinstance(subject, Line) else NetworkArea(subject)


class LineArea(Area):
    """Its marks are the events of its calls."""

    subject: Line

    def __init__(self, line: Line) -> None:
        self.subject, table = line, line.call_table
        self.stations = names = list(line.meetpoint_numbers)
        self.planned, self.release = table.planned.ravel(), table.forecast.ravel()
        self.is_past = table.happened.ravel()
        steps = np.column_stack((table.min_dwell, table.min_run)).ravel()
        steps[:-1] *= ~self.is_past[1:]
        self.steps = steps.tolist()
        places = zip(table.meetpoint.tolist(), _stops(line).tolist(), strict=True)
        calls = [AreaCall(names[at], 2 * row, stops) for row, (at, stops) in enumerate(places)]
        first = table.first.tolist()
        self.trains = [
            AreaTrain(train.id, 2 * start, 2 * end - 1, calls[start:end])
            for train, start, end in zip(line.trains, first, first[1:], strict=False)
        ]

    @cached_property
    def problem(self) -> Problem:
        return to_problem(self.subject, [0] * len(self.trains), False, None)

    def arcs(self) -> Iterator[Arc]:
        yield from super().arcs()
        yield from links(self.subject)

    def pose(self, orders: Orders) -> Posed:
        return _PosedLine(self, orders)

    def times(self, plan: AnyPlan) -> Ints:
        assert isinstance(plan, Timetable)
        return plan.times.ravel()


def _stops(line: Line) -> Flags:
    """A timetable in which no train ever stands does not tell stops from passes."""
    table = line.call_table
    is_stop: Flags = table.planned[:, DEPARTURE] > table.planned[:, ARRIVAL]
    is_stop |= table.min_dwell > 0
    is_end = np.zeros_like(is_stop)
    is_end[table.first[:-1]] = is_end[table.last] = True
    return is_stop | is_end if (is_stop & ~is_end).any() else np.ones_like(is_stop)


class _PosedLine(Posed):
    def __init__(self, area: LineArea, orders: Orders) -> None:
        self._line, self._arcs, self.terms = area.subject, orders.arcs, orders.terms
        implied = area.release.copy()
        runs_on = np.ones(len(implied), bool)
        runs_on[[train.first for train in area.trains]] = False
        later = np.flatnonzero(runs_on)
        implied[later] = np.maximum(implied, np.roll(orders.release + area.steps, 1))[later]
        held = np.flatnonzero(orders.release > implied)
        problem = with_arcs(area.problem, self._arcs.tail, self._arcs.head, self._arcs.length)
        self.problem = with_arcs(
            problem, np.full(len(held), len(implied)), held, orders.release[held]
        )

    def plan(self, found: Plan) -> AnyPlan:
        timetable = Timetable(self._line, found.times.astype(np.int64).reshape(-1, 2))
        tidied, arcs = hold_at_meetpoints(timetable), self._arcs
        times = tidied.times.ravel()
        return tidied if (times[arcs.head] >= times[arcs.tail] + arcs.length).all() else timetable

    def guide(self, plan: AnyPlan) -> Plan:
        assert isinstance(plan, Timetable)
        return Plan(0, 0, plan.times.ravel().astype(np.int32), None)


class NetworkArea(Area):
    """A mark is the start of one of some operations, or a fixed time after it.

    A train that is at its platform early counts as arriving on time.
    """

    subject: Network

    def __init__(self, network: Network) -> None:
        self.subject, self.stations, traffic = network, network.stations, network.traffic
        self.points: list[Sequence[tuple[int, int]]] = []
        self.trains, planned = [], list[int]()
        due_out = traffic.dues.planned[np.isin(traffic.dues.operation, traffic.exits)].tolist()
        for n, (train, stops) in enumerate(zip(network.trains, traffic.stops, strict=True)):
            first, calls = len(planned), []
            self.points.append([(int(traffic.operations.first_operation[n]), 0)])
            planned.append(train.enters)
            for stop, (platforms, departures) in zip(train.stops, stops, strict=True):
                calls.append(AreaCall(network.station_of(stop.at), len(planned), True))
                self.points += platforms, [(operation, 0) for operation in departures]
                planned += stop.arrival, stop.departure
            self.points.append([(int(traffic.exits[n]), 0)])
            planned.append(due_out[n])
            self.trains.append(AreaTrain(train.id, first, len(planned) - 1, calls, train.in_place))
        self.planned, self.is_past = np.array(planned, np.int64), np.zeros(len(planned), bool)
        rows = ((mark, *point) for mark, points in enumerate(self.points) for point in points)
        self._mark, self._operation, self._offset = columns(rows, 3)
        self.release, self.steps = self._quickest()

    def _quickest(self) -> tuple[Ints, list[int]]:
        """Each mark's earliest time, and the least time to the next, by any route."""
        traffic, operations = self.subject.traffic, self.subject.traffic.operations
        earliest, duration = operations.earliest.tolist(), operations.duration.tolist()

        def reach(starts: dict[int, int], end: int, floor: list[int] | None) -> dict[int, int]:
            for operation in range(min(starts), end):
                for onward in traffic.successors(operation) if operation in starts else ():
                    time = starts[operation] + duration[operation]
                    time = max(time, floor[onward]) if floor else time
                    starts[onward] = min(time, starts.get(onward, time))
            return starts

        release, steps = self.planned.copy(), [0] * len(self.planned)
        for train in self.trains:
            entry, end = self.points[train.first][0][0], self.points[train.last][0][0]
            start = reach({entry: earliest[entry]}, end, earliest)
            for mark in range(train.first, train.last + 1):
                time = min(start[operation] + lag for operation, lag in self.points[mark])
                release[mark] = max(release[mark], time)
            for mark in range(train.first, train.last):
                here, there = self.points[mark : mark + 2]
                start = reach({op: -lag for op, lag in here}, max(there)[0], None)
                least = min(start[operation] + lag for operation, lag in there)
                steps[mark] = max(0, min(least, int(self.planned[mark + 1] - self.planned[mark])))
        return release, steps

    def pose(self, orders: Orders) -> Posed:
        return _PosedNetwork(self, orders)

    def times(self, plan: AnyPlan) -> Ints:
        assert isinstance(plan, NetworkPlan)
        start, times = plan.start[self._operation], self.planned.copy()
        np.maximum.at(times, self._mark[start >= 0], (start + self._offset)[start >= 0])
        return times

    def place(self, plan: AnyPlan, call: AreaCall) -> str:
        assert isinstance(plan, NetworkPlan)
        platform = next(op for op, _ in self.points[call.mark] if plan.start[op] >= 0)
        return self.subject.traffic.place(platform)


class _PosedNetwork(Posed):
    def __init__(self, area: NetworkArea, orders: Orders) -> None:
        self._network, traffic, points = area.subject, area.subject.traffic, area.points
        earliest, own, terms = (
            traffic.operations.earliest.copy(),
            traffic.operations.arcs,
            orders.terms,
        )
        for mark in np.flatnonzero(orders.release > area.release).tolist():
            for operation, lag in points[mark]:
                earliest[operation] = max(earliest[operation], orders.release[mark] - lag)
        arcs = np.column_stack((own.tail, own.head, own.length)).tolist() + [
            (tail, head, least + after - before)
            for one, other, least in zip(*attrs.astuple(orders.arcs), strict=True)
            for tail, after in points[one]
            for head, before in points[other]
        ]
        prices = zip(terms.event, terms.due, *terms.whole[:2], strict=True)
        operation, threshold, rate, increment = columns(
            ((op, due - lag, *price) for mark, due, *price in prices for op, lag in points[mark]), 4
        )
        operations = attrs.evolve(
            traffic.operations,
            earliest=earliest,
            arcs=precedences(arcs),
            charges=Charges(
                operation=operation, threshold=threshold, rate=rate, increment=increment
            ),
        )
        try:
            self._translation = Translation(operations, None, traffic.forecast)
        except OverflowError:
            raise InputError("its times or costs are too large for the search") from None
        self.problem = self._translation.problem
        charges = self.problem.charges
        self.terms = attrs.evolve(
            terms,
            event=charges.event.astype(np.int64),
            due=charges.due.astype(np.int64) >> self.problem.tick_bits,
            rate=charges.weight.astype(float),
            increment=charges.increment.astype(float),
        )

    def plan(self, found: Plan) -> AnyPlan:
        return NetworkPlan(self._network, self._translation.events(found))

    def guide(self, plan: AnyPlan) -> Plan:
        assert isinstance(plan, NetworkPlan)
        return Plan(0, 0, self._translation.times_like(plan.events), None)
