"""Which part of a diagram is in view, and how far it may be panned and zoomed."""

import pyqtgraph as pg
from PySide6.QtCore import QObject, Signal
from shiboken6 import isValid

from .frame import Window

_SHORTEST_S = 120
_SHORTEST_STRETCH = 1e-3


class Camera(QObject):
    """A pyqtgraph view box with time as x and the line as y, however the axes are drawn."""

    moved = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.box = pg.ViewBox(enableMouse=False, enableMenu=False, defaultPadding=0)
        self.whole = Window(0, 3600)
        self.fitted = False
        self.shortest: float = _SHORTEST_S
        """The least time in view. It also sets how far past the content one may go."""
        self._following = False
        self._followers: list[tuple[Camera, bool]] = []
        self.box.disableAutoRange()
        self.show(self.whole)

    @property
    def window(self) -> Window:
        (start, end), (low, high) = self.box.viewRange()
        return Window(float(start), float(end), float(low), float(high))

    def set_whole(self, whole: Window) -> None:
        """The extent of the content. The view stays where it is."""
        self.whole = whole
        self._allow(self.window)

    def fit(self) -> None:
        self.show(self.whole)

    def show(self, window: Window) -> None:
        """Go there, even beyond the content."""
        short = max(self.shortest - (window.end - window.start), 0) / 2
        window = window._replace(start=window.start - short, end=window.end + short)
        self._allow(window)
        self.box.setRange(xRange=window[:2], yRange=window[2:], padding=0)
        self._announce()

    def pan(self, seconds: float = 0, along: float = 0) -> None:
        self.box.translateBy(x=seconds, y=along)
        self._announce()

    def zoom(self, time: float, line: float, about: tuple[float, float] | None = None) -> None:
        """Factors above 1 zoom in. The time and position `about` stay under the same pixel."""
        start, end, low, high = self.window
        time = min(time, (end - start) / self.shortest)
        line = min(line, (high - low) / _SHORTEST_STRETCH)
        self.box.scaleBy(x=1 / time, y=1 / line, center=about)
        self._announce()

    def reveal(self, start: float, low: float, end: float, high: float) -> None:
        """Centre that box along each axis on which it is not wholly in view."""
        window = self.window
        span = window.end - window.start
        if start < window.start + span * 0.02 or end > window.end - span * 0.02:
            middle, span = (start + end) / 2, max(span, (end - start) * 1.2)
            window = window._replace(start=middle - span / 2, end=middle + span / 2)
        if low < window.low or high > window.high:
            stretch = max(window.high - window.low, high - low)
            low = min(max((low + high - stretch) / 2, 0), 1 - stretch)
            window = window._replace(low=low, high=low + stretch)
        self.show(window)

    def link_to(self, leader: "Camera", *, line_too: bool) -> None:
        """From now on each moves with the other, starting from where `leader` is."""
        if leader is self or any(camera is leader for camera, _ in self._followers):
            return
        self._followers.append((leader, line_too))
        leader._followers.append((self, line_too))
        if leader.fitted:
            leader._announce()

    def _allow(self, window: Window) -> None:
        spare = max((self.whole.end - self.whole.start) / 4, 180 * self.shortest)
        earliest = min(
            max(self.whole.start - spare, -5 * self.shortest), self.whole.start, window.start
        )
        latest = max(self.whole.end + spare, window.end)
        self.box.setLimits(xMin=earliest, xMax=latest, yMin=0, yMax=1)

    def _announce(self) -> None:
        self.moved.emit()
        self._following = True
        self._followers = [link for link in self._followers if isValid(link[0])]
        for camera, line_too in self._followers:
            if not camera._following:
                camera.fitted |= self.fitted
                stretch = (self if line_too else camera).window[2:]
                camera.show(Window(*self.window[:2], *stretch))
        self._following = False
