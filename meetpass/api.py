"""`solve`, for lines and networks alike."""

from collections.abc import Callable, Sequence
from threading import Event
from typing import Any, TypedDict, Unpack, overload

from meetpass.line.model import Line
from meetpass.line.options import Options
from meetpass.line.result import Progress, Result
from meetpass.line.solving import Solver
from meetpass.network.instance import Instance
from meetpass.network.options import NetworkOptions
from meetpass.network.result import NetworkProgress, NetworkResult
from meetpass.network.solving import NetworkSolver
from meetpass.solving.options import DispatchingRule, InitialBound, Method


class _Options(TypedDict, total=False):
    method: Method
    objective: Any
    solutions: int
    different_within: float | None
    time_limit: float | None
    horizon: float | None
    rule: DispatchingRule
    initial_bound: InitialBound
    weights: Sequence[float]
    threads: int | None
    seed: int


@overload
def solve(
    subject: Line,
    /,
    *,
    on_progress: Callable[[Progress], object] | None = None,
    stop: Event | None = None,
    **options: Unpack[_Options],
) -> Result: ...


@overload
def solve(
    subject: Instance,
    /,
    *,
    on_progress: Callable[[NetworkProgress], object] | None = None,
    stop: Event | None = None,
    **options: Unpack[_Options],
) -> NetworkResult: ...


def solve(
    subject: Line | Instance,
    /,
    *,
    on_progress: Callable[[Any], object] | None = None,
    stop: Event | None = None,
    **options: Unpack[_Options],
) -> Result | NetworkResult:
    """Resolve the conflicts of a line or a network. A wrong option raises `InputError`.

    method: "auto", "heuristic", "exact" or "greedy".
    objective: "weighted-tardiness" for a line unless given; each kind of network has its own.
    solutions: how many of the best to give.
    different_within: in place of the strict best, give solutions that differ as much as they
        can and cost at most this many percent more than the best.
    time_limit: seconds, 10 unless given; `math.inf` for none. The heuristic has none unless given.
    horizon: minutes from the first event; later conflicts are left.
    rule: the heuristic's: "priority", "fifo" or "fofi".
    initial_bound: for "exact": "heuristic", "infinite", or the highest cost of interest.
    weights: by priority, for trains without their own; the last holds for all lower priorities.
    threads: all cores, up to 8, unless given. With 1, the same seed gives the same result.
    on_progress: called on this thread with each better plan, and five times a second.
    stop: set it from any thread to get the best so far. Ctrl-C does the same.
    """
    if isinstance(subject, Line):
        return Solver(subject, Options(**options), on_progress).run(stop)
    return NetworkSolver(subject, NetworkOptions(**options), on_progress).run(stop)
