"""A plan as its passengers meet it: the decisions to wait or depart, and every journey."""

from collections.abc import Iterator

import numpy as np

from meetpass.decision.connections import Link, Transfer
from meetpass.network.building import precedences
from meetpass.network.operations import Ints
from meetpass.passengers.kernel import NEVER
from meetpass.passengers.realising import Running
from meetpass.passengers.results import Decision, DelayManagement, Journey
from meetpass.passengers.routing import Flows, Travel
from meetpass.passengers.service import NONE, Service, Waits


def decisions_in(running: Running, travel: Travel) -> tuple[Decision, ...]:
    """Each is weighed against its opposite, with all else as it is, the track's delays included."""
    return tuple(sorted(_decisions(running, travel), key=lambda d: (d.time, d.station, d.train)))


def _decisions(running: Running, travel: Travel) -> Iterator[Decision]:
    router, service, waits = travel.router, travel.router.service, running.waits
    extra, count = running.extra(service), router.groups.count

    def outcome(changed: Waits) -> tuple[Ints, Ints] | None:
        if router.cost(changed, extra) == np.inf:
            return None
        return router.times.copy(), router.delays(router.arrival)

    def decision(event: int, feeder: int, other: Waits, *, is_waiting: bool) -> Iterator[Decision]:
        opposite = outcome(other)
        if actual is None or opposite is None:
            return
        waiting, leaving = (actual, opposite) if is_waiting else (opposite, actual)
        saved, wait_s = leaving[1] - waiting[1], int(waiting[0][event] - leaving[0][event])
        if wait_s > 0:
            yield Decision(
                time=int(service.planned[event]),
                train=service.train_of(event),
                station=service.station_of(event),
                feeder=None if feeder == NONE else service.train_of(feeder),
                feeder_arrival=None if feeder == NONE else int(running.times[feeder]),
                departure=int(running.times[event]),
                waits=is_waiting,
                wait_s=wait_s,
                helped=float(count[saved > 0].sum()),
                minutes_saved=float(count @ saved.clip(min=0)) / 60,
                hurt=float(count[saved < 0].sum()),
                minutes_lost=float(count @ (-saved).clip(min=0)) / 60,
            )

    actual, changes = outcome(waits), travel.planned.changes
    for event in waits.events.tolist():
        yield from decision(event, waits.feeder[event], waits.with_wait(event), is_waiting=True)
    is_missed = running.times[changes.feeder] + service.transfer_s > running.times[changes.onward]
    for feeder, event in np.column_stack((changes.feeder, changes.onward))[is_missed].tolist():
        yield from decision(event, feeder, waits.with_wait(event, feeder), is_waiting=False)


def journeys_in(times: Ints, travel: Travel) -> tuple[Journey, ...]:
    router, service, groups = travel.router, travel.router.service, travel.router.groups
    flows = router.flows(times)
    planned, taken = _trains(service, travel.planned), _trains(service, flows)
    parts = groups.origin, groups.destination, groups.time, groups.planned, flows.arrival
    rows = np.column_stack((*parts, router.delays(flows.arrival))).tolist()
    return tuple(
        Journey(
            origin=service.stations[origin],
            destination=service.stations[destination],
            time=time,
            passengers=float(groups.count[n]),
            planned_arrival=due,
            planned_trains=planned[n],
            arrival=None if arrival == NEVER else arrival,
            trains=taken[n],
            delay_s=delay,
        )
        for n, (origin, destination, time, due, arrival, delay) in enumerate(rows)
    )


def _trains(service: Service, flows: Flows) -> list[tuple[str, ...]]:
    trains: list[tuple[str, ...]] = [()] * len(flows.groups)
    for group, train in np.column_stack((flows.group, service.train[flows.start])).tolist():
        trains[group] += (service.trains[train],)
    return trains


def transfers_in(found: DelayManagement, number: int) -> list[Transfer]:
    """The decisions between two trains at the stations of one area, to draw in its diagram."""
    if found.best is None:
        return []
    plan, area, transfers = found.best.areas[number], found.best.service.areas[number], []
    transfer_s = found.best.service.transfer_s
    calls = {(train.id, call.station): call for train in area.trains for call in train.calls}
    for position, decision in enumerate(found.decisions):
        ends = [
            calls.get((name, decision.station)) for name in (decision.feeder or "", decision.train)
        ]
        here = [area.place(plan, call) for call in ends if call is not None]
        if here and decision.feeder is not None and decision.feeder_arrival is not None:
            link = Link(
                decision.feeder,
                decision.train,
                decision.station,
                transfer_s,
                None,
                False,
                precedences(()),
            )
            times = decision.feeder_arrival, decision.departure
            transfers.append(Transfer(position, link, decision.waits, *times, (here[0], here[-1])))
    return transfers
