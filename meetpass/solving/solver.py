"""One run of the search: from options to its settings, and from its plans to a result."""

import math
import time
from abc import ABC, abstractmethod
from collections.abc import Callable
from threading import Event
from typing import Any, Generic, TypeVar

import attrs

from meetpass.limits import DAY_S
from meetpass.search.kernel.layouts import NO_LIMIT, Outcome, Rule
from meetpass.search.methods import Search, Settings
from meetpass.search.problem import END_OF_TIME, Int32s, Problem
from meetpass.search.proof import Strategy
from meetpass.search.running import Limits, run
from meetpass.search.workspace import Plan
from meetpass.solving.options import SearchOptions
from meetpass.solving.result import ProgressOf, ResultOf, S, Statistics, Status

P = TypeVar("P", bound=ProgressOf[Any])
R = TypeVar("R", bound=ResultOf[Any])

_HEARTBEAT_S = 0.2
_TOLERANCE = 1e-6


class SolverOf(ABC, Generic[S, P, R]):
    """A kind of problem says how its plans are verified, and why it may have none."""

    _progress_type: type[P]

    def __init__(
        self,
        problem: Problem,
        options: SearchOptions,
        *,
        units: float,
        started: float,
        on_progress: Callable[[P], object] | None,
        strategy: Strategy | None,
        guide: Int32s | None = None,
    ) -> None:
        """`units` of the search's cost make one of the user's. The time runs from `started`."""
        self._started, self._units = started, units
        self._search_options, self._on_progress = options, on_progress
        settings = Settings(
            method=options.method,
            rule=Rule[options.rule.upper()],
            solutions=options.solutions,
            margin=None if options.different_within is None else options.different_within / 100,
            ceiling=self._ceiling(),
            guide=guide,
            seed=options.seed,
            strategy=strategy,
        )
        self._search = Search(problem, settings)
        self._solutions: dict[Plan, S] = {}
        self._shown: S | None = None
        self._shown_plan: Plan | None = None
        self._last_report = self._quiet_until = self._verifying_s = 0.0

    @abstractmethod
    def _verified(self, plan: Plan) -> S:
        """Raises `invalid_plan` for one that breaks a rule."""

    @abstractmethod
    def _new_result(self, **figures: Any) -> R:
        """The result with these figures, and with how its costs were counted."""

    @abstractmethod
    def _why_infeasible(self) -> str: ...

    def _ceiling(self) -> int | None:
        bound = self._search_options.initial_bound
        if isinstance(bound, str):
            return None if bound == "heuristic" else NO_LIMIT
        # A cost copied from the four decimals of a report must not shut out its own plan.
        return int(min((bound + 5e-5) * self._units, NO_LIMIT)) + 1

    def run(self, stop: Event | None = None) -> R:
        options = self._search_options
        limits = Limits(
            started=self._started,
            seconds=options.seconds,
            is_repeatable=options.threads == 1,
            threads=options.thread_count,
            stop=stop,
        )
        stopped = run(self._search, limits, self._tick)
        result = self._result(stopped)
        if self._on_progress is not None:
            nodes = result.statistics.nodes
            progress = self._progress_type(
                seconds=result.seconds,
                best=result.best,
                lower_bound=result.lower_bound,
                nodes=nodes,
            )
            self._on_progress(progress)
        return result

    def _tick(self) -> float:
        """Verify early what can be, so that little is left to do at the end."""
        if self._search.by_rule is not None:
            self._solution(self._search.by_rule)
        self._report()
        return self._verifying_s * len(self._search.plans())

    def _report(self) -> None:
        now, best = time.perf_counter(), self._search.pool.best
        if self._on_progress is None or now < self._quiet_until:
            return
        if best is not None and best is not self._shown_plan:
            kept = self._solutions.items()
            self._solutions = {plan: shown for plan, shown in kept if plan is self._search.by_rule}
            self._shown, self._shown_plan = self._solution(best), best
        elif now < self._last_report + _HEARTBEAT_S:
            return
        progress = self._progress_type(
            seconds=time.perf_counter() - self._started,
            best=self._shown,
            lower_bound=self._lower_bound(self._shown),
            nodes=self._search.nodes,
        )
        self._on_progress(progress)
        # Verifying and showing plans takes time from the search, so it gets a tenth at most.
        self._last_report = time.perf_counter()
        self._quiet_until = self._last_report + 9 * min(self._last_report - now, 0.1)

    def _solution(self, plan: Plan) -> S:
        if plan not in self._solutions:
            begun = time.thread_time()
            self._solutions[plan] = self._verified(plan)
            self._verifying_s = time.thread_time() - begun
        return self._solutions[plan]

    def _lower_bound(self, best: S | None) -> float:
        bound = self._search.pool.bound / self._units
        if best is None:
            return bound
        if bound > best.cost * (1 + 1e-12) + _TOLERANCE:
            raise RuntimeError(f"a bug in Meetpass: the bound {bound} is above a plan's cost")
        return best.cost if math.isclose(bound, best.cost, rel_tol=1e-12) else bound

    def _result(self, stopped: bool) -> R:
        search = self._search
        found = sorted(map(self._solution, search.plans()), key=lambda solution: solution.cost)
        best = found[0] if found else None
        bound = self._lower_bound(best)
        status: Status = "infeasible" if search.first_outcome == Outcome.EXHAUSTED else "unknown"
        if best is not None:
            # Weights too fine for whole numbers leave the proof short by a rounding error.
            is_proved = search.pool.bound >= search.pool.plans[0].cost
            status = "optimal" if is_proved and best.cost - bound <= _TOLERANCE else "feasible"
        result = self._new_result(
            status=status,
            lower_bound=bound,
            seconds=0,
            solutions=tuple(found),
            heuristic=None if search.by_rule is None else self._solution(search.by_rule),
            ranking_proved=status == "optimal" and search.is_ranking_proved,
            stopped=stopped,
            statistics=Statistics(
                nodes=search.nodes, bound_cuts=search.bound_cuts, horizon_cuts=search.horizon_cuts
            ),
        )
        note = self._note(result)
        return attrs.evolve(result, note=note, seconds=time.perf_counter() - self._started)

    def _note(self, result: R) -> str:
        options, search, count = self._search_options, self._search, len(result.solutions)
        if result.status == "infeasible":
            return self._why_infeasible()
        if search.first_outcome == Outcome.OUT_OF_RANGE:
            return _out_of_range(search.problem.tick_bits)
        if not count and search.pool.is_settled:
            return f"No plan costs {options.initial_bound} or less, the initial bound."
        if not count:
            return f"{'Stopped' if result.stopped else 'The time ran out'} before a plan was found."
        if count >= options.solutions:
            return ""
        if options.method == "heuristic":
            return "The heuristic gives one plan. Use another method for alternatives."
        if options.different_within is not None:
            return f"No more different plans were found within {options.different_within:g}%."
        if result.ranking_proved and search.pool.ceiling == NO_LIMIT:
            return "There are no more plans with another order of trains."
        return ""


def _out_of_range(tick_bits: int) -> str:
    """Ticks take their bits from the range of time, and can run out themselves."""
    words = f"No plan was found that ends within {(END_OF_TIME >> tick_bits) // DAY_S:,} days"
    if tick_bits:
        words += f" and has under {2**tick_bits - 1:,} trains follow each other in one instant"
    return f"{words}."


def invalid_plan(fault: str) -> RuntimeError:
    return RuntimeError(f"a bug in Meetpass: the search gave an invalid plan: {fault}")
