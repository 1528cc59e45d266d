"""The earliest and latest second of each event. They make the MILP's big constants small."""

from collections.abc import Iterable
from functools import cached_property

import numpy as np
from attrs import frozen

from meetpass.decision.terms import Terms
from meetpass.line.calls import Ints
from meetpass.search.problem import FOR_EVER, UNLINKED, Problem

Limit = tuple[Terms, float]

ROUNDING = 1e-7
"""A limit copied from a plan's own score must not shut that plan out."""


@frozen(eq=False)
class Ranges:
    """By event, and last for the origin."""

    early: Ints
    late: Ints

    @property
    def are_empty(self) -> bool:
        return bool((self.early > self.late).any())

    @property
    def widest(self) -> int:
        return int((self.late - self.early).max())


def whole_seconds(lag: Ints, tick_bits: int) -> Ints:
    """A lag of a few ticks orders two events of one second, and is 0 here."""
    return np.where(lag < 0, -(-lag >> tick_bits), lag >> tick_bits)


class Courses:
    """The steps that each train may take from event to event, in order of their tails."""

    def __init__(self, problem: Problem, past: Ints) -> None:
        self._problem, self._past, legs = problem, past, problem.legs
        is_linked = problem.lag != UNLINKED
        is_linked[problem.trains.first_event[1:] - 1] = False
        self.links = np.flatnonzero(is_linked)
        """The events that the next one simply follows."""
        tail, head = np.append(self.links, legs.tail), np.append(self.links + 1, legs.head)
        lag = np.append(problem.lag[self.links], legs.lag).astype(np.int64) >> problem.tick_bits
        self._steps = np.column_stack((tail, head, lag))[np.argsort(tail, kind="stable")]
        crossing = np.zeros(len(problem.release) + 1, np.int64)
        np.add.at(crossing, legs.tail + 1, 1)
        np.add.at(crossing, legs.head, -1)
        self.is_certain = np.cumsum(crossing) == 0
        """For each event and the origin, whether every route passes it."""
        self.release = np.append(problem.release.astype(np.int64) >> problem.tick_bits, 0)

    def least_times(self, first: Ints, last: Ints) -> Ints:
        """From each of these events to a later one of its train, by the quickest route."""
        least = [-(2**40)] * len(self.release)
        for event in last.tolist():
            least[event] = 0
        for tail, head, lag in self._steps[::-1].tolist():
            least[tail] = max(least[tail], least[head] - lag)
        return -np.array(least)[first]

    def ranges(self, limits: Iterable[Limit]) -> Ranges:
        """Some best plan within the limits lies inside them, if there is any."""
        late = np.full(len(self.release), self.horizon)
        late[self._past] = self.release[self._past]
        arcs = self._problem.arcs
        is_deadline = arcs.head == len(late) - 1
        lags = whole_seconds(arcs.lag[is_deadline].astype(np.int64), self._problem.tick_bits)
        np.minimum.at(late, arcs.tail[is_deadline], -lags)
        for terms, most in limits:
            if terms.never_fall:
                np.minimum.at(late, terms.event, self.latest_within(terms, most))
        return self._narrowed(self.release, late)

    def latest_within(self, terms: Terms, most: float) -> Ints:
        """For each term, how late its event can be if no other train is held at all."""
        least = terms.charges(self.release)
        others = 0 * least if terms.maximum else least.sum() - least
        room = (most + ROUNDING - others) * terms.divisor - terms.increment
        with np.errstate(divide="ignore", invalid="ignore"):
            seconds = np.where(terms.rate > 0, np.floor(room / terms.rate), np.inf)
        latest = terms.due + np.where(room < 0, -1, seconds)
        return np.minimum(latest, self.horizon).astype(np.int64)

    def around(self, seconds: Ints, radii: Ints, within: Ranges) -> Ranges:
        """Each train no farther than its radius from these times, where they mean something."""
        radius = np.append(np.repeat(radii, np.diff(self._problem.trains.first_event)), 0)
        is_held = self.is_certain.copy()
        # The entry of a network's train may lie long before its first movement.
        is_held[self._problem.trains.first_event] = False
        early = np.where(is_held, np.minimum(seconds, within.late) - radius, 0)
        late = np.where(is_held, seconds + radius, within.late)
        return self._narrowed(np.maximum(early, within.early), np.minimum(late, within.late))

    def _narrowed(self, early: Ints, late: Ints) -> Ranges:
        """An event inside a fork that has no time left is only off the route."""
        latest, reach = late.tolist(), dict[int, int]()
        for tail, head, lag in self._steps[::-1].tolist():
            latest[head] = min(latest[head], reach.pop(head, latest[head]))
            reach[tail] = max(reach.get(tail, -1), latest[head] - lag)
        for event, time in reach.items():
            latest[event] = min(latest[event], time)
        latest[-1] = 0
        return Ranges(early, np.where(self.is_certain, latest, np.maximum(latest, early)))

    @cached_property
    def horizon(self) -> int:
        """Past all fixed times, a gap that no arc spans can be closed with no indicator rising."""
        problem, bits = self._problem, self._problem.tick_bits
        uses, arcs, origin = problem.uses, problem.arcs, len(problem.release)
        is_rule = problem.resources.rule[uses.resource] > 0
        headway = problem.resources.headway[uses.resource]
        clearance = np.where(uses.clearance == FOR_EVER, 0, uses.clearance)
        slowest = np.zeros(len(problem.resources.rule), np.int64)
        np.maximum.at(slowest, problem.windows.resource, problem.windows.least)
        longest = np.zeros(origin + 1, np.int64)
        for tails, lags in (
            (self._steps[:, 0], self._steps[:, 2] << bits),
            (arcs.tail, arcs.lag),
            (uses.start, np.where(is_rule, clearance, np.maximum(headway, slowest[uses.resource]))),
            (uses.end, np.where(is_rule, 0, np.maximum(headway, clearance))),
        ):
            np.maximum.at(longest, tails, lags)
        fixed = problem.release, problem.windows.end, problem.legs.earliest, longest[origin:]
        begin = max(int(times.max(initial=0)) for times in fixed)
        return (begin >> bits) + int((longest[:origin] >> bits).sum()) + 1
