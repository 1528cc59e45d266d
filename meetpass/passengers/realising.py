"""From waits to a plan that can be run: every area scheduled, and all in step with each other."""

import math
from collections import defaultdict
from collections.abc import Iterator

import attrs
import numpy as np
from attrs import frozen

from meetpass.decision.budget import Budget
from meetpass.decision.marks import AnyPlan
from meetpass.decision.searching import Crewing, search_for
from meetpass.decision.terms import Terms
from meetpass.limits import DAY_S
from meetpass.line.holding import hold_at_meetpoints
from meetpass.line.timetable import Timetable
from meetpass.network.building import precedences
from meetpass.network.operations import Ints
from meetpass.passengers.areas import LineArea, Orders
from meetpass.passengers.routing import Flows, Router
from meetpass.passengers.service import NONE, Service, Waits
from meetpass.passengers.waiting import Wait
from meetpass.solving.result import relative_gap

_FREE_ROUNDS, _MOST_ROUNDS_STUCK, _MOST_ROUNDS = 3, 5, 400
_FIRST_HOLD_S = 60
_UNITS = 20_000
"""All passengers weigh this much to the search, and each train 1, so that none is forgotten."""


@frozen(eq=False)
class Running:
    """Times for all events, and the plan of each area that has them."""

    waits: Waits
    times: Ints
    plans: tuple[AnyPlan, ...]

    def extra(self, service: Service) -> Ints:
        """For each event, the delay that the track has added right there."""
        arcs, ready = service.arcs, service.release.copy()
        np.maximum.at(ready, arcs.head, self.times[arcs.tail] + arcs.length)
        is_held = self.waits.ready(self.times, service.transfer_s) >= self.times
        return np.where(is_held, 0, self.times - ready)


def as_running(router: Router, waits: Waits, times: Ints) -> Running:
    """Of times that leave no conflict, where all areas are lines."""
    service = router.service

    def timetables(of: Ints) -> list[Timetable]:
        areas = zip(service.areas, service.area_events, strict=True)
        return [
            Timetable(a.subject, of[e].reshape(-1, 2)) for a, e in areas if isinstance(a, LineArea)
        ]

    tidied = times.copy()
    for events, timetable in zip(service.area_events, timetables(times), strict=True):
        tidied[events] = hold_at_meetpoints(timetable).times.ravel()
    settled = router.settle(waits, floor=tidied)
    if settled is not None and np.array_equal(settled, tidied):
        times = tidied
    return Running(waits, times, tuple(timetables(times)))


class NoPlanError(Exception):
    """The area of that number cannot keep these waits. With NONE, the time ran out."""

    def __init__(self, area: int = NONE) -> None:
        self.area = area


