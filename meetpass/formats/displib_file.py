"""Problems and solutions in the format of DISPLIB; see docs/networks.md."""

import json
from collections.abc import Collection
from itertools import pairwise
from typing import Any

import attrs
import numpy as np

from meetpass import limits
from meetpass.errors import InputError, place, quote, unknown
from meetpass.fields import check_label, check_whole
from meetpass.formats.records import as_list, as_object, tidy
from meetpass.line.consistency import check_count
from meetpass.network.building import OperationsBuilder, columns
from meetpass.network.displib import DisplibProblem
from meetpass.network.operations import NO_DEADLINE, Charges, Events, Operations
from meetpass.network.plan import NetworkPlan
from meetpass.network.verify import first_fault

_LATEST = limits.MAX_NETWORK_TIME_S
_OPERATION_KEYS = {"start_lb", "start_ub", "min_duration", "resources", "successors"}
_USE_KEYS = {"resource", "release_time"}
_TERM_KEYS = {"type", "train", "operation", "threshold", "coeff", "increment"}
_EVENT_KEYS = ("time", "train", "operation")


def _entry(value: Any, keys: Collection[str], required: Collection[str]) -> dict[str, Any]:
    entry = as_object(value)
    for key in entry:
        if key not in keys:
            raise unknown("key", key, sorted(keys))
    for key in required:
        if entry.get(key) is None:
            raise InputError(f"the key {quote(key)} is missing")
    return entry


def _whole(entry: dict[str, Any], key: str, high: int, default: int = 0) -> int:
    value = entry.get(key)
    if value is None:
        return default
    if type(value) is not int or not 0 <= value <= high:
        check_whole(key, value := tidy(value), 0, high)
    return int(value)


def problem_from_json(document: Any, name: str = "") -> DisplibProblem:
    _entry(document, ("trains", "objective"), ("trains", "objective"))
    trains, builder = as_list(document["trains"], "trains"), OperationsBuilder()
    check_count("trains", trains, limits.MAX_TRAINS)
    for number, train in enumerate(trains):
        _read_train(builder, train, f"train {number}")
    operations = builder.build()
    charges = _read_objective(as_list(document["objective"], "objective"), operations)
    return DisplibProblem(
        name=name,
        stated=attrs.evolve(operations, charges=charges),
        resource_names=list(builder.resources),
    )


def _read_train(builder: OperationsBuilder, train: Any, name: str) -> None:
    if not isinstance(train, list) or not train:
        raise InputError(f"{name} must be a list of operations, with at least one")
    builder.begin_train()
    reached = {0}
    for number, value in enumerate(train):
        try:
            entry = _entry(value, _OPERATION_KEYS, ("successors",))
            successors = _read_successors(entry["successors"], number, len(train))
            if number not in reached:
                raise InputError("no operation leads to it; only the first may be an entry")
            reached.update(successors)
            # The format's writers put a huge number for no bound, and no plan runs that long.
            latest = _whole(entry, "start_ub", 2**64, NO_DEADLINE)
            uses = entry.get("resources")
            builder.add(
                _whole(entry, "min_duration", _LATEST),
                successors,
                earliest=_whole(entry, "start_lb", _LATEST),
                latest=NO_DEADLINE if latest >= limits.MAX_PLAN_S else latest,
                uses=() if uses is None else _read_uses(uses, builder.resources).items(),
            )
        except InputError as error:
            raise InputError(f"{name}, operation {number}: {error}") from None


def _read_successors(value: Any, number: int, count: int) -> Collection[int]:
    successors: dict[int, None] = {}
    for successor in as_list(value, "successors"):
        if type(successor) is not int:
            check_whole("a successor", successor := tidy(successor), -(2**63))
        if not 0 <= successor < count:
            raise InputError(
                f"successor {quote(successor)} does not exist: the train has operations 0 to "
                f"{count - 1}"
            )
        if successor <= number:
            raise InputError(
                f"successor {successor} does not come after it; operations must be in "
                "topological order, with no cycle"
            )
        successors[successor] = None
    if not successors and number < count - 1:
        raise InputError("it has no successors; only the last operation may be an exit")
    return successors


def _read_uses(value: Any, known: Collection[str]) -> dict[str, int]:
    uses: dict[str, int] = {}
    for use in as_list(value, "resources"):
        name = _entry(use, _USE_KEYS, ("resource",))["resource"]
        if type(name) is not str or name not in known:
            check_label("resource", name)
        uses[name] = max(uses.get(name, 0), _whole(use, "release_time", _LATEST))
    return uses


