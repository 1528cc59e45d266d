"""Plans as the solutions and results of their kind of subject."""

from typing import Any

from meetpass.decision.costings import own_objectives
from meetpass.decision.marks import AnyPlan, Subject, subject_of
from meetpass.decision.scoring import Scoring
from meetpass.line.model import Line
from meetpass.line.result import Result, Solution
from meetpass.line.timetable import Timetable
from meetpass.network.result import NetworkResult, NetworkSolution

AnySolution = Solution | NetworkSolution
AnyResult = Result | NetworkResult


def solution_of(plan: AnyPlan, cost: float, until: int | None = None) -> AnySolution:
    if isinstance(plan, Timetable):
        return Solution(cost, plan, until)
    return NetworkSolution(cost, plan, until)


def plan_of(solution: AnySolution) -> AnyPlan:
    return solution.timetable if isinstance(solution, Solution) else solution.plan


def as_result(plan: AnyPlan, objective: str | None, scoring: Scoring) -> AnyResult:
    """One plan as if a solve had found it. It is costed by the usual objective for an indicator."""
    subject = subject_of(plan)
    name: Any = objective if objective in own_objectives(subject) else own_objectives(subject)[0]
    solutions = (solution_of(plan, plan.cost(name, scoring.weights)),)
    figures = {"status": "feasible", "lower_bound": 0.0, "seconds": 0.0, "solutions": solutions}
    return result_of(subject, name, scoring, **figures)


def result_of(subject: Subject, objective: Any, scoring: Scoring, **figures: Any) -> AnyResult:
    figures |= {"objective": objective, "weights": tuple(scoring.weights)}
    if isinstance(subject, Line):
        return Result(**figures)
    return NetworkResult(instance=subject, **figures)
