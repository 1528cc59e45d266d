"""The Dispatch tab and its menu. What is on it is loaded when it is first needed."""

from typing import TYPE_CHECKING

from PySide6.QtCore import QTimer, Signal
from PySide6.QtGui import QAction, QShowEvent
from PySide6.QtWidgets import QVBoxLayout, QWidget

from ..actions import action
from ..diagram import DiagramOptions
from ..solutions import SolutionsFeature
from .journals import journal_of

if TYPE_CHECKING:
    from .page import DispatchPage


class DispatchTab(QWidget):
    wanted = Signal()
    day_left_open = Signal(bool)
    """Whether the open line has a day that was neither ended nor taken up again."""

    def __init__(self, solutions: SolutionsFeature) -> None:
        super().__init__()
        self.solutions, self.document = solutions, solutions.alternatives.document
        self.built: DispatchPage | None = None
        self._options = DiagramOptions()
        QVBoxLayout(self).setContentsMargins(0, 0, 0, 0)
        self.start = self._action(self.tr("&Start the Day…"), "start_day", "F9", "solve")
        self.end = self._action(self.tr("&End the Day"), "end_day", None, "stop")
        self.report = self._action(self.tr("Enter a &Report"), "enter_report", "Ctrl+R", "delay")
        self.take_back = self._action(self.tr("&Take Back a Report…"), "take_back")
        self.watch = self._action(self.tr("&Watch a File of Reports…"), "watch_file")
        self.accept = self._action(self.tr("&Accept Plan"), "accept", "F10", "adopt")
        self.pin = self._action(self.tr("Add &Pin…"), "add_pin", "Ctrl+K", "pin")
        self.print = self._action(self.tr("Print &Orders…"), "print_orders", None, "print")
        self.path = self._action(self.tr("&Find a Path…"), "find_path", None, "train")
        self.keep = self._action(self.tr("Sa&ve the Day as a Line…"), "save_day")
        self.forget = self._action(self.tr("&Clear the Present Moment"), "clear_present")
        self.menu: list[QAction | None] = [self.start, self.end, None, self.report, self.take_back]
        self.menu += [self.watch, None, self.accept, self.pin, self.print, None, self.path]
        self.menu += [None, self.keep, self.forget]
        self.document.replaced.connect(lambda: QTimer.singleShot(0, self, self._look_for_a_day))
        self.document.subject_changed.connect(self.enable)
        self.enable()

    @property
    def page(self) -> "DispatchPage":
        if self.built is None:
            from .page import DispatchPage

            self.built = DispatchPage(self)
            self.built.diagram.set_options(self._options)
            if layout := self.layout():
                layout.addWidget(self.built)
            self.setFocusProxy(self.built.diagram)
        return self.built

    @property
    def is_running(self) -> bool:
        return self.built is not None and self.built.loop.day is not None

    def enable(self) -> None:
        line, is_running = self.document.line, self.is_running
        picked = self.built.board.picked if self.built else None
        for entry in (self.end, self.report, self.take_back, self.watch, self.keep):
            entry.setEnabled(is_running)
        self.start.setEnabled(bool(line.trains) and not is_running)
        self.accept.setEnabled(picked is not None and picked.is_news)
        self.pin.setEnabled(bool(line.trains))
        self.print.setEnabled(picked is not None and picked.solution is not None)
        self.path.setEnabled(self.document.network is None)
        self.forget.setEnabled(line.now is not None and not is_running)

    def resume(self) -> None:
        self.wanted.emit()
        self.page.commands.resume_day()

    def set_diagram_options(self, options: DiagramOptions) -> None:
        self._options = options
        if self.built is not None:
            self.built.diagram.set_options(options)

    def shut_down(self) -> None:
        if self.built is not None:
            self.built.shut_down()

    def showEvent(self, event: QShowEvent) -> None:
        self.page.show()

    def _action(self, text: str, command: str, keys: str | None = None, sign: str = "") -> QAction:
        def run() -> None:
            self.wanted.emit()
            getattr(self.page.commands, command)()

        return action(self, text, run, keys=keys, icon_name=sign)

    def _look_for_a_day(self) -> None:
        line = self.document.line
        is_open = bool(line.trains) and journal_of(line, self.document.path).exists()
        self.day_left_open.emit(is_open and not self.is_running)
