"""The page with every alternative at a glance, and the course of the search."""

from functools import partial

from PySide6.QtCore import QPoint, QRect, QTimer, Signal
from PySide6.QtGui import QImage, QPalette
from PySide6.QtWidgets import QWidget

from .cards import Card, CardView
from .convergence import ConvergenceChart
from .page import Page
from .plans import Alternative, Sketching
from .tables import Index

_RESIZE_MS = 80


class OverviewPage(Page[Alternative]):
    plan_type = Alternative
    plan_opened = Signal()
    """The user asks for a closer look at the picked plan."""

    def purpose(self) -> str:
        return self.tr("Solve to see the alternatives here at a glance.")

    def build(self) -> QWidget:
        self.view, self.chart = CardView(), ConvergenceChart()
        self._plans: list[Alternative] = []
        self._is_following = False
        self.lay_out(None, self.view, self.chart, 0.73)
        self.body.setContentsMargins(4, 4, 0, 0)
        self._resized = QTimer(self, singleShot=True, interval=_RESIZE_MS)
        self._resized.timeout.connect(self._draw_cards)
        self.view.cards_resized.connect(self._resized.start)
        self.view.selectionModel().selectionChanged.connect(self._pick)
        self.view.activated.connect(self._open)
        self.alternatives.picked_changed.connect(self._follow_pick)
        self.alternatives.progressed.connect(self._follow_progress)
        return self.view

    def fill(self) -> None:
        self._plans = self.alternatives.plans
        self.view.cards.set_cards([self._card(plan) for plan in self._plans])
        self._follow_pick()
        self._draw_cards()
        self._draw_chart()

    def _card(self, plan: Alternative) -> Card:
        verdict = self.tr("Cost {0}").format(plan.cost_text)
        if self.alternatives.run is None:
            verdict += f" · {self.words.verdict(plan)}"
        is_proved = plan.standing.is_optimal and not self.alternatives.is_stale
        tip = self.words.full_verdict(plan)
        return Card(plan.name, verdict, is_proved, self.words.delays(plan), tip)

    def _draw_cards(self) -> None:
        self._resized.stop()
        self.errands.cancel()
        size = self.view.picture_rect(QRect(QPoint(), self.view.gridSize())).size()
        how = Sketching(
            size, QPalette(self.palette()), self.devicePixelRatioF(), self.diagram_options
        )
        for row, plan in enumerate(self._plans):
            self.errands.send(partial(plan.sketch, self._plans[0], how), partial(self._put, row))

    def _put(self, row: int, drawn: tuple[QImage, int]) -> None:
        picture, differences = drawn
        text = {
            0: self.tr("The same orders and routes as {0}"),
            1: self.tr("One difference from {0}"),
        }.get(differences, self.tr("{1} differences from {0}"))
        caption = text.format(self._plans[0].name, differences) if row else ""
        self.view.cards.set_picture(row, picture, caption)

    def _draw_chart(self) -> None:
        result = self.alternatives.result
        heuristic = result.heuristic.cost if result and result.heuristic else None
        self.chart.setVisible(bool(self.alternatives.history))
        self.chart.figures = self.alternatives.figures
        self.chart.set_history(self.alternatives.history, heuristic)

    def _follow_progress(self) -> None:
        if self.view.isVisible():
            self._draw_chart()

    def _follow_pick(self) -> None:
        picked = self.alternatives.picked
        self._is_following = True
        if picked in self._plans:
            only = self.view.selectionModel().SelectionFlag.ClearAndSelect
            index = self.view.cards.index(self._plans.index(picked))
            self.view.selectionModel().setCurrentIndex(index, only)
        else:
            self.view.clearSelection()
        self._is_following = False

    def _pick(self) -> None:
        if not self._is_following and self._plans is self.alternatives.plans:
            rows = [index.row() for index in self.view.selectedIndexes()]
            self.alternatives.pick(self._plans[rows[0]] if rows else None)

    def _open(self, index: Index) -> None:
        self.view.setCurrentIndex(index)
        self.plan_opened.emit()
