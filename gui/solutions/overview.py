"""The page with every alternative at a glance, and the course of the search."""

from functools import partial

from PySide6.QtCore import QPoint, QRect, QSize, Qt, QTimer, Signal
from PySide6.QtGui import QImage, QPalette
from PySide6.QtWidgets import QSplitter, QVBoxLayout, QWidget

from ..diagram import DiagramContent, DiagramOptions, render_thumbnail
from .alternatives import Alternative
from .cards import Card, CardView
from .convergence import ConvergenceChart
from .marks import differences_of, marks_of
from .page import Page
from .tables import Index
from .words import cost_text

_RESIZE_MS = 80
_MOST_RINGS = 40


class OverviewPage(Page):
    plan_opened = Signal()
    """The user asks for a closer look at the picked plan."""

    def purpose(self) -> str:
        return self.tr("Solve the line to see its alternatives here at a glance.")

    def build(self) -> QWidget:
        self.view, self.chart = CardView(), ConvergenceChart()
        self._plans: list[Alternative] = []
        self._is_following = False
        splitter = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        splitter.addWidget(self.view)
        splitter.addWidget(self.chart)
        splitter.setSizes([7300, 2700])
        layout = QVBoxLayout(self.body)
        layout.setContentsMargins(4, 4, 0, 0)
        layout.addWidget(splitter)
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
        verdict = self.tr("Cost {0}").format(cost_text(plan.solution.cost))
        if self.alternatives.run is None:
            verdict += f" · {self.words.verdict(plan)}"
        is_proved = plan.standing.is_optimal and not self.alternatives.is_stale
        tip = self.words.full_verdict(plan)
        return Card(plan.name, verdict, is_proved, self.words.delays(plan), tip)

    def _draw_cards(self) -> None:
        self._resized.stop()
        self.errands.cancel()
        size = self.view.picture_rect(QRect(QPoint(), self.view.gridSize())).size()
        look = size, QPalette(self.palette()), self.devicePixelRatioF(), self.diagram_options
        for row, plan in enumerate(self._plans):
            self.errands.send(partial(_draw, plan, self._plans[0], *look), partial(self._put, row))

    def _put(self, row: int, drawn: tuple[QImage, int]) -> None:
        picture, differences = drawn
        text = {
            0: self.tr("The same meets and passes as {0}"),
            1: self.tr("One difference from {0}"),
        }.get(differences, self.tr("{1} differences from {0}"))
        caption = text.format(self._plans[0].name, differences) if row else ""
        self.view.cards.set_picture(row, picture, caption)

    def _draw_chart(self) -> None:
        result = self.alternatives.result
        heuristic = result.heuristic.cost if result and result.heuristic else None
        self.chart.setVisible(bool(self.alternatives.history))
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


def _draw(
    plan: Alternative,
    best: Alternative,
    size: QSize,
    palette: QPalette,
    ratio: float,
    options: DiagramOptions,
) -> tuple[QImage, int]:
    """Runs on the errands' thread."""
    differences = differences_of(plan, best)
    content = DiagramContent(
        plan.timetable,
        conflicts=plan.conflicts,
        horizon=plan.solution.conflict_free_until,
        marks=marks_of(differences) if len(differences) <= _MOST_RINGS else (),
    )
    return render_thumbnail(content, options, size, palette, ratio), len(differences)
