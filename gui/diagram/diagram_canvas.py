"""The surface of the graphical timetable: it paints a chart, and selects what is clicked."""

from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QImage, QKeyEvent, QMouseEvent, QPainter
from PySide6.QtWidgets import QWidget

from meetpass.line.calls import DEPARTURE
from meetpass.line.conflicts import Conflict

from . import picking, tips
from .canvas import Canvas
from .chart import Chart
from .drawing import Brushwork
from .frame import Frame
from .sheet import Selection, Sheet
from .trains import paint_lit_train

# A conflict that is brought into view is shown with at most this much time around it.
_CLOSE_UP_S = 5 * 3600
_LEAST_PIXELS_A_MINUTE = 0.5


class DiagramCanvas(Canvas):
    conflict_selected = Signal(object)
    train_selected = Signal(object)
    train_activated = Signal(str)
    laid_out = Signal()

    def __init__(self, parent: QWidget) -> None:
        self.chart: Chart | None = None
        self.selection = Selection()
        self.hovered: picking.TrainHit | None = None
        self._sheet: Sheet | None = None
        self._margins: tuple[object, QImage] | None = None
        super().__init__(parent)
        self.setAccessibleName(self.tr("Graphical timetable"))

    def show_chart(self, chart: Chart) -> None:
        self.chart, self.hovered = chart, None
        self.redraw()

    def sheet(self) -> Sheet | None:
        if self.chart is None:
            return None
        sheet, wanted = self._sheet, (self.chart, self.look, QRectF(self.viewport().rect()))
        if sheet is None or (sheet.chart, sheet.look, sheet.rect) != wanted:
            self._sheet = Sheet(*wanted)
            if sheet is None or sheet.plot != self._sheet.plot:
                self.laid_out.emit()
        return self._sheet

    def frame(self) -> Frame | None:
        sheet = self.sheet()
        return sheet.frame(self.camera.window) if sheet else None

    @property
    def selected_train(self) -> int | None:
        return self.chart.line.train_numbers.get(self.selection.train or "") if self.chart else None

    def paint_picture(self, painter: QPainter, draft: bool) -> None:
        if (sheet := self.sheet()) is None:
            painter.fillRect(self.rect(), self.look.ground)
            return
        window, ratio = self.camera.window, self.devicePixelRatioF()
        wanted = sheet, window.low, window.high, ratio
        if self._margins is None or self._margins[0] != wanted:
            self._margins = wanted, self.blank_picture()
            with QPainter(self._margins[1]) as own:
                sheet.paint_margins(own, window)
        painter.drawImage(0, 0, self._margins[1])
        sheet.paint(painter, window, self.selection, draft=draft)

    def paint_over(self, painter: QPainter) -> None:
        frame, hit = self.frame(), self.hovered
        if self.chart and frame and hit and hit.train != self.selected_train:
            work = Brushwork(painter, frame, self.look)
            with work.clipped():
                paint_lit_train(work, self.chart, hit.train, 0.13)

    def tip_at(self, point: QPointF) -> str:
        frame = self.frame()
        if self.chart is None or frame is None:
            return ""
        return tips.tip_at(self.chart, frame, point, self.selected_train)

    def line_is_crowded(self) -> bool:
        frame = self.frame()
        if self.chart is None or frame is None:
            return False
        return frame.p_max - frame.p_min < 9 * len(self.chart.along)

    def train_at(self, point: QPointF) -> picking.TrainHit | None:
        frame = self.frame()
        if self.chart is None or frame is None:
            return None
        return picking.train_at(self.chart, frame, point, self.selected_train)

    def select(self, selection: Selection) -> None:
        """Show it as selected, and tell nobody but a screen reader."""
        self.selection = selection
        words = ""
        if selection.conflict:
            words = tips.conflict_tip(selection.conflict)
        elif self.chart and (train := self.selected_train) is not None:
            words = tips.train_heading(self.chart, train)
        self.setAccessibleDescription(words)
        self.redraw()

    def choose(self, selection: Selection) -> None:
        """Select it for the user, and say what changed."""
        before = self.selection
        self.select(selection)
        if selection.conflict != before.conflict:
            self.conflict_selected.emit(selection.conflict)
        if selection.train != before.train:
            self.train_selected.emit(selection.train)

    def reveal_conflict(self, conflict: Conflict, *, close_up: bool) -> None:
        frame = self.frame()
        if self.chart is None or frame is None:
            return
        span = frame.window.end - frame.window.start
        if close_up and frame.per_second * 60 < _LEAST_PIXELS_A_MINUTE and span > _CLOSE_UP_S:
            start = conflict.time - _CLOSE_UP_S / 2
            self.camera.show(frame.window._replace(start=start, end=start + _CLOSE_UP_S))
        start, low, end, high = self.chart.box_of(conflict)[0].tolist()
        if close_up or not len(frame.boxes(self.chart.box_of(conflict))[0]):
            self.camera.reveal(start, low, end, high)

    def reveal_train(self, train: int) -> None:
        """Go to the train, unless some of it is in view."""
        frame = self.frame()
        if self.chart and frame:
            pairs = self.chart.paths.of(train).pairs
            if not len(frame.lines(pairs)[0]):
                ends = pairs[0, 1], pairs[-1, 3]
                self.camera.reveal(pairs[0, 0], min(ends), pairs[-1, 2], max(ends))

    def clicked(self, point: QPointF) -> None:
        """Each further click at one spot goes on to the next thing there."""
        frame = self.frame()
        if self.chart is None or frame is None:
            return
        here = [Selection(conflict=c) for c in picking.conflicts_at(self.chart, frame, point)]
        if hit := self.train_at(point):
            here.append(Selection(train=self.chart.line.trains[hit.train].id))
        now = self.selection
        now = Selection(conflict=now.conflict) if now.conflict else now
        following = here.index(now) + 1 if now in here else 0
        self.choose(here[following % len(here)] if here else Selection())

    def hover(self, hit: picking.TrainHit | None) -> None:
        if (hit and hit.train) != (self.hovered and self.hovered.train):
            self.viewport().update()
        self.hovered = hit

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        super().mouseMoveEvent(event)
        self.hover(None if event.buttons() else self.train_at(event.position()))

    def leaveEvent(self, event: QEvent) -> None:
        self.hover(None)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        hit = self.train_at(event.position())
        if self.chart and hit and event.button() == Qt.MouseButton.LeftButton:
            train_id = self.chart.line.trains[hit.train].id
            self.choose(Selection(train=train_id))
            self.train_activated.emit(train_id)
        else:
            self.mousePressEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = event.key()
        step = -1 if event.modifiers() & Qt.KeyboardModifier.ShiftModifier else 1
        plain = not event.modifiers() & Qt.KeyboardModifier.ControlModifier
        if key == Qt.Key.Key_C and plain:
            self._step_conflict(step)
        elif key == Qt.Key.Key_T and plain:
            self._step_train(step)
        elif key in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and self.selection.train:
            self.train_activated.emit(self.selection.train)
        elif key == Qt.Key.Key_Escape and self.selection != Selection():
            self.choose(Selection())
        else:
            super().keyPressEvent(event)

    def _step_conflict(self, step: int) -> None:
        if self.chart and (conflicts := self.chart.conflicts):
            now = self.selection.conflict
            current = conflicts.index(now) if now in conflicts else None
            conflict = conflicts[self._step([c.time for c in conflicts], current, step)]
            self.choose(Selection(conflict=conflict))
            self.reveal_conflict(conflict, close_up=True)

    def _step_train(self, step: int) -> None:
        if self.chart and self.chart.line.trains:
            starts = self.chart.times[self.chart.table.first[:-1], DEPARTURE].tolist()
            train = self._step(starts, self.selected_train, step)
            self.choose(Selection(train=self.chart.line.trains[train].id))
            self.reveal_train(train)

    def _step(self, times: list[int], current: int | None, step: int) -> int:
        """The next in order of time; to begin with, the first or the last in view."""
        order = sorted(range(len(times)), key=times.__getitem__)[::step]
        if current is not None:
            return order[(order.index(current) + 1) % len(order)]
        start, end = self.camera.window[:2]
        return next((n for n in order if start <= times[n] <= end), order[0])
