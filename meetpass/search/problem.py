"""A scheduling problem as the search sees it: events, arcs, routes, resources and costs."""

from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property
from math import gcd, isclose, lcm
from typing import TypeVar

import numpy as np
from attrs import asdict, field, frozen
from numpy.typing import ArrayLike, NDArray

Int32s = NDArray[np.int32]
_Table = TypeVar("_Table")

END_OF_TIME = 1_000_000_000
"""No event is later and no lag is longer, so a time plus a lag fits in 32 bits."""

MAX_WEIGHT_SUM = 2**30
"""With `END_OF_TIME`, this keeps every cost, and the sum of a few, inside 64 bits."""

NONE = -1

UNLINKED = -END_OF_TIME
"""As an event's lag: the next event does not simply follow it."""

FOR_EVER = END_OF_TIME
"""As a use's clearance: nothing can come after it."""

UNRANKED = 2
"""As a resource's `rule`: which of its two arcs holds does not make another solution."""

CLOSED = -1
"""As the least duration in a window: no use may overlap it."""


def _int32(values: ArrayLike) -> Int32s:
    wide = np.asarray(values, dtype=np.int64)
    if wide.size and np.abs(wide).max() > END_OF_TIME:
        raise OverflowError("a value of the problem is beyond the kernel's range")
    return np.ascontiguousarray(wide, dtype=np.int32)


@frozen(kw_only=True, eq=False)
class Trains:
    """Each train has consecutive events, numbered in the order in which it can reach them."""

    first_event: Int32s = field(converter=_int32)
    """For each train its first event, and after them the number of events."""
    priority: Int32s = field(converter=_int32)
    vehicle: Int32s = field(converter=_int32)
    """Trains of one vehicle never conflict on a track."""
    weight: Int32s = field(converter=_int32)
    """Roughly what a second of its delay costs. It only steers the search."""


@frozen(kw_only=True, eq=False)
class Charges:
    """From `due` on, an event costs `increment`, and `weight` a second.

    An event has at most one charge, and none inside a fork.
    """

    event: Int32s = field(converter=_int32)
    due: Int32s = field(converter=_int32)
    weight: Int32s = field(converter=_int32)
    increment: Int32s = field(converter=_int32)


@frozen(kw_only=True, eq=False)
class Legs:
    """Where routes part, a train takes one path of legs through the fork, until they rejoin.

    A leg starts at its `tail`, and ends at its `head` at least `lag` later. Legs are in order of
    tail. `earliest` only gives bounds; where it can bind, a rule must enforce it.
    """

    fork: Int32s = field(converter=_int32, default=())
    tail: Int32s = field(converter=_int32, default=())
    head: Int32s = field(converter=_int32, default=())
    lag: Int32s = field(converter=_int32, default=())
    earliest: Int32s = field(converter=_int32, default=())
    planned: Int32s = field(converter=_int32, default=())
    """Of plans that cost the same, the one that takes more of these legs is better."""


@frozen(kw_only=True, eq=False)
class Arcs:
    """Fixed arcs between events outside forks: `head` is at least `lag` after `tail`.

    The event after the last is the origin, at time 0. An arc into it is a deadline.
    """

    tail: Int32s = field(converter=_int32)
    head: Int32s = field(converter=_int32)
    lag: Int32s = field(converter=_int32)


@frozen(kw_only=True, eq=False)
class Resources:
    """A resource with a capacity is a pool; one with capacity 0 is a track.

    A pool holds that many uses at once, both their ends included. On a track, of any two uses
    one goes first. If they have one direction, the other starts and ends at least `headway`
    later. If not, or if the track is `exclusive`, it starts at least the first one's
    `clearance` after that has ended.

    A `rule` is no place: each of its uses stands for an arc from `start` to `end`, as long as its
    `clearance`. If the routes take the legs of all of them, at least one of the arcs holds.
    """

    capacity: Int32s = field(converter=_int32)
    headway: Int32s = field(converter=_int32)
    exclusive: Int32s = field(converter=_int32)
    ordered: Int32s = field(converter=_int32)
    """Whether another order of its uses makes another solution. A rule is then a pair."""
    implied: Int32s = field(converter=_int32)
    """Whether it follows from the others. Such a track only keeps opposing uses apart."""
    block: Int32s = field(converter=_int32)
    """Whether it is an exclusive track on which trains can never change places with the next."""
    rule: Int32s = field(converter=_int32)


