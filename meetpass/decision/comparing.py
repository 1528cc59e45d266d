"""One formulation for each indicator, ranked by efficiency and improved towards its targets."""

import math
import time
from collections.abc import Callable, Mapping
from threading import Event

from attrs import define, evolve, field

from meetpass.decision.budget import Budget, now_and_then
from meetpass.decision.envelopment import Rating, rate
from meetpass.decision.infeasibility import why_no_plan
from meetpass.decision.marks import Subject
from meetpass.decision.milp.solving import Aim, Milp
from meetpass.decision.optimising import Optimiser
from meetpass.decision.options import ComparisonOptions, objective_for
from meetpass.decision.results import Comparison, Outcome, RankedPlan
from meetpass.decision.scoring import INDICATORS, TOTAL_DELAY
from meetpass.decision.searching import TOLERANCE, Crewing
from meetpass.decision.statement import Candidate, state

_SHARE_OF_THE_FIRST_ROUND, _SHARE_OF_A_ROUND, _SHARE_FOR_THE_TARGET = 0.4, 0.6, 0.5
_EFFORT_STEP_S = 0.01
"""The clock's noise must not decide a rank."""


@define
class _Formulation:
    name: str
    best: Candidate
    bound: float
    """On its indicator, with no limits."""
    seconds: float
    limits: Mapping[str, float] = field(factory=dict)
    last_target: Outcome = ""
    is_stuck: bool = False
    """Whether its last round changed nothing."""


def compare_formulations(
    subject: Subject,
    options: ComparisonOptions,
    on_progress: Callable[[Comparison], object] | None = None,
    stop: Event | None = None,
) -> Comparison:
    return _Comparer(subject, options, on_progress, stop or Event()).run()


def _standing(plan: RankedPlan) -> tuple[float, float, bool]:
    return -plan.efficiency, plan.slack, plan.same_as is not None


