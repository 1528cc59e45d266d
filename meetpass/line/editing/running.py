"""Running times for a new train, or for the new part of an old one."""

import math
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from meetpass.errors import InputError
from meetpass.line.calls import ARRIVAL, DEPARTURE
from meetpass.line.model import Line
from meetpass.line.parts import Call, Meetpoint, Train

USUAL_SPEED_KMH = 80
USUAL_RUN_S = 300
ROUND_TO_S = 30


class Span(NamedTuple):
    """How long a run or a stop takes by plan, and at least when that is stated."""

    planned: int
    least: int | None = None


def distance_km(first: Meetpoint, second: Meetpoint) -> float | None:
    return None if first.km is None or second.km is None else round(abs(second.km - first.km), 6)


def route(line: Line, origin: str, destination: str) -> list[str]:
    """The meetpoints from one end of a run to the other."""
    start, end = line.meetpoint_number(origin), line.meetpoint_number(destination)
    if start == end:
        raise InputError(f"a train cannot both start and end at {origin}")
    step = 1 if end > start else -1
    return [line.meetpoints[u].name for u in range(start, end + step, step)]


def class_speed(line: Line, name: str | None) -> float | None:
    return next((c.speed_kmh for c in line.classes if c.name == name), None)


def runs_at_speed(line: Line, speed_kmh: float | None, round_to_s: int = ROUND_TO_S) -> list[Span]:
    """The run over each segment, rounded up.

    Where the length or the speed is unknown, it is the usual run of the trains there.
    """
    table = line.call_table
    planned = table.planned[table.runs + 1, ARRIVAL] - table.planned[table.runs, DEPARTURE]
    runs = []
    for segment, ends in enumerate(pairwise(line.meetpoints)):
        km = distance_km(*ends)
        if km and speed_kmh:
            seconds = 3600 * km / speed_kmh
        elif len(others := planned[table.run_segment == segment]):
            seconds = float(np.median(others))
        else:
            seconds = 3600 * km / USUAL_SPEED_KMH if km else USUAL_RUN_S
        runs.append(Span(max(1, math.ceil(round(seconds / round_to_s, 6))) * round_to_s))
    return runs


def runs_like(line: Line, train: Train, elsewhere: Sequence[Span] | None = None) -> list[Span]:
    """The run over each segment as this train makes it, and at its class's speed elsewhere."""
    runs = list(elsewhere or runs_at_speed(line, class_speed(line, train.train_class)))
    numbers = line.meetpoint_numbers
    for call, following in pairwise(train.calls):
        segment = min(numbers[call.at], numbers[following.at])
        runs[segment] = Span(following.arrival - call.departure, call.min_run_s)
    return runs


def stops_of(train: Train) -> dict[str, Span]:
    """The train's stops on the way, without its ends."""
    return {c.at: Span(c.departure - c.arrival, c.min_dwell_s) for c in train.calls[1:-1]}


def timed_calls(
    numbers: Mapping[str, int],
    names: Sequence[str],
    departure: int,
    runs: Sequence[Span],
    stops: Mapping[str, Span],
) -> list[Call]:
    """Calls at `names`, given the number of each meetpoint and the run over each segment."""
    calls: list[Call] = []
    time = departure
    for here, following in pairwise(names):
        stop = stops.get(here, Span(0)) if calls else Span(0)
        run = runs[min(numbers[here], numbers[following])]
        calls.append(Call(here, time, time + stop.planned, stop.least, run.least))
        time += stop.planned + run.planned
    return [*calls, Call(names[-1], time, time)]
