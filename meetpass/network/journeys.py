"""Where and when each train of a plan runs, and where it is held."""

from typing import NamedTuple

import numpy as np

from meetpass.network.operations import Ints
from meetpass.network.plan import NetworkPlan


class Journey(NamedTuple):
    """From the first place on the track to the last."""

    train: str
    origin: str
    start: int
    destination: str
    end: int


class Visit(NamedTuple):
    place: str
    start: int
    end: int | None
    """None where the train's run ends."""
    held: int
    """How much longer it stays than it must."""


def journeys(plan: NetworkPlan) -> list[Journey]:
    traffic, first = plan.instance.traffic, plan.instance.traffic.operations.first_operation
    on_track = plan.run[traffic.main_resource[plan.run] >= 0]
    begin, end = np.searchsorted(on_track, (first[:-1], first[1:]))
    padded, has_track = np.append(on_track, 0), end > begin
    origin = np.where(has_track, padded[begin], first[:-1]).tolist()
    destination = np.where(has_track, padded[end - 1], traffic.exits).tolist()
    starts, ends = plan.start[origin].tolist(), plan.start[traffic.exits].tolist()
    return [
        Journey(name, traffic.place(origin[n]), starts[n], traffic.place(destination[n]), ends[n])
        for n, name in enumerate(traffic.train_names)
    ]


def held_for(plan: NetworkPlan) -> Ints:
    """For each operation, how long its train stays on although it is due to leave."""
    operations = plan.instance.traffic.operations
    here = np.flatnonzero(plan.following >= 0)
    onward = plan.following[here]
    due = np.maximum(plan.start[here] + operations.duration[here], operations.earliest[onward])
    held = np.zeros_like(plan.start)
    held[here] = plan.start[onward] - due
    return held


def visits(plan: NetworkPlan, train: int) -> list[Visit]:
    """What takes neither track nor time is left out, unless the train has no track at all."""
    traffic, route, held = plan.instance.traffic, plan.route(train), held_for(plan)
    has_track = bool((traffic.main_resource[route] >= 0).any())
    found: list[Visit] = []
    for operation, onward in zip(route.tolist(), plan.following[route].tolist(), strict=True):
        end = int(plan.start[onward]) if onward >= 0 else None
        visit = Visit(
            traffic.place(operation), int(plan.start[operation]), end, int(held[operation])
        )
        if found and found[-1].place == visit.place:
            found[-1] = found[-1]._replace(end=end, held=found[-1].held + visit.held)
        elif traffic.main_resource[operation] >= 0 or visit.held or not has_track:
            found.append(visit)
    return found
