"""The best plan for any aim: by the search where that can, and by the MILP from there on."""

import math
from collections.abc import Iterable

import numpy as np

from meetpass.decision.budget import Budget
from meetpass.decision.connections import Numbers
from meetpass.decision.milp.solving import Aim, Milp
from meetpass.decision.scoring import TOTAL_DELAY, TRAVEL_TIME
from meetpass.decision.searching import Crewing, Finding, search_for
from meetpass.decision.statement import Statement
from meetpass.decision.terms import Terms, weighted_sum, with_arcs
from meetpass.search.links import trains_with_deadlines
from meetpass.search.methods import Method
from meetpass.search.problem import END_OF_TIME, Problem

_SHARE_OF_THE_SEARCH, _MOST_SEARCHING_S = 0.3, 10.0


def needed_for(objective: str, limits: Iterable[str] = ()) -> list[str]:
    """The objectives that a statement must have. Delay settles the ties of travel time."""
    return list(dict.fromkeys((objective, *limits, *[TOTAL_DELAY] * (objective == TRAVEL_TIME))))


class Optimiser:
    """Its `milp` holds the best plan and the bound, whoever found them."""

    def __init__(
        self,
        statement: Statement,
        aim: Aim,
        crewing: Crewing,
        enforced: Numbers = frozenset(),
    ) -> None:
        self._statement, self._aim, self._crewing = statement, aim, crewing
        self.milp = Milp(statement, aim, enforced)

    def run(self, budget: Budget, method: Method = "auto") -> None:
        """With the method "heuristic", the MILP starts from the plan of the dispatching rule."""
        terms, aim = self._statement.terms, self._aim
        is_plain = not aim.limits and len(aim.factors) == 1 and terms[min(aim.factors)].never_fall
        if is_plain and method != "heuristic":
            self.start(budget, method)
            return
        self.start(budget.part(_SHARE_OF_THE_SEARCH, _MOST_SEARCHING_S), method)
        self.milp.run(budget, self._crewing.seed)

    def start(self, budget: Budget, method: Method = "auto") -> None:
        """The search keeps limits only as far as they are deadlines, so its bound is a true one."""
        milp, terms, factors = self.milp, self._statement.terms, self._aim.factors
        if milp.is_settled:
            return
        if milp.ranges().are_empty and milp.best is None:
            milp.raise_bound(math.inf)
            return
        problem = self._with_deadlines(milp.problem)
        if len(factors) > 1:
            sums = [(f, terms[n]) for n, f in factors.items() if n != TRAVEL_TIME]
            sums = [(factor, part) for factor, part in sums if not part.maximum]
            self._search(problem, weighted_sum(sums or [(1, terms[TOTAL_DELAY])]), budget, method)
            return
        ((name, factor),) = factors.items()
        if terms[name].never_fall:
            milp.raise_bound(factor * self._search(problem, terms[name], budget, method).bound)
            return
        if method != "heuristic":
            self._run_through(problem, factor, budget.part(0.7))
        if milp.best is None:
            finding = self._search(problem, terms[TOTAL_DELAY], budget, method)
            milp.raise_bound(math.inf if finding.bound == math.inf else 0)

    def _search(self, problem: Problem, terms: Terms, budget: Budget, method: Method) -> Finding:
        guide = self.milp.best.events if self.milp.best else None
        finding = search_for(problem, terms, budget, self._crewing, guide=guide, method=method)
        self.milp.nodes += finding.nodes
        if finding.plan is not None:
            self.milp.take(finding.plan)
        return finding

    def _with_deadlines(self, problem: Problem) -> Problem:
        """Only maxima give deadlines near enough to be worth what they cost the search."""
        for name, most in self._aim.limits.items():
            terms = self._statement.terms[name]
            if terms.maximum:
                latest = self.milp.courses.latest_within(terms, most) << problem.tick_bits
                lag = -latest.clip(int(problem.tick_bits > 0), END_OF_TIME - 1)
                origin = np.full(len(lag), len(problem.release))
                problem = with_arcs(problem, terms.event, origin, lag)
        return problem

    def _run_through(self, problem: Problem, factor: float, budget: Budget) -> None:
        """No train travels for less than when it never waits on the way. Seek such a plan."""
        terms = self._statement.terms[TRAVEL_TIME]
        first, last = (np.sort(terms.event[terms.rate * sign > 0]) for sign in (-1, 1))
        courses = self.milp.courses
        least = courses.least_times(first, last)
        least = np.maximum(least, courses.release[last] - courses.ranges(()).late[first])
        self.milp.raise_bound(factor * float(least.sum()) / terms.divisor)
        trains = problem.trains_of(first.astype(np.int32))
        is_free = ~np.isin(trains, trains_with_deadlines(self.milp.problem))
        is_free &= (least > 0) & ~np.isin(first, self._statement.past)
        lag = -least[is_free] << problem.tick_bits
        hurried = with_arcs(problem, last[is_free], first[is_free], lag)
        self._search(hurried, self._statement.terms[TOTAL_DELAY], budget, "auto")
