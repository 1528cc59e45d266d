"""A tinted strip that says why the plans cannot be taken as they stand."""

from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QHBoxLayout, QLabel, QWidget

from meetpass.line.parts import Delay

from .. import plain
from ..theme import icon
from .alternatives import Alternatives


class Banner(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._is_good = False
        self._sign = QLabel()
        self.label = plain.label(wrap=True)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(8, 4, 6, 4)
        layout.addWidget(self._sign)
        layout.addWidget(self.label, 1)
        self.hide()

    def say(self, text: str, *, is_good: bool = False) -> None:
        self._is_good = is_good
        self._sign.setPixmap(icon("adopt" if is_good else "warning").pixmap(18))
        self.label.setText(plain.breakable(text))
        self.setVisible(bool(text))
        self.update()

    def tell_staleness(self, alternatives: Alternatives) -> None:
        if (adopted := alternatives.adopted) is not None:
            text = self.tr("“{0}” is now the timetable. These plans are for the one before it.")
            if any(isinstance(d, Delay) for d in adopted.timetable.line.disturbances):
                text += " " + self.tr("The delays have moved from Disturbances into its times.")
            self.say(text.format(adopted.name), is_good=True)
        elif not alternatives.is_stale:
            self.say("")
        elif alternatives.run is not None:
            self.say(self.tr("Stale: there was an edit during this search. Solve again, or undo."))
        else:
            self.say(self.tr("Stale: there was an edit since solving. Solve again, or undo."))

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            tint = QColor(40, 170, 90, 45) if self._is_good else QColor(240, 175, 40, 50)
            painter.fillRect(self.rect(), tint)
