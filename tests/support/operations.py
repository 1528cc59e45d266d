"""Small random networks, and all their plans by enumeration. It shares no code with the search."""

from functools import cache
from itertools import combinations, pairwise, product
from random import Random

import numpy as np

from meetpass.network.operations import (
    CLOSED,
    NO_DEADLINE,
    Charges,
    Holds,
    Operations,
    Precedences,
    Restrictions,
)


def _table(kind, rows):
    names = [field.name for field in kind.__attrs_attrs__]
    return kind(**dict(zip(names, np.array(rows, int).reshape(-1, len(names)).T, strict=True)))


class _Draft:
    def __init__(self, random, resources):
        self.random, self.resources = random, resources
        self.first, self.earliest, self.latest, self.duration = [0], [], [], []
        self.successors, self.holds, self.charges, self.spine = [], [], [], []

    def add(self, before, holds=(), duration=None, earliest=0, latest=NO_DEADLINE):
        number = len(self.duration)
        for operation in before:
            self.successors[operation].append(number)
        self.duration.append(self.random.choice((0, 1, 2, 5)) if duration is None else duration)
        self.earliest.append(earliest)
        self.latest.append(latest)
        self.successors.append([])
        self.holds += [(number, *hold) for hold in holds]
        return number

    def some_holds(self, releases):
        count = self.random.choice((1, 1, 1, 2))
        resources = self.random.sample(range(self.resources), count)
        return [(resource, self.random.choice(releases)) for resource in resources]

    def add_tangle(self, ends, releases):
        """A few operations with any links between them."""
        random, inner = self.random, []
        charge = random.choice((0, 4)), random.randint(0, 1), 3
        share = random.choice((0.2, 0.2, 0.8))
        for _ in range(random.randint(2, 4)):
            before = [o for o in inner if random.random() < 0.35]
            before += ends if not before or random.random() < 0.3 else []
            earliest, latest = random.choice((0, 0, 0, 6)), random.choice([NO_DEADLINE] * 9 + [9])
            inner.append(self.add(before, self.some_holds(releases), None, earliest, latest))
            if random.random() < share:
                self.charges.append((inner[-1], *charge))
        return [o for o in inner if not self.successors[o] or random.random() < 0.2]

    def add_train(self, stages, releases, station):
        random = self.random
        is_under_way = random.random() < 0.2
        holds = self.some_holds(releases) if is_under_way else ()
        ends = [
            self.add((), holds, 0, 0, 0)
            if is_under_way
            else self.add((), (), 0, random.randint(0, 5))
        ]
        spine, at_station = ends[:], random.randrange(stages) if station else None
        for stage in range(stages):
            if stage == at_station:
                duration, (tracks, release) = random.choice((0, 2, 4)), station
                ends = [self.add(ends, [(track, release)], duration) for track in tracks]
            elif random.random() < 0.35:
                ends = self.add_tangle(ends, releases)
            else:
                ends = [self.add(ends, self.some_holds(releases))]
                spine += ends
        last = self.add(ends, self.some_holds(releases) if random.random() < 0.03 else ())
        self.charges.append((last, random.randint(0, 12), random.randint(1, 3), 0))
        if random.random() < 0.3:
            self.charges.append((random.choice([*spine, last]), random.randint(0, 9), 0, 5))
        self.spine.append([*spine, last])
        self.first.append(last + 1)


