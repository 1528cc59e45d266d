"""How two plans of one network differ: in routes, and in the order of trains."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np
from attrs import frozen

from meetpass.line.conflicts import pairs_in_reach
from meetpass.network.operations import Ints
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


class _Visits:
    """A visit is a row of operations through which a train keeps a resource, whatever the times.

    They are numbered in order of resource and time.
    """

    def __init__(self, plan: NetworkPlan) -> None:
        traffic = plan.instance.traffic
        held = plan.occupations(traffic.occupation)
        self.holds, rows = np.unique(
            held.resource * len(traffic.labels) + held.operation, return_index=True
        )
        held = held.take(rows)
        is_new = np.ones(len(rows), dtype=np.bool_)
        is_new[1:] = np.diff(held.resource) != 0
        is_new[1:] |= plan.following[held.operation[:-1]] != held.operation[1:]
        firsts = held.take(np.flatnonzero(is_new))
        order = np.lexsort((plan.position[firsts.operation], firsts.resource))
        self.first, self.of_hold = firsts.take(order), np.argsort(order)[np.cumsum(is_new) - 1]
        self._owner = self.first.resource * len(traffic.train_names) + self.first.train
        self._stride = len(traffic.labels)

    def others(self, taken: Ints) -> tuple[Ints, Ints]:
        """The remaining visits, each with a key of its resource, its train and its turn there."""
        rest = np.setdiff1d(np.arange(len(self._owner)), taken)
        rest = rest[np.argsort(self._owner[rest], kind="stable")]
        owner = self._owner[rest]
        return rest, owner * self._stride + np.arange(len(rest)) - np.searchsorted(owner, owner)


def _matched(one: _Visits, other: _Visits) -> tuple[Ints, Ints]:
    """Visits are the same if they share an operation. Those on other routes are matched in turn."""
    _, a, b = np.intersect1d(one.holds, other.holds, assume_unique=True, return_indices=True)
    here, there = one.of_hold[a], other.of_hold[b]
    (rest_here, keys_here), (rest_there, keys_there) = one.others(here), other.others(there)
    _, a, b = np.intersect1d(keys_here, keys_there, assume_unique=True, return_indices=True)
    here, there = np.append(here, rest_here[a]), np.append(there, rest_there[b])
    count = max(1, len(other.first.train))
    return np.divmod(np.unique(here * count + there), count)


def _on_resources(plan: NetworkPlan, other: NetworkPlan) -> Iterator[tuple[int, int, int, str]]:
    names, visits = plan.instance.traffic.resource_names, _Visits(plan)
    here, there = _matched(visits, _Visits(other))
    held = visits.first.take(here)
    for a, b in pairs_in_reach(np.minimum.accumulate(there[::-1])[::-1], there):
        is_turned = (there[a] > there[b]) & (held.train[a] != held.train[b])
        found = held.train[a], held.train[b], held.start[a], held.resource[a]
        for first, second, time, resource in np.column_stack(found)[is_turned].tolist():
            yield first, second, time, names[resource]


def _in_pairs(plan: NetworkPlan, other: NetworkPlan) -> Iterator[tuple[int, int, int, str]]:
    traffic = plan.instance.traffic
    pairs = traffic.operations.pairs
    for arcs, rivals in (pairs, pairs[::-1]):
        here, there = plan.keeps(arcs) & ~plan.keeps(rivals), other.keeps(rivals)
        for n in np.flatnonzero(here & there & ~other.keeps(arcs)).tolist():
            first, second = traffic.train[[arcs.tail[n], arcs.head[n]]].tolist()
            yield first, second, int(plan.start[arcs.tail[n]]), traffic.place(arcs.head[n])
