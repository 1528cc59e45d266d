"""From times and places on the line to pixels and back.

Everything is worked out in two pixel coordinates, `t` along time and `p` along the line, and
becomes x and y at the last moment. That is all there is to swapping the axes.
"""

from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QPointF, QRectF

from meetpass.line.calls import Ints

Floats = NDArray[np.float64]
_N = TypeVar("_N", float, Floats)


class Window(NamedTuple):
    """The part in view: seconds, and positions from 0 at the first meetpoint to 1 at the last."""

    start: float
    end: float
    low: float = 0.0
    high: float = 1.0


class Frame:
    def __init__(
        self,
        plot: QRectF,
        window: Window,
        *,
        swapped: bool = False,
        flipped: bool = False,
        inset: float = 16,
    ) -> None:
        """`inset` is the room between the outermost meetpoints and the plot's edges."""
        self.plot, self.window, self.swapped = plot, window, swapped
        across, down = (plot.left(), plot.right()), (plot.top(), plot.bottom())
        (self.t_min, self.t_max), (self.p_min, self.p_max) = (
            (down, across) if swapped else (across, down)
        )
        self.per_second = max(self.t_max - self.t_min, 1) / (window.end - window.start)
        length = max(self.p_max - self.p_min - 2 * inset, 1) / (window.high - window.low)
        rising = swapped != flipped
        self.per_line = length if rising else -length
        """Pixels from the first meetpoint to the last; negative when they count down."""
        self._p_low = self.p_min + inset if rising else self.p_max - inset

    @property
    def area(self) -> float:
        return max(self.plot.width() * self.plot.height(), 1)

    def t(self, time: _N) -> _N:
        return self.t_min + (time - self.window.start) * self.per_second

    def p(self, position: _N) -> _N:
        return self._p_low + (position - self.window.low) * self.per_line

    def time_at(self, t: float) -> float:
        return self.window.start + (t - self.t_min) / self.per_second

    def position_at(self, p: float) -> float:
        return self.window.low + (p - self._p_low) / self.per_line

    def point(self, t: float, p: float) -> QPointF:
        return QPointF(p, t) if self.swapped else QPointF(t, p)

    def split(self, point: QPointF) -> tuple[float, float]:
        return (point.y(), point.x()) if self.swapped else (point.x(), point.y())

    def rect(self, t0: float, p0: float, t1: float, p1: float) -> QRectF:
        return QRectF(self.point(t0, p0), self.point(t1, p1)).normalized()

    def xy(self, pairs: Floats) -> Floats:
        """Rows of t, p, t, p as rows of x, y, x, y."""
        return pairs[:, [1, 0, 3, 2]] if self.swapped else pairs

    def project(self, pairs: Floats) -> Floats:
        """Rows of time, position, time, position as rows of t, p, t, p."""
        result = np.empty_like(pairs)
        result[:, ::2], result[:, 1::2] = self.t(pairs[:, ::2]), self.p(pairs[:, 1::2])
        return result

    def lines(self, pairs: Floats) -> tuple[Ints, Floats]:
        """Which of these lines are in view, and their pixels, cut at the edges of the plot."""
        near = np.flatnonzero((pairs[:, 2] >= self.window.start) & (pairs[:, 0] <= self.window.end))
        pixels = self.project(pairs[near])
        origin, step = pixels[:, :2], pixels[:, 2:] - pixels[:, :2]
        safe = np.where(step == 0, 1e-9, step)
        one = ((self.t_min, self.p_min) - origin) / safe
        other = ((self.t_max, self.p_max) - origin) / safe
        lower, upper = np.minimum(one, other), np.maximum(one, other)
        enter = np.maximum(lower[:, :1], lower[:, 1:]).clip(min=0)
        leave = np.minimum(upper[:, :1], upper[:, 1:]).clip(max=1)
        seen = (enter < leave).ravel()
        return near[seen], np.hstack((origin + step * enter, origin + step * leave))[seen]

    def boxes(self, pairs: Floats, least_t: float = 0, least_p: float = 0) -> tuple[Ints, Floats]:
        """Which of these boxes are in view, and their corners, at least that many pixels apart."""
        pixels = self.project(pairs)
        middle = (pixels[:, :2] + pixels[:, 2:]) / 2
        half = np.maximum(np.abs(pixels[:, 2:] - pixels[:, :2]), (least_t, least_p)) / 2
        low = np.maximum(middle - half, (self.t_min - 2, self.p_min - 2))
        high = np.minimum(middle + half, (self.t_max + 2, self.p_max + 2))
        seen = np.flatnonzero((low[:, 0] <= high[:, 0]) & (low[:, 1] <= high[:, 1]))
        return seen, np.hstack((low, high))[seen]

    def rules(self, at: Floats, *, of_time: bool) -> Floats:
        """Lines across the whole plot, at these values of t or of p."""
        pairs = np.tile(np.array([self.t_min, self.p_min, self.t_max, self.p_max]), (len(at), 1))
        pairs[:, 0 if of_time else 1 :: 2] = at[:, None]
        return pairs


def lengths(pairs: Floats) -> Floats:
    return np.hypot(pairs[:, 2] - pairs[:, 0], pairs[:, 3] - pairs[:, 1])


def rows_of_four(rows: object) -> Floats:
    return np.array(rows, dtype=np.float64).reshape(-1, 4)
