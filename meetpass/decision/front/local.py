"""The methods of Corman, D'Ariano, Pacciarelli and Pranzo: Add, Remove and enumeration."""

from collections.abc import Iterator
from itertools import combinations

from meetpass.decision.connections import Numbers
from meetpass.decision.front.archive import Entry
from meetpass.decision.front.scheduler import Scheduler
from meetpass.decision.searching import TOLERANCE


def add(scheduler: Scheduler) -> None:
    """Adding a connection that a plan keeps anyway gives the same plan, so it takes no call.

    Those are added all at once, where the next plan would otherwise lose one of them.
    """
    scheduler.solve(frozenset())
    for entry in _unvisited(scheduler):
        kept = entry.candidate.kept.intersection(scheduler.choices)
        for number in sorted(set(scheduler.choices) - kept):
            found = scheduler.solve(entry.enforced | {number}).entry
            if found is not None and not kept <= found.candidate.kept:
                scheduler.solve(kept | {number})


def remove(scheduler: Scheduler) -> None:
    _keep_most(scheduler)
    for entry in _unvisited(scheduler):
        costs = [scheduler.solve(entry.enforced - {number}).cost for number in entry.enforced]
        if min(costs, default=0) >= entry.cost - TOLERANCE:
            _loosen(scheduler, entry)


def enumerate_all(scheduler: Scheduler) -> bool:
    """True when every call ended in a proof."""
    sets = (
        frozenset(chosen)
        for size in range(len(scheduler.choices) + 1)
        for chosen in combinations(scheduler.choices, size)
    )
    is_proved = True
    for enforced in sets:
        is_proved &= scheduler.solve(enforced).settles()
        if enforced:
            del scheduler.answers[enforced]
    return is_proved


def _keep_most(scheduler: Scheduler) -> None:
    """Where no plan keeps all, start from as many as fit, the most valuable first."""
    if scheduler.solve(frozenset(scheduler.choices)).entry is not None:
        return
    enforced: Numbers = frozenset()
    if scheduler.solve(enforced).entry is not None:
        for number in sorted(scheduler.choices, key=lambda n: -scheduler.links[n].value):
            if scheduler.solve(enforced | {number}).entry is not None:
                enforced |= {number}


def _loosen(scheduler: Scheduler, entry: Entry) -> None:
    """Two connections that cause the same delay shield each other. Drop more, until it falls."""
    enforced = entry.enforced
    for number in sorted(enforced, key=lambda number: scheduler.links[number].value):
        if scheduler.solve(enforced - {number}).cost >= entry.cost - TOLERANCE:
            enforced -= {number}


def _unvisited(scheduler: Scheduler) -> Iterator[Entry]:
    visited: set[Numbers] = set()
    while waiting := [e for e in scheduler.archive.entries if e.enforced not in visited]:
        visited.add(waiting[0].enforced)
        yield waiting[0]
