"""The km between the stations of a feed: by its distances, its shapes, or as the crow flies."""

import math
from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise

from meetpass.errors import InputError
from meetpass.exchange.geography import along_shape, crow_flies
from meetpass.exchange.readers.feed import Feed
from meetpass.exchange.source import Hop, OnProgress, Run, Station, hop

# GTFS leaves the unit open: feet, metres, km or miles.
_KM_PER_UNIT = (0.0003048, 0.001, 1.0, 1.609344)
_MOST_SHAPES = 12


class Lengths:
    def __init__(self, feed: Feed, stations: list[Station]) -> None:
        self._feed, self._stations = feed, stations
        self._patterns: dict[tuple[int, ...], tuple[int, ...]] = {}
        self._travelled: dict[Hop, float] = {}
        self._shapes: dict[str, list[tuple[float, float]]] = {}

    def note(self, stations: tuple[int, ...], travelled: Sequence[str]) -> tuple[int, ...]:
        """Keep a trip's distances. Gives its stations as one object for all trips like it."""
        if stations not in self._patterns and any(travelled):
            for pair, (before, after) in zip(pairwise(stations), pairwise(travelled), strict=True):
                if 0 < (length := _number(after) - _number(before)) < 1e9:
                    self._travelled.setdefault(hop(*pair), length)
        return self._patterns.setdefault(stations, stations)

    def measure(
        self, corridor: Sequence[int], runs: Sequence[Run], on_progress: OnProgress
    ) -> tuple[list[float], str]:
        stations = [self._stations[number] for number in corridor]
        direct = [crow_flies(*pair) for pair in pairwise(stations)]
        stated = [self._travelled.get(hop(*pair), 0.0) for pair in pairwise(corridor)]
        known = [km for km in direct if km is not None]
        if all(stated) and (unit := _unit(stated, known)):
            return [length * unit for length in stated], "the feed's shape_dist_traveled"
        if len(known) < len(direct):
            return [], ""
        lengths = list(known)
        missing = set(range(len(known)))
        for shape in self._shapes_of(corridor, runs, on_progress):
            marks = along_shape(shape, [station.position or (0, 0) for station in stations])
            for k in list(missing):
                # A shape that comes by twice can put a station on the wrong lap.
                if 0.8 * known[k] <= (km := abs(marks[k + 1] - marks[k])) <= 3 * known[k] + 1:
                    lengths[k] = km
                    missing.remove(k)
        if len(missing) == len(known):
            return lengths, "straight lines between the stations' coordinates"
        return lengths, "the feed's shapes" + (", or else straight lines" if missing else "")

    def _shapes_of(
        self, corridor: Sequence[int], runs: Sequence[Run], on_progress: OnProgress
    ) -> list[list[tuple[float, float]]]:
        inside = set(corridor)
        reach = {run.shape: len(inside.intersection(run.stations)) for run in runs if run.shape}
        wanted = sorted(reach, key=lambda shape: -reach[shape])[:_MOST_SHAPES]
        unread = set(wanted) - self._shapes.keys()
        if unread and "shapes.txt" in self._feed:
            points = defaultdict(list)
            columns = ["shape_id", "shape_pt_sequence", "shape_pt_lat", "shape_pt_lon"]
            try:
                with self._feed.table("shapes.txt", columns, on_progress=on_progress) as rows:
                    for shape, *figures in rows:
                        if shape.strip() in unread:
                            order, north, east = map(_number, figures)
                            if order >= 0 and abs(north) <= 90 and abs(east) <= 180:
                                points[shape.strip()].append((order, north, east))
            except InputError:
                # The km are only for drawing, and the report says where they are from.
                points.clear()
            for shape in unread:
                self._shapes[shape] = [point[1:] for point in sorted(points[shape])]
        return [self._shapes[shape] for shape in wanted if len(self._shapes.get(shape, ())) > 1]


def _number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        return math.nan


def _unit(stated: list[float], direct: list[float]) -> float | None:
    """The least that makes the track no shorter than the straight line."""
    if len(direct) < len(stated) or not sum(direct):
        return 0.001 if sum(stated) / len(stated) > 300 else 1.0
    fitting = (unit for unit in _KM_PER_UNIT if 0.95 < unit * sum(stated) / sum(direct) < 4)
    return next(fitting, None)
