"""The front as points on a staircase: cost across, and the value of connections up."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPoint, Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent

from meetpass.decision.results import FrontPoint

from ..diagram.style import Look, faded
from ..solutions.convergence import held_still

_REACH = 24
"""A click within this many pixels picks a point."""

_STEPS = {
    Qt.Key.Key_Left: -1,
    Qt.Key.Key_Down: -1,
    Qt.Key.Key_Right: 1,
    Qt.Key.Key_Up: 1,
    Qt.Key.Key_Home: -(10**9),
    Qt.Key.Key_End: 10**9,
}


class FrontPlot(pg.PlotWidget):  # type: ignore[misc]
    picked = Signal(int)

    def __init__(self) -> None:
        self._is_built = False
        super().__init__(enableMenu=False)
        self._xy, self._chosen = np.zeros((0, 2)), 0
        self._titles = "", ""
        self.setAccessibleName(self.tr("Front of cost against connections"))
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMinimumSize(220, 130)
        item = held_still(self)
        self._stairs, self._all = pg.PlotCurveItem(), pg.InfiniteLine(angle=0)
        self._points = pg.ScatterPlotItem(size=9, antialias=True)
        self._ring = pg.ScatterPlotItem(size=19, antialias=True)
        self._all_text = pg.TextItem(self.tr("All connections"), anchor=(0, 1))
        for part in (self._stairs, self._all, self._all_text, self._ring, self._points):
            item.addItem(part)
        self._is_built = True

    def set_front(self, points: Sequence[FrontPoint], total: float, cost_title: str) -> None:
        self._xy = np.array([(point.cost, point.connection_value) for point in points], float)
        self._titles = self.tr("Value kept"), cost_title
        costs, values = self._xy.T
        wide, high = np.ptp(costs) or max(costs[0], 1), total - values[0] or max(total, 1)
        left, right, floor = costs[0] - 0.05 * wide, costs[-1] + 0.05 * wide, values[0] - 0.1 * high
        stairs = np.repeat(np.append(costs, right), 2)[:-1], np.append(floor, np.repeat(values, 2))
        self._stairs.setData(*stairs, fillLevel=floor)
        self._points.setData(costs, values)
        self._all.setValue(total)
        self._all_text.setPos(left, total)
        self.setRange(xRange=(left, right), yRange=(floor, total + 0.16 * high), padding=0)
        self._colour()

    def choose(self, number: int) -> None:
        self._chosen = number
        self._ring.setData(*self._xy[number : number + 1].T)

    def point_of(self, number: int) -> QPoint:
        """Where that point is on the viewport."""
        in_scene = self.getPlotItem().vb.mapViewToScene(pg.Point(*self._xy[number]))
        spot: QPoint = self.mapFromScene(in_scene)
        return spot

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if (number := self._near(event)) is not None:
            self.picked.emit(number)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        is_near = self._near(event) is not None
        shape = Qt.CursorShape.PointingHandCursor if is_near else Qt.CursorShape.ArrowCursor
        self.viewport().setCursor(shape)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        step: Any = _STEPS.get(Qt.Key(event.key()))
        if step is None or not len(self._xy):
            event.ignore()
        else:
            self.picked.emit(min(max(self._chosen + step, 0), len(self._xy) - 1))

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if self._is_built and event.type() == QEvent.Type.PaletteChange:
            self._colour()

    def _near(self, event: QMouseEvent) -> int | None:
        spot = event.position().toPoint()
        gaps = [(self.point_of(n) - spot).manhattanLength() for n in range(len(self._xy))]
        return int(np.argmin(gaps)) if min(gaps, default=_REACH) < _REACH else None

    def _colour(self) -> None:
        look = Look(self.palette(), self.font())
        self.setBackground(look.ground)
        for side, title in zip(("left", "bottom"), self._titles, strict=True):
            axis = self.getPlotItem().getAxis(side)
            axis.setPen(faded(look.quiet, 0.6))
            axis.setTextPen(look.quiet)
            axis.setLabel(title, color=look.quiet.name())
        self._stairs.setPen(pg.mkPen(faded(look.accent, 0.6), width=1))
        self._stairs.setBrush(faded(look.accent, 0.1))
        self._all.setPen(pg.mkPen(look.quiet, style=Qt.PenStyle.DotLine))
        self._all_text.setColor(look.quiet)
        self._points.setPen(pg.mkPen(look.ground))
        self._points.setBrush(look.accent)
        self._ring.setPen(pg.mkPen(look.mark, width=2))
        self._ring.setBrush(faded(look.mark, 0.15))
