"""Answers the modal dialogs that a test expects, and remembers those it did not."""

from pathlib import Path

from PySide6.QtCore import Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QApplication,
    QFileDialog,
    QLineEdit,
    QMessageBox,
    QProgressDialog,
)


class DialogWatch:
    def __init__(self):
        self.messages = []
        """The text of each message box that was answered."""
        self._answers = []
        self._failures = []
        self._busy = []
        self._timer = QTimer(interval=5)
        self._timer.timeout.connect(self._look)
        self._timer.start()

    def expect(self, answer):
        """`answer(dialog)` must close the next dialog."""
        self._answers.append(answer)

    def press(self, text):
        """Click the button of that text in the next dialog."""
        self.expect(lambda dialog: press(dialog, text))

    def choose_file(self, path):
        def answer(dialog):
            assert isinstance(dialog, QFileDialog)
            dialog.setDirectory(str(Path(path).parent))
            dialog.findChild(QLineEdit, "fileNameEdit").setText(Path(path).name)
            dialog.accept()

        self.expect(answer)

    @property
    def waiting(self):
        return len(self._answers)

    def finish(self):
        self._timer.stop()
        if self._failures:
            raise self._failures[0]
        assert not self._answers, f"{len(self._answers)} expected dialogs never opened"

    def _look(self):
        dialog = QApplication.activeModalWidget()
        if dialog is not None and dialog not in self._busy and not _only_waits(dialog):
            self._busy.append(dialog)
            # A timer does not fire inside its own slot, and an answer may open another dialog.
            QTimer.singleShot(0, lambda: self._answer(dialog))

    def _answer(self, dialog):
        text = dialog.windowTitle()
        if isinstance(dialog, QMessageBox):
            text = f"{dialog.text()} {dialog.informativeText()}".strip()
            self.messages.append(text)
        try:
            assert self._answers, f"stray dialog: {text}"
            self._answers.pop(0)(dialog)
            assert not dialog.isVisible(), f"the answer left the dialog open: {text}"
        except Exception as error:
            self._failures.append(error)
            dialog.done(0)
        self._busy.remove(dialog)


def _only_waits(dialog):
    """A progress dialog comes and goes with the speed of the machine."""
    return isinstance(dialog, QProgressDialog)


def press(widget, text):
    buttons = {
        button.text().replace("&", "").strip(" …"): button
        for button in widget.findChildren(QAbstractButton)
        if button.isVisible()
    }
    assert text in buttons, f"no button {text!r} among {list(buttons)}"
    assert buttons[text].isEnabled(), f"the button {text!r} is disabled"
    QTest.mouseClick(buttons[text], Qt.MouseButton.LeftButton)
