"""The nine indicators of a plan, from its times alone. It shares no code with the search."""

from collections.abc import Sequence
from typing import Literal, get_args

import numpy as np
from attrs import frozen

from meetpass.decision.marks import AnyPlan, Marks, marks_of, subject_of, times_of
from meetpass.fields import check_number
from meetpass.limits import DAY_S
from meetpass.line.calls import Ints
from meetpass.line.parts import DEFAULT_WEIGHTS
from meetpass.network.model import Network
from meetpass.network.plan import NetworkPlan
from meetpass.solving.options import check_weights

Indicator = Literal[
    "max-delay",
    "max-consecutive-delay",
    "max-weighted-consecutive-delay",
    "total-consecutive-delay",
    "weighted-deviation",
    "total-completion-time",
    "total-delay",
    "penalised-delay",
    "total-travel-time",
]
INDICATORS: tuple[str, ...] = get_args(Indicator)

DEVIATION, TRAVEL_TIME = "weighted-deviation", "total-travel-time"
PENALISED_DELAY, TOTAL_DELAY = "penalised-delay", "total-delay"

Scores = dict[str, float]


@frozen(kw_only=True)
class Scoring:
    """What the indicators depend on, besides the plan."""

    weights: Sequence[float] = DEFAULT_WEIGHTS
    penalty_after: float = 5.0
    """An arrival that is more than this many minutes late..."""
    penalty: float = 10.0
    """...counts as this many minutes later still."""

    def __attrs_post_init__(self) -> None:
        check_weights(self.weights)
        check_number("the threshold of the penalty", self.penalty_after, 0, DAY_S // 60)
        check_number("the penalty", self.penalty, 0, DAY_S // 60)

    @property
    def tolerated_s(self) -> int:
        return round(60 * self.penalty_after)

    @property
    def penalty_s(self) -> int:
        return round(60 * self.penalty)


def score(plan: AnyPlan, scoring: Scoring, marks: Marks | None = None) -> Scores:
    """`marks` are those of the plan's line or network, for a caller that has them at hand."""
    marks = marks or marks_of(subject_of(plan), scoring.weights)
    times, arrivals, departures = times_of(plan), marks.arrivals, marks.departures

    def beyond(points: Ints, due: Ints) -> Ints:
        return np.where(times[points] < 0, 0, times[points] - due).clip(min=0)

    delay = beyond(arrivals.operation, arrivals.planned)
    consecutive = np.minimum(delay, beyond(arrivals.operation, arrivals.alone))
    leaves_late = beyond(departures.operation, departures.planned)
    weight = marks.weight[arrivals.operation]
    seconds = (
        delay.max(initial=0),
        consecutive.max(initial=0),
        (weight * consecutive).max(initial=0),
        consecutive.sum(),
        weight @ delay + marks.weight[departures.operation] @ leaves_late,
        (times[marks.last] - marks.origin).sum(),
        delay.sum(),
        weight @ (delay + scoring.penalty_s * (delay > scoring.tolerated_s)),
        (times[marks.last] - setting_off(plan, marks)).sum(),
    )
    return {name: float(n) / marks.divisor for name, n in zip(INDICATORS, seconds, strict=True)}


def setting_off(plan: AnyPlan, marks: Marks) -> Ints:
    """A train that is held outside the area is not travelling yet."""
    if isinstance(plan, NetworkPlan) and isinstance(plan.instance, Network):
        return plan.start[plan.following[marks.first]]
    return times_of(plan)[marks.first]
