"""The result file of a network of any kind; see docs/networks.md."""

import math
from collections.abc import Callable, Iterator
from typing import Any

from meetpass import limits
from meetpass.clock import parse_time
from meetpass.errors import InputError, place
from meetpass.fields import check_number, check_text, check_whole
from meetpass.formats.records import as_list, as_object, check_header, tidy
from meetpass.formats.result_file import DECIMALS, figures_to_json
from meetpass.line.parts import DEFAULT_WEIGHTS
from meetpass.network.instance import Instance
from meetpass.network.job_shop import JobShop
from meetpass.network.operations import Events
from meetpass.network.plan import NetworkPlan
from meetpass.network.result import NetworkResult, NetworkSolution
from meetpass.network.verify import first_fault
from meetpass.passengers.options import PASSENGER_DELAY

FORMAT = "meetpass-network-result"
VERSION = 1

_CostOf = Callable[[NetworkPlan], float]


def network_result_to_json(result: NetworkResult) -> dict[str, Any]:
    document = {"format": FORMAT, "version": VERSION, **figures_to_json(result)}
    if not result.instance.has_priorities:
        del document["weights"]
    if isinstance(result.instance, JobShop):
        document["jobshop"] = result.instance.variant
    return document | {"solutions": [_solution_to_json(s) for s in result.solutions]}


def _solution_to_json(solution: NetworkSolution) -> dict[str, Any]:
    plan, until = solution.plan, solution.conflict_free_until
    instance, traffic = plan.instance, plan.instance.traffic

    def moment(time: int) -> str | int:
        return instance.format_time(time) if instance.has_clock else time

    entry: dict[str, Any] = {
        "cost": round(solution.cost, DECIMALS),
        "conflict_free_until": None if until is None else moment(until),
    }
    if isinstance(instance, JobShop):
        entry["starts"] = _starts_on_machines(plan)
    operations, times = plan.events.operation.tolist(), plan.events.time.tolist()
    trains = traffic.train[plan.events.operation].tolist()
    entry["events"] = [
        {"time": moment(time), "train": traffic.train_names[train], "at": traffic.labels[n]}
        for n, time, train in zip(operations, times, trains, strict=True)
    ]
    return entry


def _starts_on_machines(plan: NetworkPlan) -> list[list[int]]:
    traffic = plan.instance.traffic
    routes = map(plan.route, range(len(traffic.train_names)))
    return [plan.start[route[traffic.main_resource[route] >= 0]].tolist() for route in routes]


def judge_result(document: Any, instance: Instance) -> Iterator[NetworkSolution | str]:
    """Each solution, or else the first rule that it breaks. Raises `InputError` if malformed."""
    check_header(document, FORMAT, VERSION, "the result of a network")
    cost_of = _costing(document, instance)
    for number, entry in enumerate(as_list(document.get("solutions"), "solutions"), 1):
        with place(f"solution {number}"):
            yield _judge(as_object(entry), instance, cost_of)


def stated_goal(document: dict[str, Any]) -> dict[str, Any]:
    """How a result of any kind says that its costs are counted."""
    keys = "objective", "weights", "penalty_after", "penalty"
    given = {key: document[key] for key in keys if document.get(key) is not None}
    given["weights"] = as_list(given.get("weights", [*DEFAULT_WEIGHTS]), "weights")
    return given


def _costing(document: dict[str, Any], instance: Instance) -> _CostOf:
    from meetpass.decision.options import Goal
    from meetpass.decision.scoring import score

    if document.get("objective") == PASSENGER_DELAY:
        from meetpass.passengers.figures import counting_of, figures_of

        return lambda plan: figures_of(plan, counting_of(document)).delay
    goal = Goal(**stated_goal(document))
    objective = goal.objective_for(instance)
    if objective not in instance.objectives:
        return lambda plan: score(plan, goal)[objective]
    costing = instance.costing(objective, goal.weights)
    return lambda plan: costing.cost(plan.start)


def _judge(entry: dict[str, Any], instance: Instance, cost_of: _CostOf) -> NetworkSolution | str:
    check_number("cost", entry.get("cost"), -(2**63), 2**63)
    until = entry.get("conflict_free_until")
    until = None if until is None else _read_time(until, "conflict_free_until", instance)
    times, trains, labels = _read_events(as_list(entry.get("events"), "events"), instance)
    try:
        plan = NetworkPlan(instance, Events(instance.locate(trains, labels), times))
    except InputError as error:
        return str(error)
    if fault := first_fault(plan, until):
        return fault
    cost, starts = cost_of(plan), entry.get("starts")
    if not math.isclose(cost, entry["cost"], rel_tol=1e-12, abs_tol=1e-4):
        return f"its cost is given as {entry['cost']}, but the events cost {round(cost, DECIMALS)}"
    if starts is not None and starts != _starts_on_machines(plan):
        return "its starts are not those of its events"
    return NetworkSolution(cost, plan, until)


def _read_events(entries: list[Any], instance: Instance) -> tuple[list[int], list[str], list[str]]:
    times, trains, labels = [], [], []
    for number, entry in enumerate(entries):
        try:
            times.append(_read_time(as_object(entry).get("time"), "time", instance))
            trains.append(_read_name(entry, "train"))
            labels.append(_read_name(entry, "at"))
        except InputError as error:
            raise InputError(f"event {number}: {error}") from None
    return times, trains, labels


def _read_name(entry: dict[str, Any], key: str) -> str:
    name = tidy(entry.get(key))
    if type(name) not in (int, str):
        check_text(key, name)
    return str(name)


def _read_time(value: Any, key: str, instance: Instance) -> int:
    if instance.has_clock:
        return parse_time(value, limits.MAX_PLAN_S)
    check_whole(key, value := tidy(value), 0, limits.MAX_PLAN_S)
    return int(value)
