"""Solving and weighing plans, for lines and networks alike. Much is loaded only when asked for."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from threading import Event
from typing import TYPE_CHECKING, Any, Literal, TypedDict, Unpack, overload

from meetpass.decision.methods import solve_any
from meetpass.errors import InputError
from meetpass.formats.atomic import write_atomically
from meetpass.formats.text import FilePath
from meetpass.line.model import Line
from meetpass.line.result import Progress, Result, Solution
from meetpass.network.instance import Instance
from meetpass.network.result import NetworkProgress, NetworkResult, NetworkSolution
from meetpass.passengers.options import PASSENGER_DELAY
from meetpass.solving.options import DispatchingRule, InitialBound, Method

if TYPE_CHECKING:
    from meetpass.decision.marks import AnyPlan
    from meetpass.decision.options import FrontMethod
    from meetpass.decision.results import Comparison, Front
    from meetpass.line.parts import Demand
    from meetpass.passengers.figures import PassengerFigures
    from meetpass.passengers.region import Region, Subject
    from meetpass.passengers.results import DelayManagement


class _Scoring(TypedDict, total=False):
    weights: Sequence[float]
    penalty_after: float
    penalty: float


class _Model(_Scoring, total=False):
    objective: Any
    limits: Mapping[str, float]
    horizon: float | None


class _Study(_Scoring, total=False):
    time_limit: float
    threads: int | None
    seed: int


class _FrontOptions(_Study, total=False):
    objective: str | None
    method: FrontMethod


class _ComparisonOptions(_Study, total=False):
    indicators: Sequence[str]
    rounds: int


class _Counting(TypedDict, total=False):
    stranded_penalty: float
    punctual_within: float


class _ManagementOptions(_Counting, total=False):
    iterations: int
    wait_up_to: Sequence[float]
    any_wait: bool
    time_limit: float
    threads: int | None
    seed: int


class _Options(_Model, total=False):
    stranded_penalty: float
    method: Method | Literal["milp"]
    solutions: int
    different_within: float | None
    time_limit: float | None
    rule: DispatchingRule
    initial_bound: InitialBound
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

    method: "auto", "heuristic", "exact", "greedy" or "milp".
    objective: "weighted-tardiness" for a line unless given; each kind of network has its own.
        Any indicator will do too, and "passenger-delay" where there is demand.
    stranded_penalty: for "passenger-delay", as for `manage_delays`.
    limits: the most that other indicators may be, by name.
    penalty_after, penalty: in minutes, for the indicator "penalised-delay".
    solutions: how many of the best to give.
    different_within: in place of the strict best, give solutions that differ as much as they
        can and cost at most this many percent more than the best.
    time_limit: seconds, 10 unless given; `math.inf` for none. The heuristic has none unless given.
    horizon: minutes from the present moment, or else the first event; later conflicts are left.
    rule: the heuristic's: "priority", "fifo" or "fofi".
    initial_bound: for "exact": "heuristic", "infinite", or the highest cost of interest.
    weights: by priority, for trains without their own; the last holds for all lower priorities.
    threads: all cores, up to 8, unless given. With 1, the same seed gives the same result.
    on_progress: called on this thread with each better plan, and five times a second.
    stop: set it from any thread to get the best so far. Ctrl-C does the same.
    """
    if options.get("objective") == PASSENGER_DELAY:
        from meetpass.passengers.solving import solve_for_passengers

        return solve_for_passengers(subject, options, on_progress, stop)
    if "stranded_penalty" in options:
        raise InputError(f"a penalty for stranded passengers applies only to {PASSENGER_DELAY}")
    return solve_any(subject, options, on_progress, stop)


def indicators(
    plan: AnyPlan | Solution | NetworkSolution, /, **options: Unpack[_Scoring]
) -> dict[str, float]:
    """The nine indicators of a timetable, a network's plan or a solution, by name."""
    from meetpass.decision.outcomes import plan_of
    from meetpass.decision.scoring import Scoring, score

    if isinstance(plan, Solution | NetworkSolution):
        plan = plan_of(plan)
    return score(plan, Scoring(**options))


