"""Paints the blocking times of a chart, and its trains' lines along a route."""

from functools import lru_cache

import numpy as np
from PySide6.QtCore import QPointF
from PySide6.QtGui import QColor

from meetpass.network.operations import Ints

from ..diagram.chart import Paths
from ..diagram.drawing import Brushwork
from ..diagram.frame import Floats, Frame, lengths
from ..diagram.style import HUES, PLAN_DASHES, faded, legible, mixed, pen
from ..diagram.trains import stroke_lines
from .chart import BlockChart

RELEASE_OPACITY = 0.35

_TALLEST_BAR = 44
# With fewer square pixels than this for each bar, there is no room for its details.
_ROOM_FOR_DETAIL = 120


@lru_cache
def _colours(dark: bool) -> list[QColor]:
    return [legible(hue, dark) for hue in HUES]


def train_colour(train: int, dark: bool) -> QColor:
    return _colours(dark)[train % len(HUES)]


def bar_height(chart: BlockChart, frame: Frame) -> float:
    lane = frame.per_line / max(len(chart.lanes), 1)
    return 1 if chart.is_route else min(max(lane * 0.76, 1), _TALLEST_BAR)


class InView:
    """The bars and lines that a frame shows, in pixels."""

    def __init__(self, chart: BlockChart, frame: Frame) -> None:
        (start, end), every = frame.window[:2], chart.boxes
        near = np.flatnonzero((every[:, 2] >= start) & (every[:, 0] <= end))
        self.height = bar_height(chart, frame)
        seen, self.boxes = frame.boxes(every[near], 1.2, self.height)
        self.rows = near[seen]
        if chart.tiers is not None and self.height >= 6:
            top, height = self.boxes[:, [1]], self.boxes[:, [3]] - self.boxes[:, [1]]
            self.boxes[:, 1::2] = top + height * chart.tiers[self.rows]
        self.trains = chart.bars.train[self.rows]
        seen, pixels = frame.lines(chart.lines.pairs)
        self.lines = Paths(pixels, seen, chart.lines.train[seen])
        self.is_roomy = max(len(self.rows), len(seen)) * _ROOM_FOR_DETAIL < frame.area


def _by_colour(work: Brushwork, trains: Ints) -> list[tuple[QColor, Ints]]:
    hue = trains % len(HUES)
    return [
        (train_colour(n, work.look.dark), np.flatnonzero(hue == n))
        for n in np.flatnonzero(np.bincount(hue)).tolist()
    ]


def paint_bars(work: Brushwork, chart: BlockChart, seen: InView, wanted: Ints) -> None:
    """`wanted` are positions among the bars in view."""
    boxes, ground = seen.boxes[wanted], work.look.ground
    if chart.is_route and not seen.is_roomy:
        return
    leaves = work.frame.t(chart.bars.end[seen.rows[wanted]].astype(float))
    occupied = boxes.copy()
    occupied[:, 2] = np.clip(leaves, np.minimum(boxes[:, 0] + 1.2, boxes[:, 2]), boxes[:, 2])
    is_tall = seen.is_roomy and seen.height >= 6
    for colour, rows in _by_colour(work, seen.trains[wanted]):
        if chart.is_route:
            work.boxes(boxes[rows], faded(colour, 0.13))
        elif seen.is_roomy:
            released = rows[occupied[rows, 2] < boxes[rows, 2]]
            work.boxes(boxes[released], faded(colour, RELEASE_OPACITY))
            edge = pen(mixed(colour, ground, 0.6), 1 / work.ratio) if is_tall else None
            work.boxes(occupied[rows], colour, edge)
        else:
            work.boxes(boxes[rows], colour)


def paint_links(work: Brushwork, chart: BlockChart, seen: InView) -> None:
    if seen.is_roomy and seen.height >= 3:
        rows, pairs = work.frame.lines(chart.links.pairs)
        # One that only passes through the view joins nothing that can be seen.
        is_short = np.abs(pairs[:, 3] - pairs[:, 1]) < work.frame.plot.height() - 1
        rows, pairs = rows[is_short], pairs[is_short]
        for colour, own in _by_colour(work, chart.links.train[rows]):
            work.rules(pairs[own], pen(faded(colour, 0.4)))


def paint_waits(work: Brushwork, chart: BlockChart, seen: InView) -> None:
    """A stripe along the foot of a bar, or the whole of a thin one."""
    if chart.is_route or not len(chart.waits):
        return
    boxes = work.frame.boxes(chart.waits, 0, seen.height)[1]
    if seen.height >= 10:
        boxes[:, 1] = np.maximum(boxes[:, 1], boxes[:, 3] - max(seen.height / 4, 3))
    work.boxes(boxes[boxes[:, 2] - boxes[:, 0] >= 1], work.look.waiting)


def paint_lines(work: Brushwork, chart: BlockChart, seen: InView, with_forecast: bool) -> None:
    pairs, look = seen.lines.pairs, work.look
    if with_forecast:
        work.polylines(work.frame.lines(chart.forecast)[1], pen(look.tone(0.6), 1, PLAN_DASHES))
    cover = float(lengths(pairs).sum()) / work.frame.area
    width = 1.6 * min(1, 0.03 / max(cover, 1e-9)) if seen.is_roomy else 0.5
    for colour, rows in _by_colour(work, seen.lines.train):
        stroke_lines(work, pairs[rows], colour, width, ())


def paint_lit_train(work: Brushwork, chart: BlockChart, seen: InView, train: int) -> None:
    colour, own = train_colour(train, work.look.dark), np.flatnonzero(seen.trains == train)
    work.rules(work.frame.lines(chart.links.of(train).pairs)[1], pen(colour))
    if chart.is_route:
        work.boxes(seen.boxes[own], faded(colour, 0.2), pen(faded(colour, 0.6), 1 / work.ratio))
        work.polylines(seen.lines.of(train).pairs, pen(colour, 2.8))
    elif seen.height >= 6 and seen.is_roomy:
        paint_bars(work, chart, seen, own)
        work.boxes(seen.boxes[own], None, pen(work.look.ink, 1.5))
    else:
        work.boxes(seen.boxes[own] + np.array([-1, -1, 1, 1]), colour)


def centres(boxes: Floats) -> list[QPointF]:
    return [QPointF(t, p) for t, p in ((boxes[:, :2] + boxes[:, 2:]) / 2).tolist()]
