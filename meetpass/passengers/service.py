"""The event-activity network: trains as passengers see them, with no limit on the track.

The arrival of call r is event 2r, and its departure is 2r + 1. After those come the events that
only the detailed areas have. Drives and dwells are arcs; a change is possible between any two
calls at one station that are `transfer_s` apart.
"""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from attrs import frozen
from numpy.typing import NDArray

from meetpass.network.operations import Ints, Precedences

if TYPE_CHECKING:
    from meetpass.passengers.areas import Area

Flags = NDArray[np.bool_]
Floats = NDArray[np.float64]

NONE = -1


@frozen(kw_only=True, eq=False, repr=False)
class Service:
    stations: tuple[str, ...]
    trains: tuple[str, ...]
    transfer_s: int
    train: Ints
    """For each call, like `station`, `boards` and `alights`."""
    station: Ints
    boards: Flags
    alights: Flags
    step: Ints
    """For each event of a call, the least time to its train's next."""
    planned: Ints
    """For each event, like `release` and `latest`."""
    release: Ints
    latest: Ints
    arcs: Precedences
    arc_area: Ints
    """For each arc the area that sees to it, or NONE."""
    areas: tuple[Area, ...]
    area_events: tuple[Ints, ...]
    """For each area, the event of each of its marks."""

    @cached_property
    def runs(self) -> Ints:
        """The calls from which a train runs on."""
        return np.flatnonzero(self.train[:-1] == self.train[1:])

    @cached_property
    def departures(self) -> list[Ints]:
        """For each station, the calls at which passengers can board."""
        rows = np.flatnonzero(self.boards)
        rows = rows[np.argsort(self.station[rows], kind="stable")]
        return np.split(rows, np.searchsorted(self.station[rows], np.arange(1, len(self.stations))))

    def train_of(self, event: int) -> str:
        return self.trains[int(self.train[event // 2])]

    def station_of(self, event: int) -> str:
        return self.stations[int(self.station[event // 2])]


@frozen(kw_only=True, eq=False, repr=False)
class Groups:
    """The entries of the demand that have passengers and a journey."""

    entry: Ints
    origin: Ints
    destination: Ints
    time: Ints
    count: Floats
    planned: Ints
    """The earliest arrival by the timetable."""

    def __len__(self) -> int:
        return len(self.entry)

    @cached_property
    def goals(self) -> Ints:
        """The stations that are someone's destination."""
        return np.unique(self.destination)

    @cached_property
    def goal(self) -> Ints:
        """For each group, the place of its destination among the `goals`."""
        return np.searchsorted(self.goals, self.destination)


@frozen(eq=False)
class Waits:
    """By event: a departure waits for the arrival `feeder`, or NONE, and `until` a time, or 0."""

    feeder: Ints
    until: Ints

    @staticmethod
    def none(service: Service) -> Waits:
        return Waits(np.full_like(service.release, NONE), np.zeros_like(service.release))

    @property
    def events(self) -> Ints:
        return np.flatnonzero((self.feeder != NONE) | (self.until > 0))

    @property
    def signature(self) -> bytes:
        events = self.events
        return np.array((events, self.feeder[events], self.until[events])).tobytes()

    def with_wait(self, event: int | Ints, feeder: int | Ints = NONE, until: int = 0) -> Waits:
        """In the place of any that the departure had. With neither, it waits no more."""
        changed = Waits(self.feeder.copy(), self.until.copy())
        changed.feeder[event], changed.until[event] = feeder, until
        return changed

    def ready(self, times: Ints, transfer_s: int) -> Ints:
        """For each event, when its wait is over."""
        fed = np.where(self.feeder == NONE, 0, times[self.feeder] + transfer_s)
        return np.maximum(fed, self.until)