def pareto_front(
    subject: Line | Instance,
    /,
    *,
    on_progress: Callable[[Front], object] | None = None,
    stop: Event | None = None,
    **options: Unpack[_FrontOptions],
) -> Front:
    """The plans that no other beats in both its cost and the value of the connections it keeps.

    method: "exact", "add", "remove" or "exhaustive".
    time_limit: seconds for the whole front, 60 unless given.
    on_progress: called on this thread with the front so far. The rest is as for `solve`.
    """
    from meetpass.decision.front.finding import find_front
    from meetpass.decision.options import FrontOptions

    return find_front(subject, FrontOptions(**options), on_progress, stop)


def compare(
    subject: Line | Instance,
    /,
    *,
    on_progress: Callable[[Comparison], object] | None = None,
    stop: Event | None = None,
    **options: Unpack[_ComparisonOptions],
) -> Comparison:
    """A plan for each indicator, ranked by data envelopment analysis.

    indicators: those to compare by; all nine unless given.
    rounds: how often inefficient formulations are solved again for a target, 5 unless given.
    time_limit: seconds for all solves together, 45 unless given.
    on_progress: called on this thread with the ranking so far. The rest is as for `solve`.
    """
    from meetpass.decision.comparing import compare_formulations
    from meetpass.decision.options import ComparisonOptions

    return compare_formulations(subject, ComparisonOptions(**options), on_progress, stop)


def write_mps(subject: Line | Instance, path: FilePath, /, **options: Unpack[_Model]) -> None:
    """Write the MILP of an objective and its limits atomically, with all its conflicts."""
    from meetpass.decision.solving import Task, mps_of

    write_atomically(path, mps_of(Task(subject, options)))


def manage_delays(
    subject: Subject,
    /,
    *,
    on_progress: Callable[[DelayManagement], object] | None = None,
    stop: Event | None = None,
    **options: Unpack[_ManagementOptions],
) -> DelayManagement:
    """Decide which trains of a region, a line or a network wait for passengers.

    iterations: the most between the network of stations and the track, 6 unless given.
    wait_up_to: the minutes of the baselines beside never waiting, 2 and 5 unless given.
    any_wait: whether trains may also wait for what the timetable does not offer.
    stranded_penalty: the minutes that a passenger left with no journey counts, 120 unless given.
    punctual_within: minutes, 5 unless given.
    time_limit: seconds, 60 unless given. The rest is as for `solve`.
    """
    from meetpass.passengers.managing import manage
    from meetpass.passengers.options import ManagementOptions

    return manage(subject, ManagementOptions(**options), on_progress, stop)


def passenger_figures(
    plan: AnyPlan | Solution | NetworkSolution, /, **options: Unpack[_Counting]
) -> PassengerFigures:
    """Passengers' delay, punctuality and missed changes in a plan of a line or a network."""
    from meetpass.decision.outcomes import plan_of
    from meetpass.passengers.figures import figures_of
    from meetpass.passengers.options import Counting

    if isinstance(plan, Solution | NetworkSolution):
        plan = plan_of(plan)
    return figures_of(plan, Counting(**options))


def read_region(path: FilePath, /) -> Region:
    """Read a region file. Raises `InputError`, naming the file, the place and the cause."""
    from meetpass.formats import region_file

    return region_file.read_region(path)


def write_region(region: Region, path: FilePath, /) -> None:
    """Write a region file atomically."""
    from meetpass.formats import region_file

    region_file.write_region(region, path)


def read_demand(path: FilePath, subject: Subject, /, *, times: Sequence[int] = ()) -> list[Demand]:
    """Read a CSV or XLSX table for these stations. Without times of its own it takes `times`."""
    from meetpass.exchange.demand_tables import read_demand_table
    from meetpass.passengers.region import stations_of

    return read_demand_table(Path(path), stations_of(subject), times, None, warnings.warn)
