"""The page in the window. What it holds is loaded and built when it is first seen."""

from typing import TYPE_CHECKING

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QVBoxLayout, QWidget

from ..diagram import DiagramOptions
from ..solutions import SolutionsFeature

if TYPE_CHECKING:
    from .desk import TradeOffsDesk


class TradeOffsPage(QWidget):
    def __init__(self, solutions: SolutionsFeature) -> None:
        super().__init__()
        self.desk: TradeOffsDesk | None = None
        self._solutions, self._options = solutions, DiagramOptions()
        self._layout = QVBoxLayout(self)
        self._layout.setContentsMargins(0, 0, 0, 0)

    def set_diagram_options(self, options: DiagramOptions) -> None:
        self._options = options
        if self.desk is not None:
            self.desk.set_diagram_options(options)

    def shut_down(self) -> None:
        if self.desk is not None:
            self.desk.shut_down()

    def showEvent(self, event: QShowEvent) -> None:
        if self.desk is None:
            from .desk import TradeOffsDesk

            self.desk = TradeOffsDesk(self._solutions)
            self.desk.set_diagram_options(self._options)
            self._layout.addWidget(self.desk)
            self.desk.show()
            self.setFocusProxy(self.desk)
