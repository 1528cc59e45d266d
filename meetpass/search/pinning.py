"""A problem in which some trains must change places."""

from collections.abc import Iterable

import attrs

from meetpass.search.problem import NONE, Problem, with_rows


def turned_round(problem: Problem, swaps: Iterable[tuple[int, int]]) -> Problem:
    """Of each two uses of a track, the second goes first, unless a route avoids one of them.

    Of two uses of a pair, the arc of the first holds. Events, legs and uses keep their numbers.
    """
    arcs, resources, uses = problem.arcs, problem.resources, problem.uses
    for first, second in swaps:
        tail, head, lag = uses.start[second], uses.start[first], 1
        if resources.rule[uses.resource[first]]:
            tail, head, lag = uses.start[first], uses.end[first], int(uses.clearance[first])
        legs = sorted({int(uses.leg[first]), int(uses.leg[second])} - {NONE})
        if not legs:
            arcs = with_rows(arcs, tail=tail, head=head, lag=lag)
            continue
        arc = {"resource": len(resources.rule), "start": tail, "end": head, "clearance": lag}
        resources = with_rows(resources, rule=1)
        for leg in legs:
            uses = with_rows(uses, **arc, enforced=1, leg=leg)
    return attrs.evolve(problem, arcs=arcs, resources=resources, uses=uses)
