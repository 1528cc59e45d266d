"""A search problem while its rows are collected. Times and lags are in ticks."""

import copy
from collections.abc import Iterable, Sequence
from typing import Any

import attrs
import numpy as np

from meetpass.network.building import columns
from meetpass.network.operations import Operations
from meetpass.network.translation.pooling import Pools
from meetpass.search import problem as search
from meetpass.search.problem import END_OF_TIME, UNLINKED

ORIGIN = -1
"""Stands for the origin until the events have been counted."""

Arc = tuple[int, int, int]


@attrs.define
class Use:
    resource: int
    start: int
    end: int
    clearance: int
    is_enforced: bool
    leg: int


class Draft:
    def __init__(self, operations: Operations, pools: Pools, tick_bits: int) -> None:
        self._operations, self._pools, self.bits = operations, pools, tick_bits
        self.first_event = [0]
        self.weights: list[int] = []
        self.release: list[int] = []
        self.lag: list[int] = []
        self.legs: list[tuple[int, ...]] = []
        self.arcs: list[Arc] = []
        self.charges: list[tuple[int, ...]] = []
        self.uses: list[Use] = []
        self._are_pairs: list[bool] = []

    def copy(self) -> "Draft":
        """One that can be given other arcs and rules."""
        draft = copy.copy(self)
        draft.arcs, draft.uses, draft._are_pairs = self.arcs[:], self.uses[:], self._are_pairs[:]
        return draft

    def gap(self, seconds: int) -> int:
        """Where swaps are banned, no gap is less than a tick."""
        return seconds << self.bits or int(self.bits > 0)

    def add_loose_event(self, release: int) -> int:
        """One of the present train that lies on no route."""
        self.release.append(min(release, END_OF_TIME - 1))
        self.lag.append(UNLINKED)
        return len(self.release) - 1

    def add_rule(self, arc: Arc, legs: Iterable[int]) -> None:
        """The arc holds if the routes take all these legs."""
        resource = self._new_rule(is_pair=False)
        self.uses += (Use(resource, *arc, True, leg) for leg in legs)

    def add_pair(self, arcs: Iterable[Arc], is_enforced: bool) -> None:
        resource = self._new_rule(is_pair=True)
        self.uses += (Use(resource, *arc, is_enforced, search.NONE) for arc in arcs)

    def _new_rule(self, is_pair: bool) -> int:
        self._are_pairs.append(is_pair)
        return self._operations.resource_count + len(self._are_pairs) - 1

    def problem(self, until: int) -> search.Problem:
        rows = [(u.resource, u.start, u.end, u.clearance, u.is_enforced, u.leg) for u in self.uses]
        resource, start, end, clearance, enforced, leg = columns(rows, 6)
        tail, head, lag = columns(self.arcs, 3)
        for events in (start, end, tail, head):
            events[events == ORIGIN] = len(self.release)
        return search.Problem(
            release=self.release,
            lag=self.lag,
            trains=search.Trains(
                first_event=self.first_event,
                priority=self._operations.priority,
                vehicle=np.arange(len(self.weights)),
                weight=self.weights,
            ),
            charges=_table(search.Charges, self.charges),
            legs=_table(search.Legs, self.legs),
            arcs=search.Arcs(tail=tail, head=head, lag=lag),
            resources=self._resources(with_swaps=resource[clearance == 0]),
            uses=search.Uses(
                resource=resource,
                start=start,
                end=end,
                direction=np.zeros_like(start),
                clearance=clearance,
                enforced=enforced,
                leg=leg,
            ),
            windows=self._windows(until),
            maximum=self._operations.maximum,
            tick_bits=self.bits,
        )

    def _resources(self, with_swaps: Any) -> search.Resources:
        count = self._operations.resource_count
        rule = np.arange(count + len(self._are_pairs)) >= count
        capacity = np.zeros(len(rule), np.int64)
        for resource, tracks in self._pools.tracks.items():
            capacity[resource] = len(tracks)
        is_track = ~rule & (capacity == 0)
        block = is_track.copy()
        block[with_swaps] = False
        return search.Resources(
            capacity=capacity,
            headway=np.zeros_like(capacity),
            exclusive=is_track,
            ordered=np.concatenate((is_track[:count], self._are_pairs)),
            implied=np.zeros_like(capacity),
            block=block,
            rule=rule,
        )

    def _windows(self, until: int) -> search.Windows:
        table, bits = self._operations.restrictions, self.bits
        return search.Windows(
            resource=table.resource,
            start=((table.start + 1) << bits) - 1,
            end=table.end << bits,
            least=np.where(table.least < 0, search.CLOSED, table.least << bits),
            enforced=table.start < until,
        )


def _table(kind: Any, rows: Sequence[Sequence[int]]) -> Any:
    names = attrs.fields_dict(kind)
    return kind(**dict(zip(names, columns(rows, len(names)), strict=True)))
