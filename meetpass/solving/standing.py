"""How a plan of a result stands against the best and against the bound."""

import math
from typing import Any

import numpy as np
from attrs import frozen
from numpy.typing import NDArray

from meetpass.solving.result import Costed, ResultOf, relative_gap


@frozen
class Standing:
    """Delays are in seconds, at the ends of the trains' runs."""

    total_delay: int
    worst_delay: int
    trains_late: int
    is_optimal: bool
    """Only by proof."""
    extra_cost: float
    """Over the best plan of the result."""
    gap: float


def standing_of(solution: Costed, late: NDArray[np.int64], result: ResultOf[Any]) -> Standing:
    """`late` is by train."""
    # A search that did not start from the heuristic's plan may stop before it has matched it.
    least = min(plan.cost for plan in (solution, result.best, result.heuristic) if plan)
    is_level = math.isclose(solution.cost, least, rel_tol=1e-12, abs_tol=1e-9)
    return Standing(
        total_delay=int(late.sum()),
        worst_delay=int(late.max(initial=0)),
        trains_late=int(np.count_nonzero(late)),
        is_optimal=is_level and result.status == "optimal",
        extra_cost=0 if is_level else solution.cost - least,
        gap=relative_gap(solution.cost, result.lower_bound),
    )
