"""The editors that open in a cell."""

from collections.abc import Callable

from PySide6.QtCore import QAbstractItemModel, QEvent, QObject, QRect, Qt
from PySide6.QtGui import QColor, QKeyEvent
from PySide6.QtWidgets import (
    QColorDialog,
    QComboBox,
    QCompleter,
    QLineEdit,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QWidget,
)

from .columns import COLOUR
from .model import Index, SheetModel

_ARROW = 24
_WIDEST_LIST = 400


class CellDelegate(QStyledItemDelegate):
    """Every cell is edited as text, with a list to pick from where the sheet has choices."""

    def __init__(
        self, model: SheetModel, enter: Callable[[Index, str], object], parent: QObject
    ) -> None:
        super().__init__(parent)
        self._model, self._enter = model, enter

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        model, column = self._model, self._model.sheet.columns[index.column()]
        place = model.subject, model.sheet_row(index.row()), column.key
        choices = () if model.is_new_row(index.row()) else model.sheet.choices(*place)
        editor: QComboBox | QLineEdit
        if choices:
            editor = QComboBox(parent)
            editor.setEditable(True)
            editor.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
            editor.addItems(list(choices))
            editor.view().setMinimumWidth(min(editor.sizeHint().width(), _WIDEST_LIST))
            # Shortest first, or train 11 could not be typed beside train 110.
            completer = QCompleter(sorted(choices, key=len), editor)
            completer.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
            completer.setCompletionMode(QCompleter.CompletionMode.InlineCompletion)
            editor.setCompleter(completer)
        else:
            editor = QLineEdit(parent)
            editor.setAlignment(index.data(Qt.ItemDataRole.TextAlignmentRole) or editor.alignment())
        editor.setAccessibleName(column.title)
        text = model.text(index.row(), index.column())
        if isinstance(editor, QComboBox):
            editor.setCurrentIndex(editor.findText(text))
        _field(editor).setText(text)
        _field(editor).selectAll()
        return editor

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        """An editor is filled once, so that a refresh of the table cannot undo typing."""

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        if _field(editor).text() != self._model.text(index.row(), index.column()):
            self._enter(index, _field(editor).text())

    def updateEditorGeometry(
        self, editor: QWidget, option: QStyleOptionViewItem, index: Index
    ) -> None:
        cell = QRect(option.rect)
        if isinstance(editor, QComboBox):
            cell.setWidth(cell.width() + _ARROW)
        editor.setGeometry(cell)

    def editorEvent(
        self, event: QEvent, model: QAbstractItemModel, option: QStyleOptionViewItem, index: Index
    ) -> bool:
        if not self._model.writable(index.row(), index.column()):
            return False
        kind = self._model.sheet.columns[index.column()].kind
        space = isinstance(event, QKeyEvent) and event.key() == Qt.Key.Key_Space
        if kind is COLOUR and (space or event.type() == QEvent.Type.MouseButtonDblClick):
            self._choose_colour(index)
            return True
        return False

    def _choose_colour(self, index: Index) -> None:
        present = QColor(self._model.text(index.row(), index.column()) or "gray")
        view = self.parent()
        colour = QColorDialog.getColor(present, view if isinstance(view, QWidget) else None)
        if colour.isValid():
            self._enter(index, colour.name())


def _field(editor: QWidget) -> QLineEdit:
    field = editor.lineEdit() if isinstance(editor, QComboBox) else editor
    assert isinstance(field, QLineEdit)
    return field
