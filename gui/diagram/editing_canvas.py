"""Adds the gestures that ask for a change: dragging, nudging and the right-click menu."""

from time import perf_counter

from PySide6.QtCore import QEvent, QPointF, Qt, QTimer, Signal
from PySide6.QtGui import QContextMenuEvent, QFocusEvent, QKeyEvent, QMouseEvent, QPainter
from PySide6.QtWidgets import QMenu, QWidget

from meetpass.clock import format_day_time

from .. import plain
from ..theme import icon
from . import picking
from .chart import Chart
from .diagram_canvas import DiagramCanvas
from .drag import FINE_S, MINUTE_S, Drag
from .drawing import Brushwork
from .sheet import Selection
from .trains import paint_ghost, paint_handles

_Key = Qt.Key
_NUDGES = {_Key.Key_Left: -1, _Key.Key_Up: -1, _Key.Key_Right: 1, _Key.Key_Down: 1}
# Zoomed out further than this, a train must be selected before it can be dragged.
_LEAST_PIXELS_A_MINUTE = 0.3
# A preview slower than this waits until the mouse rests, and a ghost follows it meanwhile.
_QUICK_PREVIEW_S, _REST_MS = 0.08, 150


class EditingCanvas(DiagramCanvas):
    train_shifted = Signal(str, int)
    stop_lengthened = Signal(str, str, int)
    delay_requested = Signal(str, str)
    closure_requested = Signal(int, int)

    def __init__(self, parent: QWidget) -> None:
        self.editable = False
        self._gripped: Drag | None = None
        self._drag: Drag | None = None
        self._mouse = QPointF()
        super().__init__(parent)
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self._preview)

    def cancel_drag(self) -> None:
        drag, self._drag = self._drag, None
        if drag or self._gripped:
            self._gripped = None
            self.forget_press()
        self._timer.stop()
        if drag:
            self.show_chart(drag.origin)

    def _grip(self, point: QPointF, hit: picking.TrainHit | None) -> Drag | None:
        frame, selected = self.frame(), self.selected_train
        if not (self.editable and self.chart and frame and hit):
            return None
        if frame.per_second * 60 < _LEAST_PIXELS_A_MINUTE and hit.train != selected:
            return None
        row = hit.row if picking.grips_stop(self.chart, frame, hit, selected) else None
        return Drag(self.chart, hit.train, row, frame.time_at(frame.split(point)[0]))

    def _point_at(self, grip: Drag | None) -> None:
        shape = Qt.CursorShape.ArrowCursor
        if grip:
            down = grip.origin.options.swapped
            shape = Qt.CursorShape.SizeVerCursor if down else Qt.CursorShape.SizeHorCursor
            if grip.stop:
                shape = Qt.CursorShape.SplitVCursor if down else Qt.CursorShape.SplitHCursor
        self.viewport().setCursor(shape)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if self._drag:
            self.cancel_drag()
            return
        super().mousePressEvent(event)
        if event.button() == Qt.MouseButton.LeftButton:
            self._gripped = self._grip(event.position(), self.train_at(event.position()))

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self._mouse = event.position()
        if self._gripped and self.has_left_press(self._mouse):
            self._drag, self._gripped = self._gripped, None
            self.hover(None)
            self.choose(Selection(train=self._drag.train_id))
        if self._drag:
            self._follow_mouse(self._drag, event.modifiers())
        elif self._gripped is None:
            super().mouseMoveEvent(event)
            if not event.buttons():
                self._point_at(self._grip(self._mouse, self.hovered))

    def _follow_mouse(self, drag: Drag, modifiers: Qt.KeyboardModifier) -> None:
        frame = self.frame()
        step = FINE_S if modifiers & Qt.KeyboardModifier.ShiftModifier else MINUTE_S
        if frame and drag.move_to(frame.time_at(frame.split(self._mouse)[0]), step):
            self._timer.start()
        self.viewport().update()

    def _preview(self) -> None:
        if drag := self._drag:
            began = perf_counter()
            if content := drag.preview():
                self.show_chart(Chart(content, drag.origin.options))
            self._timer.setInterval(0 if perf_counter() - began < _QUICK_PREVIEW_S else _REST_MS)
            self.viewport().update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        drag, self._gripped = self._drag, None
        if drag is None:
            super().mouseReleaseEvent(event)
            return
        self._mouse = event.position()
        self._follow_mouse(drag, event.modifiers())
        self.cancel_drag()
        if drag.refusal or not drag.seconds:
            return
        if drag.stop:
            self.stop_lengthened.emit(drag.train_id, drag.stop, drag.seconds)
        else:
            self.train_shifted.emit(drag.train_id, drag.seconds)

    def paint_over(self, painter: QPainter) -> None:
        super().paint_over(painter)
        chart, frame, drag = self.chart, self.frame(), self._drag
        if not (self.editable and chart and frame):
            return
        work = Brushwork(painter, frame, self.look)
        with work.clipped():
            if (train := self.selected_train) is not None and picking.has_handles(chart, frame):
                paint_handles(work, chart, train)
            if drag:
                if drag.seconds != drag.previewed:
                    paint_ghost(work, drag.origin, drag.train, drag.row, drag.seconds)
                fill = self.look.conflict if drag.refusal else self.look.ink
                caption = drag.caption(len(chart.content.conflicts))
                work.chip(QPointF(self._mouse.x(), frame.plot.top()), caption, fill, frame.plot)

    def event(self, event: QEvent) -> bool:
        # Escape belongs to the drag, whatever shortcut the window has for it.
        if event.type() == QEvent.Type.ShortcutOverride and self._drag:
            event.accept()
            return True
        return bool(super().event(event))

    def focusOutEvent(self, event: QFocusEvent) -> None:
        self.cancel_drag()
        super().focusOutEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, modifiers, train_id = _Key(event.key()), event.modifiers(), self.selection.train
        nudge = modifiers & Qt.KeyboardModifier.ControlModifier and key in _NUDGES
        if self._drag:
            if key == _Key.Key_Escape:
                self.cancel_drag()
        elif nudge and self.editable and train_id:
            step = FINE_S if modifiers & Qt.KeyboardModifier.ShiftModifier else MINUTE_S
            self.train_shifted.emit(train_id, _NUDGES[key] * step)
        else:
            super().keyPressEvent(event)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        chart, frame, point = self.chart, self.frame(), QPointF(event.pos())
        if chart is None or frame is None or self._drag:
            return
        hit = self.train_at(point)
        if event.reason() == QContextMenuEvent.Reason.Keyboard:
            train = self.selected_train
            hit = None if train is None else picking.first_call(chart, train)
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        if hit and self.editable:
            train_id = chart.line.trains[hit.train].id
            self.choose(Selection(train=train_id))
            at = chart.line.meetpoints[chart.table.meetpoint[hit.row]].name
            text = self._menu_text(self.tr("&Delay {0} at {1}…"), train_id, at)
            menu.addAction(icon("delay"), text, lambda: self.delay_requested.emit(train_id, at))
            text = self._menu_text(self.tr("&Edit {0}"), train_id)
            menu.addAction(icon("train"), text, lambda: self.train_activated.emit(train_id))
        if self.editable and frame.plot.contains(point):
            k = picking.segment_at(chart, frame, point)
            time = max(round(frame.time_at(frame.split(point)[0]) / MINUTE_S), 0) * MINUTE_S
            ends = [meetpoint.name for meetpoint in chart.line.meetpoints[k : k + 2]]
            text = self._menu_text(
                self.tr("&Close {0} – {1} from {2}…"), *ends, format_day_time(time)
            )
            menu.addAction(icon("closure"), text, lambda: self.closure_requested.emit(k, time))
        menu.addSeparator()
        menu.addAction(icon("fit"), self.tr("&Fit to Window"), self.camera.fit)
        menu.popup(event.globalPos())

    def _menu_text(self, words: str, *names: str) -> str:
        return words.format(*(plain.menu_text(self.look.text.elided(n, 220)) for n in names))
