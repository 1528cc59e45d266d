"""Finding a path: the least harmful slot for one more train in a window of time."""

import time
from collections.abc import Callable, Sequence
from threading import Event

import numpy as np
from attrs import evolve, frozen

from meetpass.clock import format_day_time
from meetpass.dispatch.precedence import successions
from meetpass.errors import InputError
from meetpass.line.adoption import retimed
from meetpass.line.calls import ARRIVAL, DEPARTURE, Ints
from meetpass.line.model import Line
from meetpass.line.options import Options
from meetpass.line.parts import DEFAULT_WEIGHTS, Train
from meetpass.line.result import Solution
from meetpass.line.solving import Solver
from meetpass.line.timetable import Timetable

_STEP_S = 60
_MOST_STARTS = 1440
_FEWEST_TRIED = 12
_SAME_COST = 1e-6


@frozen(eq=False)
class Slot:
    train: Train
    """With the times of its path, waits included."""
    solution: Solution
    """The whole line with the train in it."""
    harm: float
    """What it adds to the weighted delay of the other trains, in minutes."""
    waiting_s: int
    delayed: dict[str, int]
    """The trains that it makes later, each with the seconds."""
    tried: int
    """How many departures were solved for."""
    is_proved: bool
    """Whether no other whole minute of the window is better, by proof."""


def find_path(
    line: Line,
    train: Train,
    latest: int,
    *,
    weights: Sequence[float] = DEFAULT_WEIGHTS,
    time_limit: float = 10,
    on_progress: Callable[[float], object] | None = None,
    stop: Event | None = None,
) -> Slot | None:
    """The best slot for `train` to leave between its own departure and `latest`, if any is found.

    The best does the least harm, counting its own waiting by its own weight.
    """
    options = Options(weights=weights, time_limit=time_limit)
    began, shifts = time.perf_counter(), _shifts(line, train, latest)
    result = Solver(line, evolve(options, time_limit=time_limit / 3)).run(stop)
    if result.status == "infeasible":
        raise InputError(f"the line has no plan even without the new train. {result.note}")
    if result.best is None:
        return None
    trials = _Trials(result.best, train, options, is_free=result.status == "optimal")
    for shift in trials.likeliest(shifts):
        used = (time.perf_counter() - began) / time_limit
        if used >= 1 or (stop is not None and stop.is_set()):
            break
        if on_progress is not None:
            on_progress(used)
        trials.attempt(
            shift, latest, min(time_limit / _FEWEST_TRIED, time_limit * (1 - used)), stop
        )
        if trials.least < _SAME_COST:
            break
    is_whole = trials.is_proved and trials.tried == len(shifts) < _MOST_STARTS
    is_proved = is_whole or trials.least < _SAME_COST
    return trials.best and evolve(trials.best, tried=trials.tried, is_proved=is_proved)


def _shifts(line: Line, train: Train, latest: int) -> Ints:
    if train.id in line.train_numbers:
        raise InputError(f"there is already a train {train.id}")
    first = train.calls[0]
    if latest < first.departure:
        times = format_day_time(first.departure), format_day_time(latest)
        raise InputError("the window must not end before it starts, but is {} to {}".format(*times))
    least = max(0, -((first.arrival - (line.now or 0)) // _STEP_S) * _STEP_S)
    if least > latest - first.departure:
        raise InputError(f"the window is past: it is {format_day_time(line.now or 0)} now")
    # This refuses a train that does not fit the line.
    evolve(line, trains=[*line.trains, _shifted(train, latest - first.departure)])
    shifts = np.arange(least, latest - first.departure + 1, _STEP_S)
    return shifts[:: -(-len(shifts) // _MOST_STARTS)]


def _shifted(train: Train, by: int) -> Train:
    calls = [evolve(c, arrival=c.arrival + by, departure=c.departure + by) for c in train.calls]
    return evolve(train, calls=calls)


class _Trials:
    """Where the line's own optimum is not known, its orders are kept.

    A search that was free to change them would find gains that have nothing to do with the path.
    """

    def __init__(self, base: Solution, train: Train, options: Options, *, is_free: bool) -> None:
        self._base, self._train, self._options = base, train, options
        coming = ~base.timetable.line.call_table.happened[:, DEPARTURE]
        self._keeping = None if is_free else np.column_stack(successions(base.timetable, coming))
        self.best: Slot | None = None
        self.least, self.tried, self.is_proved = float("inf"), 0, is_free

    def likeliest(self, shifts: Ints) -> list[int]:
        """By how long the train would be in the way of others; the best of each stretch first."""
        line, times = self._base.timetable.line, self._base.timetable.times
        table, calls = line.call_table, self._train.calls
        places = [line.meetpoint_number(call.at) for call in calls]
        overlap = np.zeros(len(shifts))
        for n in range(len(calls) - 1):
            rules = line.segments[min(places[n : n + 2])]
            rows = table.runs[table.run_segment == min(places[n : n + 2])]
            opposing = table.outbound[table.train[rows]] != (places[1] > places[0])
            entry = calls[n].departure + shifts[:, None] - times[rows, DEPARTURE]
            leave = calls[n + 1].arrival + shifts[:, None] - times[rows + 1, ARRIVAL]
            run = times[rows + 1, ARRIVAL] - times[rows, DEPARTURE]
            blocked = np.minimum(run - entry, run + leave) + rules.clearance
            crowded = np.minimum(-np.minimum(entry, leave), np.maximum(entry, leave))
            wait = np.where(opposing, blocked * (rules.tracks == 1), crowded + rules.headway_s)
            overlap += wait.clip(min=0).sum(axis=1)
        order = np.argsort(overlap, kind="stable")
        _, leaders = np.unique(order * _FEWEST_TRIED // len(order), return_index=True)
        return list(dict.fromkeys(shifts[[*order[np.sort(leaders)], *order]].tolist()))

    def attempt(self, shift: int, latest: int, seconds: float, stop: Event | None) -> None:
        before, train = self._base.timetable, _shifted(self._train, shift)
        line = evolve(before.line, trains=[*before.line.trains, train])
        guide = np.vstack((before.times, line.call_table.forecast[len(before.times) :]))
        options = evolve(self._options, time_limit=seconds)
        result = Solver(line, options, guide=guide, keeping=self._keeping).run(stop)
        self.tried += 1
        self.is_proved &= result.status in ("optimal", "infeasible")
        if result.best is None or result.best.cost - self._base.cost > self.least - _SAME_COST:
            return
        times = result.best.timetable.of(train.id)
        if times[0, DEPARTURE] > latest:
            self.is_proved = False
            return
        self.least = result.best.cost - self._base.cost
        others = Timetable(before.line, result.best.timetable.times[: len(before.times)])
        later = (others.tardiness() - before.tardiness()).tolist()
        path = times.tolist()
        path[0][ARRIVAL] = path[0][DEPARTURE] - (train.calls[0].departure - train.calls[0].arrival)
        self.best = Slot(
            train=retimed(train, path),
            solution=result.best,
            harm=max(0.0, others.cost(weights=options.weights) - self._base.cost),
            waiting_s=int(result.best.timetable.tardiness()[-1]),
            delayed={t.id: s for t, s in zip(before.line.trains, later, strict=True) if s > 0},
            tried=self.tried,
            is_proved=False,
        )
