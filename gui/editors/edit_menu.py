"""The Edit menu, which follows the keyboard from table to table, and the tables' own menus."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject, QPoint, Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QApplication, QLineEdit, QMenu, QMenuBar, QWidget

from .. import plain
from ..actions import action, fill
from ..solutions.tables import Table
from .table.panel import SheetPanel
from .table.view import SheetView
from .tables import Tables

_Key = QKeySequence.StandardKey


class EditMenu(QObject):
    """Its clipboard actions are off outside the tables, so that other views keep their keys."""

    def __init__(self, tables: Tables, bring_up_table: Callable[[], SheetPanel]) -> None:
        super().__init__(tables)
        self._bring_up_table = bring_up_table
        self._panels: list[SheetPanel] = []
        self._target: QWidget | None = None
        stack = tables.editing.document.undo_stack
        self.undo = action(self, self.tr("&Undo"), stack.undo, keys=_Key.Undo, icon_name="undo")
        self.redo = action(self, self.tr("&Redo"), stack.redo, icon_name="redo")
        self.redo.setShortcuts([QKeySequence("Ctrl+Shift+Z"), QKeySequence("Ctrl+Y")])
        self._on_results: list[QAction] = []
        self._on_cells = [
            self._routed(self.tr("Cu&t"), _Key.Cut, "cut", SheetView.cut, QLineEdit.cut),
            self._routed(
                self.tr("&Copy"), _Key.Copy, "copy", SheetView.copy, QLineEdit.copy, Table.copy
            ),
            self._routed(
                self.tr("Copy with &Headings"),
                "Ctrl+Shift+C",
                "",
                partial(SheetView.copy, headings=True),
                QLineEdit.copy,
                Table.copy_all,
            ),
            self._routed(self.tr("&Paste"), _Key.Paste, "paste", SheetView.paste, QLineEdit.paste),
            self._routed(self.tr("&Delete"), "Del", "", SheetView.delete, QLineEdit.del_),
            self._routed(
                self.tr("Select &All"),
                _Key.SelectAll,
                "",
                SheetView.selectAll,
                QLineEdit.selectAll,
                Table.selectAll,
            ),
        ]
        find = action(
            self, self.tr("&Filter Table"), self._find, keys=_Key.Find, icon_name="filter"
        )
        self.entries = [self.undo, self.redo, None, *self._on_cells, None, find]
        for panel in tables.panels:
            self.serve(panel)
        stack.undoTextChanged.connect(self._name_undo)
        stack.redoTextChanged.connect(self._name_redo)
        application = QApplication.instance()
        assert isinstance(application, QApplication)
        application.focusChanged.connect(self._follow_focus)
        self._name_undo(stack.undoText())
        self._name_redo(stack.redoText())
        self._aim_at(None)

    def serve(self, panel: SheetPanel) -> None:
        self._panels.append(panel)
        panel.view.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        panel.view.customContextMenuRequested.connect(partial(self._pop_up, panel))

    def _routed(
        self,
        text: str,
        keys: str | QKeySequence.StandardKey,
        icon: str,
        in_table: Callable[[SheetView], object],
        in_field: Callable[[QLineEdit], object],
        in_results: Callable[[Table], object] | None = None,
    ) -> QAction:
        def run() -> None:
            if isinstance(self._target, SheetView):
                in_table(self._target)
            elif isinstance(self._target, QLineEdit):
                in_field(self._target)
            elif isinstance(self._target, Table) and in_results:
                in_results(self._target)

        entry = action(self, text, run, keys=keys, icon_name=icon)
        if in_results:
            self._on_results.append(entry)
        return entry

    def _follow_focus(self, _: QWidget | None, focus: QWidget | None) -> None:
        if focus is not None and not isinstance(focus, QMenu | QMenuBar):
            is_inside = any(panel.isAncestorOf(focus) for panel in self._panels)
            ours = is_inside and isinstance(focus, SheetView | QLineEdit)
            self._aim_at(focus if ours or isinstance(focus, Table) else None)

    def _aim_at(self, target: QWidget | None) -> None:
        self._target = target
        for entry in self._on_cells:
            applies = entry in self._on_results or not isinstance(target, Table)
            entry.setEnabled(target is not None and applies)

    def _name_undo(self, step: str) -> None:
        _name_step(self.undo, self.tr("&Undo {0}"), step)

    def _name_redo(self, step: str) -> None:
        _name_step(self.redo, self.tr("&Redo {0}"), step)

    def _find(self) -> None:
        panel = self._bring_up_table()
        panel.filter.setFocus()
        panel.filter.selectAll()

    def _pop_up(self, panel: SheetPanel, point: QPoint) -> None:
        view, column = panel.view, max(panel.view.currentIndex().column(), 0)
        self._aim_at(view)
        menu = QMenu(view)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        fill(menu, [*self._on_cells, None, *panel.commands, None])
        for text, by, order in (
            (self.tr("Sort Ascending"), column, Qt.SortOrder.AscendingOrder),
            (self.tr("Sort Descending"), column, Qt.SortOrder.DescendingOrder),
            (self.tr("Original Order"), -1, Qt.SortOrder.AscendingOrder),
        ):
            menu.addAction(action(menu, text, partial(view.sortByColumn, by, order)))
        menu.popup(view.viewport().mapToGlobal(point))


def _name_step(entry: QAction, text: str, step: str) -> None:
    entry.setText(text.format(step).strip())
    entry.setToolTip(plain.tool_tip(text.replace("&", "").format(step.replace("&&", "&"))))
    entry.setEnabled(bool(step))
