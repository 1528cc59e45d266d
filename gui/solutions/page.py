"""What the pages share: they fill only when seen, and say what to do while they are empty."""

from PySide6.QtCore import QEvent, Qt, QTimer
from PySide6.QtGui import QAction, QPalette, QShowEvent
from PySide6.QtWidgets import QComboBox, QStackedWidget, QVBoxLayout, QWidget

from .. import plain
from ..diagram import DiagramOptions
from .alternatives import Alternative, Alternatives
from .banner import Banner
from .errands import Errands
from .panel import ActionButton
from .words import Words, cost_text


class Page(QWidget):
    """A subclass lays out `body` in `build`, and shows the plans in `fill`."""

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
        return bool(self.alternatives.plans)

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
        if not self.alternatives.document.line.trains:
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
        self._plans: list[Alternative] = []
        self.setAccessibleName(name)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)

    @property
    def plan(self) -> Alternative:
        return self._plans[self.currentIndex()]

    def offer(self, plans: list[Alternative], chosen: Alternative) -> None:
        if plans != self._plans:
            self._plans = plans
            self.clear()
            text = self.tr("{0} · cost {1}")
            self.addItems([text.format(p.name, cost_text(p.solution.cost)) for p in plans])
        self.setCurrentIndex(plans.index(chosen))


class PickedPlanPage(Page):
    """A page on the picked plan, or the best while none is."""

    def __init__(self, alternatives: Alternatives, solve: QAction) -> None:
        super().__init__(alternatives, solve)
        self.chooser = PlanChooser(self.tr("Plan"))
        self.chooser.setParent(self.body)
        self.chooser.activated.connect(self._pick)
        alternatives.picked_changed.connect(self.outdate)

    def fill(self) -> None:
        if (plan := self.alternatives.current) is not None:
            self.chooser.offer(self.alternatives.plans, plan)
            self.show_plan(plan)

    def show_plan(self, plan: Alternative) -> None:
        raise NotImplementedError

    def _pick(self) -> None:
        if self.chooser.plan in self.alternatives.plans:
            self.alternatives.pick(self.chooser.plan)
