"""Drawing many lines, boxes and short texts at once, from arrays."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
import pyqtgraph as pg
from pyqtgraph.Qt.internals import PrimitiveArray
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from .frame import Floats, Frame, rows_of_four
from .style import Face, Look, pen


def draw_lines(painter: QPainter, xy: Floats) -> None:
    if len(xy):
        array = PrimitiveArray(QLineF, 4)
        array.resize(len(xy))
        array.ndarray()[:] = xy
        painter.drawLines(*array.drawargs())


def draw_boxes(painter: QPainter, xy: Floats) -> None:
    if len(xy):
        array = PrimitiveArray(QRectF, 4)
        array.resize(len(xy))
        array.ndarray()[:] = np.hstack((xy[:, :2], xy[:, 2:] - xy[:, :2]))
        painter.drawRects(*array.drawargs())


class Brushwork:
    """A painter with its frame and its look. Geometry is given in the frame's t and p."""

    def __init__(self, painter: QPainter, frame: Frame, look: Look, *, draft: bool = False) -> None:
        self.painter, self.frame, self.look = painter, frame, look
        self.draft = draft
        self.ratio = painter.device().devicePixelRatioF()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setRenderHint(QPainter.RenderHint.TextAntialiasing)

    @contextmanager
    def clipped(self, rect: QRectF | None = None) -> Iterator[None]:
        self.painter.save()
        area = self.frame.plot if rect is None else rect
        self.painter.setClipRect(area.toRect(), Qt.ClipOperation.IntersectClip)
        try:
            yield
        finally:
            self.painter.restore()

    @contextmanager
    def crisp(self) -> Iterator[None]:
        """Without antialiasing on the screen: upright edges are sharper and much faster."""
        self.painter.setRenderHint(QPainter.RenderHint.Antialiasing, self.look.paper)
        try:
            yield
        finally:
            self.painter.setRenderHint(QPainter.RenderHint.Antialiasing)

    def lines(self, pairs: Floats, stroke: QPen) -> None:
        self.painter.setPen(stroke)
        draw_lines(self.painter, self.frame.xy(pairs))

    def rules(self, pairs: Floats, stroke: QPen) -> None:
        """Level or upright lines, on whole pixels."""
        if not self.look.paper:
            pairs = np.floor(pairs * self.ratio) / self.ratio
            stroke.setWidthF(max(1, int(stroke.widthF() * self.ratio)) / self.ratio)
        with self.crisp():
            self.lines(pairs, stroke)

    def polylines(self, pairs: Floats, stroke: QPen) -> None:
        """Lines that are joined where one ends at the start of the next. Slower than `lines`."""
        if not len(pairs):
            return
        xy = self.frame.xy(pairs)
        joined = np.append(np.abs(xy[:-1, 2:] - xy[1:, :2]).sum(axis=1) < 1e-6, False)
        kept = np.column_stack((np.ones(len(xy), dtype=bool), ~joined)).ravel()
        points, onward = xy.reshape(-1, 2)[kept], np.tile([True, False], len(xy))[kept]
        self.painter.strokePath(pg.arrayToQPath(*points.T, connect=onward), stroke)

    def boxes(self, pairs: Floats, fill: QColor | None, outline: QPen | None = None) -> None:
        if not len(pairs):
            return
        xy = self.frame.xy(pairs if self.look.paper else pairs.round())
        self.painter.setPen(Qt.PenStyle.NoPen if outline is None else outline)
        self.painter.setBrush(Qt.BrushStyle.NoBrush if fill is None else fill)
        with self.crisp():
            draw_boxes(self.painter, xy)

    def border(self) -> None:
        frame = self.frame
        corners = rows_of_four([frame.t_min, frame.p_min, frame.t_max, frame.p_max])
        self.boxes(corners, None, pen(self.look.tone(0.3)))

    def hatch(self, pairs: Floats, colour: QColor, *, crossed: bool) -> None:
        """Diagonals drawn as lines, since a pattern brush becomes a bitmap in PDF and SVG."""
        gap = 9 if crossed else 7
        diagonals = []
        for t0, p0, t1, p1 in pairs.tolist():
            wide, high = t1 - t0, p1 - p0
            reach = np.arange(gap / 2, wide + high, gap)
            one, other = np.minimum(reach, wide), np.minimum(reach, high)
            ts, ps = np.array([one, reach - other]), np.array([reach - one, other])
            for t in [t0 + ts, t1 - ts][: 1 + crossed]:
                diagonals.append(np.column_stack((t[0], p0 + ps[0], t[1], p0 + ps[1])))
        if diagonals:
            self.lines(np.vstack(diagonals), pen(colour, 1 / self.ratio))

    def text(self, at: QPointF, text: str, face: Face, colour: QColor, align: float = 0.5) -> None:
        """`at` is level with the middle of a capital; `align` runs from 0 (left) to 1 (right)."""
        x, y = at.x() - face.width(text) * align, at.y() + face.cap / 2
        self.painter.setFont(face.font)
        self.painter.setPen(colour)
        self.painter.drawText(QPointF(x, y), text)

    def turned_text(
        self, at: QPointF, degrees: float, text: str, face: Face, colour: QColor, align: float = 0.5
    ) -> None:
        self.painter.save()
        self.painter.translate(at)
        self.painter.rotate(degrees)
        if self.look.paper or not degrees:
            self.text(QPointF(), text, face, colour, align)
        else:
            # Qt renders the glyphs anew for each angle; an outline is kept for all.
            self.painter.translate(-face.width(text) * align, face.cap / 2)
            self.painter.fillPath(face.outline(text), colour)
        self.painter.restore()

    def chip_rect(self, centre: QPointF, text: str, within: QRectF) -> QRectF:
        face = self.look.small
        rect = QRectF(0, 0, min(face.width(text) + 10, within.width()), face.cap + 9)
        rect.moveCenter(centre)
        rect.moveLeft(max(within.left(), min(rect.left(), within.right() - rect.width())))
        rect.moveTop(max(within.top(), min(rect.top(), within.bottom() - rect.height())))
        return rect

    def chip(self, centre: QPointF, text: str, fill: QColor, within: QRectF) -> QRectF:
        """Text on a rounded tag, moved if need be to lie `within`."""
        face, rect = self.look.small, self.chip_rect(centre, text, within)
        self.painter.setPen(Qt.PenStyle.NoPen)
        self.painter.setBrush(fill)
        self.painter.drawRoundedRect(rect, 4, 4)
        self.text(rect.center(), face.elided(text, rect.width() - 4), face, self.look.ground)
        return rect
