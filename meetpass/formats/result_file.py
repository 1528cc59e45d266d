"""The result file; see docs/line-file.md."""

from typing import Any

import attrs

from meetpass.clock import format_time
from meetpass.formats.atomic import write_atomically
from meetpass.formats.layout import to_text
from meetpass.formats.text import FilePath
from meetpass.line.result import Result, Solution

FORMAT = "meetpass-result"
VERSION = 1

_DECIMALS = 6


def write_result(result: Result, path: FilePath) -> None:
    """Write a result file atomically."""
    write_atomically(path, to_text(result_to_json(result)))


def result_to_json(result: Result) -> dict[str, Any]:
    return {
        "format": FORMAT,
        "version": VERSION,
        "objective": result.objective,
        "weights": list(result.weights),
        "status": result.status,
        "lower_bound": round(result.lower_bound, _DECIMALS),
        "seconds": round(result.seconds, _DECIMALS),
        "heuristic_cost": result.heuristic and round(result.heuristic.cost, _DECIMALS),
        "ranking_proved": result.ranking_proved,
        "stopped": result.stopped,
        "statistics": attrs.asdict(result.statistics),
        "note": result.note,
        "solutions": [_solution_to_json(solution) for solution in result.solutions],
    }


def _solution_to_json(solution: Solution) -> dict[str, Any]:
    until = solution.conflict_free_until
    times = iter(solution.timetable.times.tolist())
    return {
        "cost": round(solution.cost, _DECIMALS),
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