@frozen(kw_only=True, eq=False)
class Uses:
    """A resource is in use from one event to another."""

    resource: Int32s = field(converter=_int32)
    start: Int32s = field(converter=_int32)
    end: Int32s = field(converter=_int32)
    direction: Int32s = field(converter=_int32)
    clearance: Int32s = field(converter=_int32)
    enforced: Int32s = field(converter=_int32)
    """0 for a use beyond the horizon, whose conflicts are left alone."""
    leg: Int32s = field(converter=_int32)
    """The leg that makes the use, and starts at one of its two events. NONE is any route."""


@frozen(kw_only=True, eq=False)
class Windows:
    """A use that overlaps the inside of a window on its track lasts at least `least`."""

    resource: Int32s = field(converter=_int32)
    start: Int32s = field(converter=_int32)
    end: Int32s = field(converter=_int32)
    least: Int32s = field(converter=_int32)
    enforced: Int32s = field(converter=_int32)


@frozen(kw_only=True, eq=False)
class Problem:
    release: Int32s = field(converter=_int32)
    """For each event its earliest time."""
    lag: Int32s = field(converter=_int32)
    """For each event the least time to its train's next, or UNLINKED."""
    trains: Trains
    charges: Charges
    legs: Legs = Legs()
    arcs: Arcs
    resources: Resources
    uses: Uses
    windows: Windows
    maximum: bool
    """Whether the cost is the greatest charge, not the sum."""
    tick_bits: int = 0
    """Times have this many bits below the second, which order the events of one instant.

    A lag of 1 is then one tick. A lag of a second or more counts from the whole second.
    """

    def __attrs_post_init__(self) -> None:
        if self.charges.weight.sum(dtype=np.int64) > MAX_WEIGHT_SUM:
            raise OverflowError("the weights are beyond the kernel's range")

    def costs(self, times: Int32s) -> NDArray[np.int64]:
        """What each charge comes to at these times."""
        charges = self.charges
        late = (times[charges.event].astype(np.int64) - charges.due) >> self.tick_bits
        return np.where(late < 0, 0, late * charges.weight + charges.increment)

    def detours(self, route: Int32s | None) -> int:
        """How many planned legs these routes leave out."""
        return 0 if route is None else len(self.legs_left_out(route))

    def legs_left_out(self, route: Int32s) -> NDArray[np.intp]:
        planned = np.flatnonzero(self.legs.planned)
        left_out: NDArray[np.intp] = planned[route[self.legs.tail[planned]] != planned]
        return left_out

    @property
    def train_count(self) -> int:
        return len(self.trains.priority)

    @property
    def second(self) -> int:
        return 1 << self.tick_bits

    def trains_of(self, events: Int32s) -> Int32s:
        """The origin belongs to NONE."""
        trains = np.searchsorted(self.trains.first_event, events, side="right") - 1
        return np.where(events == len(self.release), NONE, trains).astype(np.int32)

    @cached_property
    def use_trains(self) -> Int32s:
        """For each use its train. In a rule, that is the leg's, or else the one held back."""
        uses, origin = self.uses, len(self.release)
        is_rule = self.resources.rule[uses.resource] > 0
        events = np.where(is_rule & (uses.end != origin), uses.end, uses.start)
        events[uses.leg != NONE] = self.legs.tail[uses.leg[uses.leg != NONE]]
        return self.trains_of(events)

    @cached_property
    def least_cost(self) -> int:
        """The cost with no train waiting for another."""
        costs = self.costs(self.release)
        return int(costs.max(initial=0) if self.maximum else costs.sum())


def with_rows(table: _Table, **values: ArrayLike) -> _Table:
    """One of a problem's tables with more rows. In a single row, a column not given is 0."""
    columns = asdict(table, recurse=False)  # type: ignore[arg-type]
    return type(table)(**{n: np.append(c, values.get(n, 0)) for n, c in columns.items()})


def whole_weights(weights: Sequence[float]) -> tuple[list[int], float]:
    """Weights as whole numbers, and what they were multiplied by.

    They are exact where that fits. Otherwise they are rounded down, so bounds stay true.
    """
    fractions = {w: Fraction(w).limit_denominator(10**7) for w in set(weights)}
    scale = 1
    for fraction in fractions.values():
        scale = min(lcm(scale, fraction.denominator), 2**200)
    exact = all(isclose(fraction, w, rel_tol=1e-14) for w, fraction in fractions.items())
    if exact and scale < 2**200:
        whole = [int(fractions[w] * scale) for w in weights]
        divisor = gcd(*whole) or 1
        if sum(whole) // divisor <= MAX_WEIGHT_SUM and max(whole, default=0) <= divisor * 10**9:
            return [w // divisor for w in whole], scale / divisor
    factor = min(END_OF_TIME / sum(weights), 1e300)
    return [int(w * factor) for w in weights], factor
