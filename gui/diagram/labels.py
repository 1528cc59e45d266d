"""Train numbers, minutes and captions. Each is drawn only where it touches no line and no other."""

import math
from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QCoreApplication, QPointF, QRectF, Qt
from PySide6.QtGui import QColor

from meetpass.line.calls import ARRIVAL, DEPARTURE, Ints
from meetpass.line.parts import Closure

from .areas import restriction_colour
from .chart import Chart
from .drawing import Brushwork
from .frame import Floats, Frame, lengths
from .room import Room
from .style import Face, faded, pen
from .trains import Traffic

RING = 10

_WIDEST_LABEL = 150
_MOST_PLACES = 1200
# Minutes need this many square pixels for each piece of line in view, and pixels for a minute.
_ROOM_FOR_MINUTES, _PIXELS_A_MINUTE = 1500, 1.7


def _xy(frame: Frame, tp: Floats) -> Floats:
    return tp[:, ::-1] if frame.swapped else tp


def _level(count: int) -> Floats:
    return np.tile([1.0, 0.0], (count, 1))


def _colour(work: Brushwork, chart: Chart, train: int) -> QColor:
    return work.look.lettering(chart.styles[chart.style_of[train]])


def train_label(chart: Chart, train: int, face: Face) -> str:
    """A long id is cut short; its delay never is."""
    label, train_id = chart.labels[train], chart.line.trains[train].id
    return face.elided(train_id, _WIDEST_LABEL) + label[len(train_id) :]


