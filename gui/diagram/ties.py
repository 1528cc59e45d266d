"""Connections on a chart: an arrow from the feeder's arrival to the other train's departure."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainterPath, QPen, QPolygonF

from .drawing import Brushwork
from .frame import Floats
from .style import Look, faded, pen

_LEAST_BOW, _MOST_BOW, _HEAD = 16, 34, 7
_CAPTION_DISTANCES = (7, 25)
_DIMMED = 0.35


class Tie(NamedTuple):
    text: str
    times: tuple[int, int]
    places: tuple[int, int]
    """The numbers of meetpoints, or of lanes."""
    is_kept: bool
    is_lit: bool = False


def tie_colour(look: Look, is_kept: bool) -> QColor:
    return QColor("#62d394" if look.dark else "#11703b") if is_kept else look.conflict


def tie_pen(look: Look, is_kept: bool, width: float = 1.8) -> QPen:
    return pen(tie_colour(look, is_kept), width, () if is_kept else (3, 2))


def paint_ties(work: Brushwork, ties: Sequence[Tie], positions: Floats) -> list[QRectF]:
    """The lit one comes first, then the broken ones. Gives the boxes of their captions."""
    frame, has_lit, arcs = work.frame, any(tie.is_lit for tie in ties), []
    for tie in sorted(ties, key=lambda tie: (tie.is_lit, not tie.is_kept)):
        start, end = (
            frame.point(frame.t(time), frame.p(float(positions[place])))
            for time, place in zip(tie.times, tie.places, strict=True)
        )
        if frame.plot.contains(start) or frame.plot.contains(end):
            bow = _bow(start, end, frame.plot.center() - (start + end) / 2)
            work.painter.setOpacity(_DIMMED if has_lit and not tie.is_lit else 1)
            _paint_arrow(work, tie, start, (start + end) / 2 + bow * 2, end)
            arcs.append((tie, (start + end) / 2 + bow, _unit(bow)))
    captions: list[QRectF] = []
    for tie, top, outwards in reversed(arcs):
        text = f"{tie.text} {'✓' if tie.is_kept else '✕'}"
        spots = (top + outwards * distance for distance in _CAPTION_DISTANCES)
        boxes = (work.chip_rect(spot, text, frame.plot) for spot in spots)
        if box := next((box for box in boxes if not any(map(box.intersects, captions))), None):
            work.painter.setOpacity(2 * _DIMMED if has_lit and not tie.is_lit else 1)
            colour = tie_colour(work.look, tie.is_kept)
            captions.append(work.chip(box.center(), text, colour, frame.plot))
    work.painter.setOpacity(1)
    return captions


def _paint_arrow(work: Brushwork, tie: Tie, start: QPointF, pull: QPointF, end: QPointF) -> None:
    painter, colour, path = work.painter, tie_colour(work.look, tie.is_kept), QPainterPath(start)
    path.quadTo(pull, end)
    painter.strokePath(path, pen(work.look.ground, 4.5))
    if tie.is_lit:
        painter.strokePath(path, pen(faded(colour, 0.3), 10))
    painter.strokePath(path, tie_pen(work.look, tie.is_kept, 2.6 if tie.is_lit else 1.8))
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(colour)
    painter.drawEllipse(start, 2.6, 2.6)
    painter.drawPolygon(_arrow_head(end, end - pull))


def _unit(vector: QPointF) -> QPointF:
    length = math.hypot(vector.x(), vector.y())
    return vector / length if length else QPointF(1, 0)


def _bow(start: QPointF, end: QPointF, inwards: QPointF) -> QPointF:
    """From the middle of the chord to that of the arc, on the side that has more room."""
    along = _unit(end - start)
    across = QPointF(along.y(), -along.x())
    height = min(max((end - start).manhattanLength() / 4, _LEAST_BOW), _MOST_BOW)
    return across * math.copysign(height, QPointF.dotProduct(across, inwards))


def _arrow_head(tip: QPointF, direction: QPointF) -> QPolygonF:
    back = _unit(direction) * _HEAD
    side = QPointF(back.y(), -back.x()) * 0.5
    return QPolygonF([tip, tip - back + side, tip - back - side])
