"""Wait or depart: the rule of thumb, and a local search that reroutes everyone at each step."""

import math
from collections.abc import Collection, Iterator

import numpy as np

from meetpass.decision.budget import Budget
from meetpass.network.operations import Ints
from meetpass.passengers.kernel import CHANGE_BITS, NEVER
from meetpass.passengers.routing import Changes, Flows, Travel
from meetpass.passengers.service import NONE, Flags, Waits

Wait = tuple[int, int, int]
"""A departure, and the arrival or else the time that it waits for."""

_LONGEST_S = 3600
_MOST_MISSED = 12
_GAIN = 1e-6


def wait_up_to(travel: Travel, most_s: int) -> Waits:
    """Each train waits for the changes that passengers planned, if that takes no longer."""
    router, changes = travel.router, travel.planned.changes
    waits, transfer_s = Waits.none(router.service), router.service.transfer_s
    order = np.argsort(router.service.release[changes.onward], kind="stable")
    times = router.settle(waits)
    for onward in dict.fromkeys(changes.onward[order].tolist()):
        assert times is not None
        feeders = changes.feeder[changes.onward == onward]
        needed = times[feeders] + transfer_s - times[onward]
        needed[needed > most_s] = 0
        if needed.max() > 0:
            longer = waits.with_wait(onward, feeders[needed.argmax()])
            if (later := router.settle(longer)) is not None:
                waits, times = longer, later
    return waits


