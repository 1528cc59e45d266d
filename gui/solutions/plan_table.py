"""The table of the alternatives beside the heuristic's plan."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QColor, QKeyEvent, QPalette, QResizeEvent
from PySide6.QtWidgets import QApplication, QTableView

from .. import plain
from ..theme import is_dark
from .alternatives import Alternatives
from .plans import Alternative
from .tables import LEFT, RIGHT, Column, Role, Rows, Table
from .words import Words


def proof_colour(palette: QPalette) -> QColor:
    return QColor("#62d394" if is_dark(palette) else "#11703b")


class PlanTable(Table):
    def __init__(self, alternatives: Alternatives) -> None:
        self.plans = Rows[Alternative](())
        super().__init__(self.plans, "")
        self._alternatives, self._words = alternatives, Words(self)
        self._is_following = False
        self.plans.columns = self._columns()
        self.setAccessibleName(self.tr("Alternatives"))
        self.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.horizontalHeader().setSectionsClickable(False)
        self.horizontalHeader().setMinimumSectionSize(10)
        self.horizontalHeader().setTextElideMode(Qt.TextElideMode.ElideNone)
        self.selectionModel().selectionChanged.connect(self._pick)
        alternatives.changed.connect(self._fill)
        alternatives.picked_changed.connect(self._follow_pick)
        self._fill()

    def sizeHint(self) -> QSize:
        return self.minimumSizeHint()

    def minimumSizeHint(self) -> QSize:
        rows = 4 * self.verticalHeader().defaultSectionSize()
        return QSize(200, self.horizontalHeader().sizeHint().height() + rows)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.fit_columns()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self._alternatives.pick(None)
        else:
            super().keyPressEvent(event)

    def fit_columns(self) -> None:
        """Six columns in a narrow panel: each gets what it needs, and a share of the rest."""
        measure = self.fontMetrics().horizontalAdvance
        needs = [
            max(map(measure, [*column.title.split("\n"), *map(column.text, self.plans.rows)])) + 8
            for column in self.plans.columns
        ]
        share, rest = divmod(
            max(self.viewport().width() - sum(needs), -len(needs)), len(needs) or 1
        )
        for number, need in enumerate(needs):
            self.setColumnWidth(number, need + share + (number < rest))

    def _columns(self) -> list[Column[Alternative]]:
        about: dict[int, Callable[[Alternative], Any]] = {Role.TIP: self._tip}

        def figure(title: str, text: Callable[[Alternative], str], tip: str) -> Column[Alternative]:
            return Column(title, text, align=RIGHT, tip=tip, roles=about)

        def delay(title: str, of: Callable[[Alternative], int], tip: str) -> Column[Alternative]:
            roles = {**about, Role.COPY: lambda plan: plan.figures.delay(of(plan))}
            return Column(title, lambda p: p.figures.brief_delay(of(p)), None, RIGHT, tip, roles)

        return [
            Column(self.tr("Plan"), lambda plan: plan.short_name, align=LEFT, roles=about),
            figure(
                self.tr("Cost"),
                lambda plan: plan.cost_text,
                self.tr("The value of the objective."),
            ),
            delay(
                self.tr("Total\ndelay"),
                lambda plan: plan.standing.total_delay,
                self.tr("How late all trains together end their runs."),
            ),
            delay(
                self.tr("Worst\ndelay"),
                lambda plan: plan.standing.worst_delay,
                self.tr("How late the latest train ends its run."),
            ),
            figure(
                self.tr("Trains\nlate"),
                lambda plan: str(plan.standing.trains_late),
                self.tr("How many trains end their runs late."),
            ),
            Column(
                self.tr("Proof\nor gap"),
                self._verdict,
                align=RIGHT,
                tip=self.tr(
                    "Optimal is proved. The gap is the most that a better plan could save. "
                    "A plus sign tells how much dearer a plan is than the best."
                ),
                roles={**about, Role.FOREGROUND: self._verdict_colour},
            ),
        ]

    def _verdict(self, plan: Alternative) -> str:
        return "…" if self._alternatives.run else self._words.verdict(plan)

    def _verdict_colour(self, plan: Alternative) -> QColor | None:
        is_proved = plan.standing.is_optimal and not self._alternatives.is_stale
        return proof_colour(QApplication.palette()) if is_proved else None

    def _tip(self, plan: Alternative) -> str:
        return plain.tool_tip(f"{plan.name}\n{self._words.full_verdict(plan)}")

    def _fill(self) -> None:
        self.empty_text = self.tr(
            "Press Solve to resolve the conflicts. The plans are listed here."
        )
        if self._alternatives.run is not None:
            self.empty_text = ""
        if self.plans.rows != self._alternatives.plans or not self.plans.rows:
            self.plans.set_rows(self._alternatives.plans)
            self.fit_columns()
        self.viewport().update()
        self._follow_pick()

    def _follow_pick(self) -> None:
        picked = self._alternatives.picked
        self._is_following = True
        if picked in self.plans.rows:
            row = self.plans.rows.index(picked)
            flag = self.selectionModel().SelectionFlag
            self.selectionModel().setCurrentIndex(
                self.plans.index(row, 0), flag.ClearAndSelect | flag.Rows
            )
        else:
            self.clearSelection()
        self._is_following = False

    def _pick(self) -> None:
        if not self._is_following:
            row = self.selected_row()
            self._alternatives.pick(None if row is None else self.plans.rows[row])
