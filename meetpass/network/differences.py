"""How two plans of one network differ: in routes, and in the order of trains."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np
from attrs import frozen

from meetpass.line.conflicts import pairs_in_reach
from meetpass.network.plan import NetworkPlan


@frozen
class Detour:
    """From `time`, a train runs `via` some places `instead_of` others."""

    train: int
    time: int
    via: tuple[str, ...]
    instead_of: tuple[str, ...]


@frozen
class OrderChange:
    """`first` goes before `second` at `places`, from `time`. In the other plan it goes after."""

    first: int
    second: int
    time: int
    places: tuple[str, ...]


def detours(plan: NetworkPlan, other: NetworkPlan) -> list[Detour]:
    """Where `plan` leaves the routes of `other`, train after train."""
    traffic = plan.instance.traffic
    differs = (plan.position >= 0) != (other.position >= 0)
    found = []
    for train in np.unique(traffic.train[differs]).tolist():
        routes = plan.route(train), other.route(train)
        joints = [np.flatnonzero(~differs[route]).tolist() for route in routes]
        for (a, b), (c, d) in zip(*map(pairwise, joints), strict=True):
            if b - a > 1 or d - c > 1:
                via, planned = _places(plan, routes[0][a + 1 : b]), routes[1][c + 1 : d]
                instead_of = _places(plan, planned)
                if via != instead_of:
                    time = int(plan.start[routes[0][a + 1]])
                    found.append(Detour(train, time, *_apart(via, instead_of)))
    return found


def _places(plan: NetworkPlan, operations: np.ndarray) -> list[str]:
    return list(dict.fromkeys(map(plan.instance.traffic.place, operations.tolist())))


def _apart(one: Sequence[str], other: Sequence[str]) -> tuple[tuple[str, ...], tuple[str, ...]]:
    shared = set(one) & set(other)
    own = tuple(n for n in one if n not in shared), tuple(n for n in other if n not in shared)
    return own if any(own) else (tuple(one), tuple(other))


def order_changes(plan: NetworkPlan, other: NetworkPlan) -> list[OrderChange]:
    """One for each two trains that `plan` has the other way round somewhere, in order of time."""
    has_pairs = len(plan.instance.traffic.operations.pairs[0].tail) > 0
    places = defaultdict(list)
    for first, second, time, place in (_in_pairs if has_pairs else _on_resources)(plan, other):
        places[first, second].append((time, place))
    changes = [
        OrderChange(*trains, min(found)[0], tuple(dict.fromkeys(p for _, p in sorted(found))))
        for trains, found in places.items()
    ]
    return sorted(changes, key=lambda change: (change.time, change.first, change.second))


def _on_resources(plan: NetworkPlan, other: NetworkPlan) -> Iterator[tuple[int, int, int, str]]:
    traffic, held = plan.instance.traffic, plan.blocking_times
    keys = []
    for times in (held, other.blocking_times):
        # A train that comes back to a resource is matched visit by visit.
        key = times.resource * len(traffic.train_names) + times.train
        order = np.argsort(key, kind="stable")
        visit = np.empty_like(key)
        visit[order] = np.arange(len(key)) - np.searchsorted(key[order], key[order])
        keys.append(key * len(traffic.labels) + visit)
    _, here, there = np.intersect1d(keys[0], keys[1], assume_unique=True, return_indices=True)
    here, there = np.sort(here), there[np.argsort(here)]
    for a, b in pairs_in_reach(np.minimum.accumulate(there[::-1])[::-1], there):
        a, b = here[a[there[a] > there[b]]], here[b[there[a] > there[b]]]
        found = held.train[a], held.train[b], held.start[a], held.resource[a]
        for first, second, time, resource in np.column_stack(found).tolist():
            yield first, second, time, traffic.resource_names[resource]


def _in_pairs(plan: NetworkPlan, other: NetworkPlan) -> Iterator[tuple[int, int, int, str]]:
    traffic = plan.instance.traffic
    pairs = traffic.operations.pairs
    for arcs, rivals in (pairs, pairs[::-1]):
        here, there = plan.keeps(arcs) & ~plan.keeps(rivals), other.keeps(rivals)
        for n in np.flatnonzero(here & there & ~other.keeps(arcs)).tolist():
            first, second = traffic.train[[arcs.tail[n], arcs.head[n]]].tolist()
            yield first, second, int(plan.start[arcs.tail[n]]), traffic.place(arcs.head[n])
