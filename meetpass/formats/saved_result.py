"""The solutions that are saved inside a line file; see docs/solutions.md.

Nothing here is trusted when it is read: each plan is verified and its cost counted again, and a
proof stands only under an unbroken seal.
"""

import hashlib
import sys
from typing import Any, get_args

import attrs
import numpy as np

from meetpass import limits
from meetpass.decision.scoring import INDICATORS, Scoring, score
from meetpass.errors import InputError, place, quote
from meetpass.fields import check_number, check_whole
from meetpass.formats.line_file import line_from_json, line_to_json
from meetpass.formats.records import as_list, as_object, tidy
from meetpass.line.fingerprint import fingerprint, same_problem, solved_line
from meetpass.line.model import Line
from meetpass.line.result import Result, Solution
from meetpass.line.timetable import OBJECTIVES, Timetable
from meetpass.line.verify import first_fault
from meetpass.solving.options import check_choice, check_weights
from meetpass.solving.result import Milestone, Statistics, Status

VERSION = 1

_MOST_MILESTONES = 200
_CHANGED = "The file was changed after these plans were saved. They are valid, but not proved."


def saved_result_to_json(result: Result, line: Line) -> dict[str, Any]:
    """A stale result takes along the line that it was solved for."""
    solved = solved_line(result) or line
    entry = {
        "version": VERSION,
        "objective": result.objective,
        "weights": list(result.weights),
        "status": result.status,
        "lower_bound": result.lower_bound,
        "ranking_proved": result.ranking_proved,
        "stopped": result.stopped,
        "seconds": round(result.seconds, 4),
        "statistics": attrs.asdict(result.statistics),
        "note": result.note,
        "seal": _seal(result, solved),
        "history": _history_to_json(result.history),
        "heuristic": result.heuristic and _plan_to_json(result.heuristic),
        "solutions": [_plan_to_json(solution) for solution in result.solutions],
    }
    if not same_problem(solved, line):
        entry["line"] = line_to_json(solved)
    return entry


def saved_result_from_json(entry: Any, line: Line) -> Result:
    """Raises `InputError` when the entry is damaged, or none of its plans fits the line."""
    entry = as_object(entry)
    _check_version(entry.get("version"))
    if entry.get("line") is not None:
        with place("line"):
            line = line_from_json(entry["line"], lambda _: None)
    result = _read_figures(entry)
    saved = as_list(entry.get("solutions"), "solutions")
    check_whole("the number of solutions", len(saved), 0, limits.MAX_SOLUTIONS)
    plans, faults = [], []
    for number, plan in enumerate(saved, 1):
        try:
            plans.append(_read_plan(plan, line, result))
        except InputError as error:
            faults.append(f"solution {number}: {error}")
    if faults and not plans:
        raise InputError(faults[0])
    result = attrs.evolve(
        result,
        solutions=tuple(sorted(plans, key=lambda plan: plan.cost)),
        heuristic=_read_heuristic(entry.get("heuristic"), line, result),
    )
    if entry.get("seal") == _seal(result, line):
        return result
    return attrs.evolve(
        result,
        status="feasible" if plans else "unknown",
        lower_bound=0.0,
        ranking_proved=False,
        history=(),
        note=_CHANGED if plans else "",
    )


def _seal(result: Result, line: Line) -> str:
    """A digest of what is claimed, and of what it is claimed about."""
    claims = f"{fingerprint(line)} {result.objective} {result.status} {result.ranking_proved}"
    digest = hashlib.sha256(claims.encode())
    digest.update(np.array([result.lower_bound, *result.weights], dtype="<f8").tobytes())
    for solution in result.solutions:
        until = -1 if solution.conflict_free_until is None else solution.conflict_free_until
        digest.update(np.append(solution.timetable.times, until).astype("<i8").tobytes())
    return digest.hexdigest()[:32]


def _plan_to_json(solution: Solution) -> dict[str, Any]:
    """Pairs of how many events further on, and by how much the delay on the forecast changes."""
    timetable = solution.timetable
    changes = np.diff((timetable.times - timetable.line.call_table.forecast).ravel(), prepend=0)
    events = np.flatnonzero(changes)
    steps = np.column_stack((np.diff(events, prepend=0), changes[events])).ravel().tolist()
    until = solution.conflict_free_until
    return {"steps": steps} if until is None else {"until_s": until, "steps": steps}


