"""Lays a chart of blocking times out and paints it, for the screen and for paper alike."""

from functools import partial

import numpy as np
from PySide6.QtCore import QPointF, QRectF, QSizeF
from PySide6.QtGui import QPainter

from meetpass.network.conflicts import NetworkConflict
from meetpass.network.operations import Ints

from ..diagram import DiagramOptions, Printable, areas, time_axis
from ..diagram.drawing import Brushwork
from ..diagram.frame import Floats, Frame, Window, rows_of_four
from ..diagram.labels import RING, paint_rings
from ..diagram.legend import Legend
from ..diagram.room import Room
from ..diagram.style import Look, faded, pen
from ..diagram.ties import paint_ties
from . import axes, bars, labels
from .bars import InView
from .chart import BlockChart
from .conflicts import SIGNS
from .legend import entries_of
from .selection import Selection

_ROOM_FOR_A_SIGN = 4500
_TALLEST_LANE = 110


def printable_chart(chart: BlockChart, options: DiagramOptions) -> Printable:
    return Printable(
        title=chart.title,
        name=chart.plan.instance.name,
        extent=chart.extent,
        breadth=len(chart.lanes) * 17,
        lay_out=partial(BlockSheet, chart, options),
        on_clock=chart.figures.on_clock,
    )


def conflict_areas(chart: BlockChart, frame: Frame) -> tuple[Ints, Floats]:
    """The numbers of the conflicts in view, and their boxes in pixels."""
    seen, boxes = frame.boxes(chart.conflict_boxes, 2.5, 2.5)
    is_roomy = len(seen) * _ROOM_FOR_A_SIGN / 3 < frame.area
    if is_roomy:
        seen, boxes = frame.boxes(chart.conflict_boxes, 5, 5)
    if not chart.is_route:
        middle = frame.p(chart.conflict_boxes[seen, 1::2].mean(axis=1))
        reach = bars.bar_height(chart, frame) / 2 + 5
        boxes[:, 1::2] = boxes[:, 1::2].clip((middle - reach)[:, None], (middle + reach)[:, None])
    return seen, boxes


def ring_spots(chart: BlockChart, frame: Frame) -> list[tuple[str, QPointF]]:
    spots = [(r.text, QPointF(frame.t(r.time), frame.p(r.position))) for r in chart.rings]
    return [(text, spot) for text, spot in spots if frame.plot.contains(spot)]


