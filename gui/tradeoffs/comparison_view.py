"""A comparison: its plans in a table and in parallel coordinates, and the chosen one's diagram."""

from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QFont

from meetpass.decision.results import Comparison, RankedPlan
from meetpass.decision.scoring import INDICATORS

from .. import plain
from ..diagram.style import Look
from ..document.subject import has_clock
from ..figures import Figures, percent_text
from ..solutions.tables import RIGHT, Column, Role, Rows, Table
from ..theme import error_colour
from .parallel_plot import Course, ParallelPlot, plan_colour
from .study_view import CENTRE, StudyView, beside

_COLOUR = int(Qt.ItemDataRole.DecorationRole)


class ComparisonView(StudyView[Comparison]):
    def __init__(self) -> None:
        super().__init__()
        self._plans: tuple[RankedPlan, ...] = ()
        self._numbers: dict[str, int] = {}
        self._chosen = ""
        """The formulation that the user chose. Until then the first is shown."""
        self._figures = Figures()
        self._rows = Rows(self._columns())
        self.table, self.plot = (
            Table(self._rows, self.tr("Plans and their efficiency")),
            ParallelPlot(),
        )
        self.table.setSelectionMode(Table.SelectionMode.SingleSelection)
        self.table.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 5)
        header = self.table.horizontalHeader()
        header.setTextElideMode(Qt.TextElideMode.ElideNone)
        header.setMinimumSectionSize(self.fontMetrics().horizontalAdvance("00000.0"))
        header.setStretchLastSection(True)
        self.addWidget(self.table)
        self.addWidget(beside(self.plot, self.diagram, 0.5))
        self.setSizes([4100, 5900])
        self.setFocusProxy(self.table)
        self.plot.picked.connect(self.table.selectRow)
        self.table.selectionModel().selectionChanged.connect(self._show_plan)

    def clear(self) -> None:
        self._plans, self._chosen = (), ""
        self.diagram.start_over()

    def fill(self, found: Comparison) -> bool:
        if found.plans and found.plans is not self._plans:
            self._plans, self._figures = found.plans, Figures(has_clock(found.subject))
            self._numbers = {plan.formulation: n for n, plan in enumerate(found.plans, 1)}
            titles = [self.words.indicators()[name].short for name in INDICATORS]
            courses = [
                Course([*p.indicators.values()], INDICATORS.index(p.formulation), p.is_efficient)
                for p in found.plans
            ]
            self.plot.set_plans(titles, courses, self._score_text)
            self._rows.set_rows(found.plans)
            self.table.resizeColumnsToContents()
            chosen = self._chosen
            self.table.selectRow(self._numbers.get(chosen, 1) - 1)
            self._chosen = chosen
        return bool(found.plans)

    def _show_plan(self) -> None:
        if (row := self.table.selected_row()) is not None and self._plans:
            plan = self._plans[row]
            self._chosen = plan.formulation
            self.plot.choose(row)
            self.plot.setAccessibleDescription(self.names[plan.formulation])
            self.diagram.show_plan(plan.plan, self.tr("Plan {0}").format(row + 1))

    def _score_text(self, score: float) -> str:
        is_whole = score >= 1000 or (not self._figures.on_clock and score == round(score))
        return f"{score:.{0 if is_whole else 1}f}"

    def _columns(self) -> list[Column[RankedPlan]]:
        def name(plan: RankedPlan) -> str:
            return f"{self._numbers[plan.formulation]}  {self.names[plan.formulation]}"

        def colour(plan: RankedPlan) -> QColor:
            hue = INDICATORS.index(plan.formulation)
            return plan_colour(hue, Look(self.palette(), self.font()))

        lagging: dict[int, Callable[[RankedPlan], Any]] = {
            Role.FOREGROUND: lambda plan: (
                None if plan.is_efficient else error_colour(self.palette())
            )
        }
        naming = {_COLOUR: colour, Role.TIP: lambda p: plain.tool_tip(self.words.history(p))}
        effort = self.tr("The seconds of computing that went into the plan.")
        efficiency = self.tr("The share of that effort with which its peers do as well.")
        slack = self.tr("How much better its peers do then. An efficient plan has 1 and no slack.")
        peers = self.tr("The efficient plans whose mix is its target.")
        return [
            Column(self.tr("Plan for the least"), name, roles=naming),
            *(
                Column(
                    titles.short,
                    partial(self._score, name),
                    align=RIGHT,
                    tip=f"{self.names[name]}\n{titles.meaning}",
                    roles={Role.FONT: partial(self._font, name)},
                )
                for name, titles in self.words.indicators().items()
            ),
            Column(self.tr("Effort\n(s)"), lambda p: f"{p.effort:.2f}", None, RIGHT, effort),
            Column(self.tr("Efficiency"), _efficiency_text, None, RIGHT, efficiency, lagging),
            Column(self.tr("Slack"), lambda p: percent_text(p.slack), None, RIGHT, slack, lagging),
            Column(
                self.tr("Peers"), lambda p: self.words.peers(p, self._numbers), None, CENTRE, peers
            ),
        ]

    def _score(self, name: str, plan: RankedPlan) -> str:
        return self._score_text(plan.indicators[name])

    def _font(self, name: str, plan: RankedPlan) -> QFont:
        """The best of a column is bold."""
        font, best = self.font(), min(other.indicators[name] for other in self._rows.rows)
        font.setBold(plan.indicators[name] <= best + 1e-6)
        return font


def _efficiency_text(plan: RankedPlan) -> str:
    """Only 1 reads as 1."""
    return f"{plan.efficiency if plan.efficiency == 1 else min(plan.efficiency, 0.99):.2f}"
