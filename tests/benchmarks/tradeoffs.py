"""Fronts and comparisons. Run: python -m tests.benchmarks.tradeoffs [SECTION...]"""

from statistics import mean

import attrs

from meetpass import compare, generate_area, indicators, pareto_front, solve
from meetpass.formats.trade_off_file import trade_off_to_json
from tests.benchmarks import reference

REFERENCE_FRONT = [
    *((17.425, 25), (17.625, 29), (19.7, 31), (19.975, 33), (20.425, 38), (21.675, 40)),
    *((22.775, 42), (23.8, 43), (24.025, 44), (25.775, 45), (26.15, 47), (34.475, 48)),
    *((34.625, 51), (35.975, 52), (45.7, 54), (50.5, 55)),
]
"""Of connections-10x8 under weighted tardiness, by CP-SAT."""

METHODS = ("exact", "add", "remove")
FIGURES = "Sets", "Calls", "Seconds", "Worst", "Points", "Area", "Exact points found", "Proved"
_SETS_OF_DELAYS, _SETS_WITH_LONG_CONNECTIONS, _LONGER_S = 25, 2, 240
_MOST_SETS = {"remove": 6}
"""It is by far the slowest."""


def faults_of(instance, study):
    judge = reference._judge()
    return list(judge.faults(judge.Line(instance.document), trade_off_to_json(study)))


def _points(front):
    return {(round(point.cost, 6), point.connection_value) for point in front.points}


def _rows(subjects, methods):
    """Means over the subjects, or the first of them."""
    proved = [pareto_front(subject) for subject in subjects]
    for method in methods:
        exact = fronts = proved[: _MOST_SETS.get(method)]
        if method != "exact":
            fronts = [pareto_front(front.subject, method=method) for front in exact]
        found = sum(len(_points(a) & _points(b)) for a, b in zip(fronts, exact, strict=True))
        yield (
            method,
            len(fronts),
            f"{mean(front.scheduler_calls for front in fronts):.1f}",
            f"{mean(front.seconds for front in fronts):.2f}",
            f"{max(front.seconds for front in fronts):.2f}",
            f"{mean(len(front.points) for front in fronts):.2f}",
            f"{mean(front.area for front in fronts):.0%}",
            f"{found / sum(len(front.points) for front in exact):.0%}",
            sum(front.is_exact for front in fronts),
        )


def line():
    instance = reference.instances("lines")["connections-10x8"]
    front = pareto_front(instance.line)
    assert (sorted(_points(front)), faults_of(instance, front)) == (REFERENCE_FRONT, [])
    title = "The front of connections-10x8, by weighted tardiness (target: 5 s)"
    rows = _rows([instance.line], (*METHODS, "exhaustive"))
    reference.print_table(title, ("Method", *FIGURES), rows)


def area():
    areas = [generate_area(delay_seed=n, connections=24) for n in range(_SETS_OF_DELAYS)]
    title = "80 trains, 24 connections, maximum consecutive delay"
    words = f"{title}: means over sets of delays (target: 10 s)"
    reference.print_table(words, ("Method", *FIGURES), _rows(areas, METHODS))
    slower = [
        attrs.evolve(
            a, connections=[attrs.evolve(c, min_s=c.min_s + _LONGER_S) for c in a.connections]
        )
        for a in areas[:_SETS_WITH_LONG_CONNECTIONS]
    ]
    words = f"The same with connections {_LONGER_S} s longer"
    reference.print_table(words, ("Method", *FIGURES), _rows(slower, METHODS))


def comparison():
    def row(name):
        instance = reference.instances("lines")[name]
        found = compare(instance.line)
        assert faults_of(instance, found) == []
        optimal = sum(plan.is_optimal for plan in found.plans)
        by_round = ", ".join(map(str, found.efficient_by_round))
        return name, f"{found.seconds:.1f}", f"{optimal} of {len(found.plans)}", by_round

    header = "Line", "Seconds", "Proved optimal", "Efficient, round by round"
    rows = map(row, ("disturbed-10x8", "disturbed-24x14"))
    reference.print_table("meetpass compare (target: 60 s on disturbed-24x14)", header, rows)


def milp():
    def row(name):
        subject = reference.instances("lines")[name].line
        least = solve(subject, objective="total-delay").best
        limits = {"total-delay": 1.25 * least.cost}
        result = solve(subject, objective="total-travel-time", limits=limits)
        before = indicators(least)["total-travel-time"]
        figures = (f"{n:.1f}" for n in (before, result.best.cost, result.lower_bound))
        return name, *figures, result.status, f"{result.seconds:.1f}"

    header = "Line", "At the least delay", "Found", "Bound", "Status", "Seconds"
    rows = map(row, ("mixed-10x8", "disturbed-10x8", "disturbed-24x14"))
    reference.print_table("Travel time in minutes, for 25% more than the least delay", header, rows)


if __name__ == "__main__":
    reference.run_sections([line, area, comparison, milp])