def random_operations(seed, trains=3, stages=3, resources=4, *, pools=None, extras=None):
    random = Random(seed)
    pools = seed % 3 == 0 if pools is None else pools
    extras = seed % 4 == 1 if extras is None else extras
    releases = random.choice(((0,), (0,), (0, 0, 1, 3)))
    station = ((resources, resources + 1), random.choice(releases)) if pools else None
    draft = _Draft(random, resources)
    for _ in range(trains):
        draft.add_train(stages, releases, station)
    arcs, pairs, restrictions = [], [], []
    if extras:
        for _ in range(2):
            one, other = random.sample(range(trains), 2)
            ends = (random.randrange(*draft.first[t : t + 2]) for t in (one, other))
            arcs.append((*ends, random.choice((-4, 0, 2))))
        # Pairs join operations that come before any choice of route.
        anywhere = [
            operation
            for first, spine in zip(draft.first, draft.spine, strict=False)
            for operation in spine
            if all(len(draft.successors[before]) == 1 for before in range(first, operation))
        ]
        pairs = [[(*random.sample(anywhere, 2), random.choice((-2, 0, 3))) for _ in range(2)]]
        start = random.randint(0, 8)
        restrictions = [(random.randrange(resources), start, start + 4, random.choice((CLOSED, 6)))]
        exits = {last - 1 for last in draft.first[1:]}
        draft.holds = [hold for hold in draft.holds if hold[0] not in exits]
    return Operations(
        first_operation=draft.first,
        priority=[random.randint(1, 3) for _ in range(trains)],
        earliest=draft.earliest,
        latest=draft.latest,
        duration=draft.duration,
        first_successor=np.cumsum([0, *map(len, draft.successors)]),
        successors=[successor for successors in draft.successors for successor in successors],
        resource_count=resources + 2,
        holds=_table(Holds, draft.holds),
        charges=_table(Charges, draft.charges),
        arcs=_table(Precedences, arcs),
        pairs=tuple(_table(Precedences, [pair[side] for pair in pairs]) for side in (0, 1)),
        restrictions=_table(Restrictions, restrictions),
        maximum=seed % 5 == 2,
        bans_swaps=seed % 7 != 3,
    )


def random_pairs(seed):
    """Three trains that share a section, which pairs of arcs stand for."""
    random = Random(seed)
    orders = list(combinations((0, 2, 4), 2))
    return Operations(
        first_operation=[0, 2, 4, 6],
        priority=[1, 1, 1],
        earliest=[random.randint(0, 3) for _ in range(6)],
        latest=[NO_DEADLINE] * 6,
        duration=[random.randint(2, 6) for _ in range(6)],
        first_successor=[0, 1, 1, 2, 2, 3, 3],
        successors=[1, 3, 5],
        resource_count=0,
        charges=_table(Charges, [(end, 0, 1, 0) for end in (1, 3, 5)]),
        pairs=tuple(
            _table(Precedences, [(order[side] + 1, order[1 - side], 1) for order in orders])
            for side in (0, 1)
        ),
        bans_swaps=False,
    )


def _rows(table):
    return np.column_stack([getattr(table, f.name) for f in table.__attrs_attrs__]).tolist()


