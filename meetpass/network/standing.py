"""How each train fares in a network's plan."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
from attrs import frozen

from meetpass.line.parts import DEFAULT_WEIGHTS
from meetpass.network.differences import Detour, detours
from meetpass.network.plan import NetworkPlan, forecast


@frozen
class TrainStanding:
    train: int
    name: str
    entrance_delay: int
    delay: int
    """At its last due time."""
    consecutive_delay: int
    """The most that other trains make it late."""
    cost: float
    detours: tuple[Detour, ...]
    """From the route of the forecast."""


def train_standings(
    plan: NetworkPlan, objective: str | None = None, weights: Sequence[float] = DEFAULT_WEIGHTS
) -> list[TrainStanding]:
    instance, traffic = plan.instance, plan.instance.traffic
    costing = instance.costing(objective or instance.objectives[0], weights)
    costs = np.zeros(len(traffic.train_names))
    combine = np.maximum if costing.maximum else np.add
    combine.at(costs, traffic.train[costing.operation], costing.charges(plan.start))
    off_route = defaultdict(list)
    for detour in detours(plan, forecast(instance)):
        off_route[detour.train].append(detour)
    late, consecutive = plan.tardiness().tolist(), plan.consecutive_delays().tolist()
    return [
        TrainStanding(
            train=n,
            name=name,
            entrance_delay=instance.entrance_delay(n),
            delay=late[n],
            consecutive_delay=consecutive[n],
            cost=float(costs[n]) / costing.divisor,
            detours=tuple(off_route[n]),
        )
        for n, name in enumerate(traffic.train_names)
    ]
