"""The solver on the reference lines: python -m tests.benchmarks.lines [SECTION...]

Each figure is the median of 5 seeds on 2 threads, and every plan goes through the judge.
"""

import math
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median
from threading import Event, Timer
from typing import NamedTuple

import attrs

from meetpass import Result, solve, write_line
from meetpass.solving.options import METHODS
from tests.benchmarks.reference import (
    instances,
    judged,
    peer,
    print_table,
    run_sections,
    starting_with,
)

SEEDS = range(5)
WEEK_S = 7 * 24 * 3600


class Run(NamedTuple):
    result: Result
    to_first: float
    to_mark: float
    to_proof: float


def run(instance, seed, time_limit, **options):
    seen = []
    result = solve(
        instance.line,
        threads=2,
        seed=seed,
        time_limit=time_limit,
        on_progress=seen.append,
        **options,
    )
    plans = [progress for progress in seen if progress.best]
    good = [p.seconds for p in plans if instance.mark and instance.reaches_mark(p.best.cost)]
    to_proof = result.seconds if result.status == "optimal" else math.inf
    return Run(judged(instance, result), plans[0].seconds, min(good, default=math.inf), to_proof)


class Medians:
    def __init__(self, instance, time_limit, **options):
        runs = [run(instance, seed, time_limit, **options) for seed in SEEDS]
        self.cost = median(run.result.best.cost for run in runs)
        self.bound = median(run.result.lower_bound for run in runs)
        self.heuristic = runs[0].result.heuristic.cost
        self.to_first, self.to_mark, self.to_proof = map(median, list(zip(*runs, strict=True))[1:])


def seconds(value):
    if value == math.inf:
        return "no"
    return f"{value * 1000:.0f} ms" if value < 1 else f"{value:.1f} s"


def validity():
    everything = starting_with("")
    rows = []
    for method in METHODS:
        results = [
            judged(i, solve(i.line, method=method, time_limit=1, solutions=2)) for i in everything
        ]
        rows.append((method, len(results), sum(result.status == "optimal" for result in results)))
    print_table("Every method on every line, for 1 s", ("Method", "Valid", "Proved"), rows)


def norway():
    def rows():
        for kind in ("orig", "track", "station"):
            closed = [Medians(i, 120) for i in starting_with(kind) if i.is_proven]
            proofs = [medians.to_proof for medians in closed]
            gurobi = [
                float(i.published["gurobi_ms"]) / 1000 for i in starting_with(kind) if i.is_proven
            ]
            reached = sum(medians.to_mark <= 1 for medians in closed)
            times = median(proofs), max(proofs), median(gurobi), max(gurobi)
            yield kind, len(closed), reached, sum(p <= 1 for p in proofs), *map(seconds, times)

    header = ("Kind", "Snapshots", "Optimum in 1 s", "Proved in 1 s", "Median proof", "Slowest")
    print_table("Norway, closed", (*header, "Gurobi median", "Gurobi slowest"), rows())


def open_cases():
    def rows():
        for instance in instances("norway").values():
            if not instance.is_proven:
                ours = Medians(instance, 120)
                known = (instance.published[f"published_{what}_s"] for what in ("cost", "bound"))
                costs = (f"{60 * value:.0f}" for value in (instance.mark, ours.cost, ours.bound))
                yield instance.name, *known, *costs, seconds(ours.to_mark), seconds(ours.to_proof)

    header = ("Snapshot", "Published plan", "Published bound", "Mark", "Our plan", "Our bound")
    print_table("Norway, open (seconds of delay)", (*header, "To the mark", "Proved"), rows())


def proofs():
    def rows():
        for instance in starting_with("p1", "p2", "p3", "p4", "conn", "mixed", "disturbed"):
            auto, exact = (Medians(instance, 60, method=method) for method in ("auto", "exact"))
            baseline, beside = peer(instance), ("OR-Tools is absent", "", "")
            if baseline is not None:
                more = "" if baseline["status"] == "optimal" else "over "
                ratios = (f"{more}{baseline['seconds'] / m.to_proof:.0f}×" for m in (auto, exact))
                beside = (more + seconds(baseline["seconds"]), *ratios)
            yield (
                instance.name,
                f"{auto.cost:.4f}",
                seconds(auto.to_proof),
                seconds(exact.to_proof),
                *beside,
            )

    header = ("Line", "Optimum", "auto", "exact", "CP-SAT", "auto faster", "exact faster")
    print_table("Time to a proof", header, rows())