class Realiser:
    def __init__(self, router: Router, crewing: Crewing) -> None:
        self._router, self._service, self._crewing = router, router.service, crewing
        self.banned: set[Wait] = set()
        """Waits that the track has refused."""
        self.gaps = [0.0] * len(router.service.areas)
        """For each area, the share of its cost that its last search might still have saved."""

    def realise(
        self, waits: Waits, extra: Ints, like: Running | None, share: Budget, budget: Budget
    ) -> Running:
        """The search for better orders gets its `share`; a first plan may take all the `budget`."""
        while True:
            try:
                return self._in_step(waits, extra, like, share, budget)
            except NoPlanError as error:
                if error.area == NONE or not len(waits.events):
                    raise
                waits = self._without_refused(waits, extra, like, budget)

    def is_infeasible_alone(self, number: int, budget: Budget) -> bool:
        area, nothing = self._service.areas[number], np.zeros(0, np.int64)
        terms = Terms(
            event=nothing,
            due=nothing,
            rate=np.zeros(0),
            increment=np.zeros(0),
            maximum=False,
            divisor=1,
        )
        posed = area.pose(Orders(area.release, precedences(()), terms))
        found = search_for(posed.problem, posed.terms, budget, Crewing(), method="heuristic")
        return found.bound == math.inf

    def _without_refused(
        self, waits: Waits, extra: Ints, like: Running | None, budget: Budget
    ) -> Waits:
        """Halving finds the first wait that cannot be kept along with those before it."""
        events = waits.events[np.argsort(self._service.release[waits.events], kind="stable")]
        good, bad = 0, len(events)
        while bad - good > 1:
            middle = (good + bad) // 2
            try:
                self._in_step(waits.with_wait(events[middle:]), extra, like, budget.part(0), budget)
                good = middle
            except NoPlanError as error:
                if error.area == NONE:
                    raise
                bad = middle
        event = int(events[good])
        self.banned.add((event, int(waits.feeder[event]), int(waits.until[event])))
        return waits.with_wait(event)

    def _in_step(
        self, waits: Waits, extra: Ints, like: Running | None, share: Budget, budget: Budget
    ) -> Running:
        """An area is scheduled again until no other has made one of its trains later."""
        service, count = self._service, len(self._service.areas)
        floor, hold_s = service.release.copy(), _FIRST_HOLD_S
        terms = self._terms(self._router.flows(self._settled(waits, floor, {}, extra)), waits)
        plans, marks = dict(enumerate(like.plans if like else ())), dict[int, Ints]()
        stuck, last_first = 0, NONE
        for turn in range(_MOST_ROUNDS):
            before, is_settled = self._settled(waits, floor, marks), True
            for number, area in enumerate(service.areas):
                times = self._settled(waits, floor, marks)
                if number in marks and (times[service.area_events[number]] == marks[number]).all():
                    continue
                # At first an area may take back its delays. Later they only grow.
                if turn < _FREE_ROUNDS:
                    others = {n: t for n, t in marks.items() if n != number}
                    times = self._settled(waits, floor, others)
                part = share.part((0.9 if count == 1 else 0.6) / (count - number))
                orders = _orders(service, number, waits, times, terms)
                plans[number] = self._schedule(number, orders, plans.get(number), part, budget)
                marks[number], is_settled = area.times(plans[number]), False
            if is_settled:
                return Running(waits, before, tuple(plans[number] for number in range(count)))
            moved = set(np.flatnonzero(self._settled(waits, floor, marks) != before).tolist())
            first = min(moved, key=lambda event: (floor[event], event), default=NONE)
            stuck = stuck + 1 if first == last_first else 0
            if stuck == _MOST_ROUNDS_STUCK and first != NONE:
                # Two areas want two trains in opposite orders. Holding one back settles it.
                floor[first], hold_s = floor[first] + hold_s, min(2 * hold_s, DAY_S)
                marks, plans, stuck = {}, {}, 0
            last_first = first
        raise NoPlanError(count - 1)

    def _settled(
        self, waits: Waits, floor: Ints, marks: dict[int, Ints], extra: Ints | None = None
    ) -> Ints:
        floor = floor.copy()
        for number, times in marks.items():
            np.maximum.at(floor, self._service.area_events[number], times)
        settled = self._router.settle(waits, extra, floor)
        if settled is None:
            raise NoPlanError(0)
        return settled

    def _schedule(
        self, number: int, orders: Orders, like: AnyPlan | None, share: Budget, budget: Budget
    ) -> AnyPlan:
        posed = self._service.areas[number].pose(orders)
        guide = None if like is None else posed.guide(like)
        task = posed.problem, posed.terms
        is_hurried = share.is_spent()
        found = None if is_hurried else search_for(*task, share, self._crewing, guide=guide)
        if found is None or (found.plan is None and found.bound < math.inf):
            found = search_for(*task, budget, Crewing(), guide=guide, method="heuristic")
        if found.plan is None:
            raise NoPlanError(NONE if budget.is_spent() else number)
        if not is_hurried:
            cost = found.plan.cost / posed.terms.units
            self.gaps[number] = relative_gap(cost, found.bound)
        return posed.plan(found.plan)

    def _terms(self, flows: Flows, waits: Waits) -> Terms:
        """What a late arrival costs: its passengers' time, and the changes that they would miss."""
        service, groups = self._service, self._router.groups
        weight = groups.count[flows.group] * _UNITS / max(groups.count.sum(), 1e-9)
        rate = np.zeros(len(flows.times))
        ending = np.delete(np.arange(len(weight)), flows.changing)
        np.add.at(rate, 2 * flows.end[ending], weight[ending])
        for area, events in zip(service.areas, service.area_events, strict=True):
            rate[events[[train.last for train in area.trains]]] += 1
        arriving, rides = np.flatnonzero(rate), flows.changing
        feeder, onward = 2 * flows.end[rides], 2 * flows.start[rides + 1] + 1
        loss = weight[rides] * self._router.loss_if_missed(flows)[rides + 1]
        at_risk = (waits.feeder[onward] != feeder) & (loss > 0)
        too_late = flows.times[onward] - service.transfer_s + 1
        return Terms(
            event=np.append(arriving, feeder[at_risk]),
            due=np.append(0 * arriving, too_late[at_risk]),
            rate=np.append(rate[arriving], 0 * loss[at_risk]),
            increment=np.append(0 * arriving, loss[at_risk]),
            maximum=False,
            divisor=1,
        )


