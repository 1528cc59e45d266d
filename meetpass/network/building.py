"""Collects trains, operation by operation, into the arrays of `Operations`."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from meetpass.errors import InputError
from meetpass.limits import MAX_OPERATIONS
from meetpass.network.operations import NO_DEADLINE, Holds, Ints, Operations, Precedences


def columns(rows: Iterable[Iterable[int]], count: int) -> Ints:
    """Rows of `count` numbers as that many arrays, even when there are no rows."""
    return np.array(list(rows), dtype=np.int64).reshape(-1, count).T.copy()


def precedences(rows: Iterable[tuple[int, int, int]]) -> Precedences:
    tail, head, length = columns(rows, 3)
    return Precedences(tail=tail, head=head, length=length)


def holds(rows: Iterable[tuple[int, int, int]]) -> Holds:
    operation, resource, release = columns(rows, 3)
    return Holds(operation=operation, resource=resource, release=release)


def too_many_operations() -> InputError:
    return InputError(f"there are more operations than the limit of {MAX_OPERATIONS:,}")


class OperationsBuilder:
    def __init__(self) -> None:
        self.resources: dict[str, int] = {}
        self._first: list[int] = []
        self._priority: list[int] = []
        self._rows: list[tuple[int, int, int, int]] = []
        self._successors: list[int] = []
        self._holds: list[tuple[int, int, int]] = []

    def resource(self, name: str) -> int:
        return self.resources.setdefault(name, len(self.resources))

    def begin_train(self, priority: int = 1) -> int:
        """The number that the train's first operation will have."""
        self._first.append(len(self._rows))
        self._priority.append(priority)
        return len(self._rows)

    def add(
        self,
        duration: int,
        successors: Iterable[int],
        *,
        earliest: int = 0,
        latest: int = NO_DEADLINE,
        uses: Iterable[tuple[str, int]] = (),
    ) -> int:
        """`successors` count from the train's first operation. A use is a name and a release."""
        operation, first = len(self._rows), self._first[-1]
        if operation == MAX_OPERATIONS:
            raise too_many_operations()
        self._rows.append((earliest, latest, duration, len(self._successors)))
        for successor in successors:
            self._successors.append(first + successor)
        for name, release in uses:
            self._holds.append((operation, self.resource(name), release))
        return operation

    def build(self, **rest: Any) -> Operations:
        earliest, latest, duration, first_successor = columns(self._rows, 4)
        return Operations(
            first_operation=[*self._first, len(self._rows)],
            priority=self._priority,
            earliest=earliest,
            latest=latest,
            duration=duration,
            first_successor=np.append(first_successor, len(self._successors)),
            successors=self._successors,
            resource_count=len(self.resources),
            holds=holds(self._holds),
            **rest,
        )
