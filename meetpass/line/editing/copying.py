"""New trains from old ones: duplicates, regular intervals and return runs."""

from collections.abc import Sequence

from attrs import evolve

from meetpass import limits
from meetpass.errors import InputError
from meetpass.line.consistency import check_count
from meetpass.line.editing import running
from meetpass.line.editing.draft import Draft
from meetpass.line.editing.links import refuse_continuing
from meetpass.line.editing.numbering import next_name, return_number
from meetpass.line.editing.timing import shifted
from meetpass.line.editing.trains import ends_of, update_trains
from meetpass.line.model import Line
from meetpass.line.parts import Train, Turnaround


def duplicate_trains(line: Line, ids: Sequence[str], seconds: int) -> Line:
    """Add a copy of each train, that much later."""
    return repeat_trains(line, ids, seconds, 1)


def repeat_trains(
    line: Line, ids: Sequence[str], every_s: int, copies: int, number_step: int = 2
) -> Line:
    """Add copies at a regular interval, with the turnarounds and connections among them."""
    trains = [line.train(train_id) for train_id in ids]
    if copies > 1 and not every_s:
        raise InputError("the interval cannot be zero")
    if copies < 1 or number_step < 1:
        raise InputError("the number of copies and the step of the numbers must be at least 1")
    check_count("trains", range(len(line.trains) + copies * len(trains)), limits.MAX_TRAINS)
    calls = len(line.call_table.train) + copies * sum(len(train.calls) for train in trains)
    check_count("calls", range(calls), limits.MAX_CALLS)
    draft, taken = Draft(line), set(line.train_numbers)
    latest = {train.id: train.id for train in trains}
    for copy in range(1, copies + 1):
        for train in trains:
            latest[train.id] = next_name(latest[train.id], taken, number_step)
            taken.add(latest[train.id])
            draft.trains.append(evolve(shifted(train, copy * every_s), id=latest[train.id]))
        draft.turnarounds += [
            evolve(t, arriving=latest[t.arriving], leaving=latest[t.leaving])
            for t in line.turnarounds
            if t.arriving in latest and t.leaving in latest
        ]
        draft.connections += [
            evolve(c, feeder=latest[c.feeder], onward=latest[c.onward])
            for c in line.connections
            if c.feeder in latest and c.onward in latest
        ]
    return draft.finish()


def copies_until(line: Line, ids: Sequence[str], every_s: int, until: int) -> int:
    """How many copies of the earliest of these trains depart by `until`."""
    if every_s <= 0:
        raise InputError("the interval cannot be zero")
    copies = (until - first_departure(line, ids)) // every_s
    if copies < 1:
        raise InputError("no copy would depart by then; give a later time or a shorter interval")
    return copies


def first_departure(line: Line, ids: Sequence[str]) -> int:
    return min(line.train(train_id).calls[0].departure for train_id in ids)


def reverse_trains(line: Line, ids: Sequence[str]) -> Line:
    """Let the trains run the other way instead, from the same time of departure."""
    trains = {line.train_number(train_id): line.train(train_id) for train_id in ids}
    turned = {n: _reversed(line, train, train.calls[0].departure) for n, train in trains.items()}
    return update_trains(line, turned)


def add_return_trains(line: Line, ids: Sequence[str], layover_s: int, least_s: int | None) -> Line:
    """Add for each train one that runs back, `layover_s` after it arrives.

    With `least_s` the two are one vehicle, which needs that long to turn round.
    """
    if least_s is not None and least_s > layover_s:
        raise InputError("the least time to turn round is longer than the time it is given")
    draft, taken = Draft(line), set(line.train_numbers)
    for train in map(line.train, ids):
        back = _reversed(line, train, train.calls[-1].arrival + layover_s)
        back = evolve(back, id=return_number(train.id, taken))
        taken.add(back.id)
        draft.trains.append(back)
        if least_s is not None:
            refuse_continuing(line, train.id)
            draft.turnarounds.append(Turnaround(train.id, back.id, least_s))
    return draft.finish()


def _reversed(line: Line, train: Train, departure: int) -> Train:
    names = running.route(line, *ends_of(train))[::-1]
    runs = running.runs_like(line, train, [running.Span(0)] * len(line.segments))
    calls = running.timed_calls(
        line.meetpoint_numbers, names, departure, runs, running.stops_of(train)
    )
    return evolve(train, calls=calls)
