"""What the diagram and the occupancy chart share: panning, zooming, tips and a kept picture."""

from time import perf_counter

import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF, QRect, QRectF, Qt, QTimer
from PySide6.QtGui import (
    QFocusEvent,
    QHelpEvent,
    QImage,
    QKeyEvent,
    QMouseEvent,
    QNativeGestureEvent,
    QPainter,
    QWheelEvent,
)
from PySide6.QtWidgets import QApplication, QGraphicsView, QToolTip, QWidget

from .. import plain
from .camera import Camera
from .frame import Frame
from .style import Look, faded, pen

ZOOM_STEP = 1.5

# Where a finished picture takes longer than this, drafts are drawn until the view comes to rest.
_SLOW_PICTURE_S, _REST_MS = 0.018, 160
_Key = Qt.Key
_Modifier = Qt.KeyboardModifier
_ARROWS = {
    _Key.Key_Left: (-1, 0),
    _Key.Key_Right: (1, 0),
    _Key.Key_Up: (0, -1),
    _Key.Key_Down: (0, 1),
}
_RESTYLED = (QEvent.Type.PaletteChange, QEvent.Type.FontChange, QEvent.Type.LanguageChange)


class Canvas(pg.GraphicsView):  # type: ignore[misc]
    """A subclass gives the frame and paints. Its picture is kept until `redraw` or a move."""

    def __init__(self, parent: QWidget) -> None:
        self._picture: QImage | None = None
        self._look: Look | None = None
        self._stale = True
        self._slow = self._draft = False
        self._keyboard_focus = False
        self._pressed_at: QPointF | None = None
        self._last_at: QPointF | None = None
        super().__init__(parent, useOpenGL=False, background=None)
        self.setCacheMode(QGraphicsView.CacheModeFlag.CacheNone)
        self.setViewportUpdateMode(QGraphicsView.ViewportUpdateMode.FullViewportUpdate)
        self.setMinimumSize(240, 100)
        self.camera = Camera(self)
        self.setCentralItem(self.camera.box)
        self.camera.moved.connect(self._moved)
        self._rest = QTimer(self, singleShot=True, interval=_REST_MS)
        self._rest.timeout.connect(self.come_to_rest)

    def frame(self) -> Frame | None:
        """None while there is no content."""
        raise NotImplementedError

    def paint_picture(self, painter: QPainter, draft: bool) -> None:
        """Every pixel of it."""
        raise NotImplementedError

    def paint_over(self, painter: QPainter) -> None:
        """Whatever follows the mouse, on top of the kept picture."""

    def tip_at(self, point: QPointF) -> str:
        raise NotImplementedError

    def line_is_crowded(self) -> bool:
        """Whether the whole line is too much to see at once, so that a plain zoom takes it too."""
        raise NotImplementedError

    def clicked(self, point: QPointF) -> None:
        raise NotImplementedError

    @property
    def look(self) -> Look:
        if self._look is None:
            self._look = Look(self.palette(), self.font())
        return self._look

    def redraw(self) -> None:
        self._stale = True
        self.viewport().update()

    def _moved(self) -> None:
        self._draft = self._slow and self._rest.isActive()
        self._rest.start()
        self.redraw()

    def come_to_rest(self) -> None:
        if self._draft:
            self._draft = False
            self.redraw()

    def zoom(self, factor: float, about: tuple[float, float] | None = None) -> None:
        self.camera.zoom(factor, factor if self.line_is_crowded() else 1, about)

    def pan_by(self, pixels: QPointF) -> None:
        if frame := self.frame():
            t, p = frame.split(pixels)
            self.camera.pan(t / frame.per_second, p / frame.per_line)

    def blank_picture(self) -> QImage:
        ratio = self.devicePixelRatioF()
        picture = QImage(self.viewport().size() * ratio, QImage.Format.Format_RGB32)
        picture.setDevicePixelRatio(ratio)
        picture.fill(self.look.ground)
        return picture

    def drawBackground(self, painter: QPainter, _: QRectF | QRect) -> None:
        ratio = self.devicePixelRatioF()
        size = self.viewport().size() * ratio
        picture = self._picture
        if picture is None or picture.size() != size or picture.devicePixelRatio() != ratio:
            picture = self._picture = self.blank_picture()
            self._stale = True
        if self._stale:
            self._stale = False
            began = perf_counter()
            with QPainter(picture) as own:
                self.paint_picture(own, self._draft)
            if not self._draft:
                self._slow = perf_counter() - began > _SLOW_PICTURE_S
        painter.save()
        painter.drawImage(0, 0, picture)
        self.paint_over(painter)
        if self._keyboard_focus and (frame := self.frame()):
            painter.setPen(pen(faded(self.look.accent, 0.7), 2))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawRect(frame.plot)
        painter.restore()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() in _RESTYLED:
            self._look = None
            self.redraw()
        super().changeEvent(event)

    def focusInEvent(self, event: QFocusEvent) -> None:
        reasons = Qt.FocusReason.TabFocusReason, Qt.FocusReason.BacktabFocusReason
        self._keyboard_focus = event.reason() in reasons
        self.viewport().update()

    def focusOutEvent(self, event: QFocusEvent) -> None:
        self._keyboard_focus = False
        self.viewport().update()

    def viewportEvent(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            tip = self.tip_at(QPointF(event.pos())) if self._pressed_at is None else ""
            rich = f"<p style='white-space:pre'>{plain.tool_tip(tip)}</p>" if tip else ""
            near = QRect(event.pos().x() - 4, event.pos().y() - 4, 9, 9)
            QToolTip.showText(event.globalPos(), rich, self.viewport(), near)
            return True
        pinch = Qt.NativeGestureType.ZoomNativeGesture
        if isinstance(event, QNativeGestureEvent) and event.gestureType() == pinch:
            self.zoom(max(1 + event.value(), 0.1), self._under(event.position()))
            return True
        return bool(super().viewportEvent(event))

    def _under(self, point: QPointF) -> tuple[float, float] | None:
        if (frame := self.frame()) is None:
            return None
        t, p = frame.split(point)
        return frame.time_at(max(t, frame.t_min)), frame.position_at(p)

    def wheelEvent(self, event: QWheelEvent) -> None:
        if (frame := self.frame()) is None:
            return
        turn, about = event.angleDelta(), self._under(event.position())
        sideways = abs(turn.x()) > abs(turn.y())
        notches = (turn.x() if sideways else turn.y()) / 120
        if event.modifiers() & _Modifier.ShiftModifier:
            self.camera.pan(-notches * 80 / frame.per_second)
        elif sideways:
            self.pan_by(QPointF(-notches * 80, 0))
        elif event.modifiers() & _Modifier.ControlModifier or (
            frame.split(event.position())[0] < frame.t_min
        ):
            self.camera.zoom(1, 1.25**notches, about)
        else:
            self.zoom(1.25**notches, about)
        event.accept()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() in (Qt.MouseButton.LeftButton, Qt.MouseButton.MiddleButton):
            self._pressed_at, self._last_at = event.position(), None

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.mousePressEvent(event)

    def has_left_press(self, point: QPointF) -> bool:
        """Whether the mouse has gone too far from where it was pressed for this to be a click."""
        if self._pressed_at is None:
            return False
        return (point - self._pressed_at).manhattanLength() > QApplication.startDragDistance() / 2

    def forget_press(self) -> None:
        self._pressed_at = self._last_at = None
        self.viewport().unsetCursor()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._last_at is None and self.has_left_press(event.position()):
            self._last_at = self._pressed_at
            self.viewport().setCursor(Qt.CursorShape.ClosedHandCursor)
        if self._last_at is not None:
            self.pan_by(self._last_at - event.position())
            self._last_at = event.position()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        was_click = self._pressed_at is not None and self._last_at is None
        self.forget_press()
        if was_click and event.button() == Qt.MouseButton.LeftButton:
            self.clicked(event.position())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, camera = _Key(event.key()), self.camera
        start, end = camera.window[:2]
        if key in _ARROWS:
            x, y = _ARROWS[key]
            self.pan_by(QPointF(x * self.width() / 10, y * self.height() / 10))
        elif key in (_Key.Key_PageUp, _Key.Key_PageDown):
            camera.pan((end - start) * (0.9 if key == _Key.Key_PageDown else -0.9))
        elif key == _Key.Key_Home:
            camera.pan(camera.whole.start - start)
        elif key == _Key.Key_End:
            camera.pan(camera.whole.end - end)
        elif key in (_Key.Key_Plus, _Key.Key_Equal, _Key.Key_Minus):
            self.zoom(1 / ZOOM_STEP if key == _Key.Key_Minus else ZOOM_STEP)
        elif key in (_Key.Key_BracketLeft, _Key.Key_BracketRight):
            camera.zoom(1, ZOOM_STEP if key == _Key.Key_BracketRight else 1 / ZOOM_STEP)
        elif key == _Key.Key_0:
            camera.fit()
        else:
            event.ignore()