def _read_objective(terms: list[Any], operations: Operations) -> Charges:
    check_count("objective components", terms, limits.MAX_OPERATIONS)
    first, rows = operations.first_operation.tolist(), []
    for number, value in enumerate(terms):
        with place(f"objective component {number}"):
            term = _entry(value, _TERM_KEYS, ("type", "train", "operation"))
            if term["type"] != "op_delay":
                raise InputError(f'type must be "op_delay", not {quote(term["type"])}')
            train, operation = (_whole(term, key, 2**62) for key in ("train", "operation"))
            if missing := _missing(first, train, operation):
                raise InputError(missing)
            prices = (_whole(term, key, limits.MAX_INCREMENT) for key in ("coeff", "increment"))
            rows.append((first[train] + operation, _whole(term, "threshold", _LATEST), *prices))
    charged, threshold, rate, increment = columns(rows, 4)
    if rate.sum() > limits.MAX_RATE_SUM:
        raise InputError(f"objective: coeff adds up to more than {limits.MAX_RATE_SUM:,}")
    return Charges(operation=charged, threshold=threshold, rate=rate, increment=increment)


def _missing(first: list[int], train: int, operation: int) -> str | None:
    if not 0 <= train < len(first) - 1:
        return f"there is no train {train}"
    if not 0 <= operation < first[train + 1] - first[train]:
        return f"train {train} has no operation {operation}"
    return None


def problem_to_text(problem: DisplibProblem) -> str:
    """One operation a row."""
    operations, charges, train = (
        problem.traffic.operations,
        problem.stated.charges,
        problem.traffic.train,
    )
    first, holds = operations.first_operation, operations.holds
    entries: list[dict[str, Any]] = []
    times = operations.earliest, operations.latest, operations.duration
    for earliest, latest, duration in np.column_stack(times).tolist():
        entry = _unless_zero(start_lb=earliest, min_duration=duration)
        entries.append(entry if latest == NO_DEADLINE else {"start_ub": latest} | entry)
    for n, resource, release in np.column_stack(attrs.astuple(holds, recurse=False)).tolist():
        use = {"resource": problem.resource_names[resource], **_unless_zero(release_time=release)}
        entries[n].setdefault("resources", []).append(use)
    fans = operations.first_successor.tolist()
    successors = (operations.successors - first[train[operations.successors]]).tolist()
    for n, entry in enumerate(entries):
        entry["successors"] = successors[fans[n] : fans[n + 1]]
    terms = [
        {"type": "op_delay", "train": int(train[n]), "operation": int(n - first[train[n]])}
        | _unless_zero(threshold=threshold, coeff=rate, increment=increment)
        for n, threshold, rate, increment in np.column_stack(
            attrs.astuple(charges, recurse=False)
        ).tolist()
    ]
    trains = ",\n ".join(_rows(entries[a:b]) for a, b in pairwise(first))
    return f'{{"trains": [\n {trains}],\n"objective":\n {_rows(terms)}}}\n'


def _unless_zero(**values: int) -> dict[str, Any]:
    return {key: value for key, value in values.items() if value}


def _rows(entries: list[dict[str, Any]]) -> str:
    return "[" + ",\n  ".join(map(json.dumps, entries)) + "]"


def solution_to_json(plan: NetworkPlan) -> dict[str, Any]:
    traffic, events = plan.instance.traffic, plan.events
    train = traffic.train[events.operation]
    rows = events.time, train, events.operation - traffic.operations.first_operation[train]
    return {
        "objective_value": plan.cost(),
        "events": [dict(zip(_EVENT_KEYS, r, strict=True)) for r in np.column_stack(rows).tolist()],
    }


def judge_solution(document: Any, problem: DisplibProblem) -> NetworkPlan | str:
    """The plan, or else the first rule that it breaks. Raises `InputError` if it is malformed."""
    keys = ("objective_value", "events")
    stated = _integer(_entry(document, keys, keys), "objective_value", 2**63)
    first, operations, times = problem.stated.first_operation.tolist(), [], []
    for number, value in enumerate(as_list(document["events"], "events")):
        try:
            event = _entry(value, _EVENT_KEYS, _EVENT_KEYS)
            time, train, operation = (_integer(event, k, limits.MAX_PLAN_S) for k in _EVENT_KEYS)
        except InputError as error:
            raise InputError(f"event {number}: {error}") from None
        if missing := _missing(first, train, operation):
            return f"event {number}: {missing}"
        operations.append(first[train] + operation)
        times.append(time)
    plan = NetworkPlan(problem, Events(operations, times))
    if fault := first_fault(plan):
        return fault
    if stated != plan.cost():
        return f"objective_value is {stated}, but the events cost {plan.cost()}"
    return plan


def _integer(entry: dict[str, Any], key: str, limit: int) -> int:
    value = entry[key]
    if type(value) is float and value.is_integer():
        raise InputError(f"{key} must be written without a point, not as {quote(value)}")
    if type(value) is not int or abs(value) > limit:
        check_whole(key, value, -limit, limit)
    return int(value)
