"""Experiments on the search: python -m tests.benchmarks.experiments [SECTION...]

The first five repeat those of Afonso and Bispo with `exact`. The last answers the questions that
Grahn and Törnquist Krasemann leave open. A star marks a cost that is not proved optimal.
"""

from statistics import median

import attrs

from meetpass import find_conflicts, solve
from meetpass.line.options import Options
from meetpass.line.solving import Solver
from meetpass.search.methods import STRATEGIES
from tests.benchmarks.lines import seconds
from tests.benchmarks.reference import judged, print_table, run_sections, starting_with

LIMIT_S = 5


def exact(instance, time_limit=LIMIT_S, **options):
    return solve(instance.line, method="exact", time_limit=time_limit, threads=2, **options)


def cost(result):
    if result.best is None:
        return "none"
    return f"{result.best.cost:.2f}{'' if result.status == 'optimal' else '*'}"


def schedules():
    def rows():
        for instance in starting_with("p"):
            result, conflicts = (
                judged(instance, exact(instance)),
                len(find_conflicts(instance.line)),
            )
            counts = (f"{n:,}" for n in (result.statistics.nodes, result.statistics.bound_cuts))
            yield (
                instance.name,
                conflicts,
                f"{result.heuristic.cost:.2f}",
                cost(result),
                seconds(result.seconds),
                *counts,
            )

    header = ("Line", "Conflicts", "Heuristic", "Exact", "Time", "Nodes", "Bound cuts")
    print_table("Schedules", header, rows())


def horizon():
    hours = 2, 5, 10, 24

    def cell(instance, hours):
        result = judged(instance, exact(instance, horizon=60 * hours))
        return f"{result.heuristic.cost:.2f}, {cost(result)}, {seconds(result.seconds)}"

    rows = ((i.name, *(cell(i, h) for h in hours)) for i in starting_with("p"))
    print_table("Horizon (heuristic, exact, time)", ("Line", *(f"{h} h" for h in hours)), rows)


def solutions():
    counts = 1, 5, 10

    def cell(instance, count):
        result = judged(instance, exact(instance, solutions=count, horizon=600))
        return seconds(result.seconds) + ("" if result.ranking_proved else "*")

    rows = ((i.name, *(cell(i, count) for count in counts)) for i in starting_with("p"))
    print_table("Number of solutions, with a horizon of 10 h", ("Line", *map(str, counts)), rows)


def weights():
    sets = (0.7, 0.2, 0.1), (0.6, 0.3, 0.1), (0.5, 0.4, 0.1), (0.5, 0.3, 0.2), (1, 1, 1)

    def cell(instance, by_priority):
        result = exact(instance, weights=by_priority, horizon=600)
        return f"{result.heuristic.cost:.1f}, {cost(result)}"

    rows = ((i.name, *(cell(i, values) for values in sets)) for i in starting_with("p"))
    header = ("Line", *("/".join(map(str, values)) for values in sets))
    print_table("Weights, with a horizon of 10 h (heuristic, exact)", header, rows)


def limits():
    times = 0.01, 0.1, 1, 10

    def rows():
        for instance in starting_with("p3", "p4", "p5"):
            for bound in ("infinite", "heuristic"):
                results = (exact(instance, limit, initial_bound=bound) for limit in times)
                yield instance.name, f"exact, {bound}", *map(cost, results)
        results = (solve(instance.line, time_limit=limit, threads=2) for limit in times)
        yield instance.name, "auto", *map(cost, results)

    header = ("Line", "Method and initial bound", *(f"{limit} s" for limit in times))
    print_table("Time limit and initial bound", header, rows())


def strategies():
    ways = {
        "one thread": ({}, 1),
        "split at the top": ({}, 2),
        "split halfway down": ({"split_depth": 0.5}, 2),
        "split at the bottom": ({"split_depth": 1}, 2),
        "best-first": ({"best_first": True}, 2),
    }
    cases = [("greedy", "p4", 10), ("greedy", "p5", 2), ("greedy", "day", 2)]
    cases += [("exact", "disturbed-24", 10), ("exact", "p5", 2), ("auto", "trackA11", 10)]

    def cell(method, instance, limit, changes, threads):
        options = Options(method=method, time_limit=limit, threads=threads)
        strategy = attrs.evolve(STRATEGIES[method], **changes)
        results = [
            Solver(instance.line, attrs.evolve(options, seed=seed), None, strategy).run()
            for seed in range(3)
        ]
        if all(judged(instance, result).status == "optimal" for result in results):
            return seconds(median(result.seconds for result in results))
        plan, bound = (
            median(values)
            for values in zip(*((r.best.cost, r.lower_bound) for r in results), strict=True)
        )
        return f"{plan:.0f} / {bound:.0f}"

    def rows():
        for method, prefix, limit in cases:
            instance = starting_with(prefix)[0]
            yield (
                method,
                instance.name,
                *(cell(method, instance, limit, *way) for way in ways.values()),
            )

    title = "Sharing the tree (time to a proof, or plan / bound after 2 s; median of 3)"
    print_table(title, ("Method", "Line", *ways), rows())


if __name__ == "__main__":
    run_sections([schedules, horizon, solutions, weights, limits, strategies])
