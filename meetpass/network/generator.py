"""A made-up dispatching area of the size used in the literature: a peak hour at a large station."""

from itertools import product
from random import Random

import attrs
import numpy as np
from attrs import frozen

from meetpass.fields import check_whole
from meetpass.limits import DAY_S
from meetpass.line.parts import Connection
from meetpass.network.generator_tracks import (
    CORRIDORS,
    PLATFORMS,
    SETUP_S,
    STATION,
    Corridor,
    Tracks,
)
from meetpass.network.model import Network
from meetpass.network.operations import Ints
from meetpass.network.parts import Either, NetworkTrain, Path, Section, Stop

_START, _PERIOD_S, _PERIODS = 7 * 3600, 1800, 2
_SHARE_LATE, _MEAN_DELAY_S = 0.7, 270
_BUFFERS_S = (30, 10, 0)
_TRIES = 6
_MOST_CONNECTIONS = 100


@frozen
class _Kind:
    name: str
    priority: int
    run_percent: int
    dwell_s: int
    """At the main station. It has a third of it to spare."""


_INTERCITY, _LOCAL = _Kind("IC", 1, 100, 180), _Kind("R", 2, 115, 120)
_FREIGHT = _Kind("G", 3, 140, 0)

# Each runs both ways, twice an hour.
_LINES = {
    _INTERCITY: ("AD", "AE", "AD", "BD", "BE", "BF", "CE", "CF"),
    _FREIGHT: ("BD", "CY"),
    _LOCAL: ("AD", "AY", "AY", "BE", "BY", "CF", "XD", "XE", "XE", "XF"),
}


@frozen
class _Run:
    """A train's way through the area, with times from its entry."""

    sections: list[Section]
    starts: list[int]
    """For each section, and last the exit."""
    stops: list[tuple[str, int, int, int]]
    """The station, the arrival, the departure and the least dwell."""


def generate_area(
    seed: int = 0,
    *,
    delay_seed: int | None = None,
    max_delay_s: int = 1320,
    connections: int = 0,
    rerouting: bool = False,
) -> Network:
    """80 trains through a station of 20 platforms with six lines and two yards.

    seed: of the timetable, which has next to no conflicts until the trains are delayed.
    delay_seed: of the entrance delays; `seed` unless given.
    connections: how many optional ones to add, each with a value.
    rerouting: whether a train may also use the other track of its platform.
    """
    check_whole("max_delay_s", max_delay_s, 0, DAY_S)
    check_whole("the number of connections", connections, 0, _MOST_CONNECTIONS)
    random = Random(f"timetable {seed}")
    tracks = Tracks(random)
    pattern = _Pattern(tracks, random)
    for _ in range(_TRIES):
        if pattern.overlap:
            pattern = min(pattern, _Pattern(tracks, random), key=lambda p: p.overlap)
    trains, ends = [], []
    for period in range(_PERIODS):
        for number, (kind, origin, goal, platform, offset) in enumerate(pattern.services):
            enters = _START + period * _PERIOD_S + offset
            runs = [_run(tracks, kind, origin, goal, p) for p in (platform, platform ^ 1)]
            name = f"{kind.name}{100 * (number // 2 + 1) + 2 * period + number % 2 + 1}"
            trains.append(_train(name, kind, runs if rerouting else runs[:1], enters))
            ends.append((origin, goal))
    delays = Random(f"delays {seed if delay_seed is None else delay_seed}")
    return Network(
        name=f"Generated area {seed}",
        setup_s=SETUP_S,
        sections=tracks.sections({name for train in trains for name in _names(train.route)}),
        trains=[attrs.evolve(t, entrance_delay_s=_delay(delays, max_delay_s)) for t in trains],
        connections=_connections(trains, ends, connections, random),
    )


