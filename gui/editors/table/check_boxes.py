"""Check boxes in cells."""

from PySide6.QtWidgets import QStyledItemDelegate, QStyleOptionViewItem

from ...theme import with_visible_boxes
from .model import Index


class CheckBoxDelegate(QStyledItemDelegate):
    def initStyleOption(self, option: QStyleOptionViewItem, index: Index) -> None:
        super().initStyleOption(option, index)
        option.palette = with_visible_boxes(option.palette)
