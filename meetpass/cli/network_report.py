"""A network's result as the terminal shows it."""

from collections.abc import Callable, Sequence

from meetpass.cli.report import print_ending, print_first_rows, print_summary, print_waits
from meetpass.clock import format_duration
from meetpass.network.plan import NetworkPlan
from meetpass.network.result import NetworkResult
from meetpass.network.standing import TrainStanding, train_standings
from meetpass.network.waits import describe_cause, find_waits

_MOST_PLACES = 5


def print_network_result(name: str, result: NetworkResult) -> None:
    instance = result.instance
    duration: Callable[[int], str] = format_duration if instance.has_clock else str
    print_summary(name, result, instance.cost_unit, instance.format_time)
    if result.best is not None:
        plan = result.best.plan
        _print_trains(plan, train_standings(plan, result.objective, result.weights), duration)
        rows = (
            (
                instance.format_time(wait.start),
                wait.train,
                f"before {wait.place}",
                duration(wait.seconds),
                describe_cause(wait),
            )
            for wait in find_waits(plan)
        )
        print_waits(rows, instance.train_noun)
    print_ending(result, [solution.plan.tardiness() for solution in result.solutions], duration)


def _print_trains(
    plan: NetworkPlan, trains: list[TrainStanding], duration: Callable[[int], str]
) -> None:
    noun = plan.instance.train_noun.title()
    delays = (
        (train.name, duration(train.delay), duration(train.consecutive_delay))
        for train in trains
        if train.delay or train.consecutive_delay
    )
    print_first_rows("delays", (noun, "Delay", "Consecutive"), delays, right=[1, 2])
    detours = sorted((d.time, d.train, d.via, d.instead_of) for t in trains for d in t.detours)
    rows = (
        (plan.instance.format_time(time), trains[train].name, _places(via), _places(instead_of))
        for time, train, via, instead_of in detours
    )
    print_first_rows("reroutings", ("From", noun, "Runs by", "Instead of"), rows)


def _places(names: Sequence[str]) -> str:
    if len(names) > _MOST_PLACES:
        names = [*names[: _MOST_PLACES - 1], f"{len(names) - _MOST_PLACES + 1} more"]
    return ", ".join(names) or "-"
