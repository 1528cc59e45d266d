"""The last word on a plan before anyone sees it. It shares no code with the search."""

from collections.abc import Iterable, Iterator

import numpy as np

from meetpass.clock import format_time
from meetpass.line.calls import ARRIVAL, DEPARTURE
from meetpass.line.conflicts import describe, unordered_conflicts
from meetpass.line.timetable import Timetable


def first_fault(timetable: Timetable, conflict_free_until: int | None = None) -> str | None:
    """A rule that the timetable breaks, in words, or None when it keeps them all."""
    for fault in _train_faults(timetable):
        return fault
    for conflict in unordered_conflicts(timetable):
        excused = conflict_free_until is not None and conflict.time >= conflict_free_until
        if conflict.kind in ("connection", "pin") or not excused:
            return f"{format_time(conflict.time)}: {describe(conflict)}"
    return None


def _train_faults(timetable: Timetable) -> Iterator[str]:
    line, times, table = timetable.line, timetable.times, timetable.line.call_table
    arrival, departure = times[:, ARRIVAL], times[:, DEPARTURE]
    runs, ahead = table.runs, ~table.happened
    too_early = ahead & (times < np.maximum(table.earliest, line.now or 0))
    too_brief = ahead[:, DEPARTURE] & (departure - arrival < table.min_dwell)
    too_fast = ahead[runs + 1, ARRIVAL] & (
        arrival[runs + 1] - departure[runs] < table.min_run[runs]
    )
    faults: dict[str, Iterable[int]] = {
        "has its past moved at": np.flatnonzero((~ahead & (times != table.forecast)).any(axis=1)),
        "is too early at": np.flatnonzero(too_early.any(axis=1)),
        "stops too briefly at": np.flatnonzero(too_brief),
        "runs too fast from": runs[too_fast],
        "starts before its turnaround at": [
            leaving
            for arriving, leaving, min_s in table.turnarounds
            if (ahead[leaving, DEPARTURE] and departure[leaving] < arrival[arriving] + min_s)
            or (times[leaving] < times[arriving]).any()
        ],
    }
    for words, rows in faults.items():
        for row in rows:
            train, meetpoint = line.trains[table.train[row]], line.meetpoints[table.meetpoint[row]]
            yield f"{train.id} {words} {meetpoint.name}"
