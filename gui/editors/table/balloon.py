"""The explanation of a refused value, shown at its cell."""

from PySide6.QtCore import QRect, Qt, QTimer
from PySide6.QtGui import QAccessible, QAccessibleAnnouncementEvent, QMouseEvent
from PySide6.QtWidgets import QLabel, QWidget

from ... import plain
from ...theme import error_colour

_WIDEST = 420
_PADDING = 6
_READING_MS = 15_000


def sentence(message: str) -> str:
    """The library's messages start in lower case, to follow the name of a place."""
    return message[:1].upper() + message[1:] + ("" if message.endswith((".", "?")) else ".")


class Balloon(QLabel):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setWordWrap(True)
        self.setMargin(_PADDING)
        self.hide()
        self._expiry = QTimer(self, singleShot=True, interval=_READING_MS)
        self._expiry.timeout.connect(self.hide)

    def show_at(self, cell: QRect, room: QRect, message: str) -> None:
        """Below `cell`, or above it where `room` ends. Both are in the parent's coordinates."""
        palette = QWidget.window(self).palette()
        self.setStyleSheet(
            f"background: {palette.toolTipBase().color().name()};"
            f"color: {palette.toolTipText().color().name()};"
            f"border: 2px solid {error_colour(palette).name()}; border-radius: 4px;"
        )
        self.setText(plain.breakable(sentence(message)))
        whole = self.fontMetrics().horizontalAdvance(self.text()) + 5 * _PADDING
        width = min(whole, _WIDEST, room.width())
        self.resize(width, self.heightForWidth(width))
        below = cell.bottom() + 2
        fits = below + self.height() <= room.bottom()
        self.move(
            max(room.left(), min(cell.left(), room.right() - width)),
            below if fits else max(room.top(), cell.top() - self.height() - 2),
        )
        self.show()
        self.raise_()
        self._expiry.start()
        QAccessible.updateAccessibility(QAccessibleAnnouncementEvent(self, self.text()))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.hide()
