"""What lies under the mouse."""

from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QPointF

from meetpass.line.calls import ARRIVAL, DEPARTURE, Ints
from meetpass.line.conflicts import Conflict
from meetpass.line.parts import Window

from .areas import SIGN, conflict_areas, sign_spots
from .chart import Chart
from .frame import Floats, Frame

_REACH = 6
_LEAST_SPACING_FOR_STOPS = 12


class TrainHit(NamedTuple):
    train: int
    row: int
    """The call at which it stands, or from which it runs."""
    at_call: bool


def distances_to_lines(pixels: Floats, t: float, p: float) -> Floats:
    step, offset = pixels[:, 2:] - pixels[:, :2], (t, p) - pixels[:, :2]
    share = ((offset * step).sum(axis=1) / (step**2).sum(axis=1).clip(min=1e-12)).clip(0, 1)
    distances: Floats = np.hypot(*(offset - step * share[:, None]).T)
    return distances


def train_at(chart: Chart, frame: Frame, point: QPointF, favoured: int | None) -> TrainHit | None:
    """The nearest train within reach. Where lines cross, the `favoured` one wins."""
    if not frame.plot.contains(point):
        return None
    t, p = frame.split(point)
    pairs = chart.paths.pairs
    early, late = frame.time_at(t - _REACH), frame.time_at(t + _REACH)
    near = chart.paths[np.flatnonzero((pairs[:, 0] <= late) & (pairs[:, 2] >= early))]
    pixels = frame.project(near.pairs)
    distance = distances_to_lines(pixels, t, p)
    if not len(distance) or distance.min() > _REACH:
        return None
    best = int(np.argmin(distance - 3 * (near.train == favoured)))
    train, row = int(near.train[best]), int(near.row[best])
    if pixels[best, 1] == pixels[best, 3]:
        return TrainHit(train, row, True)
    for call, end in ((row, 1), (row + 1, 3)):
        if abs(pixels[best, end] - p) <= 4 and abs(pixels[best, end - 1] - t) <= _REACH:
            return TrainHit(train, call, True)
    return TrainHit(train, row, False)


def first_call(chart: Chart, train: int) -> TrainHit:
    return TrainHit(train, int(chart.table.first[train]), True)


def has_handles(chart: Chart, frame: Frame) -> bool:
    """Whether meetpoints are far enough apart to tell a stop from a run with the mouse."""
    return abs(frame.per_line) / len(chart.line.segments) >= _LEAST_SPACING_FOR_STOPS


def grips_stop(chart: Chart, frame: Frame, hit: TrainHit, selected: int | None) -> bool:
    """Whether a drag from here changes one stop, and not the whole train."""
    rows = chart.table.rows(hit.train)
    if not hit.at_call or hit.row in (rows.start, rows.stop - 1) or not has_handles(chart, frame):
        return False
    stands = chart.times[hit.row, DEPARTURE] > chart.times[hit.row, ARRIVAL]
    return bool(stands) or hit.train == selected


def _boxes_at(frame: Frame, point: QPointF, seen: Ints, boxes: Floats) -> list[int]:
    """Those that hold the point, smallest first."""
    here = np.array(frame.split(point))
    holding = ((boxes[:, :2] - 2 <= here) & (here <= boxes[:, 2:] + 2)).all(axis=1)
    sizes = (boxes[holding, 2:] - boxes[holding, :2]).prod(axis=1)
    return [int(number) for number in seen[holding][np.argsort(sizes, kind="stable")]]


def conflicts_at(chart: Chart, frame: Frame, point: QPointF) -> list[Conflict]:
    """That whose sign is under the point, then those whose areas are."""
    if not frame.plot.contains(point):
        return []
    signed = [
        conflict
        for conflict, spot in sign_spots(chart, frame)
        if max(abs(spot.x() - point.x()), abs(spot.y() - point.y())) <= SIGN / 2
    ]
    beneath = _boxes_at(frame, point, *conflict_areas(chart, frame))
    return list(dict.fromkeys(signed + [chart.conflicts[number] for number in beneath]))


def restrictions_at(chart: Chart, frame: Frame, point: QPointF) -> list[Window]:
    numbers = _boxes_at(frame, point, *frame.boxes(chart.restriction_boxes))
    return [chart.restrictions[number] for number in numbers]


def nearest_meetpoint(chart: Chart, frame: Frame, point: QPointF) -> int:
    return int(np.argmin(np.abs(frame.p(chart.along) - frame.split(point)[1])))


def segment_at(chart: Chart, frame: Frame, point: QPointF) -> int:
    position = frame.position_at(frame.split(point)[1])
    return int(np.searchsorted(chart.along[1:-1], position))
