"""What every kind of network comes down to: trains as graphs of operations that hold resources.

Operations are numbered through all trains. Times and lengths are whole seconds.
"""

import numpy as np
from attrs import field, frozen
from numpy.typing import ArrayLike, NDArray

Ints = NDArray[np.int64]

NO_DEADLINE = 2**62
CLOSED = -1
"""As the least duration in a window: no operation may overlap it."""


def _ints(values: ArrayLike) -> Ints:
    return np.asarray(values, dtype=np.int64)


@frozen(kw_only=True, eq=False)
class Holds:
    """An operation holds a resource until its train's next one starts, and `release` longer.

    A train's last operation holds its resources for ever.
    """

    operation: Ints = field(converter=_ints, default=())
    resource: Ints = field(converter=_ints, default=())
    release: Ints = field(converter=_ints, default=())


@frozen(kw_only=True, eq=False)
class Charges:
    """An operation that starts at `threshold` or later costs `increment`, and `rate` a second."""

    operation: Ints = field(converter=_ints, default=())
    threshold: Ints = field(converter=_ints, default=())
    rate: Ints = field(converter=_ints, default=())
    increment: Ints = field(converter=_ints, default=())


@frozen(kw_only=True, eq=False)
class Precedences:
    """If both are run, `head` starts at least `length` after `tail`, which may be negative.

    Where swaps are banned, a length of 0 also puts `tail` first in the list of events.
    """

    tail: Ints = field(converter=_ints, default=())
    head: Ints = field(converter=_ints, default=())
    length: Ints = field(converter=_ints, default=())


@frozen(kw_only=True, eq=False)
class Restrictions:
    """An operation that holds the resource strictly inside the window lasts at least `least`."""

    resource: Ints = field(converter=_ints, default=())
    start: Ints = field(converter=_ints, default=())
    end: Ints = field(converter=_ints, default=())
    least: Ints = field(converter=_ints, default=())


@frozen(kw_only=True, eq=False)
class Operations:
    """A train runs one path from its first operation to its last. Successors have higher numbers.

    The readers check their input, so nothing is checked here.
    """

    first_operation: Ints = field(converter=_ints)
    """For each train its first operation, and after them the number of operations."""
    priority: Ints = field(converter=_ints)
    """For each train; 1 is highest. Only the dispatching rule reads it."""
    earliest: Ints = field(converter=_ints)
    latest: Ints = field(converter=_ints)
    duration: Ints = field(converter=_ints)
    first_successor: Ints = field(converter=_ints)
    """For each operation where its `successors` begin, and after them their number."""
    successors: Ints = field(converter=_ints)
    resource_count: int
    holds: Holds = Holds()
    charges: Charges = Charges()
    arcs: Precedences = Precedences()
    pairs: tuple[Precedences, Precedences] = (Precedences(), Precedences())
    """Of the two arcs in each row, at least one holds. No routes part before them."""
    restrictions: Restrictions = Restrictions()
    maximum: bool = False
    """Whether the cost is the greatest charge, not their sum."""
    bans_swaps: bool = True
    """Whether a resource must be left earlier in the list of events than it is taken."""


@frozen(eq=False)
class Events:
    """A plan: the operations that are run and their starts, in the order in which they happen."""

    operation: Ints = field(converter=_ints)
    time: Ints = field(converter=_ints)
