"""Delay management from end to end: the baselines, the iteration with the track, and the bounds."""

import math
import time
from collections.abc import Callable
from contextlib import suppress
from threading import Event

import attrs
import numpy as np

from meetpass.decision.budget import Budget, now_and_then
from meetpass.decision.infeasibility import why_no_plan
from meetpass.decision.searching import Crewing
from meetpass.errors import InputError
from meetpass.network.operations import Ints
from meetpass.passengers import verify
from meetpass.passengers.areas import LineArea
from meetpass.passengers.bounding import Bounding, Proposal
from meetpass.passengers.explaining import decisions_in, journeys_in
from meetpass.passengers.figures import Tally
from meetpass.passengers.options import ManagementOptions
from meetpass.passengers.outlook import Outlook
from meetpass.passengers.realising import NoPlanError, Realiser, Running, as_running
from meetpass.passengers.region import Region, Subject, service_of
from meetpass.passengers.results import DelayManagement, PassengerPlan, Trial
from meetpass.passengers.routing import travel_on
from meetpass.passengers.service import NONE, Waits
from meetpass.passengers.waiting import Improver, wait_up_to
from meetpass.solving.result import Status
from meetpass.solving.solver import invalid_plan

NEVER_WAIT, BY_PROGRAM = "never wait", "integer program"

_SHARE_ITERATING = 0.6
_SHARE_WAITS = 0.4
"""Of an iteration. The rest is for the track."""
_SHARE_BEFORE_MENDING = 0.5
_MOST_A_TRIAL_S = 30.0
_MOST_FOR_A_LUCKY_PROOF_S = 2.0
"""Where not every wait is allowed, a proof only comes if no other would have paid."""
_MOST_FOR_A_PROOF = 100_000
"""Groups times calls. Beyond it, the program with every possible change is out of reach."""


def manage(
    subject: Subject,
    options: ManagementOptions,
    on_progress: Callable[[DelayManagement], object] | None = None,
    stop: Event | None = None,
) -> DelayManagement:
    return _Manager(subject, options, on_progress, stop or Event()).run()


