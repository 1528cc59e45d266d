"""The graphical timetable in its plainest form: one curve a train."""

from pathlib import Path

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPoint, QPointF, QSize, Signal
from PySide6.QtGui import QImage, QPalette
from PySide6.QtWidgets import QFileDialog, QVBoxLayout, QWidget

from meetpass.line.conflicts import Conflict
from meetpass.line.positions import positions

from .content import DiagramContent, DiagramOptions, PaperOptions
from .style import train_colour


class DiagramView(QWidget):
    conflict_selected = Signal(object)
    train_selected = Signal(object)
    train_activated = Signal(str)
    train_shifted = Signal(str, int)
    stop_lengthened = Signal(str, str, int)
    delay_requested = Signal(str, str)
    closure_requested = Signal(int, int)

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._plot = pg.PlotWidget(background=None)
        self._box = self._plot.getViewBox()
        self._content: DiagramContent | None = None
        self._options = DiagramOptions()
        QVBoxLayout(self).addWidget(self._plot)

    def set_content(self, content: DiagramContent) -> None:
        self._content, line = content, content.line
        self._along = positions(line, self._options.spacing)
        self._plot.clear()
        for number, train in enumerate(line.trains):
            rows = line.call_table.rows(number)
            along = np.repeat(self._along[line.call_table.meetpoint[rows]], 2)
            colour = train_colour(line, train, self.palette())
            self._plot.plot(content.timetable.times[rows].ravel(), along, pen=colour)

    def content(self) -> DiagramContent | None:
        return self._content

    def set_options(self, options: DiagramOptions) -> None:
        self._options = options

    def options(self) -> DiagramOptions:
        return self._options

    def fit(self) -> None:
        self._box.autoRange()

    def zoom_in(self) -> None:
        self._box.scaleBy(x=0.7)

    def zoom_out(self) -> None:
        self._box.scaleBy(x=1 / 0.7)

    def show_time_range(self, start: float, end: float) -> None:
        self._box.setXRange(start, end)

    def select_conflict(self, conflict: Conflict | None) -> None:
        self._conflict = conflict

    def select_train(self, train_id: str | None) -> None:
        self._train = train_id

    def set_editable(self, editable: bool) -> None:
        self._editable = editable

    def link_to(self, other: "DiagramView") -> None:
        self._box.setXLink(other._box)

    def point_of(self, time: float, meetpoint: int) -> QPoint:
        scene = self._box.mapViewToScene(QPointF(time, self._along[meetpoint]))
        return QPoint(self._plot.mapFromScene(scene))

    def canvas(self) -> QWidget:
        viewport: QWidget = self._plot.viewport()
        return viewport


class OccupancyView(DiagramView):
    def set_meetpoint(self, number: int) -> None:
        self._box.setYRange(self._along[number] - 0.01, self._along[number] + 0.01)


def render_thumbnail(
    content: DiagramContent, size: QSize, palette: QPalette, device_pixel_ratio: float = 1.0
) -> QImage:
    view = DiagramView()
    view.set_content(content)
    view.resize(size)
    return view.grab().toImage()


def export_diagram(
    content: DiagramContent,
    options: DiagramOptions,
    path: str | Path,
    paper: PaperOptions | None = None,
) -> None:
    render_thumbnail(content, QSize(1600, 900), QPalette()).save(str(path))


def export_with_dialog(parent: QWidget, content: DiagramContent, options: DiagramOptions) -> None:
    if path := QFileDialog.getSaveFileName(parent)[0]:
        export_diagram(content, options, path)


print_with_dialog = export_with_dialog
