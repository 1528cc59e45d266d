"""The names of the lanes, and a scale for times that are bare numbers."""

import math

import numpy as np
from PySide6.QtCore import QPointF, QRectF

from ..diagram.drawing import Brushwork
from ..diagram.frame import Frame
from ..diagram.style import Look, pen
from ..diagram.time_axis import ticks
from .chart import BlockChart

_WIDEST_NAME, _MEASURED = 200, 20
_LEAST_RULED = 5


class LaneAxis:
    """Measured for a chart of one size, so that it stays put under zooming and panning."""

    def __init__(self, chart: BlockChart, look: Look, width: float) -> None:
        self._chart, self._look = chart, look
        longest = sorted(chart.lanes, key=len)[-_MEASURED:]
        widest = max(map(look.text.width, longest), default=0)
        self._room = min(widest, width * 0.22, _WIDEST_NAME)
        self.depth = math.ceil(max(self._room, 24) + 16)

    def paint(self, work: Brushwork) -> None:
        """Thin lanes get smaller type. Thinner still, only some have a name, with a tick."""
        frame, look = work.frame, self._look
        middles = frame.p(self._chart.middles)
        seen = np.flatnonzero((middles >= frame.p_min) & (middles <= frame.p_max))
        pitch = np.diff(middles[seen]).min(initial=math.inf)
        face = next((f for f in (look.text, look.small, look.tiny) if f.cap + 2.5 <= pitch), None)
        is_thinned, marks = face is None, []
        if face is None:
            face = look.small
            # Counted from the first lane of all, so that panning does not change which are named.
            slots = (middles - middles[:1]) // (face.cap + 7)
            seen = seen[np.diff(slots, prepend=-1)[seen] > 0]
        last = -math.inf
        for lane in seen.tolist():
            if (p := float(middles[lane])) - last >= face.cap + 2.4:
                last, name = p, face.elided(self._chart.lanes[lane], self._room)
                work.text(QPointF(frame.t_min - 8, p), name, face, look.ink, align=1)
                marks.append((frame.t_min - 5, p, frame.t_min, p))
        if is_thinned and marks:
            work.rules(np.array(marks), pen(look.tone(0.4)))


def paint_lane_rules(work: Brushwork, chart: BlockChart) -> None:
    frame = work.frame
    if frame.per_line / max(len(chart.lanes), 1) >= _LEAST_RULED:
        edges = frame.p(chart.edges)
        edges = edges[(edges > frame.p_min) & (edges < frame.p_max)]
        work.rules(frame.rules(edges, of_time=False), pen(work.look.tone(0.11)))


def _step(frame: Frame, pixels: float) -> int:
    """1, 2, 5, 10, 20 and so on."""
    least = max(pixels / frame.per_second, 1)
    power: int = 10 ** math.floor(math.log10(least))
    return next(power * n for n in (1, 2, 5, 10) if power * n >= least)


def paint_number_grid(work: Brushwork) -> None:
    frame = work.frame
    times = ticks(frame.window, _labelled_step(work))
    work.rules(frame.rules(frame.t(times), of_time=True), pen(work.look.tone(0.14)))


def paint_number_scale(work: Brushwork, band: QRectF) -> None:
    frame, look = work.frame, work.look
    for time in ticks(frame.window, _labelled_step(work)).tolist():
        at, text = QPointF(frame.t(time), band.center().y()), f"{time:.0f}"
        if at.x() + look.strong.width(text) / 2 <= band.right():
            work.text(at, text, look.strong, look.ink)


def _labelled_step(work: Brushwork) -> int:
    return _step(work.frame, work.look.strong.width(f"{work.frame.window.end:.0f}") + 36)
