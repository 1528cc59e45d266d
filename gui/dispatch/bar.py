"""The strip above the day: its clock, and the field for reports."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QFont, QPalette
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QHBoxLayout,
    QLabel,
    QLineEdit,
    QPushButton,
    QSizePolicy,
    QToolButton,
    QWidget,
)

from meetpass.clock import format_day_time, format_time
from meetpass.errors import InputError
from meetpass.limits import DAY_S
from meetpass.line.editing.typed import read_number, read_shift, read_time

from .. import plain
from ..editors.table.balloon import sentence
from ..theme import error_colour
from .loop import Loop
from .words import DispatchWords

_SPEEDS = (1, 10, 30, 60, 120, 300, 600)


def button_for(action: QAction) -> QToolButton:
    button = QToolButton()
    button.setDefaultAction(action)
    button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    return button


class DayBar(QWidget):
    def __init__(self, loop: Loop) -> None:
        super().__init__()
        self._loop, self._clocks = loop, DispatchWords(self).clocks()
        self.now, self.clock, self.speed = QLineEdit(), QComboBox(), QComboBox()
        self.play, self.report, self.reading = QPushButton(), QLineEdit(), plain.label()
        self.by_itself = QCheckBox(self.tr("Accept all"))
        self.by_itself.setToolTip(self.tr("Accept each proposal without asking"))
        self._arrange()
        self.now.returnPressed.connect(self._set_now)
        self.clock.activated.connect(lambda n: loop.set_clock(list(self._clocks)[n]))
        self.speed.currentTextChanged.connect(self._set_speed)
        self.play.clicked.connect(lambda: loop.set_clock("replay", is_paused=not loop.is_paused))
        self.by_itself.toggled.connect(self._set_accepting)
        self.report.textEdited.connect(self._preview)
        self.report.returnPressed.connect(self._take_report)
        loop.ticked.connect(self._show_now)
        loop.state_changed.connect(self._show_clock)

    def _arrange(self) -> None:
        font = QFont(self.font())
        font.setBold(True)
        self.now.setFont(font)
        self.now.setFixedWidth(self.now.fontMetrics().horizontalAdvance("00:00:00 +0") + 14)
        self.now.setToolTip(self.tr("Type a time, or +5 for five minutes on, and press Enter"))
        self.clock.addItems(list(self._clocks.values()))
        self.speed.setEditable(True)
        self.speed.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
        self.speed.addItems([f"{speed}×" for speed in _SPEEDS])
        self.speed.setCurrentIndex(_SPEEDS.index(int(self._loop.speed)))
        self.report.setPlaceholderText(self.tr("302 +6, or 302 Berg d 841"))
        self.report.setFixedWidth(self.fontMetrics().averageCharWidth() * 30)
        self.reading.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        for field, name in ((self.clock, self.tr("Clock")), (self.speed, self.tr("Speed"))):
            field.setAccessibleName(name)
        for text, edit, rest in (
            (self.tr("&Now"), self.now, (self.clock, self.speed, self.play, self.by_itself)),
            (self.tr("&Report"), self.report, ()),
        ):
            label = QLabel(text)
            label.setBuddy(edit)
            edit.setAccessibleName(text.replace("&", ""))
            for widget in (label, edit, *rest):
                layout.addWidget(widget)
            layout.addSpacing(10)
        layout.addWidget(self.reading, 1)

    def _show_now(self) -> None:
        if (day := self._loop.day) and not (self.now.hasFocus() and self.now.isModified()):
            days, rest = divmod(day.now, DAY_S)
            text = format_time(rest, seconds=True) + (f" +{days}" if days else "")
            if text != self.now.text():
                was_selected = self.now.hasSelectedText() or self.now.hasFocus()
                self.now.setText(text)
                if was_selected:
                    self.now.selectAll()

    def _show_clock(self) -> None:
        loop = self._loop
        self.clock.setCurrentIndex(list(self._clocks).index(loop.clock))
        for widget in (self.speed, self.play):
            widget.setVisible(loop.clock == "replay")
        self.play.setText(self.tr("Play") if loop.is_paused else self.tr("Pause"))
        self.now.setReadOnly(loop.clock == "wall")

    def _set_now(self) -> None:
        if (day := self._loop.day) is None or not self.now.isModified():
            return
        text = self.now.text().strip()
        try:
            is_step = text.startswith("+")
            day.advance(day.now + read_shift(text) if is_step else read_time(text).after(day.now))
            self._say(self.tr("It is {0}.").format(format_day_time(day.now)))
        except InputError as error:
            self._say(sentence(str(error)), is_wrong=True)
        self.now.setModified(False)
        self._loop.replan()

    def _set_speed(self, text: str) -> None:
        try:
            speed = read_number(text.strip().rstrip("×xX"))
        except InputError:
            return
        if speed > 0:
            self._loop.speed = speed
            self._loop.set_clock(self._loop.clock)

    def _set_accepting(self, accepts: bool) -> None:
        self._loop.accepts_itself = accepts
        self._loop.replan()

    def _preview(self, text: str) -> None:
        try:
            day = self._loop.day
            self._say(day.reading(text) if day and text.strip() else "")
        except InputError as error:
            self._say(sentence(str(error)))

    def _take_report(self) -> None:
        if (day := self._loop.day) is None or not self.report.text().strip():
            return
        try:
            entry = day.report(self.report.text())
        except InputError as error:
            self._say(sentence(str(error)), is_wrong=True)
            return
        self.report.clear()
        self._say(f"{DispatchWords().verdict(entry.verdict)}: {entry.text}")
        self._loop.replan()

    def _say(self, text: str, *, is_wrong: bool = False) -> None:
        palette = QPalette()
        if is_wrong:
            palette.setColor(QPalette.ColorRole.WindowText, error_colour(self.palette()))
        self.reading.setPalette(palette)
        room = max(self.reading.width(), 300)
        self.reading.setText(self.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, room))
        self.reading.setToolTip(plain.tool_tip(text))
        self.report.setAccessibleDescription(text)
