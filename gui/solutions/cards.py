"""The alternatives as small diagrams."""

import math
from collections.abc import Sequence
from typing import Any

from attrs import frozen
from PySide6.QtCore import QAbstractListModel, QRect, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QFont, QFontMetrics, QImage, QPainter, QPen, QResizeEvent
from PySide6.QtWidgets import QListView, QStyle, QStyledItemDelegate, QStyleOptionViewItem

from .. import plain
from .plan_table import proof_colour
from .tables import LEFT, RIGHT, ROOT, Index, Role

_NARROWEST, _LOWEST = 270, 175
_GAP, _PADDING = 4, 7


@frozen
class Card:
    name: str
    verdict: str
    is_proved: bool
    delays: str
    tip: str


class CardModel(QAbstractListModel):
    def __init__(self, parent: QListView) -> None:
        super().__init__(parent)
        self.cards: Sequence[Card] = ()
        self.pictures: dict[int, QImage] = {}
        self.captions: dict[int, str] = {}

    def set_cards(self, cards: Sequence[Card]) -> None:
        """A lone picture stays until the next is ready, so that a running search does not blink."""
        if cards != self.cards:
            self.beginResetModel()
            if not len(cards) == len(self.cards) == 1:
                self.pictures, self.captions = {}, {}
            self.cards = cards
            self.endResetModel()

    def set_picture(self, row: int, picture: QImage, caption: str) -> None:
        self.pictures[row], self.captions[row] = picture, caption
        self.dataChanged.emit(self.index(row), self.index(row))

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.cards)

    def data(self, index: Index, role: int = Role.TEXT) -> Any:
        card = self.cards[index.row()]
        if role == Role.DESCRIPTION:
            return f"{card.verdict}. {card.delays}. {self.captions.get(index.row(), '')}"
        if role == Role.TIP:
            return plain.tool_tip(card.tip)
        return card.name if role == Role.TEXT else None


class CardView(QListView):
    """The cards grow to fill it."""

    cards_resized = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.cards = CardModel(self)
        self.setModel(self.cards)
        self.setItemDelegate(_CardDelegate(self))
        self.setAccessibleName(self.tr("Alternatives as diagrams"))
        self.setFlow(QListView.Flow.LeftToRight)
        self.setWrapping(True)
        self.setResizeMode(QListView.ResizeMode.Adjust)
        self.setUniformItemSizes(True)
        self.setVerticalScrollMode(QListView.ScrollMode.ScrollPerPixel)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setFrameShape(QListView.Shape.NoFrame)
        self.viewport().setAutoFillBackground(False)
        self.setGridSize(QSize(_NARROWEST, _LOWEST))
        self.cards.modelReset.connect(self._fit)

    def picture_rect(self, cell: QRect) -> QRect:
        line, side = self.fontMetrics().height(), _GAP + _PADDING
        return cell.adjusted(side, side + line + 3, -side, -side - 2 * line - 3)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit()

    def _fit(self) -> None:
        # The list always keeps room for its scroll bar.
        width = self.width() - self.verticalScrollBar().sizeHint().width() - 4
        count, most = max(self.cards.rowCount(), 1), max(width // _NARROWEST, 1)

        def cell(columns: int) -> QSize:
            return QSize(width // columns, self.height() // math.ceil(count / columns))

        sizes = map(cell, range(most, 0, -1))
        size = max(sizes, key=lambda size: min(size.width(), 1.3 * size.height()))
        size.setHeight(max(size.height(), _LOWEST))
        if size != self.gridSize():
            self.setGridSize(size)
            self.cards_resized.emit()


class _CardDelegate(QStyledItemDelegate):
    def __init__(self, view: CardView) -> None:
        super().__init__(view)
        self._view = view

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        return self._view.gridSize()

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        model, palette, row = self._view.cards, option.palette, index.row()
        card, picture = model.cards[row], self._view.picture_rect(option.rect)
        is_selected = bool(option.state & QStyle.StateFlag.State_Selected)
        is_lit = is_selected or option.state & QStyle.StateFlag.State_HasFocus
        painter.save()
        painter.setRenderHints(painter.RenderHint.Antialiasing)
        painter.setPen(QPen(palette.accent() if is_lit else palette.mid(), 2 if is_selected else 1))
        painter.setBrush(palette.base())
        edge = _GAP + (0 if is_selected else 0.5)
        painter.drawRoundedRect(QRectF(option.rect).adjusted(edge, edge, -edge, -edge), 5, 5)
        if row in model.pictures:
            painter.drawImage(picture, model.pictures[row])
        line, bold = option.fontMetrics.height(), QFont(option.font)
        bold.setWeight(QFont.Weight.DemiBold)
        head = QRect(picture.left(), picture.top() - line - 3, picture.width(), line)
        foot = head.translated(0, picture.height() + line + 6)
        ink, quiet = palette.text().color(), palette.placeholderText().color()
        beside = head.adjusted(QFontMetrics(bold).horizontalAdvance(card.name) + 8, 0, 0, 0)
        for text, room, font, colour, side in (
            (card.name, head, bold, ink, LEFT),
            (
                card.verdict,
                beside,
                option.font,
                proof_colour(palette) if card.is_proved else ink,
                RIGHT,
            ),
            (card.delays, foot, option.font, ink, LEFT),
            (model.captions.get(row, ""), foot.translated(0, line), option.font, quiet, LEFT),
        ):
            painter.setFont(font)
            painter.setPen(colour)
            shown = QFontMetrics(font).elidedText(text, Qt.TextElideMode.ElideRight, room.width())
            painter.drawText(room, side, shown)
        painter.restore()
