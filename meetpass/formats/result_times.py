"""The plans of a line's result file, read back and verified."""

from typing import Any

import numpy as np

from meetpass.clock import parse_time
from meetpass.errors import InputError, place, quote
from meetpass.formats.records import as_list, as_object
from meetpass.formats.result_file import FORMAT
from meetpass.limits import MAX_PLAN_S
from meetpass.line.model import Line
from meetpass.line.timetable import Timetable
from meetpass.line.verify import first_fault


def solutions_in(document: Any) -> list[Any]:
    if as_object(document).get("format") != FORMAT:
        raise InputError(f'this is not the result of a line: it lacks "format": "{FORMAT}"')
    return as_list(document.get("solutions"), "solutions")


def timetable_from_json(solution: Any, line: Line) -> Timetable:
    """Raises `InputError` unless it is a valid plan for this line."""
    entries = map(as_object, as_list(as_object(solution).get("trains"), "trains"))
    by_id = {str(entry.get("id")): entry for entry in entries}
    if strangers := sorted(by_id.keys() ^ line.train_numbers.keys()):
        raise InputError(f"it is for another line: only one has the train {quote(strangers[0])}")
    times = []
    for train in line.trains:
        with place(f"train {train.id}"):
            calls = [as_object(call) for call in as_list(by_id[train.id].get("calls"), "calls")]
            if [call.get("at") for call in calls] != [call.at for call in train.calls]:
                raise InputError("its calls are not those of the line")
            events = ("arrival", "departure")
            times += [parse_time(call.get(event), MAX_PLAN_S) for call in calls for event in events]
    timetable = Timetable(line, np.array(times, dtype=np.int64).reshape(-1, 2))
    until = solution.get("conflict_free_until")
    if fault := first_fault(timetable, None if until is None else parse_time(until, MAX_PLAN_S)):
        raise InputError(f"it is no plan for the line as it is now: {fault}")
    return timetable
