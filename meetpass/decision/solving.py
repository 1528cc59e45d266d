"""A solve whose objective is an indicator, or that has limits, or that asks for the MILP."""

import math
import time
from collections.abc import Callable, Mapping
from threading import Event
from typing import Any

import attrs

from meetpass.decision.budget import Budget, now_and_then
from meetpass.decision.infeasibility import why_no_plan
from meetpass.decision.marks import Subject
from meetpass.decision.methods import MILP, search_options
from meetpass.decision.milp.complete import complete_mps
from meetpass.decision.milp.solving import Aim
from meetpass.decision.optimising import Optimiser, needed_for
from meetpass.decision.options import Goal
from meetpass.decision.outcomes import AnyResult, AnySolution, result_of, solution_of
from meetpass.decision.scoring import PENALISED_DELAY, TRAVEL_TIME
from meetpass.decision.searching import Crewing
from meetpass.decision.statement import Candidate, state
from meetpass.decision.terms import Priced
from meetpass.errors import InputError
from meetpass.line import solving as of_lines
from meetpass.line.model import Line
from meetpass.line.result import Progress
from meetpass.network import solving as of_networks
from meetpass.network.options import NetworkOptions
from meetpass.network.result import NetworkProgress
from meetpass.search.workspace import Plan
from meetpass.solving.result import Statistics, Status
from meetpass.solving.solver import SolverOf

OnProgress = Callable[[Any], object] | None

_SECONDS_FOR_BOUNDS = 2.0


class Task:
    """The options of `meetpass.solve`, checked against a line or a network."""

    def __init__(self, subject: Subject, given: Mapping[str, Any]) -> None:
        self.started, self.subject = time.perf_counter(), subject
        self.goal = Goal(**{k: v for k, v in given.items() if k in attrs.fields_dict(Goal)})
        self.options, self.asks_for_milp = search_options(given), given.get("method") == MILP
        self.objective = self.goal.objective_for(subject)
        if self.needs_milp:
            self._check_for_milp()
        horizon = self.options.horizon
        if isinstance(subject, Line):
            self.until = of_lines.horizon_end(subject, horizon)
        else:
            NetworkOptions(horizon=horizon).objective_for(subject)
            self.until = of_networks.horizon_end(subject, horizon)
        needed = needed_for(self.objective, self.goal.limits)
        self.statement = state(subject, needed, self.goal, self.until)
        self.progress_type: Any = Progress if isinstance(subject, Line) else NetworkProgress

    @property
    def needs_milp(self) -> bool:
        return self.asks_for_milp or bool(self.goal.limits) or self.objective == TRAVEL_TIME

    def _check_for_milp(self) -> None:
        why = "a limit" if self.goal.limits else self.objective
        if self.options.method != "auto":
            raise InputError(f"{why} needs the MILP, so the method must be auto or milp")
        if self.options.solutions > 1:
            raise InputError(f"the MILP gives one solution, not {self.options.solutions}")

    def solution(self, found: Candidate) -> AnySolution:
        return solution_of(found.plan, found.scores[self.objective], self.until)

    def result(self, **figures: Any) -> AnyResult:
        goal, conditions = self.goal, dict[str, Any]()
        if goal.limits:
            conditions["limits"] = dict(goal.limits)
        if PENALISED_DELAY in (self.objective, *goal.limits):
            conditions |= {"penalty_after": goal.penalty_after, "penalty": goal.penalty}
        return result_of(self.subject, self.objective, goal, conditions=conditions, **figures)

    def optimiser(self) -> Optimiser:
        crewing = Crewing(threads=self.options.thread_count, seed=self.options.seed)
        return Optimiser(self.statement, Aim({self.objective: 1}, self.goal.limits), crewing)


def solve_task(task: Task, on_progress: OnProgress, stop: Event | None) -> AnyResult:
    result: AnyResult = (_ByMilp if task.needs_milp else _BySearch)(task, on_progress).run(stop)
    return result


def mps_of(task: Task) -> bytes:
    """A short search first gives a plan, whose cost bounds the times."""
    optimiser = task.optimiser()
    optimiser.start(Budget(time.perf_counter() + _SECONDS_FOR_BOUNDS, Event()))
    return complete_mps(optimiser.milp)


class _BySearch(SolverOf[Any, Any, Any]):
    def __init__(self, task: Task, on_progress: OnProgress) -> None:
        self._task, self._progress_type = task, task.progress_type
        self._priced = Priced(task.statement.base, task.statement.terms[task.objective])
        super().__init__(
            self._priced.problem,
            task.options,
            units=self._priced.units,
            started=task.started,
            on_progress=on_progress,
            strategy=None,
        )

    def _verified(self, plan: Plan) -> AnySolution:
        task, events = self._task, self._priced.in_base(plan)
        is_tidied = Aim({task.objective: 1}).allows_tidying
        return task.solution(task.statement.candidate(events, frozenset(), is_tidied=is_tidied))

    def _new_result(self, **figures: Any) -> AnyResult:
        return self._task.result(**figures)

    def _why_infeasible(self) -> str:
        return why_no_plan(self._task.subject, self._task.until)


class _ByMilp:
    def __init__(self, task: Task, on_progress: OnProgress) -> None:
        self._task, self._on_progress = task, on_progress
        self._optimiser = task.optimiser()
        self._milp = self._optimiser.milp
        self._shown: tuple[Candidate, AnySolution] | None = None

    def run(self, stop: Event | None) -> AnyResult:
        task, milp, stop = self._task, self._milp, stop or Event()
        budget = Budget(task.started + task.options.seconds, stop, now_and_then(self._report))
        try:
            self._optimiser.run(budget, "heuristic" if task.asks_for_milp else "auto")
        except KeyboardInterrupt:
            stop.set()
        best, is_stopped = self._best(), stop.is_set() and not milp.is_settled
        status: Status = "infeasible" if milp.is_settled else "unknown"
        note = ""
        if best is not None:
            status = "optimal" if milp.is_settled else "feasible"
        elif not milp.is_settled:
            note = f"{'Stopped' if is_stopped else 'The time ran out'} before a plan was found"
            note += " that keeps the limits." if task.goal.limits else "."
        elif task.goal.limits:
            limits = (f"{name} at most {most:g}" for name, most in task.goal.limits.items())
            note = f"No plan has {' and '.join(limits)}."
        else:
            note = why_no_plan(task.subject, task.until)
        self._report()
        return task.result(
            status=status,
            lower_bound=self._bound(),
            seconds=time.perf_counter() - task.started,
            solutions=() if best is None else (best,),
            ranking_proved=status == "optimal",
            stopped=is_stopped,
            statistics=Statistics(nodes=milp.nodes),
            note=note,
        )

    def _best(self) -> AnySolution | None:
        best = self._milp.best
        if best is not None and (self._shown is None or self._shown[0] is not best):
            self._shown = best, self._task.solution(best)
        return self._shown[1] if self._shown else None

    def _bound(self) -> float:
        return self._milp.bound if self._milp.bound < math.inf else 0.0

    def _report(self) -> None:
        if self._on_progress is not None:
            progress = self._task.progress_type(
                seconds=time.perf_counter() - self._task.started,
                best=self._best(),
                lower_bound=self._bound(),
                nodes=self._milp.nodes,
            )
            self._on_progress(progress)
