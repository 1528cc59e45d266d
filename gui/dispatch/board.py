"""The plans on the page: the day's proposal, or else the solutions or the timetable itself."""

from concurrent.futures import CancelledError
from functools import partial
from threading import Event

import numpy as np
from attrs import define
from PySide6.QtCore import QObject, Signal

from meetpass.dispatch import Choice, Meeting, Order, Stability, find_meetings, list_orders
from meetpass.dispatch.stability import study_stability
from meetpass.line.model import Line
from meetpass.line.options import Options
from meetpass.line.result import Result, Solution
from meetpass.line.timetable import Timetable, forecast

from ..solutions.alternatives import Alternatives
from ..solutions.errands import Errands
from ..solutions.plans import LineAlternative
from .loop import Loop

# A study of the same times stands for this much of the day.
_STUDY_LASTS_S = 600


@define(eq=False)
class Plan:
    name: str
    timetable: Timetable
    solution: Solution | None = None
    choice: Choice | None = None
    known: Line | None = None
    """The line with its reported delays, and no present moment."""
    orders: tuple[Order, ...] | None = None
    meetings: list[Meeting] | None = None
    study: Stability | None = None

    @property
    def until(self) -> int | None:
        return None if self.solution is None else self.solution.conflict_free_until

    @property
    def is_news(self) -> bool:
        """Whether accepting it would change anything."""
        choice = self.choice
        return choice is not None and (bool(choice.changes) or not choice.keeps_order)

    @property
    def period(self) -> int:
        return (self.timetable.line.now or 0) // _STUDY_LASTS_S


class Board(QObject):
    changed = Signal()
    """There are other plans, or another is picked."""
    filled = Signal()
    """More is known of a plan."""

    def __init__(self, alternatives: Alternatives, loop: Loop) -> None:
        super().__init__(loop)
        self._alternatives, self._loop = alternatives, loop
        self.plans: list[Plan] = []
        self.picked: Plan | None = None
        self.recent_study: Stability | None = None
        """Of an earlier first plan, since a fast replay replaces plans before they are studied."""
        self._errands, self._studies, self._stop = Errands(self), Errands(self), Event()
        self._is_studying = self._is_studying_first = False

    @property
    def costing(self) -> Options:
        """How the plans' costs are counted."""
        result = self._alternatives.result
        if self._loop.day is None and isinstance(result, Result):
            try:
                return Options(objective=result.objective, weights=result.weights)
            except ValueError:
                return Options(weights=result.weights)
        return self._loop.policy

    def pick(self, plan: Plan) -> None:
        if plan is not self.picked:
            self.picked = plan
            self.changed.emit()

    def refresh(self) -> None:
        before, picked = self.plans, self.picked
        self.plans = self._of_the_day() if self._loop.day else self._of_the_timetable()
        self.picked = self.plans[0] if self.plans else None
        for plan in self.plans:
            for old in before:
                if self._loop.day and np.array_equal(old.timetable.times, plan.timetable.times):
                    plan.study = old.study if old.period == plan.period else None
                    plan.meetings = old.meetings
                    if old is picked and old is not before[0]:
                        self.picked = plan
        self._fill()
        self.changed.emit()

    def shut_down(self) -> None:
        self._stop.set()
        self._errands.shutdown()
        self._studies.shutdown()

    def _of_the_day(self) -> list[Plan]:
        if (proposal := self._loop.proposal) is None:
            return []
        situation, plans = proposal.situation, []
        # Until a plan is accepted, there is no order that one of them could break.
        keepers = [choice for choice in proposal.choices if choice.keeps_order]
        for number, choice in enumerate(proposal.choices, 1):
            name = self.tr("Alternative {0}").format(number - 1)
            if number == 1:
                name = (
                    self.tr("In force")
                    if choice.keeps_order and not choice.changes
                    else self.tr("Proposed")
                )
            elif keepers == [choice]:
                name = self.tr("Same order")
            solution = choice.solution
            plans.append(
                Plan(name, solution.timetable, solution, choice, situation.known, choice.orders)
            )
        return plans or [Plan(self.tr("Forecast"), situation.forecast, known=situation.known)]

    def _of_the_timetable(self) -> list[Plan]:
        alternatives, line = self._alternatives, self._alternatives.document.line
        fresh = [] if alternatives.is_stale else alternatives.plans
        plans = [
            Plan(p.name, p.timetable, p.solution) for p in fresh if isinstance(p, LineAlternative)
        ]
        return plans or [Plan(self.tr("Timetable"), forecast(line))]

    def _fill(self) -> None:
        self._errands.cancel()
        is_replaying = self._loop.watch is not None and self._loop.watch.clock == "replay"
        if not is_replaying:
            self.recent_study = None
        if not (is_replaying and self._is_studying_first):
            self._stop.set()
            self._studies.cancel()
            self._is_studying = self._is_studying_first = False
        for plan in self.plans:
            if plan.orders is None:
                self._errands.send(partial(_orders, plan), partial(self._take, plan, "orders"))
        for plan in self.plans:
            work = partial(find_meetings, plan.timetable, plan.until)
            self._errands.send(work, partial(self._take, plan, "meetings"))

    def _take(self, plan: Plan, part: str, value: object) -> None:
        setattr(plan, part, value)
        self._study_next()
        self.filled.emit()

    def _study_next(self) -> None:
        plan = next((plan for plan in self.plans if plan.study is None), None)
        if self._is_studying or plan is None or plan.orders is None or plan.meetings is None:
            return
        self._is_studying, self._is_studying_first = True, plan is self.plans[0]
        self._stop = Event()
        self._studies.send(partial(_study, plan, self._stop), partial(self._take_study, plan))

    def _take_study(self, plan: Plan, study: Stability | None) -> None:
        if self._is_studying_first:
            self.recent_study = study
        self._is_studying = self._is_studying_first = False
        self._take(plan, "study", study)


def _orders(plan: Plan) -> tuple[Order, ...]:
    return () if plan.solution is None else tuple(list_orders(plan.solution))


def _study(plan: Plan, stop: Event) -> Stability | None:
    try:
        return study_stability(plan.timetable, until=plan.until, stop=stop)
    except CancelledError:
        return None
