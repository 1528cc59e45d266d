"""Finding the same trains and places again in a line that was edited during the day."""

from collections.abc import Mapping
from typing import Self

import numpy as np
from attrs import evolve, frozen
from numpy.typing import NDArray

from meetpass.dispatch.orders import Order
from meetpass.line.calls import Ints
from meetpass.line.model import Line
from meetpass.line.parts import Call

Names = Mapping[str, str]
"""The new ones by the old."""

_Calls = tuple[Call, ...]


@frozen(eq=False, kw_only=True)
class Run:
    """What is known of one train, and its part of the accepted plan."""

    calls: _Calls
    reported: Ints
    delays: Mapping[int, tuple[int, int]]
    """By its own events, from 0."""
    times: Ints
    decided: NDArray[np.bool_]

    def renamed(self, places: Names) -> Self:
        return evolve(self, calls=_renamed_calls(self.calls, places))

    def undecided(self) -> Self:
        return evolve(self, decided=np.zeros_like(self.decided))

    def same_places(self, calls: _Calls) -> dict[int, int]:
        """For each of its calls, the new one there. None if the train now runs the other way."""
        numbers = {call.at: n for n, call in enumerate(self.calls)}
        found = {numbers[call.at]: n for n, call in enumerate(calls) if call.at in numbers}
        return found if list(found) == sorted(found) else {}

    def calls_unchanged(self, calls: _Calls) -> int:
        """How many from the start. The run on from the last of them may differ."""
        for count, (old, new) in enumerate(zip(self.calls, calls, strict=False)):
            if old != new:
                return count + (evolve(old, min_run_s=new.min_run_s) == new)
        return min(len(self.calls), len(calls))


def new_places(old: Line, new: Line) -> Names:
    if len(old.meetpoints) != len(new.meetpoints):
        return {}
    return {
        before.name: after.name
        for before, after in zip(old.meetpoints, new.meetpoints, strict=True)
        if before.name not in new.meetpoint_numbers and after.name not in old.meetpoint_numbers
    }


def new_ids(old: Line, new: Line, places: Names) -> Names:
    """A new train with the very calls of one that has gone is that train."""
    gone = {
        _renamed_calls(train.calls, places): train.id
        for train in old.trains
        if train.id not in new.train_numbers
    }
    added = (train for train in new.trains if train.id not in old.train_numbers)
    return {gone[train.calls]: train.id for train in added if train.calls in gone}


def renamed_order(order: Order, ids: Names, places: Names) -> Order:
    return evolve(
        order,
        train=ids.get(order.train, order.train),
        at=places.get(order.at, order.at),
        others=tuple(ids.get(other, other) for other in order.others),
    )


def _renamed_calls(calls: _Calls, places: Names) -> _Calls:
    return tuple(evolve(call, at=places[call.at]) if call.at in places else call for call in calls)
