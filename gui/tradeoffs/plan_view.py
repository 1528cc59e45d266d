"""The diagram of one plan, of a line or of a network, with its connections."""

from collections.abc import Sequence

from attrs import evolve
from PySide6.QtWidgets import QStackedWidget

from meetpass.decision.connections import Transfer
from meetpass.decision.marks import AnyPlan
from meetpass.line.timetable import Timetable, planned
from meetpass.network.result import NetworkSolution

from ..diagram import DiagramContent, DiagramOptions, DiagramView
from ..diagram.ties import Tie
from ..network.chart import BlockChart
from ..network.scene import Scene
from ..network.view import BlockView
from ..solutions.errands import Errands

_AROUND_S, _AROUND_MEETPOINTS = 45 * 60, 5
_MOST_LANES = 80


class PlanView(QStackedWidget):
    def __init__(self) -> None:
        super().__init__()
        self.errands = Errands(self)
        self.line_view, self.network_view = DiagramView(), BlockView()
        self.line_view.set_editable(False)
        for view in (self.line_view, self.network_view):
            view.name(self.tr("Diagram of the chosen plan"))
            self.addWidget(view)
        self.plan: AnyPlan | None = None
        self._title = ""
        self._transfers: Sequence[Transfer] = ()
        self._chart: BlockChart | None = None
        self._lit: Transfer | None = None
        self._must_fit = True

    def set_options(self, options: DiagramOptions) -> None:
        self.line_view.set_options(options)
        self.network_view.set_options(options)

    def start_over(self) -> None:
        """The next plan is shown whole."""
        self.errands.cancel()
        self.plan, self._lit, self._must_fit = None, None, True

    def show_plan(self, plan: AnyPlan, title: str, transfers: Sequence[Transfer] = ()) -> None:
        is_new = plan is not self.plan
        self._must_fit |= is_new and self._is_all_in_view()
        self.plan, self._title, self._transfers = plan, title, transfers
        self.setCurrentWidget(self.line_view if isinstance(plan, Timetable) else self.network_view)
        if is_new and not isinstance(plan, Timetable):
            self._chart = None
            self.errands.cancel()
            self.errands.send(lambda: Scene(plan, NetworkSolution(0, plan)).blocking, self._receive)
        self._draw()

    def light(self, transfer: Transfer | None, *, close_in: bool) -> None:
        self._lit = transfer
        self._draw()
        if transfer is None or not close_in:
            return
        if isinstance(self.plan, Timetable):
            start, end = sorted((transfer.arrival, transfer.departure))
            here = self.plan.line.meetpoint_number(transfer.link.place)
            around = here - _AROUND_MEETPOINTS, here + _AROUND_MEETPOINTS
            self.line_view.show_part(start - _AROUND_S, end + _AROUND_S, *around)
        elif self._chart is not None:
            self._close_in(self._chart, [transfer])

    def _receive(self, chart: BlockChart) -> None:
        self._chart = chart
        self._draw()

    def _draw(self) -> None:
        plan, chart = self.plan, self._chart
        if isinstance(plan, Timetable):
            numbers = plan.line.meetpoint_numbers
            ties = [self._tie(t, (numbers[t.link.place],) * 2) for t in self._transfers]
            content = DiagramContent(plan, planned(plan.line), now=plan.line.now, title=self._title)
            self.line_view.set_content(evolve(content, ties=ties))
        elif chart is not None:
            ties = [self._tie(t, self._lanes(chart, t)) for t in self._transfers]
            self.network_view.set_chart(evolve(chart, title=self._title, ties=ties))
        else:
            return
        if self._must_fit:
            self._must_fit = False
            self._fit()

    def _is_all_in_view(self) -> bool:
        if isinstance(self.plan, Timetable):
            (start, end), times = self.line_view.time_range(), self.plan.times
            return bool(((start <= times) & (times <= end)).all())
        (start, end), chart = self.network_view.time_range(), self._chart
        return chart is not None and start <= chart.extent[0] and chart.extent[1] <= end

    def _fit(self) -> None:
        """Of a large network, the part where the connections are."""
        (self.line_view if isinstance(self.plan, Timetable) else self.network_view).fit()
        chart = None if isinstance(self.plan, Timetable) else self._chart
        if chart is not None and self._transfers and len(chart.lanes) > _MOST_LANES:
            self._close_in(chart, self._transfers)

    def _close_in(self, chart: BlockChart, transfers: Sequence[Transfer]) -> None:
        times = [time for t in transfers for time in (t.arrival, t.departure)]
        positions = chart.middles[[lane for t in transfers for lane in self._lanes(chart, t)]]
        self.network_view.close_in(min(times), positions.min(), max(times), positions.max())

    def _tie(self, transfer: Transfer, places: tuple[int, int]) -> Tie:
        is_lit = self._lit is not None and self._lit.number == transfer.number
        times = transfer.arrival, transfer.departure
        return Tie(str(transfer.number + 1), times, places, transfer.is_kept, is_lit)

    @staticmethod
    def _lanes(chart: BlockChart, transfer: Transfer) -> tuple[int, int]:
        """A graph that names no sections has a lane for each train."""
        lanes = {name: number for number, name in enumerate(chart.lanes)}
        trains = transfer.link.feeder, transfer.link.onward
        one, other = (
            lanes.get(place, lanes.get(train, 0))
            for place, train in zip(transfer.places, trains, strict=True)
        )
        return one, other
