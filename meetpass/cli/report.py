"""A result as the terminal shows it: what lines and networks have in common, and a line's."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import islice
from typing import Any

import numpy as np

from meetpass.cli.terminal import print_table
from meetpass.clock import format_duration, format_time
from meetpass.line.calls import Ints
from meetpass.line.result import Result
from meetpass.line.waits import describe_cause, each_wait
from meetpass.phrases import counted
from meetpass.solving.result import ResultOf

_MOST_ROWS = 200


def print_line_result(name: str, result: Result) -> None:
    print_summary(name, result, "min", format_time)
    if result.best is not None:
        print_waits(
            (
                format_time(wait.start, seconds=True),
                wait.train,
                f"{'on' if wait.on_segment else 'at'} {wait.place}",
                format_duration(wait.seconds),
                describe_cause(wait),
            )
            for wait in each_wait(result.best.timetable)
        )
    print_ending(result, [s.timetable.tardiness() for s in result.solutions], format_duration)


def cost_text(cost: float, unit: str = "") -> str:
    number = str(cost) if isinstance(cost, int) else f"{cost:.4f}".rstrip("0").rstrip(".")
    return f"{number} {unit}".rstrip()


def print_summary(
    name: str, result: ResultOf[Any], unit: str, moment: Callable[[int], str]
) -> None:
    stopped = ", stopped" if result.stopped else ""
    print(f"{name}: {result.status} ({result.seconds:.3f} s{stopped})")
    best, counts = result.best, result.statistics
    if best is None:
        return
    print(f"  Cost       {cost_text(best.cost, unit)} ({result.objective})")
    print(f"  Gap        {result.gap:.1%} (lower bound {cost_text(result.lower_bound)})")
    if result.heuristic is not None:
        print(f"  Heuristic  {cost_text(result.heuristic.cost, unit)}")
    if best.conflict_free_until is not None:
        print(f"  Horizon    free of conflicts until {moment(best.conflict_free_until)}")
    if counts.nodes:
        print(
            f"  Search     {counted(counts.nodes, 'node')}; "
            f"cut {counted(counts.bound_cuts, 'time')} by the bound "
            f"and {counts.horizon_cuts:,} by the horizon"
        )


def print_first_rows(
    what: str, header: Sequence[str], rows: Iterable[Sequence[str]], right: Sequence[int] = ()
) -> bool:
    """False when there are none."""
    first = list(islice(rows, _MOST_ROWS + 1))
    if first:
        print()
        print_table(header, first[:_MOST_ROWS], right)
    if len(first) > _MOST_ROWS:
        print(f"These are the first {_MOST_ROWS} {what}. The result file (-o) has every time.")
    return bool(first)


def print_waits(rows: Iterable[Sequence[str]], noun: str = "train") -> None:
    if not print_first_rows("waits", ("From", noun.title(), "Waits", "For", "Why"), rows, [3]):
        print(f"\nNo {noun} has to wait.")


def print_indicators(plans: Sequence[Mapping[str, float]], noun: str = "Plan") -> None:
    """A row for each indicator, and a column for each plan."""
    if plans:
        print()
        header = [f"{noun} 1" if n == 1 else str(n) for n in range(1, len(plans) + 1)]
        rows = ((name, *(f"{plan[name]:.2f}" for plan in plans)) for name in plans[0])
        print_table(("Indicator", *header), rows, right=range(1, len(plans) + 1))


def print_ending(
    result: ResultOf[Any], tardiness: Sequence[Ints], duration: Callable[[int], str]
) -> None:
    """The alternatives, and the note."""
    if len(result.solutions) > 1:
        rows = []
        for number, (solution, late) in enumerate(zip(result.solutions, tardiness, strict=True), 1):
            delays = (duration(int(seconds)) for seconds in (late.sum(), late.max(initial=0)))
            cost = solution.cost if isinstance(solution.cost, int) else f"{solution.cost:.4f}"
            rows.append((str(number), str(cost), *delays, str(np.count_nonzero(late))))
        print()
        header = ("Solution", "Cost", "Total delay", "Worst delay", "Trains late")
        print_table(header, rows, right=range(len(header)))
    if result.note:
        print(f"\n{result.note}")
