"""Lays a whole diagram out in a rectangle and paints it, for the screen and for paper alike."""

from functools import partial

import numpy as np
from attrs import frozen
from PySide6.QtCore import QRectF, QSizeF
from PySide6.QtGui import QPainter

from meetpass.line.calls import Ints
from meetpass.line.conflicts import Conflict

from . import areas, labels, time_axis, trains
from .chart import Chart
from .content import DiagramContent, DiagramOptions
from .drawing import Brushwork
from .frame import Frame, Window, rows_of_four
from .legend import Legend, entries_of
from .line_axis import LineAxis, paint_rules
from .printable import Printable
from .room import Room
from .style import Look, faded
from .ties import paint_ties

# Lines that cover more of the plot than this leave no room for any label.
_NO_ROOM = 0.14
_MOST_LIT = 12


@frozen
class Selection:
    train: str | None = None
    conflict: Conflict | None = None

    def trains(self, chart: Chart) -> Ints:
        """The numbers of the selected train and of those in the selected conflict."""
        ids = [self.train, *(self.conflict.trains[-_MOST_LIT:] if self.conflict else ())]
        numbers = chart.line.train_numbers
        return np.array([numbers[i] for i in dict.fromkeys(ids) if i in numbers], dtype=np.int64)


def paint_traffic(work: Brushwork, chart: Chart, traffic: trains.Traffic) -> None:
    """Conflicts lie beneath the trains, until there are so many that they would be lost there."""
    boxes = areas.conflict_areas(chart, work.frame)[1]
    if traffic.cover < _NO_ROOM:
        areas.paint_conflict_areas(work, boxes)
    trains.paint_trains(work, chart, traffic)
    if traffic.cover >= _NO_ROOM:
        areas.paint_conflict_areas(work, boxes)


def printable_diagram(content: DiagramContent, options: DiagramOptions) -> Printable:
    chart = Chart(content, options)
    return Printable(
        title=content.title or content.line.name,
        name=content.line.name,
        extent=chart.extent,
        breadth=len(chart.along) * 34,
        lay_out=partial(Sheet, chart),
        swapped=options.swapped,
    )


class Sheet:
    def __init__(self, chart: Chart, look: Look, rect: QRectF) -> None:
        self.chart, self.look, self.rect = chart, look, rect
        swapped = chart.options.swapped
        self._axis = LineAxis(chart, look, rect.size())
        self._scale = time_axis.scale_depth(look, swapped, chart.extent[1])
        self._legend = Legend(chart.content.title, entries_of(chart, look), look, rect)
        # Paper has a time scale on both sides, since nobody can point at it for a tool tip.
        far_scale = self._scale if look.paper else 0
        self._end_room = 30.0 if look.paper else 8.0
        left, top, right, bottom = float(self._axis.depth), self._scale, self._end_room, far_scale
        if swapped:
            left, top, bottom = self._scale, self._axis.depth, 0
            right = max(right, far_scale, round(self._axis.overhang))
        self.plot = rect.adjusted(left, top, -right, -bottom - self._legend.height - 3)
        self.plot.setSize(self.plot.size().expandedTo(QSizeF(20, 40)))

    def frame(self, window: Window) -> Frame:
        options = self.chart.options
        return Frame(self.plot, window, swapped=options.swapped, flipped=options.flipped)

    def paint_margins(self, painter: QPainter, window: Window) -> None:
        """The line's axis and the legend, which do not depend on the window's times."""
        work = Brushwork(painter, self.frame(window), self.look)
        self._axis.paint(work)
        self._legend.paint(painter)

    def paint(
        self,
        painter: QPainter,
        window: Window,
        selection: Selection | None = None,
        *,
        draft: bool = False,
    ) -> None:
        """The plot and the time scale. A draft has the trains without antialiasing."""
        frame = self.frame(window)
        work = Brushwork(painter, frame, self.look, draft=draft)
        with work.clipped():
            self._paint_plot(work, selection or Selection())
        work.border()
        for band in time_axis.scale_bands(work, self._scale, self._end_room):
            time_axis.paint_scale(work, self.chart.content, band)

    def _paint_plot(self, work: Brushwork, selection: Selection) -> None:
        chart, frame = self.chart, work.frame
        traffic = trains.Traffic(chart, frame)
        time_axis.paint_grid(work)
        paint_rules(work, chart)
        time_axis.paint_horizon(work, chart.content)
        areas.paint_restrictions(work, chart)
        paint_traffic(work, chart, traffic)
        time_axis.paint_now(work, chart.content)
        lit = selection.trains(chart)
        if len(lit) and traffic.weight < 1:
            work.painter.fillRect(frame.plot, faded(work.look.ground, (1 - traffic.weight) * 0.6))
        for train in lit.tolist():
            trains.paint_lit_train(work, chart, train, 0.24)
        labels.paint_rings(work, [spot for _, spot in labels.mark_spots(chart, frame)])
        captions = paint_ties(work, chart.content.ties, chart.along)
        signs = areas.sign_spots(chart, frame)
        for conflict, spot in signs:
            areas.stamp_sign(work, conflict.kind, spot)
        tags = labels.paint_name_tags(work, chart, traffic, lit) + captions
        if selection.conflict is not None and chart.options.conflicts:
            signed = dict(signs).get(selection.conflict)
            tags += areas.paint_selected_conflict(work, chart, selection.conflict, signed)
        if traffic.cover < _NO_ROOM:
            with Room(frame.plot) as room:
                for tag in tags:
                    room.take(tag)
                for _, spot in signs:
                    room.take_square(spot, areas.SIGN)
                self._paint_labels(work, traffic, room, lit)

    def _paint_labels(
        self, work: Brushwork, traffic: trains.Traffic, room: Room, named: Ints
    ) -> None:
        chart, frame = self.chart, work.frame
        edges = [t for t in (chart.content.now, chart.content.horizon) if t is not None]
        moments = frame.lines(rows_of_four([(t, -1, t, 2) for t in edges]))[1]
        room.take_lines(frame.xy(np.vstack((traffic.paths.pairs, traffic.reference, moments))))
        room.take_lines(frame.xy(traffic.waits), trains.WAIT_WIDTH - 1)
        labels.paint_mark_captions(work, chart, room)
        labels.paint_restriction_captions(work, chart, room)
        if chart.options.labels:
            labels.paint_numbers(work, chart, traffic, room, named)
        if chart.options.minutes:
            labels.paint_minutes(work, chart, traffic, room)
