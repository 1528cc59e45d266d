"""Builds the search's problem from the trains' steps."""

from collections import defaultdict

import numpy as np

from meetpass.network.operations import Operations, Precedences
from meetpass.network.translation.charging import add_charges
from meetpass.network.translation.draft import ORIGIN, Arc, Draft, Use
from meetpass.network.translation.points import Point, add_points
from meetpass.network.translation.pooling import Pools
from meetpass.network.translation.steps import Step, Steps
from meetpass.search.problem import END_OF_TIME, FOR_EVER, NONE, Problem


class ProblemBuilder:
    def __init__(
        self, operations: Operations, pools: Pools, tick_bits: int, until: int | None
    ) -> None:
        self._operations, self._draft = operations, Draft(operations, pools, tick_bits)
        self._until = END_OF_TIME if until is None else until
        self._restricted = set(operations.restrictions.resource.tolist())
        self._kind: dict[int, int] = {}
        self._starts: dict[int, list[tuple[Point, int]]] = defaultdict(list)
        """For each kind of operation with arcs, its points and legs."""

    def add_train(self, train: Steps) -> None:
        draft = self._draft
        points = add_points(draft, train)
        self._kind.update(train.kind)
        held_until: dict[int, dict[int, Use]] = {}
        for number, point in enumerate(points):
            held = held_until.pop(number, {}) if point.is_through else {}
            for step, leg in point.ways_on():
                held_until[step.head] = self._add_uses(point, step, leg, held)
                if step.terms.earliest > point.sure:
                    draft.add_rule((ORIGIN, point.event, step.terms.earliest << draft.bits), [leg])
                if step.terms.arcs:
                    self._starts[step.kind].append((point, leg))
            self._add_deadlines(point)
        add_charges(draft, points)
        draft.first_event.append(len(draft.release))

    def problem(self, arcs: Precedences) -> Problem:
        """`arcs` are those of the operations, or some of them."""
        draft = self._draft.copy()
        self._add_precedences(draft, arcs)
        for pair in zip(*map(self._links, self._operations.pairs), strict=True):
            both = [(self._event_of(tail), self._event_of(head), lag) for tail, head, lag in pair]
            early = min(draft.release[event] for arc in both for event in arc[:2])
            draft.add_pair(both, early >> draft.bits < self._until)
        return draft.problem(self._until)

    def _add_uses(self, point: Point, step: Step, leg: int, held: dict[int, Use]) -> dict[int, Use]:
        """A resource that the only step before has `held` too stays one use. Returns them all."""
        draft, uses = self._draft, {}
        end, is_enforced = draft.first_event[-1] + step.head, point.early < self._until
        for hold in step.holds:
            resource, use = hold[0], held.get(hold[0])
            clearance = FOR_EVER if step.terms.is_exit else draft.gap(hold[1])
            is_common = point.is_certain and all(
                hold in other.holds and other.head == step.head for other in point.steps
            )
            if is_common and step is not point.steps[0]:
                continue
            if use and use.clearance <= clearance + (step.terms.duration << draft.bits):
                use.end, use.clearance = end, clearance
            else:
                made_by = NONE if is_common else leg
                draft.uses.append(
                    use := Use(resource, point.event, end, clearance, is_enforced, made_by)
                )
            if draft.bits and resource not in self._restricted:
                uses[resource] = use
        return uses

    def _add_deadlines(self, point: Point) -> None:
        draft = self._draft
        is_common = point.is_certain and len({step.terms.latest for step in point.steps}) == 1
        for step, leg in point.ways_on():
            if step.terms.latest < END_OF_TIME >> draft.bits:
                # A lag of 0 would hand on the ticks; one of less than a second back does not.
                arc = point.event, ORIGIN, -(step.terms.latest << draft.bits) or -draft.gap(0)
                if is_common:
                    draft.arcs.append(arc)
                    return
                draft.add_rule(arc, [leg])

    def _links(self, table: Precedences) -> list[Arc]:
        """Between kinds of operation."""
        rows = np.column_stack((table.tail, table.head, table.length)).tolist()
        return [(self._kind[tail], self._kind[head], self._draft.gap(n)) for tail, head, n in rows]

    def _places(self, kinds: set[int]) -> set[tuple[int, int]]:
        """The events and legs of these kinds. The leg is NONE where every route starts one."""
        places = set()
        for point, leg in (start for kind in kinds for start in self._starts[kind]):
            is_common = point.is_certain and all(step.kind in kinds for step in point.steps)
            places.add((point.event, NONE if is_common else leg))
        return places

    def _add_precedences(self, draft: Draft, arcs: Precedences) -> None:
        tails, heads = defaultdict(set), defaultdict(set)
        for tail, head, lag in self._links(arcs):
            tails[head, lag].add(tail)
        for (head, lag), kinds in tails.items():
            for place in self._places(kinds):
                heads[place, lag].add(head)
        for ((start, first_leg), lag), kinds in sorted(heads.items()):
            for end, leg in sorted(self._places(kinds)):
                if legs := sorted({first_leg, leg} - {NONE}):
                    draft.add_rule((start, end, lag), legs)
                else:
                    draft.arcs.append((start, end, lag))

    def _event_of(self, kind: int) -> int:
        (event, leg), *others = self._places({kind})
        if others or leg != NONE:
            raise ValueError("the operations of a pair must come before any choice of route")
        return event
