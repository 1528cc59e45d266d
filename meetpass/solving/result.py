"""What a search gives, whatever its solutions are plans of."""

from collections.abc import Mapping
from typing import Generic, Literal, NamedTuple, Protocol, TypeVar

from attrs import field, frozen

Status = Literal["optimal", "feasible", "infeasible", "unknown"]


class Costed(Protocol):
    @property
    def cost(self) -> float: ...

    @property
    def conflict_free_until(self) -> int | None: ...


S = TypeVar("S", bound=Costed, covariant=True)


@frozen(kw_only=True)
class Statistics:
    nodes: int = 0
    bound_cuts: int = 0
    """Branches left because they could not beat the plans in hand."""
    horizon_cuts: int = 0
    """Branches that ended with conflicts left past the horizon."""


@frozen(kw_only=True, eq=False)
class ProgressOf(Generic[S]):
    """The state of a running search. `best` is the same object until a better plan is found."""

    seconds: float
    best: S | None
    lower_bound: float
    nodes: int


class Milestone(NamedTuple):
    """The best cost and the bound at one moment of a search."""

    seconds: float
    cost: float | None
    lower_bound: float


@frozen(kw_only=True, eq=False)
class ResultOf(Generic[S]):
    objective: str
    weights: tuple[float, ...]
    """By priority, as the costs were counted."""
    status: Status
    """`optimal` means that no plan is cheaper than the first solution, by proof."""
    lower_bound: float
    seconds: float
    solutions: tuple[S, ...]
    """Best first. Any two differ in the order of two trains somewhere, or in a route."""
    heuristic: S | None = None
    """The dispatching rule's plan, for comparison."""
    ranking_proved: bool = False
    """Whether the solutions are proved to be the best that many, or all there are."""
    stopped: bool = False
    """Whether the caller ended the search."""
    statistics: Statistics = Statistics()
    note: str = ""
    """Why there is no solution, or what else the user should know, as a sentence."""
    history: tuple[Milestone, ...] = ()
    """Empty unless a caller that followed the progress has put it here."""
    conditions: Mapping[str, object] = field(factory=dict)
    """What else the costs and the status depend on, as keys of the result file."""

    @property
    def best(self) -> S | None:
        return self.solutions[0] if self.solutions else None

    @property
    def gap(self) -> float | None:
        """The share of the best cost that a better plan might still save."""
        return None if self.best is None else relative_gap(self.best.cost, self.lower_bound)


def relative_gap(cost: float, lower_bound: float) -> float:
    return max(0.0, cost - lower_bound) / abs(cost or lower_bound or 1)


def extend_history(history: list[Milestone], progress: ProgressOf[Costed]) -> None:
    """Of a stretch in which nothing changes, only its two ends are kept."""
    cost = None if progress.best is None else progress.best.cost
    milestone = Milestone(progress.seconds, cost, progress.lower_bound)
    if len(history) > 1 and history[-2][1:] == history[-1][1:] == milestone[1:]:
        history.pop()
    history.append(milestone)
