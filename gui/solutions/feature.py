"""Puts the worker, the panel and the pages together."""

import time

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QApplication, QLineEdit, QWidget

from meetpass.errors import InputError
from meetpass.line.adoption import adopt

from ..actions import action
from ..diagram import DiagramContent, DiagramOptions
from ..document import Document
from ..document.subject import AnyResult, has_trains, title_of
from ..editors.table.balloon import sentence
from .alternatives import Alternatives
from .compare_lines import LineComparePage
from .compare_networks import NetworkComparePage
from .delays import DelaysPage
from .exporting import SolutionExport
from .overview import OverviewPage
from .panel import SolvePanel
from .plans import LineAlternative
from .timetable import TimetablePage
from .worker import Worker

# Plans can improve many times a second, which is faster than anyone reads a diagram.
_BETWEEN_PLANS_S = 0.5


class SolutionsFeature(QObject):
    shown_changed = Signal()
    diagram_wanted = Signal()
    """The user asks to see the picked plan in the main diagram."""
    offered = Signal()

    def __init__(self, document: Document, parent: QWidget) -> None:
        super().__init__(parent)
        self._document = document
        self._shown: DiagramContent | None = None
        self._next_plan_at = 0.0
        self.worker = Worker(self)
        self.alternatives = alternatives = Alternatives(document, self)
        self.actions = self._make_actions()
        tip = self.tr("Write the solutions to a file for other programs")
        export = SolutionExport(alternatives, parent).run
        self.export = action(self, self.tr("Export So&lutions…"), export, tip=tip)
        self.panel = SolvePanel(
            alternatives,
            solve=self._solve,
            stop=self._stop,
            adopt=self._adopt,
            forecast=self._forecast,
        )
        self.overview = OverviewPage(alternatives, self._solve)
        self.compare = LineComparePage(alternatives, self._solve)
        self.network_compare = NetworkComparePage(alternatives, self._solve)
        self.delays = DelaysPage(alternatives, self._solve)
        self.timetable = TimetablePage(alternatives, self._solve)
        self._pages = self.overview, self.compare, self.network_compare, self.delays, self.timetable
        self.overview.plan_opened.connect(self.diagram_wanted)
        self.worker.progressed.connect(self._follow_progress)
        self.worker.finished.connect(alternatives.finish)
        self.worker.failed.connect(self._fail)
        alternatives.changed.connect(self._enable)
        alternatives.picked_changed.connect(self._show_picked)
        document.replaced.connect(self._start_over)
        self._enable()

    def pages(self) -> list[tuple[str, QWidget]]:
        """Those for the open work, with their titles."""
        is_line = self._document.network is None
        pages: list[tuple[str, QWidget]] = [
            (self.tr("Alternatives"), self.overview),
            (self.tr("Compare"), self.compare if is_line else self.network_compare),
            (self.tr("Delays"), self.delays),
        ]
        return [*pages, (self.tr("Timetable"), self.timetable)] if is_line else pages

    def shown_content(self) -> DiagramContent | None:
        """What the main diagram of a line shows in place of the forecast."""
        return self._shown

    def shown_title(self) -> str:
        parts = [title_of(self._document.subject)]
        if (plan := self.alternatives.picked) is not None:
            name = self.tr("{0} (stale)") if self.alternatives.is_stale else "{0}"
            parts.append(name.format(plan.name))
        return " – ".join(filter(None, parts))

    def offer(self, result: AnyResult) -> None:
        """Put plans that were found elsewhere in the place of the solutions, and show the best."""
        self._document.set_result(result)
        self.alternatives.pick(self.alternatives.current)
        self.offered.emit()

    def set_diagram_options(self, options: DiagramOptions) -> None:
        for page in self._pages:
            page.set_diagram_options(options)

    def shutdown(self) -> None:
        """Stop every thread, and wait for it."""
        self.worker.shutdown()
        self.panel.passengers.errands.shutdown()
        for page in self._pages:
            page.errands.shutdown()

    def _make_actions(self) -> list[QAction]:
        step, pick = self.alternatives.step, self.alternatives.pick
        tip = self.tr("Resolve the conflicts")
        self._solve = action(
            self, self.tr("&Solve"), self._start, keys="F5", icon_name="solve", tip=tip
        )
        tip = self.tr("Stop, and keep the best plans so far")
        self._stop = action(
            self, self.tr("S&top"), self._halt, keys="Shift+F5", icon_name="stop", tip=tip
        )
        text = self.tr("&Previous Solution")
        self._previous = action(self, text, lambda: step(-1), keys="Shift+F7", icon_name="previous")
        text = self.tr("&Next Solution")
        self._next = action(self, text, lambda: step(1), keys="F7", icon_name="next")
        text, tip = self.tr("&Adopt Solution"), self.tr("Make the picked solution the timetable")
        self._adopt = action(
            self, text, self._adopt_picked, keys="Ctrl+Shift+A", icon_name="adopt", tip=tip
        )
        text, tip = self.tr("Show &Forecast"), self.tr("Put the solution away, and go on editing")
        self._forecast = action(
            self, text, lambda: pick(None), keys="F6", icon_name="forecast", tip=tip
        )
        return [self._solve, self._stop, self._previous, self._next, self._adopt, self._forecast]

    def _enable(self) -> None:
        alternatives = self.alternatives
        run, is_picked = alternatives.run, alternatives.picked is not None
        is_free = run is None or alternatives.is_stale
        self._solve.setEnabled(is_free and has_trains(self._document.subject))
        self._stop.setEnabled(run is not None and not run.stop.is_set())
        for stepping in (self._previous, self._next):
            stepping.setEnabled(bool(alternatives.plans))
        is_settled = run is None and not alternatives.is_stale
        self._adopt.setEnabled(is_picked and is_settled)
        self.export.setEnabled(bool(alternatives.plans) and is_settled)
        self._forecast.setEnabled(is_picked)

    def _start(self) -> None:
        # A cell that is still being typed in belongs to what is solved.
        if isinstance(editor := QApplication.focusWidget(), QLineEdit):
            editor.clearFocus()
        try:
            options = self.panel.form.options(may_be_an_indicator=True)
        except InputError as error:
            self._fail(str(error))
            return
        self._next_plan_at = 0
        self.alternatives.begin(self.worker.start(self._document.subject, options))

    def _halt(self) -> None:
        self.worker.stop()
        self._enable()

    def _fail(self, reason: str) -> None:
        self.worker.abandon()
        self.alternatives.fail(sentence(reason))

    def _start_over(self) -> None:
        self.worker.abandon()
        self.alternatives.forget()
        self.panel.form.suit(self._document.network)
        self._adopt.setVisible(self._document.network is None)

    def _follow_progress(self) -> None:
        if time.monotonic() >= self._next_plan_at:
            before = self.alternatives.result
            self.alternatives.show_best_so_far()
            if self.alternatives.result is not before:
                self._next_plan_at = time.monotonic() + _BETWEEN_PLANS_S
        self.alternatives.progressed.emit()

    def _show_picked(self) -> None:
        plan, self._shown = self.alternatives.picked, None
        if isinstance(plan, LineAlternative):
            self._shown = plan.content(self.shown_title())
        self._enable()
        self.shown_changed.emit()

    def _adopt_picked(self) -> None:
        if isinstance(plan := self.alternatives.picked, LineAlternative):
            try:
                self._document.apply(self.tr("Adopt {0}").format(plan.name), adopt(plan.timetable))
            except InputError as error:
                self._fail(self.tr("it cannot be adopted: {0}").format(error))
            self.alternatives.pick(None)
