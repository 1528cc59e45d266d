"""The page with any two plans, and a list of what differs between them."""

from collections.abc import Sequence
from functools import partial
from typing import Generic, NamedTuple, TypeVar

from PySide6.QtCore import QSettings, Qt
from PySide6.QtWidgets import (
    QComboBox,
    QHBoxLayout,
    QHeaderView,
    QPushButton,
    QSplitter,
    QVBoxLayout,
    QWidget,
)

from .. import plain
from ..diagram.chart_view import ChartView
from .page import A, Page, PlanChooser
from .plans import Alternative
from .tables import Column, Rows, Table

V = TypeVar("V", bound=ChartView)
D = TypeVar("D")

_LAYOUT = "compare/layout"
_MOST_RINGS = 150


class Told(NamedTuple):
    """A difference in words."""

    time: int
    trains: Sequence[str]
    in_one: str
    in_other: str


class _Side(QWidget, Generic[V]):
    """A chart under a line of figures."""

    def __init__(self, view: V, name: str) -> None:
        super().__init__()
        self.caption, self.view = plain.label(), view
        self.caption.setMinimumWidth(1)
        self.caption.setContentsMargins(8, 0, 4, 0)
        view.name(name)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(3)
        layout.addWidget(self.caption)
        layout.addWidget(view, 1)


