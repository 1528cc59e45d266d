"""Solves for one set of enforced connections after another, and remembers what each showed."""

import math
from typing import NamedTuple

from meetpass.decision.budget import Budget
from meetpass.decision.connections import Numbers, value_of
from meetpass.decision.front.archive import Archive, Entry
from meetpass.decision.milp.solving import Aim
from meetpass.decision.optimising import Optimiser
from meetpass.decision.searching import TOLERANCE, Crewing, search_for
from meetpass.decision.statement import Candidate, Statement


class OutOfTime(Exception):
    """The time limit was reached, or the caller stopped the work."""


class Answer(NamedTuple):
    entry: Entry | None
    bound: float
    """No plan that keeps the set is cheaper. It is infinite when there is none."""

    @property
    def cost(self) -> float:
        return math.inf if self.entry is None else self.entry.cost

    def settles(self, below: float = math.inf) -> bool:
        """Whether it is the best plan, or shows that none costs less than `below`."""
        return self.bound >= min(self.cost, below) - TOLERANCE


class Scheduler:
    """Every plan that it finds is offered to its archive."""

    def __init__(
        self, statement: Statement, objective: str, budget: Budget, crewing: Crewing
    ) -> None:
        self._statement, self._objective = statement, objective
        self._budget, self._crewing = budget, crewing
        self.links = statement.links
        self.choices = [number for number, link in enumerate(self.links) if link.value > 0]
        """The connections that may be dropped, and are worth something."""
        self.archive = Archive()
        self.answers: dict[Numbers, Answer] = {}
        self.calls = self.calls_cut_short = 0
        self.seconds_a_call = math.inf
        self.is_maximum = statement.terms[objective].maximum
        self._cut_short: dict[Numbers, float] = {}

    @property
    def wants_more_time(self) -> bool:
        """Whether the clock has ended a call. Weights too fine to be whole also leave no proof."""
        return self.seconds_a_call in set(self._cut_short.values()) - {math.inf}

    def was_just_tried(self, enforced: Numbers) -> bool:
        """Whether a call for the set was cut short, and another would have no more time."""
        return self._cut_short.get(enforced, 0) >= self.seconds_a_call

    def check_time(self) -> None:
        if self._budget.is_spent():
            raise OutOfTime

    def solve(self, enforced: Numbers) -> Answer:
        """As the scheduler of Corman et al.: once for each set, and with no help."""
        if enforced not in self.answers:
            self.call(enforced)
        return self.answers[enforced]

    def call(
        self, enforced: Numbers, *, below: float = math.inf, guide: Entry | None = None
    ) -> Answer:
        """Only plans that cost less than `below` are of interest."""
        self.check_time()
        budget = self._budget.part(most_s=self.seconds_a_call)
        earlier = self.answers.get(enforced, Answer(None, 0.0))
        candidate, bound = self._optimise(enforced, budget, below, guide)
        if candidate is None and bound < below and not enforced and not self._budget.is_spent():
            # There is no front at all without a first plan.
            candidate, bound = self._optimise(enforced, self._budget, below, guide)
        entry = earlier.entry
        if candidate is not None and candidate.scores[self._objective] < earlier.cost:
            cost, value = candidate.scores[self._objective], value_of(candidate.kept, self.links)
            self.archive.offer(entry := Entry(cost, value, enforced, candidate))
        answer = self.answers[enforced] = Answer(entry, max(bound, earlier.bound))
        if answer.bound > answer.cost * (1 + 1e-12) + TOLERANCE:
            raise RuntimeError(f"a bug in Meetpass: the bound {bound} is above a plan's cost")
        self.calls += 1
        if not answer.settles(below):
            self.calls_cut_short += 1
            self._cut_short[enforced] = self.seconds_a_call if budget.is_spent() else math.inf
        return answer

    def _optimise(
        self, enforced: Numbers, budget: Budget, below: float, guide: Entry | None
    ) -> tuple[Candidate | None, float]:
        statement, terms = self._statement, self._statement.terms[self._objective]
        aim = Aim({self._objective: 1})
        if not terms.never_fall:
            optimiser = Optimiser(statement, aim, self._crewing, enforced)
            if guide is not None:
                optimiser.milp.offer(guide.candidate)
            optimiser.run(budget)
            return optimiser.milp.best, optimiser.milp.bound
        problem, events = (
            statement.problem(enforced),
            None if guide is None else guide.candidate.events,
        )
        finding = search_for(problem, terms, budget, self._crewing, below=below, guide=events)
        if finding.plan is None:
            return None, finding.bound
        found = statement.candidate(finding.plan, enforced, is_tidied=aim.allows_tidying)
        return found, finding.bound
