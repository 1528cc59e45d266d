"""The stations of a source and the tracks between them, as its routes and its runs show them."""

from collections import Counter, defaultdict
from collections.abc import Callable, Container, Iterable, Sequence
from heapq import heappop, heappush
from itertools import groupby, pairwise

from meetpass.exchange.geography import crow_flies
from meetpass.exchange.source import Hop, Run, Source, hop
from meetpass.limits import DAY_S

Route = tuple[int, ...]


class Railway:
    def __init__(self, source: Source, runs: Iterable[Run]) -> None:
        self.source = source
        self.patterns: Counter[Route] = Counter()
        """How many trains call at just these stations."""
        self.seconds: dict[Hop, int] = {}
        """How long a train takes between two stations that it names one after the other."""
        for run in runs:
            if run.stations not in self.patterns:
                self._note_times(run)
            self.patterns[run.stations] += 1
        for route in [route for route in self.patterns if len(set(route)) < len(route)]:
            count = self.patterns.pop(route)
            self.patterns[tuple(station for station, _ in groupby(route))] += count
        self.use: Counter[Hop] = Counter()
        self.calls: Counter[int] = Counter()
        self._through: dict[int, list[Route]] = defaultdict(list)
        for route in source.routes:
            self.patterns[route] += 0
        for route, count in self.patterns.items():
            for pair in pairwise(route):
                self.use[hop(*pair)] += count
            for station in set(route):
                self.calls[station] += count
                self._through[station].append(route)
        self.neighbours: dict[int, dict[int, None]] = defaultdict(dict)
        for route in source.routes if source.routes_are_all else self.patterns:
            for here, there in pairwise(route):
                self.neighbours[here][there] = self.neighbours[there][here] = None

    def _note_times(self, run: Run) -> None:
        for n, pair in enumerate(pairwise(run.stations)):
            start, end = run.departures[n], run.arrivals[n + 1] or run.departures[n + 1]
            if start is not None and end is not None:
                seconds = (end - start) % DAY_S
                self.seconds[hop(*pair)] = min(seconds, self.seconds.get(hop(*pair), seconds))

    def touching(self, stations: Iterable[int]) -> list[Route]:
        """The patterns that call at two or more of them."""
        shared = Counter(route for station in stations for route in self._through.get(station, ()))
        return [route for route, count in shared.items() if count > 1]

    def through(self, station: int) -> list[Route]:
        return self._through.get(station, [])

    def km(self, route: Sequence[int]) -> float | None:
        """In straight lines from station to station."""
        stations = self.source.stations
        steps = [crow_flies(stations[one], stations[other]) for one, other in pairwise(route)]
        return None if None in steps else sum(step or 0 for step in steps)

    def cheapest(
        self,
        start: int,
        end: int,
        cost: Callable[[int, int], float],
        *,
        avoid: Container[int] = (),
        below: float = float("inf"),
    ) -> list[int] | None:
        queue, came_from = [(0.0, start, start)], {}
        while queue:
            so_far, here, before = heappop(queue)
            if here in came_from:
                continue
            came_from[here] = before
            if here == end:
                path = [end]
                while path[-1] != start:
                    path.append(came_from[path[-1]])
                return path[::-1]
            for there in self.neighbours.get(here, ()):
                is_open = there not in came_from and (there == end or there not in avoid)
                if is_open and (total := so_far + cost(here, there)) < below:
                    heappush(queue, (total, there, here))
        return None
