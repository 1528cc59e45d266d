"""The side panel: what to solve for, how it goes, and what came of it."""

import math

from PySide6.QtGui import QAction, QPalette
from PySide6.QtWidgets import (
    QFrame,
    QHBoxLayout,
    QProgressBar,
    QPushButton,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)

from .. import plain
from ..passengers.summary import PassengerSummary
from .alternatives import Alternatives
from .banner import Banner
from .options_form import OptionsForm
from .plan_table import PlanTable
from .words import Words

_STEPS = 1000


class ActionButton(QPushButton):
    """A push button that does, and is enabled and shown like, an action."""

    def __init__(self, action: QAction, text: str) -> None:
        super().__init__(action.icon(), text)
        self.setToolTip(action.toolTip())
        self.setEnabled(action.isEnabled())
        action.enabledChanged.connect(self.setEnabled)
        action.visibleChanged.connect(lambda: self.setVisible(action.isVisible()))
        self.clicked.connect(action.trigger)


class SolvePanel(QScrollArea):
    def __init__(
        self,
        alternatives: Alternatives,
        *,
        solve: QAction,
        stop: QAction,
        adopt: QAction,
        forecast: QAction,
    ) -> None:
        super().__init__()
        self._alternatives, self._words = alternatives, Words(self)
        self.setAccessibleName(self.tr("Solutions"))
        self.form = OptionsForm()
        self.solve_button = ActionButton(solve, self.tr("Solve"))
        self.stop_button = ActionButton(stop, self.tr("Stop"))
        self.bar = QProgressBar(maximum=_STEPS)
        self.bar.setAccessibleName(self.tr("Time used"))
        self.status = plain.label(wrap=True)
        self.failure, self.staleness = Banner(), Banner()
        self.table = PlanTable(alternatives)
        self.passengers = PassengerSummary(alternatives)
        self.notes = plain.label(wrap=True)
        self.notes.setForegroundRole(QPalette.ColorRole.PlaceholderText)
        self.forecast_button = ActionButton(forecast, self.tr("Show Forecast"))
        self.adopt_button = ActionButton(adopt, self.tr("Adopt"))
        self._arrange()
        alternatives.changed.connect(self._follow)
        alternatives.progressed.connect(self._follow_progress)
        self._follow()

    def _arrange(self) -> None:
        running, deciding = QHBoxLayout(), QHBoxLayout()
        running.addWidget(self.solve_button)
        running.addWidget(self.stop_button)
        deciding.addWidget(self.forecast_button)
        deciding.addWidget(self.adopt_button)
        body = QWidget()
        layout = QVBoxLayout(body)
        layout.setSpacing(6)
        layout.addWidget(self.form)
        layout.addLayout(running)
        for widget in (self.bar, self.failure, self.staleness, self.status):
            layout.addWidget(widget)
        layout.addWidget(self.table, 1)
        layout.addWidget(self.passengers)
        layout.addWidget(self.notes)
        layout.addLayout(deciding)
        self.setWidget(body)
        self.setWidgetResizable(True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setMinimumWidth(body.minimumSizeHint().width() + 20)

    def _follow(self) -> None:
        alternatives, figures = self._alternatives, self._alternatives.figures
        result = None if alternatives.run else alternatives.result
        self.failure.say(alternatives.failure)
        self.staleness.tell_staleness(alternatives)
        self.bar.setVisible(alternatives.run is not None)
        is_current = result and not alternatives.is_stale and not alternatives.failure
        self.status.setText(self._words.outcome(result, figures) if result and is_current else "")
        self.notes.setText(plain.breakable(self._words.notes(result, figures)) if result else "")
        self._follow_progress()
        for label in (self.status, self.notes):
            label.setVisible(bool(label.text()))
        self.setFocusProxy(self.table if alternatives.plans else self.form.method)

    def _follow_progress(self) -> None:
        if (run := self._alternatives.run) is None:
            return
        seconds, limit = run.progress.seconds, run.options.seconds
        if run.stop.is_set():
            self.bar.setFormat(self.tr("Stopping…"))
        elif math.isinf(limit):
            self.bar.setFormat(self.tr("{0:.0f} s").format(seconds))
        else:
            self.bar.setFormat(self.tr("{0:.0f} s of {1:.0f} s").format(seconds, limit))
        self.bar.setValue(round(min(seconds / limit, 1) * _STEPS))
        self.status.setText(self._words.progress(run.progress, self._alternatives.figures))
