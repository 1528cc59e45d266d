"""The result file; see docs/line-file.md."""

from typing import Any

import attrs

from meetpass.clock import format_time
from meetpass.line.result import Result, Solution
from meetpass.solving.result import ResultOf

FORMAT = "meetpass-result"
VERSION = 1

DECIMALS = 6


def result_to_json(result: Result) -> dict[str, Any]:
    solutions = [_solution_to_json(solution) for solution in result.solutions]
    return {"format": FORMAT, "version": VERSION, **figures_to_json(result), "solutions": solutions}


def figures_to_json(result: ResultOf[Any]) -> dict[str, Any]:
    return {
        "objective": result.objective,
        "weights": list(result.weights),
        "status": result.status,
        "lower_bound": round(result.lower_bound, DECIMALS),
        "seconds": round(result.seconds, DECIMALS),
        "heuristic_cost": result.heuristic and round(result.heuristic.cost, DECIMALS),
        "ranking_proved": result.ranking_proved,
        "stopped": result.stopped,
        "statistics": attrs.asdict(result.statistics),
        "note": result.note,
        **result.conditions,
    }


def _solution_to_json(solution: Solution) -> dict[str, Any]:
    until = solution.conflict_free_until
    times = iter(solution.timetable.times.tolist())
    return {
        "cost": round(solution.cost, DECIMALS),
        "conflict_free_until": None if until is None else format_time(until, seconds=True),
        "trains": [
            {"id": train.id, "calls": [_call_to_json(c.at, *next(times)) for c in train.calls]}
            for train in solution.timetable.line.trains
        ],
    }


def _call_to_json(at: str, arrival: int, departure: int) -> dict[str, str]:
    return {
        "at": at,
        "arrival": format_time(arrival, seconds=True),
        "departure": format_time(departure, seconds=True),
    }
