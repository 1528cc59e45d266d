"""Which train stands on which track of one meetpoint, and when."""

import numpy as np
from PySide6.QtCore import QPoint, QSignalBlocker, Signal
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QLabel, QVBoxLayout, QWidget

from meetpass.line.tracks import Stay

from .. import plain
from .chart import Chart
from .content import DiagramContent, DiagramOptions
from .occupancy_canvas import OccupancyCanvas
from .scrolling import Scroller
from .view import DiagramView


class OccupancyView(QWidget):
    train_selected = Signal(object)

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._chart: Chart | None = None
        self.chooser = QComboBox(self)
        self.chooser.setAccessibleName(self.tr("Meetpoint"))
        self.chooser.setMinimumContentsLength(18)
        self.chooser.setSizeAdjustPolicy(
            QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        self.chooser.currentIndexChanged.connect(self._show)
        label = QLabel(self.tr("Meetpoint:"), self)
        label.setBuddy(self.chooser)
        self.summary = plain.label()
        self.summary.setMinimumWidth(1)
        self.surface = OccupancyCanvas(self)
        self.surface.train_selected.connect(self.train_selected)
        self._scroller = Scroller(self.surface, self)
        heading = QHBoxLayout()
        heading.setContentsMargins(8, 4, 8, 4)
        heading.setSpacing(8)
        heading.addWidget(label)
        heading.addWidget(self.chooser)
        heading.addWidget(self.summary, 1)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addLayout(heading)
        layout.addWidget(self._scroller, 1)
        self.setAccessibleName(self.surface.accessibleName())

    def set_content(self, content: DiagramContent) -> None:
        """Keeps the meetpoint; at first it shows the one where trains stand the longest."""
        chart = self._chart = Chart(content, DiagramOptions())
        names = [meetpoint.name for meetpoint in content.line.meetpoints]
        chosen = content.line.meetpoint_numbers.get(self.chooser.currentText())
        if chosen is None:
            dwells = np.diff(chart.times, axis=1).ravel()
            chosen = int(np.bincount(chart.table.meetpoint, dwells, len(names)).argmax())
        with QSignalBlocker(self.chooser):
            if names != [self.chooser.itemText(n) for n in range(self.chooser.count())]:
                self.chooser.clear()
                self.chooser.addItems(names)
            self.chooser.setCurrentIndex(chosen)
        camera = self.surface.camera
        camera.set_whole(chart.whole())
        self._show(chosen)
        if not camera.fitted:
            camera.fitted = True
            camera.fit()

    def set_meetpoint(self, number: int) -> None:
        if 0 <= number < self.chooser.count():
            self.chooser.setCurrentIndex(number)

    def meetpoint(self) -> int:
        return self.chooser.currentIndex()

    def stays(self) -> list[Stay]:
        return self.surface.stays

    def select_train(self, train_id: str | None) -> None:
        self.surface.selected = train_id
        self.surface.redraw()

    def link_to(self, diagram: DiagramView) -> None:
        """Share the diagram's time axis, and line up with it when the two are equally wide."""
        self.surface.leader = diagram.surface
        diagram.surface.laid_out.connect(self.surface.redraw)
        self.surface.camera.link_to(diagram.surface.camera, line_too=False)

    def point_of(self, stay: Stay) -> QPoint:
        """The middle of that stay's bar on the `canvas`, if it is in view."""
        if frame := self.surface.frame():
            for number, box in zip(*self.surface.bars(frame), strict=True):
                if self.surface.stays[number] == stay:
                    return frame.rect(*box).center().toPoint()
        return QPoint()

    def canvas(self) -> QWidget:
        viewport: QWidget = self.surface.viewport()
        return viewport

    def _show(self, number: int) -> None:
        if self._chart is None:
            return
        self.surface.show_meetpoint(self._chart, number)
        self._scroller.follow()
        stays, capacity = self.stays(), self._chart.line.meetpoints[number].capacity
        text = self.tr("Tracks: {0} · needed: {1} · stays: {2}").format(
            capacity or self.tr("no limit"), len({stay.track for stay in stays}), len(stays)
        )
        self.summary.setText(text)
