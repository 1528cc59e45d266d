"""A network at block level with its trains, checked as a whole."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Self

import attrs
import numpy as np
from attrs import field, frozen

from meetpass import fields, limits
from meetpass.errors import InputError, fold, place, quote, unknown
from meetpass.line.consistency import check_count, check_demand, check_unique
from meetpass.line.parts import Connection, Demand, weight_among
from meetpass.line.timetable import OBJECTIVES
from meetpass.network.costing import MAX_CONSECUTIVE_DELAY, Costing, consecutive_delay, tardiness
from meetpass.network.instance import Instance
from meetpass.network.parts import (
    Either,
    NetworkDisturbance,
    NetworkTrain,
    Path,
    Route,
    Section,
    seconds,
)
from meetpass.network.signalling import lay_out
from meetpass.network.traffic import Traffic


@frozen(kw_only=True, repr=False)
class Network(Instance):
    """Change one with `attrs.evolve`; a wrong change raises `InputError`."""

    kind = "a network"
    has_clock = has_priorities = has_entrance_delays = True
    cost_unit = "min"

    setup_s: int = field(default=0, validator=seconds)
    sections: tuple[Section, ...] = field(converter=fields.as_tuple)
    routes: tuple[Route, ...] = field(default=(), converter=fields.as_tuple)
    trains: tuple[NetworkTrain, ...] = field(default=(), converter=fields.as_tuple)
    disturbances: tuple[NetworkDisturbance, ...] = field(default=(), converter=fields.as_tuple)
    connections: tuple[Connection, ...] = field(default=(), converter=fields.as_tuple)
    min_transfer_s: int = field(default=0, validator=seconds)
    demand: tuple[Demand, ...] = field(default=(), converter=fields.as_tuple)

    def __attrs_post_init__(self) -> None:
        check_count("trains", self.trains, limits.MAX_TRAINS)
        for what in ("sections", "routes", "disturbances", "connections", "demand"):
            check_count(f"entries in {what}", getattr(self, what), limits.MAX_LIST_ENTRIES)
        check_unique("section", (section.name for section in self.sections))
        check_unique("route", (route.name for route in self.routes))
        check_unique("train", (train.id for train in self.trains))
        _check_spelling("points", (name for s in self.sections for name in s.points))
        _check_spelling("stations", (s.station for s in self.sections if s.station))
        self._check_names()
        check_demand(self.demand, self.stations, "station")
        _ = self.traffic

    @cached_property
    def stations(self) -> tuple[str, ...]:
        """Those that have platforms, and the other sections in which trains stop."""
        named = [section.station for section in self.sections if section.station]
        stops = (self.station_of(stop.at) for train in self.trains for stop in train.stops)
        return tuple(dict.fromkeys((*named, *stops)))

    def station_of(self, stop: str) -> str:
        return self._platforms.get(stop, stop)

    @cached_property
    def _platforms(self) -> dict[str, str]:
        return {section.name: section.station for section in self.sections if section.station}

    @cached_property
    def traffic(self) -> Traffic:
        return lay_out(self)

    @property
    def objectives(self) -> tuple[str, ...]:
        return MAX_CONSECUTIVE_DELAY, *OBJECTIVES

    def costing(self, objective: str, weights: Sequence[float]) -> Costing:
        dues, exits = self.traffic.dues, self.traffic.exits
        if objective == MAX_CONSECUTIVE_DELAY:
            return consecutive_delay(dues, 60)
        rates = [weight_among(train.weight, train.priority, weights) for train in self.trains]
        return tardiness(objective, exits, dues.planned[np.isin(dues.operation, exits)], rates, 60)

    def entrance_delay(self, train: int) -> int:
        return self.trains[train].entrance_delay_s

    def with_entrance_delay(self, train: int, delay_s: int) -> Self:
        trains = list(self.trains)
        trains[train] = attrs.evolve(trains[train], entrance_delay_s=delay_s)
        return attrs.evolve(self, trains=trains)

    def _check_names(self) -> None:
        depths = dict.fromkeys((section.name for section in self.sections), 0)
        places = {*depths, *(section.station for section in self.sections if section.station)}
        sections = set(depths)
        for number, route in enumerate(self.routes, 1):
            with place(f"route {number} ({route.name})"):
                if route.name in sections:
                    raise InputError("a section has that name too")
                depths[route.name] = self._depth(route.path, depths)
        for train in self.trains:
            with place(f"train {train.id}"):
                self._depth(train.route, depths)
                _check_known("run_s: ", "section", train.run_s, sections)
                for number, stop in enumerate(train.stops, 1):
                    _check_known(f"stop {number}: ", "station or section", [stop.at], places)

    def _depth(self, path: Path, depths: dict[str, int]) -> int:
        """How deep choices and routes lie inside each other. `depths` has the names so far."""
        deepest = 0
        for step in path:
            if isinstance(step, Either):
                deepest = max(deepest, *(self._depth(way, depths) for way in step.paths))
            elif step in depths:
                deepest = max(deepest, depths[step])
            elif any(route.name == step for route in self.routes):
                raise InputError(
                    f"it uses the route {quote(step)}, which is not defined before it; "
                    "routes may not form a cycle"
                )
            else:
                raise unknown("section or route", step, depths)
        if deepest >= limits.MAX_NESTING:
            raise InputError(f"routes are nested deeper than the limit of {limits.MAX_NESTING}")
        return deepest + 1


def _check_spelling(what: str, names: Iterable[str]) -> None:
    """Nothing declares these names, so a slip would silently make two of one."""
    spelled: dict[str, str] = {}
    for name in names:
        if (first := spelled.setdefault(fold(name).rstrip("."), name)) != name:
            raise InputError(
                f"sections: the {what} {quote(first)} and {quote(name)} are spelled nearly alike; "
                "write them the same, or clearly apart"
            )


def _check_known(where: str, what: str, names: Iterable[str], known: set[str]) -> None:
    for name in names:
        if name not in known:
            raise InputError(f"{where}{unknown(what, name, sorted(known))}")
