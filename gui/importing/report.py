"""What an import assumed, and which trains it left out."""

import re

from PySide6.QtCore import QCoreApplication
from PySide6.QtGui import QFont, QTextBlockFormat, QTextCharFormat, QTextCursor
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QTextEdit, QVBoxLayout, QWidget

from meetpass.exchange.imported import Imported

_FEW_NAMES = 10
# More than this many names take Qt seconds to lay out.
_MOST_NAMES = 2_000


def in_the_window(sentence: str) -> str:
    """The library's sentences name the options of the command; here those are fields."""
    fields = {
        "from": QCoreApplication.translate("Import", "From"),
        "to": QCoreApplication.translate("Import", "To"),
        "encoding": QCoreApplication.translate("Import", "Encoding"),
        "times": QCoreApplication.translate("Import", "Numbers"),
    }
    bare = re.sub(r" \(--[a-z]+(?:,? [a-z-]+)?\)", "", sentence)
    return re.sub(f"--({'|'.join(fields)})\\b", lambda match: f"“{fields[match[1]]}”", bare)


class Report(QTextEdit):
    def __init__(self) -> None:
        super().__init__()
        self.setReadOnly(True)
        self.setTabChangesFocus(True)
        self.setAccessibleName(self.tr("Report"))

    def show_report(self, imported: Imported) -> None:
        self.clear()
        cursor = QTextCursor(self.document())
        cursor.beginEditBlock()
        if imported.assumptions:
            _add(cursor, self.tr("Assumptions"), is_heading=True)
        for sentence in imported.assumptions:
            _add(cursor, "• " + in_the_window(sentence))
        heading = self.tr("Left out: {0} of the {1} trains in the file")
        heading = heading.format(len(imported.left_out), imported.trains_in_file)
        _add(cursor, heading, is_heading=True)
        groups = imported.left_out_by_reason()
        for reason, names in groups.items():
            _add(cursor, f"• {reason} ({len(names)}): {_some(names, _FEW_NAMES)}")
        for reason, names in groups.items():
            if len(names) > _FEW_NAMES:
                _add(cursor, self.tr("Left out: {0}").format(reason), is_heading=True)
                _add(cursor, _some(names, _MOST_NAMES))
        cursor.endEditBlock()
        self.moveCursor(QTextCursor.MoveOperation.Start)


def _some(names: list[str], most: int) -> str:
    return ", ".join(names[:most] + ["…"] * (len(names) > most))


def _add(cursor: QTextCursor, text: str, *, is_heading: bool = False) -> None:
    block, letters = QTextBlockFormat(), QTextCharFormat()
    block.setTopMargin(8 if is_heading else 3)
    letters.setFontWeight(QFont.Weight.DemiBold if is_heading else QFont.Weight.Normal)
    if not cursor.atStart():
        cursor.insertBlock(block)
    cursor.insertText(text, letters)


def show_report(parent: QWidget, imported: Imported) -> None:
    dialog, report = QDialog(parent), Report()
    dialog.setWindowTitle(QCoreApplication.translate("Import", "Report of the Import"))
    report.show_report(imported)
    buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
    buttons.rejected.connect(dialog.reject)
    layout = QVBoxLayout(dialog)
    layout.addWidget(report)
    layout.addWidget(buttons)
    dialog.resize(parent.size() * 0.6)
    dialog.exec()
    dialog.deleteLater()
