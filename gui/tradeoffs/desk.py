"""Puts the options, the two studies and their views together."""

import math
from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import (
    QHBoxLayout,
    QProgressBar,
    QPushButton,
    QSizePolicy,
    QStackedWidget,
    QTabBar,
    QVBoxLayout,
    QWidget,
)

from meetpass.decision.comparing import compare_formulations
from meetpass.decision.front.finding import find_front
from meetpass.decision.outcomes import as_result
from meetpass.decision.results import Comparison, Front
from meetpass.errors import InputError
from meetpass.formats.any_file import write_result

from .. import plain
from ..diagram import DiagramOptions
from ..document.subject import has_trains
from ..solutions import SolutionsFeature
from ..solutions.banner import Banner
from ..solutions.exporting import export_to_file
from ..theme import icon
from .comparison_view import ComparisonView
from .controls import Controls
from .front_view import FrontView
from .study import Study
from .study_view import StudyView
from .words import TradeOffWords

_STEPS = 1000


class TradeOffsDesk(QWidget):
    def __init__(self, solutions: SolutionsFeature) -> None:
        super().__init__()
        self._solutions, self._document = solutions, solutions.alternatives.document
        self._words = TradeOffWords(self)
        self.front, self.comparison = FrontView(), ComparisonView()
        self._views: list[StudyView[Any]] = [self.front, self.comparison]
        self._studies: list[Study[Any]] = [
            Study[Front](find_front, self._document, self),
            Study[Comparison](compare_formulations, self._document, self),
        ]
        self._add_widgets()
        self._arrange()
        for study in self._studies:
            study.changed.connect(self._follow)
        self.kind.currentChanged.connect(self._follow)
        self._document.replaced.connect(self._suit)
        solutions.alternatives.changed.connect(self._follow)
        self._suit()

    @property
    def study(self) -> Study[Any]:
        return self._studies[self.kind.currentIndex()]

    @property
    def view(self) -> StudyView[Any]:
        return self._views[self.kind.currentIndex()]

    def set_diagram_options(self, options: DiagramOptions) -> None:
        for view in self._views:
            view.diagram.set_options(options)

    def shut_down(self) -> None:
        for study, view in zip(self._studies, self._views, strict=True):
            study.worker.shutdown()
            view.diagram.errands.shutdown()

    def _add_widgets(self) -> None:
        def button(icon_name: str, text: str, tip: str, run: Any) -> QPushButton:
            made = QPushButton(icon(icon_name), text)
            made.setToolTip(plain.tool_tip(tip))
            made.clicked.connect(lambda: run())
            return made

        self.kind = QTabBar(drawBase=False, expanding=False, usesScrollButtons=False)
        self.kind.setAccessibleName(self.tr("Kind of trade-off"))
        self.kind.addTab(self.tr("Connections"))
        self.kind.addTab(self.tr("Indicators"))
        self.controls = Controls()
        tip = self.tr("The weights are those among the options of Solutions.")
        self.start_button = button("solve", self.tr("Start"), tip, self._start)
        tip = self.tr("Stop, and keep the plans so far")
        self.stop_button = button("stop", self.tr("Stop"), tip, lambda: self.study.stop())
        tip = self.tr("Put the chosen plan in the place of the solutions, to study or adopt it")
        self.use_button = button("adopt", self.tr("Use as Solution"), tip, self._use)
        tip = self.tr("Write all these plans to a result file")
        self.export_button = button("export", self.tr("Export…"), tip, self._export)
        self.bar = QProgressBar(maximum=_STEPS)
        self.bar.setAccessibleName(self.tr("Time used"))
        self.bar.setFixedWidth(140)
        self.status, self.hint = plain.label(), plain.label(wrap=True)
        self.status.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.hint.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.hint.setMargin(40)
        self.hint.setForegroundRole(QPalette.ColorRole.PlaceholderText)
        self.banner = Banner()
        self.setFocusProxy(self.start_button)

    def _arrange(self) -> None:
        asking, telling = QHBoxLayout(), QHBoxLayout()
        for widget in (self.kind, self.controls, self.start_button, self.stop_button):
            asking.addWidget(widget)
        asking.insertSpacing(1, 8)
        asking.addStretch(1)
        for part in (self.bar, self.status, self.use_button, self.export_button):
            telling.addWidget(part, int(part is self.status))
        self._stack = QStackedWidget()
        for page in (self.hint, *self._views):
            self._stack.addWidget(page)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        for row in (asking, telling):
            row.setContentsMargins(6, 4, 6, 4)
            row.setSpacing(6)
        layout.addLayout(asking)
        layout.addWidget(self.banner)
        layout.addWidget(self._stack, 1)
        layout.addLayout(telling)

    def _suit(self) -> None:
        self.controls.suit(self._document.subject)
        self._follow()

    def _start(self) -> None:
        try:
            options = self.controls.options(self._solutions.panel.form.weights_by_priority())
        except InputError as error:
            self.study.fail(str(error))
        else:
            self.study.start(options)

    def _follow(self) -> None:
        study, view, run = self.study, self.view, self.study.run
        self.controls.set_for_front(view is self.front)
        for other, its_view in zip(self._studies, self._views, strict=True):
            if other.found is None:
                its_view.clear()
        has_plans = study.found is not None and view.fill(study.found)
        self.hint.setText(plain.breakable(self._why_empty()))
        self._stack.setCurrentWidget(view if has_plans else self.hint)
        self.banner.say(self._warning() if has_plans else "")
        may_start = run is None or study.is_stale
        self.start_button.setEnabled(may_start and has_trains(self._document.subject))
        self.stop_button.setEnabled(run is not None and not run.stop.is_set())
        is_solving = self._solutions.alternatives.run is not None
        self.use_button.setEnabled(has_plans and not study.is_stale and not is_solving)
        self.export_button.setEnabled(has_plans and run is None)
        self.status.setText(self._status() if has_plans or run else "")
        self.status.setToolTip(plain.tool_tip(self.status.text()))
        self._show_time()

    def _show_time(self) -> None:
        run, found = self.study.run, self.study.found
        self.bar.setVisible(run is not None)
        if run is None:
            return
        seconds, limit = found.seconds if found else 0, run.options.time_limit
        text = self.tr("{0:.0f} s") if math.isinf(limit) else self.tr("{0:.0f} s of {1:.0f} s")
        self.bar.setFormat(
            self.tr("Stopping…") if run.stop.is_set() else text.format(seconds, limit)
        )
        self.bar.setValue(round(min(seconds / limit, 1) * _STEPS))

    def _status(self) -> str:
        found = self.study.found
        if isinstance(found, Front):
            return self._words.front(found, self.study.run is not None)
        return "" if found is None else self._words.comparison(found, self.view.names)

    def _warning(self) -> str:
        if self.study.is_stale:
            return self.tr("Stale: there was an edit since the start. Start again, or undo.")
        return self.study.failure or (self.study.found.note if self.study.found else "")

    def _why_empty(self) -> str:
        study = self.study
        if study.run is not None:
            return self.tr("Solving…")
        if not has_trains(self._document.subject):
            return self.tr("There is nothing to solve yet. Add some trains first.")
        if study.failure or study.found:
            return self._warning()
        if self.view is self.front:
            return self.tr(
                "Keeping a connection can make other trains late.\n\n"
                "Start finds the plans that keep the most value for their cost, among the "
                "connections that are not required."
            )
        return self.tr(
            "Which plan is best depends on what is counted.\n\n"
            "Start finds a plan for each of nine indicators, ranks the plans by efficiency, and "
            "improves those that fall behind."
        )

    def _use(self) -> None:
        found, plan = self.study.found, self.view.plan
        if found is not None and plan is not None:
            objective = found.objective if isinstance(found, Front) else None
            self._solutions.offer(as_result(plan, objective, found.scoring))

    def _export(self) -> None:
        if (found := self.study.found) is not None:
            writers = {self.tr("All plans as a result file (*.json)"): partial(write_result, found)}
            name = self.tr("front") if isinstance(found, Front) else self.tr("comparison")
            export_to_file(self, self._document, writers, name)
