"""Find the plans that trade delay against kept connections. Ctrl-C keeps those found so far."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from typing import TYPE_CHECKING

import attrs

from meetpass.cli.arguments import given_among
from meetpass.cli.report import cost_text
from meetpass.cli.studies import add_study_arguments, run_study
from meetpass.cli.terminal import print_table
from meetpass.phrases import counted

if TYPE_CHECKING:
    from meetpass.decision.results import Front

_MOST_NAMED = 30
_VERDICTS = {"optimal": "exact front, proved", "feasible": "front, not proved"}


def add_arguments(parser: ArgumentParser) -> None:
    own = [
        ("--objective", "NAME", str, "as for solve, but not passenger-delay"),
        ("--method", "NAME", str, "exact (the default), add, remove, exhaustive"),
        ("--time-limit", "SECONDS", float, "for the whole front: 60 unless given; inf for none"),
    ]
    add_study_arguments(parser, own)


def run(arguments: Namespace) -> int:
    from meetpass.decision.front.finding import find_front
    from meetpass.decision.options import FrontOptions

    options = FrontOptions(**given_among(arguments, attrs.fields_dict(FrontOptions)))
    front = run_study(
        arguments,
        options.time_limit,
        lambda subject, on_progress, stop: find_front(subject, options, on_progress, stop),
        _describe,
        _print_front,
    )
    return 0 if front.points else 1


def _describe(front: Front) -> str:
    points = counted(len(front.points), "point")
    return f"{points} after {counted(front.scheduler_calls, 'scheduler call')}"


def _print_front(name: str, front: Front) -> None:
    stopped = ", stopped" if front.stopped else ""
    print(f"{name}: {_VERDICTS.get(front.status, front.status)} ({front.seconds:.3f} s{stopped})")
    if not front.points:
        return
    optional = {n for n, link in enumerate(front.links) if not link.required}
    cut_short = f", {front.calls_cut_short:,} without a proof" if front.calls_cut_short else ""
    print(f"  Objective    {front.objective}")
    print(f"  Connections  {len(optional)} may be dropped, worth {cost_text(front.total_value)}")
    print(f"  Points       {len(front.points)}")
    print(f"  Area         {front.area:.1%}")
    print(f"  Search       {counted(front.scheduler_calls, 'scheduler call')}{cut_short}\n")
    broken = [sorted(optional - point.kept) for point in front.points]
    rows = (
        (cost_text(point.cost), cost_text(point.connection_value), _numbers(numbers))
        for point, numbers in zip(front.points, broken, strict=True)
    )
    print_table(("Cost", "Value", "Broken connections"), rows, right=[0, 1])
    at_stake = [(n, front.links[n]) for n in sorted(set[int]().union(*broken))]
    if at_stake:
        print()
        links = ((str(n + 1), c.feeder, c.onward, c.place, cost_text(c.value)) for n, c in at_stake)
        print_table(("Connection", "From", "To", "At", "Value"), links, right=[0, 4])


def _numbers(numbers: list[int]) -> str:
    more = f" and {len(numbers) - _MOST_NAMED:,} more" * (len(numbers) > _MOST_NAMED)
    return (", ".join(str(n + 1) for n in numbers[:_MOST_NAMED]) or "none") + more
