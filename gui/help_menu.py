"""The Help menu."""

from html import escape

from PySide6.QtCore import qVersion
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QMenu,
    QMessageBox,
    QTextBrowser,
    QVBoxLayout,
    QWidget,
)

from meetpass.version import VERSION

from .actions import action, fill


class HelpMenu(QMenu):
    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self.setTitle(self.tr("&Help"))
        self._window = window
        keys = QKeySequence.StandardKey.HelpContents
        guide = action(self, self.tr("&Quick Guide"), self._guide, keys=keys, icon_name="help")
        fill(self, [guide, action(self, self.tr("&About Meetpass"), self._about)])

    def _about(self) -> None:
        text = self.tr("Meetpass {0}\n\nA planner for single-track railways.\nIt runs on Qt {1}.")
        QMessageBox.about(self._window, self.tr("About Meetpass"), text.format(VERSION, qVersion()))

    def _guide(self) -> None:
        dialog = QDialog(self._window)
        dialog.setWindowTitle(self.tr("Quick Guide"))
        browser = QTextBrowser()
        browser.setAccessibleName(dialog.windowTitle())
        browser.document().setDocumentMargin(12)
        browser.setHtml("".join(_section(*section) for section in self._sections()))
        buttons = QDialogButtonBox()
        buttons.addButton(self.tr("Close"), QDialogButtonBox.ButtonRole.RejectRole)
        buttons.rejected.connect(dialog.reject)
        layout = QVBoxLayout(dialog)
        layout.addWidget(browser)
        layout.addWidget(buttons)
        dialog.resize(720, 500)
        dialog.exec()
        dialog.deleteLater()

    def _sections(self) -> list[tuple[str, list[tuple[str, str]]]]:
        steps = [
            (self.tr("Build a line"), self.tr("File > New, then type or paste the stations.")),
            (
                self.tr("Add trains"),
                self.tr("Train > Add Train. Then Reverse and Repeat fill the day."),
            ),
            (
                self.tr("Resolve conflicts"),
                self.tr("Drag a train or a stop in the diagram, or press Solve."),
            ),
            (
                self.tr("Compare"),
                self.tr("Pick a solution at the side, or open Compare. Adopt the one you like."),
            ),
            (
                self.tr("Networks"),
                self.tr("File > Open also takes networks, DISPLIB problems and job shops."),
            ),
            (self.tr("Print"), self.tr("File > Print, or Export for PDF, SVG and PNG.")),
        ]
        typing = [
            (self.tr("Times"), self.tr("815, 8.15 or 08:15:30. 0:10 after 23:55 is the next day.")),
            (
                self.tr("Another day"),
                self.tr("8:15 +1 is on the second day, 8:15 +0 on the first."),
            ),
            (self.tr("Durations"), self.tr("2 and 1.5 are minutes. 90 s and 1:30 are 90 seconds.")),
            (self.tr("Faint values"), self.tr("They follow from other cells.")),
        ]
        keys = [
            (self.tr("Enter, F2"), self.tr("Edit a cell. Tab enters it and opens the next.")),
            (self.tr("Del"), self.tr("Empty the selected cells, or delete whole selected rows.")),
            (self.tr("Shift+Space"), self.tr("Select the row.")),
            (self.tr("Ctrl+C, Ctrl+V"), self.tr("Copy to and paste from a spreadsheet.")),
            (self.tr("Ctrl+1 to 9"), self.tr("Go to a table.")),
            (self.tr("F8"), self.tr("Go to the next conflict.")),
            (self.tr("Ctrl+Z"), self.tr("Undo any change.")),
        ]
        return [
            (self.tr("From stations to paper"), steps),
            (self.tr("Typing"), typing),
            (self.tr("Keys"), keys),
        ]


def _section(title: str, rows: list[tuple[str, str]]) -> str:
    cells = (
        f'<tr><td width="150"><b>{escape(a)}</b></td><td>{escape(b)}</td></tr>' for a, b in rows
    )
    return f'<h3>{escape(title)}</h3><table cellspacing="4">{"".join(cells)}</table>'
