"""What the pages share: they fill only when seen, and say what to do while they are empty."""

from collections.abc import Sequence
from typing import Any, Generic, TypeVar

from PySide6.QtCore import QEvent, Qt, QTimer
from PySide6.QtGui import QAction, QPalette, QShowEvent
from PySide6.QtWidgets import QComboBox, QLayout, QSplitter, QStackedWidget, QVBoxLayout, QWidget

from .. import plain
from ..diagram import DiagramOptions
from ..document.subject import has_trains
from .alternatives import Alternatives
from .banner import Banner
from .errands import Errands
from .panel import ActionButton
from .plans import Alternative
from .words import Words

A = TypeVar("A", bound=Alternative)


class Page(QWidget, Generic[A]):
    """A subclass lays out `body` in `build`, and shows the plans in `fill`."""

    plan_type: Any
    """The class that `A` stands for."""

    def __init__(self, alternatives: Alternatives, solve: QAction) -> None:
        super().__init__()
        self.alternatives, self.words, self.errands = alternatives, Words(self), Errands(self)
        self.diagram_options = DiagramOptions()
        self.banner = Banner()
        self.body = QWidget()
        self.hint = plain.label(wrap=True)
        self.hint.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.hint.setForegroundRole(QPalette.ColorRole.PlaceholderText)
        self.solve_button = ActionButton(solve, self.tr("Solve"))
        self._blank = QWidget()
        blank = QVBoxLayout(self._blank)
        blank.addStretch(2)
        blank.addWidget(self.hint)
        blank.addWidget(self.solve_button, alignment=Qt.AlignmentFlag.AlignHCenter)
        blank.addStretch(3)
        self._stack = QStackedWidget()
        self._stack.addWidget(self._blank)
        self._stack.addWidget(self.body)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self.banner)
        layout.addWidget(self._stack, 1)
        self._is_built, self._is_outdated = False, True
        # Not at once, so that the changes of one moment cost one filling, after the panel's.
        self._soon = QTimer(self, singleShot=True, interval=0)
        self._soon.timeout.connect(self._refresh)
        alternatives.changed.connect(self.outdate)

    def build(self) -> QWidget:
        """Gives the widget that takes the keyboard."""
        raise NotImplementedError

    def fill(self) -> None:
        raise NotImplementedError

    def purpose(self) -> str:
        """What to do to see something here."""
        raise NotImplementedError

    def has_content(self) -> bool:
        return bool(self.plans)

    @property
    def plans(self) -> list[A]:
        return [plan for plan in self.alternatives.plans if isinstance(plan, self.plan_type)]

    def lay_out(self, bar: QLayout | None, upper: QWidget, lower: QWidget, share: float) -> None:
        """Two parts with a splitter between them. The upper one starts with `share` of the room."""
        splitter = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        splitter.addWidget(upper)
        splitter.addWidget(lower)
        splitter.setSizes([round(10_000 * part) for part in (share, 1 - share)])
        layout = QVBoxLayout(self.body)
        layout.setContentsMargins(0, 0, 0, 0)
        if bar is not None:
            layout.addLayout(bar)
        layout.addWidget(splitter, 1)

    def set_diagram_options(self, options: DiagramOptions) -> None:
        self.diagram_options = options
        self.outdate()

    def outdate(self) -> None:
        self._is_outdated = True
        self.errands.cancel()
        if self.isVisible():
            self._soon.start()

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self.outdate()

    def _why_empty(self) -> str:
        if self.alternatives.run is not None:
            return self.tr("Solving…")
        if not has_trains(self.alternatives.document.subject):
            return self.tr("There is nothing to solve yet. Add some trains first.")
        return self.alternatives.failure or self.purpose()

    def _refresh(self) -> None:
        if not self._is_outdated:
            return
        self._is_outdated = False
        self.banner.tell_staleness(self.alternatives)
        if not self.has_content():
            self.hint.setText(plain.breakable(self._why_empty()))
            self._stack.setCurrentWidget(self._blank)
            self.setFocusProxy(self.solve_button)
            return
        if not self._is_built:
            self._is_built = True
            self.body.setFocusProxy(self.build())
        self.fill()
        self._stack.setCurrentWidget(self.body)
        self.setFocusProxy(self.body)


class PlanChooser(QComboBox):
    def __init__(self, name: str) -> None:
        super().__init__()
        self._plans: Sequence[Alternative] = []
        self.setAccessibleName(name)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)

    @property
    def plan(self) -> Alternative:
        return self._plans[self.currentIndex()]

    def offer(self, plans: Sequence[Alternative], chosen: Alternative) -> None:
        if plans != self._plans:
            self._plans = plans
            self.clear()
            text = self.tr("{0} · cost {1}")
            self.addItems([text.format(p.name, p.cost_text) for p in plans])
        self.setCurrentIndex(plans.index(chosen))


class PickedPlanPage(Page[A]):
    """A page on the picked plan, or the best while none is."""

    def __init__(self, alternatives: Alternatives, solve: QAction) -> None:
        super().__init__(alternatives, solve)
        self.chooser = PlanChooser(self.tr("Plan"))
        self.chooser.setParent(self.body)
        self.chooser.activated.connect(self._pick)
        alternatives.picked_changed.connect(self.outdate)

    def fill(self) -> None:
        if isinstance(plan := self.alternatives.current, self.plan_type):
            self.chooser.offer(self.alternatives.plans, plan)
            self.show_plan(plan)

    def show_plan(self, plan: A) -> None:
        raise NotImplementedError

    def _pick(self) -> None:
        if self.chooser.plan in self.alternatives.plans:
            self.alternatives.pick(self.chooser.plan)