def dense():
    def rows():
        for instance in starting_with("p5", "day", "week"):
            limit = 10 if instance.name.startswith("week") else 5
            ours = Medians(instance, limit)
            costs = (ours.heuristic, instance.mark, ours.cost, ours.bound)
            to_mark = seconds(ours.to_mark) if instance.mark else ""
            shown = (f"{cost:.1f}" if cost else "" for cost in costs)
            yield instance.name, f"{limit} s", *shown, seconds(ours.to_first), to_mark

    header = ("Line", "Limit", "Heuristic", "Mark", "Our plan", "Our bound")
    print_table("Dense lines", (*header, "First plan", "To the mark"), rows())


def ten_weeks():
    line = starting_with("week")[0].line

    def later(train, weeks):
        by = weeks * WEEK_S
        calls = [
            attrs.evolve(c, arrival=c.arrival + by, departure=c.departure + by) for c in train.calls
        ]
        return attrs.evolve(train, id=f"{weeks}/{train.id}", calls=calls)

    return attrs.evolve(line, trains=[later(train, n) for n in range(10) for train in line.trains])


def command_cost(path, output, *options):
    """Wall time and peak memory of the whole command. A small parent keeps the peak honest."""
    watch = (
        "import resource, subprocess, sys\n"
        "subprocess.run(sys.argv[1:], capture_output=True, check=True)\n"
        "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    command = [sys.executable, "-m", "meetpass", "solve", path, "-o", output, *options]
    begun = time.perf_counter()
    kilobytes = int(subprocess.check_output([sys.executable, "-S", "-c", watch, *command]))
    return time.perf_counter() - begun, kilobytes / 1024


def first_plan(line):
    stop, seen = Event(), []

    def note(progress):
        if progress.best:
            seen.append(progress.seconds)
            stop.set()

    solve(line, threads=2, on_progress=note, stop=stop)
    return seen[0]


def scale():
    def rows():
        for name, line in (
            ("week-400x24", starting_with("week")[0].line),
            ("ten weeks", ten_weeks()),
        ):
            with tempfile.TemporaryDirectory() as folder:
                write_line(line, path := Path(folder, "line.json"))
                output = Path(folder, "result.json")
                runs = [command_cost(path, output, "--method", "heuristic") for _ in SEEDS]
                _, peak = command_cost(path, output, "--threads", "2")
            wall, memory = map(median, zip(*runs, strict=True))
            first = median(first_plan(line) for _ in SEEDS)
            yield (
                name,
                len(line.trains),
                seconds(first),
                seconds(wall),
                f"{memory:.0f} MB",
                f"{peak:.0f} MB",
            )

    header = ("Line", "Trains", "First plan", "Heuristic, whole command", "Its memory")
    print_table("Scale", (*header, "Memory of auto, 10 s"), rows())


def stopping():
    def lateness(line, method, count, after):
        options = {"method": method, "solutions": count, "threads": 2, "on_progress": id}
        stop, begun = Event(), time.perf_counter()
        Timer(after, stop.set).start()
        solve(line, stop=stop, **options)
        stopped, begun = time.perf_counter() - begun - after, time.perf_counter()
        solve(line, time_limit=after, **options)
        return stopped, max(0, time.perf_counter() - begun - after)

    def rows():
        lines = [(i.name, i.line, 0.3) for i in starting_with("p5", "day", "week")[:3]]
        for name, line, start in (*lines, ("ten weeks", ten_weeks(), 1.5)):
            for count in (1, 5):
                methods = ("auto", "auto", "auto", "exact", "greedy")
                late = [
                    lateness(line, m, count, start * (1 + n / 3)) for n, m in enumerate(methods)
                ]
                columns = zip(*late, strict=True)
                yield (
                    name,
                    count,
                    *(seconds(f(values)) for values in columns for f in (median, max)),
                )

    header = ("Line", "Solutions", "Stop, median", "Stop, worst", "Limit, median", "Limit, worst")
    print_table("From Stop or the time limit to the verified result", header, rows())


if __name__ == "__main__":
    run_sections([norway, open_cases, proofs, dense, scale, stopping, validity])
