"""The diagram of the day, in which a meet or a pass can be dragged to another meetpoint."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QLineF, QPointF, Qt, Signal
from PySide6.QtGui import QContextMenuEvent, QKeyEvent, QMouseEvent, QPainter
from PySide6.QtWidgets import QMenu, QWidget

from meetpass.clock import format_duration
from meetpass.dispatch import Meeting
from meetpass.dispatch.moving import places_for
from meetpass.line.present import MeetPin, NoDelayPin, NoHoldPin, Pin

from .. import plain
from ..diagram import DiagramView
from ..diagram.drawing import Brushwork
from ..diagram.editing_canvas import EditingCanvas
from ..diagram.labels import paint_rings
from ..diagram.style import faded, pen
from ..theme import icon
from .words import DispatchWords

_REACH, _HANDLE = 9, 3.2
# Each meeting in view needs this many square pixels for handles to be drawn.
_ROOM_FOR_A_HANDLE = 2500


class MeetCanvas(EditingCanvas):
    pin_requested = Signal(object)
    meeting_chosen = Signal(object)
    why_requested = Signal(str)

    def __init__(self, parent: QWidget) -> None:
        self.meetings: Sequence[Meeting] = ()
        self._held: Meeting | None = None
        self._target: str | None = None
        super().__init__(parent)
        self._words = DispatchWords(self)

    def spot(self, meeting: Meeting, at: str | None = None) -> QPointF | None:
        chart, frame = self.chart, self.frame()
        u = chart.line.meetpoint_numbers.get(at or meeting.at) if chart else None
        if chart is None or frame is None or u is None:
            return None
        return frame.point(frame.t(meeting.time), frame.p(float(chart.along[u])))

    def _in_view(self) -> list[tuple[Meeting, QPointF]]:
        start, end = self.camera.window[:2]
        spots = ((m, self.spot(m)) for m in self.meetings if start <= m.time <= end)
        return [(meeting, spot) for meeting, spot in spots if spot is not None]

    def meeting_at(self, point: QPointF) -> Meeting | None:
        near = [(QLineF(spot, point).length(), m) for m, spot in self._in_view()]
        distance, meeting = min(near, key=lambda pair: pair[0], default=(_REACH, None))
        return meeting if distance < _REACH else None

    def tip_at(self, point: QPointF) -> str:
        if (meeting := self.meeting_at(point)) is None:
            return str(super().tip_at(point))
        text: str = self.tr("{0}\nMargin {1}. Drag it to pin it to another meetpoint.")
        return text.format(self._words.meeting(meeting), format_duration(max(0, meeting.margin_s)))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        super().mousePressEvent(event)
        is_left = event.button() == Qt.MouseButton.LeftButton
        self._held, self._target = self.meeting_at(event.position()) if is_left else None, None

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        held, point = self._held, event.position()
        if held is None or self.chart is None:
            super().mouseMoveEvent(event)
            if not event.buttons() and self.meeting_at(point):
                self.viewport().setCursor(Qt.CursorShape.SizeAllCursor)
        elif self._target or self.has_left_press(point):
            line = self.chart.line
            names = [line.meetpoints[u].name for u in places_for(line, held.train, held.other)]
            self._target = min(
                names or [held.at],
                key=lambda at: QLineF(self.spot(held, at) or point, point).length(),
            )
            self.viewport().update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        held, target = self._held, self._target
        if held is None:
            super().mouseReleaseEvent(event)
            return
        self._let_go()
        if target is None:
            self.meeting_chosen.emit(held)
        elif target != held.at:
            self.pin_requested.emit(MeetPin(held.train, held.other, target))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if self._held is not None and event.key() == Qt.Key.Key_Escape:
            self._let_go()
        else:
            super().keyPressEvent(event)

    def _let_go(self) -> None:
        self._held = self._target = None
        self.forget_press()
        self.viewport().update()

    @property
    def is_held(self) -> bool:
        return self._held is not None

    def paint_over(self, painter: QPainter) -> None:
        super().paint_over(painter)
        if (frame := self.frame()) is None or self.chart is None:
            return
        work, spots, held = Brushwork(painter, frame, self.look), self._in_view(), self._held
        with work.clipped():
            painter.setPen(pen(faded(self.look.ink, 0.75), 1.2))
            painter.setBrush(self.look.ground)
            for _, spot in spots if len(spots) * _ROOM_FOR_A_HANDLE < frame.area else ():
                painter.drawEllipse(spot, _HANDLE, _HANDLE)
            if held and self._target and (end := self.spot(held, self._target)):
                painter.setPen(pen(self.look.mark, 2))
                painter.drawLine(self.spot(held) or end, end)
                paint_rings(work, [end])
                words = self._words.pin(
                    self.chart.line, MeetPin(held.train, held.other, self._target)
                )
                work.chip(end - QPointF(0, 22), words, self.look.ink, frame.plot)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        if (chart := self.chart) is None:
            return
        point, menu = QPointF(event.pos()), QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)

        def add(text: str, run: Callable[[], object], sign: str = "help") -> None:
            menu.addAction(icon(sign), plain.menu_text(text), run)

        def offer(pin: Pin) -> None:
            text = self.tr("Pin: {0}").format(self._words.pin(chart.line, pin))
            add(text, lambda: self.pin_requested.emit(pin), "pin")

        if meeting := self.meeting_at(point):
            offer(MeetPin(meeting.train, meeting.other, meeting.at))
            add(self.tr("Cost of Moving It"), lambda: self.meeting_chosen.emit(meeting))
        if hit := self.train_at(point):
            train, table = chart.line.trains[hit.train].id, chart.table
            offer(NoDelayPin(train))
            if hit.row != table.last[hit.train]:
                offer(NoHoldPin(train, chart.line.meetpoints[table.meetpoint[hit.row]].name))
            add(self.tr("Why Is {0} Late?").format(train), lambda: self.why_requested.emit(train))
        add(self.tr("Fit to Window"), self.camera.fit, "fit")
        menu.popup(event.globalPos())


class DayDiagram(DiagramView):
    surface: MeetCanvas

    def make_surface(self) -> MeetCanvas:
        return MeetCanvas(self)
