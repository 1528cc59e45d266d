"""The methods of Corman, D'Ariano, Pacciarelli and Pranzo: Add, Remove and enumeration."""

from collections.abc import Iterator
from itertools import combinations

from meetpass.decision.connections import Numbers
from meetpass.decision.front.archive import Entry
from meetpass.decision.front.scheduler import Scheduler


def add(scheduler: Scheduler) -> None:
    """A connection that a plan keeps anyway is not tried: enforcing it would change nothing."""
    scheduler.solve(frozenset())
    for entry in _unvisited(scheduler):
        for number in scheduler.choices:
            if number not in entry.candidate.kept:
                scheduler.solve(entry.enforced | {number})


def remove(scheduler: Scheduler) -> None:
    """A connection whose removal changes nothing stays out.

    Otherwise two that cause the same delay would shield each other for good.
    """
    _keep_most(scheduler)
    for entry in _unvisited(scheduler):
        enforced = entry.enforced
        for number in sorted(enforced, key=lambda number: scheduler.links[number].value):
            found = scheduler.solve(enforced - {number}).entry
            if found is not None and found.ties_with(entry):
                enforced = found.enforced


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


def _unvisited(scheduler: Scheduler) -> Iterator[Entry]:
    visited: set[Numbers] = set()
    while waiting := [e for e in scheduler.archive.entries if e.enforced not in visited]:
        visited.add(waiting[0].enforced)
        yield waiting[0]
