"""Every call of a line as a row of arrays, with the disturbances of single trains applied."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from attrs import frozen
from numpy.typing import NDArray

from meetpass.errors import InputError, place
from meetpass.limits import DAY_S, MAX_FORECAST_S
from meetpass.line.parts import Delay, SlowTrain, Turnaround
from meetpass.line.reported import UNREPORTED, check_sequence, latest_times, reported_times

if TYPE_CHECKING:
    from meetpass.line.model import Line

Ints = NDArray[np.int64]

ARRIVAL, DEPARTURE = 0, 1


class TurnaroundRows(NamedTuple):
    arriving: int
    leaving: int
    min_s: int


@frozen(eq=False, repr=False)
class CallTable:
    """One row a call, train after train. Arrays of times have an arrival and a departure column."""

    first: Ints
    """For each train its first row, and after them the number of rows."""
    outbound: NDArray[np.bool_]
    """For each train, whether it runs towards the later meetpoints."""
    vehicle: Ints
    """For each train, the first train of its chain of turnarounds."""
    train: Ints
    meetpoint: Ints
    planned: Ints
    earliest: Ints
    """The planned times with the delays added, each at its own event only."""
    forecast: Ints
    happened: NDArray[np.bool_]
    """Whether an event is in the past, so that its forecast is its time for good."""
    min_dwell: Ints
    min_run: Ints
    """To the next call; 0 at a train's last."""
    runs: Ints
    """The rows from which a train runs on to the next row."""
    run_segment: Ints
    """The segment of each of `runs`."""
    turnarounds: tuple[TurnaroundRows, ...]
    stays: Ints
    """The rows at whose arrival a vehicle takes a track."""
    stay_end: Ints
    """For each of `stays`, the row at whose departure it frees the track."""

    @property
    def last(self) -> Ints:
        """For each train its last row."""
        return self.first[1:] - 1

    def rows(self, train: int) -> slice:
        return slice(int(self.first[train]), int(self.first[train + 1]))


def call_row(line: Line, train_id: str, at: str) -> int:
    return int(line.call_table.first[line.train_number(train_id)]) + line.call_number(train_id, at)


def sorted_order(major: Ints, minor: Ints) -> Ints:
    """As `np.lexsort((minor, major))`, and several times faster where few are equal."""
    order = np.argsort(major)
    equal = np.diff(major[order]) == 0
    tied = np.zeros(len(order), bool)
    tied[1:] = equal
    tied[:-1] |= equal
    among = order[tied]
    order[tied] = among[np.lexsort((among, minor[among], major[among]))]
    return order


def build_call_table(line: Line) -> CallTable:
    calls = [call for train in line.trains for call in train.calls]
    counts = _ints([len(train.calls) for train in line.trains])
    first = np.concatenate(([0], np.cumsum(counts)))
    numbers = line.meetpoint_numbers
    meetpoint = _ints([numbers[call.at] for call in calls])
    arrival, departure = _ints([c.arrival for c in calls]), _ints([c.departure for c in calls])
    planned = np.column_stack((arrival, departure))
    runs = np.delete(np.arange(len(calls)), first[1:] - 1)

    min_dwell = _ints([-1 if call.min_dwell_s is None else call.min_dwell_s for call in calls])
    min_dwell = np.where(min_dwell < 0, departure - arrival, min_dwell)
    given = _ints([-1 if call.min_run_s is None else call.min_run_s for call in calls])[runs]
    min_run = np.zeros_like(min_dwell)
    min_run[runs] = np.where(given < 0, arrival[runs + 1] - departure[runs], given)
    earliest = planned.copy()
    _disturb(line, first, planned, earliest, min_run)

    turnarounds = {line.train_number(t.arriving): t for t in line.turnarounds}
    turnaround_rows = tuple(_turnaround_rows(line, first, t) for t in line.turnarounds)
    stay_end = np.arange(len(calls))
    for rows in turnaround_rows:
        stay_end[rows.arriving] = rows.leaving
    stays = np.delete(np.arange(len(calls)), [rows.leaving for rows in turnaround_rows])
    vehicle = np.arange(len(line.trains))
    train = np.repeat(np.arange(len(line.trains)), counts)
    table = CallTable(
        first=first,
        outbound=meetpoint[first[:-1] + 1] > meetpoint[first[:-1]],
        vehicle=vehicle,
        train=train,
        meetpoint=meetpoint,
        planned=planned,
        earliest=earliest,
        forecast=earliest.copy(),
        happened=np.zeros(planned.shape, dtype=bool),
        min_dwell=min_dwell,
        min_run=min_run,
        runs=runs,
        run_segment=np.minimum(meetpoint[runs], meetpoint[runs + 1]),
        turnarounds=turnaround_rows,
        stays=stays,
        stay_end=stay_end[stays],
    )
    reported = latest = reported_times(line, first)
    if line.reports:
        latest = latest_times(table, reported)
    _run_alone(line, table, turnarounds, reported, latest)
    if line.now is not None:
        with place("reports"):
            check_sequence(line, table, reported, latest)
        table.happened[:] = (latest < UNREPORTED) | (table.forecast < line.now)
    for array in (planned, table.forecast, table.happened):
        array.setflags(write=False)
    return table


