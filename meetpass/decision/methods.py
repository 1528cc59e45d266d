"""Which solver a solve needs. Those of this package are loaded only when it is one of them."""

from collections.abc import Callable, Mapping, Sequence
from threading import Event
from typing import TYPE_CHECKING, Any

from attrs import frozen

from meetpass.line.model import Line
from meetpass.line.options import Options
from meetpass.line.solving import Solver
from meetpass.line.timetable import OBJECTIVES
from meetpass.network.instance import Instance
from meetpass.network.options import NetworkOptions
from meetpass.network.solving import NetworkSolver
from meetpass.solving.options import METHODS, SearchOptions, check_choice

if TYPE_CHECKING:
    from meetpass.decision.outcomes import AnyResult

MILP = "milp"
ALL_METHODS = (*METHODS, MILP)

_OF_INDICATORS = {"limits", "penalty_after", "penalty"}
OF_THE_COST = {"objective", "weights", *_OF_INDICATORS}
"""The keywords of `meetpass.solve` that say what a plan costs."""


@frozen(kw_only=True)
class IndicatorOptions(SearchOptions):
    """Those of a solve whose objective is an indicator."""

    objective: str
    weights: Sequence[float]


def search_options(given: Mapping[str, Any]) -> SearchOptions:
    rest = {k: v for k, v in given.items() if k not in OF_THE_COST}
    check_choice("method", rest.get("method", "auto"), ALL_METHODS)
    if rest.get("method") == MILP:
        del rest["method"]
    return SearchOptions(**rest)


def solve_any(
    subject: Line | Instance,
    given: Mapping[str, Any],
    on_progress: Callable[[Any], object] | None = None,
    stop: Event | None = None,
) -> "AnyResult":
    """`given` are the keywords of `meetpass.solve`."""
    own = OBJECTIVES if isinstance(subject, Line) else (*subject.objectives, None)
    is_own = given.get("objective", own[0]) in own and given.get("method", "auto") in METHODS
    if not is_own or given.keys() & _OF_INDICATORS:
        from meetpass.decision.solving import Task, solve_task

        return solve_task(Task(subject, given), on_progress, stop)
    if isinstance(subject, Line):
        return Solver(subject, Options(**given), on_progress).run(stop)
    return NetworkSolver(subject, NetworkOptions(**given), on_progress).run(stop)
