"""A plan with all that the window shows of it. It is slow to make, so not on the GUI thread."""

from collections.abc import Sequence
from functools import cached_property, lru_cache

import numpy as np
from attrs import evolve

from meetpass.errors import InputError
from meetpass.network.along_route import RouteDiagram, along_route
from meetpass.network.conflicts import NetworkConflict, find_conflicts
from meetpass.network.journeys import held_for
from meetpass.network.operations import CLOSED, Ints
from meetpass.network.plan import NetworkPlan, forecast
from meetpass.network.resource_order import resource_order
from meetpass.network.result import NetworkSolution

from ..diagram.chart import Paths
from ..diagram.frame import Floats
from .chart import NO_BOXES, Bars, BlockChart, tiers_of

_resource_order = lru_cache(maxsize=2)(resource_order)


class Scene:
    def __init__(self, plan: NetworkPlan, solution: NetworkSolution | None = None) -> None:
        """Without `solution`, the plan is a forecast."""
        self.plan, self.is_forecast = plan, solution is None
        self._traffic = plan.instance.traffic
        self._horizon = solution.conflict_free_until if solution else None
        self.conflicts: list[NetworkConflict] = []
        self.trouble = ""
        """Why the conflicts are not listed."""
        if self.is_forecast or self._horizon is not None:
            try:
                self.conflicts = find_conflicts(plan)
            except InputError as error:
                self.trouble = str(error)
        self.blocking = self._by_resource() if self._traffic.resource_names else self._by_train()

    def along(self, train: int) -> BlockChart:
        route, names = along_route(self.plan, train), self._traffic.resource_names
        length, place = max(route.edges[-1], 1), route.place_of_resource
        is_own = [k >= 0 and route.places[k] == names[r] for r, k in enumerate(place.tolist())]
        chart = self._chart(route.places, route.edges / length, place, np.where(is_own, place, -1))
        lines, alone = _paths(route, length), self._alone(route, train)
        return evolve(chart, is_route=True, lines=lines, forecast=alone)

    def _alone(self, route: RouteDiagram, train: int) -> Floats:
        """The train's line in the forecast, if it has kept its route."""
        planned = along_route(forecast(self.plan.instance), train)
        if self.is_forecast or planned.places != route.places:
            return NO_BOXES
        return _paths(planned, max(planned.edges[-1], 1)).of(train).pairs

    def _by_resource(self) -> BlockChart:
        order, names = _resource_order(self._traffic), self._traffic.resource_names
        lane = np.full(len(names), -1)
        lane[order] = np.arange(len(order))
        lanes = [names[resource] for resource in order.tolist()]
        chart = self._chart(lanes, np.linspace(0, 1, len(lanes) + 1), lane, lane)
        tiers = tiers_of(chart.bars) if self.conflicts else None
        return evolve(chart, links=self._links(chart.middles[lane]), tiers=tiers)

    def _links(self, position: Floats) -> Paths:
        plan, main = self.plan, self._traffic.main_resource
        here = plan.run[(main[plan.run] >= 0) & (plan.following[plan.run] >= 0)]
        here = here[main[plan.following[here]] >= 0]
        onward = plan.following[here]
        time = plan.start[onward].astype(float)
        pairs = np.column_stack((time, position[main[here]], time, position[main[onward]]))
        return Paths(pairs, here, self._traffic.train[here])

    def _by_train(self) -> BlockChart:
        """For a graph that names no sections: a lane for each train, a bar for each node."""
        plan, names, none = self.plan, self._traffic.train_names, np.zeros(0, dtype=np.int64)
        chart = self._chart(names, np.linspace(0, 1, len(names) + 1), none, none)
        train, start = self._traffic.train[plan.run], plan.start[plan.run]
        end = np.where(plan.following[plan.run] >= 0, plan.start[plan.following[plan.run]], start)
        lanes = np.array([chart.train_numbers[c.trains[-1]] for c in self.conflicts], dtype=int)
        return evolve(
            chart,
            bars=Bars(train, train, start, end, end),
            waits=self._waits(chart.middles, self._traffic.train),
            conflicts=self.conflicts,
            conflict_boxes=_boxes(chart.edges, lanes, *self._conflict_times),
        )

    def _chart(self, lanes: Sequence[str], edges: Floats, near: Ints, lane: Ints) -> BlockChart:
        """Each resource has its bars in `lane`, and its conflicts in `near`; -1 is nowhere."""
        held, windows = self.plan.blocking_times, self._traffic.operations.restrictions
        bars = Bars(held.train, lane[held.resource], held.start, held.end, held.free)
        where = np.append(near, -1)[self._conflict_resources]
        restricted = lane[windows.resource]
        closed, slow = (
            _boxes(edges, np.where(wanted, restricted, -1), windows.start, windows.end)
            for wanted in (windows.least == CLOSED, windows.least != CLOSED)
        )
        middles = (edges[:-1] + edges[1:]) / 2
        return BlockChart(
            plan=self.plan,
            title="",
            horizon=self._horizon,
            labels=self._labels,
            lanes=lanes,
            edges=edges,
            bars=bars[np.flatnonzero(bars.lane >= 0)],
            waits=self._waits(middles, np.append(lane, -1)[self._traffic.main_resource]),
            conflicts=[self.conflicts[n] for n in np.flatnonzero(where >= 0).tolist()],
            conflict_boxes=_boxes(edges, where, *self._conflict_times),
            closures=closed,
            slowings=slow,
        )

    def _waits(self, middles: Floats, lane_of_operation: Ints) -> Floats:
        held = held_for(self.plan)
        rows = np.flatnonzero((held > 0) & (lane_of_operation >= 0))
        leaves, position = (
            self.plan.start[self.plan.following[rows]],
            middles[lane_of_operation[rows]],
        )
        return np.column_stack((leaves - held[rows], position, leaves, position))

    @cached_property
    def _labels(self) -> list[str]:
        late = self.plan.tardiness()
        if self.plan.instance.has_clock:
            late = (late + 30) // 60
        elif not self.plan.instance.has_entrance_delays:
            late = late * 0
        named = zip(self._traffic.train_names, late.tolist(), strict=True)
        return [f"{name} +{delay}" if delay else name for name, delay in named]

    @cached_property
    def _conflict_times(self) -> Ints:
        return np.array([(c.time, c.until) for c in self.conflicts], np.int64).reshape(-1, 2).T

    @cached_property
    def _conflict_resources(self) -> Ints:
        numbers = {name: number for number, name in enumerate(self._traffic.resource_names)}
        return np.array([numbers.get(c.place, -1) for c in self.conflicts], dtype=np.int64)


def _boxes(edges: Floats, lane: Ints, start: Ints, end: Ints) -> Floats:
    rows = np.flatnonzero(lane >= 0)
    return np.column_stack((start[rows], edges[lane[rows]], end[rows], edges[lane[rows] + 1]))


def _paths(route: RouteDiagram, length: float) -> Paths:
    points = np.column_stack((route.time, route.distance / length))
    pairs = np.hstack((points[:-1], points[1:]))
    is_drawn = ~np.isnan(pairs).any(axis=1) & (pairs[:, :2] != pairs[:, 2:]).any(axis=1)
    rows = np.flatnonzero(is_drawn)
    return Paths(pairs[rows], rows, route.train[rows])
