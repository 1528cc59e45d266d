"""The time grid and its scale, both thinning out with the zoom."""

import math
from typing import Protocol

import numpy as np
from PySide6.QtCore import QCoreApplication, QPointF, QRectF

from meetpass.clock import format_day_time
from meetpass.limits import DAY_S

from .drawing import Brushwork
from .frame import Floats, Frame, Window, rows_of_four
from .style import Look, faded, pen

_HOUR = 3600
_STEPS = (
    *(10, 30, 60, 120, 300, 600, 1800),
    *(hours * _HOUR for hours in (1, 2, 3, 6, 12)),
    *(days * DAY_S for days in (1, 2, 7, 14, 28, 91, 364, 3640)),
)


class Moments(Protocol):
    @property
    def now(self) -> int | None: ...

    @property
    def horizon(self) -> int | None: ...


def ticks(window: Window, step: int) -> Floats:
    first = max(math.ceil(window.start / step), 0)
    return np.arange(first, math.floor(window.end / step) + 1, dtype=np.float64) * step


def _step(frame: Frame, pixels: float, finest: int = 0) -> int:
    roomy = (step for step in _STEPS if step >= finest and step * frame.per_second >= pixels)
    return next(roomy, _STEPS[-1])


def scale_depth(look: Look, swapped: bool, latest: float) -> float:
    """The room that the scale needs beside the plot."""
    if not swapped:
        return math.ceil(look.text.height + 9)
    sample = format_day_time(int(max(latest, 0)) // DAY_S * DAY_S)
    return math.ceil(max(look.strong.width(sample), look.small.width("00:00:00")) + 14)


def scale_bands(work: Brushwork, depth: float, end_room: float) -> list[QRectF]:
    """Before the plot, and on paper after it too."""
    frame = work.frame
    sides = [frame.p_min - depth, frame.p_max][: 1 + work.look.paper]
    return [frame.rect(frame.t_min, p, frame.t_max + end_room, p + depth) for p in sides]


def paint_grid(work: Brushwork) -> None:
    """Bold hours, dashed half hours, fine ten minutes, and minutes when very close."""
    frame, look = work.frame, work.look
    bold = _step(frame, 22, _HOUR)
    levels = [
        (DAY_S, 40, pen(look.tone(0.45))),
        (bold, 0, pen(look.tone(0.24))),
        (1800, 22, pen(look.tone(0.2), 1, (4, 4))),
        (600, 11, pen(look.tone(0.085))),
        (60, 14, pen(look.tone(0.04))),
    ]
    drawn: list[int] = []
    for step, least_pixels, stroke in levels:
        if step * frame.per_second >= least_pixels:
            times = ticks(frame.window, step)
            for coarser in drawn:
                times = times[times % coarser != 0]
            drawn.append(step)
            work.rules(frame.rules(frame.t(times), of_time=True), stroke)


def paint_horizon(work: Brushwork, content: Moments) -> None:
    frame = work.frame
    if content.horizon is not None and content.horizon < frame.window.end:
        t = max(frame.t(content.horizon), frame.t_min - 2)
        past = rows_of_four([t, frame.p_min, frame.t_max, frame.p_max])
        work.boxes(past, faded(work.look.tone(0.55), 0.15))
        edge = frame.rules(np.array([t]), of_time=True)
        work.rules(edge, pen(work.look.quiet, 1, (6, 3)))


def paint_now(work: Brushwork, content: Moments) -> None:
    frame = work.frame
    if content.now is not None and frame.window.start <= content.now <= frame.window.end:
        line = frame.rules(np.array([frame.t(content.now)]), of_time=True)
        work.rules(line, pen(work.look.accent, 2))


def paint_scale(work: Brushwork, content: Moments, band: QRectF) -> None:
    """The times in `band`, which lies along the plot. Tags for now and the horizon go first."""
    frame, look = work.frame, work.look
    middle = frame.split(band.center())[1]
    taken: list[QRectF] = []
    for time, word, colour in (
        (content.now, QCoreApplication.translate("Diagram", "Now"), look.accent),
        (content.horizon, QCoreApplication.translate("Diagram", "Horizon"), look.quiet),
    ):
        if time is not None and frame.window.start <= time <= frame.window.end:
            t = frame.t(time)
            if taken:
                room = look.text.height if frame.swapped else look.small.width(word) / 2 + 8
                after = frame.split(taken[0].bottomRight())[0] + room
                t = max(t, after) if time >= (content.now or 0) else t
            taken.append(work.chip(frame.point(t, middle), word, colour, band))
    widest = look.strong.width(format_day_time(int(max(frame.window.end, 0)) // 60 * 60))
    room = look.text.height * 2.2 if frame.swapped else widest + 16
    step = _step(frame, room)
    if step < 60 and not frame.swapped:
        step = _step(frame, room + look.strong.width(":00"))
    for time in ticks(frame.window, step).astype(int).tolist():
        text = format_day_time(time)
        face, colour = (look.small, look.quiet) if time % _HOUR else (look.strong, look.ink)
        rect = QRectF(0, 0, face.width(text) + 6, face.cap + 4)
        rect.moveCenter(frame.point(frame.t(time), middle))
        if frame.swapped and band.left() < frame.plot.left():
            rect.moveRight(band.right() - 3)
        inside = band.adjusted(-34, -8, 3, 8).contains(rect)
        if inside and not any(rect.intersects(other) for other in taken):
            work.text(QPointF(rect.center()), text, face, colour)