class NetworkRules:
    """A demand is a list of choices, and a choice is a list of (tail, head, length) arcs."""

    def __init__(self, operations):
        self.operations = operations
        self.holds, self.charges = _rows(operations.holds), _rows(operations.charges)
        self.train = np.repeat(
            np.arange(len(operations.priority)), np.diff(operations.first_operation)
        )

    def routes_from(self, operation):
        first, end = self.operations.first_successor[operation : operation + 2]
        onward = [
            r for o in self.operations.successors[first:end].tolist() for r in self.routes_from(o)
        ]
        return [(operation, *route) for route in onward or [()]]

    def cost(self, time):
        costs = [
            rate * (time[o] - threshold) + increment
            for o, threshold, rate, increment in self.charges
            if o in time and time[o] >= threshold
        ]
        return max(costs, default=0) if self.operations.maximum else sum(costs)

    def demands(self, routes):
        """The fixed arcs, and the choices. None stands for time 0."""
        operations, run = self.operations, {o for route in routes for o in route}
        following = {a: b for route in routes for a, b in pairwise(route)}
        fixed = [(a, b, int(operations.duration[a])) for a, b in following.items()]
        fixed += [(None, o, int(operations.earliest[o])) for o in run]
        fixed += [(o, None, -int(operations.latest[o])) for o in run]
        fixed += [tuple(arc) for arc in _rows(operations.arcs) if {arc[0], arc[1]} <= run]
        demands = [
            [[tuple(a)], [tuple(b)]] for a, b in zip(*map(_rows, operations.pairs), strict=True)
        ]
        holds = [hold for hold in self.holds if hold[0] in run]
        for one, other in combinations(holds, 2):
            if one[1] == other[1] and self.train[one[0]] != self.train[other[0]]:
                orders = (one, other), (other, one)
                demands.append(
                    [[(following[a[0]], b[0], a[2])] for a, b in orders if a[0] in following]
                )
        for resource, start, end, least in _rows(operations.restrictions):
            for o in (hold[0] for hold in holds if hold[1] == resource):
                slowly = [] if least == CLOSED else [[(o, following[o], least)]]
                demands.append([[(following[o], None, -start)], [(None, o, end)], *slowly])
        return fixed, demands

    def earliest(self, arcs):
        """The earliest times, or None if the arcs contradict each other."""
        time = dict.fromkeys((node for arc in arcs for node in arc[:2]), 0)
        for _ in range(len(time) + 1):
            is_settled = True
            for tail, head, length in arcs:
                if time[tail] + length > time[head]:
                    time[head], is_settled = time[tail] + length, False
            if is_settled or time[None]:
                break
        if not is_settled:
            return None
        instant = [(a, b) for a, b, n in arcs if n == 0 and None not in (a, b)]
        while self.operations.bans_swaps and instant:
            heads = {b for _, b in instant}
            rest = [(a, b) for a, b in instant if a in heads]
            if len(rest) == len(instant):
                return None
            instant = rest
        return time

    def _choose(self, arcs, demands, limit):
        time = self.earliest(arcs)
        if time is None or self.cost(time) >= limit():
            return
        if not demands:
            yield self.cost(time)
        for choice in demands[0] if demands else ():
            yield from self._choose(arcs + choice, demands[1:], limit)

    def _routings(self):
        return product(*map(self.routes_from, self.operations.first_operation[:-1].tolist()))

    def optimum(self):
        """Costs never fall as arcs are added, so a dear part of a plan need not be finished."""
        best = float("inf")
        for routes in self._routings():
            for cost in self._choose(*self.demands(routes), lambda: best):  # noqa: B023
                best = cost
        return None if best == float("inf") else best

    def all_costs(self):
        """One for each choice of routes and orders."""
        plans = (self._choose(*self.demands(r), lambda: float("inf")) for r in self._routings())
        return sorted(cost for costs in plans for cost in costs)

    def cost_of(self, events):
        """Raises AssertionError unless the events are a valid plan."""
        run, times = events.operation.tolist(), events.time.tolist()
        time = {None: 0, **dict(zip(run, times, strict=True))}
        place = {operation: n for n, operation in enumerate(run)}
        routes = [tuple(o for o in run if self.train[o] == t) for t in sorted(set(self.train))]
        entries = self.operations.first_operation.tolist()
        assert times == sorted(times)
        assert all(route in self.routes_from(e) for route, e in zip(routes, entries, strict=False))

        def holds(tail, head, length):
            needs_order = self.operations.bans_swaps and length == 0 and None not in (tail, head)
            return time[tail] + length <= time[head] and not (
                needs_order and place[tail] > place[head]
            )

        fixed, demands = self.demands(routes)
        assert all(holds(*arc) for arc in fixed)
        assert all(any(all(holds(*arc) for arc in c) for c in choices) for choices in demands)
        return self.cost(time)


SIZES = [(3, 2), (2, 4), (3, 3), (4, 1), (3, 2)]


@cache
def solved(seed):
    rules = NetworkRules(random_operations(seed, *SIZES[seed // 3 % len(SIZES)]))
    return rules, rules.optimum()
