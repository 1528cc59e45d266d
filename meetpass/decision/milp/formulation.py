"""The MILP of an alternative graph: a time for each event, and a binary for each choice.

An arc that only holds when some binaries are set is switched off by a constant just large enough
for the ranges of its two events.
"""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from meetpass.decision.marks import Floats
from meetpass.decision.milp.disjunctions import Arc, Disjunction, Flags, Way
from meetpass.decision.milp.highs import Program
from meetpass.decision.milp.ranges import ROUNDING, Courses, Ranges
from meetpass.decision.terms import Terms
from meetpass.line.calls import Ints
from meetpass.search.problem import FOR_EVER, NONE, Problem
from meetpass.search.workspace import Plan

Condition = tuple[int, bool]
"""A binary, and the value that it must have."""


class _Sum(NamedTuple):
    entries: list[tuple[int, float]]
    constant: float


class Formulation:
    """Column n is the time of event n in seconds. The origin is the last of them."""

    def __init__(self, problem: Problem, courses: Courses, ranges: Ranges) -> None:
        self.program = Program()
        self._problem, self._ticks = problem, problem.second - 1
        self._early: list[int] = ranges.early.tolist()
        self._late: list[int] = ranges.late.tolist()
        self._arcs: list[tuple[Arc, Sequence[Condition]]] = []
        self._ways: dict[int, Way] = {}
        """For each binary of a conflict, the arcs that it switches on."""
        self._shared: dict[Way, int] = {}
        self._lateness: dict[tuple[int, int], int] = {}
        self._steps: dict[tuple[int, int], int] = {}
        self._sums: dict[Terms, _Sum] = {}
        self._ranks: dict[int, int] = {}
        self._put_off: set[int] = set()
        """The events that an objective or a limit wants late."""
        clearance = problem.uses.clearance
        lags = np.concatenate((clearance, problem.arcs.lag))
        self._bans_swaps = bool(((lags > 0) & (lags <= self._ticks)).any())
        for event, (early, late) in enumerate(zip(self._early, self._late, strict=True)):
            self.program.column(f"t{event}", early, late)
        self.legs = [self.program.binary(f"leg{n}") for n in range(len(problem.legs.tail))]
        for event, lag in zip(courses.links.tolist(), problem.lag[courses.links], strict=True):
            self._add_arc((event, event + 1, int(lag)), ())
        arcs = problem.arcs
        for tail, head, lag in np.column_stack((arcs.tail, arcs.head, arcs.lag)).tolist():
            self._add_arc((tail, head, lag), ())
        self._add_routes(courses.is_certain)

    def _add_routes(self, is_certain: Flags) -> None:
        legs, origin = self._problem.legs, len(self._early) - 1
        flows = defaultdict(list)
        rows = np.column_stack((legs.tail, legs.head, legs.lag, legs.earliest)).tolist()
        for column, (tail, head, lag, earliest) in zip(self.legs, rows, strict=True):
            self._add_arc((tail, head, lag), [(column, True)])
            self._add_arc((origin, tail, earliest), [(column, True)])
            flows[tail].append((column, 1.0))
            if not is_certain[head]:
                flows[head].append((column, -1.0))
        for event, entries in flows.items():
            self.program.row(entries, float(is_certain[event]), float(is_certain[event]))

    def _seconds(self, lag: int) -> int:
        bits = self._problem.tick_bits
        return lag >> bits if lag >= 0 else -(-lag >> bits)

    def _is_possible(self, way: Way) -> bool:
        return all(
            lag != FOR_EVER and self._early[tail] + self._seconds(lag) <= self._late[head]
            for tail, head, lag in way
        )

    def _add_arc(self, arc: Arc, conditions: Sequence[Condition]) -> None:
        tail, head, lag = arc
        self._arcs.append((arc, conditions))
        seconds = self._seconds(lag)
        shortfall = self._late[tail] + seconds - self._early[head]
        if shortfall > 0:
            self._add_difference(tail, head, seconds, shortfall, conditions)
        is_instant = 0 <= lag <= self._ticks and len(self._early) - 1 not in (tail, head)
        if self._bans_swaps and is_instant and shortfall >= 0:
            # Ranks order the events of one instant, so that these arcs form no ring.
            most = len(self._early) + lag
            self._add_difference(self._rank(tail), self._rank(head), lag, most, conditions)

    def _rank(self, event: int) -> int:
        if event not in self._ranks:
            self._ranks[event] = self.program.column(f"rank{event}", 0, len(self._early))
        return self._ranks[event]

    def _add_difference(
        self, tail: int, head: int, least: int, big: int, conditions: Sequence[Condition]
    ) -> None:
        switches = [(column, -big if value else big) for column, value in conditions]
        low = least - big * sum(value for _, value in conditions)
        self.program.row([(head, 1), (tail, -1), *switches], low)

    def add(self, conflict: Disjunction, also: Sequence[int] = ()) -> None:
        """It holds only where the binaries `also` are set."""
        given = [(column, True) for column in (*(self.legs[n] for n in conflict.legs), *also)]
        ways = [way for way in conflict.ways if self._is_possible(way)]
        if len(ways) not in (1, 2):
            entries = [(self._way(way), 1.0) for way in ways] + [(c, -1.0) for c, _ in given]
            self.program.row(entries, 1 - len(given))
            return
        sides: list[list[Condition]] = [[]]
        if len(ways) == 2:
            column = self.program.binary(f"order{len(self._ways)}")
            self._ways[column], sides = ways[0], [[(column, True)], [(column, False)]]
        for way, side in zip(ways, sides, strict=True):
            for arc in way:
                self._add_arc(arc, [*given, *side])

    def _way(self, way: Way) -> int:
        if way not in self._shared:
            column = self._shared[way] = self.program.binary(f"way{len(self._ways)}")
            self._ways[column] = way
            for arc in way:
                self._add_arc(arc, [(column, True)])
        return self._shared[way]

    def minimise(self, terms: Terms, factor: float = 1.0) -> None:
        entries, constant = self._sum(terms)
        self.program.offset += factor * constant / terms.divisor
        for column, rate in entries:
            self.program.cost[column] += factor * rate / terms.divisor

    def limit(self, terms: Terms, most: float) -> None:
        entries, constant = self._sum(terms)
        self.program.row(entries, high=(most + ROUNDING) * terms.divisor - constant)

    def _sum(self, terms: Terms) -> _Sum:
        """Undivided. A column that stands for a charge may be above it, and never below."""
        if terms not in self._sums:
            parts = terms.event, terms.due, terms.rate, terms.increment
            charges = [self._charge(*row) for row in zip(*(p.tolist() for p in parts), strict=True)]
            if terms.maximum:
                worst = self.program.column(f"worst{len(self._sums)}", 0, np.inf)
                for entries, constant in charges:
                    self.program.row([*entries, (worst, -1)], high=-constant)
                charges = [_Sum([(worst, 1.0)], 0.0)]
            entries = [entry for charge in charges for entry in charge.entries]
            self._sums[terms] = _Sum(entries, sum(charge.constant for charge in charges))
        return self._sums[terms]

    def _charge(self, event: int, due: int, rate: float, increment: float) -> _Sum:
        early, late, program, key = (
            self._early[event],
            self._late[event],
            self.program,
            (event, due),
        )
        if rate < 0:
            # With these whole, rounding all other times down makes no indicator worse.
            program.make_whole(event)
            self._put_off.add(event)
        if due <= early:
            return _Sum([(event, rate)], increment - rate * due)
        entries = []
        if rate and due < late:
            if key not in self._lateness:
                self._lateness[key] = program.column(f"late{event}_{due}", 0, late - due)
                program.row([(self._lateness[key], 1), (event, -1)], -due)
            entries.append((self._lateness[key], rate))
        if increment and due <= late:
            if key not in self._steps:
                self._steps[key] = program.binary(f"past{event}_{due}")
                program.row([(event, 1), (self._steps[key], due - 1 - late)], high=due - 1)
            entries.append((self._steps[key], increment))
        return _Sum(entries, 0.0)

    def binaries_of(self, plan: Plan) -> dict[int, float]:
        """As a valid plan sets them."""
        times, ticks = [*plan.times.tolist(), 0], self._ticks
        values = {
            column: all(_after(times[tail], lag, ticks) <= times[head] for tail, head, lag in way)
            for column, way in self._ways.items()
        }
        bits = self._problem.tick_bits
        values |= {column: times[e] >> bits >= due for (e, due), column in self._steps.items()}
        values |= zip(self.legs, legs_taken(self._problem, plan).tolist(), strict=True)
        return {column: float(value) for column, value in values.items()}

    def plan_of(self, solution: Floats) -> Plan | None:
        """The earliest whole times for a solution's choices. None if its choices contradict."""
        problem, is_set = self._problem, (solution > 0.5).tolist()
        seconds = list(self._early)
        for event in self._put_off:
            seconds[event] = round(solution[event])
        arcs = [arc for arc, when in self._arcs if all(is_set[c] == value for c, value in when)]
        order = np.argsort(solution[: len(seconds)], kind="stable").tolist()
        times = _earliest_times([s << problem.tick_bits for s in seconds], arcs, order, self._ticks)
        if times is None:
            return None
        route = None
        if self.legs:
            taken = np.flatnonzero(solution[self.legs] > 0.5)
            route = np.full(len(problem.release), NONE, np.int32)
            route[problem.legs.tail[taken]] = taken
        return Plan(0, 0, np.array(times[:-1], np.int32), route)


def legs_taken(problem: Problem, plan: Plan) -> Flags:
    if plan.route is None:
        return np.zeros(0, bool)
    taken: Flags = plan.route[problem.legs.tail] == np.arange(len(problem.legs.tail))
    return taken


def with_origin(plan: Plan) -> Ints:
    return np.append(plan.times.astype(np.int64), 0)


def _after(time: int, lag: int, ticks: int) -> int:
    return (time if 0 <= lag <= ticks else time & ~ticks) + lag


def _earliest_times(
    times: list[int], arcs: list[Arc], order: list[int], ticks: int
) -> list[int] | None:
    """`order` is nearly that of time, so a few passes settle them."""
    leaving = defaultdict(list)
    for tail, head, lag in arcs:
        leaving[tail].append((head, lag))
    waiting, place = order, {event: number for number, event in enumerate(order)}
    for _ in times:
        moved = set()
        for tail in waiting:
            moved.discard(tail)
            for head, lag in leaving[tail]:
                if (time := _after(times[tail], lag, ticks)) > times[head]:
                    times[head] = time
                    moved.add(head)
        if times[-1] or max(times) >= FOR_EVER:
            return None
        if not moved:
            return times
        waiting = order[min(map(place.__getitem__, moved)) :]
    return None
