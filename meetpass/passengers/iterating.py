"""The baselines, and the iteration between the network of stations and the track."""

import math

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

NEVER_WAIT = "never wait"

_SHARE_WAITS = 0.4
"""Of an iteration. The rest is for the track."""
_SHARE_BEFORE_MENDING = 0.6
_MOST_A_TRIAL_S = 30.0


class Iteration:
    def __init__(self, ledger: Ledger) -> None:
        self._ledger, self._router, options = ledger, ledger.router, ledger.options
        crewing = Crewing(threads=options.search.thread_count, seed=options.seed)
        self._realiser = Realiser(ledger.router, crewing)

    def run(self, budget: Budget) -> None:
        ledger, options, no_extra = self._ledger, self._ledger.options, self._router.no_extra
        starts, left = [Waits.none(ledger.service)], options.iterations + len(options.wait_up_to)
        last = self._try(NEVER_WAIT, starts[0], no_extra, _slice(budget, left), ledger.iterations)
        ledger.baselines += ledger.iterations
        if last is None:
            return
        for minutes in options.wait_up_to:
            if not ledger.budget.is_spent():
                left, name = left - 1, f"wait up to {minutes:g} min"
                starts.append(wait_up_to(ledger.travel, round(minutes * 60)))
                self._try(name, starts[-1], no_extra, _slice(budget, left), ledger.baselines)
        tried = {starts[0].signature}
        for number in range(2, options.iterations + 1):
            if budget.is_spent() or ledger.is_proved:
                return
            assert ledger.running is not None
            part, cost = _slice(budget, options.iterations + 1 - number), ledger.cost
            waits, extra = self._improved(last, [last.waits, ledger.running.waits, *starts], part)
            name = f"iteration {number}"
            last = self._try(name, waits, extra, part, ledger.iterations, mending=True) or last
            # The same waits can still give a better plan, as the areas are charged anew.
            if waits.signature in tried and ledger.cost == cost:
                return
            tried.add(waits.signature)

    def follow(self, name: str, waits: Waits, budget: Budget) -> None:
        """One more, from these waits and the delays that the track adds to the best plan."""
        if self._ledger.running is not None and not budget.is_spent():
            share = _slice(budget, 1)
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


def _slice(budget: Budget, parts: int) -> Budget:
    return budget.part(1 / parts, _MOST_A_TRIAL_S)
