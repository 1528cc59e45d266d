"""How fragile a plan is: its stability, its complexity and its changes of track."""

from collections.abc import Callable
from concurrent.futures import CancelledError
from threading import Event

import numpy as np
from attrs import frozen
from numpy.typing import NDArray

from meetpass.dispatch.meetings import Meeting, find_meetings
from meetpass.dispatch.platforms import TrackChange, find_track_changes
from meetpass.dispatch.precedence import Precedence, as_ordered, each_alone
from meetpass.fields import check_number, check_whole
from meetpass.limits import MAX_SAMPLES
from meetpass.line.calls import ARRIVAL, DEPARTURE
from meetpass.line.conflicts import unordered_conflicts
from meetpass.line.timetable import Timetable

LITTLE_MARGIN_S = 60

_TIMES_AT_ONCE = 5_000_000

_Times = NDArray[np.int32]
"""A row an event and a column a sample."""


@frozen(kw_only=True)
class Stability:
    """Delays are in minutes, at the ends of the trains' runs, summed over the trains."""

    samples: int
    own_delay: float
    """The mean of what the random delays would add with each train alone on the line."""
    knock_on: float
    """The mean of what the trains pass on to each other on top of that."""
    knock_on_95: float
    """What 19 samples in 20 stay within."""
    meetings: tuple[tuple[Meeting, float], ...]
    """Each with the mean seconds of delay that it passes on, the most first."""
    tight: int
    """The meets and passes with less than a minute to spare."""
    track_changes: tuple[TrackChange, ...]
    conflicts: int
    """Those left in the timetable. They pass no delay on, so the figures are too good."""


def study_stability(
    timetable: Timetable,
    *,
    samples: int = 1000,
    seed: int = 0,
    share: float = 0.05,
    mean_delay_s: float = 90,
    until: int | None = None,
    on_progress: Callable[[float], object] | None = None,
    stop: Event | None = None,
) -> Stability:
    """Delay a `share` of the departures to come at random, and keep every order of trains.

    One seed gives all plans of a line the same delays. A `stop` raises `CancelledError`.
    """
    check_whole("the number of samples", samples, 1, MAX_SAMPLES)
    check_whole("the seed", seed, 0, 2**64)
    check_number("the share of delayed departures", share, 0, 1)
    check_number("the mean delay", mean_delay_s, 0, 3600)
    meetings = find_meetings(timetable, until)
    trial = _Trial(timetable, until, meetings)
    random = np.random.default_rng(seed)
    batch = max(1, _TIMES_AT_ONCE // max(1, timetable.times.size))
    figures, passed_on = [], np.zeros(len(meetings))
    for done in range(0, samples, batch):
        if stop is not None and stop.is_set():
            raise CancelledError
        size = len(trial.departures), min(batch, samples - done)
        delays = np.zeros(size, dtype=np.int32)
        hit = random.random(size, dtype=np.float32) < share
        delays[hit] = random.exponential(mean_delay_s, int(hit.sum())).round()
        own, knock_on, by_meeting = trial.run(delays)
        figures.append((own, knock_on))
        passed_on += by_meeting
        if on_progress is not None:
            on_progress((done + size[1]) / samples)
    own, knock_on = np.concatenate(figures, axis=1) / 60
    ranked = sorted(zip(meetings, (passed_on / samples).tolist(), strict=True), key=lambda m: -m[1])
    return Stability(
        samples=samples,
        own_delay=float(own.mean()),
        knock_on=float(knock_on.mean()),
        knock_on_95=float(np.percentile(knock_on, 95)),
        meetings=tuple(ranked),
        tight=sum(meeting.margin_s < LITTLE_MARGIN_S for meeting in meetings),
        track_changes=tuple(find_track_changes(timetable, until)),
        conflicts=sum(until is None or c.time < until for c in unordered_conflicts(timetable)),
    )


class _Trial:
    def __init__(self, timetable: Timetable, until: int | None, meetings: list[Meeting]) -> None:
        table = self._table = timetable.line.call_table
        self._plan, self._meetings = timetable.times.ravel().astype(np.int32), meetings
        self._lags = np.column_stack((table.min_dwell, table.min_run)).ravel()
        rows = table.runs[~table.happened[table.runs, DEPARTURE]]
        if until is not None:
            rows = rows[table.forecast[rows, DEPARTURE] < until]
        self.departures = 2 * rows + DEPARTURE
        self._graphs = each_alone(timetable.line), as_ordered(timetable)

    def run(self, delays: _Times) -> tuple[NDArray[np.int64], NDArray[np.int64], list[int]]:
        """For each sample the own and the knock-on delay, and for each meeting its sum."""
        ends = 2 * self._table.last + ARRIVAL
        alone = self._spread(self._graphs[0], delays)[ends].sum(axis=0, dtype=np.int64)
        times = self._spread(self._graphs[1], delays)
        passed_on = [
            sum(self._passed_on(times, *arc) for arc in meeting.arcs) for meeting in self._meetings
        ]
        own = alone - self._plan[ends].sum(dtype=np.int64)
        return own, times[ends].sum(axis=0, dtype=np.int64) - alone, passed_on

    def _spread(self, graph: Precedence, delays: _Times) -> _Times:
        times = np.repeat(self._plan[:, None], delays.shape[1], axis=1)
        rows, happened = list(times), self._table.happened.ravel().tolist()
        waiting = dict(zip(self.departures.tolist(), delays, strict=True))
        for tail, head, lag in graph.arcs:
            # Every arc into an event comes before the first out of it.
            if (delay := waiting.pop(tail, None)) is not None:
                rows[tail] += delay
            if not happened[head]:
                np.maximum(rows[head], rows[tail] + lag, out=rows[head])
        return times

    def _passed_on(self, times: _Times, tail: int, head: int, lag: int) -> int:
        ready = np.maximum(times[head - 1] + self._lags[head - 1], self._plan[head])
        return int((times[tail] + lag - ready).clip(min=0).sum())
