"""A plan as a time-distance diagram along the route of one train."""

import numpy as np
from attrs import frozen
from numpy.typing import NDArray

from meetpass.network.operations import Ints
from meetpass.network.plan import FOR_EVER, NetworkPlan

Floats = NDArray[np.float64]


@frozen(eq=False)
class RouteDiagram:
    """Distance is counted in least running times, since a network has no kilometres."""

    places: list[str]
    edges: Floats
    """Place k lies between edges k and k + 1."""
    place_of_resource: Ints
    """-1 for one that is neither on the route nor beside it."""
    train: Ints
    """For each point, train after train."""
    time: Floats
    distance: Floats
    """NaN, like the time, at the point that ends each line."""


def along_route(plan: NetworkPlan, train: int) -> RouteDiagram:
    """Other trains show while they are on the route, or on a track the train could have taken."""
    traffic = plan.instance.traffic
    holds, main = traffic.occupation, traffic.main_resource
    route = [resource for resource in main[plan.route(train)].tolist() if resource >= 0]
    resources = list(dict.fromkeys(route))
    place = _places_of_resources(plan, train, resources)

    least = np.full(len(place), FOR_EVER)
    is_run = (main >= 0) & (traffic.operations.duration > 0)
    np.minimum.at(least, main[is_run], traffic.operations.duration[is_run])
    lengths = np.where(least < FOR_EVER, least, 0)[resources].astype(float)
    shortest = max(1.0, float(lengths.mean()) / 4) if resources else 1.0
    edges = np.append(0, np.cumsum(lengths.clip(min=shortest)))

    at = np.full(len(main), -1)
    np.maximum.at(at, holds.operation, place[holds.resource])
    main_place = np.append(place, -1)[main]
    at = np.where(main_place >= 0, main_place, at)
    names = [traffic.resource_names[resource] for resource in resources]
    return RouteDiagram(names, edges, place, *_lines(plan, at, edges))


def _places_of_resources(plan: NetworkPlan, train: int, resources: list[int]) -> Ints:
    traffic = plan.instance.traffic
    place = np.full(len(traffic.resource_names), -1)
    if not resources:
        return place
    place[resources] = np.arange(len(resources))
    operations = range(*traffic.operations.first_operation[train : train + 2])
    at: dict[int, int] = {}
    last = -1
    for operation in plan.route(train).tolist():
        resource = traffic.main_resource[operation]
        at[operation] = last = int(place[resource]) if resource >= 0 else last
    at[operations[-1]] = len(resources)
    on_route = set(at)
    for operation in operations:
        for successor in traffic.successors(operation):
            at.setdefault(successor, at[operation] + 1)
    for operation in reversed(operations):
        if operation not in on_route:
            ahead = [at[n] - (n in on_route) for n in traffic.successors(operation)]
            at[operation] = min(at[operation], *ahead)
    holds = traffic.occupation
    rows = np.flatnonzero(traffic.train[holds.operation] == train)
    for row in sorted(rows.tolist(), key=lambda row: holds.operation[row] not in on_route):
        if place[holds.resource[row]] < 0:
            place[holds.resource[row]] = np.clip(at[holds.operation[row]], 0, len(resources) - 1)
    return place


def _lines(plan: NetworkPlan, at: Ints, edges: Floats) -> tuple[Ints, Floats, Floats]:
    """A train crosses a place in its least time, and waits at the far end."""
    traffic = plan.instance.traffic
    run = plan.run[(at[plan.run] >= 0) & (plan.following[plan.run] >= 0)]
    if not len(run):
        return run, np.empty(0), np.empty(0)
    goes_on = plan.following[run[:-1]] == run[1:]
    firsts = np.flatnonzero(np.append(True, ~goes_on | (np.diff(at[run]) != 0)))
    lasts = np.append(firsts[1:], len(run)) - 1
    place, train = at[run[firsts]], traffic.train[run[firsts]]
    start, end = plan.start[run[firsts]], plan.start[plan.following[run[lasts]]]
    crossed = start + np.add.reduceat(traffic.operations.duration[run], firsts)
    heading = np.where(np.diff(train) == 0, np.sign(np.diff(place)), 0)
    leaves, enters = np.append(heading, 0), np.append(0, heading)
    leaves, enters = np.where(leaves, leaves, enters), np.where(enters, enters, leaves)
    near, far = edges[place + (enters < 0)], edges[place + (leaves >= 0)]
    gap = np.full(len(place), np.nan)
    time, distance = np.column_stack((start, crossed, end, gap)), np.column_stack((near, far, far))
    shown = np.ones(time.shape, bool)
    shown[:, 3] = ~np.append(goes_on, False)[lasts]
    trains = np.broadcast_to(train[:, None], time.shape)
    return trains[shown], time[shown], np.column_stack((distance, gap))[shown]
