"""The baselines, and the iteration between the network of stations and the track."""

import math
from collections.abc import Iterator

import attrs

from meetpass.decision.budget import Budget
from meetpass.decision.infeasibility import why_no_plan
from meetpass.decision.searching import Crewing
from meetpass.network.operations import Ints
from meetpass.passengers.ledger import Ledger
from meetpass.passengers.realising import NoPlanError, Realiser, Running
from meetpass.passengers.region import Region
from meetpass.passengers.results import Trial
from meetpass.passengers.service import NONE, Waits
from meetpass.passengers.waiting import Improver, wait_up_to

NEVER_WAIT, LONGER_SEARCH = "never wait", "longer search"

_SHARE_WAITS = 0.4
"""Of an iteration. The rest is for the track."""
_SHARE_BEFORE_MENDING = 0.75
_MOST_A_TRIAL_S = 30.0
_EVENTS_A_SECOND = 6_000
_WORTH_MORE_TIME, _SHARE_LONGER = 0.25, 0.7
"""An area with a wider gap than this gets that share of the time that is left."""


class Iteration:
    def __init__(self, ledger: Ledger) -> None:
        self._ledger, self._router, options = ledger, ledger.router, ledger.options
        crewing = Crewing(threads=options.search.thread_count, seed=options.seed)
        self._realiser = Realiser(ledger.router, crewing)

    def run(self, budget: Budget) -> None:
        ledger, options = self._ledger, self._ledger.options
        none, trials = Waits.none(ledger.service), options.iterations + len(options.wait_up_to)
        share = self._slice(budget, trials)
        last = self._try(NEVER_WAIT, none, self._router.no_extra, share, ledger.iterations)
        ledger.baselines += ledger.iterations
        if last is None:
            return
        self._iterate(last, [none, *self._try_baselines(budget)], budget)
        if ledger.running is not None and max(self._realiser.gaps, default=0) > _WORTH_MORE_TIME:
            self.follow(LONGER_SEARCH, ledger.running.waits, ledger.budget.part(_SHARE_LONGER))

    def _try_baselines(self, budget: Budget) -> Iterator[Waits]:
        """One that comes to the waits of another is the same plan."""
        ledger, options = self._ledger, self._ledger.options
        known = {Waits.none(ledger.service).signature: ledger.baselines[0]}
        for done, minutes in enumerate(options.wait_up_to, 1):
            if ledger.budget.is_spent():
                return
            name, waits = (
                f"wait up to {minutes:g} min",
                wait_up_to(ledger.travel, round(minutes * 60)),
            )
            if waits.signature in known:
                ledger.baselines.append(attrs.evolve(known[waits.signature], name=name))
                continue
            share = budget.part(
                1 / (options.iterations + len(options.wait_up_to) - done), _MOST_A_TRIAL_S
            )
            if self._try(name, waits, self._router.no_extra, share, ledger.baselines):
                known[waits.signature] = ledger.baselines[-1]
                yield waits

    def _iterate(self, last: Running, starts: list[Waits], budget: Budget) -> None:
        ledger, most = self._ledger, self._ledger.options.iterations
        tried = {last.waits.signature}
        for number in range(2, most + 1):
            if (budget if number > 2 else ledger.budget).is_spent() or ledger.is_proved:
                return
            assert ledger.running is not None
            share, cost = self._slice(budget, most + 1 - number), ledger.cost
            waits, extra = self._improved(last, [last.waits, ledger.running.waits, *starts], share)
            name = f"iteration {number}"
            last = self._try(name, waits, extra, share, ledger.iterations, mending=True) or last
            # The same waits can still give a better plan, as the areas are charged anew.
            if waits.signature in tried and ledger.cost == cost:
                return
            tried.add(waits.signature)

    def _slice(self, budget: Budget, parts: int) -> Budget:
        """A large area gets fewer turns rather than ones too short for its search to get going."""
        least_s = len(self._ledger.service.planned) / _EVENTS_A_SECOND
        seconds = max(min(budget.seconds_left / parts, _MOST_A_TRIAL_S), least_s)
        return self._ledger.budget.part(0.5, seconds) if parts > 1 else budget.part(1, seconds)

    def follow(self, name: str, waits: Waits, budget: Budget) -> None:
        """One more, from these waits and the delays that the track adds to the best plan."""
        if self._ledger.running is not None and not budget.is_spent():
            share = self._slice(budget, 1)
            waits, extra = self._improved(self._ledger.running, [waits], share)
            self._try(name, waits, extra, share, [], mending=True)

    def _improved(self, last: Running, starts: list[Waits], share: Budget) -> tuple[Waits, Ints]:
        """The best waits if the track adds the same delays again, and those delays."""
        ledger, extra = self._ledger, last.extra(self._ledger.service)
        improver = Improver(
            ledger.travel, extra, self._realiser.banned, any_wait=ledger.options.any_wait
        )
        improver.run(starts, share.part(_SHARE_WAITS))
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
        ledger, budget = self._ledger, self._ledger.budget
        if ledger.running is None:
            # Without a first plan there would be nothing to show for the time.
            budget = attrs.evolve(budget, deadline=math.inf)
        model_cost, running, plan = self._router.cost(waits, extra) / 60, None, None
        if model_cost == math.inf:
            return None
        try:
            part = share.part(_SHARE_BEFORE_MENDING) if mending else share
            running = self._realiser.realise(waits, extra, ledger.running, part, budget)
            plan = ledger.offer(name, running)
            while mending and not share.is_spent() and (better := self._mended(running, share)):
                running, plan = better, ledger.offer(name, better)
        except NoPlanError as error:
            if running is None and error.area == NONE:
                return None
            if ledger.running is None:
                ledger.refusal = self._why_no_plan(error.area)
        trial = Trial(
            name=name,
            model_cost=model_cost,
            figures=plan.figures if plan else None,
            waits=len((running.waits if running else waits).events),
            seconds=ledger.seconds,
        )
        trials.append(trial)
        return running

    def _mended(self, running: Running, share: Budget) -> Running | None:
        """Other waits for much the same orders of trains, if that is better."""
        waits, extra = self._improved(running, [running.waits], share)
        if waits.signature == running.waits.signature:
            return None
        mended = self._realiser.realise(waits, extra, running, share.part(0), self._ledger.budget)
        before, after = (self._router.flows(r.times).cost for r in (running, mended))
        return mended if after < before else None

    def _why_no_plan(self, area: int) -> str:
        """Empty if it is not proved that there is none."""
        if not self._realiser.is_infeasible_alone(area, self._ledger.budget):
            return ""
        where = f"Area {area + 1}: " * isinstance(self._ledger.subject, Region)
        return where + why_no_plan(self._ledger.service.areas[area].subject, None)
