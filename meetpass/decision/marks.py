"""Where the plans of a line or a network are measured.

A point is an operation of a network. On a line, the arrival of call row r is point 2r, and its
departure is 2r + 1.
"""

from collections.abc import Sequence

import numpy as np
from attrs import frozen
from numpy.typing import NDArray

from meetpass.line.calls import ARRIVAL, DEPARTURE, Ints
from meetpass.line.model import Line
from meetpass.line.parts import weight_among
from meetpass.line.timetable import Timetable
from meetpass.network.graph import AlternativeGraph
from meetpass.network.instance import Instance
from meetpass.network.model import Network
from meetpass.network.plan import NetworkPlan, forecast
from meetpass.network.traffic import Dues

Subject = Line | Instance
AnyPlan = Timetable | NetworkPlan
Floats = NDArray[np.float64]


@frozen(kw_only=True, eq=False)
class Marks:
    arrivals: Dues
    """At each scheduled stop, and at the end of each run."""
    departures: Dues
    weight: Floats
    """For each point."""
    first: Ints
    """For each train, the point at which it sets off."""
    last: Ints
    origin: int
    """The first event of the forecast."""
    divisor: int
    """60 gives minutes."""


def marks_of(subject: Subject, weights: Sequence[float]) -> Marks:
    if isinstance(subject, Line):
        return _line_marks(subject, weights)
    return _network_marks(subject, weights)


def subject_of(plan: AnyPlan) -> Subject:
    return plan.line if isinstance(plan, Timetable) else plan.instance


def times_of(plan: AnyPlan) -> Ints:
    """For each point, or -1 if it is not on the route."""
    return plan.times.ravel() if isinstance(plan, Timetable) else plan.start


def _line_marks(line: Line, weights: Sequence[float]) -> Marks:
    table = line.call_table
    is_stop = (table.planned[:, DEPARTURE] > table.planned[:, ARRIVAL]) | (table.min_dwell > 0)
    is_stop[table.first[:-1]] = is_stop[table.last] = False

    def dues(side: int, ends: Ints) -> Dues:
        rows = np.union1d(np.flatnonzero(is_stop), ends)
        return Dues(2 * rows + side, table.planned[rows, side], table.forecast[rows, side])

    by_train = np.array([train.weight_among(weights) for train in line.trains], float)
    return Marks(
        arrivals=dues(ARRIVAL, table.last),
        departures=dues(DEPARTURE, table.first[:-1]),
        weight=np.repeat(by_train[table.train], 2),
        first=2 * table.first[:-1] + DEPARTURE,
        last=2 * table.last + ARRIVAL,
        origin=int(table.forecast.min()) if line.trains else 0,
        divisor=60,
    )


def _network_marks(instance: Instance, weights: Sequence[float]) -> Marks:
    traffic = instance.traffic
    arrivals, weight = traffic.dues, np.ones(len(traffic.labels))
    if not len(arrivals.operation):
        alone = forecast(instance).start[traffic.exits]
        arrivals = Dues(traffic.exits, alone, alone)
    if isinstance(instance, Network):
        by_train = [weight_among(t.weight, t.priority, weights) for t in instance.trains]
        weight = np.array(by_train, float)[traffic.train]
    elif isinstance(instance, AlternativeGraph):
        by_node = {node.name: node.weight for node in instance.nodes}
        weight = np.array([by_node[label] for label in traffic.labels], float)
    return Marks(
        arrivals=arrivals,
        departures=traffic.departures,
        weight=weight,
        first=traffic.operations.first_operation[:-1],
        last=traffic.exits,
        origin=int(traffic.forecast.time.min()) if traffic.train_names else 0,
        divisor=60 if instance.cost_unit == "min" else 1,
    )
