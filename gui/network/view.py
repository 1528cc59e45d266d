"""A chart of blocking times as a widget."""

import numpy as np
from attrs import evolve

from meetpass.network.conflicts import NetworkConflict

from ..diagram import DiagramOptions
from ..diagram.chart_view import ChartView
from ..diagram.frame import Window
from .canvas import BlockCanvas
from .chart import BlockChart
from .selection import Selection

# A close look shows this many lanes, and the time of this many usual bars.
_CLOSE_LANES, _CLOSE_BARS = 28, 30


class BlockView(ChartView):
    def __init__(self) -> None:
        super().__init__()
        self.surface = BlockCanvas(self)
        self.hold(self.surface)
        self.name(self.tr("Blocking times"))
        self.surface.chosen.connect(self._announce)

    @property
    def chart(self) -> BlockChart | None:
        return self.surface.chart

    def set_chart(self, chart: BlockChart | None) -> None:
        """The view stays where it is, unless it showed everything and now would not."""
        before, self.surface.chart = self.chart, chart
        self.surface.select(self.surface.selection if chart else Selection())
        if chart is not None:
            self._camera.shortest = chart.shortest_view
            self._camera.set_whole(chart.whole())
            if before is None or (self._shows_all(before) and not self._shows_all(chart)):
                self.fit()
        self._scroller.follow()

    def set_options(self, options: DiagramOptions) -> None:
        self.surface.options = options
        self.surface.redraw()

    def select_train(self, train_id: str | None) -> None:
        chart, frame = self.chart, self.surface.frame()
        is_new = train_id != self.surface.selection.train
        self.surface.select(evolve(self.surface.selection, train=train_id))
        if chart and frame and is_new and train_id in chart.train_numbers:
            own = chart.boxes[chart.bars.train == chart.train_numbers[train_id]]
            if len(own) and not len(frame.boxes(own)[0]):
                start, position = own[own[:, 0].argmin(), :2].tolist()
                self._camera.reveal(start, position, start, position)

    def select_conflict(self, conflict: NetworkConflict | None) -> None:
        """Highlight it with its trains, and bring it into view."""
        is_new = conflict != self.surface.selection.conflict
        self.surface.select(evolve(self.surface.selection, conflict=conflict))
        if is_new and self.chart and (box := self.chart.box_of(conflict)) is not None:
            self.close_in(*box[0].tolist())

    def close_in(self, start: float, low: float, end: float, high: float) -> None:
        """Bring that box into view, zooming in where bars are too small to tell apart."""
        if (chart := self.chart) is None or not len(chart.boxes):
            return
        now = self._camera.window
        usual = float(np.median(chart.bars.free - chart.bars.start))
        span = min(now.end - now.start, max(usual * _CLOSE_BARS, chart.shortest_view))
        stretch = min(now.high - now.low, _CLOSE_LANES / len(chart.lanes))
        if span * 3 < now.end - now.start or stretch * 3 < now.high - now.low:
            first = min(max((low + high - stretch) / 2, 0), 1 - stretch)
            middle = (start + end) / 2
            self._camera.show(Window(middle - span / 2, middle + span / 2, first, first + stretch))
        self._camera.reveal(start, low, end, high)

    def show_whole_run(self, train: int) -> None:
        if self.chart and len(own := self.chart.lines.of(train).pairs):
            self._camera.show(self.chart.around(own[:, 0].min(), own[:, 2].max(), 0.4))

    def _shows_all(self, chart: BlockChart) -> bool:
        (start, end, low, high), (first, last) = self._camera.window, chart.extent
        return start <= first and last <= end and high - low > 0.999

    def _announce(self, selection: Selection) -> None:
        self.conflict_selected.emit(selection.conflict)
        self.train_selected.emit(selection.train)
