"""How the plans of a network are priced."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from attrs import field, frozen
from numpy.typing import ArrayLike, NDArray

from meetpass.network.operations import Ints
from meetpass.network.traffic import Dues

MAX_CONSECUTIVE_DELAY = "max-consecutive-delay"


def _prices(values: ArrayLike) -> NDArray[Any]:
    """Whole prices stay whole, since a float cannot hold every cost exactly."""
    prices = np.asarray(values)
    return prices.astype(np.int64) if (prices == np.floor(prices)).all() else prices


@frozen(kw_only=True, eq=False)
class Costing:
    """An operation that starts at `threshold` or later costs `increment`, and `rate` a second."""

    operation: Ints
    threshold: Ints
    rate: NDArray[Any] = field(converter=_prices)
    increment: NDArray[Any] = field(converter=_prices)
    maximum: bool = False
    """Whether the cost is the greatest charge, not their sum."""
    divisor: int = 1
    """60 gives the cost in minutes."""

    def charges(self, start: Ints) -> NDArray[Any]:
        """Each charge, undivided. `start` is by operation, and negative for one that is not run."""
        late = start[self.operation] - self.threshold
        is_due = (start[self.operation] >= 0) & (late >= 0)
        return np.where(is_due, self.rate * late + self.increment, 0)

    def cost(self, start: Ints) -> float:
        charges = self.charges(start)
        total: float = (charges.max(initial=0) if self.maximum else charges.sum()).item()
        return total if self.divisor == 1 else total / self.divisor


def consecutive_delay(dues: Dues, divisor: int) -> Costing:
    """The greatest delay beyond what a train would have alone."""
    return Costing(
        operation=dues.operation,
        threshold=np.maximum(dues.planned, dues.alone),
        rate=np.ones_like(dues.operation),
        increment=np.zeros_like(dues.operation),
        maximum=True,
        divisor=divisor,
    )


def tardiness(
    objective: str, operation: Ints, due: Ints, weights: Sequence[float], divisor: int
) -> Costing:
    """One of the four objectives of lines."""
    return Costing(
        operation=operation,
        threshold=due,
        rate=weights if "weighted" in objective else np.ones_like(operation),
        increment=np.zeros_like(operation),
        maximum=objective.startswith("max"),
        divisor=divisor,
    )
