"""A list entry of a heading and a fainter line beneath it."""

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QRect, QSize, Qt
from PySide6.QtGui import QFont, QFontMetrics, QIcon, QPainter
from PySide6.QtWidgets import QApplication, QStyle, QStyledItemDelegate, QStyleOptionViewItem

DETAIL_ROLE = Qt.ItemDataRole.AccessibleDescriptionRole

_Index = QModelIndex | QPersistentModelIndex
_PADDING = 5
_ICON = 20


def entry_height(metrics: QFontMetrics) -> int:
    return 2 * (metrics.height() + _PADDING) + 2


class TwoLineDelegate(QStyledItemDelegate):
    def sizeHint(self, option: QStyleOptionViewItem, index: _Index) -> QSize:
        return QSize(100, entry_height(option.fontMetrics))

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: _Index) -> None:
        QApplication.style().drawControl(
            QStyle.ControlElement.CE_ItemViewItem, option, painter, option.widget
        )
        room = option.rect.adjusted(_PADDING + 3, _PADDING, -_PADDING, -_PADDING)
        sign = index.data(Qt.ItemDataRole.DecorationRole)
        if isinstance(sign, QIcon):
            sign.paint(painter, QRect(room.left(), room.top(), _ICON, room.height()))
            room.setLeft(room.left() + _ICON + 2 * _PADDING)
        palette, selected = option.palette, bool(option.state & QStyle.StateFlag.State_Selected)
        bold = QFont(option.font)
        bold.setWeight(QFont.Weight.DemiBold)
        painter.save()
        for text, font, brush, side in (
            (index.data(), bold, palette.text(), Qt.AlignmentFlag.AlignTop),
            (
                index.data(DETAIL_ROLE),
                option.font,
                palette.placeholderText(),
                Qt.AlignmentFlag.AlignBottom,
            ),
        ):
            painter.setFont(font)
            painter.setPen((palette.highlightedText() if selected else brush).color())
            shown = QFontMetrics(font).elidedText(text, option.textElideMode, room.width())
            painter.drawText(room, side | Qt.AlignmentFlag.AlignLeft, shown)
        painter.restore()