class Improver:
    """Adds, changes and drops one wait at a time, with the waits that it calls for further on."""

    def __init__(
        self, travel: Travel, extra: Ints, banned: Collection[Wait], *, any_wait: bool
    ) -> None:
        self._router, self._service = travel.router, travel.router.service
        self._extra, self._banned, self._any_wait = extra, banned, any_wait
        self.waits, self.cost = Waits.none(self._service), math.inf

    def run(self, starts: Collection[Waits], budget: Budget) -> None:
        for start in starts:
            self._take(start)
        is_thorough = False
        while self.cost < math.inf and not budget.is_spent():
            cost = self.cost
            self._drop_waits(budget)
            times = self._router.settle(self.waits, self._extra)
            assert times is not None
            flows = self._router.flows(times)
            for wait in self._candidates(flows, is_thorough, budget):
                if budget.is_spent():
                    break
                if wait not in self._banned:
                    self._try(wait, flows.changes)
            if self.cost == cost and is_thorough:
                return
            is_thorough = self.cost == cost

    def secured(self) -> Waits:
        """With waits for the changes that only hold if the track delays the onward train."""
        service, router = self._service, self._router
        times, unhindered = router.settle(self.waits, self._extra), router.settle(self.waits)
        if times is None or unhindered is None:
            return self.waits
        used = router.flows(times).changes
        ready = times[used.feeder] + service.transfer_s
        is_lucky = (ready > unhindered[used.onward]) & self._is_allowed(used)
        is_lucky &= self.waits.feeder[used.onward] == NONE
        lucky = np.flatnonzero(is_lucky)[np.argsort(ready[is_lucky])]
        waits = self.waits
        for onward, feeder in np.column_stack((used.onward, used.feeder))[lucky].tolist():
            if (onward, feeder, 0) not in self._banned:
                waits = waits.with_wait(onward, feeder, int(waits.until[onward]))
        return self.waits if router.settle(waits) is None else waits

    def _is_allowed(self, changes: Changes) -> Flags:
        spare = self._service.planned[changes.onward] - self._service.planned[changes.feeder]
        return (spare >= self._service.transfer_s) | self._any_wait

    def _take(self, waits: Waits, margin: float = _GAIN) -> bool:
        cost = self._router.cost(waits, self._extra)
        if is_better := cost < self.cost - margin:
            self.waits, self.cost = waits, cost
        return is_better

    def _drop_waits(self, budget: Budget) -> None:
        for event in self.waits.events.tolist():
            if not budget.is_spent():
                self._take(self.waits.with_wait(event), -_GAIN / 1000)

    def _try(self, wait: Wait, used: Changes) -> None:
        waits, times = self.waits.with_wait(*wait), self._router.times
        if self._take(waits):
            return
        broken = np.flatnonzero(times[used.feeder] + self._service.transfer_s > times[used.onward])
        broken = broken[self._is_allowed(used)[broken]]
        # Of two feeders of one departure, the later is written last and so holds.
        every = broken[np.argsort(times[used.feeder[broken]])]
        for kept in (broken[np.argsort(-used.count[broken])[:1]], every)[: len(broken)]:
            if self._take(waits.with_wait(used.onward[kept], used.feeder[kept])):
                return

    def _candidates(self, flows: Flows, is_thorough: bool, budget: Budget) -> list[Wait]:
        """First those that would gain most for the passengers who are there now."""
        found = [*self._missed_changes(flows, budget), *self._missed_trains(flows, budget)]
        found.sort(key=lambda candidate: -candidate[0])
        return [wait for gain, wait in found if gain > 0 or is_thorough]

    def _just_gone(self, times: Ints, station: int, ready: int, planned: int) -> Ints:
        """The calls of trains that someone at the station at `ready` has only just missed."""
        service, rows = self._service, self._service.departures[station]
        leaves = times[2 * rows + 1]
        could_wait = (leaves < ready) & (leaves >= ready - _LONGEST_S)
        could_wait &= service.latest[2 * rows + 1] >= ready
        was_planned = service.planned[2 * rows + 1] >= planned
        others = rows[could_wait & ~was_planned & self._any_wait]
        others = others[np.argsort(-times[2 * others + 1])[:_MOST_MISSED]]
        return np.append(rows[was_planned & (leaves < ready)], others)

    def _missed_changes(self, flows: Flows, budget: Budget) -> Iterator[tuple[float, Wait]]:
        service, groups, times = self._service, self._router.groups, flows.times
        arrival = np.minimum(self._router.aboard >> CHANGE_BITS, 2**40)
        load = np.zeros((len(arrival) + 1, arrival.shape[1]))
        goal, count = groups.goal[flows.group], groups.count[flows.group]
        np.add.at(load, (flows.start + 1, goal), count)
        np.add.at(load, (flows.end + 1, goal), -count)
        load = np.cumsum(load, axis=0).round(6)
        for row in np.flatnonzero(service.alights).tolist():
            if budget.is_spent():
                return
            ready, planned = (t[2 * row] + service.transfer_s for t in (times, service.planned))
            gone = self._just_gone(times, service.station[row], ready, planned)
            gone = gone[service.train[gone] != service.train[row]]
            gains = (arrival[row - 1] - arrival[gone]).clip(min=0) @ load[row]
            for gain, onward in zip(gains.tolist(), gone.tolist(), strict=True):
                yield gain, (2 * onward + 1, 2 * row, 0)

    def _missed_trains(self, flows: Flows, budget: Budget) -> Iterator[tuple[float, Wait]]:
        """For passengers who come to their station after the train is due to leave."""
        if not self._any_wait:
            return
        groups, gains = self._router.groups, dict[Wait, float]()
        arrives = np.where(flows.arrival == NEVER, 2**39, flows.arrival)
        starts, which = np.unique((groups.origin << 32) + groups.time, return_inverse=True)
        members = np.split(np.argsort(which), np.cumsum(np.bincount(which))[:-1])
        for start, here in zip(starts.tolist(), members, strict=False):
            if budget.is_spent():
                return
            station, time = divmod(start, 2**32)
            gone = self._just_gone(flows.times, station, time, time)
            arrival = self._router.aboard[gone[:, None], groups.goal[here]] >> CHANGE_BITS
            saved = (arrives[here] - arrival).clip(min=0) @ groups.count[here]
            for gain, row in zip(saved.tolist(), gone.tolist(), strict=True):
                if gain > 0:
                    gains[2 * row + 1, NONE, time] = gain
        yield from ((gain, wait) for wait, gain in gains.items())
