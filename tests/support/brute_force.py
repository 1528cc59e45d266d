"""The rules of a line in plain Python: all pairs compared, and all orders tried.

It reads only the parts of a line, and shares nothing with the sweep or the search.
An event is (train, call, side). An arc (before, after, lag) has None as the start of time.
"""

import math
from functools import cached_property
from itertools import combinations, pairwise, permutations, product

from meetpass import Closure, Delay, SlowTrain, SpeedRestriction


class Rules:
    def __init__(self, line, horizon=None):
        self.line = line
        self.index = {m.name: u for u, m in enumerate(line.meetpoints)}
        self.route = {t.id: [self.index[c.at] for c in t.calls] for t in line.trains}
        self.vehicle = {t.id: t.id for t in line.trains}
        for _ in line.trains:
            for turn in line.turnarounds:
                self.vehicle[turn.leaving] = self.vehicle[turn.arriving]
        self.arcs = [arc for train in line.trains for arc in self._train_arcs(train)]
        self.arcs += [arc for turn in line.turnarounds for arc in self._turnaround_arcs(turn)]
        self.forecast = earliest(self.arcs)
        self.links = [
            (self._event(c.feeder, c.at, 0), self._event(c.onward, c.at, 1), c.min_s)
            for c in line.connections
            if c.required
        ]
        first_event = min((t for event, t in self.forecast.items() if event), default=0)
        self.until = math.inf if horizon is None else first_event + 60 * horizon

    def _event(self, train, at, side):
        return train, self.route[train].index(self.index[at]), side

    def _train_arcs(self, train):
        calls, id = train.calls, train.id
        runs = [
            after.arrival - call.departure if call.min_run_s is None else call.min_run_s
            for call, after in pairwise(calls)
        ]
        for d in self.line.disturbances:
            if isinstance(d, Delay) and d.train == id:
                event = self._event(id, d.at, int(d.event == "departure"))
                yield None, event, getattr(calls[event[1]], d.event) + d.delay_s
            if isinstance(d, SlowTrain) and d.train == id:
                for i in range(self._event(id, d.at, 0)[1], len(runs)):
                    runs[i] = -(-runs[i] * (100 + d.percent) // 100)
        for i, call in enumerate(calls):
            yield None, (id, i, 0), call.arrival
            yield None, (id, i, 1), call.departure
            dwell = call.departure - call.arrival if call.min_dwell_s is None else call.min_dwell_s
            yield (id, i, 0), (id, i, 1), dwell
            if i < len(runs):
                yield (id, i, 1), (id, i + 1, 0), runs[i]

    def _turnaround_arcs(self, turn):
        last = len(self.route[turn.arriving]) - 1
        yield (turn.arriving, last, 0), (turn.leaving, 0, 1), turn.min_s
        for side in (0, 1):
            yield (turn.arriving, last, side), (turn.leaving, 0, side), 0

    def _counts(self, event):
        return self.forecast[event] < self.until

    @cached_property
    def tracks(self):
        """For each track its segment and its runs, each as (entry, exit, outbound)."""
        tracks = {}
        for id, route in self.route.items():
            for i, (u, v) in enumerate(pairwise(route)):
                k = min(u, v)
                track = k, self.line.segments[k].tracks == 2 and v > u
                if self._counts((id, i, 1)):
                    tracks.setdefault(track, []).append(((id, i, 1), (id, i + 1, 0), v > u))
        return [(k, runs) for (k, _), runs in sorted(tracks.items())]

    def ahead(self, k, first, second):
        segment = self.line.segments[k]
        if self.vehicle[first[0][0]] == self.vehicle[second[0][0]]:
            return [(first[0], second[0], 0)]
        cleared = [(first[1], second[0], segment.clearance)]
        if first[2] != second[2]:
            return cleared
        following = [(first[side], second[side], segment.headway_s) for side in (0, 1)]
        return following + cleared * segment.one_train

    def stays(self, u):
        continues = {turn.arriving: turn.leaving for turn in self.line.turnarounds}
        for id, route in self.route.items():
            if u in route:
                i = route.index(u)
                turns = i == len(route) - 1 and id in continues
                if (i or id not in continues.values()) and self._counts((id, i, 0)):
                    yield (id, i, 0), (continues[id], 0, 1) if turns else (id, i, 1)

    def broken(self, t):
        """Every broken rule as (kind, trains, time, ways out)."""
        for k, runs in self.tracks:
            for a, b in combinations(runs, 2):
                ways = [self.ahead(k, a, b), self.ahead(k, b, a)]
                if not any(holds(way, t) for way in ways):
                    kind = "pass" if a[2] == b[2] else "meet"
                    yield kind, {a[0][0], b[0][0]}, max(t[a[0]], t[b[0]]), ways
            yield from self._broken_windows(k, runs, t)
        for u, meetpoint in enumerate(self.line.meetpoints):
            yield from self._too_close(u, meetpoint.safety_s, t)
            stays = sorted(self.stays(u), key=lambda stay: (t[stay[0]], t[stay[1]]))
            for n, (arrival, _) in enumerate(stays if meetpoint.capacity else []):
                there = [stay for stay in stays[: n + 1] if t[stay[1]] >= t[arrival]]
                if len(there) > meetpoint.capacity:
                    ways = [[(a[1], b[0], 1)] for a, b in permutations(there, 2)]
                    yield "capacity", {stay[0][0] for stay in there}, t[arrival], ways
        for before, after, lag in self.links:
            if t[before] + lag > t[after]:
                yield "connection", {before[0], after[0]}, t[after], [[(before, after, lag)]]

    def _broken_windows(self, k, runs, t):
        for d in self.line.disturbances:
            if not isinstance(d, Closure | SpeedRestriction) or d.start >= self.until:
                continue
            for entry, leave, _ in runs if min(map(self.index.get, d.between)) == k else []:
                ways = [[(None, entry, d.end)]]
                if isinstance(d, SpeedRestriction):
                    ways.append([(entry, leave, d.run_s)])
                if t[leave] > d.start and not any(holds(way, t) for way in ways):
                    kind = "closure" if isinstance(d, Closure) else "speed_restriction"
                    yield kind, {entry[0]}, max(t[entry], d.start), ways

    def _too_close(self, u, gap, t):
        calls = [(id, route.index(u)) for id, route in self.route.items() if u in route]
        for a, b in combinations(calls, 2):
            pairs = [((*a, x), (*b, y)) for x, y in product((0, 1), repeat=2)]
            close = [
                (max(t[x], t[y]), x, y)
                for x, y in pairs
                if abs(t[x] - t[y]) < gap and self._counts(x) and self._counts(y)
            ]
            if close and self.vehicle[a[0]] != self.vehicle[b[0]]:
                time, x, y = min(close)
                yield "safety", {a[0], b[0]}, time, [[(x, y, gap)], [(y, x, gap)]]

    def cost(self, t, objective):
        terms = []
        for train in self.line.trains:
            weight = (0.75, 0.2, 0.05)[min(train.priority, 3) - 1]
            weight = weight if train.weight is None else train.weight
            late = t[train.id, len(train.calls) - 1, 0] - train.calls[-1].arrival
            terms.append((weight if "weighted" in objective else 1) * late / 60)
        return max(terms) if objective.startswith("max") else sum(terms)

    def plans_by_order(self):
        """For each order of trains on the tracks that can be run, all its earliest plans."""
        yield from self._orders(self.tracks, self.arcs + self.links, self.forecast)

    def _orders(self, tracks, arcs, times):
        times = earliest(arcs, times)
        if times is None:
            return
        if not tracks:
            if plans := list(self._resolved(arcs, times)):
                yield plans
            return
        (k, runs), *rest = tracks
        for order in permutations(runs):
            added = [arc for a, b in combinations(order, 2) for arc in self.ahead(k, a, b)]
            yield from self._orders(rest, arcs + added, times)

    def _resolved(self, arcs, times):
        times = earliest(arcs, times)
        if times is not None:
            conflict = next(self.broken(times), None)
            if conflict is None:
                yield times
            for way in conflict[-1] if conflict else []:
                yield from self._resolved(arcs + way, times)
                if conflict[0] == "capacity":
                    # The plans that take this way have been listed; the rest have the opposite.
                    ((leaves, arrives, _),) = way
                    arcs = [*arcs, (arrives, leaves, 0)]

    def times_of(self, timetable):
        times = {None: 0}
        for id in self.route:
            for i, call in enumerate(timetable.of(id).tolist()):
                times[id, i, 0], times[id, i, 1] = call
        return times

    def allows(self, timetable):
        times = self.times_of(timetable)
        return holds(self.arcs, times) and not list(self.broken(times))

    def order_of(self, timetable):
        t = self.times_of(timetable)
        return tuple(
            tuple(sorted(runs, key=lambda run: (t[run[0]], t[run[1]], run[0][0])))
            for _, runs in self.tracks
        )


def holds(arcs, times):
    return all(times[before] + lag <= times[after] for before, after, lag in arcs)


def earliest(arcs, start=None):
    """Bellman-Ford. None when the arcs have a cycle of positive length."""
    times = dict(start or {None: 0} | {event: 0 for arc in arcs for event in arc[:2]})
    for _ in range(len(times) + 1):
        settled = True
        for before, after, lag in arcs:
            if times[before] + lag > times[after]:
                times[after], settled = times[before] + lag, False
        if settled:
            return times
    return None
