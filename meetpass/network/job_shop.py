"""Job shops: jobs are trains, and machines are their sections."""

from collections.abc import Sequence
from functools import cached_property
from typing import Literal, get_args

import numpy as np
from attrs import frozen

from meetpass.network.building import OperationsBuilder
from meetpass.network.costing import Costing
from meetpass.network.instance import Instance
from meetpass.network.traffic import Traffic, in_order_of_time
from meetpass.solving.options import check_choice

Variant = Literal["classic", "blocking-swap", "blocking"]
VARIANTS: tuple[Variant, ...] = get_args(Variant)


@frozen(kw_only=True, eq=False, repr=False)
class JobShop(Instance):
    kind = "a job shop"
    train_noun = "job"
    has_horizon = False

    machine_count: int
    jobs: Sequence[Sequence[tuple[int, int]]]
    """For each job its machines and durations, in order."""
    variant: Variant = "classic"
    """A classic job waits in a buffer. A blocking one waits on its machine."""

    def __attrs_post_init__(self) -> None:
        check_choice("kind of job shop", self.variant, VARIANTS)

    @property
    def objectives(self) -> tuple[str, ...]:
        return ("makespan",)

    def costing(self, objective: str, weights: Sequence[float]) -> Costing:
        exits = self.traffic.exits
        zeros = np.zeros_like(exits)
        return Costing(
            operation=exits, threshold=zeros, rate=zeros + 1, increment=zeros, maximum=True
        )

    @cached_property
    def traffic(self) -> Traffic:
        builder, times = OperationsBuilder(), []
        labels: list[str] = []
        machines = [f"machine {machine}" for machine in range(self.machine_count)]
        for machine in machines:
            builder.resource(machine)
        for job in self.jobs:
            first, time = builder.begin_train(), 0
            for step, (number, duration) in enumerate(job):
                if step and self.variant == "classic":
                    builder.add(0, [len(labels) - first + 1])
                    labels.append("buffer")
                    times.append(time)
                builder.add(duration, [len(labels) - first + 1], uses=[(machines[number], 0)])
                labels.append(machines[number])
                times.append(time)
                time += duration
            builder.add(0, [])
            labels.append("end")
            times.append(time)
        return Traffic(
            operations=builder.build(bans_swaps=self.variant == "blocking"),
            train_names=[str(job) for job in range(len(self.jobs))],
            resource_names=machines,
            has_resource_order=True,
            labels=labels,
            forecast=in_order_of_time(range(len(times)), times),
        )
