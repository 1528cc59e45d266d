"""What a front and a comparison give. Both also stand for the state of one that is under way."""

from collections.abc import Mapping
from itertools import pairwise
from typing import Literal

from attrs import frozen

from meetpass.decision.connections import Link, Numbers
from meetpass.decision.marks import AnyPlan, Subject
from meetpass.decision.options import FrontMethod
from meetpass.decision.scoring import Scores, Scoring
from meetpass.solving.result import Status


@frozen(eq=False)
class FrontPoint:
    """A verified plan that no other of its front beats in both cost and connections."""

    cost: float
    connection_value: float
    plan: AnyPlan
    kept: Numbers
    """The connections whose time it respects, by their places in the list, from 0."""
    indicators: Scores


@frozen(kw_only=True, eq=False)
class Front:
    subject: Subject
    scoring: Scoring
    links: tuple[Link, ...]
    objective: str
    method: FrontMethod
    points: tuple[FrontPoint, ...]
    """By rising cost, and so by rising value."""
    status: Status
    """`optimal` means that these are all the points of the front, by proof."""
    lower_bound: float
    """No plan is cheaper, whatever it breaks."""
    scheduler_calls: int
    calls_cut_short: int
    """Those that ended without a proof."""
    seconds: float
    stopped: bool = False
    note: str = ""

    @property
    def is_exact(self) -> bool:
        return self.status == "optimal"

    @property
    def total_value(self) -> float:
        """Of all the connections that may be dropped."""
        return round(sum(link.value for link in self.links), 9)

    @property
    def area(self) -> float:
        """The share of the rectangle between the two extreme points that the front dominates."""
        if len(self.points) < 2:
            return 0.0
        first, last = self.points[0], self.points[-1]
        covered = sum(
            (dearer.cost - point.cost) * (point.connection_value - first.connection_value)
            for point, dearer in pairwise(self.points)
        )
        gain = last.connection_value - first.connection_value
        return covered / ((last.cost - first.cost) * gain)


Outcome = Literal["", "reached", "unreachable", "not reached"]


@frozen(kw_only=True, eq=False)
class RankedPlan:
    """The plan of the formulation that minimises one indicator, and how it stands."""

    formulation: str
    plan: AnyPlan
    indicators: Scores
    is_optimal: bool
    """Whether no plan at all is better on the formulation's own indicator, by proof."""
    effort: float
    """The seconds spent on this formulation, in all rounds."""
    efficiency: float
    """The share of that effort with which its peers do as well, from 0 to 1."""
    slack: float
    """How much better they do then: the mean share of each indicator's range."""
    is_efficient: bool
    peers: Mapping[str, float]
    """The formulations of its composite, with their shares."""
    target: Scores
    """The indicators of its composite."""
    same_as: str | None
    """The formulation that got the very same scores with less effort."""
    limits: Mapping[str, float]
    """Those under which its plan was found."""
    last_target: Outcome
    """What became of the last target that it was given, if any."""


@frozen(kw_only=True, eq=False)
class Comparison:
    subject: Subject
    scoring: Scoring
    indicators: tuple[str, ...]
    plans: tuple[RankedPlan, ...]
    """The efficient ones first."""
    efficient_by_round: tuple[int, ...]
    """How many were efficient at first, and after each round of targets."""
    seconds: float
    working_on: str | None = None
    """While it is under way: the formulation that is being solved."""
    is_infeasible: bool = False
    stopped: bool = False
    note: str = ""

    @property
    def are_all_efficient(self) -> bool:
        return bool(self.plans) and all(plan.is_efficient for plan in self.plans)