class _Manager:
    def __init__(
        self,
        subject: Subject,
        options: ManagementOptions,
        on_progress: Callable[[DelayManagement], object] | None,
        stop: Event,
    ) -> None:
        self._started = time.perf_counter()
        if not hasattr(subject, "demand"):
            raise InputError(f"{getattr(subject, 'kind', 'this')} has no passengers")
        self._subject, self._options, self._on_progress = subject, options, on_progress
        self._budget = Budget(self._started + options.time_limit, stop, now_and_then(self._report))
        self._service = service_of(subject)
        self._travel = travel_on(self._service, subject.demand, options.penalty_s)
        self._router, self._tally = self._travel.router, Tally(self._travel, options)
        if not len(self._router.groups):
            first, *more = self._travel.impossible or ['there are no passengers: "demand" has none']
            raise InputError(first + f"; nor have the other {len(more):,} entries" * bool(more))
        crewing = Crewing(threads=options.search.thread_count, seed=options.seed)
        self._realiser = Realiser(self._router, crewing)
        self._iterations: list[Trial] = []
        self._baselines: list[Trial] = []
        self._best: PassengerPlan | None = None
        self._running: Running | None = None
        self._bound, self._model_bound = -math.inf, -math.inf
        self._refusal = ""
        """Why there is no plan at all."""
        count = self._router.groups.count
        self._step = float(np.gcd.reduce(count.astype(np.int64))) if not (count % 1).any() else 0.0
        """Any two costs differ by a multiple of it, in passenger seconds."""

    def run(self) -> DelayManagement:
        forecast = self._router.settle(Waits.none(self._service))
        if forecast is None:
            self._refusal = "The required connections make trains wait for each other."
            return self._result()
        outlook = Outlook(self._router, forecast)
        self._bound = float(self._router.groups.count @ outlook.least_delays())
        try:
            self._iterate(self._budget.part(_SHARE_ITERATING))
            self._find_bounds(outlook)
        except KeyboardInterrupt:
            self._budget.stop.set()
        result = self._result()
        if self._running is not None:
            decisions = decisions_in(self._running, self._travel)
            journeys = journeys_in(self._running.times, self._travel)
            result = attrs.evolve(
                result, decisions=decisions, journeys=journeys, seconds=self._seconds()
            )
        return result

    def _iterate(self, budget: Budget) -> None:
        options, none, no_extra = self._options, Waits.none(self._service), self._router.no_extra
        left = options.iterations + len(options.wait_up_to)
        last = self._try(NEVER_WAIT, none, no_extra, _slice(budget, left), self._iterations)
        self._baselines += self._iterations
        if last is None:
            return
        starts = [none]
        for minutes in options.wait_up_to:
            if not self._budget.is_spent():
                left, name = left - 1, f"wait up to {minutes:g} min"
                starts.append(wait_up_to(self._travel, round(minutes * 60)))
                self._try(name, starts[-1], no_extra, _slice(budget, left), self._baselines)
        tried = {none.signature}
        for number in range(2, options.iterations + 1):
            if self._budget.is_spent() or self._is_proved():
                return
            part, cost = _slice(budget, options.iterations + 1 - number), self._cost()
            waits, extra = self._improved(last, starts, part)
            name = f"iteration {number}"
            last = self._try(name, waits, extra, part, self._iterations, mending=True) or last
            # The same waits can still give a better plan, as the areas are charged anew.
            if waits.signature in tried and self._cost() == cost:
                return
            tried.add(waits.signature)

    def _improved(self, last: Running, starts: list[Waits], share: Budget) -> tuple[Waits, Ints]:
        """The best waits if the track adds the same delays again, and those delays."""
        assert self._running is not None
        extra, any_wait = last.extra(self._service), self._options.any_wait
        improver = Improver(self._travel, extra, self._realiser.banned, any_wait=any_wait)
        improver.run([last.waits, self._running.waits, *starts], share.part(_SHARE_WAITS))
        return improver.secured(), extra

    def _try(
        self,
        name: str,
        waits: Waits,
        extra: Ints,
        share: Budget,
        trials: list[Trial],
        *,
        mending: bool = False,
    ) -> Running | None:
        # Without a first plan there would be nothing to show for the time.
        budget = self._budget if self._best else attrs.evolve(self._budget, deadline=math.inf)
        model_cost, running, plan = self._router.cost(waits, extra) / 60, None, None
        try:
            part = share.part(_SHARE_BEFORE_MENDING) if mending else share
            running = self._realiser.realise(waits, extra, self._running, part, budget)
            plan = self._offer(name, running)
            while mending and not share.is_spent() and (better := self._mended(running, share)):
                running, plan = better, self._offer(name, better)
        except NoPlanError as error:
            if running is None and error.area == NONE and budget.is_spent():
                return None
            if self._best is None and error.area != NONE:
                self._refusal = self._why_no_plan(error.area)
        trial = Trial(
            name=name,
            model_cost=model_cost,
            figures=plan.figures if plan else None,
            waits=len((running.waits if running else waits).events),
            seconds=self._seconds(),
        )
        trials.append(trial)
        return running

    def _mended(self, running: Running, share: Budget) -> Running | None:
        """Other waits for the same orders of trains, if that is better."""
        waits, extra = self._improved(running, [], share)
        if waits.signature == running.waits.signature:
            return None
        mended = self._realiser.realise(waits, extra, running, share.part(0), self._budget)
        before, after = (self._router.flows(r.times).cost for r in (running, mended))
        return mended if after < before else None

    def _why_no_plan(self, area: int) -> str:
        """Empty if it is not proved that there is none."""
        subject = self._service.areas[area].subject
        if not isinstance(self._subject, Region):
            return why_no_plan(subject, None)
        if self._realiser.is_infeasible_alone(area, self._budget):
            return f"Area {area + 1}: {why_no_plan(subject, None)}"
        return ""

    def _offer(self, name: str, running: Running) -> PassengerPlan:
        if fault := verify.first_fault(self._subject, self._service, running.times, running.plans):
            raise invalid_plan(fault)
        figures = self._tally.figures(running.times)
        routed = self._router.flows(running.times).cost / 60
        if not math.isclose(figures.delay, routed, rel_tol=1e-9, abs_tol=1e-6):
            raise invalid_plan(f"its passengers lose {figures.delay} minutes, not {routed}")
        plan = PassengerPlan(
            name=name,
            figures=figures,
            areas=running.plans,
            service=self._service,
            times=running.times,
        )
        if 60 * plan.cost < self._cost() - 1e-6:
            self._best, self._running = plan, running
            self._report()
        return plan

    def _find_bounds(self, outlook: Outlook) -> None:
        if self._running is None or self._is_proved() or self._budget.is_spent():
            return
        service, any_wait = self._service, self._options.any_wait
        is_small = len(self._router.groups) * len(service.train) <= _MOST_FOR_A_PROOF
        if is_small and any_wait:
            self._run_program(outlook, self._budget.part(0.7), has_every_change=True, on_track=True)
        if not self._is_proved() and not self._budget.is_spent():
            timetables = service.planned, outlook.forecast, self._running.times
            known = Outlook(self._router, outlook.forecast, timetables)
            self._model_bound = float(self._router.groups.count @ known.least_delays())
            cost = self._cost()
            self._run_program(
                known, self._budget.part(0.8), has_every_change=False, on_track=is_small
            )
            _check_bound(self._model_bound, cost)
        if is_small and not any_wait and not self._is_proved():
            part = self._budget.part(most_s=_MOST_FOR_A_LUCKY_PROOF_S)
            self._run_program(outlook, part, has_every_change=True, on_track=True)

    def _run_program(
        self, outlook: Outlook, budget: Budget, *, has_every_change: bool, on_track: bool
    ) -> None:
        assert self._running is not None
        arrival = self._router.flows(self._running.times).arrival
        bounding = Bounding(self._router, outlook, arrival, on_track=on_track)
        is_exact = all(isinstance(area, LineArea) for area in self._service.areas)
        promising: Proposal | None = None

        def note_bound() -> None:
            if has_every_change:
                self._bound = max(self._bound, bounding.bound)
            else:
                self._model_bound = max(self._model_bound, bounding.bound)

        for proposal in bounding.proposals(budget):
            if proposal.cost < self._cost() - 1e-6 and self._is_allowed(proposal.waits):
                if is_exact and proposal.has_no_conflicts:
                    self._offer(
                        BY_PROGRAM, as_running(self._router, proposal.waits, proposal.times)
                    )
                elif promising is None or proposal.cost < promising.cost:
                    promising = proposal
            note_bound()
            if self._is_met(bounding.bound):
                return
        note_bound()
        if promising is not None and not self._is_proved() and not self._budget.is_spent():
            extra, share = self._running.extra(self._service), _slice(self._budget, 2)
            with suppress(NoPlanError):
                running = self._realiser.realise(
                    promising.waits, extra, self._running, share, self._budget
                )
                self._offer(BY_PROGRAM, running)

    def _is_allowed(self, waits: Waits) -> bool:
        planned = self._service.planned
        is_planned = waits.ready(planned, self._service.transfer_s) <= planned
        return self._options.any_wait or bool(is_planned.all())

    def _cost(self) -> float:
        return math.inf if self._best is None else 60 * self._best.cost

    def _is_proved(self) -> bool:
        return self._is_met(self._bound)

    def _is_met(self, bound: float) -> bool:
        cost = self._cost()
        return cost - bound <= max(self._step / 2, 1e-3) and cost < math.inf

    def _seconds(self) -> float:
        return time.perf_counter() - self._started

    def _result(self) -> DelayManagement:
        cost, is_proved = self._cost(), self._is_proved()
        _check_bound(self._bound, cost)
        status: Status = "infeasible" if self._refusal else "unknown"
        stopped, note = self._budget.stop.is_set() and not is_proved, self._refusal
        if self._best is not None:
            status = "optimal" if is_proved else "feasible"
        elif not note:
            note = "Stopped before a plan was found." if stopped else _OUT_OF_STEP
        bound = self._best.cost if self._best and is_proved else self._bound / 60
        has_model = not is_proved and self._model_bound > self._bound
        return DelayManagement(
            subject=self._subject,
            options=self._options,
            status=status,
            best=self._best,
            lower_bound=bound if math.isfinite(bound) else 0.0,
            model_bound=min(self._model_bound, cost) / 60 if has_model else None,
            iterations=tuple(self._iterations),
            baselines=tuple(self._baselines),
            impossible=self._travel.impossible,
            seconds=self._seconds(),
            stopped=stopped,
            note=note,
        )

    def _report(self) -> None:
        if self._on_progress is not None:
            self._on_progress(self._result())


_OUT_OF_STEP = (
    "No plan was found that all the areas can run together. Look for deadlines, pins or trains "
    "in place that the delays outside them have made impossible."
)


def _slice(budget: Budget, parts: int) -> Budget:
    return budget.part(1 / parts, _MOST_A_TRIAL_S)


def _check_bound(bound: float, cost: float) -> None:
    if bound > cost + max(1e-6 * abs(cost), 0.1):
        raise RuntimeError(f"a bug in Meetpass: the bound {bound} is above a plan's cost")
