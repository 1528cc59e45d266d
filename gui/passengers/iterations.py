"""The iterations against the bound, as a chart and as a table with the baselines."""

from collections.abc import Callable
from html import escape

import pyqtgraph as pg
from PySide6.QtCore import QEvent, Qt
from PySide6.QtWidgets import QLabel, QVBoxLayout, QWidget

from meetpass.passengers.figures import PassengerFigures
from meetpass.passengers.results import DelayManagement, Trial

from .. import plain
from ..diagram.style import Look, faded
from ..solutions.convergence import held_still
from ..solutions.plan_table import proof_colour
from ..solutions.tables import RIGHT, Column, Rows, Table
from .words import PassengerWords, count_text


class _WholeAxis(pg.AxisItem):  # type: ignore[misc]
    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        return [count_text(value) for value in values]


class IterationsView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._words = PassengerWords(self)
        self._found: DelayManagement | None = None
        self.legend = QLabel(textFormat=Qt.TextFormat.RichText, wordWrap=True, margin=6)
        self.legend.setToolTip(
            plain.tool_tip(
                self.tr(
                    "No plan at all is below the bound, however long its trains are held. The "
                    "bound with known changes holds where passengers board and change only as "
                    "they can in the timetable, the forecast or the best iteration."
                )
            )
        )
        self.plot = pg.PlotWidget(enableMenu=False, axisItems={"left": _WholeAxis("left")})
        self.plot.setAccessibleName(self.tr("Passenger delay by iteration"))
        self.plot.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.plot.setMinimumHeight(120)
        self.run, self.expected = (pg.PlotDataItem(antialias=True, symbol=s) for s in "ot")
        self.best, self.bound, self.model_bound = (pg.InfiniteLine(angle=0) for _ in range(3))
        item = held_still(self.plot)
        for part in (self.best, self.bound, self.model_bound, self.expected, self.run):
            item.addItem(part)
        self.rows = Rows(self._columns())
        self.table = Table(self.rows, self.tr("Baselines and iterations"))
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        for widget, share in ((self.legend, 0), (self.plot, 3), (self.table, 2)):
            layout.addWidget(widget, share)

    def fill(self, found: DelayManagement | None) -> None:
        self._found = found
        trials = [*found.baselines, *found.iterations[1:]] if found else []
        if trials != self.rows.rows:
            self.rows.set_rows(trials)
            self.table.fit_columns()
        if found is None or found.best is None:
            return
        numbers = range(1, len(found.iterations) + 1)
        run = {n: t.cost for n, t in enumerate(found.iterations, 1) if t.cost is not None}
        expected = [trial.model_cost for trial in found.iterations]
        self.run.setData(list(run), list(run.values()))
        self.expected.setData(list(numbers), expected)
        self.best.setValue(found.best.cost)
        self.bound.setValue(found.lower_bound)
        self.model_bound.setValue(found.model_bound or 0)
        self.model_bound.setVisible(found.model_bound is not None)
        costs = [*run.values(), *expected, found.best.cost]
        low, high = min(*costs, found.model_bound or costs[-1]), max(costs)
        # A bound far below all else would flatten the iterations.
        low = min(low, found.lower_bound) if found.lower_bound > min(0, 2 * low - high) else low
        room = 0.08 * (high - low or 1)
        self.plot.setRange(
            xRange=(0.7, len(numbers) + 0.3), yRange=(low - room, high + room), padding=0
        )
        self.plot.getAxis("bottom").setTicks([[(n, str(n)) for n in numbers]])
        self._colour()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and self._found is not None:
            self._colour()

    def _colour(self) -> None:
        look, proof = Look(self.palette(), self.font()), proof_colour(self.palette())
        self.plot.setBackground(look.ground)
        for side, title in (
            ("left", self.tr("Passenger minutes")),
            ("bottom", self.tr("Iteration")),
        ):
            axis = self.plot.getAxis(side)
            axis.setPen(faded(look.quiet, 0.6))
            axis.setTextPen(look.quiet)
            axis.setLabel(title, color=look.quiet.name())
        for curve, colour, width in ((self.run, look.accent, 2), (self.expected, look.quiet, 1)):
            curve.setPen(pg.mkPen(colour, width=width))
            curve.setSymbolPen(look.ground)
            curve.setSymbolBrush(colour)
        self.best.setPen(pg.mkPen(look.accent, style=Qt.PenStyle.DotLine))
        self.bound.setPen(pg.mkPen(proof, width=2))
        self.model_bound.setPen(pg.mkPen(proof, width=2, dash=(3, 2)))
        found = self._found
        if found is None or found.best is None:
            return
        entries = [
            ("●", look.accent, self.tr("As it can be run")),
            ("▼", look.quiet, self.tr("Expected")),
            ("┈┈", look.accent, self.tr("Best {0}").format(count_text(found.best.cost))),
            ("━━", proof, self.tr("Bound for any plan {0}").format(count_text(found.lower_bound))),
        ]
        if found.model_bound is not None:
            text = self.tr("Bound with known changes {0}").format(count_text(found.model_bound))
            entries.append(("╍╍", proof, text))
        signs = (f'<span style="color:{c.name()}">{s}</span> {escape(t)}' for s, c, t in entries)
        self.legend.setText(" &nbsp; &nbsp; ".join(signs))
        self.plot.setAccessibleDescription(", ".join(text for *_, text in entries[2:]))

    def _columns(self) -> list[Column[Trial]]:
        def figure(
            title: str, of: Callable[[PassengerFigures], str], tip: str = ""
        ) -> Column[Trial]:
            return Column(title, lambda t: of(t.figures) if t.figures else "–", None, RIGHT, tip)

        def name(trial: Trial) -> str:
            return self._words.trial(trial, self._found) if self._found else ""

        tip = self.tr("In the network of stations, with the delays that the track added last time.")
        return [
            Column(self.tr("Plan"), name),
            Column(self.tr("Waits"), lambda t: str(t.waits), align=RIGHT),
            Column(self.tr("Expected, min"), lambda t: count_text(t.model_cost), None, RIGHT, tip),
            figure(
                self.tr("Delay, min"), lambda f: count_text(f.delay), self.tr("As it can be run.")
            ),
            figure(
                self.tr("Punctual"),
                lambda f: f"{f.punctuality:.1%}",
                self.tr("Less than 5 minutes late."),
            ),
            figure(self.tr("Missed changes"), lambda f: str(f.missed_changes)),
            figure(self.tr("By passengers"), lambda f: count_text(f.passengers_missing_changes)),
            figure(self.tr("Stranded"), lambda f: count_text(f.stranded)),
        ]
