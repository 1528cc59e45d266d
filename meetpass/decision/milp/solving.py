"""Solves the MILP, adding the conflicts that its solutions turn out to have."""

import math
from collections.abc import Mapping
from random import Random

import numpy as np
from attrs import field, frozen

from meetpass.decision.budget import Budget
from meetpass.decision.connections import Numbers
from meetpass.decision.milp.disjunctions import Conflicts, Disjunction
from meetpass.decision.milp.formulation import Formulation, legs_taken, with_origin
from meetpass.decision.milp.ranges import ROUNDING, Courses, Limit, Ranges
from meetpass.decision.scoring import DEVIATION, Scores
from meetpass.decision.searching import TOLERANCE
from meetpass.decision.statement import Candidate, Statement
from meetpass.line.calls import Ints
from meetpass.search.problem import END_OF_TIME
from meetpass.search.workspace import Plan

_FIRST_RADIUS_S, _WIDENING = 60, 3
_FIRST_SHARE, _SHARE_NEARBY, _SHARE_A_REGION = 0.1, 0.75, 0.15
_MOST_FIRST_S, _MOST_A_REGION_S = 2.0, 3.0
_FEWEST_FREED = 2
_WORTH_ANOTHER_STEP = 0.002
_SOLUTIONS_LOOKED_AT = 3
_TIGHTEST_TOLERANCE = 1e-9

_WITH_A_PLAN = {
    "mip_allow_restart": False,
    "mip_heuristic_effort": 0.0,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_pscost_minreliable": 0,
}
"""With a good start, these means of HiGHS take longer than the short runs that they are to help."""


@frozen
class Aim:
    """What to minimise, and how high other objectives may be."""

    factors: Mapping[str, float]
    limits: Mapping[str, float] = field(factory=dict)

    @property
    def allows_tidying(self) -> bool:
        """Holding a train back from a crawl makes only its departures later."""
        return DEVIATION not in (*self.factors, *self.limits)

    def cost(self, scores: Scores) -> float:
        return sum(factor * scores[name] for name, factor in self.factors.items())

    def excess(self, scores: Scores) -> float:
        """By what shares the limits are broken, in all. 0 when they are kept."""
        over = ((scores[name] - most, most) for name, most in self.limits.items())
        return sum(by / max(most, 1) for by, most in over if by > 2 * ROUNDING)


