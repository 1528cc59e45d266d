"""The surface of a chart of blocking times: it paints, explains, and selects what is clicked."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QContextMenuEvent, QKeyEvent, QMouseEvent, QPainter
from PySide6.QtWidgets import QMenu, QWidget

from meetpass.network.conflicts import NetworkConflict, describe
from meetpass.network.plan import FOR_EVER

from .. import plain
from ..diagram import DiagramOptions
from ..diagram.canvas import Canvas
from ..diagram.frame import Floats, Frame
from ..diagram.picking import distances_to_lines
from ..theme import icon
from .bars import InView
from .chart import BlockChart
from .conflicts import kind_name
from .selection import Selection
from .sheet import BlockSheet, conflict_areas

_REACH = 4
_MOST_TOLD = 4


class BlockCanvas(Canvas):
    chosen = Signal(object)
    """The user's new selection."""
    route_requested = Signal(str)
    delay_requested = Signal(str)

    def __init__(self, parent: QWidget) -> None:
        self.chart: BlockChart | None = None
        self.options, self.selection = DiagramOptions(), Selection()
        self.empty_text = ""
        self.offers_commands = False
        self._sheet: BlockSheet | None = None
        super().__init__(parent)

    def frame(self) -> Frame | None:
        if self.chart is None:
            return None
        wanted = self.chart, self.options, self.look, QRectF(self.viewport().rect())
        sheet = self._sheet
        if sheet is None or (sheet.chart, sheet.options, sheet.look, sheet.rect) != wanted:
            sheet = self._sheet = BlockSheet(*wanted)
        return sheet.frame(self.camera.window)

    def paint_picture(self, painter: QPainter, draft: bool) -> None:
        painter.fillRect(self.rect(), self.look.ground)
        if self.frame() and self._sheet and self._sheet.chart.lanes:
            self._sheet.paint_margins(painter, self.camera.window)
            self._sheet.paint(painter, self.camera.window, self.selection)
        else:
            painter.setPen(self.look.quiet)
            painter.setFont(self.font())
            painter.drawText(self.rect(), Qt.AlignmentFlag.AlignCenter, self.empty_text)

    def line_is_crowded(self) -> bool:
        return self.chart is not None and self.height() < 9 * len(self.chart.lanes)

    def select(self, selection: Selection) -> None:
        """Show it as selected, and tell nobody but a screen reader."""
        self.selection, conflict = selection, selection.conflict
        self.setAccessibleDescription(describe(conflict) if conflict else selection.train or "")
        self.redraw()

    def _choose(self, selection: Selection) -> None:
        self.select(selection)
        self.chosen.emit(selection)

    def _under_mouse(self, point: QPointF) -> tuple[list[NetworkConflict], int | None, int | None]:
        """The conflicts there, the train, and the number of its bar."""
        chart, frame = self.chart, self.frame()
        if chart is None or frame is None or not frame.plot.contains(point):
            return [], None, None
        numbers, boxes = conflict_areas(chart, frame)
        near = numbers[_distances(boxes, point) <= _REACH].tolist()
        conflicts = [chart.conflicts[number] for number in near if self.options.conflicts]
        seen = InView(chart, frame)
        to_line = distances_to_lines(seen.lines.pairs, point.x(), point.y())
        if (to_line <= _REACH).any():
            return conflicts, int(seen.lines.train[to_line.argmin()]), None
        if ((to_bar := _distances(seen.boxes, point)) <= _REACH).any():
            return conflicts, int(seen.trains[to_bar.argmin()]), int(seen.rows[to_bar.argmin()])
        return conflicts, None, None

    def _train_at(self, point: QPointF) -> str | None:
        train = self._under_mouse(point)[1]
        return None if self.chart is None or train is None else self.chart.trains[train]

    def tip_at(self, point: QPointF) -> str:
        chart, frame = self.chart, self.frame()
        if not (chart and frame and chart.lanes and frame.p_min <= point.y() <= frame.p_max):
            return ""
        conflicts, train, bar = self._under_mouse(point)
        span = chart.figures.span
        parts = [
            f"{kind_name(c.kind)}, {span(c.time, c.until)}\n{describe(c)}"
            for c in conflicts[:_MOST_TOLD]
        ]
        lane = int(np.searchsorted(chart.edges[1:-1], frame.position_at(point.y())))
        rows = [chart.lanes[lane if bar is None else chart.bars.lane[bar]]]
        if train is not None:
            rows.insert(0, chart.labels[train])
        if bar is not None:
            start, end, free = (
                int(t[bar]) for t in (chart.bars.start, chart.bars.end, chart.bars.free)
            )
            stays = self.tr("From {0} on").format(chart.figures.time(start))
            rows.append(span(start, end) if end < FOR_EVER else stays)
            if end < free and end < FOR_EVER:
                rows.append(self.tr("Free again at {0}").format(chart.figures.time(free)))
        return "\n\n".join([*parts, "\n".join(rows)])

    def clicked(self, point: QPointF) -> None:
        """Each further click at one spot goes on to the next thing there."""
        here = [Selection(conflict=conflict) for conflict in self._under_mouse(point)[0]]
        if (train := self._train_at(point)) is not None:
            here.append(Selection(train=train))
        self._choose(self.selection.next_among(here))

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        train = self._train_at(event.position())
        if train is not None and event.button() == Qt.MouseButton.LeftButton:
            self._choose(Selection(train=train))
            self.route_requested.emit(train)
        else:
            self.mousePressEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, train = event.key(), self.selection.train
        if key in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and train is not None:
            self.route_requested.emit(train)
        elif key == Qt.Key.Key_Escape and self.selection != Selection():
            self._choose(Selection())
        else:
            super().keyPressEvent(event)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        by_key = event.reason() == QContextMenuEvent.Reason.Keyboard
        train = self.selection.train if by_key else self._train_at(QPointF(event.pos()))
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        if self.chart and train is not None and self.offers_commands:
            self._choose(Selection(train=train))
            name = plain.menu_text(self.look.text.elided(train, 220))
            text = self.tr("Follow the &Route of {0}").format(name)
            menu.addAction(icon("diagram"), text, lambda: self.route_requested.emit(train))
            if self.chart.plan.instance.has_entrance_delays:
                text = self.tr("&Delay {0} at Its Entrance").format(name)
                menu.addAction(icon("delay"), text, lambda: self.delay_requested.emit(train))
            menu.addSeparator()
        menu.addAction(icon("fit"), self.tr("&Fit to Window"), self.camera.fit)
        menu.popup(event.globalPos())


def _distances(boxes: Floats, point: QPointF) -> Floats:
    here = np.array([point.x(), point.y()])
    outside: Floats = np.maximum(boxes[:, :2] - here, here - boxes[:, 2:]).max(axis=1)
    return outside
