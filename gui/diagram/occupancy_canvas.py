"""The surface of the occupancy chart: one lane a track, one bar a train."""

from collections import defaultdict

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Signal
from PySide6.QtGui import QColor, QPainter
from PySide6.QtWidgets import QWidget
from shiboken6 import isValid

from meetpass.line.calls import Ints
from meetpass.line.tracks import Stay, assign_tracks

from . import areas, time_axis, tips
from .canvas import Canvas
from .chart import Chart
from .diagram_canvas import DiagramCanvas
from .drawing import Brushwork
from .frame import Floats, Frame, rows_of_four
from .style import faded, pen

_MOST_EMPTY_LANES = 12
_TALLEST_LANE, _TALLEST_BAR, _NARROWEST_BAR = 64, 24, 3


class OccupancyCanvas(Canvas):
    train_selected = Signal(object)

    def __init__(self, parent: QWidget) -> None:
        self.leader: DiagramCanvas | None = None
        self.selected: str | None = None
        self.stays: list[Stay] = []
        self._chart: Chart | None = None
        super().__init__(parent)
        self.setAccessibleName(self.tr("Track occupancy"))

    def show_meetpoint(self, chart: Chart, number: int) -> None:
        self._chart = chart
        self.stays = assign_tracks(chart.content.timetable, number)
        used = max((stay.track + 1 for stay in self.stays), default=1)
        self._tracks = chart.line.meetpoints[number].capacity or used
        self._lanes = max(used, min(self._tracks, _MOST_EMPTY_LANES))
        middles = [(stay.track + 0.5) / self._lanes for stay in self.stays]
        self._bars = rows_of_four(
            [(s.arrival, y, s.departure, y) for s, y in zip(self.stays, middles, strict=True)]
        )
        self._trains = np.array([chart.line.train_numbers[s.trains[0]] for s in self.stays], int)
        self._conflicts = [c for c in chart.conflicts if c.meetpoint == number]
        self.redraw()

    def frame(self) -> Frame | None:
        if self._chart is None:
            return None
        look, whole = self.look, QRectF(self.viewport().rect())
        left = max(look.text.width(self._lane_name(n)) for n in (0, self._lanes - 1)) + 20
        plot = whole.adjusted(round(left), time_axis.scale_depth(look, False, 0), -8, -4)
        if self.leader is not None and isValid(self.leader):
            above = self.leader.frame()
            if above and not above.swapped and abs(self.leader.width() - whole.width()) < 60:
                plot.setLeft(above.t_min)
                plot.setRight(min(above.t_max, whole.right() - 1))
        plot.setHeight(min(plot.height(), self._lanes * _TALLEST_LANE))
        return Frame(plot, self.camera.window, flipped=True, inset=0)

    def line_is_crowded(self) -> bool:
        return self._chart is not None and self.height() < self._lanes * 12

    def _lane_name(self, lane: int) -> str:
        words: str = self.tr("Track {0}") if lane < self._tracks else self.tr("No track")
        return words.format(lane + 1)

    def bars(self, frame: Frame) -> tuple[Ints, Floats]:
        """The numbers of the stays in view, and their boxes in pixels."""
        height = min(frame.per_line / self._lanes * 0.62, _TALLEST_BAR)
        return frame.boxes(self._bars, _NARROWEST_BAR, max(height, 1))

    def paint_picture(self, painter: QPainter, draft: bool) -> None:
        chart, frame, look = self._chart, self.frame(), self.look
        painter.fillRect(self.rect(), look.ground)
        if chart is None or frame is None:
            return
        work = Brushwork(painter, frame, look)
        with work.clipped():
            time_axis.paint_grid(work)
            self._paint_lanes(work)
            time_axis.paint_horizon(work, chart.content)
            spans = rows_of_four([(c.time, 0, c.until, 1) for c in self._conflicts])
            seen, boxes = frame.boxes(spans, 4)
            areas.paint_conflict_areas(work, boxes)
            self._paint_bars(work, chart)
            time_axis.paint_now(work, chart.content)
            last = -1e9
            for number, t in zip(seen.tolist(), boxes[:, ::2].mean(axis=1).tolist(), strict=True):
                if t - last >= areas.SIGN:
                    last = t
                    spot = QPointF(t, frame.p_min + areas.SIGN / 2 + 1)
                    areas.stamp_sign(work, self._conflicts[number].kind, spot)
        work.border()
        band = QRectF(frame.t_min, 0, frame.plot.width() + 7, frame.p_min)
        time_axis.paint_scale(work, chart.content, band)
        every = int(look.text.height * self._lanes / frame.per_line) + 1
        for lane in range(0, self._lanes, every):
            p = frame.p((lane + 0.5) / self._lanes)
            if frame.p_min <= p <= frame.p_max:
                colour = look.ink if lane < self._tracks else look.conflict
                name = look.text.elided(self._lane_name(lane), frame.t_min - 12)
                work.text(QPointF(frame.t_min - 10, p), name, look.text, colour, align=1)

    def _paint_lanes(self, work: Brushwork) -> None:
        frame, look = work.frame, work.look
        if frame.per_line / self._lanes >= 4:
            edges = frame.p(np.arange(1, self._lanes, dtype=np.float64) / self._lanes)
            work.rules(frame.rules(edges, of_time=False), pen(look.tone(0.2)))
        if self._lanes > self._tracks:
            missing = [frame.window.start, self._tracks / self._lanes, frame.window.end, 1]
            work.boxes(frame.boxes(rows_of_four(missing))[1], faded(look.conflict, 0.08))

    def _paint_bars(self, work: Brushwork, chart: Chart) -> None:
        look = work.look
        seen, boxes = self.bars(work.frame)
        style_of = chart.style_of[self._trains[seen]]
        for number in np.unique(style_of).tolist():
            work.boxes(boxes[style_of == number], look.colour(chart.styles[number]))
        chosen = [n for n, stay in enumerate(seen) if self.selected in self.stays[stay].trains]
        work.boxes(boxes[chosen] + (-3, -3, 2, 2), None, pen(look.ink, 1.5))
        if work.frame.per_line / self._lanes >= look.small.cap + 3:
            colours = [look.lettering(style) for style in chart.styles]
            self._paint_names(work, seen, boxes, [colours[number] for number in style_of])

    def _paint_names(
        self, work: Brushwork, seen: Ints, boxes: Floats, colours: list[QColor]
    ) -> None:
        """A name goes in its bar, else in the gap after it, else beneath or above it."""
        frame, face = work.frame, work.look.small
        offset = _TALLEST_BAR / 2 + face.cap / 2 + 4
        sides = (1, -1) if frame.per_line / self._lanes > 2 * offset + face.cap + 2 else ()
        free_until: defaultdict[tuple[int, int], float] = defaultdict(lambda: frame.t_max)
        for n in reversed(range(len(seen))):
            stay, (t0, p0, t1, p1) = self.stays[seen[n]], boxes[n].tolist()
            gap, free_until[stay.track, 0] = free_until[stay.track, 0] - t1, t0
            if len(seen) * 8 > frame.plot.width() and max(t1 - t0, gap) < 12:
                continue
            text = " → ".join(face.elided(train, 150) for train in stay.trains)
            needed, t, p = face.width(text) + 8, (t0 + t1) / 2, (p0 + p1) / 2
            if needed <= t1 - t0:
                work.text(QPointF(t, p), text, face, work.look.ground)
            elif needed <= gap:
                work.text(QPointF(t1 + 4, p), text, face, colours[n], align=0)
            elif t - needed / 2 > frame.t_min and len(seen) * 8 <= frame.plot.width():
                for side in sides:
                    if t + needed / 2 <= free_until[stay.track, side]:
                        free_until[stay.track, side] = t - needed / 2 + 4
                        work.text(QPointF(t, p + side * offset), text, face, colours[n])
                        break

    def stay_at(self, point: QPointF) -> Stay | None:
        if (frame := self.frame()) is None:
            return None
        seen, boxes = self.bars(frame)
        here = np.array(frame.split(point))
        distance = np.maximum(boxes[:, :2] - here, here - boxes[:, 2:]).max(axis=1)
        return self.stays[seen[distance.argmin()]] if (distance <= 3).any() else None

    def tip_at(self, point: QPointF) -> str:
        chart, frame, parts = self._chart, self.frame(), []
        if chart is None or frame is None or not frame.plot.contains(point):
            return ""
        if stay := self.stay_at(point):
            lines = [tips.train_heading(chart, chart.line.train_numbers[i]) for i in stay.trains]
            span = tips.span_text(stay.arrival, stay.departure)
            parts.append("\n".join([*lines, f"{self._lane_name(stay.track)}, {span}"]))
        early, late = (frame.time_at(point.x() + reach) for reach in (-5, 5))
        here = [c for c in self._conflicts if c.time <= late and c.until >= early]
        return "\n\n".join([*parts, *map(tips.conflict_tip, here[:3])])

    def clicked(self, point: QPointF) -> None:
        stay = self.stay_at(point)
        self.selected = stay.trains[0] if stay else None
        self.redraw()
        self.train_selected.emit(self.selected)
