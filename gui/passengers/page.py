"""The page in the window. What it holds is loaded and built when it is first seen."""

from typing import TYPE_CHECKING

from PySide6.QtCore import Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QVBoxLayout, QWidget

from ..diagram import DiagramOptions
from ..editors.editing import Editing
from ..editors.table.panel import SheetPanel
from ..solutions import SolutionsFeature

if TYPE_CHECKING:
    from .desk import PassengerDesk


class PassengersPage(QWidget):
    table_added = Signal(SheetPanel)

    def __init__(self, editing: Editing, solutions: SolutionsFeature) -> None:
        super().__init__()
        self.desk: PassengerDesk | None = None
        self._editing, self._solutions, self._options = editing, solutions, DiagramOptions()
        QVBoxLayout(self).setContentsMargins(0, 0, 0, 0)

    def set_diagram_options(self, options: DiagramOptions) -> None:
        self._options = options
        if self.desk is not None:
            self.desk.decisions.diagram.set_options(options)

    def finish_editing(self) -> None:
        if self.desk is not None:
            self.desk.demand.view.finish_editing()

    def shut_down(self) -> None:
        if self.desk is not None:
            self.desk.shut_down()

    def showEvent(self, event: QShowEvent) -> None:
        if self.desk is None and (layout := self.layout()) is not None:
            from .desk import PassengerDesk

            self.desk = PassengerDesk(self._editing, self._solutions)
            self.set_diagram_options(self._options)
            layout.addWidget(self.desk)
            self.desk.show()
            self.setFocusProxy(self.desk)
            self.table_added.emit(self.desk.demand)
