"""The objective `passenger-delay` of `solve`."""

from collections.abc import Callable, Mapping, Sequence
from threading import Event
from typing import Any

import attrs

from meetpass.decision.marks import Subject
from meetpass.decision.methods import search_options
from meetpass.decision.outcomes import AnyResult, AnySolution, result_of, solution_of
from meetpass.decision.scoring import Scoring
from meetpass.errors import InputError
from meetpass.line.model import Line
from meetpass.line.result import Progress
from meetpass.network.model import Network
from meetpass.network.result import NetworkProgress
from meetpass.passengers.managing import manage
from meetpass.passengers.options import PASSENGER_DELAY, STRANDED_PENALTY_MIN, ManagementOptions
from meetpass.passengers.results import DelayManagement
from meetpass.solving.options import DEFAULT_TIME_LIMIT_S, SearchOptions

_NOT_FOR_PASSENGERS = {
    "horizon": "a horizon",
    "limits": "a limit",
    "different_within": "a margin for different solutions",
    "rule": "a dispatching rule",
    "initial_bound": "an initial bound",
}
_UNASKED = SearchOptions()
_WITHOUT_PROGRAMS = ("heuristic", "greedy")
_MOST_NAMED = 5


def solve_for_passengers(
    subject: Subject,
    given: Mapping[str, Any],
    on_progress: Callable[[Any], object] | None,
    stop: Event | None,
) -> AnyResult:
    """`given` are the keywords of `meetpass.solve`."""
    if not isinstance(subject, Line | Network):
        raise InputError(f"{subject.kind} has no passengers")
    progress_type: Any = Progress if isinstance(subject, Line) else NetworkProgress
    shown: dict[object, AnySolution] = {}

    def solution(found: DelayManagement) -> AnySolution | None:
        if found.best is not None and found.best not in shown:
            shown[found.best] = solution_of(found.best.areas[0], found.best.cost)
        return shown.get(found.best)

    def report(found: DelayManagement) -> None:
        if on_progress is not None:
            figures = {"seconds": found.seconds, "lower_bound": found.lower_bound, "nodes": 0}
            on_progress(progress_type(best=solution(found), **figures))

    search = search_options({k: v for k, v in given.items() if k != "stranded_penalty"})
    scoring = Scoring(**{key: given[key] for key in given.keys() & attrs.fields_dict(Scoring)})
    with_programs = search.method not in _WITHOUT_PROGRAMS
    found = manage(subject, _options(given, search), report, stop, with_programs=with_programs)
    report(found)
    result = as_result(found, scoring)
    if search.solutions > 1 and result.solutions:
        only = f"The objective {PASSENGER_DELAY} gives only its best solution."
        return attrs.evolve(result, ranking_proved=False, note=f"{only} {result.note}".rstrip())
    return result


def _options(given: Mapping[str, Any], search: SearchOptions) -> ManagementOptions:
    for key, words in _NOT_FOR_PASSENGERS.items():
        if given.get(key) not in (None, {}, getattr(_UNASKED, key, None)):
            raise InputError(f"{words} does not apply to {PASSENGER_DELAY}")
    return ManagementOptions(
        stranded_penalty=given.get("stranded_penalty", STRANDED_PENALTY_MIN),
        any_wait=True,
        time_limit=search.time_limit or DEFAULT_TIME_LIMIT_S,
        threads=search.threads,
        seed=search.seed,
    )


def as_result(found: DelayManagement, scoring: Scoring) -> AnyResult:
    """Of a line or a network, as `solve` gives it."""
    assert isinstance(found.subject, Line | Network)
    best = found.best
    return result_of(
        found.subject,
        PASSENGER_DELAY,
        scoring,
        status=found.status,
        lower_bound=found.lower_bound,
        seconds=found.seconds,
        solutions=() if best is None else (solution_of(best.areas[0], best.cost),),
        ranking_proved=found.status == "optimal",
        stopped=found.stopped,
        note=" ".join(remarks(found)),
        conditions={"stranded_penalty": found.options.stranded_penalty},
    )


def remarks(found: DelayManagement) -> list[str]:
    """What the user should know beside the figures, in sentences."""
    sentences = [found.note] if found.note else []
    if found.best is not None and (stranded := found.best.figures.stranded):
        sentences.append(
            f"Passengers left with no journey: {stranded:,g}. "
            f"Each counts as {found.options.stranded_penalty:g} min late."
        )
    return sentences + left_out(found.impossible)


def left_out(impossible: Sequence[str]) -> list[str]:
    sentences = [f"Not counted: {reason}." for reason in impossible[:_MOST_NAMED]]
    if more := len(impossible[_MOST_NAMED:]):
        sentences.append(f"More entries of the demand have no journey: {more:,}.")
    return sentences
