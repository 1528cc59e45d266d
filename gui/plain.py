"""Shows text as it is. Qt would take `<b>` in a name as markup and `&` as a mnemonic."""

import re
from html import escape

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel, QMessageBox, QWidget

Role = QMessageBox.ButtonRole


def label(text: str = "", *, wrap: bool = False) -> QLabel:
    widget = QLabel()
    widget.setTextFormat(Qt.TextFormat.PlainText)
    widget.setWordWrap(wrap)
    widget.setText(text)
    return widget


def breakable(text: str) -> str:
    """With places to wrap inside very long words."""
    return re.sub(r"(\S{24})(?=\S{6})", "\\1\u200b", text)


def tool_tip(text: str) -> str:
    return "<qt>" + escape(text).replace("\n", "<br>") + "</qt>" if text else ""


def menu_text(text: str) -> str:
    return text.replace("&", "&&").replace("\t", " ")


def title_text(text: str) -> str:
    """In a window title, `[*]` stands for the sign of unsaved changes unless it is doubled."""
    return text.replace("[*]", "[*][*]")


def file_name(text: str) -> str:
    """What is left of it that any system takes as the name of a file, without a suffix."""
    return re.sub(r'[\\/:*?"<>|.\s]+', " ", text).strip()[:60]


def ask(parent: QWidget | None, title: str, text: str, *answers: tuple[str, Role]) -> int:
    """The position of the answer chosen. The first is the default, and Escape gives the last."""
    box = message_box(parent, title, text)
    buttons = [box.addButton(*answer) for answer in answers]
    box.setDefaultButton(buttons[0])
    box.setEscapeButton(buttons[-1])
    box.exec()
    clicked = box.clickedButton()
    box.deleteLater()
    return next((n for n, button in enumerate(buttons) if button is clicked), len(buttons) - 1)


def warn(parent: QWidget | None, title: str, text: str) -> None:
    box = message_box(parent, title, text)
    box.exec()
    box.deleteLater()


def message_box(parent: QWidget | None, title: str, text: str) -> QMessageBox:
    box = QMessageBox(QMessageBox.Icon.Warning, title, "", parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(text)
    return box
