"""The rules of a line in plain Python: all pairs compared, and all orders tried.

It reads only the parts of a line, and shares nothing with the sweep or the search.
An event is (train, call, side). An arc (before, after, lag) has None as the start of time.
"""

import math
from functools import cached_property
from itertools import combinations, pairwise, permutations, product

from meetpass import Closure, Delay, MeetPin, NoDelayPin, OrderPin, SlowTrain, SpeedRestriction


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
        self.forecast, self.past = earliest(self.arcs), set()
        if line.now is not None:
            self._fix_the_past()
        self.links = [
            (self._event(c.feeder, c.at, 0), self._event(c.onward, c.at, 1), c.min_s)
            for c in line.connections
            if c.required and self._event(c.onward, c.at, 1) not in self.past
        ]
        first_event = min((t for event, t in self.forecast.items() if event), default=0)
        start = first_event if line.now is None else line.now
        self.until = math.inf if horizon is None else start + 60 * horizon
        self.pins = [(pin, ways) for pin in line.pins for ways in self._pin_ways(pin)]

    def _fix_the_past(self):
        """No event is later than a report that follows it, and none of the past moves."""
        reports = self.line.reports
        told = {self._event(r.train, r.at, int(r.event == "departure")): r.time for r in reports}
        latest = dict(told)
        for _ in self.forecast:
            for before, after, _ in self.arcs:
                if before and after in latest:
                    latest[before] = min(latest.get(before, math.inf), latest[after])
        t = dict.fromkeys(self.forecast, 0) | told
        for _ in t:
            for before, after, lag in self.arcs:
                if after not in told:
                    t[after] = min(max(t[after], t[before] + lag), latest.get(after, math.inf))
        self.forecast = t
        self.past = {e for e in t if e and (e in latest or t[e] < self.line.now)}
        self.arcs = [arc for arc in self.arcs if arc[1] not in self.past]
        self.arcs += [arc for e in self.past for arc in ((None, e, t[e]), (e, None, -t[e]))]

    def _pin_ways(self, pin):
        """For each thing that the pin asks, the ways to do it."""
        f, one = self.forecast, pin.train
        end = {id: len(route) - 1 for id, route in self.route.items()}
        if isinstance(pin, NoDelayPin):
            events = [(one, i + side, 1 - side) for i in range(end[one]) for side in (0, 1)]
            yield from ([[(e, None, -f[e])]] for e in events if e not in self.past)
        elif isinstance(pin, OrderPin):
            for k in range(len(self.line.segments)):
                a, b = self._run(one, k), self._run(pin.other, k)
                named = pin.between is None or min(map(self.index.get, pin.between)) == k
                if a and b and named and b[0] not in self.past:
                    yield [[(a[0], b[0], 0), (a[1], b[1], 0)]]
        elif isinstance(pin, MeetPin):
            u = self.index[pin.at]
            for k in (u - 1, u):
                if (a := self._run(one, k)) and (b := self._run(pin.other, k)):
                    here = [self._event(id, pin.at, 0)[:2] for id in (one, pin.other)]
                    x, y = (next(e for e in run if e[:2] in here) for run in (a, b))
                    before, after = (x, y) if (x[2], y[2]) in ((0, 1), (1, 1)) else (y, x)
                    if after not in self.past:
                        yield [[(before, after, 0)]]
        elif (leaves := self._event(one, pin.at, 1)) not in self.past:
            comes = self._event(one, pin.at, 0)
            dwell = max(lag for *ends, lag in self.arcs if ends == [comes, leaves])
            yield [[(leaves, None, -f[leaves])]] + [[(leaves, comes, -dwell)]] * (leaves[1] > 0)

    def _run(self, id, k):
        for i, pair in enumerate(pairwise(self.route[id])):
            if min(pair) == k:
                return (id, i, 1), (id, i + 1, 0)
        return None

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
        if {first[0], second[0]} <= self.past:
            gone = {first[1], second[1]} & self.past
            if len(gone) == 2 or (gone and first[2] != second[2]):
                return []
            if first[2] == second[2]:
                entries = [] if gone else [(first[0], second[0], 0)]
                return [*entries, (first[1], second[1], segment.headway_s)]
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
            stays = sorted(
                self.stays(u), key=lambda stay: (t[stay[0]], stay[0] not in self.past, t[stay[1]])
            )
            for n, (arrival, _) in enumerate(stays if meetpoint.capacity else []):
                there = [stay for stay in stays[: n + 1] if t[stay[1]] >= t[arrival]]
                if len(there) > meetpoint.capacity and arrival not in self.past:
                    ways = [[(a[1], b[0], 1)] for a, b in permutations(there, 2)]
                    yield "capacity", {stay[0][0] for stay in there}, t[arrival], ways
        for before, after, lag in self.links:
            if t[before] + lag > t[after]:
                yield "connection", {before[0], after[0]}, t[after], [[(before, after, lag)]]
        for pin, ways in self.pins:
            if not any(holds(way, t) for way in ways):
                yield "pin", {pin.train}, None, ways

    def _broken_windows(self, k, runs, t):
        for d in self.line.disturbances:
            if not isinstance(d, Closure | SpeedRestriction) or d.start >= self.until:
                continue
            for entry, leave, _ in runs if min(map(self.index.get, d.between)) == k else []:
                caught = entry in self.past and self.forecast[leave] > d.start
                if leave in self.past or (caught and isinstance(d, Closure)):
                    continue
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
                if abs(t[x] - t[y]) < gap
                and self._counts(x)
                and self._counts(y)
                and not {x, y} <= self.past
            ]
            if close and self.vehicle[a[0]] != self.vehicle[b[0]]:
                time, x, y = min(close)
                yield "safety", {a[0], b[0]}, time, [[(x, y, gap)], [(y, x, gap)]]

    def cost(self, t, objective):
        terms = []
        for train in self.line.trains:
            weight = (0.75, 0.2, 0.05)[min(train.priority, 3) - 1]
            weight = weight if train.weight is None else train.weight
            late = max(0, t[train.id, len(train.calls) - 1, 0] - train.calls[-1].arrival)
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
            # The order of runs that have begun is history, and what is left of it a conflict.
            begun = [run for run in order if run[0] in self.past]
            if begun == sorted(begun, key=lambda run: (times[run[0]], run[0])):
                pairs = [
                    (a, b) for a, b in combinations(order, 2) if not (a in begun and b in begun)
                ]
                added = [arc for a, b in pairs for arc in self.ahead(k, a, b)]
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
    """Bellman-Ford. None when the arcs have a cycle of positive length, or miss a deadline."""
    times = dict(start or {None: 0} | {event: 0 for arc in arcs for event in arc[:2]})
    for _ in range(len(times) + 1):
        settled = True
        for before, after, lag in arcs:
            if times[before] + lag > times[after]:
                times[after], settled = times[before] + lag, False
        if settled:
            return None if times[None] else times
    return None
