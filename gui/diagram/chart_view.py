"""A canvas between its scroll bars, with the commands that move it."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QVBoxLayout, QWidget

from .canvas import ZOOM_STEP, Canvas
from .scrolling import Scroller


class ChartView(QWidget):
    """Its signals are for the user's doing only: `select_conflict` and `select_train` emit none."""

    conflict_selected = Signal(object)
    train_selected = Signal(object)

    def hold(self, surface: Canvas) -> None:
        self._surface, self._camera = surface, surface.camera
        self._scroller = Scroller(surface, self)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self._scroller)
        self.setFocusProxy(surface)
        self.setAccessibleName(surface.accessibleName())

    def select_train(self, train_id: str | None) -> None:
        """Highlight it, and go to it if none of it is in view. An unknown id selects nothing."""
        raise NotImplementedError

    def name(self, text: str) -> None:
        """For a screen reader."""
        for widget in (self, self._surface):
            widget.setAccessibleName(text)

    def fit(self) -> None:
        self._camera.fitted = self._surface.frame() is not None
        self._camera.fit()

    def zoom_in(self) -> None:
        self._surface.zoom(ZOOM_STEP)

    def zoom_out(self) -> None:
        self._surface.zoom(1 / ZOOM_STEP)

    def show_time_range(self, start: float, end: float) -> None:
        self._camera.fitted = True
        self._camera.show(self._camera.window._replace(start=min(start, end), end=max(start, end)))

    def time_range(self) -> tuple[float, float]:
        return self._camera.window.start, self._camera.window.end

    def link_to(self, other: "ChartView") -> None:
        """Pan and zoom with `other` from now on, starting from what it shows."""
        self._camera.link_to(other._camera, line_too=True)

    def canvas(self) -> QWidget:
        """The widget that takes the mouse."""
        viewport: QWidget = self._surface.viewport()
        return viewport
