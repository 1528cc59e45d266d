"""The options of a front, a comparison, and a solve for an indicator, checked."""

import math
from collections.abc import Mapping, Sequence
from contextlib import nullcontext
from typing import Literal, get_args

from attrs import field, frozen

from meetpass.decision.costings import objectives_of
from meetpass.decision.marks import Subject
from meetpass.decision.scoring import INDICATORS, Scoring
from meetpass.errors import InputError, place, quote
from meetpass.fields import check_number, check_whole
from meetpass.limits import MAX_ROUNDS
from meetpass.line.model import Line
from meetpass.line.parts import DEFAULT_WEIGHTS
from meetpass.solving.options import SearchOptions, check_choice

FrontMethod = Literal["exact", "add", "remove", "exhaustive"]
FRONT_METHODS: tuple[FrontMethod, ...] = get_args(FrontMethod)

FRONT_TIME_LIMIT_S, COMPARISON_TIME_LIMIT_S = 60.0, 45.0
DEFAULT_ROUNDS = 5


def objective_for(subject: Subject, objective: str | None, weights: Sequence[float]) -> str:
    """The subject's own, unless one is given."""
    is_weighted = tuple(weights) != DEFAULT_WEIGHTS
    if is_weighted and not isinstance(subject, Line) and not subject.has_priorities:
        raise InputError(f"weights by priority do not apply to {subject.kind}")
    choices = objectives_of(subject)
    if objective is not None:
        with nullcontext() if isinstance(subject, Line) else place(f"for {subject.kind}"):
            check_choice("objective", objective, choices)
    return objective or choices[0]


@frozen(kw_only=True)
class Goal(Scoring):
    """What a solve is to minimise, and how high other indicators may be."""

    objective: str | None = None
    limits: Mapping[str, float] = field(factory=dict)

    def objective_for(self, subject: Subject) -> str:
        if not isinstance(self.limits, Mapping):
            raise InputError(f"the limits must be numbers by indicator, not {quote(self.limits)}")
        for name, most in self.limits.items():
            check_choice("indicator", name, objectives_of(subject))
            check_number(f"the limit on {name}", most, 0, 10**15)
        return objective_for(subject, self.objective, self.weights)


@frozen(kw_only=True)
class _Study(Scoring):
    time_limit: float = math.inf
    """For all of its solves together."""
    threads: int | None = None
    seed: int = 0

    def __attrs_post_init__(self) -> None:
        super().__attrs_post_init__()
        _ = self.search

    @property
    def search(self) -> SearchOptions:
        return SearchOptions(time_limit=self.time_limit, threads=self.threads, seed=self.seed)


@frozen(kw_only=True)
class FrontOptions(_Study):
    objective: str | None = None
    method: FrontMethod = "exact"
    time_limit: float = FRONT_TIME_LIMIT_S

    def __attrs_post_init__(self) -> None:
        super().__attrs_post_init__()
        check_choice("method", self.method, FRONT_METHODS)


@frozen(kw_only=True)
class ComparisonOptions(_Study):
    indicators: Sequence[str] = INDICATORS
    rounds: int = DEFAULT_ROUNDS
    """How often inefficient formulations may be solved again."""
    time_limit: float = COMPARISON_TIME_LIMIT_S

    def __attrs_post_init__(self) -> None:
        super().__attrs_post_init__()
        check_whole("the number of rounds", self.rounds, 0, MAX_ROUNDS)
        if isinstance(self.indicators, str) or len(set(self.indicators)) < 2:
            raise InputError("a comparison needs a list of at least 2 different indicators")
        for name in self.indicators:
            check_choice("indicator", name, INDICATORS)
