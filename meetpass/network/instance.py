"""The one face that every kind of network shows."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import ClassVar, Self

import attrs
import numpy as np

from meetpass.clock import format_time
from meetpass.errors import InputError, unknown
from meetpass.network.costing import Costing
from meetpass.network.operations import Ints
from meetpass.network.traffic import Traffic


@attrs.frozen(eq=False, repr=False)
class Instance(ABC):
    """A network file, an alternative graph, a DISPLIB problem or a job shop. Immutable."""

    kind: ClassVar[str]
    """With its article: "a job shop"."""
    train_noun: ClassVar[str] = "train"
    has_clock: ClassVar[bool] = False
    """Whether its times are times of day, not plain numbers."""
    cost_unit: ClassVar[str] = ""
    has_priorities: ClassVar[bool] = False
    """Whether weights by priority mean anything to it."""
    has_entrance_delays: ClassVar[bool] = False
    has_horizon: ClassVar[bool] = True

    name: str = attrs.field(default="", kw_only=True)

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self.name!r}: {len(self.traffic.train_names)} trains>"

    @property
    @abstractmethod
    def traffic(self) -> Traffic: ...

    @property
    @abstractmethod
    def objectives(self) -> tuple[str, ...]:
        """Those that apply. The first is the default."""

    @abstractmethod
    def costing(self, objective: str, weights: Sequence[float]) -> Costing:
        """`objective` is one of `objectives`, and `weights` are by priority."""

    def entrance_delay(self, train: int) -> int:
        return 0

    def with_entrance_delay(self, train: int, delay_s: int) -> Self:
        """A copy in which that train comes this much later than planned."""
        raise InputError(f"{self.kind} has no entrance delays")

    def format_time(self, time: int) -> str:
        return format_time(time, seconds=True) if self.has_clock else str(time)

    def describe(self, operation: int) -> str:
        traffic = self.traffic
        name = traffic.train_names[traffic.train[operation]]
        return f"{self.train_noun} {name} at {traffic.labels[operation]}"

    def locate(self, trains: Sequence[str], labels: Sequence[str]) -> Ints:
        """The operations of a list of events that names them. Raises `InputError` off a route."""
        names = {name: train for train, name in enumerate(self.traffic.train_names)}
        events_of: dict[str, list[int]] = {}
        for event, name in enumerate(trains):
            events_of.setdefault(name, []).append(event)
        found = np.zeros(len(trains), dtype=np.int64)
        for name, events in events_of.items():
            if name not in names:
                raise unknown(self.train_noun, name, names)
            found[events] = self._follow(names[name], [labels[event] for event in events])
        return found

    def _follow(self, train: int, labels: list[str]) -> list[int]:
        """Two routes may share their labels for a while, so all that fit are followed."""
        traffic = self.traffic
        ahead = {int(traffic.operations.first_operation[train]): -1}
        came_from: list[dict[int, int]] = []
        for label in labels:
            here = {op: before for op, before in ahead.items() if traffic.labels[op] == label}
            if not here:
                where = f"after {labels[len(came_from) - 1]}" if came_from else "at its start"
                error = unknown("next step", label, [traffic.labels[op] for op in ahead])
                name = traffic.train_names[train]
                raise InputError(f"{self.train_noun} {name} leaves its routes {where}: {error}")
            came_from.append(here)
            ahead = {successor: op for op in here for successor in traffic.successors(op)}
        route = [max(came_from[-1])]
        for here in reversed(came_from[1:]):
            route.append(here[route[-1]])
        return route[::-1]
