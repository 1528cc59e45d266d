"""Asks which kind of job shop a file is meant as, since the file does not say."""

from PySide6.QtCore import QSettings
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QRadioButton, QVBoxLayout, QWidget

from meetpass.network.job_shop import Variant

from .. import plain

_KEY = "files/job_shop"


class VariantDialog(QDialog):
    def __init__(self, parent: QWidget, file_name: str) -> None:
        super().__init__(parent)
        self.setWindowTitle(self.tr("Open Job Shop"))
        texts: dict[Variant, str] = {
            "classic": self.tr("&Classic: in a buffer, so that its machine is free"),
            "blocking-swap": self.tr("Blocking with &swaps: on its machine, and jobs may swap"),
            "blocking": self.tr("&Blocking: on its machine, and jobs may not swap, like trains"),
        }
        question = self.tr("“{0}” is a job shop. Where does a job wait for its next machine?")
        layout = QVBoxLayout(self)
        layout.addWidget(plain.label(question.format(plain.breakable(file_name)), wrap=True))
        self._choices = {variant: QRadioButton(text) for variant, text in texts.items()}
        for variant, choice in self._choices.items():
            layout.addWidget(choice)
            if variant in ("classic", QSettings().value(_KEY)):
                choice.setChecked(True)
                choice.setFocus()
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        buttons.addButton(self.tr("Open"), QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        layout.addSpacing(8)
        layout.addWidget(buttons)

    def ask(self) -> Variant | None:
        accepted = self.exec()
        self.deleteLater()
        if not accepted:
            return None
        variant = next(variant for variant, choice in self._choices.items() if choice.isChecked())
        QSettings().setValue(_KEY, variant)
        return variant
