"""The last word on a network's plan before anyone sees it. It shares no code with the search."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from meetpass.network.operations import CLOSED, Events, Ints, Precedences
from meetpass.network.plan import FOR_EVER, NetworkPlan, Occupations

Fault = tuple[int, str]
"""The number of the event that breaks a rule, and how."""


def first_fault(plan: NetworkPlan, conflict_free_until: int | None = None) -> str | None:
    """The first rule that the list of events breaks, in words, or None when it keeps them all."""
    until = FOR_EVER if conflict_free_until is None else conflict_free_until
    fault = min(_event_faults(plan), default=None, key=lambda fault: fault[0])
    if fault is None:
        fault = _resource_fault(plan, until)
    elif plan.instance.traffic.operations.bans_swaps:
        before = Events(plan.events.operation[: fault[0]], plan.events.time[: fault[0]])
        fault = _resource_fault(NetworkPlan(plan.instance, before), until) or fault
    if fault is None and (unfinished := _unfinished_train(plan)):
        return unfinished
    if fault is None:
        fault = min((*_arc_faults(plan, until), *_window_faults(plan, until)), default=None)
    if fault is None:
        return None
    event, words = fault
    time = plan.instance.format_time(int(plan.events.time[event]))
    return f"event {event} ({plan.instance.describe(plan.events.operation[event])}, {time}) {words}"


def _first(broken: NDArray[np.bool_]) -> list[int]:
    found: list[int] = np.flatnonzero(broken)[:1].tolist()
    return found


def _event_faults(plan: NetworkPlan) -> Iterator[Fault]:
    instance, operation, time = plan.instance, plan.events.operation, plan.events.time
    traffic, at = instance.traffic, instance.format_time
    operations, train = traffic.operations, traffic.train[operation]
    by_train = np.argsort(train, kind="stable")
    goes_on = train[by_train[1:]] == train[by_train[:-1]]
    previous = np.full(len(train), -1)
    previous[by_train[1:][goes_on]] = by_train[:-1][goes_on]
    is_first, before = previous < 0, operation[previous]
    count = len(traffic.train)
    tails = np.repeat(np.arange(count), np.diff(operations.first_successor))
    follows = np.isin(before * count + operation, tails * count + operations.successors)
    entry = operations.first_operation[train]
    earliest, latest = operations.earliest[operation], operations.latest[operation]
    lasted, least = time - time[previous], operations.duration[before]

    for n in _first(np.diff(time, prepend=time[:1]) < 0):
        yield n, f"is listed after an event at {at(int(time[n - 1]))}, but times may never fall"
    for n in _first(is_first & (operation != entry)):
        yield n, f"comes first, but its route begins at {traffic.labels[entry[n]]}"
    for n in _first(~is_first & ~follows):
        yield n, f"is no successor of {traffic.labels[before[n]]}"
    for n in _first(time < earliest):
        yield n, f"is before its earliest start, {at(int(earliest[n]))}"
    for n in _first(time > latest):
        yield n, f"is after its latest start, {at(int(latest[n]))}"
    for n in _first(~is_first & (lasted < least)):
        name = traffic.labels[before[n]]
        yield n, f"ends {name} after {lasted[n]}, but its least duration is {least[n]}"


def _unfinished_train(plan: NetworkPlan) -> str | None:
    traffic = plan.instance.traffic
    for train in _first(plan.position[traffic.exits] < 0):
        route = plan.route(train)
        name = f"{plan.instance.train_noun} {traffic.train_names[train]}"
        if not len(route):
            return f"{name} has no events"
        return f"{name} ends at {traffic.labels[route[-1]]}, short of its exit"
    return None


def _resource_fault(plan: NetworkPlan, until: int) -> Fault | None:
    """Up to the first fault, a train need only be compared with the one that was there last."""
    traffic = plan.instance.traffic
    bans_swaps, held = traffic.operations.bans_swaps, plan.occupations(traffic.operations.holds)
    held = held.take(np.flatnonzero(held.start < until))
    if len(held.start) < 2:
        return None
    order = [plan.position[held.operation]] if bans_swaps else [held.free, held.start]
    held = held.take(np.lexsort((*order, held.resource)))
    taken = plan.position[held.operation]
    left = np.append(plan.position, FOR_EVER)[plan.following[held.operation]]
    turns = np.flatnonzero(np.diff(held.resource, prepend=-1) | np.diff(held.train, prepend=-1))
    free, gone = (np.maximum.reduceat(values, turns)[:-1] for values in (held.free, left))
    comes = turns[1:]
    is_held = gone > taken[comes] if bans_swaps else np.zeros(len(comes), bool)
    same_resource = held.resource[comes] == held.resource[comes - 1]
    broken = np.flatnonzero(same_resource & (is_held | (held.start[comes] < free)))
    if not len(broken):
        return None
    turn = broken[np.argmin(taken[comes[broken]])]
    return int(taken[comes[turn]]), _taken_too_soon(plan, held, turns[turn], comes[turn])


def _taken_too_soon(plan: NetworkPlan, held: Occupations, first: int, late: int) -> str:
    instance, traffic = plan.instance, plan.instance.traffic
    other = f"{instance.train_noun} {traffic.train_names[held.train[first]]}"
    words = f"takes {traffic.resource_names[held.resource[late]]}"
    start, end, free = held.start[late], held.end[first:late].max(), held.free[first:late].max()
    if start < end:
        return f"{words} while {other} holds it"
    if start < free:
        return f"{words}, which {other} does not release until {instance.format_time(int(free))}"
    return f"{words} before {other} leaves it in the list of events; trains cannot swap places"


def unmet_pairs(plan: NetworkPlan) -> Ints:
    one, other = plan.instance.traffic.operations.pairs
    return np.flatnonzero(~plan.keeps(one) & ~plan.keeps(other))


def _arc_faults(plan: NetworkPlan, until: int) -> Iterator[Fault]:
    operations = plan.instance.traffic.operations
    arcs, (one, other) = operations.arcs, operations.pairs

    def rule(arcs: Precedences, n: int) -> str:
        tail, head = (plan.instance.describe(end[n]) for end in (arcs.tail, arcs.head))
        return f"{head} must be at least {arcs.length[n]} after {tail}"

    broken = np.flatnonzero(~plan.keeps(arcs))
    for n in broken[np.argsort(plan.position[arcs.head[broken]])[:1]].tolist():
        what = "a connection" if n >= plan.instance.traffic.first_connection else "a fixed arc"
        yield int(plan.position[arcs.head[n]]), f"breaks {what}: {rule(arcs, n)}"
    broken = unmet_pairs(plan)
    ends = np.array([one.tail, one.head, other.tail, other.head])[:, broken]
    broken = broken[plan.start[ends].min(axis=0) < until]
    event = np.maximum(plan.position[one.head[broken]], plan.position[other.head[broken]])
    for k in np.argsort(event)[:1].tolist():
        n = broken[k]
        yield int(event[k]), f"breaks pair {n + 1}: {rule(one, n)}, or {rule(other, n)}"


def window_breaches(plan: NetworkPlan) -> Iterator[tuple[int, Occupations]]:
    """Each closure and speed restriction that is not kept, with the holds that break it."""
    operations = plan.instance.traffic.operations
    windows = operations.restrictions
    if not len(windows.resource):
        return
    held = plan.occupations(operations.holds)
    held = held.take(np.lexsort((plan.position[held.operation], held.resource)))
    firsts, ends = (np.searchsorted(held.resource, windows.resource + k) for k in (0, 1))
    for n, (first, end) in enumerate(zip(firsts, ends, strict=True)):
        start, leave = held.start[first:end], held.end[first:end]
        broken = (start < windows.end[n]) & (leave > windows.start[n])
        if windows.least[n] != CLOSED:
            broken &= leave - start < windows.least[n]
        if broken.any():
            yield n, held.take(first + np.flatnonzero(broken))


def _window_faults(plan: NetworkPlan, until: int) -> Iterator[Fault]:
    traffic = plan.instance.traffic
    windows = traffic.operations.restrictions
    for n, held in window_breaches(plan):
        if max(windows.start[n], held.start[0]) < until:
            name = traffic.resource_names[windows.resource[n]]
            words = f"is too fast for the speed restriction in {name}"
            if windows.least[n] == CLOSED:
                words = f"is in {name} while it is closed"
            yield int(plan.position[held.operation[0]]), words
