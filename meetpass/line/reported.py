"""The reports of a line, laid out beside its calls."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from meetpass.clock import format_time
from meetpass.errors import InputError
from meetpass.line.present import EVENTS

if TYPE_CHECKING:
    from meetpass.line.calls import CallTable, Ints
    from meetpass.line.model import Line

UNREPORTED = 2**40


def reported_times(line: Line, first: Ints) -> Ints:
    """For each arrival and departure the time of its report, or UNREPORTED."""
    starts, trains, places = first.tolist(), line.train_numbers, line.meetpoint_numbers
    times = np.full(2 * starts[-1], UNREPORTED, dtype=np.int64)
    for number, report in enumerate(line.reports, 1):
        train = trains[report.train]
        row = starts[train] + abs(places[report.at] - places[line.trains[train].calls[0].at])
        event = 2 * row + (report.event == "departure")
        if times[event] not in (UNREPORTED, report.time):
            raise InputError(
                f"report {number}: the {report.event} of {report.train} at {report.at} is "
                f"already reported, at {format_time(int(times[event]))}"
            )
        times[event] = report.time
    return times.reshape(-1, 2)


def latest_times(table: CallTable, reported: Ints) -> Ints:
    """For each event the earliest report of it, or of anything its vehicle does after it."""
    offset = np.repeat(table.train, 2) * 2 * UNREPORTED
    latest = reported.copy()
    while True:
        onwards = np.minimum.accumulate((latest.ravel() + offset)[::-1])[::-1] - offset
        latest = onwards.reshape(-1, 2)
        turning = [t for t in table.turnarounds if (latest[t.leaving] < latest[t.arriving]).any()]
        if not turning:
            return latest
        for arriving, leaving, _ in turning:
            latest[arriving] = np.minimum(latest[arriving], latest[leaving])


def name_event(line: Line, table: CallTable, event: int) -> str:
    row, side = divmod(event, 2)
    train, meetpoint = line.trains[table.train[row]], line.meetpoints[table.meetpoint[row]]
    return f"the {EVENTS[side]} of {train.id} {('at', 'from')[side]} {meetpoint.name}"


def check_sequence(line: Line, table: CallTable, reported: Ints, latest: Ints) -> None:
    backwards: NDArray[np.bool_] = (reported < UNREPORTED) & (latest < reported)
    for event in np.flatnonzero(backwards).tolist():
        time, sooner = int(reported.flat[event]), int(latest.flat[event])
        vehicle = np.repeat(table.vehicle[table.train], 2)
        later = np.flatnonzero((reported.ravel() == sooner) & (vehicle == vehicle[event]))[-1]
        raise InputError(
            f"time runs backwards: {name_event(line, table, int(later))} at {format_time(sooner)} "
            f"is before {name_event(line, table, event)} at {format_time(time)}"
        )
