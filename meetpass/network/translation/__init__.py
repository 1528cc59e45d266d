"""A network as a search problem, and the search's plans as events of the network."""

import numpy as np

from meetpass.network.operations import Events, Operations
from meetpass.network.translation.building import ProblemBuilder
from meetpass.network.translation.facts import Facts
from meetpass.network.translation.pooling import Pools
from meetpass.network.translation.steps import Steps
from meetpass.search.problem import END_OF_TIME, NONE, Int32s
from meetpass.search.workspace import Plan

_LEAST_TICK_BITS, _MOST_TICK_BITS = 5, 12


class Translation:
    """With `until`, only operations that could start before it are kept apart.

    Trains keep to their `planned` routes and tracks where that costs nothing.
    Raises OverflowError for values that do not fit the kernel.
    """

    def __init__(
        self, operations: Operations, until: int | None = None, planned: Events | None = None
    ) -> None:
        facts = Facts(operations, planned)
        self._pools = Pools(facts, operations.bans_swaps)
        self._steps = [Steps(facts, self._pools, train) for train in range(len(facts.first) - 1)]
        builder = ProblemBuilder(operations, self._pools, _tick_bits(operations), until)
        for steps in self._steps:
            builder.add_train(steps)
        self.problem = builder.problem(operations.arcs)
        self.problem_with = builder.problem
        """The problem with only some of the arcs. Its events and legs are the same."""
        self._first_leg = np.searchsorted(self.problem.legs.tail, self.problem.legs.tail).tolist()
        """For each leg, the first from the same event."""

    def times_like(self, events: Events) -> Int32s:
        """Near enough to those of an earlier plan to guide a search."""
        bits, times = self.problem.tick_bits, self.problem.release.copy()
        ticks = np.arange(len(events.time)) - np.searchsorted(events.time, events.time)
        exact = (events.time << bits) + ticks.clip(max=(1 << bits) - 1)
        start = dict(zip(events.operation.tolist(), exact.tolist(), strict=True))
        firsts = self.problem.trains.first_event.tolist()
        for steps, first in zip(self._steps, firsts, strict=False):
            route = [operation for operation in steps.kind if operation in start]
            points = sorted(steps.path([steps.kind[operation] for operation in route]))
            own = times[first : first + len(steps.leaving)]
            own[points] = [start[operation] for operation in route]
            own[:] = np.maximum.accumulate(own)
        return times

    def events(self, plan: Plan) -> Events:
        route = None if plan.route is None else plan.route.tolist()
        run: list[int] = []
        starts: list[int] = []
        for steps, first in zip(
            self._steps, self.problem.trains.first_event.tolist(), strict=False
        ):
            point, kinds = 0, []
            while leaving := steps.leaving[point]:
                leg = NONE if route is None else route[first + point]
                step = leaving[0 if leg == NONE else leg - self._first_leg[leg]]
                starts.append(first + point)
                kinds.append(step.kind)
                point = step.head
            run += steps.operations(kinds)
        order = np.argsort(plan.times[starts], kind="stable")
        times = plan.times[starts][order] >> self.problem.tick_bits
        return Events(
            self._pools.assign(np.array(run, np.int64)[order].tolist(), times.tolist()), times
        )


def _tick_bits(operations: Operations) -> int:
    """As many as leave room for running the trains one after the other."""
    if not operations.bans_swaps:
        return 0
    start = max(operations.earliest.max(initial=0), operations.restrictions.end.max(initial=0))
    lengths = operations.arcs.length, *(side.length for side in operations.pairs)
    slowing = operations.restrictions.least.max(initial=0) * len(operations.duration)
    end = start + operations.duration.sum() + operations.holds.release.sum() + slowing
    end += sum(np.abs(length).sum() for length in lengths)
    spare = (END_OF_TIME // int(end + 1)).bit_length() - 1
    return min(max(spare, _LEAST_TICK_BITS), _MOST_TICK_BITS)
