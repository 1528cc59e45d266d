"""One run of a method of finding the front, from its options to its result."""

import math
import time
from collections.abc import Callable
from contextlib import suppress
from threading import Event

from attrs import evolve

from meetpass.decision.budget import Budget, now_and_then
from meetpass.decision.front import local
from meetpass.decision.front.exact import ExactFront
from meetpass.decision.front.scheduler import OutOfTime, Scheduler
from meetpass.decision.infeasibility import why_no_plan
from meetpass.decision.marks import Subject
from meetpass.decision.optimising import needed_for
from meetpass.decision.options import FrontOptions, objective_for
from meetpass.decision.results import Front, FrontPoint
from meetpass.decision.scoring import INDICATORS
from meetpass.decision.searching import Crewing
from meetpass.decision.statement import Candidate, state
from meetpass.errors import InputError
from meetpass.limits import MAX_ENUMERATED_CONNECTIONS
from meetpass.solving.result import Status

_CALLS_A_CONNECTION = 6
_MOST_A_FIRST_CALL_S, _LONGER_CALLS = 10.0, 4


def find_front(
    subject: Subject,
    options: FrontOptions,
    on_progress: Callable[[Front], object] | None = None,
    stop: Event | None = None,
) -> Front:
    return _Finder(subject, options, on_progress, stop or Event()).run()


class _Finder:
    def __init__(
        self,
        subject: Subject,
        options: FrontOptions,
        on_progress: Callable[[Front], object] | None,
        stop: Event,
    ) -> None:
        self._started, self._options, self._stop = time.perf_counter(), options, stop
        self._subject = subject
        self._objective = objective_for(subject, options.objective, options.weights)
        self._points: dict[Candidate, FrontPoint] = {}
        tick = now_and_then(lambda: on_progress and on_progress(self._front(False)))
        self._scheduler = Scheduler(
            state(subject, needed_for(self._objective), options),
            self._objective,
            Budget(self._started + options.time_limit, stop, tick),
            Crewing(threads=options.search.thread_count, seed=options.seed),
        )
        count = len(self._scheduler.choices)
        if options.method == "exhaustive" and count > MAX_ENUMERATED_CONNECTIONS:
            raise InputError(
                f"{count} connections are too many to enumerate: the limit is "
                f"{MAX_ENUMERATED_CONNECTIONS}. The method exact finds the same front"
            )
        share = options.time_limit / (1 + _CALLS_A_CONNECTION * count)
        self._scheduler.seconds_a_call = share
        if options.method == "exact":
            self._scheduler.seconds_a_call = min(share, _MOST_A_FIRST_CALL_S if count else share)

    def run(self) -> Front:
        is_proved = is_finished = False
        try:
            with suppress(OutOfTime):
                is_proved, is_finished = self._search(), True
        except KeyboardInterrupt:
            self._stop.set()
        front = self._front(is_proved)
        front = evolve(front, stopped=self._stop.is_set() and not is_proved)
        return evolve(front, note=self._note(front, is_finished))

    def _search(self) -> bool:
        scheduler, method = self._scheduler, self._options.method
        if method == "exhaustive":
            return local.enumerate_all(scheduler)
        if method != "exact":
            (local.add if method == "add" else local.remove)(scheduler)
            return False
        exact = ExactFront(scheduler)
        while not exact.search():
            if not scheduler.wants_more_time:
                return False
            scheduler.seconds_a_call *= _LONGER_CALLS
        return True

    def _front(self, is_proved: bool) -> Front:
        scheduler, options = self._scheduler, self._options
        self._points = {
            found: self._points.get(found)
            or FrontPoint(
                cost, value, found.plan, found.kept, {n: found.scores[n] for n in INDICATORS}
            )
            for cost, value, _, found in scheduler.archive.entries
        }
        points, root = tuple(self._points.values()), scheduler.answers.get(frozenset())
        bound = root.bound if root else 0.0
        status: Status = "infeasible" if bound == math.inf else "unknown"
        if points:
            status, bound = "optimal" if is_proved else "feasible", min(bound, points[0].cost)
        return Front(
            subject=self._subject,
            scoring=options,
            links=scheduler.links,
            objective=self._objective,
            method=options.method,
            points=points,
            status=status,
            lower_bound=0.0 if status == "infeasible" else bound,
            scheduler_calls=scheduler.calls,
            calls_cut_short=scheduler.calls_cut_short,
            seconds=time.perf_counter() - self._started,
        )

    def _note(self, front: Front, is_finished: bool) -> str:
        if front.status == "infeasible":
            return why_no_plan(self._subject)
        ending = "Stopped" if front.stopped else "The time ran out"
        if not front.points:
            return f"{ending} before a plan was found."
        if not self._scheduler.choices:
            return "There are no connections that may be dropped, so the front is one plan."
        if front.is_exact:
            if front.points[-1].connection_value < front.total_value:
                return "No plan keeps every connection."
            return ""
        if is_finished and front.method in ("add", "remove"):
            return f"{front.method.title()} is a heuristic, and may have missed points."
        if is_finished and not front.stopped:
            return "Some calls of the scheduler ended without a proof, so there may be more points."
        return f"{ending} before the front was complete. There may be more points, or better ones."
