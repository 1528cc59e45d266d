"""A strip above the work for what the user should know but need not answer."""

from collections.abc import Callable

from PySide6.QtGui import QAccessible, QAccessibleAnnouncementEvent, QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QHBoxLayout, QLabel, QPushButton, QToolButton, QVBoxLayout, QWidget

from . import plain
from .theme import icon

Offer = tuple[str, Callable[[], object]]


class NoticeBar(QWidget):
    """At most one notice on each topic."""

    def __init__(self) -> None:
        super().__init__()
        self._notices: dict[str, _Notice] = {}
        self._layout = QVBoxLayout(self)
        self._layout.setContentsMargins(0, 0, 0, 0)
        self._layout.setSpacing(1)
        self.hide()

    def post(self, topic: str, text: str, offer: Offer | None = None) -> None:
        """`offer` is the text and the effect of a button."""
        self.withdraw(topic)
        notice = self._notices[topic] = _Notice(text, offer, lambda: self.withdraw(topic))
        self._layout.addWidget(notice)
        self.show()
        QAccessible.updateAccessibility(QAccessibleAnnouncementEvent(self, text))

    def withdraw(self, topic: str) -> None:
        if notice := self._notices.pop(topic, None):
            notice.hide()
            notice.deleteLater()
        self.setVisible(bool(self._notices))

    def clear(self) -> None:
        for topic in list(self._notices):
            self.withdraw(topic)

    def texts(self) -> list[str]:
        return [notice.label.text() for notice in self._notices.values()]


class _Notice(QWidget):
    def __init__(self, text: str, offer: Offer | None, dismiss: Callable[[], None]) -> None:
        super().__init__()
        sign = QLabel()
        sign.setPixmap(icon("warning").pixmap(18))
        self.label = plain.label(plain.breakable(text), wrap=True)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(10, 4, 4, 4)
        layout.addWidget(sign)
        layout.addWidget(self.label, 1)
        if offer is not None:
            button = QPushButton(offer[0])
            button.clicked.connect(lambda: offer[1]())
            layout.addWidget(button)
        close = QToolButton()
        close.setIcon(icon("close"))
        close.setAutoRaise(True)
        close.setText(self.tr("Dismiss"))
        close.setToolTip(close.text())
        close.clicked.connect(lambda: dismiss())
        layout.addWidget(close)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(240, 175, 40, 50))
