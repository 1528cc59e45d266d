"""The row of options above a front or a comparison."""

import math
from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QSpinBox, QWidget

from meetpass import limits
from meetpass.decision import options as defaults
from meetpass.decision.costings import objectives_of
from meetpass.decision.options import ComparisonOptions, FrontOptions
from meetpass.decision.scoring import PENALISED_DELAY, Scoring

from .. import plain
from ..document.subject import Subject
from ..solutions.words import Words

_DAY_MIN = limits.DAY_S // 60


class Controls(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._row = QHBoxLayout(self)
        self._row.setContentsMargins(0, 0, 0, 0)
        self._is_for_front = True
        self.objective, self.method = QComboBox(), QComboBox()
        self._add(self.objective, self.tr("Objective"), self.tr("The cost that is traded."))
        self.objective.setSizeAdjustPolicy(
            QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        self.objective.setMinimumContentsLength(18)
        self.objective.setMinimumWidth(120)
        for key, text in {
            "exact": self.tr("Exact"),
            "add": self.tr("Add"),
            "remove": self.tr("Remove"),
            "exhaustive": self.tr("Exhaustive"),
        }.items():
            self.method.addItem(text, key)
        tip = self.tr("Exact finds every point. Add and Remove change one connection at a time.")
        self._add(self.method, self.tr("Method"), tip)
        self.rounds = _number(limits.MAX_ROUNDS, defaults.DEFAULT_ROUNDS, self.tr("Rounds: {0}"))
        tip = self.tr("How often the inefficient plans get a target and are solved again.")
        self._add(self.rounds, self.tr("Rounds"), tip)
        usual = Scoring()
        self.penalty = _number(_DAY_MIN, usual.penalty, self.tr("Penalty {0} min"))
        tip = self.tr("What an arrival past the threshold counts on top of its delay.")
        self._add(self.penalty, self.tr("Penalty"), tip)
        self.threshold = _number(_DAY_MIN, usual.penalty_after, self.tr("after {0} min"))
        self._add(self.threshold, self.tr("Threshold"), self.tr("A greater delay is penalised."))
        self.time_limit = _number(limits.DAY_S, defaults.FRONT_TIME_LIMIT_S, self.tr("Up to {0} s"))
        self.time_limit.setSpecialValueText(self.tr("No time limit"))
        self.time_limit.setSingleStep(10)
        self._add(self.time_limit, self.tr("Time limit"), self.tr("For all solves together."))
        self.objective.currentIndexChanged.connect(self._arrange)

    def suit(self, subject: Subject) -> None:
        names = Words().objectives()
        with QSignalBlocker(self.objective):
            self.objective.clear()
            for key in objectives_of(subject):
                self.objective.addItem(names[key], key)
        view = self.objective.view()
        view.setMinimumWidth(view.sizeHintForColumn(0) + 30)
        self._arrange()

    def set_for_front(self, is_for_front: bool) -> None:
        self._is_for_front = is_for_front
        self._arrange()

    def options(self, weights: Sequence[float]) -> FrontOptions | ComparisonOptions:
        common: dict[str, Any] = {
            "weights": weights,
            "penalty": self.penalty.value(),
            "penalty_after": self.threshold.value(),
            "time_limit": self.time_limit.value() or math.inf,
        }
        if not self._is_for_front:
            return ComparisonOptions(rounds=self.rounds.value(), **common)
        objective, method = self.objective.currentData(), self.method.currentData()
        return FrontOptions(objective=objective, method=method, **common)

    def _add(self, field: QWidget, name: str, tip: str) -> None:
        field.setAccessibleName(name)
        field.setToolTip(plain.tool_tip(self.tr("{0}. {1}").format(name, tip)))
        self._row.addWidget(field)

    def _arrange(self) -> None:
        has_penalty = not self._is_for_front or self.objective.currentData() == PENALISED_DELAY
        for field in (self.objective, self.method):
            field.setVisible(self._is_for_front)
        for number in (self.penalty, self.threshold):
            number.setVisible(has_penalty)
        self.rounds.setVisible(not self._is_for_front)


def _number(most: int, value: float, text: str) -> QSpinBox:
    prefix, _, suffix = text.partition("{0}")
    return QSpinBox(maximum=most, value=round(value), prefix=prefix, suffix=suffix)
