"""The page with the time-distance view along one train's route."""

from collections.abc import Sequence
from functools import partial

from attrs import evolve
from PySide6.QtCore import QSignalBlocker, Signal
from PySide6.QtGui import QPalette, QShowEvent
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QLabel, QPushButton, QVBoxLayout, QWidget

from .. import plain
from ..solutions.errands import Errands
from .chart import BlockChart
from .scene import Scene
from .view import BlockView


class RoutePage(QWidget):
    """It works out its chart only while it is seen."""

    train_chosen = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.errands = Errands(self)
        self._scene: Scene | None = None
        self._title = ""
        self._followed: int | None = None
        self._is_outdated = False
        self.view = BlockView()
        self.view.name(self.tr("Time and distance along a route"))
        self.chooser = QComboBox(minimumContentsLength=16)
        self.chooser.setAccessibleName(self.tr("Train to follow"))
        self.chooser.setSizeAdjustPolicy(
            QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        self.chooser.currentIndexChanged.connect(self._outdate)
        self.chooser.textActivated.connect(self.train_chosen)
        label = QLabel(self.tr("Along the route of"))
        label.setBuddy(self.chooser)
        hint = plain.label(self.tr("A train without a shaded box is on a track beside it."))
        hint.setForegroundRole(QPalette.ColorRole.PlaceholderText)
        hint.setMinimumWidth(1)
        self.own_run = QPushButton(self.tr("Go to Its Run"))
        self.own_run.clicked.connect(lambda: self.view.show_whole_run(self.chooser.currentIndex()))
        bar = QHBoxLayout()
        bar.setContentsMargins(8, 6, 8, 0)
        for widget in (label, self.chooser, hint, self.own_run):
            bar.addWidget(widget, widget is hint)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addLayout(bar)
        layout.addWidget(self.view, 1)
        self.setFocusProxy(self.chooser)

    def start_over(self, trains: Sequence[str]) -> None:
        self.errands.cancel()
        self._scene = self._followed = None
        self.view.set_chart(None)
        with QSignalBlocker(self.chooser):
            self.chooser.clear()
            self.chooser.addItems(list(trains))

    def set_scene(self, scene: Scene, title: str) -> None:
        self._scene, self._title = scene, title
        self._outdate()

    def follow(self, train: int) -> None:
        self.chooser.setCurrentIndex(train)

    def chart_of(self, scene: Scene, title: str) -> "partial[BlockChart]":
        """The work of making it, for another thread."""
        along = self.tr("along the route of {0}").format(self.chooser.currentText())
        title = ", ".join(filter(None, (title, along)))
        return partial(_chart, scene, self.chooser.currentIndex(), title)

    def showEvent(self, event: QShowEvent) -> None:
        if self._is_outdated:
            self._outdate()

    def _outdate(self) -> None:
        self._is_outdated, train = not self.isVisible(), self.chooser.currentIndex()
        self.errands.cancel()
        if self.isVisible() and self._scene is not None and train >= 0:
            self.errands.send(self.chart_of(self._scene, self._title), partial(self._put, train))

    def _put(self, train: int, chart: BlockChart) -> None:
        self.view.surface.empty_text = self.tr("This route has no sections to draw.")
        self.view.set_chart(chart)
        if train != self._followed:
            self._followed = train
            self.view.show_whole_run(train)


def _chart(scene: Scene, train: int, title: str) -> BlockChart:
    return evolve(scene.along(train), title=title)
