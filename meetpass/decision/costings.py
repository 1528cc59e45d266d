"""Each objective as charges on points, which is how the search and the MILP see it."""

import numpy as np
from numpy.typing import ArrayLike

from meetpass.decision.marks import AnyPlan, Floats, Marks, Subject, marks_of, subject_of, times_of
from meetpass.decision.scoring import INDICATORS, TRAVEL_TIME, Scoring, setting_off
from meetpass.line.calls import Ints
from meetpass.line.model import Line
from meetpass.line.timetable import OBJECTIVES
from meetpass.network.costing import Costing, tardiness


def own_objectives(subject: Subject) -> tuple[str, ...]:
    """Those that it has without the indicators. The first is the default."""
    return OBJECTIVES if isinstance(subject, Line) else subject.objectives


def objectives_of(subject: Subject) -> tuple[str, ...]:
    return tuple(dict.fromkeys((*own_objectives(subject), *INDICATORS)))


def costing_of(subject: Subject, objective: str, marks: Marks, scoring: Scoring) -> Costing:
    if objective not in own_objectives(subject):
        return _indicator(objective, marks, scoring)
    if not isinstance(subject, Line):
        return subject.costing(objective, scoring.weights)
    due = subject.call_table.planned.ravel()[marks.last]
    return tardiness(objective, marks.last, due, marks.weight[marks.last].tolist(), marks.divisor)


def costs_by_train(plan: AnyPlan, objective: str, scoring: Scoring) -> Floats:
    """Each train's part of a sum, or its own worst under a maximum."""
    subject, times = subject_of(plan), times_of(plan)
    marks = marks_of(subject, scoring.weights)
    if objective == TRAVEL_TIME:
        return (times[marks.last] - setting_off(plan, marks)) / marks.divisor
    costing, costs = costing_of(subject, objective, marks, scoring), np.zeros(len(marks.last))
    trains = np.searchsorted(marks.last, costing.operation)
    (np.maximum if costing.maximum else np.add).at(costs, trains, costing.charges(times))
    return costs / costing.divisor


def _indicator(name: str, marks: Marks, scoring: Scoring) -> Costing:
    """Only travel time has rates below 0: it falls when a train sets off later."""
    at, planned, leaving = marks.arrivals.operation, marks.arrivals.planned, marks.departures
    unhindered, weight = np.maximum(planned, marks.arrivals.alone), marks.weight[at]
    too_late = planned + scoring.tolerated_s + 1
    parts: dict[str, list[tuple[Ints, ArrayLike, ArrayLike, ArrayLike]]] = {
        "max-delay": [(at, planned, 1, 0)],
        "max-consecutive-delay": [(at, unhindered, 1, 0)],
        "max-weighted-consecutive-delay": [(at, unhindered, weight, 0)],
        "total-consecutive-delay": [(at, unhindered, 1, 0)],
        "weighted-deviation": [
            (at, planned, weight, 0),
            (leaving.operation, leaving.planned, marks.weight[leaving.operation], 0),
        ],
        "total-completion-time": [(marks.last, marks.origin, 1, 0)],
        "total-delay": [(at, planned, 1, 0)],
        "penalised-delay": [
            (at, planned, weight, 0),
            (at, too_late, 0, weight * scoring.penalty_s),
        ],
        "total-travel-time": [(marks.last, marks.origin, 1, 0), (marks.first, marks.origin, -1, 0)],
    }
    columns = zip(*(np.broadcast_arrays(*part) for part in parts[name]), strict=True)
    point, threshold, rate, increment = map(np.concatenate, columns)
    return Costing(
        operation=point,
        threshold=threshold,
        rate=rate,
        increment=increment,
        maximum=name.startswith("max"),
        divisor=marks.divisor,
    )
