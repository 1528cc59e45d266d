"""The boxes of the diagram: closures, speed restrictions and conflicts, with their signs."""

from collections import defaultdict

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor

from meetpass.line.calls import Ints
from meetpass.line.conflicts import Conflict, ConflictKind
from meetpass.line.parts import Closure

from .chart import Chart
from .drawing import Brushwork
from .frame import Floats, Frame
from .signs import paint_sign, sign_image
from .style import Look, faded, pen

SIGN = 14

_LEAST_T, _LEAST_P = 4, 10
# Each conflict in view needs this many square pixels, on average, for signs to be shown.
_ROOM_FOR_A_SIGN = 4500
_MOST_HATCHED = 200


def restriction_colour(look: Look, closed: bool) -> QColor:
    return look.tone(0.7) if closed else look.restriction


def paint_restriction_boxes(work: Brushwork, boxes: Floats, closed: bool) -> None:
    colour = restriction_colour(work.look, closed)
    work.boxes(boxes, faded(colour, 0.08), pen(faded(colour, 0.7)))
    if len(boxes) <= _MOST_HATCHED:
        work.hatch(boxes, faded(colour, 0.42), crossed=closed)


def paint_restrictions(work: Brushwork, chart: Chart) -> None:
    seen, boxes = work.frame.boxes(chart.restriction_boxes, 2)
    closed = np.array([isinstance(chart.restrictions[n], Closure) for n in seen], dtype=bool)
    paint_restriction_boxes(work, boxes[~closed], closed=False)
    paint_restriction_boxes(work, boxes[closed], closed=True)


def conflict_areas(chart: Chart, frame: Frame) -> tuple[Ints, Floats]:
    """The numbers of the conflicts in view, and their boxes in pixels."""
    seen, boxes = frame.boxes(chart.conflict_boxes, _LEAST_T, _LEAST_P)
    if len(seen) * 600 > frame.area:
        return frame.boxes(chart.conflict_boxes, 2 if len(seen) * 300 < frame.area else 1, 4)
    return seen, boxes


def paint_conflict_areas(work: Brushwork, boxes: Floats) -> None:
    red = work.look.conflict
    if len(boxes) * _ROOM_FOR_A_SIGN / 3 < work.frame.area:
        work.boxes(boxes, faded(red, 0.16), pen(faded(red, 0.6), 1 / work.ratio))
        return
    if len(boxes) > 4000:
        # Conflicts that fall on the same few pixels are drawn once.
        cells = (boxes // 3).astype(np.int64) @ (1 << np.array([45, 30, 15, 0]))
        boxes = boxes[np.unique(cells, return_index=True)[1]]
    work.boxes(boxes, faded(red, 0.55))


def _sign_places(conflict: Conflict, box: list[float]) -> list[tuple[float, float]]:
    """At the box's edges where there is room, so that the sign does not hide what it is about."""
    t0, p0, t1, p1 = box
    if conflict.segment is None:
        places = [p0 - SIGN / 2 + 2, p1 + SIGN / 2 - 2]
    elif p1 - p0 > 2.4 * SIGN:
        places = [p0 + SIGN / 2 + 2, p1 - SIGN / 2 - 2, (p0 + p1) / 2]
    else:
        places = [(p0 + p1) / 2]
    return [((t0 + t1) / 2, p) for p in places]


def sign_spots(chart: Chart, frame: Frame) -> list[tuple[Conflict, QPointF]]:
    """The conflicts that have room for their sign. No two signs overlap."""
    seen, boxes = conflict_areas(chart, frame)
    if len(seen) * _ROOM_FOR_A_SIGN > frame.area:
        return []
    spots = []
    near: defaultdict[int, list[tuple[float, float]]] = defaultdict(list)
    for number, box in zip(seen.tolist(), boxes.tolist(), strict=True):
        conflict = chart.conflicts[number]
        for t, p in _sign_places(conflict, box):
            t = min(max(t, frame.t_min + SIGN / 2), frame.t_max - SIGN / 2)
            column = int(t // SIGN)
            if all(max(abs(t - u), abs(p - q)) >= SIGN for u, q in near[column]):
                for neighbour in (column - 1, column, column + 1):
                    near[neighbour].append((t, p))
                spots.append((conflict, frame.point(t, p)))
                break
    return spots


def stamp_sign(work: Brushwork, kind: ConflictKind, spot: QPointF, size: float = SIGN) -> None:
    if work.look.paper:
        paint_sign(work.painter, kind, spot, size)
        return
    pixels = round(size * work.ratio)
    x, y = (round((v - size / 2) * work.ratio) / work.ratio for v in (spot.x(), spot.y()))
    side = pixels / work.ratio
    work.painter.drawImage(QRectF(x, y, side, side), sign_image(kind, pixels))


def paint_conflict_frame(work: Brushwork, box: QRectF) -> None:
    rect, red = box.adjusted(-2, -2, 2, 2), work.look.conflict
    work.painter.setBrush(Qt.BrushStyle.NoBrush)
    work.painter.setPen(pen(faded(red, 0.28), 9))
    work.painter.drawRoundedRect(rect, 4, 4)
    work.painter.setBrush(faded(red, 0.14))
    work.painter.setPen(pen(red, 2))
    work.painter.drawRoundedRect(rect, 4, 4)


def paint_selected_conflict(
    work: Brushwork, chart: Chart, conflict: Conflict, spot: QPointF | None
) -> list[QRectF]:
    """A frame and a larger sign, at `spot` if it has one. Returns what the sign covers."""
    frame, size = work.frame, SIGN + 5
    boxes = frame.boxes(chart.box_of(conflict), _LEAST_T, _LEAST_P)[1].tolist()
    if not boxes:
        return []
    paint_conflict_frame(work, frame.rect(*boxes[0]))
    spot = spot or frame.point(*_sign_places(conflict, boxes[0])[0])
    stamp_sign(work, conflict.kind, spot, size)
    return [QRectF(spot.x() - size / 2, spot.y() - size / 2, size, size)]
