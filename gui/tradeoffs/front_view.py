"""A front: its plot, and the chosen plan with its connections drawn and listed."""

from PySide6.QtCore import QSignalBlocker
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QComboBox, QVBoxLayout, QWidget

from meetpass.decision.connections import Transfer, transfers
from meetpass.decision.results import Front

from ..diagram.style import Look
from ..diagram.ties import tie_colour
from ..document.subject import has_clock
from ..figures import Figures
from ..solutions.tables import Column, Role, Rows, Table
from .front_plot import FrontPlot
from .study_view import CENTRE, StudyView, beside
from .words import value_text


class FrontView(StudyView[Front]):
    def __init__(self) -> None:
        super().__init__()
        self._front: Front | None = None
        self._figures = Figures()
        self._lit: int | None = None
        self.plot, self.chooser = FrontPlot(), QComboBox()
        self.chooser.setAccessibleName(self.tr("Point of the front"))
        self.chooser.setMinimumWidth(160)
        self._rows = Rows(self._columns())
        self.table = Table(self._rows, self.tr("Connections of the chosen point"))
        self.table.empty_text = self.tr("There are no connections, so there is nothing to trade.")
        self.table.horizontalHeader().setStretchLastSection(True)
        listing = QWidget()
        layout = QVBoxLayout(listing)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(4)
        layout.addWidget(self.chooser)
        layout.addWidget(self.table, 1)
        self.addWidget(beside(self.plot, listing, 0.48))
        self.addWidget(self.diagram)
        self.setSizes([4200, 5800])
        self.setFocusProxy(self.plot)
        self.plot.picked.connect(self.chooser.setCurrentIndex)
        self.chooser.currentIndexChanged.connect(self._show_point)
        self.table.selectionModel().selectionChanged.connect(self._light)

    def clear(self) -> None:
        self._front = self._lit = None
        self.diagram.start_over()

    def fill(self, found: Front) -> bool:
        before, self._front = self._front, found
        if not found.points or (before is not None and before.points == found.points):
            return bool(found.points)
        self._figures = Figures(has_clock(found.subject))
        title = self.tr("{0} (min)") if self._figures.on_clock else "{0}"
        self.plot.set_front(
            found.points, found.total_value, title.format(self.names[found.objective])
        )
        text, total = (
            self.tr("Point {0} · cost {1} · value {2} of {3}"),
            value_text(found.total_value),
        )
        with QSignalBlocker(self.chooser):
            self.chooser.clear()
            for number, point in enumerate(found.points, 1):
                cost, value = self._figures.cost(point.cost), value_text(point.connection_value)
                self.chooser.addItem(text.format(number, cost, value, total))
            plans = [point.plan for point in found.points]
            self.chooser.setCurrentIndex(plans.index(self.plan) if self.plan in plans else 0)
        self._show_point()
        return True

    def _show_point(self) -> None:
        if (front := self._front) is None:
            return
        number, lit = self.chooser.currentIndex(), self._lit
        plan = front.points[number].plan
        listed = transfers(plan, front.links)
        self.plot.choose(number)
        self.plot.setAccessibleDescription(self.chooser.currentText())
        self.diagram.show_plan(plan, self.tr("Point {0}").format(number + 1), listed)
        self._rows.set_rows(sorted(listed, key=lambda transfer: transfer.is_kept))
        self.table.fit_columns()
        for row, transfer in enumerate(self._rows.rows):
            if transfer.number == lit:
                self.table.selectRow(row)

    def _light(self) -> None:
        row = self.table.selected_row()
        transfer = None if row is None else self._rows.rows[row]
        number = None if transfer is None else transfer.number
        self.diagram.light(transfer, close_in=number != self._lit)
        self._lit = number

    def _columns(self) -> list[Column[Transfer]]:
        def value(transfer: Transfer) -> str:
            return "" if transfer.link.required else value_text(transfer.link.value)

        def colour(transfer: Transfer) -> QColor:
            return tie_colour(Look(self.palette(), self.font()), transfer.is_kept)

        return [
            Column(self.tr("No."), lambda t: str(t.number + 1), align=CENTRE),
            Column(self.tr("From"), lambda t: t.link.feeder),
            Column(self.tr("To"), lambda t: t.link.onward),
            Column(self.tr("At"), lambda t: t.link.place),
            Column(self.tr("Value"), value, align=CENTRE),
            Column(self.tr("Outcome"), self._outcome, roles={Role.FOREGROUND: colour}),
        ]

    def _outcome(self, transfer: Transfer) -> str:
        if not transfer.is_kept:
            text = self.tr("✕ Broken by {0}")
        elif transfer.link.required:
            text = self.tr("✓ Required")
        else:
            text = self.tr("✓ Kept, {0} to spare") if transfer.spare_s else self.tr("✓ Just kept")
        return text.format(self._figures.duration(abs(transfer.spare_s)))
