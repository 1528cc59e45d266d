"""What one run of delay management has found so far: its trials, its best plan and its bounds."""

import math
import time
from collections.abc import Callable
from threading import Event

import attrs
import numpy as np

from meetpass.decision.budget import Budget, now_and_then
from meetpass.errors import InputError
from meetpass.passengers import verify
from meetpass.passengers.explaining import decisions_in, journeys_in
from meetpass.passengers.figures import Tally
from meetpass.passengers.options import ManagementOptions
from meetpass.passengers.realising import Running
from meetpass.passengers.region import Subject, is_for_passengers, service_of
from meetpass.passengers.results import DelayManagement, PassengerPlan, Trial
from meetpass.passengers.routing import travel_on
from meetpass.solving.result import Status
from meetpass.solving.solver import invalid_plan

OnProgress = Callable[[DelayManagement], object] | None

_OUT_OF_STEP = (
    "No plan was found that all the areas can run together. Look for pins, trains in place or "
    "past events that the delays outside them have made impossible."
)


class Ledger:
    """Its costs and bounds are in passenger seconds."""

    def __init__(
        self, subject: Subject, options: ManagementOptions, on_progress: OnProgress, stop: Event
    ) -> None:
        self._started = time.perf_counter()
        if not is_for_passengers(subject):
            raise InputError(f"{getattr(subject, 'kind', 'this')} has no passengers")
        self.subject, self.options, self._on_progress = subject, options, on_progress
        self.budget = Budget(self._started + options.time_limit, stop, now_and_then(self._report))
        self.service = service_of(subject)
        self.travel = travel_on(self.service, subject.demand, options.penalty_s)
        self.router, self._tally = self.travel.router, Tally(self.travel, options)
        if not len(self.router.groups):
            first, *more = self.travel.impossible or ['there are no passengers: "demand" has none']
            others = f"have the other {len(more):,} entries" if more[1:] else "has the other entry"
            raise InputError(f"{first}; nor {others}" if more else first)
        self.iterations: list[Trial] = []
        self.baselines: list[Trial] = []
        self.running: Running | None = None
        self._best: PassengerPlan | None = None
        self.bound = self.model_bound = -math.inf
        self.refusal = ""
        """Why there is no plan at all, once that is proved."""
        count = self.router.groups.count
        self._step = 0 if (count % 1).any() else int(np.gcd.reduce(count.astype(np.int64)))
        """Any two costs differ by a multiple of it."""

    @property
    def cost(self) -> float:
        return math.inf if self._best is None else 60 * self._best.cost

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._started

    @property
    def is_proved(self) -> bool:
        return self.meets(self.bound)

    @property
    def has_model_bound(self) -> bool:
        """A plan below it has found a change that was not known, and the bound is out of date."""
        return self.model_bound > -math.inf and not _is_above(self.model_bound, self.cost)

    def meets(self, bound: float) -> bool:
        return self.cost < math.inf and self.cost - bound <= max(self._step / 2, 1e-3)

    def offer(self, name: str, running: Running) -> PassengerPlan:
        """Verify a plan, count its passengers again, and keep it if it is the best."""
        if fault := verify.first_fault(self.subject, self.service, running.times, running.plans):
            raise invalid_plan(fault)
        figures, routed = self._tally.figures(running.times), self.router.flows(running.times).cost
        if not math.isclose(figures.delay, routed / 60, rel_tol=1e-9, abs_tol=1e-6):
            raise invalid_plan(f"its passengers lose {figures.delay} minutes, not {routed / 60}")
        plan = PassengerPlan(
            name=name,
            figures=figures,
            areas=running.plans,
            service=self.service,
            times=running.times,
        )
        if 60 * plan.cost < self.cost - 1e-6:
            self._best, self.running = plan, running
            self._report()
        return plan

    def result(self) -> DelayManagement:
        if self.running is None:
            return self._so_far()
        decisions = decisions_in(self.running, self.travel)
        journeys = journeys_in(self.running.times, self.travel)
        return attrs.evolve(self._so_far(), decisions=decisions, journeys=journeys)

    def _so_far(self) -> DelayManagement:
        check_bound(self.bound, self.cost)
        is_proved, best = self.is_proved, self._best
        status: Status = "infeasible" if self.refusal else "unknown"
        stopped, note = self.budget.stop.is_set() and not is_proved, self.refusal
        if best is not None:
            status = "optimal" if is_proved else "feasible"
        elif not note:
            note = "Stopped before a plan was found." if stopped else _OUT_OF_STEP
        bound = best.cost if best and is_proved else self.bound / 60
        has_model = not is_proved and self.has_model_bound and self.model_bound > self.bound
        return DelayManagement(
            subject=self.subject,
            options=self.options,
            status=status,
            best=best,
            lower_bound=bound if math.isfinite(bound) else 0.0,
            model_bound=min(self.model_bound, self.cost) / 60 if has_model else None,
            iterations=tuple(self.iterations),
            baselines=tuple(self.baselines),
            impossible=self.travel.impossible,
            seconds=self.seconds,
            stopped=stopped,
            note=note,
        )

    def _report(self) -> None:
        if self._on_progress is not None:
            self._on_progress(attrs.evolve(self._so_far(), note=""))


def _is_above(bound: float, cost: float) -> bool:
    return bound > cost + max(1e-6 * abs(cost), 0.1)


def check_bound(bound: float, cost: float) -> None:
    if _is_above(bound, cost):
        raise RuntimeError(f"a bug in Meetpass: the bound {bound} is above a plan's cost")
