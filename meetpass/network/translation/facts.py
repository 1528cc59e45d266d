"""The operations as plain lists, without what can never matter to a search."""

from collections import defaultdict
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from meetpass.network.operations import Events, Operations

Hold = tuple[int, int]
"""A resource and its release time."""

Charge = tuple[int, int, int]
"""A threshold, a rate and an increment."""


class Terms(NamedTuple):
    """All that an operation asks of its train, but for resources."""

    earliest: int
    latest: int
    duration: int
    is_exit: bool
    charges: tuple[Charge, ...]
    arcs: tuple[tuple[int, ...], ...]


class Facts:
    """Left out are earliest starts that every route implies, and resources of a single train."""

    def __init__(self, operations: Operations, planned: Events | None) -> None:
        self.first: list[int] = operations.first_operation.tolist()
        trains = np.repeat(np.arange(len(self.first) - 1), np.diff(self.first))
        self.train: list[int] = trains.tolist()
        flat, bounds = operations.successors.tolist(), operations.first_successor.tolist()
        self.successors = [tuple(sorted(set(flat[a:b]))) for a, b in pairwise(bounds)]
        self.predecessors: list[tuple[int, ...]] = [()] * len(self.train)
        for operation, successors in enumerate(self.successors):
            for successor in successors:
                self.predecessors[successor] += (operation,)
        self.planned: set[int] = set(() if planned is None else planned.operation.tolist())
        self.restricted: set[int] = set(operations.restrictions.resource.tolist())
        self.holds = self._holds(operations)
        self.terms = self._terms(operations)

    def _holds(self, operations: Operations) -> list[tuple[Hold, ...]]:
        holds = operations.holds
        rows = np.column_stack((holds.operation, holds.resource, holds.release)).tolist()
        users = defaultdict(set)
        for operation, resource, _ in rows:
            users[resource].add(self.train[operation])
        releases: list[dict[int, int]] = [{} for _ in self.train]
        for operation, resource, release in rows:
            if len(users[resource]) > 1 or resource in self.restricted:
                releases[operation][resource] = max(release, releases[operation].get(resource, 0))
        return [tuple(sorted(held.items())) for held in releases]

    def _terms(self, operations: Operations) -> list[Terms]:
        charges, arcs = defaultdict(list), defaultdict(list)
        table = operations.charges
        columns = table.operation, table.threshold, table.rate, table.increment
        for operation, threshold, rate, increment in np.column_stack(columns).tolist():
            if rate or increment:
                charges[operation].append((threshold, rate, increment))
        for kind, links in enumerate((operations.arcs, *operations.pairs)):
            for tail, head, length in np.column_stack(
                (links.tail, links.head, links.length)
            ).tolist():
                arcs[tail].append((kind, 0, head, length))
                arcs[head].append((kind, 1, tail, length))
        duration, latest = operations.duration.tolist(), operations.latest.tolist()
        terms, ends = [], [0] * len(self.train)
        for operation, earliest in enumerate(operations.earliest.tolist()):
            implied = min((ends[before] for before in self.predecessors[operation]), default=0)
            ends[operation] = max(earliest, implied) + duration[operation]
            is_exit = not self.successors[operation]
            terms.append(
                Terms(
                    earliest if earliest > implied else 0,
                    latest[operation],
                    0 if is_exit else duration[operation],
                    is_exit,
                    tuple(sorted(charges.get(operation, ()))),
                    tuple(sorted(arcs.get(operation, ()))),
                )
            )
        return terms
