"""The chart of the best cost and the lower bound over the time of a search."""

from collections.abc import Sequence
from html import escape

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QHBoxLayout, QLabel, QVBoxLayout, QWidget

from meetpass.solving.result import Milestone

from ..diagram.style import Look, faded
from ..figures import Figures
from .plan_table import proof_colour

_SETTLING = 0.03
"""The share of the time in which first plans may be too dear for the scale."""


class _SecondsAxis(pg.AxisItem):  # type: ignore[misc]
    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        return [f"{round(value, 6):g} s" for value in values]


def held_still(plot: pg.PlotWidget) -> pg.PlotItem:
    """Its item, with plain axes, and with no range but the one that it is given."""
    item = plot.getPlotItem()
    item.setMouseEnabled(x=False, y=False)
    item.hideButtons()
    item.disableAutoRange()
    item.setContentsMargins(4, 10, 16, 2)
    for side in ("left", "bottom"):
        item.getAxis(side).enableAutoSIPrefix(False)
        item.getAxis(side).setStyle(maxTickLevel=1, maxTextLevel=1, tickLength=4)
    return item


class ConvergenceChart(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._history: Sequence[Milestone] = ()
        self._heuristic: float | None = None
        self.figures = Figures()
        self.plot = pg.PlotWidget(enableMenu=False, axisItems={"bottom": _SecondsAxis("bottom")})
        self.plot.setAccessibleName(self.tr("Best cost and bound over time"))
        self.plot.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.plot.setMinimumHeight(90)
        item = held_still(self.plot)
        self.cost, self.bound = pg.PlotCurveItem(antialias=True), pg.PlotCurveItem(antialias=True)
        self._gap = pg.FillBetweenItem(self.cost, self.bound)
        self._rule = pg.InfiniteLine(angle=0)
        self._plans = pg.ScatterPlotItem(size=6, pen=None, antialias=True)
        for part in (self._gap, self._rule, self.cost, self.bound, self._plans):
            item.addItem(part)
        self.legend = QLabel()
        self.legend.setTextFormat(Qt.TextFormat.RichText)
        heading = QHBoxLayout()
        heading.setContentsMargins(8, 2, 8, 0)
        heading.addWidget(QLabel(self.tr("Cost during the search")))
        heading.addStretch(1)
        heading.addWidget(self.legend)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(4)
        layout.addLayout(heading)
        layout.addWidget(self.plot, 1)
        self._colour()

    def set_history(self, history: Sequence[Milestone], heuristic: float | None) -> None:
        self._history, self._heuristic = history, heuristic
        known = np.array([m for m in history if m.cost is not None], dtype=float).reshape(-1, 3)
        seconds, cost, bound = known.T
        # A proof that came at once still shows as a line.
        end = max(seconds.max(initial=0), 0.001) * (1.02 if len(known) > 1 else 1.15)
        steps = np.repeat(np.append(seconds, end), 2)[1:-1]
        self.cost.setData(steps, np.repeat(cost, 2))
        self.bound.setData(steps, np.repeat(bound, 2))
        is_new = np.diff(cost, prepend=np.inf) < 0
        self._plans.setData(seconds[is_new], cost[is_new])
        settled = cost[max(int(np.searchsorted(seconds, end * _SETTLING)) - 1, 0) :]
        top = max(settled.max(initial=0), min(heuristic or 0, 3 * settled.max(initial=0)))
        top = max(top, min(cost.max(initial=0), 1.5 * top)) or 1
        self.plot.setRange(xRange=(0, end), yRange=(-0.03 * top, 1.08 * top), padding=0)
        self._rule.setVisible(heuristic is not None)
        self._rule.setValue(heuristic or 0)
        self._write_legend()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self._colour()

    def _colours(self) -> tuple[QColor, QColor, QColor]:
        look = Look(self.palette(), self.font())
        return look.accent, proof_colour(self.palette()), look.quiet

    def _colour(self) -> None:
        cost, bound, quiet = self._colours()
        self.plot.setBackground(self.palette().base().color())
        for side in ("left", "bottom"):
            self.plot.getAxis(side).setPen(faded(quiet, 0.6))
            self.plot.getAxis(side).setTextPen(quiet)
        self.cost.setPen(pg.mkPen(cost, width=2))
        self.bound.setPen(pg.mkPen(bound, width=2, dash=(3, 2)))
        self._rule.setPen(pg.mkPen(quiet, style=Qt.PenStyle.DotLine))
        self._plans.setBrush(cost)
        self._gap.setBrush(faded(cost, 0.1))
        self._write_legend()

    def _write_legend(self) -> None:
        last = self._history[-1] if self._history else None
        entries = (
            ("━━", self.tr("Best {0}"), last and last.cost),
            ("╍╍", self.tr("Bound {0}"), last and last.lower_bound),
            ("┈┈", self.tr("Heuristic {0}"), self._heuristic),
        )
        shown = [
            (
                f'<span style="color:{colour.name()}">{sign}</span>',
                text.format(self.figures.cost(value)),
            )
            for (sign, text, value), colour in zip(entries, self._colours(), strict=True)
            if isinstance(value, int | float)
        ]
        self.legend.setText(" &nbsp; ".join(f"{sign} {escape(text)}" for sign, text in shown))
        self.plot.setAccessibleDescription(", ".join(text for _, text in shown))
