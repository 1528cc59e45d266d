"""A line or a network stated once as a problem, for many solves with other aims and connections."""

from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property

import attrs
import numpy as np
from attrs import frozen

from meetpass.decision.connections import Numbers, joined, kept_by, links_of
from meetpass.decision.costings import costing_of
from meetpass.decision.marks import AnyPlan, Subject, marks_of
from meetpass.decision.scoring import INDICATORS, Scores, Scoring, score
from meetpass.decision.terms import Terms, with_arcs
from meetpass.errors import InputError
from meetpass.line.holding import hold_at_meetpoints
from meetpass.line.model import Line
from meetpass.line.timetable import Timetable
from meetpass.line.translation import to_problem
from meetpass.line.verify import first_fault
from meetpass.network import operations, verify
from meetpass.network.building import columns
from meetpass.network.instance import Instance
from meetpass.network.plan import NetworkPlan
from meetpass.network.translation import Translation
from meetpass.search.problem import Charges, Problem
from meetpass.search.workspace import Plan
from meetpass.solving.solver import invalid_plan

_Charge = tuple[str, int, float, float]
"""An objective, a threshold, a rate and an increment."""


@frozen(eq=False)
class Candidate:
    """A verified plan, with its figures recomputed from its times."""

    plan: AnyPlan
    scores: Scores
    """The indicators, and the statement's other objectives."""
    kept: Numbers
    events: Plan
    """The same plan by the events of the statement's problem."""


class Statement(ABC):
    """Each point that an objective charges gets a marker: a charge whose increment names it.

    The translation then says which events stand for it, whatever it merges or adds.
    """

    def __init__(
        self, subject: Subject, objectives: Iterable[str], scoring: Scoring, until: int | None
    ) -> None:
        self.subject, self.scoring, self.until = subject, scoring, until
        self.marks, self.links = marks_of(subject, scoring.weights), links_of(subject)
        self._costings = {o: costing_of(subject, o, self.marks, scoring) for o in objectives}
        at_point: dict[int, list[_Charge]] = defaultdict(list)
        for name, costing in self._costings.items():
            parts = costing.operation, costing.threshold, costing.rate, costing.increment
            for point, threshold, rate, increment in zip(*(p.tolist() for p in parts), strict=True):
                if rate or increment:
                    at_point[point].append((name, threshold, rate, increment))
        kinds: dict[tuple[_Charge, ...], int] = {}
        markers = [
            (point, _first_threshold(charges), kinds.setdefault(tuple(charges), len(kinds) + 1))
            for point, charges in at_point.items()
        ]
        self._kinds = list(kinds)
        self.past = np.zeros(0, np.int64)
        """The events that have happened. The problem holds only those that a conflict can push."""
        try:
            self.base = self._translate(*columns(markers, 3))
        except OverflowError:
            raise InputError("its times or costs are too large for the search") from None

    @abstractmethod
    def _translate(self, point: np.ndarray, threshold: np.ndarray, kind: np.ndarray) -> Problem:
        """With the markers as its charges, and with only the required connections."""

    @abstractmethod
    def problem(self, enforced: Numbers) -> Problem:
        """The base with these connections too. Its events and legs are the same."""

    @abstractmethod
    def _verified(self, events: Plan, is_tidied: bool) -> tuple[AnyPlan, Plan]: ...

    @cached_property
    def terms(self) -> dict[str, Terms]:
        markers, rows = self.base.charges, defaultdict(list)
        parts = markers.event, markers.due >> self.base.tick_bits, markers.increment
        for event, due, kind in np.column_stack(parts).tolist():
            charges = self._kinds[kind - 1]
            for name, threshold, *prices in charges:
                rows[name].append((event, due + threshold - _first_threshold(charges), *prices))
        terms = {}
        for name, costing in self._costings.items():
            event, due, rate, increment = np.array(rows[name], float).reshape(-1, 4).T
            terms[name] = Terms(
                event=event.astype(np.int64),
                due=due.astype(np.int64),
                rate=rate,
                increment=increment,
                maximum=costing.maximum,
                divisor=costing.divisor,
            )
        return terms

    def candidate(self, events: Plan, enforced: Numbers, *, is_tidied: bool) -> Candidate:
        """Tidying holds a train at the meetpoint where it would only crawl along the line."""
        plan, events = self._verified(events, is_tidied)
        kept, scores = kept_by(plan, self.links), score(plan, self.scoring, self.marks)
        if broken := sorted(enforced - kept):
            raise invalid_plan(f"it breaks connection {broken[0] + 1}, which was enforced")
        for name in self._costings.keys() - INDICATORS:
            scores[name] = plan.cost(name, self.scoring.weights)  # type: ignore[arg-type]
        return Candidate(plan, scores, kept, events)


def _first_threshold(charges: Iterable[_Charge]) -> int:
    return min(charge[1] for charge in charges)


def state(
    subject: Subject, objectives: Iterable[str], scoring: Scoring, until: int | None = None
) -> Statement:
    kind = _LineStatement if isinstance(subject, Line) else _NetworkStatement
    return kind(subject, objectives, scoring, until)


class _LineStatement(Statement):
    subject: Line

    def _translate(self, point: np.ndarray, threshold: np.ndarray, kind: np.ndarray) -> Problem:
        self.past = np.flatnonzero(self.subject.call_table.happened)
        problem = to_problem(self.subject, [0] * len(self.subject.trains), False, self.until)
        markers = Charges(event=point, due=threshold, weight=0 * kind, increment=kind)
        return attrs.evolve(problem, charges=markers)

    def problem(self, enforced: Numbers) -> Problem:
        arcs = joined([self.links[number].arcs for number in sorted(enforced)])
        problem = with_arcs(self.base, arcs.tail, arcs.head, arcs.length)
        gone = arcs.head[np.isin(arcs.head, self.past)]
        origin = np.full(len(gone), len(problem.release))
        return with_arcs(problem, gone, origin, -problem.release[gone].astype(np.int64))

    def _verified(self, events: Plan, is_tidied: bool) -> tuple[AnyPlan, Plan]:
        timetable = Timetable(self.subject, events.times.astype(np.int64).reshape(-1, 2))
        if is_tidied:
            timetable = hold_at_meetpoints(timetable)
        timetable.times.setflags(write=False)
        if fault := first_fault(timetable, self.until):
            raise invalid_plan(fault)
        return timetable, attrs.evolve(events, times=timetable.times.ravel().astype(np.int32))


class _NetworkStatement(Statement):
    subject: Instance

    def _translate(self, point: np.ndarray, threshold: np.ndarray, kind: np.ndarray) -> Problem:
        markers = operations.Charges(
            operation=point, threshold=threshold, rate=0 * kind, increment=kind
        )
        optional = frozenset(n for n, link in enumerate(self.links) if not link.required)
        marked = attrs.evolve(
            self.subject.traffic.operations, charges=markers, arcs=self._arcs(optional)
        )
        self._translation = Translation(marked, self.until)
        return self.problem(frozenset()) if optional else self._translation.problem

    def _arcs(self, enforced: Numbers) -> operations.Precedences:
        more = (self.links[number].arcs for number in sorted(enforced))
        return joined([self.subject.traffic.operations.arcs, *more])

    def problem(self, enforced: Numbers) -> Problem:
        return self._translation.problem_with(self._arcs(enforced))

    def _verified(self, events: Plan, is_tidied: bool) -> tuple[AnyPlan, Plan]:
        plan = NetworkPlan(self.subject, self._translation.events(events))
        if fault := verify.first_fault(plan, self.until):
            raise invalid_plan(fault)
        return plan, events