def _run(tracks: Tracks, kind: _Kind, origin: Corridor, goal: Corridor, platform: int) -> _Run:
    sections = tracks.path(origin, goal, platform, is_fast=kind is not _LOCAL)
    starts, stops = [0], []
    for section in sections:
        time = starts[-1] - (-section.run_s * kind.run_percent // 100)
        dwell = kind.dwell_s if section.station == STATION else 45 * (kind is _LOCAL)
        if section.station and dwell:
            stops.append((section.station, time, time + dwell, dwell * 2 // 3))
            time += dwell
        starts.append(time)
    return _Run(sections, starts, stops)


class _Pattern:
    """Half an hour that repeats. Each service takes the free slot and platform that it finds."""

    def __init__(self, tracks: Tracks, random: Random) -> None:
        self._tracks, self._random = tracks, random
        self._blocked: dict[str, list[tuple[int, int]]] = {}
        self.overlap = 0
        """How many blocking times overlap for want of a free slot."""
        self.services = [
            self._place(kind, CORRIDORS[origin], CORRIDORS[goal])
            for kind, lines in _LINES.items()
            for line in lines
            for origin, goal in ((line[0], line[1]), (line[1], line[0]))
        ]

    def _place(
        self, kind: _Kind, origin: Corridor, goal: Corridor
    ) -> tuple[_Kind, Corridor, Corridor, int, int]:
        straight = self._tracks.straight_platform(origin, goal, is_fast=kind is not _LOCAL)
        platforms = sorted(
            range(PLATFORMS), key=lambda p: abs(p - straight) + 6 * self._random.random()
        )
        runs = {p: self._spans(_run(self._tracks, kind, origin, goal, p)) for p in platforms[:6]}
        for buffer, platform in product(_BUFFERS_S, runs):
            if not (overlaps := self._overlaps(runs[platform], buffer)).all():
                break
        self.overlap += int(overlaps.min())
        # The edge of a gap leaves the most room for later services.
        free = overlaps == overlaps.min()
        edges = free & ~(np.roll(free, 1) & np.roll(free, -1))
        offsets = np.flatnonzero(edges if edges.any() else free)
        offset = int(offsets[int(self._random.random() * len(offsets))])
        for resource, start, free_at in runs[platform]:
            self._blocked.setdefault(resource, []).append((offset + start, offset + free_at))
        return kind, origin, goal, platform, offset

    @staticmethod
    def _spans(run: _Run) -> list[tuple[str, int, int]]:
        return [
            (resource, run.starts[n], run.starts[n + 1] + SETUP_S)
            for n, section in enumerate(run.sections)
            for resource in (section.name, *section.points)
        ]

    def _overlaps(self, spans: list[tuple[str, int, int]], buffer: int) -> Ints:
        """For each second of the period, how many conflicts a train entering then would have."""
        counts = np.zeros(2 * _PERIOD_S, dtype=np.int64)
        for resource, start, end in spans:
            for taken, freed in self._blocked.get(resource, ()):
                first = (taken - end - buffer + 1) % _PERIOD_S
                counts[first : first + (freed - taken) + (end - start) + 2 * buffer - 1] += 1
        folded: Ints = counts[:_PERIOD_S] + counts[_PERIOD_S:]
        return folded


def _train(name: str, kind: _Kind, runs: list[_Run], enters: int) -> NetworkTrain:
    paths = [[section.name for section in run.sections] for run in runs]
    return NetworkTrain(
        id=name,
        route=[Either(paths)] if len(paths) > 1 else paths[0],
        enters=enters,
        leaves=enters + runs[0].starts[-1],
        priority=kind.priority,
        run_percent=kind.run_percent,
        stops=[Stop(at, enters + a, enters + d, least) for at, a, d, least in runs[0].stops],
    )


def _names(path: Path) -> list[str]:
    return [
        name
        for step in path
        for name in ([step] if isinstance(step, str) else _names(sum(step.paths, ())))
    ]


def _delay(random: Random, most: int) -> int:
    """Three minutes on average, and over five for a quarter of the trains."""
    is_late, delay = random.random() < _SHARE_LATE, random.expovariate(1 / _MEAN_DELAY_S)
    return min(most, int(delay)) if is_late else 0


def _connections(
    trains: list[NetworkTrain], ends: list[tuple[Corridor, Corridor]], count: int, random: Random
) -> list[Connection]:
    """Changes that the timetable allows with little to spare, and that people would make."""
    calls = [
        (train.id, stop, origin, goal)
        for train, (origin, goal) in zip(trains, ends, strict=True)
        for stop in train.stops
        if stop.at == STATION
    ]
    changes = [
        (feeder, onward)
        for feeder, arrives, origin, feeder_goal in calls
        for onward, leaves, _, goal in calls
        if 180 <= leaves.departure - arrives.arrival <= 420
        and not (origin.is_yard or goal.is_yard or goal in (origin, feeder_goal))
    ]
    changes.sort(key=lambda _: random.random())
    return [
        Connection(feeder, onward, STATION, 180, value=1 + int(5 * random.random()))
        for feeder, onward in sorted(changes[:count])
    ]
