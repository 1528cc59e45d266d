"""Delay management from end to end: the iteration, and then the integer program for the bounds."""

from threading import Event

import numpy as np

from meetpass.decision.budget import Budget
from meetpass.passengers.areas import LineArea
from meetpass.passengers.bounding import Bounding, Proposal
from meetpass.passengers.iterating import Iteration
from meetpass.passengers.ledger import Ledger, OnProgress, check_bound
from meetpass.passengers.options import ManagementOptions
from meetpass.passengers.outlook import Outlook
from meetpass.passengers.realising import as_running
from meetpass.passengers.region import Subject
from meetpass.passengers.results import DelayManagement
from meetpass.passengers.service import Waits

BY_PROGRAM = "integer program"

_SHARE_ITERATING, _SHARE_A_PROGRAM, _SHARE_BEFORE_A_PROOF = 0.6, 0.75, 0.4
_MOST_FOR_A_PROOF = 100_000
"""Groups times calls. Beyond it, the program with every possible change is out of reach."""
_MOST_FOR_A_LUCKY_PROOF_S = 2.0
"""Where not every wait is allowed, a proof only comes if no other would have paid."""


def manage(
    subject: Subject,
    options: ManagementOptions,
    on_progress: OnProgress = None,
    stop: Event | None = None,
    *,
    with_programs: bool = True,
) -> DelayManagement:
    ledger = Ledger(subject, options, on_progress, stop or Event())
    forecast = ledger.router.settle(Waits.none(ledger.service))
    if forecast is None:
        ledger.refusal = "The required connections make trains wait for each other."
        return ledger.result()
    outlook, iteration = Outlook(ledger.router, forecast), Iteration(ledger)
    ledger.bound = float(ledger.router.groups.count @ outlook.least_delays())
    try:
        iteration.run(ledger.budget.part(_SHARE_ITERATING if with_programs else 1))
        if with_programs:
            _Programs(ledger, iteration).run(outlook)
    except KeyboardInterrupt:
        ledger.budget.stop.set()
    return ledger.result()


class _Programs:
    """One with every change that a wait could make possible, and one with the known changes."""

    def __init__(self, ledger: Ledger, iteration: Iteration) -> None:
        self._ledger, self._iteration, self._router = ledger, iteration, ledger.router
        self._is_small = len(ledger.router.groups) * len(ledger.service.train) <= _MOST_FOR_A_PROOF

    @property
    def _is_open(self) -> bool:
        ledger = self._ledger
        return ledger.running is not None and not ledger.is_proved and not ledger.budget.is_spent()

    def run(self, every: Outlook) -> None:
        ledger, any_wait = self._ledger, self._ledger.options.any_wait
        if self._is_open and self._is_small and any_wait:
            # The smaller program finds good plans long before the one that could prove them.
            self._solve(self._known(every), ledger.budget.part(_SHARE_BEFORE_A_PROOF))
        if self._is_open and self._is_small and any_wait:
            ledger.bound = max(
                ledger.bound, self._solve(every, ledger.budget.part(_SHARE_A_PROGRAM))
            )
        while self._is_open and not ledger.has_model_bound:
            known, cost = self._known(every), ledger.cost
            least = float(self._router.groups.count @ known.least_delays())
            ledger.model_bound = max(
                least, self._solve(known, ledger.budget.part(_SHARE_A_PROGRAM))
            )
            check_bound(ledger.model_bound, cost)
        if self._is_open and self._is_small and not any_wait:
            part = ledger.budget.part(most_s=_MOST_FOR_A_LUCKY_PROOF_S)
            ledger.bound = max(ledger.bound, self._solve(every, part))

    def _known(self, every: Outlook) -> Outlook:
        ledger = self._ledger
        assert ledger.running is not None
        timetables = ledger.service.planned, every.forecast, ledger.running.times
        return Outlook(self._router, every.forecast, timetables)

    def _solve(self, outlook: Outlook, budget: Budget) -> float:
        """Gives its bound. A better plan that it finds is used, once it can be run."""
        ledger = self._ledger
        assert ledger.running is not None
        arrival = self._router.flows(ledger.running.times).arrival
        bounding = Bounding(self._router, outlook, arrival, is_exact=self._is_small)
        are_lines = all(isinstance(area, LineArea) for area in ledger.service.areas)
        promising: Proposal | None = None
        for proposal in bounding.proposals(budget):
            if proposal.cost < ledger.cost - 1e-6:
                is_allowed = self._allowed(proposal.waits).signature == proposal.waits.signature
                if are_lines and proposal.has_no_conflicts and is_allowed:
                    ledger.offer(
                        BY_PROGRAM, as_running(self._router, proposal.waits, proposal.times)
                    )
                elif promising is None or proposal.cost < promising.cost:
                    promising = proposal
            if ledger.meets(bounding.bound):
                return bounding.bound
        if promising is not None:
            self._iteration.follow(
                BY_PROGRAM, self._allowed(promising.waits), ledger.budget.part(0.7)
            )
        return bounding.bound

    def _allowed(self, waits: Waits) -> Waits:
        if self._ledger.options.any_wait:
            return waits
        service = self._ledger.service
        is_unplanned = waits.ready(service.planned, service.transfer_s) > service.planned
        return waits.with_wait(np.flatnonzero(is_unplanned))