def paint_numbers(work: Brushwork, chart: Chart, traffic: Traffic, room: Room, skip: Ints) -> None:
    """Each train's number along its line, as near its start as there is room."""
    face, paths = work.look.number, traffic.paths
    paths = paths[np.flatnonzero((lengths(paths.pairs) > 1) & ~np.isin(paths.train, skip))]
    if not len(paths.train):
        return
    trains, owner = np.unique(paths.train, return_inverse=True)
    texts = [train_label(chart, train, face) for train in trains.tolist()]
    width = np.array([face.width(text) + 4 for text in texts])[owner]
    xy, length = work.frame.xy(paths.pairs), lengths(paths.pairs)
    is_run = paths.pairs[:, 1] != paths.pairs[:, 3]
    usable = np.flatnonzero(is_run | (length > width))
    long = np.flatnonzero(length > 2 * width)
    piece = np.concatenate((usable, long, long))
    share = np.repeat([0.5, 0.25, 0.75], [len(usable), len(long), len(long)])
    most = _MOST_PLACES * (20 if work.look.paper else 1)
    thinned = np.arange(0, len(piece), 1 + 2 * len(piece) // most)
    piece, share = np.repeat(piece[thinned], 2), np.repeat(share[thinned], 2)
    side = np.tile([1, -1], len(thinned))
    # Important trains choose first. A place is better on a run, above it, and not past its ends.
    drawbacks = 3 * ~is_run[piece] + 2 * (length[piece] < width[piece] * 0.8) + (side < 0)
    order = np.lexsort((piece, drawbacks, owner[piece], chart.style_of[paths.train[piece]]))
    piece, share, side = piece[order], share[order], side[order]
    step = xy[piece, 2:] - xy[piece, :2]
    direction = step / length[piece, None] * np.where(step[:, :1] < 0, -1, 1)
    away = direction[:, ::-1] * (1, -1) * side[:, None]
    on_line = xy[piece, :2] + step * share[:, None]
    # The place is roomier on its far side, so that the number is nearest to its own line.
    height = face.cap + 5
    centre = on_line + away * (height / 2 + 2.6)
    for n in room.place(owner[piece], centre, direction, width[piece], height):
        at = QPointF(*(on_line[n] + away[n] * (face.cap / 2 + 4)))
        degrees = math.degrees(math.atan2(direction[n, 1], direction[n, 0]))
        colour = _colour(work, chart, paths.train[piece[n]])
        work.turned_text(at, degrees, texts[owner[piece[n]]], face, colour)


def paint_name_tags(work: Brushwork, chart: Chart, traffic: Traffic, trains: Ints) -> list[QRectF]:
    """The selected trains are always named, on a tag that covers whatever is beneath."""
    tags: list[QRectF] = []
    for train in trains.tolist():
        xy = work.frame.xy(traffic.paths.of(train).pairs)
        text = train_label(chart, train, work.look.small)
        for x0, y0, x1, y1 in xy[lengths(xy) >= lengths(xy).max(initial=0) / 3].tolist():
            centre = QPointF((x0 + x1) / 2, (y0 + y1) / 2)
            rect = work.chip_rect(centre, text, work.frame.plot).adjusted(-2, -2, 2, 2)
            if not any(rect.intersects(other) for other in tags):
                work.chip(centre, text, _colour(work, chart, train), work.frame.plot)
                tags.append(rect)
                break
    return tags


def paint_minutes(work: Brushwork, chart: Chart, traffic: Traffic, room: Room) -> None:
    """The minute of each arrival and departure, in the acute angle of its run and the rule."""
    frame, face, table = work.frame, work.look.tiny, chart.table
    pieces = traffic.paths
    cramped = len(pieces.row) * _ROOM_FOR_MINUTES / (1 + work.look.paper) > frame.area
    if cramped or frame.per_second * 60 < _PIXELS_A_MINUTE:
        return
    runs = pieces.row[pieces.pairs[:, 1] != pieces.pairs[:, 3]]
    minute = chart.times[runs + 1] // 60
    ends = np.isin(runs + 1, table.last)
    arriving = runs[ends | (minute[:, ARRIVAL] != minute[:, DEPARTURE])]
    row, other = np.concatenate((runs, arriving + 1)), np.concatenate((runs + 1, arriving))
    event = np.repeat([DEPARTURE, ARRIVAL], [len(runs), len(arriving)])
    time = chart.times[row, event]
    t, p = frame.t(time.astype(float)), frame.p(chart.along[table.meetpoint[row]])
    dt = frame.t(chart.times[other, 1 - event].astype(float)) - t
    dp = frame.p(chart.along[table.meetpoint[other]]) - p
    width, height = face.width("00") + 1.5, face.cap + 2
    size_t, size_p = (height, width) if frame.swapped else (width, height)
    onward, inward = np.where(event == DEPARTURE, 1, -1), np.sign(dp)
    lean = np.abs(dt / dp) * (size_p + 2)
    beside = p + inward * (size_p / 2 + 2)
    acute = np.column_stack((t + onward * (lean + size_t / 2 + 2.5), beside))
    obtuse = np.column_stack((t - onward * (size_t / 2 + 2), beside))
    beyond = np.column_stack((t + onward * (size_t / 2 + 2), p - inward * (size_p / 2 + 2.5)))
    roomy = np.abs(dp) > 2.2 * size_p + 3
    # A flat run would push the digits of the acute angle too far from their event.
    fits = np.concatenate((roomy & (lean < 2 * size_t), roomy, roomy))
    places = np.vstack((acute, obtuse, beyond))
    if len(traffic.waits):
        # Each place again, far enough from the rule to clear a bar of waiting.
        raised = places + np.outer(np.sign(places[:, 1] - np.tile(p, 3)), (0, 2.5))
        fits, places = np.tile(fits, 2), np.vstack((places, raised))
    wanted = np.flatnonzero(fits)
    centre = _xy(frame, places[wanted])
    owner = wanted % max(len(row), 1)
    placed = room.place(owner, centre, _level(len(owner)), np.full(len(owner), width), height)
    work.painter.setFont(face.font)
    style_of = chart.style_of[table.train[row[owner[placed]]]]
    corners = centre[placed] + (-face.width("00") / 2, face.cap / 2)
    digits = np.column_stack((corners, time[owner[placed]] // 60 % 60))
    for number in np.unique(style_of).tolist():
        work.painter.setPen(work.look.lettering(chart.styles[number]))
        for x, y, value in digits[style_of == number].tolist():
            work.painter.drawText(QPointF(x, y), f"{value:02.0f}")


def _paint_captions(
    work: Brushwork, room: Room, captions: Sequence[tuple[str, QColor, Floats]]
) -> None:
    """Each text at the first free one of its places, which are rows of x and y."""
    if not captions:
        return
    face = work.look.small
    owner = np.repeat(np.arange(len(captions)), [len(places) for *_, places in captions])
    centre = np.vstack([places for *_, places in captions])
    width = np.array([face.width(text) + 6 for text, *_ in captions])[owner]
    for n in room.place(owner, centre, _level(len(owner)), width, face.cap + 6):
        text, colour, _ = captions[owner[n]]
        rect = work.chip_rect(QPointF(*centre[n]), text, work.frame.plot).adjusted(2, 2, -2, -2)
        work.painter.fillRect(rect, faded(work.look.ground, 0.85))
        work.text(rect.center(), text, face, colour)


def paint_restriction_captions(work: Brushwork, chart: Chart, room: Room) -> None:
    face, captions = work.look.small, []
    seen, boxes = work.frame.boxes(chart.restriction_boxes)
    for number, box in zip(seen.tolist(), boxes.tolist(), strict=True):
        closed = isinstance(chart.restrictions[number], Closure)
        text = QCoreApplication.translate("Diagram", "Slow")
        if closed:
            text = QCoreApplication.translate("Diagram", "Closed")
        rect = work.frame.rect(*box)
        spare = rect.width() - face.width(text) - 8
        if spare > 0 and rect.height() > face.cap + 8:
            x = rect.center().x() + spare * np.array([0, -1, 1, -2, 2, -3, 3, -4, 4]) / 8
            places = np.column_stack((x, np.full_like(x, rect.center().y())))
            captions.append((text, restriction_colour(work.look, closed), places))
    _paint_captions(work, room, captions)


def mark_spots(chart: Chart, frame: Frame) -> list[tuple[str, QPointF]]:
    spots = [
        (mark.text, frame.point(frame.t(mark.time), frame.p(float(chart.along[mark.meetpoint]))))
        for mark in chart.content.marks
        if 0 <= mark.meetpoint < len(chart.along)
    ]
    return [(text, spot) for text, spot in spots if frame.plot.contains(spot)]


def paint_rings(work: Brushwork, spots: Sequence[QPointF], radius: float = RING) -> None:
    work.painter.setPen(pen(work.look.mark, min(2, radius / 3)))
    work.painter.setBrush(
        faded(work.look.mark, 0.14) if len(spots) < 200 else Qt.BrushStyle.NoBrush
    )
    for spot in spots:
        work.painter.drawEllipse(spot, radius, radius)


def paint_mark_captions(work: Brushwork, chart: Chart, room: Room) -> None:
    face, captions = work.look.small, []
    spots = mark_spots(chart, work.frame)
    for _, spot in spots:
        room.take_square(spot, 2 * RING)
    around = np.array(
        [(1, -1), (-1, -1), (1, 1), (-1, 1), (0, -1.7), (0, 1.7), (1.2, 0), (-1.2, 0)]
    )
    for text, spot in spots[: _MOST_PLACES // len(around)]:
        if text:
            text = face.elided(text, 2 * _WIDEST_LABEL)
            places = around * (face.width(text) / 2 + RING + 5, RING + 1) + (spot.x(), spot.y())
            captions.append((text, work.look.mark, places))
    _paint_captions(work, room, captions)
