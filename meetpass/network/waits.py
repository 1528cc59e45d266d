"""Who waits where in a network's plan, and for whom."""

from collections import defaultdict
from typing import Literal

import numpy as np
from attrs import frozen

from meetpass.network.operations import CLOSED
from meetpass.network.plan import STRIDE, NetworkPlan, forecast
from meetpass.phrases import listed

Cause = Literal["occupied", "connection", "arc", "closure", "speed_restriction", "other"]


@frozen
class NetworkWait:
    """Time that a train loses before `place`."""

    train: str
    place: str
    start: int
    seconds: int
    cause: Cause
    others: tuple[str, ...]
    """The trains it waits for."""


def find_waits(plan: NetworkPlan) -> list[NetworkWait]:
    """In order of time."""
    traffic, start = plan.instance.traffic, plan.start
    operations, ready = traffic.operations, traffic.operations.earliest.copy()
    before = np.flatnonzero(plan.following >= 0)
    after = plan.following[before]
    ready[after] = np.maximum(ready[after], start[before] + operations.duration[before])
    if traffic.first_connection:
        # What the fixed arcs alone bring about is no wait.
        ready = np.maximum(ready, forecast(plan.instance).start)
    waiting = np.flatnonzero(start > ready)
    causes = _causes(plan, start > ready)
    waits = []
    for operation in waiting[np.argsort(ready[waiting], kind="stable")].tolist():
        found = causes.get(operation, [("other", -1)])
        cause = found[0][0]
        others = sorted({other for why, other in found if why == cause and other >= 0})
        waits.append(
            NetworkWait(
                train=traffic.train_names[traffic.train[operation]],
                place=traffic.place(operation),
                start=int(ready[operation]),
                seconds=int(start[operation] - ready[operation]),
                cause=cause,
                others=tuple(traffic.train_names[other] for other in others),
            )
        )
    return waits


def _causes(plan: NetworkPlan, is_late: np.ndarray) -> dict[int, list[tuple[Cause, int]]]:
    """For each late operation, what ends just as it starts, and whose train that is."""
    traffic, start = plan.instance.traffic, plan.start
    operations, held = traffic.operations, plan.occupations(traffic.operations.holds)
    causes: dict[int, list[tuple[Cause, int]]] = defaultdict(list)

    freed = held.resource * STRIDE + held.free
    order, late = np.argsort(freed), held.take(np.flatnonzero(is_late[held.operation]))
    taken = late.resource * STRIDE + late.start
    spans = (np.searchsorted(freed[order], taken + k).tolist() for k in (0, 1))
    holders = held.train[order].tolist()
    for operation, train, *span in zip(late.operation.tolist(), late.train, *spans, strict=True):
        for other in set(holders[slice(*span)]) - {train}:
            causes[operation].append(("occupied", other))

    for arcs in (*operations.pairs, operations.arcs):
        is_tight = start[arcs.head] == start[arcs.tail] + arcs.length
        for n in np.flatnonzero(is_tight & is_late[arcs.head] & (start[arcs.tail] >= 0)).tolist():
            cause: Cause = "occupied"
            if arcs is operations.arcs:
                cause = "connection" if n >= traffic.first_connection else "arc"
            causes[int(arcs.head[n])].append((cause, int(traffic.train[arcs.tail[n]])))

    windows = operations.restrictions
    for resource, end, least in zip(windows.resource, windows.end, windows.least, strict=True):
        cause = "closure" if least == CLOSED else "speed_restriction"
        kept_out = late.operation[taken == resource * STRIDE + end]
        slowed = held.operation[(held.resource == resource) & (held.end - held.start == least)]
        for operation in (*kept_out.tolist(), *plan.following[slowed].tolist()):
            causes[operation].append((cause, -1))
    return causes


_WORDS: dict[Cause, str] = {
    "occupied": "for {} to clear it",
    "connection": "for the connection from {}",
    "arc": "for a fixed arc from {}",
    "closure": "for the end of a closure",
    "speed_restriction": "for a speed restriction",
    "other": "to keep clear of others",
}


def describe_cause(wait: NetworkWait) -> str:
    return _WORDS[wait.cause].format(listed(wait.others, len(wait.others)))
