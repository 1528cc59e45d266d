"""The trains' lines, with the plan beneath them and their added waiting."""

from contextlib import nullcontext

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPen

from meetpass.line.calls import ARRIVAL, DEPARTURE

from .chart import Chart, Paths
from .drawing import Brushwork
from .frame import Floats, Frame, lengths, rows_of_four
from .style import PLAN_DASHES, RIVAL_DASHES, RIVAL_WIDTH, Dashes, faded, pen

WAIT_WIDTH = 7

# A short wait is drawn this long, unless each has fewer square pixels than this to itself.
_SHORTEST_WAIT, _ROOM_FOR_A_WAIT = 4, 2000

# The share of the plot that lines one pixel wide may cover before they are drawn thinner,
# and before they are a mere texture, which antialiasing does not improve.
_ROOMY, _TEXTURE = 0.06, 0.6


class Traffic:
    """The lines that are in view, in pixels."""

    def __init__(self, chart: Chart, frame: Frame) -> None:
        seen, pixels = frame.lines(chart.paths.pairs)
        self.paths = Paths(pixels, chart.paths.row[seen], chart.paths.train[seen])
        self.reference = frame.lines(chart.reference)[1]
        self.waits = frame.lines(chart.waits.pairs)[1]
        if len(self.waits) * _ROOM_FOR_A_WAIT < frame.area:
            self.waits[:, 0] = np.minimum(self.waits[:, 0], self.waits[:, 2] - _SHORTEST_WAIT)
        self.cover = float(lengths(pixels).sum()) / frame.area
        self.weight = min(1, _ROOMY / max(self.cover, 1e-9))
        """How much of their full width the lines keep."""


def stroke_lines(
    work: Brushwork, pairs: Floats, colour: QColor, width: float, dashes: Dashes
) -> None:
    if work.look.paper:
        work.polylines(pairs, pen(colour, max(width, 0.3), dashes))
        return
    if width * work.ratio < 1.15:
        # A hairline is several times faster than any wider line.
        stroke = pen(faded(colour, min(1, 0.25 + width * work.ratio * 0.8)), 1, dashes)
        stroke.setCosmetic(True)
    else:
        stroke = pen(colour, width, dashes)
        if not dashes:
            stroke.setCapStyle(Qt.PenCapStyle.SquareCap)
    work.lines(pairs, stroke)


def paint_trains(work: Brushwork, chart: Chart, traffic: Traffic) -> None:
    look, weight = work.look, traffic.weight
    if traffic.cover > _TEXTURE and not look.paper:
        with work.crisp():
            _paint_lines(work, chart, traffic)
        return
    if chart.content.rival:
        stroke_lines(work, traffic.reference, look.mark, RIVAL_WIDTH * weight, RIVAL_DASHES)
    else:
        stroke_lines(work, traffic.reference, look.tone(0.28 + 0.22 * weight), weight, PLAN_DASHES)
    slowed = work.frame.lines(chart.slowed)[1]
    work.lines(slowed, pen(faded(look.waiting, 0.4), max(5 * weight, 1)))
    work.lines(traffic.waits, pen(look.waiting, max(WAIT_WIDTH * weight, 3)))
    _paint_turnarounds(work, chart)
    with work.crisp() if work.draft else nullcontext():
        _paint_lines(work, chart, traffic)
    if weight >= 1 or (look.paper and weight > 0.6):
        _paint_ends(work, chart, traffic)


def _paint_lines(work: Brushwork, chart: Chart, traffic: Traffic) -> None:
    style_of = chart.style_of[traffic.paths.train]
    # The most important trains come last, and so lie on top.
    for number in np.flatnonzero(np.bincount(style_of))[::-1].tolist():
        style = chart.styles[number]
        pairs = traffic.paths.pairs[style_of == number]
        stroke_lines(
            work, pairs, work.look.colour(style), style.width * traffic.weight, style.dashes
        )


def _paint_turnarounds(work: Brushwork, chart: Chart) -> None:
    """A bracket from the arrival to the departure, on the side away from the two runs."""
    seen, pairs = work.frame.lines(chart.turnarounds)
    brackets = []
    for number, (t0, p, t1, _) in zip(seen.tolist(), pairs.tolist(), strict=True):
        outbound = chart.table.outbound[chart.table.train[chart.table.turnarounds[number].arriving]]
        q = p + (6 if outbound == (work.frame.per_line > 0) else -6)
        bevel = min(3, (t1 - t0) / 2)
        a, b = t0 + bevel, t1 - bevel
        brackets += [(t0, p, a, q), (a, q, b, q), (b, q, t1, p)]
    work.polylines(rows_of_four(brackets), pen(work.look.quiet, 1.1))


def _paint_ends(work: Brushwork, chart: Chart, traffic: Traffic) -> None:
    """A dot where a train starts or ends."""
    frame, table = work.frame, chart.table
    trains = np.unique(traffic.paths.train)
    work.painter.setPen(Qt.PenStyle.NoPen)
    for rows, event in ((table.first[trains], ARRIVAL), (table.last[trains], DEPARTURE)):
        ts = frame.t(chart.times[rows, event].astype(float))
        ps = frame.p(chart.along[table.meetpoint[rows]])
        for train, t, p in zip(trains.tolist(), ts.tolist(), ps.tolist(), strict=True):
            if frame.plot.contains(point := frame.point(t, p)):
                style = chart.styles[chart.style_of[train]]
                radius = (1.2 + style.width / 2) * traffic.weight
                work.painter.setBrush(work.look.colour(style))
                work.painter.drawEllipse(point, radius, radius)


def paint_lit_train(work: Brushwork, chart: Chart, train: int, glow: float) -> None:
    """One train at full width in a glow of its own colour."""
    style = chart.styles[chart.style_of[train]]
    colour = work.look.colour(style)
    pairs = work.frame.lines(chart.paths.of(train).pairs)[1]
    halo = QPen(faded(colour, glow), style.width + 7)
    halo.setCapStyle(Qt.PenCapStyle.RoundCap)
    halo.setJoinStyle(Qt.PenJoinStyle.RoundJoin)
    work.polylines(pairs, halo)
    work.polylines(pairs, pen(colour, style.width + 0.4, style.dashes))


def paint_ghost(work: Brushwork, chart: Chart, train: int, row: int, seconds: int) -> None:
    """A train from the call of that row onwards, moved in time."""
    paths = chart.paths.of(train)
    moved = paths.pairs[paths.row >= row] + (seconds, 0, seconds, 0)
    work.polylines(work.frame.lines(moved)[1], pen(work.look.ink, 1.5, (5, 3)))


def paint_handles(work: Brushwork, chart: Chart, train: int) -> None:
    """A ring at each departure that can be dragged to lengthen the stop."""
    frame, rows = work.frame, chart.table.rows(train)
    work.painter.setPen(pen(work.look.colour(chart.styles[chart.style_of[train]]), 1.5))
    work.painter.setBrush(work.look.ground)
    for row in range(rows.start + 1, rows.stop - 1):
        t = frame.t(float(chart.times[row, DEPARTURE]))
        point = frame.point(t, frame.p(float(chart.along[chart.table.meetpoint[row]])))
        if frame.plot.contains(point):
            work.painter.drawEllipse(point, 2.8, 2.8)
