"""The plans of a line's result file, read back and verified."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from meetpass.clock import parse_time
from meetpass.errors import InputError, place, quote
from meetpass.fields import check_number
from meetpass.formats.network_result import stated_goal
from meetpass.formats.records import as_list, as_object, check_header
from meetpass.formats.result_file import DECIMALS, FORMAT, VERSION
from meetpass.formats.text import FilePath, read_json
from meetpass.limits import MAX_PLAN_S
from meetpass.line.model import Line
from meetpass.line.result import Solution
from meetpass.line.timetable import OBJECTIVES, Timetable
from meetpass.line.verify import first_fault
from meetpass.passengers.options import PASSENGER_DELAY

_CostOf = Callable[[Timetable], float]


def solutions_in(document: Any) -> list[Any]:
    if as_object(document).get("format") != FORMAT:
        raise InputError(f'this is not the result of a line: it lacks "format": "{FORMAT}"')
    return as_list(document.get("solutions"), "solutions")


def timetable_from_json(solution: Any, line: Line) -> Timetable:
    """Raises `InputError` unless it is a valid plan for this line."""
    timetable = _read_timetable(solution, line)
    if isinstance(timetable, str):
        raise InputError(timetable)
    if fault := first_fault(timetable, _read_horizon(solution)):
        raise InputError(f"it is no plan for the line as it is now: {fault}")
    return timetable


def judge_line_solutions(line: Line, path: FilePath) -> list[Solution | str]:
    """Each solution, or else the first rule that it breaks. Raises `InputError` if malformed."""
    verdicts = []
    with place(str(path)):
        document = read_json(path)
        check_header(document, FORMAT, VERSION, "the result of a line")
        cost_of = _costing(document, line)
        for number, entry in enumerate(solutions_in(document), 1):
            with place(f"solution {number}"):
                verdicts.append(_judge(as_object(entry), line, cost_of))
    return verdicts


def _costing(document: dict[str, Any], line: Line) -> _CostOf:
    from meetpass.decision.options import Goal
    from meetpass.decision.scoring import score

    if document.get("objective") == PASSENGER_DELAY:
        from meetpass.passengers.figures import counting_of, figures_of

        return lambda timetable: figures_of(timetable, counting_of(document)).delay
    goal = Goal(**stated_goal(document))
    objective: Any = goal.objective_for(line)
    if objective in OBJECTIVES:
        return lambda timetable: timetable.cost(objective, goal.weights)
    return lambda timetable: score(timetable, goal)[objective]


def _judge(entry: dict[str, Any], line: Line, cost_of: _CostOf) -> Solution | str:
    check_number("cost", entry.get("cost"), -(2**63), 2**63)
    timetable, until = _read_timetable(entry, line), _read_horizon(entry)
    if isinstance(timetable, str):
        return timetable
    if fault := first_fault(timetable, until):
        return fault
    cost = cost_of(timetable)
    if not math.isclose(cost, entry["cost"], rel_tol=1e-12, abs_tol=1e-4):
        return f"its cost is given as {entry['cost']}, but the times cost {round(cost, DECIMALS)}"
    return Solution(cost, timetable, until)


def _read_horizon(solution: dict[str, Any]) -> int | None:
    until = solution.get("conflict_free_until")
    with place("conflict_free_until"):
        return None if until is None else parse_time(until, MAX_PLAN_S)


def _read_timetable(solution: Any, line: Line) -> Timetable | str:
    """Or else why its trains and calls are not the line's."""
    by_id = {}
    for entry in map(as_object, as_list(as_object(solution).get("trains"), "trains")):
        name = str(entry.get("id"))
        if name in by_id:
            return f"it has the train {quote(name)} twice"
        by_id[name] = entry
    if strangers := sorted(by_id.keys() ^ line.train_numbers.keys()):
        return f"it is for another line: only one has the train {quote(strangers[0])}"
    times = []
    for train in line.trains:
        with place(f"train {train.id}"):
            calls = [as_object(call) for call in as_list(by_id[train.id].get("calls"), "calls")]
            if [call.get("at") for call in calls] != [call.at for call in train.calls]:
                return f"train {train.id}: its calls are not those of the line"
            events = ("arrival", "departure")
            times += [parse_time(call.get(event), MAX_PLAN_S) for call in calls for event in events]
    return Timetable(line, np.array(times, dtype=np.int64).reshape(-1, 2))
