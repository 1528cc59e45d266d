"""How the plans of a result stand: against the best, against the bound, and train by train."""

import math

import numpy as np
from attrs import frozen

from meetpass.line.result import Result, Solution
from meetpass.line.timetable import Timetable, forecast, train_weights
from meetpass.solving.result import relative_gap


@frozen
class Standing:
    """Delays are in seconds, at the ends of the trains' runs."""

    total_delay: int
    worst_delay: int
    trains_late: int
    is_optimal: bool
    """Only by proof."""
    extra_cost: float
    """Over the best plan of the result."""
    gap: float


def standing(solution: Solution, result: Result) -> Standing:
    late = solution.timetable.tardiness()
    # A search that did not start from the heuristic's plan may stop before it has matched it.
    least = min(plan.cost for plan in (solution, result.best, result.heuristic) if plan)
    is_level = math.isclose(solution.cost, least, rel_tol=1e-12, abs_tol=1e-9)
    return Standing(
        total_delay=int(late.sum()),
        worst_delay=int(late.max(initial=0)),
        trains_late=int(np.count_nonzero(late)),
        is_optimal=is_level and result.status == "optimal",
        extra_cost=0 if is_level else solution.cost - least,
        gap=relative_gap(solution.cost, result.lower_bound),
    )


@frozen
class TrainDelay:
    train: int
    seconds: int
    alone: int
    """The part of it that the train would have with the line to itself."""
    cost: float
    by_heuristic: int | None


def train_delays(timetable: Timetable, result: Result) -> list[TrainDelay]:
    line, heuristic = timetable.line, result.heuristic
    weights = train_weights(line, result.objective, result.weights)
    late, alone = timetable.tardiness().tolist(), forecast(line).tardiness().tolist()
    by_rule = heuristic.timetable.tardiness().tolist() if heuristic else [None] * len(late)
    return [
        TrainDelay(n, late[n], alone[n], weights[n] * late[n] / 60, by_rule[n])
        for n in range(len(late))
    ]
