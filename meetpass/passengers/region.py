"""A region: a network of stations with trains and passengers, and detailed areas inside it."""

from functools import cached_property
from typing import Any, TypeGuard

from attrs import evolve, field, frozen

from meetpass import fields, limits
from meetpass.errors import InputError, place, quote, unknown
from meetpass.line.consistency import check_count, check_demand, check_unique
from meetpass.line.model import Line
from meetpass.line.parts import Connection, Delay, Demand, Train
from meetpass.network.model import Network
from meetpass.passengers.areas import area_of
from meetpass.passengers.building import build_service, call_number
from meetpass.passengers.service import Service


@frozen(kw_only=True, repr=False)
class Region:
    """Change one with `attrs.evolve`; a wrong change raises `InputError`.

    Its own trains stop at every call, and run as if the track had no limit. An area's train with
    the id of one of them is that train; the others run only in the area.
    """

    name: str = field(default="", validator=fields.text)
    note: str = field(default="", validator=fields.text)
    """Where the data is from. Every report repeats it."""
    min_transfer_s: int = field(default=0, validator=fields.duration)
    stations: tuple[str, ...] = field(default=(), converter=fields.as_tuple)
    trains: tuple[Train, ...] = field(default=(), converter=fields.as_tuple)
    disturbances: tuple[Delay, ...] = field(default=(), converter=fields.as_tuple)
    connections: tuple[Connection, ...] = field(default=(), converter=fields.as_tuple)
    areas: tuple[Line | Network, ...] = field(default=(), converter=fields.as_tuple)
    demand: tuple[Demand, ...] = field(default=(), converter=fields.as_tuple)

    def __attrs_post_init__(self) -> None:
        check_count("trains", self.trains, limits.MAX_TRAINS)
        check_count("areas", self.areas, limits.MAX_AREAS)
        for what in ("stations", "disturbances", "connections", "demand"):
            check_count(f"entries in {what}", getattr(self, what), limits.MAX_LIST_ENTRIES)
        for number, station in enumerate(self.stations, 1):
            fields.check_label(f"station {number}", station)
        check_unique("station", self.stations)
        check_unique("train", (train.id for train in self.trains))
        self._check_names()
        check_demand(self.demand, self.service.stations, "station")

    def __repr__(self) -> str:
        return f"<Region {self.name!r}: {len(self.stations)} stations, {len(self.trains)} trains>"

    @cached_property
    def service(self) -> Service:
        return build_service(
            [area_of(area) for area in self.areas],
            self.min_transfer_s,
            self.stations,
            self.trains,
            self.disturbances,
            self.connections,
        )

    def _check_names(self) -> None:
        known, trains = set(self.stations), {train.id: train for train in self.trains}

        def check_call(train: str, at: str, event: str) -> None:
            if train not in trains:
                raise unknown("train", train, trains)
            call_number(trains[train], at, event)

        for train in self.trains:
            for number, call in enumerate(train.calls, 1):
                if call.at not in known:
                    error = unknown("station", call.at, self.stations)
                    raise InputError(f"train {train.id}: call {number}: {error}")
        for number, delay in enumerate(self.disturbances, 1):
            with place(f"disturbance {number}"):
                check_call(delay.train, delay.at, delay.event)
        for number, link in enumerate(self.connections, 1):
            with place(f"connection {number}"):
                check_call(link.feeder, link.at, "arrival")
                check_call(link.onward, link.at, "departure")
                if link.feeder == link.onward:
                    raise InputError(f"train {link.feeder} cannot connect to itself")
        for number, area in enumerate(self.areas, 1):
            if not isinstance(area, Line | Network):
                raise InputError(f"area {number} must be a line or a network, not {quote(area)}")


Subject = Line | Network | Region
"""What can have passengers."""


def is_for_passengers(subject: object) -> TypeGuard[Subject]:
    return isinstance(subject, Line | Network | Region)


def has_passengers(subject: object) -> TypeGuard[Subject]:
    return is_for_passengers(subject) and bool(subject.demand)


def changed(subject: Any, **changes: Any) -> Any:
    """`attrs.evolve`, for the fields that all three kinds have."""
    return evolve(subject, **changes)


def service_of(subject: Subject) -> Service:
    """A line or a network is a region that is all one area."""
    if isinstance(subject, Region):
        return subject.service
    return build_service([area_of(subject)], subject.min_transfer_s)


def stations_of(subject: Subject) -> tuple[str, ...]:
    """The names that its demand may use."""
    if isinstance(subject, Line):
        return tuple(subject.meetpoint_numbers)
    return subject.service.stations if isinstance(subject, Region) else subject.stations
