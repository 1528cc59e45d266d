"""Plans as the solutions and results of their kind of subject."""

from typing import Any

from meetpass.decision.marks import AnyPlan, Subject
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


def result_of(subject: Subject, objective: Any, scoring: Scoring, **figures: Any) -> AnyResult:
    figures |= {"objective": objective, "weights": tuple(scoring.weights)}
    if isinstance(subject, Line):
        return Result(**figures)
    return NetworkResult(instance=subject, **figures)
