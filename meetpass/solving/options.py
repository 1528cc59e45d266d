"""The options of a search, checked."""

import math
import os
from collections.abc import Sequence
from typing import Any, Literal, get_args

from attrs import frozen

from meetpass import limits
from meetpass.errors import InputError, quote, unknown
from meetpass.fields import check_number, check_whole

Method = Literal["auto", "heuristic", "exact", "greedy"]
DispatchingRule = Literal["priority", "fifo", "fofi"]
InitialBound = Literal["heuristic", "infinite"] | float

METHODS: tuple[Method, ...] = get_args(Method)
RULES: tuple[DispatchingRule, ...] = get_args(DispatchingRule)
DEFAULT_TIME_LIMIT_S = 10.0

_MOST_THREADS_UNASKED = 8


@frozen(kw_only=True)
class SearchOptions:
    """See `meetpass.solve` for what each means."""

    method: Method = "auto"
    solutions: int = 1
    different_within: float | None = None
    time_limit: float | None = None
    horizon: float | None = None
    rule: DispatchingRule = "priority"
    initial_bound: InitialBound = "heuristic"
    threads: int | None = None
    seed: int = 0

    def __attrs_post_init__(self) -> None:
        check_choice("method", self.method, METHODS)
        check_choice("rule", self.rule, RULES)
        check_whole("the number of solutions", self.solutions, 1, limits.MAX_SOLUTIONS)
        check_whole("the seed", self.seed, -(2**64), 2**64)
        if self.threads is not None:
            check_whole("the number of threads", self.threads, 1, limits.MAX_THREADS)
        if self.time_limit is not None:
            _check_positive("the time limit", self.time_limit)
        if self.horizon is not None:
            _check_positive("the horizon", self.horizon)
            check_number("the horizon", self.horizon, 0, limits.MAX_FORECAST_S // 60)
        if self.different_within is not None:
            check_number("the margin of different solutions", self.different_within, 0, 10_000)
        if isinstance(self.initial_bound, str):
            check_choice("initial bound", self.initial_bound, ("heuristic", "infinite"))
        else:
            check_number("the initial bound", self.initial_bound, 0, math.inf)
        if self.initial_bound != "heuristic" and self.method != "exact":
            raise InputError("an initial bound applies only to the method exact")

    @property
    def seconds(self) -> float:
        """The time limit in force."""
        if self.time_limit is None:
            return math.inf if self.method == "heuristic" else DEFAULT_TIME_LIMIT_S
        return self.time_limit

    @property
    def thread_count(self) -> int:
        if self.method == "heuristic":
            return 1
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
        return self.threads or min(cores or 1, _MOST_THREADS_UNASKED)


def check_choice(what: str, value: object, choices: Sequence[str]) -> None:
    if value not in choices:
        error = str(unknown(what, value, choices))
        hint = "" if error.endswith("?") else f"; it is one of {', '.join(choices)}"
        raise InputError(error + hint)


def check_weights(weights: Sequence[float]) -> None:
    if len(weights) == 0:
        raise InputError("the weights must have at least one value")
    for weight in weights:
        check_number("a weight", weight, 0, limits.MAX_WEIGHT)


def _check_positive(name: str, value: Any) -> None:
    if isinstance(value, bool) or not hasattr(value, "__float__") or not value > 0:
        raise InputError(f"{name} must be more than 0, not {quote(value)}")
