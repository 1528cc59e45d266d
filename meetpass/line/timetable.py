"""Times for every call of a line: as planned, as forecast, or as a solution has them."""

from collections.abc import Sequence
from typing import Literal, get_args

import numpy as np
from attrs import frozen

from meetpass.line.calls import ARRIVAL, Ints
from meetpass.line.model import Line
from meetpass.line.parts import DEFAULT_WEIGHTS

Objective = Literal[
    "weighted-tardiness", "total-tardiness", "max-tardiness", "max-weighted-tardiness"
]
OBJECTIVES: tuple[Objective, ...] = get_args(Objective)


@frozen(eq=False, repr=False)
class Timetable:
    line: Line
    times: Ints
    """Arrival and departure in seconds, one row a call, train after train."""

    def __repr__(self) -> str:
        return f"<Timetable of {self.line!r}>"

    def of(self, train_id: str) -> Ints:
        """The rows of one train."""
        return self.times[self.line.call_table.rows(self.line.train_number(train_id))]

    def tardiness(self) -> Ints:
        """For each train, the seconds by which its last arrival is later than planned."""
        table = self.line.call_table
        late: Ints = self.times[table.last, ARRIVAL] - table.planned[table.last, ARRIVAL]
        return late.clip(min=0)

    def cost(
        self,
        objective: Objective = "weighted-tardiness",
        weights: Sequence[float] = DEFAULT_WEIGHTS,
    ) -> float:
        """The objective's value in minutes. `weights` are by priority, for trains without one."""
        terms = np.array(train_weights(self.line, objective, weights)) * self.tardiness()
        return float(terms.max(initial=0) if is_maximum(objective) else terms.sum()) / 60


def planned(line: Line) -> Timetable:
    return Timetable(line, line.call_table.planned)


def forecast(line: Line) -> Timetable:
    """Every train as early as its plan, delays, slowness and turnaround allow, were it alone."""
    return Timetable(line, line.call_table.forecast)


def is_maximum(objective: Objective) -> bool:
    return objective.startswith("max")


def train_weights(line: Line, objective: Objective, by_priority: Sequence[float]) -> list[float]:
    if "weighted" not in objective:
        return [1.0] * len(line.trains)
    return [float(train.weight_among(by_priority)) for train in line.trains]
