"""A network as operations: one for each section that a train may pass."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from typing import TYPE_CHECKING

from meetpass.errors import InputError, place, quote, unknown
from meetpass.fields import check_whole
from meetpass.limits import MAX_NETWORK_TIME_S
from meetpass.line.parts import Connection, Delay, SlowTrain
from meetpass.network.building import OperationsBuilder, columns, precedences
from meetpass.network.operations import CLOSED, NO_DEADLINE, Restrictions
from meetpass.network.parts import Section, SlowSection
from meetpass.network.traffic import Dues, StopPoints, Traffic, in_order_of_time
from meetpass.network.train_run import TrainRun

if TYPE_CHECKING:
    from meetpass.network.model import Network

ENTRY, EXIT = "entry", "exit"


def lay_out(network: Network) -> Traffic:
    return _Layout(network).traffic()


class _Layout:
    def __init__(self, network: Network) -> None:
        self._network, self._builder = network, OperationsBuilder()
        self._sections = {section.name: section for section in network.sections}
        for name in self._sections:
            self._builder.resource(name)
        self._runs: dict[str, TrainRun] = {}
        self._first: dict[str, int] = {}
        self._labels: list[str] = []
        self._forecast: list[tuple[int, int]] = []
        self._dues: list[tuple[int, int, int]] = []
        self._stops: list[list[StopPoints]] = []
        self._departures: list[tuple[int, int, int]] = []

    def traffic(self) -> Traffic:
        network, routes = self._network, {route.name: route.path for route in self._network.routes}
        ids = {train.id for train in network.trains}
        of_train: dict[str, list[tuple[int, Delay | SlowTrain]]] = defaultdict(list)
        windows, arcs, connections = [], [], []
        for number, disturbance in enumerate(network.disturbances, 1):
            with place(f"disturbance {number}"):
                if isinstance(disturbance, Delay | SlowTrain):
                    if disturbance.train not in ids:
                        raise unknown("train", disturbance.train, sorted(ids))
                    of_train[disturbance.train].append((number, disturbance))
                    continue
                if disturbance.section not in self._sections:
                    raise unknown("section", disturbance.section, self._sections)
                least = disturbance.run_s if isinstance(disturbance, SlowSection) else CLOSED
                section = self._builder.resource(disturbance.section)
                windows.append((section, disturbance.start, disturbance.end, least))
        for train in network.trains:
            slowings = [d for _, d in of_train[train.id] if isinstance(d, SlowTrain)]
            with place(f"train {train.id}"):
                run = self._runs[train.id] = TrainRun(train, slowings, self._sections, routes)
            for number, disturbance in of_train[train.id]:
                with place(f"disturbance {number}"):
                    _disturb(run, disturbance)
            with place(f"train {train.id}"):
                self._add(run)
        for number, connection in enumerate(network.connections, 1):
            with place(f"connection {number}"):
                connections.append(self._arcs(connection))
                arcs += connections[-1] * connection.required
        resource, start, end, least_runs = columns(windows, 4)
        restrictions = Restrictions(resource=resource, start=start, end=end, least=least_runs)
        return Traffic(
            operations=self._builder.build(arcs=precedences(arcs), restrictions=restrictions),
            train_names=list(self._runs),
            resource_names=list(self._builder.resources),
            has_resource_order=True,
            labels=self._labels,
            forecast=in_order_of_time(*columns(self._forecast, 2)),
            dues=Dues.of(self._dues),
            departures=Dues.of(self._departures),
            stops=self._stops,
            connections=[precedences(rows) for rows in connections],
        )

    def _add(self, run: TrainRun) -> None:
        train, graph, forecast = run.train, run.graph, run.forecast()
        first = self._first[train.id] = self._builder.begin_train(train.priority)
        in_place = {0, *graph.successors[0]} if train.in_place else set()
        for n, (section, *_) in enumerate(graph.passages):
            self._builder.add(
                run.duration[n],
                graph.successors[n],
                earliest=run.earliest[n],
                latest=train.enters if n in in_place else NO_DEADLINE,
                uses=self._uses(section) if section else (),
            )
            self._labels.append(section.name if section else EXIT if n else ENTRY)
        self._forecast += zip((first + n for n in graph.planned), forecast, strict=True)
        self._dues += ((first + n, planned, alone) for n, planned, alone in run.dues(forecast))
        alone = dict(zip(graph.planned, forecast, strict=True))
        self._stops.append([])
        for number, stop in enumerate(train.stops):
            leaving = run.departures(number)
            platforms = [(first + n, run.arrival_lag(n)) for n in run.platforms(number)]
            self._stops[-1].append(StopPoints(platforms, [first + n for n in leaving]))
            time = min(alone[n] for n in leaving if n in alone)
            self._departures += ((first + n, stop.departure, time) for n in leaving)

    def _uses(self, section: Section) -> Iterator[tuple[str, int]]:
        setup = self._network.setup_s if section.setup_s is None else section.setup_s
        yield section.name, setup
        for points in section.points:
            name = f"points {points}"
            if name in self._sections:
                raise InputError(f"the section {quote(name)} has the name of a set of points")
            yield name, setup

    def _arcs(self, connection: Connection) -> list[tuple[int, int, int]]:
        """From each platform that the feeder may use to each way that the other may leave."""
        for train in (connection.feeder, connection.onward):
            if train not in self._runs:
                raise unknown("train", train, self._runs)
        if connection.feeder == connection.onward:
            raise InputError(f"train {connection.feeder} cannot connect to itself")
        check_whole("min_s", connection.min_s, 0, MAX_NETWORK_TIME_S)
        feeder, onward = self._runs[connection.feeder], self._runs[connection.onward]
        platforms = feeder.platforms(feeder.stop_number(connection.at))
        departures = onward.departures(onward.stop_number(connection.at))
        tails, heads = self._first[connection.feeder], self._first[connection.onward]
        return [
            (tails + platform, heads + departure, feeder.arrival_lag(platform) + connection.min_s)
            for platform in platforms
            for departure in departures
        ]


def _disturb(run: TrainRun, disturbance: Delay | SlowTrain) -> None:
    if isinstance(disturbance, SlowTrain):
        if not run.passes(disturbance.at):
            raise InputError(f"train {run.train.id} does not pass {quote(disturbance.at)}")
        return
    try:
        run.delay(disturbance)
    except InputError as error:
        raise InputError(f"{error}; a train that comes late has entrance_delay_s") from None
