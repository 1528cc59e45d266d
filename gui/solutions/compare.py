"""The page with any two plans, and the meets and passes in which they differ."""

from collections.abc import Sequence
from functools import partial

from attrs import evolve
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

from meetpass.clock import format_day_time
from meetpass.line.differences import Difference, Encounter

from .. import plain
from ..diagram import DiagramView, Mark
from .alternatives import Alternative
from .marks import differences_of, marks_of
from .page import Page, PlanChooser
from .tables import Column, Rows, Table

_LAYOUT = "compare/layout"
_AROUND_S, _AROUND_MEETPOINTS = 20 * 60, 4
_MOST_RINGS = 150
_Listed = tuple[int, Difference]


class _Side(QWidget):
    """A diagram under a line of figures."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self.caption, self.view = plain.label(), DiagramView()
        self.caption.setMinimumWidth(1)
        self.caption.setContentsMargins(8, 0, 4, 0)
        self.view.set_editable(False)
        self.view.surface.setAccessibleName(name)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(3)
        layout.addWidget(self.caption)
        layout.addWidget(self.view, 1)


class ComparePage(Page):
    def purpose(self) -> str:
        return self.tr("Solve for two solutions or more, and compare any two of them here.")

    def has_content(self) -> bool:
        return len(self.alternatives.plans) > 1

    def build(self) -> QWidget:
        self._names = "", ""
        self._pair: tuple[Alternative, Alternative] | None = None
        self._differences: Sequence[Difference] = ()
        self._needs_fitting = True
        self.sides = _Side(self.tr("Diagram of plan A")), _Side(self.tr("Diagram of plan B"))
        self.sides[1].view.link_to(self.sides[0].view)
        self._diagrams = QSplitter(childrenCollapsible=False)
        for side, other in (self.sides, self.sides[::-1]):
            self._diagrams.addWidget(side)
            side.view.train_selected.connect(other.view.select_train)
        self.differences = Rows(self._columns())
        self.table = Table(self.differences, self.tr("Meets and passes that differ"))
        for column in (3, 4):
            self.table.horizontalHeader().setSectionResizeMode(
                column, QHeaderView.ResizeMode.Stretch
            )
        self.table.selectionModel().selectionChanged.connect(self._go_to_difference)
        splitter = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        splitter.addWidget(self._diagrams)
        splitter.addWidget(self.table)
        splitter.setSizes([7400, 2600])
        layout = QVBoxLayout(self.body)
        layout.setContentsMargins(0, 6, 0, 0)
        layout.addLayout(self._build_bar())
        layout.addWidget(splitter, 1)
        self.alternatives.document.replaced.connect(self._start_over)
        self.alternatives.picked_changed.connect(self._follow_pick)
        self._follow_pick()
        return self.one

    def fill(self) -> None:
        plans = self.alternatives.plans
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
            self.errands.send(partial(differences_of, one, other), partial(self._list, one, other))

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
        bar.setContentsMargins(8, 0, 8, 0)
        a, b = plain.label(self.tr("A")), plain.label(self.tr("B"))
        for widget in (a, self.one, b, self.other, self.swap):
            bar.addWidget(widget)
        bar.addStretch(1)
        bar.addWidget(self.arrangement)
        bar.addWidget(self.whole)
        return bar

    def _columns(self) -> list[Column[_Listed]]:
        return [
            Column(self.tr("No."), lambda row: str(row[0])),
            Column(self.tr("From"), lambda row: format_day_time(row[1].time // 60 * 60)),
            Column(self.tr("Trains"), lambda row: ", ".join(row[1].trains)),
            Column(self.tr("In A"), lambda row: self._tell(row[1].one)),
            Column(self.tr("In B"), lambda row: self._tell(row[1].other)),
        ]

    def _tell(self, encounters: tuple[Encounter, ...]) -> str:
        return self.words.encounters(encounters, self._pair[0].timetable.line) if self._pair else ""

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

    def _list(self, one: Alternative, other: Alternative, found: list[Difference]) -> None:
        self._pair, self._differences = (one, other), found
        self.table.empty_text = self.tr("The trains meet and pass alike in both plans.")
        self.differences.set_rows(list(enumerate(found, 1)))
        self.table.fit_columns()
        self._draw()
        if self._needs_fitting:
            self._needs_fitting = False
            self._show_all()

    def _draw(self) -> None:
        if self._pair is None:
            return
        arrangement, options = self.arrangement.currentData(), self.diagram_options
        is_overlaid = arrangement == "overlaid"
        across, down = Qt.Orientation.Horizontal, Qt.Orientation.Vertical
        self._diagrams.setOrientation(down if arrangement == "above" else across)
        self.sides[1].setVisible(not is_overlaid)
        self._diagrams.setSizes([5000, 5000])
        one, other = self._pair
        contents = [
            evolve(one.content(), marks=self._marks(in_other=False)),
            evolve(other.content(), marks=self._marks(in_other=True)),
        ]
        captions = [self._caption(self.tr("A"), one), self._caption(self.tr("B"), other)]
        if is_overlaid:
            marks = [evolve(mark, text=mark.text + self.tr("A")) for mark in contents[0].marks]
            marks += [evolve(mark, text=mark.text + self.tr("B")) for mark in contents[1].marks]
            contents[0] = evolve(
                contents[0], reference=other.timetable, marks=marks, rival=other.name
            )
            text = self.tr(
                "A, {0}, is drawn in full. B, {1}, is violet and dashed where it differs."
            )
            captions[0], options = text.format(one.name, other.name), evolve(options, plan=True)
        for side, content, caption in zip(self.sides, contents, captions, strict=True):
            side.caption.setText(caption)
            if side.view.options() != options:
                side.view.set_options(options)
            side.view.set_content(content)

    def _marks(self, *, in_other: bool) -> list[Mark]:
        """Too many rings would hide the trains, so then only the selected difference has any."""
        if len(self._differences) <= _MOST_RINGS:
            return marks_of(self._differences, in_other=in_other)
        row = self.table.selected_row()
        if row is None:
            return []
        return marks_of(self._differences[row : row + 1], in_other=in_other, start=row + 1)

    def _caption(self, letter: str, plan: Alternative) -> str:
        return f"{letter}: {plan.name} · {self.words.delays(plan)}"

    def _go_to_difference(self) -> None:
        if (row := self.table.selected_row()) is None:
            return
        difference = self._differences[row]
        if len(self._differences) > _MOST_RINGS:
            self._draw()
        for side in self.sides:
            side.view.select_train(difference.trains[0])
        self._close_in(difference.one + difference.other)

    def _close_in(self, encounters: tuple[Encounter, ...]) -> None:
        times, places = [e.time for e in encounters], [e.meetpoint for e in encounters]
        around = min(places) - _AROUND_MEETPOINTS, max(places) + _AROUND_MEETPOINTS
        self.sides[0].view.show_part(min(times) - _AROUND_S, max(times) + _AROUND_S, *around)

    def _show_all(self) -> None:
        self.table.clearSelection()
        ranges: list[float] = []
        for side in self.sides:
            side.view.select_train(None)
            side.view.fit()
            ranges += side.view.time_range()
        self.sides[0].view.show_time_range(min(ranges), max(ranges))