class Milp:
    """`best` and `bound` improve as it runs. The bound is infinite when there is no plan."""

    def __init__(self, statement: Statement, aim: Aim, enforced: Numbers = frozenset()) -> None:
        self._statement, self._aim, self._enforced = statement, aim, enforced
        self.problem = statement.problem(enforced)
        self.courses = Courses(self.problem, statement.past)
        self.conflicts = Conflicts(self.problem)
        self.best: Candidate | None = None
        self.bound = 0.0
        self.nodes = 0
        self._nearest: Candidate | None = None
        self._known: dict[Disjunction, None] = {}
        self._tolerance, self._seconds_a_region = 1e-6, _MOST_A_REGION_S
        self._step = 2 * TOLERANCE
        """No two costs differ by less, or by enough to matter."""
        if len(aim.factors) == 1:
            ((name, factor),) = aim.factors.items()
            self._step = max(self._step, factor / statement.terms[name].units)

    @property
    def cost(self) -> float:
        return math.inf if self.best is None else self._aim.cost(self.best.scores)

    @property
    def is_settled(self) -> bool:
        return self.bound >= self.cost

    def raise_bound(self, bound: float) -> None:
        self.bound = max(self.bound, bound)
        if self.bound > self.cost - 0.6 * self._step:
            self.bound = self.cost

    def offer(self, candidate: Candidate) -> None:
        """A plan to start from. One that breaks the limits still shows where to look."""
        aim, nearest = self._aim, self._nearest
        if not self._enforced <= candidate.kept:
            return
        if nearest is None or aim.excess(candidate.scores) < aim.excess(nearest.scores):
            self._nearest = candidate
        if not aim.excess(candidate.scores) and aim.cost(candidate.scores) < self.cost - 1e-9:
            self.best = self._nearest = candidate
            self.raise_bound(self.bound)

    def ranges(self) -> Ranges:
        """Of the plans that keep the limits and are no dearer than the best."""
        terms, aim = self._statement.terms, self._aim
        limits: list[Limit] = [(terms[name], most) for name, most in aim.limits.items()]
        if self.best is not None:
            limits += [(terms[name], self.cost / factor) for name, factor in aim.factors.items()]
        return self.courses.ranges(limits)

    def formulate(self, ranges: Ranges) -> Formulation:
        """With no conflicts yet."""
        formulation, terms = Formulation(self.problem, self.courses, ranges), self._statement.terms
        for name, factor in self._aim.factors.items():
            formulation.minimise(terms[name], factor)
        for name, most in self._aim.limits.items():
            formulation.limit(terms[name], most)
        return formulation

    def run(self, budget: Budget, seed: int = 0) -> None:
        """Try for a proof, then for better plans near the best, and then for a proof again.

        Near a plan most orders are forced, so HiGHS is quick there. A blend of indicators only
        settles ties, and is not worth the long way to a proof.
        """
        self._solve_all(budget.part(_FIRST_SHARE, _MOST_FIRST_S))
        nearby = budget.part(_SHARE_NEARBY)
        self._seconds_a_region = min(_SHARE_A_REGION * nearby.seconds_left, _MOST_A_REGION_S)
        self._widen(nearby)
        self._free_some_trains(nearby, Random(seed))
        if len(self._aim.factors) == 1:
            self._solve_all(budget)

    def _widen(self, budget: Budget) -> None:
        """Let all trains move ever more. Where HiGHS cannot keep up, go on in smaller steps."""
        radius, is_widening = _FIRST_RADIUS_S, True
        while self._can_look_nearby(budget) and 0 < radius < self.ranges().widest:
            cost = self.cost
            if not self._solve_nearby(np.full(self.problem.train_count, radius), budget):
                radius, is_widening = radius // _WIDENING, False
            elif is_widening:
                radius *= _WIDENING
            elif not self.cost < cost * (1 - _WORTH_ANOTHER_STEP):
                return

    def _free_some_trains(self, budget: Budget, random: Random) -> None:
        """A few that run at one time move freely: as many as HiGHS can cope with."""
        first = self.problem.trains.first_event
        begin, end = self.courses.release[first[:-1]], self.courses.release[first[1:] - 1]
        count, idle = _FEWEST_FREED, 0
        while self._can_look_nearby(budget) and max(count, idle) < len(begin):
            chosen, cost = random.randrange(len(begin)), self.cost
            apart = np.abs(begin + end - begin[chosen] - end[chosen])
            apart = apart * [random.uniform(0.2, 1) for _ in apart]
            radii = np.full(len(begin), _FIRST_RADIUS_S)
            radii[np.argsort(apart)[:count]] = END_OF_TIME
            is_finished, has_gained = self._solve_nearby(radii, budget), self.cost < cost
            count = count + (not has_gained) if is_finished else max(_FEWEST_FREED, count - 1)
            idle = 0 if has_gained else idle + 1

    def _can_look_nearby(self, budget: Budget) -> bool:
        return self._nearest is not None and not self.is_settled and not budget.is_spent()

    def _solve_nearby(self, radii: Ints, budget: Budget) -> bool:
        """Each train stays within its radius of the nearest plan. False if the time ran out."""
        assert self._nearest is not None
        seconds = with_origin(self._nearest.events) >> self.problem.tick_bits
        part = budget.part(most_s=self._seconds_a_region)
        self._solve(self.courses.around(seconds, radii, self.ranges()), part)
        return not part.is_spent()

    def _solve_all(self, budget: Budget) -> None:
        if not self.is_settled:
            self.raise_bound(self._solve(self.ranges(), budget))

    def _solve(self, ranges: Ranges, budget: Budget) -> float:
        """Gives a bound on the plans within the ranges."""
        if ranges.are_empty:
            return self._bound_without_plans()
        formulation, bound, added = self.formulate(ranges), 0.0, 0
        while not self.is_settled and not budget.is_spent():
            for conflict in list(self._known)[added:]:
                formulation.add(conflict)
            added = len(self._known)
            answer = formulation.program.solve(
                budget,
                formulation.binaries_of(self.best.events) if self.best else None,
                mip_rel_gap=0.0,
                mip_abs_gap=self._step / 2,
                mip_feasibility_tolerance=self._tolerance,
                **(_WITH_A_PLAN if self.best else {}),
            )
            self.nodes += answer.nodes
            if answer.bound == math.inf:
                return self._bound_without_plans()
            bound = max(bound, answer.bound)
            for solution in answer.solutions[-_SOLUTIONS_LOOKED_AT:]:
                if plan := formulation.plan_of(solution):
                    self._look_at(plan)
            if not answer.is_finished or bound > self.cost - 0.6 * self._step:
                break
            if added == len(self._known):
                # A binary that is nearly whole, times a large constant, has hidden a wait.
                if self._tolerance == _TIGHTEST_TOLERANCE:
                    break
                self._tolerance = _TIGHTEST_TOLERANCE
        return bound

    def _bound_without_plans(self) -> float:
        """With a plan in hand, only a numerical fault can say that there is none."""
        return math.inf if self.best is None else 0.0

    def _look_at(self, plan: Plan) -> None:
        broken = list(self.conflicts.broken(with_origin(plan), legs_taken(self.problem, plan)))
        self._known.update(dict.fromkeys(broken))
        if not broken:
            self.take(plan)

    def take(self, plan: Plan) -> None:
        """Verify a plan, and offer it."""
        is_tidied = self._aim.allows_tidying
        self.offer(self._statement.candidate(plan, self._enforced, is_tidied=is_tidied))
