"""The solver on networks: python -m tests.benchmarks.networks [SECTION...]

Every run has 2 threads and 30 s. DISPLIB runs are whole commands, and go through the judge.
"""

import csv
import json
import math
import subprocess
import sys
import tempfile
from collections import defaultdict
from pathlib import Path
from statistics import median

from meetpass import solve
from meetpass.formats.any_file import read_network
from meetpass.network.generator import generate_area
from tests.benchmarks.lines import command_cost, seconds
from tests.benchmarks.reference import SHARED, print_table, run_sections

LIMIT_S = 30


def marks(folder):
    with (SHARED / folder / "marks.csv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def by_command(problem, *options):
    """The result, the seconds and the megabytes of a command whose solution the judge passed."""
    with tempfile.TemporaryDirectory() as folder:
        solution, result = Path(folder, "solution.json"), Path(folder, "result.json")
        wall, memory = command_cost(problem, solution, "--result-file", result, *options)
        judge = [sys.executable, "-B", SHARED / "tools/check_displib.py", problem, solution]
        subprocess.run(judge, check=True, capture_output=True)
        return json.loads(result.read_text(encoding="utf-8")), wall, memory


def tiny():
    def rows():
        for path in sorted((SHARED / "displib/tiny").glob("*.json")):
            result = solve(read_network(path))
            if result.best is not None:
                by_command(path)
            yield path.stem, result.status, "" if result.best is None else f"{result.best.cost:.0f}"

    print_table("The tiny cases", ("Case", "Status", "Cost"), rows())


def displib():
    families, unproved = defaultdict(list), []
    for row in marks("displib"):
        path, mark = SHARED / f"displib/{row['name']}.json.gz", int(row["cost"])
        _, first, _ = by_command(path, "--method", "heuristic")
        result, wall, memory = by_command(path, "--threads", "2", "--time-limit", str(LIMIT_S))
        cost, is_proved = result["solutions"][0]["cost"], result["status"] == "optimal"
        run = cost <= mark, is_proved, first, wall if is_proved else 0, memory
        families[row["name"].rsplit("_", 1)[0]].append(run)
        if cost != mark or not is_proved:
            change = f"{(cost - mark) / max(mark, 1):+.1%}".replace("-", "−")
            unproved.append(
                (row["name"], mark, f"{cost:.0f}", change, f"{result['lower_bound']:.0f}")
            )

    def summary(family, runs):
        reached, proved, first, proof, memory = zip(*runs, strict=True)
        slowest = seconds(max(proof)) if any(proved) else ""
        counts = len(runs), sum(reached), sum(proved)
        return family, *counts, seconds(max(first)), slowest, f"{max(memory):.0f} MB"

    header = ("Family", "Instances", "Best known or better", "Proved", "Slowest first plan")
    rows = (summary(*family) for family in families.items())
    print_table("DISPLIB", (*header, "Slowest proof", "Most memory"), rows)
    header = ("Instance", "Best known", "Our plan", "Change", "Our bound")
    print_table("DISPLIB, where the best known is not proved optimal", header, unproved)


def job_shops():
    def cell(row):
        shop, seen = read_network(SHARED / f"jobshop/{row['name']}.txt", jobshop=row["variant"]), []
        result = solve(shop, threads=2, time_limit=LIMIT_S, on_progress=seen.append)
        good = [p.seconds for p in seen if p.best and p.best.cost == int(row["optimum"])]
        proof = result.seconds if result.status == "optimal" else math.inf
        return f"{result.best.cost:.0f}", seconds(min(good, default=math.inf)), seconds(proof)

    shops = defaultdict(list)
    for row in marks("jobshop"):
        shops[row["name"]] += cell(row)
    header = ("Shop", "Classic", "Optimum in", "Proved in", "Blocking", "Optimum in", "Proved in")
    print_table("Job shops", header, ((name, *cells) for name, cells in shops.items()))


def areas():
    def rows():
        for rerouting in (False, True):
            cases = (generate_area(n // 10, delay_seed=n, rerouting=rerouting) for n in range(50))
            results = [solve(area, threads=2, time_limit=2) for area in cases]
            times = [r.seconds if r.status == "optimal" else math.inf for r in results]
            quick = f"{sum(time <= 1 for time in times)} of {len(times)}"
            yield (
                "free" if rerouting else "fixed",
                quick,
                seconds(median(times)),
                seconds(max(times)),
            )

    header = ("Routes", "Proved in 1 s", "Median", "Slowest")
    print_table("The papers' size: least maximum consecutive delay", header, rows())


if __name__ == "__main__":
    run_sections([tiny, job_shops, areas, displib])