class ComparePage(Page[A], Generic[A, V, D]):
    """A subclass finds the differences `D` between two plans `A`, and draws them in views `V`."""

    def new_view(self) -> V:
        raise NotImplementedError

    def find_differences(self, one: A, other: A) -> list[D]:
        """Runs on the errands' thread."""
        raise NotImplementedError

    def tell(self, difference: D, plan: A) -> Told:
        raise NotImplementedError

    def draw_apart(self, pair: Sequence[A], ringed: Sequence[D], start: int) -> None:
        """The rings are numbered from `start`."""
        raise NotImplementedError

    def draw_overlaid(self, pair: Sequence[A], ringed: Sequence[D], start: int) -> None:
        raise NotImplementedError

    def close_in(self, difference: D) -> None:
        raise NotImplementedError

    def purpose(self) -> str:
        return self.tr("Solve for two solutions or more, and compare any two of them here.")

    def has_content(self) -> bool:
        return len(self.plans) > 1

    def build(self) -> QWidget:
        self._names = "", ""
        self.letters = self.tr("A"), self.tr("B")
        self._pair: tuple[A, ...] = ()
        self._differences: Sequence[D] = ()
        self._needs_fitting = True
        names = self.tr("Diagram of plan A"), self.tr("Diagram of plan B")
        self.sides = [_Side(self.new_view(), name) for name in names]
        self.sides[1].view.link_to(self.sides[0].view)
        self._diagrams = QSplitter(childrenCollapsible=False)
        for side, other in (self.sides, self.sides[::-1]):
            self._diagrams.addWidget(side)
            side.view.train_selected.connect(other.view.select_train)
        self.differences = Rows(self._columns())
        self.table = Table(self.differences, self.tr("What differs"))
        for column in (3, 4):
            self.table.horizontalHeader().setSectionResizeMode(
                column, QHeaderView.ResizeMode.Stretch
            )
        self.table.selectionModel().selectionChanged.connect(self._go_to_difference)
        self.lay_out(self._build_bar(), self._diagrams, self.table, 0.74)
        self.alternatives.document.replaced.connect(self._start_over)
        self.alternatives.picked_changed.connect(self._follow_pick)
        self._follow_pick()
        return self.one

    def fill(self) -> None:
        plans = self.plans
        by_name = {plan.name: plan for plan in plans}
        one = by_name.get(self._names[0], plans[0])
        other = by_name.get(self._names[1], one)
        if other is one and not self._names[0] == self._names[1] == one.name:
            other = next(plan for plan in plans if plan is not one)
        self.one.offer(plans, one)
        self.other.offer(plans, other)
        if self._pair == (one, other):
            self._draw()
        else:
            self.errands.send(
                partial(self.find_differences, one, other), partial(self._list, one, other)
            )

    def _build_bar(self) -> QHBoxLayout:
        self.one, self.other = PlanChooser(self.tr("Plan A")), PlanChooser(self.tr("Plan B"))
        self.swap = QPushButton(self.tr("Swap"))
        self.arrangement = QComboBox()
        self.arrangement.setAccessibleName(self.tr("Arrangement"))
        self.arrangement.addItem(self.tr("Side by side"), "beside")
        self.arrangement.addItem(self.tr("One above the other"), "above")
        self.arrangement.addItem(self.tr("Overlaid"), "overlaid")
        remembered = self.arrangement.findData(QSettings().value(_LAYOUT))
        self.arrangement.setCurrentIndex(max(remembered, 0))
        self.whole = QPushButton(self.tr("Show All"))
        for chooser in (self.one, self.other):
            chooser.activated.connect(lambda: self._choose(self.one.plan, self.other.plan))
        self.swap.clicked.connect(lambda: self._choose(self.other.plan, self.one.plan))
        self.arrangement.currentIndexChanged.connect(self._rearrange)
        self.whole.clicked.connect(self._show_all)
        bar = QHBoxLayout()
        bar.setContentsMargins(8, 6, 8, 0)
        a, b = map(plain.label, self.letters)
        for widget in (a, self.one, b, self.other, self.swap):
            bar.addWidget(widget)
        bar.addStretch(1)
        bar.addWidget(self.arrangement)
        bar.addWidget(self.whole)
        return bar

    def _columns(self) -> list[Column[int]]:
        def told(row: int) -> Told:
            return self.tell(self._differences[row], self._pair[0])

        return [
            Column(self.tr("No."), lambda row: str(row + 1)),
            Column(self.tr("From"), lambda row: self._pair[0].figures.rough_time(told(row).time)),
            Column(self.tr("Trains"), lambda row: ", ".join(told(row).trains)),
            Column(self.tr("In A"), lambda row: told(row).in_one),
            Column(self.tr("In B"), lambda row: told(row).in_other),
        ]

    def _start_over(self) -> None:
        self._names, self._needs_fitting = ("", ""), True

    def _follow_pick(self) -> None:
        """A plan picked at the side becomes B, so that stepping compares each with A."""
        picked, plans = self.alternatives.picked, self.alternatives.plans
        if picked is not None and picked.name != (self._names[0] or plans[0].name):
            self._names = self._names[0], picked.name
            self.outdate()

    def _choose(self, one: Alternative, other: Alternative) -> None:
        self._names = one.name, other.name
        self.outdate()

    def _rearrange(self) -> None:
        QSettings().setValue(_LAYOUT, self.arrangement.currentData())
        self._draw()

    def _list(self, one: A, other: A, found: list[D]) -> None:
        self.differences.set_rows(())
        self._pair, self._differences = (one, other), found
        self.table.empty_text = self.tr(
            "The trains run in the same order and the same way in both."
        )
        self.differences.set_rows(range(len(found)))
        self.table.fit_columns()
        self._draw()
        if self._needs_fitting:
            self._needs_fitting = False
            self._show_all()

    def _draw(self) -> None:
        if not self._pair:
            return
        arrangement = self.arrangement.currentData()
        across, down = Qt.Orientation.Horizontal, Qt.Orientation.Vertical
        self._diagrams.setOrientation(down if arrangement == "above" else across)
        self.sides[1].setVisible(arrangement != "overlaid")
        self._diagrams.setSizes([5000, 5000])
        for side, letter, plan in zip(self.sides, self.letters, self._pair, strict=True):
            side.caption.setText(f"{letter}: {plan.name} · {self.words.delays(plan)}")
        self.draw_apart(self._pair, *self._ringed())
        if arrangement == "overlaid":
            text = self.tr("A, {0}, is drawn in full. B, {1}, is violet where it differs.")
            self.sides[0].caption.setText(text.format(*(plan.name for plan in self._pair)))
            self.draw_overlaid(self._pair, *self._ringed())

    def _ringed(self) -> tuple[Sequence[D], int]:
        """Too many rings would hide the trains, so then only the selected difference has any."""
        if len(self._differences) <= _MOST_RINGS:
            return self._differences, 1
        row = self.table.selected_row()
        return ((), 1) if row is None else (self._differences[row : row + 1], row + 1)

    def _go_to_difference(self) -> None:
        if (row := self.table.selected_row()) is None:
            return
        difference = self._differences[row]
        if len(self._differences) > _MOST_RINGS:
            self._draw()
        for side in self.sides:
            side.view.select_train(self.tell(difference, self._pair[0]).trains[0])
        self.close_in(difference)

    def _show_all(self) -> None:
        self.table.clearSelection()
        ranges: list[float] = []
        for side in self.sides:
            side.view.select_train(None)
            side.view.fit()
            ranges += side.view.time_range()
        self.sides[0].view.show_time_range(min(ranges), max(ranges))
