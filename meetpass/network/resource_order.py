"""An order of a network's resources in which a train's blocking times form a staircase."""

from itertools import groupby

import numpy as np

from meetpass.network.operations import Ints
from meetpass.network.traffic import Traffic


def resource_order(traffic: Traffic) -> Ints:
    """The resources from top to bottom: as the user listed them, or else line by line."""
    if traffic.has_resource_order:
        return np.arange(len(traffic.resource_names))
    holds = traffic.occupation
    by_operation = np.argsort(holds.operation, kind="stable")
    cuts = np.searchsorted(holds.operation[by_operation], traffic.operations.first_operation[1:-1])
    routes = {
        tuple(dict.fromkeys(route.tolist())): None
        for route in np.split(holds.resource[by_operation], cuts)
    }
    order: list[int] = []
    row: dict[int, int] = {}
    for route in sorted(routes, key=len, reverse=True):
        if any(resource not in row for resource in route):
            order = _with_route(order, row, route)
            row = {resource: n for n, resource in enumerate(order)}
    return np.array(order, dtype=np.int64)


def _with_route(order: list[int], row: dict[int, int], route: tuple[int, ...]) -> list[int]:
    """A loop goes beside the track that it leaves. A branch goes at the nearer end."""
    known = [row[resource] for resource in route if resource in row]
    if not known:
        return [*order, *route]
    if known[0] > known[-1]:
        route = route[::-1]
    stretches = [list(stretch) for _, stretch in groupby(route, key=row.__contains__)]
    head = [] if stretches[0][0] in row else stretches.pop(0)
    tail = [] if stretches[-1][0] in row else stretches.pop()
    loops = dict(zip((s[-1] for s in stretches[::2]), stretches[1::2], strict=False))
    middle = [resource for old in order for resource in (old, *loops.get(old, ()))]
    return [*head, *middle, *tail]
