"""The graphical timetable as a widget."""

from attrs import evolve
from PySide6.QtCore import QPoint, Signal
from PySide6.QtWidgets import QVBoxLayout, QWidget

from meetpass.line.conflicts import Conflict

from .canvas import ZOOM_STEP
from .chart import Chart
from .content import DiagramContent, DiagramOptions
from .editing_canvas import EditingCanvas
from .frame import Window
from .scrolling import Scroller
from .sheet import Selection


class DiagramView(QWidget):
    """Shows a content and reports what the user does. It never changes the line itself.

    The signals are for the user's doing only: `select_conflict` and `select_train` emit none.
    """

    conflict_selected = Signal(object)
    train_selected = Signal(object)
    train_activated = Signal(str)
    train_shifted = Signal(str, int)
    stop_lengthened = Signal(str, str, int)
    delay_requested = Signal(str, str)
    closure_requested = Signal(int, int)

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._content: DiagramContent | None = None
        self._options = DiagramOptions()
        surface = self.surface = EditingCanvas(self)
        self._camera = surface.camera
        self._scroller = Scroller(surface, self)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self._scroller)
        self.setFocusProxy(surface)
        self.setAccessibleName(surface.accessibleName())
        surface.conflict_selected.connect(self.conflict_selected)
        surface.train_selected.connect(self.train_selected)
        surface.train_activated.connect(self.train_activated)
        surface.train_shifted.connect(self.train_shifted)
        surface.stop_lengthened.connect(self.stop_lengthened)
        surface.delay_requested.connect(self.delay_requested)
        surface.closure_requested.connect(self.closure_requested)

    def set_content(self, content: DiagramContent) -> None:
        """The view stays where it is, except for the first content and for the first trains."""
        was_empty = self._content is not None and not self._content.line.trains
        self._content = content
        self._show(content)
        train, conflict = self.selected_train(), self.selected_conflict()
        self.surface.select(
            Selection(
                train if train in content.line.train_numbers else None,
                conflict if conflict and conflict in content.conflicts else None,
            )
        )
        if not self._camera.fitted or (was_empty and content.line.trains):
            self.fit()

    def content(self) -> DiagramContent | None:
        return self._content

    def set_options(self, options: DiagramOptions) -> None:
        self._options = options
        if self._content is not None:
            self._show(self._content)

    def options(self) -> DiagramOptions:
        return self._options

    def _show(self, content: DiagramContent) -> None:
        chart = Chart(content, self._options)
        self.surface.cancel_drag()
        self.surface.show_chart(chart)
        self._camera.set_whole(chart.whole())
        self._scroller.follow()

    def fit(self) -> None:
        self._camera.fitted = self._content is not None
        self._camera.fit()

    def zoom_in(self) -> None:
        self.surface.zoom(ZOOM_STEP)

    def zoom_out(self) -> None:
        self.surface.zoom(1 / ZOOM_STEP)

    def show_time_range(self, start: float, end: float) -> None:
        self._camera.fitted = True
        self._camera.show(self._camera.window._replace(start=min(start, end), end=max(start, end)))

    def show_part(self, start: float, end: float, first: int, last: int) -> None:
        """Those times between the meetpoints of those numbers, which may lie past the ends."""
        if (chart := self.surface.chart) is not None:
            self._camera.show(
                Window(start, end, *chart.along.take((first, last), mode="clip").tolist())
            )

    def time_range(self) -> tuple[float, float]:
        return self._camera.window.start, self._camera.window.end

    def select_conflict(self, conflict: Conflict | None) -> None:
        """Highlight it with its trains, and bring it into view."""
        is_new = conflict != self.selected_conflict()
        self.surface.select(evolve(self.surface.selection, conflict=conflict))
        if conflict is not None:
            self.surface.reveal_conflict(conflict, close_up=is_new)

    def selected_conflict(self) -> Conflict | None:
        return self.surface.selection.conflict

    def select_train(self, train_id: str | None) -> None:
        """Highlight it, and go to it if none of it is in view. An unknown id selects nothing."""
        known = self._content is not None and train_id in self._content.line.train_numbers
        is_new = train_id != self.selected_train()
        self.surface.select(evolve(self.surface.selection, train=train_id if known else None))
        if is_new and (train := self.surface.selected_train) is not None:
            self.surface.reveal_train(train)

    def selected_train(self) -> str | None:
        return self.surface.selection.train

    def set_editable(self, editable: bool) -> None:
        if editable != self.surface.editable:
            self.surface.cancel_drag()
            self.surface.editable = editable
            self.surface.redraw()

    def link_to(self, other: "DiagramView") -> None:
        """Pan and zoom with `other` from now on, starting from what it shows."""
        self._camera.link_to(other._camera, line_too=True)

    def point_of(self, time: float, meetpoint: int) -> QPoint:
        """Where that time at the meetpoint of that number is on the `canvas`."""
        chart, frame = self.surface.chart, self.surface.frame()
        if chart is None or frame is None:
            return QPoint()
        return frame.point(frame.t(time), frame.p(float(chart.along[meetpoint]))).toPoint()

    def canvas(self) -> QWidget:
        """The widget that takes the mouse."""
        viewport: QWidget = self.surface.viewport()
        return viewport
