"""A table with its buttons and its filter."""

from collections.abc import Iterable
from typing import Any

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QKeySequence, QShortcut
from PySide6.QtWidgets import QHBoxLayout, QLineEdit, QMenu, QToolBar, QVBoxLayout, QWidget

from ...actions import fill
from ...theme import icon
from ..editing import Editing
from .model import SheetModel
from .sheet import Sheet
from .view import SheetView


class SheetPanel(QWidget):
    def __init__(self, sheet: Sheet[Any], editing: Editing) -> None:
        super().__init__()
        self.model = SheetModel(sheet, editing)
        self.view = SheetView(self.model)
        self.commands: list[QAction | None] = []
        self.filter = QLineEdit()
        self.filter.setPlaceholderText(self.tr("Filter"))
        self.filter.setAccessibleName(self.tr("Filter {0}").format(sheet.title))
        self.filter.setClearButtonEnabled(True)
        self.filter.addAction(icon("filter"), QLineEdit.ActionPosition.LeadingPosition)
        self.filter.setFixedWidth(self.fontMetrics().averageCharWidth() * 20)
        self.filter.textChanged.connect(self.model.set_filter)
        self.filter.returnPressed.connect(self.enter_table)
        escape = QShortcut(QKeySequence.StandardKey.Cancel, self.filter)
        escape.setContext(Qt.ShortcutContext.WidgetShortcut)
        escape.activated.connect(self._leave_filter)
        self.buttons = QToolBar()
        self.buttons.setAccessibleName(sheet.title)
        self.buttons.setIconSize(QSize(16, 16))
        self.buttons.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        bar = QWidget()
        bar.setFixedHeight(self.filter.sizeHint().height() + 10)
        self._top = QHBoxLayout(bar)
        self._top.setContentsMargins(2, 0, 4, 0)
        self._top.addWidget(self.buttons, 1)
        self._top.addWidget(self.filter)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(bar)
        layout.addWidget(self.view)
        self.setFocusProxy(self.view)

    def add_commands(self, commands: Iterable[QAction | None]) -> None:
        """They become buttons, and entries of the table's context menu."""
        self.commands = list(commands)
        fill(self.buttons, self.commands)

    def hide_labels(self, commands: Iterable[QAction]) -> None:
        """Show these buttons as icons alone, where a table shares its row with another."""
        for command in commands:
            command.setPriority(QAction.Priority.LowPriority)

    def offer(self, commands: Iterable[QAction]) -> None:
        """A menu at the current cell."""
        menu = QMenu(self.view)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        fill(menu, commands)
        corner = self.view.visualRect(self.view.currentIndex()).bottomLeft()
        menu.popup(self.view.viewport().mapToGlobal(corner))

    def show_heading(self, heading: QWidget) -> None:
        """In the place of buttons."""
        self._top.insertWidget(0, heading, 1)
        self.buttons.hide()

    def select(self, rows: Iterable[int]) -> None:
        """Select these rows of the sheet, lifting a filter that hides any."""
        rows = list(rows)
        if not set(rows) <= set(self.model.order):
            self.filter.clear()
        self.view.select_rows(rows)

    def enter_table(self) -> None:
        self.view.setFocus()
        if not self.view.selectionModel().hasSelection():
            self.view.go_to(self.model.index(0, 0))

    def start_over(self) -> None:
        """Forget the selection, order and filter that belonged to other work."""
        self.view.selectionModel().clear()
        self.model.refresh(anew=True)
        self.filter.clear()
        self.view.sortByColumn(-1, Qt.SortOrder.AscendingOrder)
        self.view.widths.start_over()
        self.view.scrollToTop()

    def _leave_filter(self) -> None:
        self.filter.clear()
        self.enter_table()
