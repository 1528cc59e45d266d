"""One train of a network file with its times: stops, delays and slowness laid on its routes."""

import math
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction

from meetpass.errors import InputError, quote
from meetpass.limits import DAY_S, MAX_NETWORK_TIME_S
from meetpass.line.parts import Delay, SlowTrain
from meetpass.network.parts import NetworkTrain, Path, Section
from meetpass.network.route_graph import Passage, RouteGraph


def _scaled(seconds: int, percent: float) -> int:
    return seconds if percent == 100 else math.ceil(seconds * Fraction(str(percent)) / 100)


class TrainRun:
    """The lists are by passage. A train arrives at a stop when it has run through the section."""

    def __init__(
        self,
        train: NetworkTrain,
        slowings: Sequence[SlowTrain],
        sections: Mapping[str, Section],
        routes: Mapping[str, Path],
    ) -> None:
        self.train, self._sections = train, sections
        marks = frozenset(slowing.at for slowing in slowings)
        self.graph = RouteGraph(train.route, [s.at for s in train.stops], marks, sections, routes)
        run = [self._running_time(passage, slowings) for passage in self.graph.passages]
        self.duration, self.earliest = self._undelayed(run)
        if train.in_place:
            for first in self.graph.successors[0]:
                self.duration[first] += train.entrance_delay_s
        else:
            self.earliest[0] += train.entrance_delay_s

    def passes(self, name: str) -> bool:
        sections = (passage.section for passage in self.graph.passages)
        return any(name in (section.name, section.station) for section in sections if section)

    def stop_number(self, at: str) -> int:
        for number, stop in enumerate(self.train.stops):
            platform = self._sections.get(stop.at)
            if at in (stop.at, platform and platform.station):
                return number
        raise InputError(f"train {self.train.id} does not stop at {quote(at)}")

    def platforms(self, stop: int) -> list[int]:
        passages = enumerate(self.graph.passages)
        return [n for n, passage in passages if passage.is_stop and passage.stops_made == stop + 1]

    def departures(self, stop: int) -> list[int]:
        """The passages that begin when the train leaves the stop."""
        return sorted({n for at in self.platforms(stop) for n in self.graph.successors[at]})

    def arrival_lag(self, platform: int) -> int:
        """From entering the section to arriving."""
        return self.duration[platform] - self._dwell(self.graph.passages[platform])

    def delay(self, delay: Delay) -> None:
        number = self.stop_number(delay.at)
        stop = self.train.stops[number]
        if delay.event == "departure":
            for n in self.departures(number):
                self.earliest[n] = max(self.earliest[n], stop.departure + delay.delay_s)
            return
        for n in self.platforms(number):
            start = stop.arrival + delay.delay_s - self.arrival_lag(n)
            if self.train.in_place and n in self.graph.successors[0]:
                self.duration[n] += max(0, start - self.train.enters)
            else:
                self.earliest[n] = max(self.earliest[n], start)

    def forecast(self) -> list[int]:
        """For each passage of the planned route. Refuses times beyond the limit."""
        times = self._along_the_planned_route(self.duration, self.earliest)
        if max(times[-1], *self.duration, *self.earliest) > MAX_NETWORK_TIME_S:
            raise InputError(
                "its running times and delays take it past the limit of "
                f"{MAX_NETWORK_TIME_S // DAY_S} days"
            )
        return times

    def dues(self, forecast: list[int]) -> Iterator[tuple[int, int, int]]:
        """Passages with their planned and unhindered starts: each arrival, and last the exit."""
        passages = self.graph.passages
        planned = zip(self.graph.planned, forecast, strict=True)
        arrivals = [time + self.arrival_lag(n) for n, time in planned if passages[n].is_stop]
        for n, passage in enumerate(passages):
            if passage.is_stop:
                stop, lag = passage.stops_made - 1, self.arrival_lag(n)
                yield n, self.train.stops[stop].arrival - lag, arrivals[stop] - lag
        yield len(passages) - 1, self._due_out(), forecast[-1]

    def _due_out(self) -> int:
        if self.train.leaves is not None:
            return self.train.leaves
        on_time = [self._running_time(passage, ()) for passage in self.graph.passages]
        return self._along_the_planned_route(*self._undelayed(on_time))[-1]

    def _running_time(self, passage: Passage, slowings: Sequence[SlowTrain]) -> int:
        if passage.section is None:
            return 0
        run = self.train.run_s.get(passage.section.name)
        if run is None:
            run = _scaled(passage.section.run_s, self.train.run_percent)
        for slowing in slowings:
            if slowing.at in passage.marks_passed:
                run = min(_scaled(run, 100 + slowing.percent), MAX_NETWORK_TIME_S + 1)
        return run

    def _dwell(self, passage: Passage) -> int:
        return self.train.stops[passage.stops_made - 1].dwell if passage.is_stop else 0

    def _undelayed(self, run: list[int]) -> tuple[list[int], list[int]]:
        passages, earliest = self.graph.passages, [self.train.enters] * len(run)
        for passage, successors in zip(passages, self.graph.successors, strict=True):
            for n in successors if passage.is_stop else ():
                earliest[n] = max(earliest[n], self.train.stops[passage.stops_made - 1].departure)
        return [t + self._dwell(p) for t, p in zip(run, passages, strict=True)], earliest

    def _along_the_planned_route(self, duration: list[int], earliest: list[int]) -> list[int]:
        times, ready = [], 0
        for n in self.graph.planned:
            times.append(max(ready, earliest[n]))
            ready = times[-1] + duration[n]
        return times
