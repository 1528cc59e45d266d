"""Names the trains that leave a network with no plan."""

import time

import attrs
import numpy as np

from meetpass.network.instance import Instance
from meetpass.network.operations import NO_DEADLINE, Holds, Operations, Precedences
from meetpass.network.traffic import Traffic
from meetpass.network.translation import Translation
from meetpass.phrases import listed
from meetpass.search.kernel.layouts import Outcome, Rule
from meetpass.search.methods import Search, Settings
from meetpass.solving.narrowing import narrow_down

_MOST_NAMED = 12
_SHARE_OF_A_TRIAL = 0.2


def explain_infeasibility(instance: Instance, until: int | None, seconds: float) -> str:
    """Drop each train without which there is still no plan, as long as time allows."""
    traffic, deadline = instance.traffic, time.perf_counter() + seconds

    outcomes = set()

    def has_no_plan(trains: list[int]) -> bool:
        if not trains:
            return False
        trial_ends = min(deadline, time.perf_counter() + seconds * _SHARE_OF_A_TRIAL)
        outcome = _first_outcome(with_only(traffic.operations, trains), until, trial_ends)
        outcomes.add(outcome)
        return outcome == Outcome.EXHAUSTED

    suspects = _suspects(traffic)
    if len(suspects) == len(traffic.train_names) or not has_no_plan(suspects):
        suspects = list(range(len(traffic.train_names)))
    needed = narrow_down(suspects, has_no_plan, deadline)
    names, noun = [traffic.train_names[train] for train in needed], instance.train_noun
    if len(names) == 1:
        return f"No plan exists: {noun} {names[0]} cannot keep its times, even alone."
    if len(names) > _MOST_NAMED:
        names[_MOST_NAMED:] = [f"{len(names) - _MOST_NAMED:,} more"]
    is_least = time.perf_counter() < deadline and Outcome.PAUSED not in outcomes
    some = "" if is_least else "some of "
    return f"No plan exists: {some}{noun}s {listed(names, len(names))} block each other."


def _suspects(traffic: Traffic) -> list[int]:
    """A train that can wait outside until all others have gone blocks none of them."""
    operations = traffic.operations
    holds = np.isin(np.arange(len(traffic.train)), operations.holds.operation)
    is_tied = operations.latest < NO_DEADLINE
    entries = operations.first_operation[:-1]
    is_tied[entries] &= holds[entries]
    is_tied[traffic.exits] |= holds[traffic.exits]
    for arcs in (operations.arcs, *operations.pairs):
        is_tied[arcs.tail] = is_tied[arcs.head] = True
    trains: list[int] = np.unique(traffic.train[is_tied]).tolist()
    return trains


def _first_outcome(operations: Operations, until: int | None, deadline: float) -> Outcome:
    search = Search(
        Translation(operations, until).problem, Settings(method="heuristic", rule=Rule.FIFO)
    )
    for _ in search.program(0):
        if search.by_rule is not None or time.perf_counter() > deadline:
            break
    return search.first_outcome


def with_only(operations: Operations, trains: list[int]) -> Operations:
    """The same without the other trains, and without charges. `trains` are in rising order."""
    sizes, fans = np.diff(operations.first_operation), np.diff(operations.first_successor)
    kept = np.repeat(np.isin(np.arange(len(sizes)), trains), sizes)
    number, holds = np.cumsum(kept) - 1, operations.holds

    def among(*sides: Precedences) -> list[Precedences]:
        rows = np.logical_and.reduce([kept[arcs.tail] & kept[arcs.head] for arcs in sides])
        return [
            Precedences(tail=number[a.tail[rows]], head=number[a.head[rows]], length=a.length[rows])
            for a in sides
        ]

    held, (one, other) = kept[holds.operation], among(*operations.pairs)
    return attrs.evolve(
        operations,
        first_operation=np.append(0, np.cumsum(sizes[trains])),
        priority=operations.priority[trains],
        earliest=operations.earliest[kept],
        latest=operations.latest[kept],
        duration=operations.duration[kept],
        first_successor=np.append(0, np.cumsum(fans[kept])),
        successors=number[operations.successors[np.repeat(kept, fans)]],
        holds=Holds(
            operation=number[holds.operation[held]],
            resource=holds.resource[held],
            release=holds.release[held],
        ),
        arcs=among(operations.arcs)[0],
        pairs=(one, other),
    )