class BlockSheet:
    def __init__(
        self, chart: BlockChart, options: DiagramOptions, look: Look, rect: QRectF
    ) -> None:
        self.chart, self.options, self.look, self.rect = chart, options, look, rect
        self._axis = axes.LaneAxis(chart, look, rect.width())
        self._scale = time_axis.scale_depth(look, False, 0)
        self._legend = Legend(chart.title, entries_of(chart, options, look), look, rect)
        self._end_room = 30.0 if look.paper else 8.0
        foot = self._scale * look.paper + self._legend.height + 3
        self.plot = rect.adjusted(self._axis.depth, self._scale, -self._end_room, -foot)
        if not chart.is_route:
            self.plot.setHeight(min(self.plot.height(), len(chart.lanes) * _TALLEST_LANE))
        self.plot.setSize(self.plot.size().expandedTo(QSizeF(20, 40)))

    def frame(self, window: Window) -> Frame:
        return Frame(self.plot, window, flipped=True, inset=0)

    def paint_margins(self, painter: QPainter, window: Window) -> None:
        self._axis.paint(Brushwork(painter, self.frame(window), self.look))
        self._legend.paint(painter)

    def paint(self, painter: QPainter, window: Window, selection: Selection | None = None) -> None:
        frame, on_clock = self.frame(window), self.chart.figures.on_clock
        work = Brushwork(painter, frame, self.look)
        with work.clipped():
            (time_axis.paint_grid if on_clock else axes.paint_number_grid)(work)
            self._paint_plot(work, selection or Selection())
        work.border()
        for band in time_axis.scale_bands(work, self._scale, self._end_room):
            if on_clock:
                time_axis.paint_scale(work, self.chart, band)
            else:
                axes.paint_number_scale(work, band)

    def _paint_plot(self, work: Brushwork, selection: Selection) -> None:
        chart, frame, look = self.chart, work.frame, work.look
        seen, lit = InView(chart, frame), selection.trains(chart)
        axes.paint_lane_rules(work, chart)
        time_axis.paint_horizon(work, chart)
        for boxes, closed in ((chart.slowings, False), (chart.closures, True)):
            areas.paint_restriction_boxes(work, frame.boxes(boxes, 2, 2)[1], closed)
        bars.paint_links(work, chart, seen)
        bars.paint_bars(work, chart, seen, np.arange(len(seen.rows)))
        bars.paint_lines(work, chart, seen, self.options.plan)
        is_drowned = seen.height < 3 and bool(chart.conflicts) and self.options.conflicts
        if is_drowned or (lit and not (chart.is_route and seen.is_roomy)):
            work.painter.fillRect(frame.plot, faded(look.ground, 0.3 if seen.height >= 6 else 0.5))
        for train in lit:
            bars.paint_lit_train(work, chart, seen, train)
        bars.paint_waits(work, chart, seen)
        rival = frame.boxes(chart.rival, 1.2, seen.height)[1]
        work.boxes(rival, None, pen(look.mark, 1.5 if seen.height >= 6 else 1 / work.ratio))
        taken = self._paint_conflicts(work, selection.conflict)
        tags = labels.paint_name_tags(work, chart, seen, lit)
        tags += paint_ties(work, chart.ties, chart.middles)
        rings = ring_spots(chart, frame)
        paint_rings(work, [spot for _, spot in rings])
        for text, spot in rings:
            tags.append(QRectF(spot.x() - RING, spot.y() - RING, 2 * RING, 2 * RING))
            tags.append(work.chip(spot + QPointF(RING + 9, -RING), text, look.mark, frame.plot))
        if self.options.labels and seen.is_roomy:
            taken = np.vstack((taken, rows_of_four([tag.getCoords() for tag in tags])))
            named = labels.paint_names_inside(work, chart, seen, taken)
            with Room(frame.plot) as room:
                room.take_boxes(taken if chart.is_route else np.vstack((taken, seen.boxes, rival)))
                room.take_boxes(frame.boxes(chart.closures)[1])
                room.take_lines(np.vstack((seen.lines.pairs, frame.lines(chart.links.pairs)[1])))
                labels.paint_names_beside(work, chart, seen, room, np.append(named, lit))

    def _paint_conflicts(self, work: Brushwork, selected: NetworkConflict | None) -> Floats:
        """Gives the boxes in which they leave no room for a name."""
        chart, frame, red = self.chart, work.frame, work.look.conflict
        if not self.options.conflicts:
            return rows_of_four([])
        numbers, boxes = conflict_areas(chart, frame)
        is_tall = frame.per_line > 24 * len(chart.lanes)
        if len(numbers) * _ROOM_FOR_A_SIGN / 3 < frame.area:
            work.boxes(boxes, faded(red, 0.16 if is_tall else 0.45), pen(red, 1))
        else:
            work.boxes(boxes, red)
        signs: list[QRectF] = []
        if len(numbers) * _ROOM_FOR_A_SIGN < frame.area:
            tops = boxes[:, [0, 1, 2, 1]] if is_tall else boxes
            for number, spot in zip(numbers.tolist(), bars.centres(tops), strict=True):
                spot.setY(max(spot.y(), frame.p_min + areas.SIGN / 2))
                square = QRectF(0, 0, areas.SIGN, areas.SIGN)
                square.moveCenter(spot)
                if not any(map(square.intersects, signs)):
                    signs.append(square)
                    work.painter.setPen(pen(work.look.ground))
                    work.painter.setBrush(work.look.ground)
                    work.painter.drawEllipse(square)
                    areas.stamp_sign(work, SIGNS[chart.conflicts[number].kind], spot)
        if (box := self.chart.box_of(selected)) is not None:
            for corners in frame.boxes(box, areas.SIGN, areas.SIGN)[1].tolist():
                areas.paint_conflict_frame(work, frame.rect(*corners))
        return np.vstack(
            (boxes[:0] if is_tall else boxes, rows_of_four([sign.getCoords() for sign in signs]))
        )
