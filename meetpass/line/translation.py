"""A line as a search problem. The arrival of call row r is event 2r; its departure is 2r + 1."""

from collections.abc import Iterator, Sequence

import numpy as np

from meetpass.line.calls import ARRIVAL, DEPARTURE, Ints, call_row
from meetpass.line.model import Line
from meetpass.line.pin_arcs import Arc, pin_demands
from meetpass.line.resources import ResourceBuilder
from meetpass.search.problem import Arcs, Charges, Problem, Trains, Uses


def to_problem(line: Line, weights: Sequence[int], maximum: bool, until: int | None) -> Problem:
    """With `until`, only the runs, stays and events forecast to begin before it are kept apart."""
    table = line.call_table
    builder = ResourceBuilder(line, until)
    builder.add_segments()
    builder.add_meetpoints()
    builder.add_sections()
    arcs = [arc for arc in links(line) if not table.happened.flat[arc[1]]] + builder.arcs
    for pin in line.pins:
        for choice in pin_demands(line, pin):
            if len(choice) == 1:
                arcs += choice
            else:
                builder.add_choice(choice)
    uses = builder.uses()
    tail, head, lag = np.array([*_fixed(line, uses), *arcs], dtype=np.int64).reshape(-1, 3).T
    return Problem(
        release=table.forecast.ravel(),
        lag=_lags(line),
        trains=Trains(
            first_event=2 * table.first,
            priority=[train.priority for train in line.trains],
            vehicle=table.vehicle,
            weight=weights,
        ),
        charges=Charges(
            event=2 * table.last + ARRIVAL,
            due=table.planned[table.last, ARRIVAL],
            weight=weights,
            increment=np.zeros(len(weights)),
        ),
        arcs=Arcs(tail=tail, head=head, lag=lag),
        resources=builder.resources(),
        uses=uses,
        windows=builder.windows(),
        maximum=maximum,
    )


def _lags(line: Line) -> Ints:
    """What has happened may have been quicker than the least times."""
    table = line.call_table
    lags: Ints = np.column_stack((table.min_dwell, table.min_run)).ravel()
    past = np.flatnonzero(table.happened.ravel()[1:])
    lags[past] = np.minimum(lags[past], np.diff(table.forecast.ravel())[past].clip(min=0))
    return lags


def _fixed(line: Line, uses: Uses) -> Iterator[Arc]:
    """A deadline for each event of the past that a conflict could otherwise move."""
    time = line.call_table.forecast.ravel()
    happened = np.append(line.call_table.happened, False)
    events = np.concatenate((uses.start, uses.end))
    for event in np.unique(events[happened[events]]).tolist():
        yield event, len(time), -int(time[event])


def links(line: Line) -> Iterator[Arc]:
    for link in line.connections:
        if link.required:
            feeder, onward = (
                call_row(line, train, link.at) for train in (link.feeder, link.onward)
            )
            yield 2 * feeder + ARRIVAL, 2 * onward + DEPARTURE, link.min_s
    for arriving, leaving, min_s in line.call_table.turnarounds:
        yield 2 * arriving + ARRIVAL, 2 * leaving + DEPARTURE, min_s
        for side in (ARRIVAL, DEPARTURE):
            yield 2 * arriving + side, 2 * leaving + side, 0