def _read_plan(entry: Any, line: Line, result: Result) -> Solution:
    steps = [tidy(number) for number in as_list(as_object(entry).get("steps"), "steps")]
    until = tidy(entry.get("until_s"))
    if until is not None:
        check_whole("until_s", until, 0, limits.MAX_PLAN_S)
    if len(steps) % 2 or any(type(n) is not int or abs(n) > limits.MAX_PLAN_S for n in steps):
        raise InputError("steps must be pairs of whole numbers")
    forecast = line.call_table.forecast
    events = np.cumsum(np.array(steps[::2], dtype=np.int64))
    if ((events < 0) | (events >= forecast.size)).any():
        raise InputError("it has other calls than the line has now")
    changes = np.zeros(forecast.size, dtype=np.int64)
    changes[events] = steps[1::2]
    timetable = Timetable(line, forecast + np.cumsum(changes).reshape(-1, 2))
    if timetable.times.max(initial=0) > limits.MAX_PLAN_S:
        raise InputError("it runs past the limit of time")
    if fault := first_fault(timetable, until):
        raise InputError(f"it does not fit the line as it is now: {fault}")
    timetable.times.setflags(write=False)
    if result.objective in INDICATORS:
        cost = score(timetable, Scoring(weights=result.weights))[result.objective]
    else:
        cost = timetable.cost(result.objective, result.weights)
    return Solution(cost, timetable, until)


def _read_heuristic(entry: Any, line: Line, result: Result) -> Solution | None:
    """It is only there for comparison, so the solutions do without one that cannot be read."""
    try:
        return _read_plan(entry, line, result)
    except InputError:
        return None


def _check_version(version: Any) -> None:
    if type(version) in (int, float) and version > VERSION:
        raise InputError("they were saved by a newer Meetpass; update Meetpass to see them")
    if version != VERSION:
        raise InputError(f"version must be {VERSION}, not {quote(version)}")


def _read_figures(entry: dict[str, Any]) -> Result:
    weights = as_list(entry.get("weights"), "weights")
    check_weights(weights)
    check_choice("objective", objective := entry.get("objective", ""), (*OBJECTIVES, *INDICATORS))
    if entry.get("status") not in get_args(Status):
        raise InputError(f"unknown status {quote(entry.get('status'))}")
    counts = as_object(entry.get("statistics", {}))
    counts = {name: tidy(counts.get(name, 0)) for name in attrs.fields_dict(Statistics)}
    for name, count in counts.items():
        check_whole(name, count, 0)
    note = entry.get("note", "")
    if not isinstance(note, str):
        raise InputError(f"note must be text, not {quote(note)}")
    return Result(
        objective=objective,
        weights=tuple(weights),
        status=entry["status"],
        lower_bound=_amount("lower_bound", entry.get("lower_bound")),
        seconds=_amount("seconds", entry.get("seconds", 0)),
        solutions=(),
        ranking_proved=entry.get("ranking_proved") is True,
        stopped=entry.get("stopped") is True,
        statistics=Statistics(**counts),
        note="".join(filter(str.isprintable, note[:2000])),
        history=_read_history(as_list(entry.get("history", []), "history")),
    )


def _amount(name: str, value: Any) -> float:
    check_number(name, value, 0, sys.maxsize)
    return float(value)


def _history_to_json(history: tuple[Milestone, ...]) -> list[float | None]:
    every = len(history) // _MOST_MILESTONES + 1
    kept = history[:-1:every] + history[-1:]
    return [value and round(value, 4) for milestone in kept for value in milestone]


def _read_history(values: list[Any]) -> tuple[Milestone, ...]:
    if len(values) % 3:
        raise InputError("history must be triples of seconds, cost and bound")
    return tuple(
        Milestone(
            _amount("a time in the history", seconds),
            None if cost is None else _amount("a cost in the history", cost),
            _amount("a bound in the history", bound),
        )
        for seconds, cost, bound in zip(values[::3], values[1::3], values[2::3], strict=True)
    )
