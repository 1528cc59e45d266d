"""A result as the terminal shows it."""

from itertools import islice

import numpy as np

from meetpass.cli.terminal import counted, print_table
from meetpass.clock import format_duration, format_time
from meetpass.line.result import Result, Solution
from meetpass.line.waits import describe_cause, each_wait

_MOST_WAITS = 200


def print_result(name: str, result: Result) -> None:
    stopped = ", stopped" if result.stopped else ""
    print(f"{name}: {result.status} ({result.seconds:.3f} s{stopped})")
    if result.best is not None:
        _print_summary(result, result.best)
        _print_waits(result.best)
    if len(result.solutions) > 1:
        _print_alternatives(result)
    if result.note:
        print(f"\n{result.note}")


def _minutes(value: float) -> str:
    return f"{value:.4f}".rstrip("0").rstrip(".")


def _print_summary(result: Result, best: Solution) -> None:
    counts = result.statistics
    print(f"  Cost       {_minutes(best.cost)} min ({result.objective})")
    print(f"  Gap        {result.gap:.1%} (lower bound {_minutes(result.lower_bound)})")
    if result.heuristic is not None:
        print(f"  Heuristic  {_minutes(result.heuristic.cost)} min")
    if best.conflict_free_until is not None:
        print(f"  Horizon    free of conflicts until {format_time(best.conflict_free_until)}")
    print(
        f"  Search     {counted(counts.nodes, 'node')}; cut {counted(counts.bound_cuts, 'time')} "
        f"by the bound and {counts.horizon_cuts:,} by the horizon"
    )


def _print_waits(solution: Solution) -> None:
    waits = list(islice(each_wait(solution.timetable), _MOST_WAITS + 1))
    print()
    if not waits:
        print("No train has to wait.")
        return
    rows = [
        (
            format_time(wait.start, seconds=True),
            wait.train,
            f"{'on' if wait.on_segment else 'at'} {wait.place}",
            format_duration(wait.seconds),
            describe_cause(wait),
        )
        for wait in waits[:_MOST_WAITS]
    ]
    print_table(("From", "Train", "Waits", "For", "Why"), rows, right=[3])
    if len(waits) > _MOST_WAITS:
        print(f"These are the first {_MOST_WAITS} waits. The result file (-o) has every time.")


def _print_alternatives(result: Result) -> None:
    rows = []
    for number, solution in enumerate(result.solutions, 1):
        late = solution.timetable.tardiness()
        delays = (format_duration(int(seconds)) for seconds in (late.sum(), late.max(initial=0)))
        rows.append((str(number), f"{solution.cost:.4f}", *delays, str(np.count_nonzero(late))))
    print()
    header = ("Solution", "Cost", "Total delay", "Worst delay", "Trains late")
    print_table(header, rows, right=range(len(header)))
