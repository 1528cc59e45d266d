"""Finds room for labels on a map of the pixels that are already taken."""

from types import TracebackType

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPainter

from meetpass.line.calls import Ints

from .drawing import draw_boxes, draw_lines
from .frame import Floats
from .style import pen

_BLACK = QColor(Qt.GlobalColor.black)


class Room:
    """Coordinates are the painter's x and y. Use it in a `with` block."""

    def __init__(self, plot: QRectF) -> None:
        self._origin = np.array([plot.left(), plot.top()])
        self._size = max(int(plot.width()), 1), max(int(plot.height()), 1)
        self._image = QImage(*self._size, QImage.Format.Format_ARGB32_Premultiplied)
        self._image.fill(0)
        self._taken = np.frombuffer(self._image.bits(), dtype=np.uint32)
        self._painter = QPainter(self._image)
        self._painter.translate(-plot.topLeft())

    def __enter__(self) -> "Room":
        return self

    def __exit__(
        self, kind: type | None, error: BaseException | None, trace: TracebackType | None
    ) -> None:
        self._painter.end()

    def take_lines(self, xy: Floats, width: float = 0) -> None:
        self._painter.setPen(pen(_BLACK, width))
        draw_lines(self._painter, xy)
        if not width:
            # Doubled, so that no outline can slip between two pixels that touch at a corner.
            draw_lines(self._painter, xy + np.array([1, 0, 1, 0]))

    def take_boxes(self, xy: Floats) -> None:
        self._painter.setPen(_BLACK)
        self._painter.setBrush(_BLACK)
        draw_boxes(self._painter, xy)

    def take(self, rect: QRectF) -> None:
        self._painter.fillRect(rect, _BLACK)

    def take_square(self, centre: QPointF, side: float) -> None:
        self.take(QRectF(centre.x() - side / 2, centre.y() - side / 2, side, side))

    def place(
        self, label: Ints, centre: Floats, direction: Floats, width: Floats, height: float
    ) -> list[int]:
        """Take the first free place of each label, and return the indices of those places.

        A place is a rectangle about `centre` whose width lies along the unit vector `direction`.
        Call it for the largest labels first: only outlines are tested.
        """
        along = direction * width[:, None] / 2
        across = direction[:, ::-1] * (-height / 2, height / 2)
        middle = centre - self._origin
        reach = np.abs(along) + np.abs(across)
        inside = ((middle >= reach) & (middle + reach < self._size)).all(axis=1)
        hopeful = np.flatnonzero(inside)
        if not len(hopeful):
            return []
        axes = np.stack((middle, along, across), axis=2).astype(np.float32)
        # The middle line turns most places down at a fraction of the outline's cost.
        for shape in (_spine(width.max() / 2), _outline(width.max(), height)):
            x, y = (np.einsum("ik,kl", axes[hopeful, n], shape).astype(np.int32) for n in (0, 1))
            pixels = y * self._size[0] + x
            free = ~self._taken.take(pixels, mode="clip").any(axis=1)
            hopeful, pixels = hopeful[free], pixels[free]
        placed: dict[int, int] = {}
        spines = np.hstack((centre - along, centre + along))
        self._painter.setPen(pen(_BLACK, height))
        for n, (index, owner) in enumerate(np.column_stack((hopeful, label[hopeful])).tolist()):
            if owner not in placed and not np.count_nonzero(
                self._taken.take(pixels[n], mode="clip")
            ):
                placed[owner] = index
                x0, y0, x1, y1 = spines[index].tolist()
                self._painter.drawLine(QPointF(x0, y0), QPointF(x1, y1))
        return list(placed.values())


def _spine(points: float) -> NDArray[np.float32]:
    along = np.linspace(-1, 1, int(points) + 2)
    return np.array([np.ones_like(along), along, np.zeros_like(along)], dtype=np.float32)


def _outline(wide: float, high: float) -> NDArray[np.float32]:
    """Columns of weights for the centre, half the width and half the height of a rectangle."""
    long, short = np.linspace(-1, 1, int(wide) + 2), np.linspace(-1, 1, int(high) + 2)
    along = np.concatenate((long, long, np.full_like(short, -1), np.full_like(short, 1)))
    across = np.concatenate((np.full_like(long, -1), np.full_like(long, 1), short, short))
    return np.array([np.ones_like(along), along, across], dtype=np.float32)
