"""Parallel coordinates: an axis for each indicator, best at the top, and a line for each plan."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QPolygonF
from PySide6.QtWidgets import QWidget

from ..diagram.drawing import Brushwork
from ..diagram.frame import Floats, Frame, Window
from ..diagram.style import HUES, Look, faded, legible, pen

_REACH = 10
_LEAST_POWER = 0.35
_NINTH_HUE = "#c4a000"


class Course(NamedTuple):
    scores: Sequence[float]
    hue: int
    is_efficient: bool


def plan_colour(hue: int, look: Look) -> QColor:
    return legible((*HUES, _NINTH_HUE)[hue], look.dark)


def _depths(scores: Floats) -> Floats:
    """From 0 for the best to 1 for the worst. One far-off plan must not squeeze the others."""
    spread = np.ptp(scores, axis=0)
    shares: Floats = (scores - scores.min(axis=0)) / np.where(spread > 1e-6, spread, np.inf)
    for column in shares.T:
        inner = np.unique(column[(column > 0) & (column < 1)])
        if len(inner) and (middle := float(np.median(inner))) < 0.4:
            column **= max(math.log(0.4) / math.log(middle), _LEAST_POWER)
    return shares


class ParallelPlot(QWidget):
    picked = Signal(int)

    def __init__(self) -> None:
        super().__init__()
        self._titles: Sequence[str] = ()
        self._courses: Sequence[Course] = ()
        self._scores = self._depths = np.zeros((0, 0))
        self._text: Callable[[float], str] = str
        self._chosen = 0
        self.setAccessibleName(self.tr("Plans by indicator"))
        self.setToolTip(self.tr("Higher is better. A dashed plan is not efficient."))
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMinimumSize(260, 150)

    def set_plans(
        self, titles: Sequence[str], courses: Sequence[Course], text: Callable[[float], str]
    ) -> None:
        self._titles, self._courses, self._text = titles, courses, text
        self._scores = np.array([course.scores for course in courses], float)
        self._depths = _depths(self._scores)
        self.choose(0)

    def choose(self, number: int) -> None:
        self._chosen = number
        self.update()

    def points_of(self, number: int) -> list[QPointF]:
        area, step = self._area(), self.width() / len(self._titles)
        return [
            QPointF(step * (axis + 0.5), area.top() + depth * area.height())
            for axis, depth in enumerate(self._depths[number].tolist())
        ]

    def _area(self) -> QRectF:
        row = self.fontMetrics().height()
        return QRectF(self.rect()).adjusted(0, 3.5 * row, 0, -1.8 * row)

    def paintEvent(self, event: QPaintEvent) -> None:
        look = Look(self.palette(), self.font())
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), look.ground)
            if not self._courses:
                return
            work = Brushwork(painter, Frame(self._area(), Window(0, 1)), look)
            self._paint_axes(work)
            for number in sorted(range(len(self._courses)), key=lambda n: n == self._chosen):
                self._paint_course(work, number)
            if self.hasFocus():
                painter.setPen(pen(faded(look.accent, 0.6)))
                painter.setBrush(Qt.BrushStyle.NoBrush)
                painter.drawRect(QRectF(self.rect()).adjusted(0.5, 0.5, -0.5, -0.5))

    def _paint_axes(self, work: Brushwork) -> None:
        look, area, row = work.look, self._area(), self.fontMetrics().height()
        room = self.width() / len(self._titles) - 2
        for spot, title, column in zip(
            self.points_of(0), self._titles, self._scores.T, strict=True
        ):
            x = round(spot.x()) + 0.5
            work.painter.setPen(pen(look.tone(0.35)))
            work.painter.drawLine(QPointF(x, area.top()), QPointF(x, area.bottom()))
            words = [
                (0.7 * row + 0.8 * row * n, t, look.ink) for n, t in enumerate(title.split("\n"))
            ]
            words.append((area.top() - 1.1 * row, self._text(column.min()), look.quiet))
            words.append((area.bottom() + 1.1 * row, self._text(column.max()), look.quiet))
            for y, text, colour in words:
                work.text(QPointF(x, y), look.small.elided(text, room), look.small, colour)

    def _paint_course(self, work: Brushwork, number: int) -> None:
        course, is_chosen, painter = self._courses[number], number == self._chosen, work.painter
        colour, points = plan_colour(course.hue, work.look), self.points_of(number)
        dashes = () if course.is_efficient else (6, 4)
        if is_chosen:
            painter.setPen(pen(work.look.ground, 6))
            painter.drawPolyline(QPolygonF(points))
        painter.setPen(
            pen(colour, 3, dashes) if is_chosen else pen(faded(colour, 0.6), 1.5, dashes)
        )
        painter.drawPolyline(QPolygonF(points))
        for point, score in zip(points, course.scores, strict=True) if is_chosen else ():
            work.chip(point, self._text(score), colour, QRectF(self.rect()))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        spot, gaps = event.position(), []
        for number in range(len(self._courses)):
            xs, ys = np.array([point.toTuple() for point in self.points_of(number)]).T
            across = np.linspace(spot.x() - _REACH, spot.x() + _REACH, 2 * _REACH + 1)
            gaps.append(np.hypot(across - spot.x(), np.interp(across, xs, ys) - spot.y()).min())
        if min(gaps, default=_REACH) < _REACH:
            self.picked.emit(int(np.argmin(gaps)))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if self._courses and event.key() in (Qt.Key.Key_Up, Qt.Key.Key_Down):
            step = 1 if event.key() == Qt.Key.Key_Down else -1
            self.picked.emit((self._chosen + step) % len(self._courses))
        else:
            event.ignore()