def _orders(service: Service, number: int, waits: Waits, times: Ints, terms: Terms) -> Orders:
    """What lies outside the area comes down to arcs between its marks, and charges on them."""
    events = service.area_events[number]
    mark = np.full(len(times), NONE)
    mark[events] = np.arange(len(events))
    # For each event, the mark that would delay it first, and by how much it lies ahead.
    cause, ahead, arcs = mark.copy(), np.zeros_like(times), []
    for start, event, lag in _paths_outside(service, number, waits, mark):
        if mark[event] != NONE:
            arcs += [(mark[start], mark[event], lag)] * (start != event)
        elif (
            cause[event] == NONE or times[start] + lag > times[events[cause[event]]] + ahead[event]
        ):
            cause[event], ahead[event] = mark[start], lag
    is_felt = (cause[terms.event] != NONE) & ((terms.rate > 0) | (terms.due > times[terms.event]))
    due = np.maximum(terms.due, times[terms.event]) - ahead[terms.event]
    keys, which = np.unique(((cause[terms.event] << 32) + due)[is_felt], return_inverse=True)
    rate, increment = (
        np.ceil(np.bincount(which, prices[is_felt], len(keys)))
        for prices in (terms.rate, terms.increment)
    )
    charged = attrs.evolve(
        terms, event=keys >> 32, due=keys % 2**32, rate=rate, increment=increment
    )
    return Orders(times[events], precedences(arcs), charged)


def _paths_outside(
    service: Service, number: int, waits: Waits, mark: Ints
) -> Iterator[tuple[int, int, int]]:
    """The longest from each event of the area to those that it reaches without another of them."""
    leaving, arcs = defaultdict(list), service.arcs
    rows = np.column_stack((arcs.tail, arcs.head, arcs.length))[service.arc_area != number]
    for tail, head, lag in rows.tolist():
        leaving[tail].append((head, lag))
    for head in np.flatnonzero(waits.feeder != NONE).tolist():
        leaving[int(waits.feeder[head])].append((head, service.transfer_s))
    for start in [event for event in leaving if mark[event] != NONE]:
        longest, open_ends = dict[int, int](), [(start, 0)]
        while open_ends:
            tail, length = open_ends.pop()
            for head, lag in leaving.get(tail, ()):
                if length + lag > longest.get(head, NONE):
                    longest[head] = length + lag
                    open_ends += [(head, length + lag)] * bool(mark[head] == NONE)
        yield from ((start, event, lag) for event, lag in longest.items())
