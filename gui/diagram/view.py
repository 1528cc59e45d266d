"""The graphical timetable as a widget."""

from attrs import evolve
from PySide6.QtCore import QPoint, Signal
from PySide6.QtWidgets import QWidget

from meetpass.line.conflicts import Conflict

from .chart import Chart
from .chart_view import ChartView
from .content import DiagramContent, DiagramOptions
from .editing_canvas import EditingCanvas
from .frame import Window
from .sheet import Selection


class DiagramView(ChartView):
    """Shows a content and reports what the user does. It never changes the line itself."""

    train_activated = Signal(str)
    train_shifted = Signal(str, int)
    stop_lengthened = Signal(str, str, int)
    delay_requested = Signal(str, str)
    closure_requested = Signal(int, int)

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._content: DiagramContent | None = None
        self._options = DiagramOptions()
        surface = self.surface = self.make_surface()
        self.hold(surface)
        surface.conflict_selected.connect(self.conflict_selected)
        surface.train_selected.connect(self.train_selected)
        surface.train_activated.connect(self.train_activated)
        surface.train_shifted.connect(self.train_shifted)
        surface.stop_lengthened.connect(self.stop_lengthened)
        surface.delay_requested.connect(self.delay_requested)
        surface.closure_requested.connect(self.closure_requested)

    def make_surface(self) -> EditingCanvas:
        return EditingCanvas(self)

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

    def show_part(self, start: float, end: float, first: int, last: int) -> None:
        """Those times between the meetpoints of those numbers, which may lie past the ends."""
        if (chart := self.surface.chart) is not None:
            self._camera.show(
                Window(start, end, *chart.along.take((first, last), mode="clip").tolist())
            )

    def select_conflict(self, conflict: Conflict | None) -> None:
        """Highlight it with its trains, and bring it into view."""
        is_new = conflict != self.selected_conflict()
        self.surface.select(evolve(self.surface.selection, conflict=conflict))
        if conflict is not None:
            self.surface.reveal_conflict(conflict, close_up=is_new)

    def selected_conflict(self) -> Conflict | None:
        return self.surface.selection.conflict

    def select_train(self, train_id: str | None) -> None:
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

    def point_of(self, time: float, meetpoint: int) -> QPoint:
        """Where that time at the meetpoint of that number is on the `canvas`."""
        chart, frame = self.surface.chart, self.surface.frame()
        if chart is None or frame is None:
            return QPoint()
        return frame.point(frame.t(time), frame.p(float(chart.along[meetpoint]))).toPoint()
