"""Names the trains, pins and required connections that leave a line with no plan."""

import time
from collections.abc import Sequence

import attrs
import numpy as np

from meetpass.line.calls import ARRIVAL, DEPARTURE
from meetpass.line.conflicts import unordered_conflicts
from meetpass.line.model import Line
from meetpass.line.parts import Connection, Window
from meetpass.line.pins import describe_pin
from meetpass.line.present import Pin, trains_of
from meetpass.line.timetable import forecast
from meetpass.line.translation import to_problem
from meetpass.search.dispatching import dispatch
from meetpass.search.kernel.layouts import Outcome, Rule
from meetpass.search.workspace import Workspace
from meetpass.solving.narrowing import narrow_down

_MOST_NAMED = 6

_Part = Connection | Pin | str
"""A string is the id of a train that is under way."""


def explain_infeasibility(line: Line, until: int | None, deadline: float) -> str:
    """Drop each part without which there is still no plan, as long as time allows."""
    if facing := [c for c in unordered_conflicts(forecast(line)) if c.is_head_on]:
        pairs = [f"{c.trains[0]} and {c.trains[1]} face each other on {c.place}" for c in facing]
        return f"No plan exists: {_listed(pairs)}."
    parts: list[_Part] = [*line.pins, *(link for link in line.connections if link.required)]
    needed = narrow_down(
        parts + _under_way(line),
        lambda kept: _has_no_plan(_with_only(line, kept), until, deadline),
        deadline,
    )
    trains = [part for part in needed if isinstance(part, str)]
    links = [f"{c.feeder} to {c.onward} at {c.at}" for c in needed if isinstance(c, Connection)]
    pins = [describe_pin(line, part) for part in needed if isinstance(part, Pin)]
    kept = []
    if pins:
        kept.append(f"{'the pin' if len(pins) == 1 else 'all of these pins'}: {_listed(pins)}")
    if len(links) == 1:
        kept.append(f"the required connection from {links[0]}")
    elif links:
        kept.append(f"all of these required connections: {_listed(links)}")
    places = _listed([_whereabouts(line, train) for train in trains])
    if kept:
        return f"No plan exists that keeps {', and '.join(kept)}." + (
            f" In the way: {places}." if trains else ""
        )
    if trains:
        return f"No plan exists: these trains cannot all get clear: {places}."
    return "No plan exists: the turnarounds block each other."


def _listed(names: Sequence[str]) -> str:
    more = [f"and {len(names) - _MOST_NAMED} more"] if len(names) > _MOST_NAMED else []
    return "; ".join([*names[:_MOST_NAMED], *more])


def _under_way(line: Line) -> list[str]:
    """With those that have only just ended, whose margins still count."""
    table = line.call_table
    margin = max(
        *(max(segment.headway_s, segment.clearance) for segment in line.segments),
        *(meetpoint.safety_s for meetpoint in line.meetpoints),
    )
    ends = table.forecast[table.last, DEPARTURE] + margin >= (line.now or 0)
    started = table.happened[table.first[:-1], ARRIVAL]
    return [line.trains[train].id for train in np.flatnonzero(started & ends).tolist()]


def _whereabouts(line: Line, train_id: str) -> str:
    calls = line.train(train_id).calls
    done = int(line.call_table.happened[line.call_table.rows(line.train_number(train_id))].sum())
    if done % 2 or done == 2 * len(calls):
        return f"{train_id} at {calls[(done - 1) // 2].at}"
    return f"{train_id} between {calls[done // 2 - 1].at} and {calls[done // 2].at}"


def _with_only(line: Line, parts: list[_Part]) -> Line:
    """Other trains can always wait until these have run. A vehicle stays or goes as a whole."""
    links = [part for part in parts if isinstance(part, Connection)]
    pins = [part for part in parts if isinstance(part, Pin)]
    named = {part for part in parts if isinstance(part, str)}
    named.update(train for link in links for train in (link.feeder, link.onward))
    named.update(train for pin in pins for train in trains_of(pin))
    table = line.call_table
    vehicles = {table.vehicle[line.train_number(train)] for train in named}
    turning = (table.vehicle[table.train[turn.arriving]] for turn in table.turnarounds)
    vehicles.update(v for v in turning if not table.happened[table.first[v], ARRIVAL])
    trains = [t for t, v in zip(line.trains, table.vehicle, strict=True) if v in vehicles]
    named = {train.id for train in trains}
    return attrs.evolve(
        line,
        trains=trains,
        connections=links,
        pins=pins,
        turnarounds=[turn for turn in line.turnarounds if turn.arriving in named],
        reports=[report for report in line.reports if report.train in named],
        disturbances=[d for d in line.disturbances if isinstance(d, Window) or d.train in named],
    )


def _has_no_plan(line: Line, until: int | None, deadline: float) -> bool:
    work = dispatch(Workspace(to_problem(line, [1] * len(line.trains), False, until)), Rule.FIFO)
    try:
        while time.perf_counter() < deadline:
            next(work)
    except StopIteration as end:
        return bool(end.value == Outcome.EXHAUSTED)
    return False
