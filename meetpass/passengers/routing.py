"""Where passengers go: their quickest journeys in any times, and what waits make of the times."""

import math
from functools import cached_property

import attrs
import numpy as np
from attrs import frozen

from meetpass.clock import format_time
from meetpass.errors import InputError
from meetpass.limits import MAX_ROUTING_CELLS
from meetpass.line.parts import Demand
from meetpass.network.building import columns
from meetpass.network.operations import Ints
from meetpass.passengers.kernel import CHANGE_BITS, NEVER, Scanner
from meetpass.passengers.service import Floats, Groups, Service, Waits


@frozen(eq=False)
class Changes:
    """From an arrival to a departure, each pair once."""

    feeder: Ints
    onward: Ints
    count: Floats


@frozen(eq=False)
class Flows:
    """The journeys in some times. Rides are group after group, and start and end at calls."""

    groups: Groups
    times: Ints
    cost: float
    """In passenger seconds."""
    arrival: Ints
    """For each group, or NEVER."""
    group: Ints
    start: Ints
    end: Ints

    @cached_property
    def changing(self) -> Ints:
        """The rides that end in a change."""
        return np.flatnonzero(self.group[:-1] == self.group[1:])

    @cached_property
    def changes(self) -> Changes:
        rides, events = self.changing, len(self.times)
        pairs = 2 * self.end[rides] * events + 2 * self.start[rides + 1] + 1
        keys, which = np.unique(pairs, return_inverse=True)
        count = np.bincount(which, self.groups.count[self.group[rides]], len(keys))
        return Changes(keys // events, keys % events, count.astype(float))


class Router:
    """Not for two threads at once."""

    def __init__(self, service: Service, groups: Groups, penalty_s: int) -> None:
        if len(service.station) * len(groups.goals) > MAX_ROUTING_CELLS:
            raise InputError(
                f"{len(service.station):,} calls times {len(groups.goals):,} destinations are "
                f"more than the limit of {MAX_ROUTING_CELLS:,} for routing passengers"
            )
        self.service, self.groups, self.penalty_s = service, groups, penalty_s
        self._scanner = scanner = Scanner(service, groups, penalty_s)
        self.times: Ints = np.asarray(scanner.times)
        """Those of the last call, like `arrival`, `aboard` and `onward`."""
        self.arrival: Ints = np.asarray(scanner.arrival)
        self.aboard: Ints = np.asarray(scanner.aboard)
        self.onward: Ints = np.asarray(scanner.onward)
        self.no_extra = np.zeros_like(service.release)

    def settle(
        self, waits: Waits, extra: Ints | None = None, floor: Ints | None = None
    ) -> Ints | None:
        """The earliest times, if any. An event is `extra` later than its train could make it."""
        return self.times.copy() if self._settle(waits, extra, floor) else None

    def _settle(self, waits: Waits, extra: Ints | None, floor: Ints | None) -> bool:
        return self._scanner.settle(
            self.service.release if floor is None else floor,
            self.no_extra if extra is None else extra,
            waits.feeder,
            waits.until,
        )

    def cost(self, waits: Waits, extra: Ints | None = None) -> float:
        return self._scanner.route() if self._settle(waits, extra, None) else math.inf

    def flows(self, times: Ints) -> Flows:
        self.times[:] = times
        cost = self._scanner.route()
        value = self.onward[np.asarray(self._scanner.group_slot), self.groups.goal]
        rides = np.empty((((value[value < NEVER] % 2**CHANGE_BITS) + 1).sum(), 3), np.int64)
        self._scanner.trace(rides)
        return Flows(self.groups, times, cost, self.arrival.copy(), *rides.T)

    def delays(self, arrival: Ints) -> Ints:
        """For each group. The penalty stands for the delay of those without a journey."""
        return np.where(arrival == NEVER, self.penalty_s, arrival - self.groups.planned)

    def loss_if_missed(self, flows: Flows) -> Ints:
        """After `flows`, for each ride: the seconds lost by taking any later train instead."""
        later = np.asarray(self._scanner.slot_of)[flows.start] + 1
        value = self.onward[later, self.groups.goal[flows.group]] >> CHANGE_BITS
        loss: Ints = (value - flows.arrival[flows.group]).clip(max=self.penalty_s)
        return loss


@frozen(eq=False)
class Travel:
    """A demand on a service."""

    router: Router
    planned: Flows
    impossible: tuple[str, ...]
    """Why entries of the demand are left out."""


def travel_on(service: Service, demand: tuple[Demand, ...], penalty_s: int) -> Travel:
    numbers = {name: number for number, name in enumerate(service.stations)}
    rows = ((numbers[entry.origin], numbers[entry.destination], entry.time) for entry in demand)
    origin, destination, time = columns(rows, 3)
    count = np.array([entry.passengers for entry in demand], float)

    def groups(entry: Ints) -> Groups:
        return Groups(
            entry=entry,
            origin=origin[entry],
            destination=destination[entry],
            time=time[entry],
            count=count[entry],
            planned=time[entry],
        )

    asked = groups(np.flatnonzero((count > 0) & (origin != destination)))
    arrival = Router(service, asked, penalty_s).flows(service.planned).arrival
    served = attrs.evolve(groups(asked.entry[arrival < NEVER]), planned=arrival[arrival < NEVER])
    router = Router(service, served, penalty_s)
    lost = np.setdiff1d(np.flatnonzero(count > 0), served.entry).tolist()
    reasons = (_impossible(service, n, demand[n], origin[n], destination[n]) for n in lost)
    return Travel(router, router.flows(service.planned), tuple(reasons))


def _impossible(service: Service, number: int, entry: Demand, origin: int, goal: int) -> str:
    leaving = service.planned[2 * service.departures[origin] + 1]
    if origin == goal:
        why = "it ends where it begins"
    elif not len(leaving):
        why = f"no train takes passengers from {entry.origin}"
    elif not service.alights[service.station == goal].any():
        why = f"no train brings passengers to {entry.destination}"
    elif leaving.max() < entry.time:
        why = f"the last train leaves {entry.origin} at {format_time(int(leaving.max()))}"
    else:
        why = "no train or change of trains leads there from then on"
    return (
        f"demand {number + 1} ({entry.origin} to {entry.destination} at "
        f"{format_time(entry.time)}) has no journey even in the timetable: {why}"
    )
