"""The operations of a network with what people know them by: names, due times and a forecast."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from attrs import Factory, field, frozen

from meetpass.network.building import columns
from meetpass.network.operations import Events, Holds, Ints, Operations, Precedences


@frozen(eq=False)
class Dues:
    """The operations at whose start a delay is measured."""

    operation: Ints
    planned: Ints
    alone: Ints
    """When it would start if no other train were in the way."""

    @staticmethod
    def of(rows: Sequence[tuple[int, int, int]]) -> "Dues":
        return Dues(*columns(rows, 3))


class StopPoints(NamedTuple):
    platforms: list[tuple[int, int]]
    """Operations, each with the time from its start to the train's arrival."""
    departures: list[int]


@frozen(kw_only=True, eq=False, repr=False)
class Traffic:
    operations: Operations
    """Without charges: those depend on the objective."""
    train_names: Sequence[str]
    resource_names: Sequence[str]
    labels: Sequence[str]
    """For each operation. Those along a route tell it from the train's other routes."""
    forecast: Events
    """Every train on its planned route, as if it were alone."""
    dues: Dues = field(factory=lambda: Dues.of(()))
    departures: Dues = field(factory=lambda: Dues.of(()))
    """The operations that start when a train leaves a stop."""
    stops: Sequence[Sequence[StopPoints]] = ()
    """For each train of a network file."""
    connections: Sequence[Precedences] = ()
    """For each connection of a network file, required or not, the arcs that keep it."""
    occupation: Holds = field(
        default=Factory(lambda traffic: traffic.operations.holds, takes_self=True)
    )
    """What the charts show. It is the holds, unless pairs of arcs stand in for them."""
    has_resource_order: bool = False
    """Whether the resources are numbered in an order that the user chose."""
    first_connection: int = 0
    """The arcs from this one on are required connections."""

    @cached_property
    def train(self) -> Ints:
        """For each operation."""
        first = self.operations.first_operation
        return np.repeat(np.arange(len(first) - 1), np.diff(first))

    @property
    def exits(self) -> Ints:
        """For each train its last operation."""
        return self.operations.first_operation[1:] - 1

    @cached_property
    def main_resource(self) -> Ints:
        """For each operation the first resource that it names, or -1."""
        main = np.full(len(self.labels), -1)
        operations, first = np.unique(self.occupation.operation, return_index=True)
        main[operations] = self.occupation.resource[first]
        return main

    def successors(self, operation: int) -> list[int]:
        first, end = self.operations.first_successor[operation : operation + 2]
        found: list[int] = self.operations.successors[first:end].tolist()
        return found

    def place(self, operation: int) -> str:
        """Where an operation is, as a dispatcher would say it."""
        resource = self.main_resource[operation]
        return self.labels[operation] if resource < 0 else self.resource_names[resource]


def in_order_of_time(operation: Sequence[int] | Ints, time: Sequence[int] | Ints) -> Events:
    """Events that are given train after train, each in the order of its route."""
    events = Events(operation, time)
    order = np.argsort(events.time, kind="stable")
    return Events(events.operation[order], events.time[order])
