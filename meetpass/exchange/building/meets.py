"""Finds where trains cross between meetpoints, and moves open times so that they cross at one.

A published timetable works. If it leaves out a pass or an arrival, the true time is one that lets
the trains by, and an even spread of the running time is only a first guess.
"""

from collections import Counter
from collections.abc import Container, Iterator, Sequence
from itertools import islice

import numpy as np

from meetpass.exchange.building.paths import STATED, Path

# How many meetpoints from where two trains seem to cross they may really do so.
_REACH = 12
_ROUNDS = 6
_MOST_PAIRS_A_SEGMENT, _MOST_PAIRS_A_ROUND = 2_000, 20_000
# Supposing a loop that nothing else shows is as unlikely as a time that is wrong by this much.
_NEW_LOOP_S = 600
_MARGIN_S = 60


def runs_by_segment(paths: Sequence[Path], count: int) -> list[list[tuple[Path, int]]]:
    """The paths on each segment, with the number of the event at which they enter it."""
    runs: list[list[tuple[Path, int]]] = [[] for _ in range(count)]
    for path in paths:
        first = path.first if path.step > 0 else path.first - 1
        for n in range(len(path.times) // 2 - 1):
            runs[first + n * path.step].append((path, 2 * n + 1))
    return runs


def count_crossings(runs: list[tuple[Path, int]], *, certain: bool, by_s: int = 0) -> int:
    """The opposing pairs on a segment together, or those that no open time can part."""
    spans: dict[int, list[tuple[int, int]]] = {1: [], -1: []}
    for path, entry in runs:
        start, end = path.times[entry], path.times[entry + 1]
        if certain:
            start, end = path.latest(entry), path.earliest(entry + 1)
        if start + by_s <= end:
            spans[path.step].append((start + by_s, end))
    if not spans[1] or not spans[-1]:
        return 0
    out, back = np.array(spans[1]), np.sort(np.array(spans[-1]), axis=0)
    entered = np.searchsorted(back[:, 0], out[:, 1], "left")
    return int((entered - np.searchsorted(back[:, 1], out[:, 0], "right")).clip(min=0).sum())


def most_at_once(paths: Sequence[Path], count: int, *, stated: bool = False) -> list[int]:
    """At each meetpoint, with both instants of a stay included, or by stated times alone."""
    stays: list[list[tuple[int, int]]] = [[] for _ in range(count)]
    for path in paths:
        times, state = path.times, path.state
        for event, u in zip(range(0, len(times), 2), path.meetpoints, strict=True):
            if not stated or STATED in (state[event], state[event + 1]):
                stays[u].append((times[event], times[event + 1]))
    most = []
    for spans in stays:
        arrivals, departures = np.sort(np.array(spans).reshape(-1, 2), axis=0).T
        present = np.arange(1, len(spans) + 1) - np.searchsorted(departures, arrivals)
        most.append(int(present.max(initial=0)))
    return most


class Meets:
    def __init__(
        self, runs: list[list[tuple[Path, int]]], loops: set[int], halts: Container[int]
    ) -> None:
        self._runs, self._loops, self._halts = runs, set(loops), halts
        self.moved: Counter[int] = Counter()
        """How many meets and passes were put at each meetpoint."""

    def settle(self, double: Container[int]) -> None:
        tried: set[tuple[Path, Path, int]] = set()
        for _ in range(_ROUNDS):
            found = (
                pair
                for k in range(len(self._runs))
                for pair in islice(self._crossing(k, k not in double), _MOST_PAIRS_A_SEGMENT)
                if pair not in tried
            )
            pairs = list(islice(found, _MOST_PAIRS_A_ROUND))
            # Where trains stop, the timetable says most; that shows the loops for the others.
            pairs.sort(key=lambda pair: -sum(_stated_around(path, pair[2]) for path in pair[:2]))
            for one, other, k in pairs:
                if _cross(one, other, k) and not self._part(one, other, k):
                    tried.add((one, other, k))
            if not pairs:
                return

    def _crossing(self, k: int, is_single: bool) -> Iterator[tuple[Path, Path, int]]:
        runs = self._runs[k]
        if all(path.state[entry] == path.state[entry + 1] == STATED for path, entry in runs):
            return
        present: list[tuple[int, Path]] = []
        for path, entry in sorted(runs, key=lambda run: run[0].times[run[1]]):
            start, end = path.times[entry : entry + 2]
            present = [earlier for earlier in present[-50:] if earlier[0] > start]
            for until, other in present:
                if (is_single if other.step != path.step else end < until) and (
                    other.run is not path.run
                ):
                    yield other, path, k
            present.append((end, path))

    def _part(self, one: Path, other: Path, k: int) -> bool:
        """`one` has entered the segment first."""
        low = max(min(one.first, one.last), min(other.first, other.last), k - _REACH)
        high = min(max(one.first, one.last), max(other.first, other.last), k + 1 + _REACH)
        arrange = _meet if one.step != other.step else _overtake
        options = []
        for u in range(low, high + 1):
            if u not in self._halts and (option := arrange(one, other, u)):
                cost, stays = option
                options.append((cost + (u not in self._loops) * _NEW_LOOP_S, u, stays))
        if not options:
            return False
        _, u, stays = min(options, key=lambda option: option[:2])
        for path, (start, end) in zip((one, other), stays, strict=True):
            path.stay(path.arrival_at(u), start, end)
        self._loops.add(u)
        self.moved[u] += 1
        return True


_Stay = tuple[int | None, int | None]
_Option = tuple[int, tuple[_Stay, _Stay]] | None


def _stated_around(path: Path, k: int) -> int:
    entry = path.entry_to(k)
    return path.state[entry - 1 : entry + 3].count(STATED)


def _cross(one: Path, other: Path, k: int) -> bool:
    (a, b), (c, d) = (p.times[(entry := p.entry_to(k)) : entry + 2] for p in (one, other))
    return c < b and a < d if one.step != other.step else a < c and d < b


def _shift(path: Path, u: int, start: int | None, end: int | None) -> int:
    """By how much a stay would differ from the times as they are."""
    arrival = path.arrival_at(u)
    early = 0 if start is None else path.unhurried(arrival) - start
    late = 0 if end is None else end - path.times[arrival + 1]
    return max(early, 0) + max(late, 0)


def _meet(one: Path, other: Path, u: int) -> _Option:
    """On each side that both use, the train that comes in is here before the other leaves."""
    paths, events = (one, other), (one.arrival_at(u), other.arrival_at(u))
    sides = [u - 1 if path.step > 0 else u for path in paths]
    comes_in = [one.uses(side) and other.uses(side) for side in sides]
    goes_out = comes_in[::-1]
    low = max(paths[n].earliest(events[n]) for n in (0, 1) if comes_in[n])
    high = min(paths[n].latest(events[n] + 1) for n in (0, 1) if goes_out[n])
    if low > high:
        return None

    def stay(n: int, time: int) -> _Stay:
        return time if comes_in[n] else None, time if goes_out[n] else None

    def cost(time: int) -> int:
        return sum(_shift(paths[n], u, *stay(n, time)) for n in (0, 1))

    is_through = any(paths[n].runs_through(events[n]) for n in (0, 1))
    margin = min(_MARGIN_S, (high - low) // 2) if is_through else 0
    now = [paths[n].times[events[n]] for n in (0, 1)]
    times = [min(max(time, low + margin), high - margin) for time in (sum(now) // 2, *now)]
    time = min(times, key=cost)
    return cost(time), (stay(0, time), stay(1, time))


def _overtake(slow: Path, fast: Path, u: int) -> _Option:
    waiting, passing = slow.arrival_at(u), fast.arrival_at(u)
    low, high = slow.earliest(waiting), slow.latest(waiting + 1)
    start, end = fast.times[passing : passing + 2]
    if fast.runs_through(passing):
        low, high = max(low, fast.earliest(passing)), min(high, fast.latest(passing + 1))
        margin = min(_MARGIN_S, (high - low) // 2)
        start = end = min(max(start, low + margin), high - margin)
    elif fast.state[passing] != STATED:
        start = max(fast.unhurried(passing), min(low, start))
    if not low <= start <= end <= high:
        return None
    return _shift(slow, u, start, end) + _shift(fast, u, start, end), ((start, end), (start, end))
