"""One short call of the search, of the many that a front or a comparison needs."""

import math

from attrs import frozen

from meetpass.decision.budget import Budget
from meetpass.decision.terms import Priced, Terms
from meetpass.search.kernel.layouts import NO_LIMIT, Outcome
from meetpass.search.methods import Method, Search, Settings
from meetpass.search.problem import Problem
from meetpass.search.tasks import Crew
from meetpass.search.workspace import SLICE, Plan

TOLERANCE = 1e-6
"""Costs that differ by no more are equal."""

_WORK_ALONE = 10 * SLICE
_POLL_S = 0.005


@frozen(kw_only=True)
class Crewing:
    threads: int = 1
    seed: int = 0


@frozen(eq=False)
class Finding:
    plan: Plan | None
    bound: float
    """No plan is cheaper. It is infinite when there is none."""
    nodes: int


def search_for(
    problem: Problem,
    terms: Terms,
    budget: Budget,
    crewing: Crewing,
    *,
    below: float = math.inf,
    guide: Plan | None = None,
    method: Method = "auto",
) -> Finding:
    """Seek the cheapest plan, if it costs less than `below`. A dearer one may be given back."""
    priced = Priced(problem, terms)
    ceiling = None
    if below * priced.units < NO_LIMIT:
        ceiling = max(0, math.ceil((below - TOLERANCE / 2) * priced.units))
    settings = Settings(
        method=method,
        ceiling=ceiling,
        guide=None if guide is None else priced.times_from(guide.times),
        seed=crewing.seed,
    )
    search = Search(priced.problem, settings)
    _run(search, budget, crewing.threads)
    if search.first_outcome == Outcome.EXHAUSTED:
        return Finding(None, math.inf, search.nodes)
    pool, known = search.pool, (search.pool.best, search.by_guide, search.by_rule)
    plan = min((plan for plan in known if plan), key=lambda plan: plan.rank, default=None)
    bound = pool.bound / priced.units
    if ceiling is not None and pool.bound >= ceiling:
        bound = max(bound, below)
    return Finding(plan and priced.in_base(plan), bound, search.nodes)


def _run(search: Search, budget: Budget, threads: int) -> None:
    """Most calls are over before a thread could be started."""
    program = search.program(0)
    for _ in program:
        if budget.is_spent():
            return
        if threads > 1 and search.work > _WORK_ALONE:
            with Crew([program, *map(search.program, range(1, threads))]) as crew:
                while not crew.ended.wait(_POLL_S) and not budget.is_spent():
                    pass
            return
