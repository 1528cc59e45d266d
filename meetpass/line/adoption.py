"""Making a solution the timetable."""

import numpy as np
from attrs import evolve

from meetpass.errors import place
from meetpass.line.model import Line
from meetpass.line.parts import Call, Delay, Train
from meetpass.line.timetable import Timetable


def adopt(timetable: Timetable) -> Line:
    """The line whose plan, and so whose forecast, is this valid timetable.

    Least dwells and runs stay what they were, so a later solve may take a wait back. Delays
    count from the plan, which now holds them, so they go. A slow train stays: it lengthens only
    the least runs, which the timetable already allows for.

    Raises `InputError` for a time past the limit of a line.
    """
    line, table = timetable.line, timetable.line.call_table
    trains = list(line.trains)
    for number in np.unique(table.train[(timetable.times != table.planned).any(axis=1)]).tolist():
        with place(f"train {trains[number].id}"):
            trains[number] = retimed(trains[number], timetable.times[table.rows(number)].tolist())
    kept = [disturbance for disturbance in line.disturbances if not isinstance(disturbance, Delay)]
    return evolve(line, trains=trains, disturbances=kept)


def is_adopted(timetable: Timetable, line: Line) -> bool:
    """Whether the line's plan and its forecast are this timetable."""
    table = line.call_table
    return all(np.array_equal(timetable.times, times) for times in (table.planned, table.forecast))


def retimed(train: Train, times: list[list[int]]) -> Train:
    calls = []
    for n, (call, (arrival, departure)) in enumerate(zip(train.calls, times, strict=True)):
        dwell = _least(call.min_dwell_s, call.departure - call.arrival, departure - arrival)
        run = call.min_run_s
        if n + 1 < len(times):
            planned_run = train.calls[n + 1].arrival - call.departure
            run = _least(run, planned_run, times[n + 1][0] - departure)
        calls.append(Call(call.at, arrival, departure, dwell, run))
    return evolve(train, calls=calls)


def _least(given: int | None, planned: int, adopted: int) -> int | None:
    """A least time that followed the plan is written down once the plan leaves it."""
    return planned if given is None and adopted != planned else given