class _Comparer:
    def __init__(
        self,
        subject: Subject,
        options: ComparisonOptions,
        on_progress: Callable[[Comparison], object] | None,
        stop: Event,
    ) -> None:
        self._started, self._options = time.perf_counter(), options
        objective_for(subject, None, options.weights)
        self._names = tuple(dict.fromkeys(options.indicators))
        self._statement = state(subject, dict.fromkeys((*self._names, TOTAL_DELAY)), options)
        self._crewing = Crewing(threads=options.search.thread_count, seed=options.seed)
        tick = now_and_then(lambda: on_progress and on_progress(self._comparison()))
        self._budget = Budget(self._started + options.time_limit, stop, tick)
        self._formulations: list[_Formulation] = []
        self._ranked: tuple[RankedPlan, ...] = ()
        self._efficient: list[int] = []
        self._working_on: str | None = self._names[0]
        self._is_infeasible = False

    def run(self) -> Comparison:
        try:
            self._first_round()
            while len(self._efficient) <= self._options.rounds and self._next_round():
                pass
        except KeyboardInterrupt:
            self._budget.stop.set()
        self._working_on = None
        comparison = evolve(self._comparison(), stopped=self._budget.stop.is_set())
        return evolve(comparison, note=self._note(comparison))

    def _first_round(self) -> None:
        budget = self._budget.part(_SHARE_OF_THE_FIRST_ROUND if self._options.rounds else 1)
        for number, name in enumerate(self._names):
            if self._budget.is_spent():
                break
            self._working_on, begun = name, time.perf_counter()
            milp = self._optimise(Aim({name: 1}), budget.part(1 / (len(self._names) - number)))
            if milp.best is None and not milp.is_settled:
                milp = self._optimise(Aim({name: 1}), self._budget.part(0.3), self._plans())
            if milp.best is None and milp.is_settled:
                self._is_infeasible = True
                return
            if milp.best is not None:
                seconds = time.perf_counter() - begun
                self._formulations.append(_Formulation(name, milp.best, milp.bound, seconds))
                self._rank()
        self._count_efficient()

    def _next_round(self) -> bool:
        """False when no formulation is left that a target could help."""
        targets = {plan.formulation: plan.target for plan in self._ranked if not plan.is_efficient}
        lagging = [f for f in self._formulations if f.name in targets and not f.is_stuck]
        if not lagging or self._budget.is_spent():
            return False
        is_last = len(self._efficient) == self._options.rounds
        budget = self._budget.part(1 if is_last else _SHARE_OF_A_ROUND)
        for number, formulation in enumerate(lagging):
            if self._budget.is_spent():
                break
            self._working_on, begun = formulation.name, time.perf_counter()
            self._pursue(
                formulation, targets[formulation.name], budget.part(1 / (len(lagging) - number))
            )
            formulation.seconds += time.perf_counter() - begun
            self._rank()
        self._count_efficient()
        return True

    def _pursue(
        self, formulation: _Formulation, target: Mapping[str, float], budget: Budget
    ) -> None:
        """Solve within the target. A mix of plans need not be a plan, so it may be out of reach.

        Either way the plan is then improved on all indicators together, and worsened on none.
        """
        name, before = formulation.name, formulation.best
        part = budget.part(_SHARE_FOR_THE_TARGET)
        milp = self._optimise(Aim({name: 1}, target), part, self._plans(), formulation.bound)
        if milp.best is not None:
            formulation.last_target, formulation.limits = "reached", target
        else:
            formulation.last_target = "unreachable" if milp.is_settled else "not reached"
            formulation.limits = {n: before.scores[n] for n in self._names}
        best = milp.best or before
        scores = {n: best.scores[n] for n in self._names}
        together = Aim({n: 1 / max(score, 1) for n, score in scores.items()}, scores)
        best = self._optimise(together, budget, [best, *self._plans()]).best or best
        formulation.best = best
        formulation.is_stuck = all(best.scores[n] >= before.scores[n] - TOLERANCE for n in scores)

    def _optimise(
        self, aim: Aim, budget: Budget, known: list[Candidate] | None = None, bound: float = 0
    ) -> Milp:
        optimiser = Optimiser(self._statement, aim, self._crewing)
        for candidate in known or ():
            optimiser.milp.offer(candidate)
        optimiser.milp.raise_bound(bound)
        optimiser.run(budget)
        return optimiser.milp

    def _plans(self) -> list[Candidate]:
        return [formulation.best for formulation in self._formulations]

    def _rank(self) -> None:
        efforts = [
            math.ceil(formulation.seconds / _EFFORT_STEP_S) * _EFFORT_STEP_S
            for formulation in self._formulations
        ]
        ratings = rate(efforts, [[plan.scores[n] for n in self._names] for plan in self._plans()])
        plans = map(self._ranked_plan, self._formulations, efforts, ratings)
        self._ranked = tuple(sorted(plans, key=_standing))

    def _ranked_plan(self, formulation: _Formulation, effort: float, rating: Rating) -> RankedPlan:
        name, best = formulation.name, formulation.best
        names = [other.name for other in self._formulations]
        shares = sorted(zip(names, rating.shares.tolist(), strict=True), key=lambda peer: -peer[1])
        return RankedPlan(
            formulation=name,
            plan=best.plan,
            indicators={n: best.scores[n] for n in INDICATORS},
            is_optimal=best.scores[name] <= formulation.bound + TOLERANCE,
            effort=round(effort, 2),
            efficiency=rating.efficiency,
            slack=rating.slack,
            is_efficient=rating.is_efficient,
            peers={peer: share for peer, share in shares if share},
            target=dict(zip(self._names, rating.target.tolist(), strict=True)),
            same_as=None if names[rating.twin] == name else names[rating.twin],
            limits=formulation.limits,
            last_target=formulation.last_target,
        )

    def _count_efficient(self) -> None:
        self._efficient.append(sum(plan.is_efficient for plan in self._ranked))

    def _comparison(self) -> Comparison:
        return Comparison(
            subject=self._statement.subject,
            scoring=self._options,
            indicators=self._names,
            plans=self._ranked,
            efficient_by_round=tuple(self._efficient),
            seconds=time.perf_counter() - self._started,
            working_on=self._working_on,
            is_infeasible=self._is_infeasible,
        )

    def _note(self, comparison: Comparison) -> str:
        if comparison.is_infeasible:
            return why_no_plan(comparison.subject)
        ending = "Stopped" if comparison.stopped else "The time ran out"
        if not comparison.plans:
            return f"{ending} before a plan was found."
        if len(comparison.plans) < len(self._names):
            return f"{ending} before every formulation had a plan."
        if comparison.are_all_efficient:
            return ""
        if comparison.stopped or not self._budget.seconds_left:
            return f"{ending} before all plans were efficient."
        if len(self._efficient) > self._options.rounds:
            return "The limit on rounds was reached before all plans were efficient."
        return "No better plan was found for those that are still inefficient."
