"""The last word on a plan for a region: its own trains' rules, and each area's verifier."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from meetpass.decision.marks import AnyPlan
from meetpass.line import verify as of_lines
from meetpass.line.timetable import Timetable
from meetpass.network import verify as of_networks
from meetpass.network.operations import Ints
from meetpass.passengers.building import call_number
from meetpass.passengers.region import Region, Subject
from meetpass.passengers.service import Service


def first_fault(
    subject: Subject, service: Service, times: Ints, plans: Sequence[AnyPlan]
) -> str | None:
    """A rule that the plan breaks, in words, or None when it keeps them all."""
    areas = zip(service.areas, service.area_events, plans, strict=True)
    for number, (area, events, plan) in enumerate(areas, 1):
        is_line = isinstance(plan, Timetable)
        if fault := (of_lines if is_line else of_networks).first_fault(plan):
            return f"area {number}: {fault}"
        if not np.array_equal(area.times(plan), times[events]):
            return f"area {number} has other times than the region"
    arcs = service.arcs
    if (times[arcs.head] < times[arcs.tail] + arcs.length).any():
        return "a train is too quick between two of its events"
    return next(_faults(subject, service, times), None) if isinstance(subject, Region) else None


def _faults(region: Region, service: Service, times: Ints) -> Iterator[str]:
    """By the region's own data. Inside an area, the least times are the area's."""
    inside = [set(events.tolist()) for events in service.area_events]
    at, first = times.tolist(), {}
    event = 0
    for train in region.trains:
        first[train.id], steps = (train, event), list[tuple[str, int, int | None]]()
        for call in train.calls:
            steps += (
                (call.at, call.arrival, call.min_dwell_s),
                (call.at, call.departure, call.min_run_s),
            )
        for (place, planned, least), (onward, then, _) in pairwise(steps):
            if at[event] < planned or at[event + 1] < then:
                yield f"{train.id} is too early at {place if at[event] < planned else onward}"
            is_quick = at[event + 1] - at[event] < (then - planned if least is None else least)
            if is_quick and not any({event, event + 1} <= events for events in inside):
                yield f"{train.id} is too quick at or after {place}"
            event += 1
        event += 1

    def event_of(name: str, place: str, side: str) -> int:
        train, start = first[name]
        return start + 2 * call_number(train, place, side) + (side == "departure")

    for delay in region.disturbances:
        late = event_of(delay.train, delay.at, delay.event)
        if at[late] < min(service.planned[late] + delay.delay_s, service.latest[late]):
            yield f"{delay.train} is not late enough at {delay.at}"
    for link in region.connections:
        arrives = at[event_of(link.feeder, link.at, "arrival")]
        leaves = event_of(link.onward, link.at, "departure")
        if link.required and at[leaves] < min(arrives + link.min_s, service.latest[leaves]):
            yield f"{link.onward} does not wait for {link.feeder} at {link.at}"
