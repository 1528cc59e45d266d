"""Puts the demand, the options, the run and its views together."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtWidgets import (
    QHBoxLayout,
    QProgressBar,
    QPushButton,
    QSizePolicy,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from meetpass.decision.outcomes import as_result
from meetpass.decision.scoring import Scoring
from meetpass.formats.any_file import write_result
from meetpass.passengers.managing import manage
from meetpass.passengers.region import changed, has_passengers
from meetpass.passengers.results import DelayManagement
from meetpass.passengers.solving import remarks

from .. import plain
from ..editors.editing import Editing
from ..solutions import SolutionsFeature
from ..solutions.banner import Banner
from ..solutions.exporting import export_to_file
from ..theme import icon
from ..tradeoffs.study import Study
from .controls import Controls
from .decisions import DecisionsView
from .demand import DemandPanel
from .iterations import IterationsView
from .journeys import JourneyTable
from .words import PassengerWords

_STEPS, _MOST_REMARKS = 1000, 2


class PassengerDesk(QWidget):
    def __init__(self, editing: Editing, solutions: SolutionsFeature | None = None) -> None:
        """With `solutions`, a plan can be handed to them."""
        super().__init__()
        self._editing, self._document, self._solutions = editing, editing.document, solutions
        self._words, self._had_plan = PassengerWords(self), False
        method: Any = manage
        self.study = Study[Any](method, self._document, self)
        self.controls, self.demand = Controls(), DemandPanel(editing)
        self.decisions, self.journeys = DecisionsView(), JourneyTable()
        self.iterations = IterationsView()
        self._add_widgets()
        self._arrange()
        self.study.changed.connect(self._follow)
        self.controls.transfer.valueChanged.connect(self._set_transfer)
        if solutions is not None:
            solutions.alternatives.changed.connect(self._follow)
        self._follow()

    @property
    def found(self) -> DelayManagement | None:
        found: DelayManagement | None = self.study.found
        return found

    def shut_down(self) -> None:
        self.study.worker.shutdown()
        self.decisions.diagram.errands.shutdown()

    def _add_widgets(self) -> None:
        self.start_button = _button("solve", self.tr("Start"), self._start)
        self.stop_button = _button("stop", self.tr("Stop"), self.study.stop)
        self.use_button = _button("adopt", self.tr("Use as Solution"), self._use)
        tip = self.tr("Put this plan in the place of the solutions, to study or adopt it")
        self.use_button.setToolTip(plain.tool_tip(tip))
        self.export_button = _button("export", self.tr("Export…"), self._export)
        self.bar = QProgressBar(maximum=_STEPS)
        self.bar.setAccessibleName(self.tr("Time used"))
        self.bar.setFixedWidth(140)
        self.headline, self.status = plain.label(wrap=True), plain.label()
        self.headline.setMargin(4)
        self.headline.setIndent(2)
        font = self.headline.font()
        font.setBold(True)
        self.headline.setFont(font)
        self.status.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.banner = Banner()
        self.tabs = QTabWidget(documentMode=True)
        self.tabs.setAccessibleName(self.tr("Passengers"))
        self.tabs.addTab(self.demand, self.tr("Demand"))
        self.tabs.addTab(self.decisions, self.tr("Wait or Depart"))
        self.tabs.addTab(self.journeys, self.tr("Journeys"))
        self.tabs.addTab(self.iterations, self.tr("Iterations"))
        self.setFocusProxy(self.tabs)

    def _arrange(self) -> None:
        asking = _row(self.controls, self.start_button, self.stop_button)
        asking.addStretch(1)
        telling = _row(self.bar, self.status, self.use_button, self.export_button)
        telling.setStretchFactor(self.status, 1)
        layout = QVBoxLayout(self)
        layout.setSpacing(0)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addLayout(asking)
        for widget in (self.banner, self.headline, self.tabs):
            layout.addWidget(widget, int(widget is self.tabs))
        layout.addLayout(telling)
        self.use_button.setVisible(self._solutions is not None)

    def _set_transfer(self, seconds: int) -> None:
        change = partial(changed, self.demand.model.subject, min_transfer_s=seconds)
        self._editing.work_out(self.tr("Change Time for a Change"), change, is_slow=False)

    def _start(self) -> None:
        self.demand.view.finish_editing()
        self.controls.transfer.interpretText()
        self.study.start(self.controls.options())

    def _follow(self) -> None:
        study, found, run, subject = self.study, self.found, self.study.run, self._document.subject
        has_plan = found is not None and found.best is not None
        self.controls.show_transfer(getattr(subject, "min_transfer_s", 0))
        if has_plan != self._had_plan:
            self.tabs.setCurrentWidget(self.decisions if has_plan else self.demand)
        self._had_plan = has_plan
        for view in (self.decisions, self.journeys, self.iterations):
            self.tabs.setTabEnabled(self.tabs.indexOf(view), has_plan)
        self.decisions.fill(found, is_running=run is not None)
        self.journeys.fill(found.journeys if found else ())
        self.iterations.fill(found)
        self.headline.setText(self._words.headline(found) if found else "")
        self.headline.setVisible(has_plan)
        self._warn()
        self.start_button.setEnabled((run is None or study.is_stale) and has_passengers(subject))
        self.stop_button.setEnabled(run is not None and not run.stop.is_set())
        is_solving = self._solutions is not None and self._solutions.alternatives.run is not None
        self.use_button.setEnabled(has_plan and not study.is_stale and not is_solving)
        self.export_button.setEnabled(has_plan and run is None)
        self.status.setText(self._words.status(found) if found and has_plan and not run else "")
        self.bar.setVisible(run is not None)
        if run is not None:
            seconds, limit = found.seconds if found else 0, run.options.time_limit
            text = self.tr("{0:.0f} s") if math.isinf(limit) else self.tr("{0:.0f} s of {1:.0f} s")
            self.bar.setFormat(
                self.tr("Stopping…") if run.stop.is_set() else text.format(seconds, limit)
            )
            self.bar.setValue(round(min(seconds / limit, 1) * _STEPS))

    def _warn(self) -> None:
        sentences = remarks(self.found) if self.found and self.study.run is None else []
        if self.study.is_stale:
            sentences = [self.tr("Stale: there was an edit since the start. Start again, or undo.")]
        sentences = [self.study.failure] if self.study.failure else sentences
        more = ["…"] * (len(sentences) > _MOST_REMARKS)
        self.banner.say(" ".join(sentences[:_MOST_REMARKS] + more))
        self.banner.setToolTip(plain.tool_tip("\n".join(sentences)))

    def _use(self) -> None:
        if self._solutions is not None and self.found is not None and self.found.best is not None:
            self._solutions.offer(as_result(self.found.best.areas[0], None, Scoring()))

    def _export(self) -> None:
        if (found := self.found) is not None:
            kind = self.tr("The plan, its decisions and its journeys (*.json)")
            writers = {kind: partial(write_result, found)}
            export_to_file(self, self._document, writers, self.tr("passengers"))


def _button(icon_name: str, text: str, run: Callable[[], object]) -> QPushButton:
    button = QPushButton(icon(icon_name), text)
    button.clicked.connect(lambda: run())
    return button


def _row(*widgets: QWidget) -> QHBoxLayout:
    row = QHBoxLayout()
    row.setSpacing(6)
    row.setContentsMargins(6, 4, 6, 4)
    for widget in widgets:
        row.addWidget(widget)
    return row
