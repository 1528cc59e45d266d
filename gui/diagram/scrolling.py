"""Scroll bars around a canvas that follow its camera."""

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QGridLayout, QScrollBar, QWidget

from .canvas import Canvas

_LINE_STEPS = 100_000
_FURTHEST = 2**30


class Scroller(QWidget):
    """The bar for time is always there; that for the line only while part of it is out of view."""

    def __init__(self, canvas: Canvas, parent: QWidget) -> None:
        super().__init__(parent)
        self._canvas = canvas
        self._across = QScrollBar(Qt.Orientation.Horizontal, self)
        self._down = QScrollBar(Qt.Orientation.Vertical, self)
        layout = QGridLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(canvas, 0, 0)
        layout.addWidget(self._down, 0, 1)
        layout.addWidget(self._across, 1, 0)
        self._time, self._line, self._rising = self._across, self._down, False
        for bar in (self._across, self._down):
            bar.valueChanged.connect(self._scrolled)
            # The plot must not shift under the mouse when a bar appears.
            policy = bar.sizePolicy()
            policy.setRetainSizeWhenHidden(True)
            bar.setSizePolicy(policy)
        self.setBackgroundRole(QPalette.ColorRole.Base)
        self.setAutoFillBackground(True)
        canvas.camera.moved.connect(self.follow)
        self.follow()

    def follow(self) -> None:
        frame, camera = self._canvas.frame(), self._canvas.camera
        swapped = frame is not None and frame.swapped
        self._rising = frame is not None and frame.per_line > 0
        self._time, self._line = (self._across, self._down)[:: -1 if swapped else 1]
        start, end, low, high = camera.window
        first, last = min(camera.whole.start, start), max(camera.whole.end, end)
        _set(self._time, first, last, start, end - start)
        before = low if self._rising else 1 - high
        _set(self._line, 0, _LINE_STEPS, before * _LINE_STEPS, (high - low) * _LINE_STEPS)
        self._time.setAccessibleName(self.tr("Time"))
        self._line.setAccessibleName(self.tr("Place"))
        self._time.setVisible(True)
        self._line.setVisible(self._line.maximum() > 0)

    def _scrolled(self, value: int) -> None:
        camera = self._canvas.camera
        start, _, low, high = camera.window
        if self.sender() is self._time:
            camera.pan(value - start)
        else:
            before = value / _LINE_STEPS
            camera.pan(0, before - low if self._rising else 1 - before - high)


def _set(bar: QScrollBar, first: float, last: float, value: float, page: float) -> None:
    first, last, value, page = (
        min(max(n, -_FURTHEST), _FURTHEST) for n in (first, last, value, page)
    )
    with QSignalBlocker(bar):
        if not bar.isSliderDown():
            bar.setRange(round(first), round(last - page))
        bar.setPageStep(round(page))
        bar.setSingleStep(max(round(page / 10), 1))
        bar.setValue(round(value))
