"""List the conflicts of a line or a network in order of time, or verify a solution."""

import json
from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TypeVar

from meetpass.cli.report import cost_text
from meetpass.cli.terminal import add_input, open_input, print_table
from meetpass.clock import format_time
from meetpass.errors import place
from meetpass.formats.any_file import judge_solutions
from meetpass.formats.result_times import judge_line_solutions
from meetpass.line import conflicts as on_lines
from meetpass.line.model import Line
from meetpass.line.result import Solution
from meetpass.network import conflicts as in_networks
from meetpass.network.instance import Instance
from meetpass.network.plan import forecast
from meetpass.network.result import NetworkSolution
from meetpass.phrases import counted

_C = TypeVar("_C", on_lines.Conflict, in_networks.NetworkConflict)


def add_arguments(parser: ArgumentParser) -> None:
    add_input(parser)
    words = "a DISPLIB solution or a result file, to be verified"
    parser.add_argument("solution", metavar="SOLUTION", type=Path, nargs="?", help=words)
    parser.add_argument("--json", action="store_true", help="print the findings as JSON")


def run(arguments: Namespace) -> int:
    file, subject = arguments.file, open_input(arguments)
    if arguments.solution is not None:
        return _verify(subject, arguments.solution, arguments.json)
    title = f"{subject.name or file.name}: {_size(subject)}"
    with place(str(file)):
        if isinstance(subject, Line):
            conflicts = on_lines.find_conflicts(subject)
            return _list(title, conflicts, on_lines.describe, _clock, arguments.json)
        found = in_networks.find_conflicts(forecast(subject))
        moment = _clock if subject.has_clock else int
        return _list(title, found, in_networks.describe, moment, arguments.json)


def _clock(time: int) -> str:
    return format_time(time, seconds=True)


def _size(subject: Line | Instance) -> str:
    if isinstance(subject, Line):
        counts = {"train": len(subject.trains), "meetpoint": len(subject.meetpoints)}
    else:
        traffic = subject.traffic
        counts = {subject.train_noun: len(traffic.train_names), "operation": len(traffic.labels)}
        pairs = len(traffic.operations.pairs[0].tail)
        counts |= {"pair": pairs} if pairs else {"resource": traffic.operations.resource_count}
    return ", ".join(counted(number, noun) for noun, number in counts.items())


def _list(
    title: str,
    conflicts: Sequence[_C],
    describe: Callable[[_C], str],
    moment: Callable[[int], str | int],
    as_json: bool,
) -> int:
    if as_json:
        entries = [
            {"kind": c.kind, "trains": c.trains, "place": c.place, "time": moment(c.time)}
            for c in conflicts
        ]
        print(json.dumps({"conflicts": entries}))
    else:
        print(f"{title}, {counted(len(conflicts), 'conflict') if conflicts else 'no conflicts'}")
        if conflicts:
            print()
            rows = ((str(moment(c.time)), c.kind, describe(c)) for c in conflicts)
            print_table(("Time", "Kind", "Conflict"), rows)
    return 1 if conflicts else 0


def _verify(subject: Line | Instance, path: Path, as_json: bool) -> int:
    verdicts: Sequence[Solution | NetworkSolution | str]
    if isinstance(subject, Line):
        verdicts = judge_line_solutions(subject, path)
    else:
        verdicts = judge_solutions(subject, path)
    if as_json:
        entries = [
            {"valid": False, "fault": v} if isinstance(v, str) else {"valid": True, "cost": v.cost}
            for v in verdicts
        ]
        print(json.dumps({"solutions": entries}))
    else:
        for number, verdict in enumerate(verdicts, 1):
            print(f"solution {number}: " * (len(verdicts) > 1) + _in_words(verdict))
        if not verdicts:
            print("invalid: it holds no solution")
    return 0 if verdicts and not any(isinstance(v, str) for v in verdicts) else 1


def _in_words(verdict: Solution | NetworkSolution | str) -> str:
    if isinstance(verdict, str):
        return f"invalid: {verdict}"
    until = verdict.conflict_free_until
    moment: Callable[[int], str] = format_time
    unit = "min"
    if isinstance(verdict, NetworkSolution):
        moment, unit = verdict.plan.instance.format_time, verdict.plan.instance.cost_unit
    horizon = "" if until is None else f" until {moment(until)}"
    return f"valid{horizon}: cost {cost_text(verdict.cost, unit)}"