def _ints(values: list[int]) -> Ints:
    return np.array(values, dtype=np.int64)


def _turnaround_rows(line: Line, first: Ints, turnaround: Turnaround) -> TurnaroundRows:
    arriving = first[line.train_number(turnaround.arriving) + 1] - 1
    leaving = first[line.train_number(turnaround.leaving)]
    return TurnaroundRows(int(arriving), int(leaving), turnaround.min_s)


def _disturb(line: Line, first: Ints, planned: Ints, earliest: Ints, min_run: Ints) -> None:
    for disturbance in line.disturbances:
        if not isinstance(disturbance, Delay | SlowTrain):
            continue
        train = line.train_number(disturbance.train)
        row = first[train] + line.call_number(disturbance.train, disturbance.at)
        if isinstance(disturbance, Delay):
            side = ARRIVAL if disturbance.event == "arrival" else DEPARTURE
            earliest[row, side] = max(earliest[row, side], planned[row, side] + disturbance.delay_s)
        else:
            onwards = min_run[row : first[train + 1]]
            slowed = -(-onwards * (100 + disturbance.percent) // 100)
            # Capped so that many slowings cannot overflow; the forecast is then refused.
            onwards[:] = np.minimum(slowed, MAX_FORECAST_S + 1)


def _fit_to_reports(times: Ints, lags: Ints, reported: Ints, latest: Ints) -> int:
    """Up to a train's last report, nothing is later than the next one. Returns how far that is."""
    count = int(np.searchsorted(latest, UNREPORTED))
    if (reported[:count] < UNREPORTED).all():
        times[:count] = reported[:count]
        return count
    ready = 0
    for n, (own, cap) in enumerate(zip(reported[:count].tolist(), latest.tolist(), strict=False)):
        times[n] = time = own if own < UNREPORTED else min(max(int(times[n]), ready), cap)
        ready = time + int(lags[n])
    return count


def _run_alone(
    line: Line, table: CallTable, turnarounds: dict[int, Turnaround], reported: Ints, latest: Ints
) -> None:
    """Fill in the forecast and the vehicles, following each chain of turnarounds."""
    lags = np.column_stack((table.min_dwell, table.min_run)).ravel()
    elapsed = (np.cumsum(lags) - lags).reshape(-1, 2)
    formed = {line.train_number(turnaround.leaving) for turnaround in turnarounds.values()}
    for head in range(len(line.trains)):
        if head in formed:
            continue
        train = head
        while True:
            rows = table.rows(train)
            times = table.forecast[rows].reshape(-1)
            least = elapsed[rows].reshape(-1)
            start = 0
            if line.reports:
                known = (array[rows].reshape(-1) for array in (reported, latest))
                start = max(_fit_to_reports(times, lags[2 * rows.start :], *known) - 1, 0)
            times[start:] = np.maximum.accumulate((times - least)[start:]) + least[start:]
            table.vehicle[train] = head
            if times[-1] > MAX_FORECAST_S:
                raise InputError(
                    f"train {line.trains[train].id}: its running times and delays take it past "
                    f"the limit of {MAX_FORECAST_S // DAY_S:,} days"
                )
            if train not in turnarounds:
                break
            turnaround = turnarounds[train]
            train = line.train_number(turnaround.leaving)
            call = table.forecast[table.first[train]]
            call[ARRIVAL] = max(call[ARRIVAL], times[-2])
            call[DEPARTURE] = max(call[DEPARTURE], times[-2] + turnaround.min_s, times[-1])
