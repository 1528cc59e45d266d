"""A problem of DISPLIB: trains as graphs of operations, and costs on their starts."""

from collections.abc import Sequence
from functools import cached_property
from typing import Self

import attrs
import numpy as np
from attrs import field, frozen

from meetpass.errors import InputError
from meetpass.fields import check_whole
from meetpass.limits import MAX_NETWORK_TIME_S
from meetpass.network.costing import Costing
from meetpass.network.instance import Instance
from meetpass.network.operations import NO_DEADLINE, Charges, Events, Ints, Operations
from meetpass.network.traffic import Dues, Traffic, in_order_of_time


@frozen(kw_only=True, eq=False, repr=False)
class DisplibProblem(Instance):
    kind = "a DISPLIB problem"
    has_entrance_delays = True

    stated: Operations
    """As in the file, with its charges."""
    resource_names: Sequence[str]
    entrance_delays: dict[int, int] = field(factory=dict)
    """By train. The format has no such thing: they are written as later earliest starts."""

    @property
    def objectives(self) -> tuple[str, ...]:
        return ("displib",)

    def costing(self, objective: str, weights: Sequence[float]) -> Costing:
        return Costing(**attrs.asdict(self.stated.charges, recurse=False))

    def entrance_delay(self, train: int) -> int:
        return self.entrance_delays.get(train, 0)

    def with_entrance_delay(self, train: int, delay_s: int) -> Self:
        check_whole("the entrance delay", delay_s, 0, MAX_NETWORK_TIME_S)
        delayed = attrs.evolve(self, entrance_delays=self.entrance_delays | {train: delay_s})
        if delayed._earliest.max() > MAX_NETWORK_TIME_S:
            raise InputError(f"the delay takes the train past {MAX_NETWORK_TIME_S:,} seconds")
        return delayed

    @cached_property
    def _earliest(self) -> Ints:
        earliest = self.stated.earliest.copy()
        for train, delay in self.entrance_delays.items():
            if delay:
                for operation, time in _entrances(self.stated, train).items():
                    earliest[operation] = time + delay
        return earliest

    @cached_property
    def traffic(self) -> Traffic:
        operations = attrs.evolve(self.stated, earliest=self._earliest, charges=Charges())
        charges, first = self.stated.charges, operations.first_operation
        # A charge from time 0 with no rate is the price of a route, not of a delay.
        is_price = (charges.rate == 0) & (charges.threshold == 0)
        price = np.zeros_like(operations.earliest)
        np.add.at(price, charges.operation[is_price], charges.increment[is_price])
        alone, forecast = _run_alone(operations, price)
        due = charges.operation[~is_price]
        longest = int(np.diff(first).max(initial=0))
        names = [f"operation {number}" for number in range(longest)]
        return Traffic(
            operations=operations,
            train_names=[str(train) for train in range(len(first) - 1)],
            resource_names=self.resource_names,
            labels=[name for count in np.diff(first).tolist() for name in names[:count]],
            forecast=forecast,
            dues=Dues(due, charges.threshold[~is_price], alone[due]),
        )


def _entrances(operations: Operations, train: int) -> dict[int, int]:
    """The first operations on track whose start is open, and when they could start."""
    first, end = operations.first_operation[train : train + 2].tolist()
    holding = set(operations.holds.operation.tolist())
    reached, entrances = {first: 0}, {}
    for operation in range(first, end):
        if operation not in reached:
            continue
        time = max(reached[operation], int(operations.earliest[operation]))
        is_open = operations.latest[operation] == NO_DEADLINE
        if (operation in holding and is_open) or operation == end - 1:
            entrances[operation] = time
            continue
        done = time + int(operations.duration[operation])
        onward = operations.successors[slice(*operations.first_successor[operation:][:2])]
        for successor in onward.tolist():
            reached[successor] = min(reached.get(successor, done), done)
    return entrances


def _run_alone(operations: Operations, price: Ints) -> tuple[Ints, Events]:
    """The start of each operation on the cheapest, then quickest, way to it; and those to exits."""
    earliest, latest = operations.earliest.tolist(), operations.latest.tolist()
    duration, prices = operations.duration.tolist(), price.tolist()
    first, successors = operations.first_successor.tolist(), operations.successors.tolist()
    # Missed deadlines, the price so far, the time, and the operation before.
    ways: list[tuple[int, int, int, int] | None] = [None] * len(earliest)
    times, before = [], []
    for operation, way in enumerate(ways):
        missed, paid, time, previous = way or (0, 0, 0, -1)
        time = max(time, earliest[operation])
        times.append(time)
        before.append(previous)
        missed += time > latest[operation]
        onward = missed, paid + prices[operation], time + duration[operation], operation
        for successor in successors[first[operation] : first[operation + 1]]:
            rival = ways[successor]
            if rival is None or onward < rival:
                ways[successor] = onward
    run = []
    for operation in (operations.first_operation[1:] - 1).tolist():
        while operation >= 0:
            run.append(operation)
            operation = before[operation]
    run.sort()
    alone = np.array(times, dtype=np.int64)
    return alone, in_order_of_time(run, alone[run])
