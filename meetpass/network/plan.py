"""Routes and times for the trains of a network: as forecast, or as a solution has them."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from attrs import evolve, frozen
from numpy.typing import NDArray

from meetpass.errors import unknown
from meetpass.line.parts import DEFAULT_WEIGHTS
from meetpass.network.instance import Instance
from meetpass.network.operations import Events, Holds, Ints, Precedences
from meetpass.solving.options import check_choice

FOR_EVER = 2**32
"""The end of a train's last operation."""
STRIDE = 2**33
"""Resources are swept in one pass, by a key of resource * STRIDE + time."""


@frozen(eq=False)
class Occupations:
    """A train has a resource from `start` to `end`, and others may have it from `free`."""

    operation: Ints
    train: Ints
    resource: Ints
    start: Ints
    end: Ints
    free: Ints

    def take(self, rows: Ints) -> "Occupations":
        parts = self.operation, self.train, self.resource, self.start, self.end, self.free
        return Occupations(*(part[rows] for part in parts))


@frozen(eq=False, repr=False)
class NetworkPlan:
    instance: Instance
    events: Events

    def __repr__(self) -> str:
        return f"<NetworkPlan of {self.instance!r}>"

    @cached_property
    def position(self) -> Ints:
        """For each operation its place in the list of events, or -1 if it is not run."""
        position = np.full(len(self.instance.traffic.labels), -1)
        position[self.events.operation] = np.arange(len(self.events.operation))
        return position

    @cached_property
    def start(self) -> Ints:
        """For each operation, or -1 if it is not run."""
        return np.append(self.events.time, -1)[self.position]

    @cached_property
    def run(self) -> Ints:
        """The operations that are run, train after train, each in the order of its route."""
        return np.flatnonzero(self.position >= 0)

    @cached_property
    def following(self) -> Ints:
        """For each operation the next that its train runs, or -1."""
        following, train = np.full(len(self.position), -1), self.instance.traffic.train[self.run]
        goes_on = np.flatnonzero(train[:-1] == train[1:])
        following[self.run[goes_on]] = self.run[goes_on + 1]
        return following

    def route(self, train: int) -> Ints:
        """The operations that one train runs."""
        bounds = self.instance.traffic.operations.first_operation[train : train + 2]
        return self.run[slice(*np.searchsorted(self.run, bounds))]

    def of(self, train_id: str) -> list[tuple[str, int]]:
        """Where one train goes, and when it gets there."""
        traffic = self.instance.traffic
        if train_id not in traffic.train_names:
            raise unknown(self.instance.train_noun, train_id, traffic.train_names)
        route = self.route(traffic.train_names.index(train_id)).tolist()
        return [(traffic.labels[operation], int(self.start[operation])) for operation in route]

    def occupations(self, holds: Holds) -> Occupations:
        used = self.position[holds.operation] >= 0
        operation = holds.operation[used]
        end = np.append(self.start, FOR_EVER)[self.following[operation]]
        train, start = self.instance.traffic.train[operation], self.start[operation]
        free = end + holds.release[used]
        return Occupations(operation, train, holds.resource[used], start, end, free)

    @cached_property
    def blocking_times(self) -> Occupations:
        """The operations through which a train keeps a resource count as one, named by the first.

        They are in order of resource and time.
        """
        held = self.occupations(self.instance.traffic.occupation)
        held = held.take(np.lexsort((held.operation, held.resource)))
        if not len(held.start):
            return held
        is_new = np.append(True, (np.diff(held.resource) != 0) | (np.diff(held.train) != 0))
        offset = np.cumsum(is_new) * STRIDE
        is_new[1:] |= (offset + held.start)[1:] > np.maximum.accumulate(offset + held.free)[:-1]
        firsts = np.flatnonzero(is_new)
        end, free = (np.maximum.reduceat(times, firsts) for times in (held.end, held.free))
        joined = evolve(held.take(firsts), end=end, free=free)
        order = self.position[joined.operation], joined.free, joined.start, joined.resource
        return joined.take(np.lexsort(order))

    def keeps(self, arcs: Precedences) -> NDArray[np.bool_]:
        """For each arc whether it holds. One to or from an operation that is not run does."""
        tail, head = self.position[arcs.tail], self.position[arcs.head]
        kept = self.start[arcs.head] >= self.start[arcs.tail] + arcs.length
        if self.instance.traffic.operations.bans_swaps:
            kept &= (arcs.length != 0) | (tail < head)
        is_kept: NDArray[np.bool_] = kept | (tail < 0) | (head < 0)
        return is_kept

    def tardiness(self) -> Ints:
        """For each train, how late it is at its last due time, or else against the forecast."""
        traffic, dues = self.instance.traffic, self.instance.traffic.dues
        late = self._lost_by_the_exit()
        rows = np.flatnonzero(self.position[dues.operation] >= 0)
        rows = rows[np.lexsort((-dues.planned[rows], dues.operation[rows]))][::-1]
        trains, last = np.unique(traffic.train[dues.operation[rows]], return_index=True)
        late[trains] = (self.start[dues.operation] - dues.planned)[rows[last]]
        return late.clip(min=0)

    def consecutive_delays(self) -> Ints:
        """For each train, its greatest delay beyond what it would have alone."""
        traffic, dues = self.instance.traffic, self.instance.traffic.dues
        late, is_run = self._lost_by_the_exit().clip(min=0), self.position[dues.operation] >= 0
        late[traffic.train[dues.operation]] = 0
        beyond = self.start[dues.operation] - np.maximum(dues.planned, dues.alone)
        np.maximum.at(late, traffic.train[dues.operation[is_run]], beyond[is_run])
        return late

    def _lost_by_the_exit(self) -> Ints:
        exits = self.instance.traffic.exits
        return self.start[exits] - forecast(self.instance).start[exits]

    def cost(
        self, objective: str | None = None, weights: Sequence[float] = DEFAULT_WEIGHTS
    ) -> float:
        """By the instance's first objective, unless another is given."""
        objective = objective or self.instance.objectives[0]
        check_choice("objective", objective, self.instance.objectives)
        return self.instance.costing(objective, weights).cost(self.start)


def forecast(instance: Instance) -> NetworkPlan:
    """Every train on its planned route, as early as it could run were it alone."""
    return NetworkPlan(instance, instance.traffic.forecast)
