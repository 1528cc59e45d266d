"""The options of delay management, in one row."""

import math

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QLabel, QSpinBox, QWidget

from meetpass.limits import DAY_S
from meetpass.passengers.options import STRANDED_PENALTY_MIN, TIME_LIMIT_S, ManagementOptions

from .. import plain


class Controls(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._row = QHBoxLayout(self)
        self._row.setContentsMargins(0, 0, 0, 0)
        tip = self.tr("The least time for a change of trains. It is saved with the work.")
        self.transfer = self._add(self.tr("Change"), self.tr(" s"), 0, 30, tip)
        self.transfer.setKeyboardTracking(False)
        tip = self.tr("The delay that a passenger counts for who is left with no journey.")
        self.penalty = self._add(
            self.tr("Stranded"), self.tr(" min"), STRANDED_PENALTY_MIN, 30, tip
        )
        self.penalty.setMaximum(7 * 24 * 60)
        tip = self.tr("The search ends sooner when it has a proof.")
        self.time_limit = self._add(self.tr("Time limit"), self.tr(" s"), TIME_LIMIT_S, 10, tip)
        self.time_limit.setSpecialValueText(self.tr("None"))
        self.any_wait = QCheckBox(self.tr("Any wait"))
        tip = self.tr("Trains may also wait for unplanned changes, and for latecomers.")
        self.any_wait.setToolTip(plain.tool_tip(tip))
        self._row.addWidget(self.any_wait)

    def show_transfer(self, seconds: int) -> None:
        with QSignalBlocker(self.transfer):
            self.transfer.setMaximum(max(seconds, DAY_S))
            self.transfer.setValue(seconds)

    def options(self) -> ManagementOptions:
        return ManagementOptions(
            stranded_penalty=self.penalty.value(),
            time_limit=self.time_limit.value() or math.inf,
            any_wait=self.any_wait.isChecked(),
        )

    def _add(self, name: str, unit: str, value: float, step: int, tip: str) -> QSpinBox:
        field = QSpinBox(maximum=DAY_S, suffix=unit, singleStep=step, value=int(value))
        field.setAccessibleName(name)
        field.setToolTip(plain.tool_tip(tip))
        label = QLabel(name)
        label.setBuddy(field)
        self._row.addWidget(label)
        self._row.addWidget(field)
        self._row.addSpacing(6)
        return field
