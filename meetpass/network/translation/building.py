"""Builds the search's problem from the trains' steps. A point of a train is an event."""

import copy
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from itertools import product
from typing import Any, NamedTuple

import attrs
import numpy as np

from meetpass.network.operations import Operations, Precedences
from meetpass.network.translation.facts import Charge
from meetpass.network.translation.pooling import Pools
from meetpass.network.translation.steps import Step, Steps
from meetpass.search import problem as search
from meetpass.search.problem import END_OF_TIME, FOR_EVER, NONE, UNLINKED

_ORIGIN = -1
"""Stands for the origin until the events have been counted."""

_Arc = tuple[int, int, int]


class _Point(NamedTuple):
    event: int
    steps: list[Step]
    legs: Sequence[int]
    is_certain: bool
    """Whether every route passes it."""
    is_through: bool
    """Whether just one step leads to it, and one from it."""
    early: int
    """No route gets there sooner."""
    sure: int
    """The search never has it sooner, even before it has looked at any rule."""


class ProblemBuilder:
    def __init__(self, operations: Operations, pools: Pools, tick_bits: int, until: int | None):
        self._operations, self._pools, self._bits = operations, pools, tick_bits
        self._until = END_OF_TIME if until is None else until
        self._restricted = set(operations.restrictions.resource.tolist())
        self._first_event = [0]
        self._weights: list[int] = []
        self._release: list[int] = []
        self._lag: list[int] = []
        self._legs: list[tuple[int, ...]] = []
        self._planned: list[bool] = []
        self._arcs: list[_Arc] = []
        self._charges: list[tuple[int, ...]] = []
        self._uses: list[list[int]] = []
        self._are_pairs: list[bool] = []
        self._starts: dict[int, list[tuple[_Point, int]]] = defaultdict(list)
        """For each kind of operation with arcs, its points and legs."""
        self._kind: dict[int, int] = {}
        self._fork = NONE
        self.first_leg: dict[int, int] = {}

    def add_train(self, steps: Steps) -> None:
        points = self._add_points(steps.leaving)
        self._kind.update(steps.kind)
        for number, point in enumerate(points):
            legs = zip(point.steps, point.legs, strict=True)
            self._planned += (
                step is steps.planned.get(number) for step, leg in legs if leg != NONE
            )
        through: dict[int, dict[int, list[int]]] = {}
        for number, point in enumerate(points):
            held = through.pop(number, {}) if point.is_through else {}
            for step, leg in zip(point.steps, point.legs, strict=True):
                through[step.head] = self._add_uses(point, step, leg, points[step.head].event, held)
                if step.terms.earliest > point.sure:
                    self._add_rule(
                        [(_ORIGIN, point.event, step.terms.earliest << self._bits)], [leg]
                    )
                if step.terms.arcs:
                    self._starts[step.kind].append((point, leg))
            self._add_deadlines(point)
            self._add_charges(point)
        charges = {c for point in points for step in point.steps for c in step.terms.charges}
        self._weights.append(min(sum(rate or 1 for _, rate, _ in charges), END_OF_TIME))
        self._first_event.append(len(self._release))

    def _add_points(self, leaving: list[list[Step]]) -> list[_Point]:
        first, points, farthest = len(self._release), [], 0
        early, sure = ([0] + [2**62] * (len(leaving) - 1) for _ in range(2))
        entering = Counter(step.head for steps in leaving for step in steps)
        for number, steps in enumerate(leaving):
            is_certain = farthest <= number
            early[number] = max(early[number], min((s.terms.earliest for s in steps), default=0))
            sure[number] = early[number] if is_certain else sure[number]
            for step in steps:
                for times in (early, sure):
                    end = max(times[number], step.terms.earliest) + step.terms.duration
                    times[step.head] = min(times[step.head], end)
                farthest = max(farthest, step.head)
            is_plain = is_certain and len(steps) < 2
            legs = (
                [NONE] * len(steps)
                if is_plain
                else self._add_legs(first, number, steps, is_certain)
            )
            self._release.append(early[number] << self._bits)
            self._lag.append(
                steps[0].terms.duration << self._bits if is_plain and steps else UNLINKED
            )
            is_through = entering[number] == len(steps) == 1
            points.append(
                _Point(
                    first + number, steps, legs, is_certain, is_through, early[number], sure[number]
                )
            )
        return points

    def _add_legs(self, first: int, point: int, steps: list[Step], parts: bool) -> Sequence[int]:
        self._fork += parts
        self.first_leg[first + point] = len(self._legs)
        for step in steps:
            times = step.terms.duration << self._bits, step.terms.earliest << self._bits
            self._legs.append((self._fork, first + point, first + step.head, *times))
        return range(self.first_leg[first + point], len(self._legs))

    def _add_uses(
        self, point: _Point, step: Step, leg: int, end: int, held: dict[int, list[int]]
    ) -> dict[int, list[int]]:
        """A resource that the only step before has `held` too stays one use. Returns them all."""
        uses = {}
        for resource, release in step.holds:
            clearance = FOR_EVER if step.terms.is_exit else self._gap(release)
            is_common = point.is_certain and all(
                (resource, release) in other.holds and other.head == step.head
                for other in point.steps
            )
            if is_common and step is not point.steps[0]:
                continue
            use = held.get(resource)
            if use is not None and use[3] <= clearance + (step.terms.duration << self._bits):
                use[2:4] = end, clearance
            else:
                is_enforced = point.early < self._until
                use = [
                    resource,
                    point.event,
                    end,
                    clearance,
                    is_enforced,
                    NONE if is_common else leg,
                ]
                self._uses.append(use)
            if self._bits and resource not in self._restricted:
                uses[resource] = use
        return uses

    def _gap(self, seconds: int) -> int:
        """Where swaps are banned, no gap is less than a tick."""
        return seconds << self._bits or int(self._bits > 0)

    def _add_deadlines(self, point: _Point) -> None:
        is_common = point.is_certain and len({step.terms.latest for step in point.steps}) == 1
        for step, leg in zip(point.steps, point.legs, strict=True):
            if step.terms.latest < END_OF_TIME >> self._bits:
                # A lag of 0 would hand on the ticks; one of less than a second back does not.
                lag = -(step.terms.latest << self._bits) or -self._gap(0)
                if is_common:
                    self._arcs.append((point.event, _ORIGIN, lag))
                    return
                self._add_rule([(point.event, _ORIGIN, lag)], [leg])

    def _add_charges(self, point: _Point) -> None:
        """An event bears one charge. Others get events of their own, which follow it."""
        if not any(step.terms.charges for step in point.steps):
            return
        common = Counter(point.steps[0].terms.charges if point.is_certain else ())
        for step in point.steps:
            common &= Counter(step.terms.charges)
        for number, charge in enumerate(common.elements()):
            event = self._add_event(point.early) if number else point.event
            self._add_charge(event, charge)
            self._arcs += [(point.event, event, 0)] * (number > 0)
        for step, leg in zip(point.steps, point.legs, strict=True):
            for threshold, *prices in (Counter(step.terms.charges) - common).elements():
                # The event stays a second short of its threshold until the leg pushes it.
                shift = 1 + max(0, -threshold)
                event = self._add_event(threshold + shift - 1)
                self._add_charge(event, (threshold + shift, prices[0], prices[1]))
                self._add_rule([(point.event, event, shift << self._bits)], [leg])

    def _add_event(self, release: int) -> int:
        self._release.append(min(release << self._bits, END_OF_TIME - 1))
        self._lag.append(UNLINKED)
        return len(self._release) - 1

    def _add_charge(self, event: int, charge: Charge) -> None:
        threshold, rate, increment = charge
        self._charges.append((event, min(threshold << self._bits, END_OF_TIME), rate, increment))

    def _add_rule(self, arcs: Iterable[_Arc], legs: Iterable[int], is_pair: bool = False) -> None:
        resource = self._operations.resource_count + len(self._are_pairs)
        self._are_pairs.append(is_pair)
        self._uses += ([resource, *arc, True, leg] for arc, leg in zip(arcs, legs, strict=True))

    def _links(self, table: Precedences) -> list[_Arc]:
        rows = np.column_stack((table.tail, table.head, table.length)).tolist()
        return [(self._kind[tail], self._kind[head], self._gap(n)) for tail, head, n in rows]

    def _places(self, kind: int, alike: set[int]) -> set[tuple[int, int]]:
        """The events and legs of a kind. The leg is NONE where every route starts one `alike`."""
        return {
            (
                point.event,
                NONE if point.is_certain and {s.kind for s in point.steps} <= alike else leg,
            )
            for point, leg in self._starts[kind]
        }

    def _add_precedences(self, arcs: Precedences) -> None:
        links = set(self._links(arcs))
        tails, heads = defaultdict(set), defaultdict(set)
        for tail, head, lag in links:
            tails[head, lag].add(tail)
        for (head, lag), kinds in tails.items():
            for place in set().union(*(self._places(tail, kinds) for tail in kinds)):
                heads[place, lag].add(head)
        for ((start, first_leg), lag), kinds in sorted(heads.items()):
            for end, leg in sorted(set().union(*(self._places(head, kinds) for head in kinds))):
                legs = sorted({first_leg, leg} - {NONE})
                if legs:
                    self._add_rule([(start, end, lag)] * len(legs), legs)
                else:
                    self._arcs.append((start, end, lag))

    def _add_pairs(self) -> None:
        for pair in zip(*map(self._links, self._operations.pairs), strict=True):
            arcs = [(self._event_of(tail), self._event_of(head), lag) for tail, head, lag in pair]
            early = min(self._release[arc[end]] for arc, end in product(arcs, (0, 1)))
            self._add_rule(arcs, (NONE, NONE), is_pair=True)
            self._uses[-1][4] = self._uses[-2][4] = early >> self._bits < self._until

    def _event_of(self, kind: int) -> int:
        (event, leg), *others = self._places(kind, {kind})
        if others or leg != NONE:
            raise ValueError("the operations of a pair must lie on every route")
        return event

    def problem(self, arcs: Precedences) -> search.Problem:
        """`arcs` are those of the operations, or some of them."""
        builder = copy.copy(self)
        builder._arcs, builder._uses = list(self._arcs), list(self._uses)
        builder._are_pairs = list(self._are_pairs)
        return builder._finish(arcs)

    def _finish(self, arcs: Precedences) -> search.Problem:
        self._add_precedences(arcs)
        self._add_pairs()
        origin, operations = len(self._release), self._operations
        resource, start, end, clearance, enforced, leg = _columns(self._uses, 6)
        tail, head, lag = _columns(self._arcs, 3)
        for events in (start, end, tail, head):
            events[events == _ORIGIN] = origin
        return search.Problem(
            release=self._release,
            lag=self._lag,
            trains=search.Trains(
                first_event=self._first_event,
                priority=operations.priority,
                vehicle=np.arange(len(self._weights)),
                weight=self._weights,
            ),
            charges=_table(search.Charges, self._charges),
            legs=_table(
                search.Legs, [(*leg, p) for leg, p in zip(self._legs, self._planned, strict=True)]
            ),
            arcs=search.Arcs(tail=tail, head=head, lag=lag),
            resources=self._resources(resource[clearance == 0]),
            uses=search.Uses(
                resource=resource,
                start=start,
                end=end,
                direction=np.zeros_like(start),
                clearance=clearance,
                enforced=enforced,
                leg=leg,
            ),
            windows=self._windows(),
            maximum=operations.maximum,
            tick_bits=self._bits,
        )

    def _resources(self, with_swaps: Any) -> search.Resources:
        count = self._operations.resource_count
        rule = np.arange(count + len(self._are_pairs)) >= count
        capacity = np.zeros(len(rule), np.int64)
        for resource, tracks in self._pools.tracks.items():
            capacity[resource] = len(tracks)
        is_track = ~rule & (capacity == 0)
        block = is_track.copy()
        block[with_swaps] = False
        return search.Resources(
            capacity=capacity,
            headway=np.zeros_like(capacity),
            exclusive=is_track,
            ordered=np.concatenate((is_track[:count], self._are_pairs)),
            implied=np.zeros_like(capacity),
            block=block,
            rule=rule,
        )

    def _windows(self) -> search.Windows:
        table, bits = self._operations.restrictions, self._bits
        return search.Windows(
            resource=table.resource,
            start=((table.start + 1) << bits) - 1,
            end=table.end << bits,
            least=np.where(table.least < 0, search.CLOSED, table.least << bits),
            enforced=table.start < self._until,
        )


def _columns(rows: Sequence[Sequence[int]], count: int) -> Any:
    return np.array(rows, np.int64).reshape(-1, count).T.copy()


def _table(kind: Any, rows: Sequence[Sequence[int]]) -> Any:
    names = attrs.fields_dict(kind)
    return kind(**dict(zip(names, _columns(rows, len(names)), strict=True)))
