"""Solving a line: from options to a search, and from its plans to verified solutions."""

import math
import time
from collections.abc import Callable, Sequence
from threading import Event

import attrs
import numpy as np

from meetpass.limits import DAY_S
from meetpass.line.blocking import explain_infeasibility
from meetpass.line.holding import hold_at_meetpoints
from meetpass.line.model import Line
from meetpass.line.options import DispatchingRule, InitialBound, Method, Options
from meetpass.line.parts import DEFAULT_WEIGHTS
from meetpass.line.result import Progress, Result, Solution, Statistics, Status
from meetpass.line.timetable import Objective, Timetable, is_maximum, train_weights
from meetpass.line.translation import to_problem
from meetpass.line.verify import first_fault
from meetpass.search.kernel.layouts import NO_LIMIT, Outcome, Rule
from meetpass.search.methods import Search, Settings
from meetpass.search.problem import END_OF_TIME, whole_weights
from meetpass.search.proof import Strategy
from meetpass.search.running import Limits, run
from meetpass.search.workspace import Plan

_HEARTBEAT_S = 0.2
_TOLERANCE_MINUTES = 1e-6


def solve(
    line: Line,
    *,
    method: Method = "auto",
    objective: Objective = "weighted-tardiness",
    solutions: int = 1,
    different_within: float | None = None,
    time_limit: float | None = None,
    horizon: float | None = None,
    rule: DispatchingRule = "priority",
    initial_bound: InitialBound = "heuristic",
    weights: Sequence[float] = DEFAULT_WEIGHTS,
    threads: int | None = None,
    seed: int = 0,
    on_progress: Callable[[Progress], object] | None = None,
    stop: Event | None = None,
) -> Result:
    """Resolve the conflicts of a line. Raises `InputError` for an option that cannot be used.

    method: "auto", "heuristic", "exact" or "greedy".
    solutions: how many of the best to give.
    different_within: in place of the strict best, give solutions that differ as much as they
        can and cost at most this many percent more than the best.
    time_limit: seconds, 10 unless given; `math.inf` for none. The heuristic has none unless given.
    horizon: minutes from the first event; later conflicts are left.
    rule: the heuristic's: "priority", "fifo" or "fofi".
    initial_bound: for "exact": "heuristic", "infinite", or the highest cost of interest.
    weights: by priority, for trains without their own; the last holds for all lower priorities.
    threads: all cores, up to 8, unless given. With 1, the same seed gives the same result.
    on_progress: called on this thread with each better plan, and five times a second.
    stop: set it from any thread to get the best so far. Ctrl-C does the same.
    """
    options = Options(
        method=method,
        objective=objective,
        solutions=solutions,
        different_within=different_within,
        time_limit=time_limit,
        horizon=horizon,
        rule=rule,
        initial_bound=initial_bound,
        weights=weights,
        threads=threads,
        seed=seed,
    )
    return Solver(line, options, on_progress).run(stop)


class Solver:
    """One run of the search on one line."""

    def __init__(
        self,
        line: Line,
        options: Options,
        on_progress: Callable[[Progress], object] | None = None,
        strategy: Strategy | None = None,
    ) -> None:
        self._started = time.perf_counter()
        self._line, self._options, self._on_progress = line, options, on_progress
        self._until = None
        if options.horizon is not None and line.trains:
            self._until = int(line.call_table.forecast.min()) + math.ceil(options.horizon * 60)
        weights, scale = whole_weights(train_weights(line, options.objective, options.weights))
        self._units_a_minute = 60 * scale
        settings = Settings(
            method=options.method,
            rule=Rule[options.rule.upper()],
            solutions=options.solutions,
            margin=None if options.different_within is None else options.different_within / 100,
            ceiling=self._ceiling(),
            seed=options.seed,
            strategy=strategy,
        )
        problem = to_problem(line, weights, is_maximum(options.objective), self._until)
        self._search = Search(problem, settings)
        self._solutions: dict[Plan, Solution] = {}
        self._shown: Solution | None = None
        self._shown_plan: Plan | None = None
        self._last_report = self._quiet_until = self._verifying_s = 0.0

    def _ceiling(self) -> int | None:
        bound = self._options.initial_bound
        if isinstance(bound, str):
            return None if bound == "heuristic" else NO_LIMIT
        # A cost copied from the four decimals of a report must not shut out its own plan.
        return int(min((bound + 5e-5) * self._units_a_minute, NO_LIMIT)) + 1

    def run(self, stop: Event | None = None) -> Result:
        options = self._options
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
            progress = Progress(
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
        progress = Progress(
            seconds=time.perf_counter() - self._started,
            best=self._shown,
            lower_bound=self._lower_bound(self._shown),
            nodes=self._search.nodes,
        )
        self._on_progress(progress)
        # Verifying and showing plans takes time from the search, so it gets a tenth at most.
        self._last_report = time.perf_counter()
        self._quiet_until = self._last_report + 9 * min(self._last_report - now, 0.1)

    def _solution(self, plan: Plan) -> Solution:
        if plan not in self._solutions:
            begun = time.thread_time()
            times = plan.times.astype(np.int64).reshape(-1, 2)
            timetable = hold_at_meetpoints(Timetable(self._line, times))
            timetable.times.setflags(write=False)
            if fault := first_fault(timetable, self._until):
                raise RuntimeError(f"a bug in Meetpass: the search gave an invalid plan: {fault}")
            cost = timetable.cost(self._options.objective, self._options.weights)
            self._solutions[plan] = Solution(cost, timetable, self._until)
            self._verifying_s = time.thread_time() - begun
        return self._solutions[plan]

    def _lower_bound(self, best: Solution | None) -> float:
        bound = self._search.pool.bound / self._units_a_minute
        if best is None:
            return bound
        if bound > best.cost * (1 + 1e-12) + _TOLERANCE_MINUTES:
            raise RuntimeError(f"a bug in Meetpass: the bound {bound} is above a plan's cost")
        return best.cost if math.isclose(bound, best.cost, rel_tol=1e-12) else bound

    def _result(self, stopped: bool) -> Result:
        search = self._search
        found = sorted(map(self._solution, search.plans()), key=lambda solution: solution.cost)
        best = found[0] if found else None
        bound = self._lower_bound(best)
        status: Status = "infeasible" if search.first_outcome == Outcome.EXHAUSTED else "unknown"
        if best is not None:
            # Weights too fine for whole numbers leave the proof short by a rounding error.
            is_proved = search.pool.bound >= search.pool.plans[0].cost
            status = (
                "optimal" if is_proved and best.cost - bound <= _TOLERANCE_MINUTES else "feasible"
            )
        result = Result(
            objective=self._options.objective,
            weights=tuple(self._options.weights),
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

    def _note(self, result: Result) -> str:
        options, search, count = self._options, self._search, len(result.solutions)
        if result.status == "infeasible":
            return explain_infeasibility(self._line, self._until, time.perf_counter() + 1)
        if search.first_outcome == Outcome.OUT_OF_RANGE:
            return f"No plan was found that ends within {END_OF_TIME // DAY_S:,} days."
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
