"""The options of solving, remembered from one day to the next."""

import math
import re
from typing import TypeVar

from PySide6.QtCore import QSettings, QSignalBlocker, Qt
from PySide6.QtWidgets import (
    QComboBox,
    QFormLayout,
    QLineEdit,
    QSizePolicy,
    QSpinBox,
    QToolButton,
    QWidget,
)

from meetpass import limits
from meetpass.decision.methods import IndicatorOptions
from meetpass.decision.scoring import INDICATORS, PENALISED_DELAY, TRAVEL_TIME
from meetpass.errors import InputError, quote
from meetpass.line.options import Options
from meetpass.line.parts import DEFAULT_WEIGHTS
from meetpass.line.timetable import OBJECTIVES
from meetpass.network.instance import Instance
from meetpass.network.options import NetworkOptions
from meetpass.solving.options import DEFAULT_TIME_LIMIT_S, InitialBound, Method

from .. import plain
from .words import Words
from .worker import AnyOptions

_Field = TypeVar("_Field", QComboBox, QSpinBox, QLineEdit)
_USUAL_SOLUTIONS, _USUAL_MARGIN = 5, 20


class OptionsForm(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._form = QFormLayout(self)
        self._form.setContentsMargins(0, 0, 0, 0)
        self._form.setVerticalSpacing(4)
        self._form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        self._fields: dict[str, QComboBox | QSpinBox | QLineEdit] = {}
        self._network: Instance | None = None
        self._add_usual()
        self.more = QToolButton()
        self.more.setText(self.tr("More options"))
        self.more.setCheckable(True)
        self.more.setAutoRaise(True)
        self.more.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self._form.addRow(self.more)
        self._add_further()
        self._restore()
        self.more.toggled.connect(self._arrange)
        for key, field in self._fields.items():
            if isinstance(field, QComboBox):
                changed = field.currentIndexChanged
            else:
                changed = field.valueChanged if isinstance(field, QSpinBox) else field.textChanged
            changed.connect(lambda _, key=key: self._remember(key))
        self.suit(None)

    def suit(self, network: Instance | None) -> None:
        """Offer what applies to that network, or else to lines. Only their objective is kept."""
        self._network, names = network, Words().objectives()
        with QSignalBlocker(self.objective):
            self.objective.clear()
            for key in dict.fromkeys((*self._own_objectives(), *INDICATORS)):
                self.objective.addItem(names[key], key)
            self.objective.insertSeparator(len(self._own_objectives()))
            self.objective.setMaxVisibleItems(self.objective.count())
            if network is None:
                kept = self.objective.findData(str(QSettings().value("solve/objective")))
                self.objective.setCurrentIndex(max(kept, 0))
        self._arrange()

    def options(self, *, may_be_an_indicator: bool = False) -> AnyOptions:
        """Raises `InputError` for text that cannot be used, and unfolds the field it is in."""
        kind: type[AnyOptions] = Options if self._network is None else NetworkOptions
        if self.objective.currentData() not in self._own_objectives():
            if not may_be_an_indicator:
                text = self.tr("the objective “{0}” is only for Solve; choose one of the first")
                raise InputError(text.format(self.objective.currentText()))
            kind = IndicatorOptions
        is_search = self._method() != "heuristic"
        is_varied = self._wants_alternatives() and self.variety.currentData() == "different"
        try:
            return kind(
                method=self._method(),
                objective=self.objective.currentData(),
                solutions=self.solutions.value() if self._wants_alternatives() else 1,
                different_within=self.margin.value() if is_varied else None,
                time_limit=(self.time_limit.value() or math.inf) if is_search else None,
                horizon=(self.horizon.value() or None) if self._has_horizon() else None,
                rule=self.rule.currentData(),
                initial_bound=self._initial_bound(),
                weights=self._weights(),
                threads=self.threads.value() or None,
                seed=self.seed.value(),
            )
        except InputError:
            self.more.setChecked(True)
            raise

    def _add_usual(self) -> None:
        methods = {
            "auto": self.tr("Automatic"),
            "exact": self.tr("Exact (branch and bound)"),
            "heuristic": self.tr("Heuristic (dispatcher's rule)"),
            "greedy": self.tr("Greedy (conflicts in time order)"),
        }
        tip = self.tr("Automatic gives the best plan it can in the time, and stops at a proof.")
        self.method = self._add("method", self.tr("Method"), _choice(methods), tip)
        objectives = QComboBox()
        tip = self.tr("What a plan costs, from the delays of its trains.")
        self.objective = self._add("objective", self.tr("Objective"), objectives, tip)
        horizon = _number(0, limits.MAX_FORECAST_S // 60, 0, self.tr(" min"), step=30)
        horizon.setSpecialValueText(self.tr("Whole timetable"))
        tip = self.tr("Resolve only the conflicts this soon after now, or the first event.")
        self.horizon = self._add("horizon", self.tr("Horizon"), horizon, tip)
        limit = _number(0, limits.DAY_S, int(DEFAULT_TIME_LIMIT_S), self.tr(" s"), step=5)
        limit.setSpecialValueText(self.tr("Until proved or stopped"))
        tip = self.tr("The search ends sooner when it has a proof.")
        self.time_limit = self._add("time_limit", self.tr("Time limit"), limit, tip)
        count = _number(1, limits.MAX_SOLUTIONS, _USUAL_SOLUTIONS)
        tip = self.tr("How many plans to give. Any two differ in the order of some trains.")
        self.solutions = self._add("solutions", self.tr("Solutions"), count, tip)
        kinds = {"best": self.tr("Strictly the best"), "different": self.tr("Really different")}
        tip = self.tr("The very best plans are often nearly alike. Different ones may cost more.")
        self.variety = self._add("variety", self.tr("Alternatives"), _choice(kinds), tip)
        margin = _number(0, 10_000, _USUAL_MARGIN, self.tr("% of the best"), step=5)
        tip = self.tr("How much more than the best a different plan may cost.")
        self.margin = self._add("margin", self.tr("Within"), margin, tip)

    def _add_further(self) -> None:
        rules = {
            "priority": self.tr("Priority, then first out"),
            "fifo": self.tr("First in, first out"),
            "fofi": self.tr("First out, first in"),
        }
        tip = self.tr("Which train the heuristic lets go first.")
        self.rule = self._add("rule", self.tr("Rule"), _choice(rules), tip)
        bounds = {
            "heuristic": self.tr("The heuristic's cost"),
            "infinite": self.tr("Infinite"),
            "given": self.tr("A given cost"),
        }
        tip = self.tr("For the exact method: the highest cost worth looking at.")
        self.bound = self._add("bound", self.tr("Initial bound"), _choice(bounds), tip)
        self.ceiling = self._add("ceiling", self.tr("Highest cost"), QLineEdit(), tip)
        weights = QLineEdit(placeholderText="  ".join(f"{w:.2f}" for w in DEFAULT_WEIGHTS))
        tip = self.tr(
            "The cost of a minute's delay at priority 1, 2, 3 and so on, for trains without a "
            "weight of their own. The last holds for all lower priorities."
        )
        self.weights = self._add("weights", self.tr("Weights"), weights, tip)
        threads = _number(0, limits.MAX_THREADS, 0)
        threads.setSpecialValueText(self.tr("Automatic"))
        tip = self.tr("With one thread, the same seed gives the same result.")
        self.threads = self._add("threads", self.tr("Threads"), threads, tip)
        self.seed = self._add("seed", self.tr("Seed"), _number(0, 2**31 - 1, 0), tip)

    def _add(self, key: str, name: str, field: _Field, tip: str) -> _Field:
        field.setAccessibleName(name)
        field.setToolTip(plain.tool_tip(tip))
        field.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self._form.addRow(name, field)
        self._fields[key] = field
        return field

    def _own_objectives(self) -> tuple[str, ...]:
        return OBJECTIVES if self._network is None else self._network.objectives

    def _has_methods(self) -> bool:
        """The MILP is the only one for travel time, and gives one plan."""
        return bool(self.objective.currentData() != TRAVEL_TIME)

    def _method(self) -> Method:
        method: Method = self.method.currentData() if self._has_methods() else "auto"
        return method

    def _wants_alternatives(self) -> bool:
        return self._has_methods() and self._method() != "heuristic" and self.solutions.value() > 1

    def _has_horizon(self) -> bool:
        return self._network is None or self._network.has_horizon

    def _has_weights(self) -> bool:
        has_priorities = self._network is None or self._network.has_priorities
        objective = self.objective.currentData()
        return has_priorities and ("weighted" in objective or objective == PENALISED_DELAY)

    def _arrange(self) -> None:
        method, unfolded = self._method(), self.more.isChecked()
        self.more.setArrowType(Qt.ArrowType.DownArrow if unfolded else Qt.ArrowType.RightArrow)
        shown = {
            self.margin: self.variety.currentData() == "different",
            self.ceiling: unfolded and self.bound.currentData() == "given",
        } | dict.fromkeys((self.rule, self.bound, self.weights, self.threads, self.seed), unfolded)
        for field, is_shown in shown.items():
            self._form.setRowVisible(field, is_shown)
        for fields, apply in (
            ((self.method,), self._has_methods()),
            ((self.solutions,), self._has_methods() and method != "heuristic"),
            ((self.time_limit, self.threads, self.seed), method != "heuristic"),
            ((self.variety, self.margin), self._wants_alternatives()),
            ((self.bound, self.ceiling), method == "exact"),
            ((self.weights,), self._has_weights()),
            ((self.horizon,), self._has_horizon()),
        ):
            for field in fields:
                field.setEnabled(apply)
                self._form.labelForField(field).setEnabled(apply)

    def _initial_bound(self) -> InitialBound:
        if self._method() != "exact" or self.bound.currentData() == "heuristic":
            return "heuristic"
        if self.bound.currentData() == "infinite":
            return "infinite"
        numbers = _numbers(self.ceiling.text())
        if numbers is None or len(numbers) != 1:
            text = self.tr("the highest cost must be one number, not {0}")
            raise InputError(text.format(quote(self.ceiling.text())))
        return numbers[0]

    def _weights(self) -> tuple[float, ...]:
        return self.weights_by_priority() if self._has_weights() else DEFAULT_WEIGHTS

    def weights_by_priority(self) -> tuple[float, ...]:
        """Whatever the objective. Raises `InputError` for text that cannot be used."""
        if self._network is not None and not self._network.has_priorities:
            return DEFAULT_WEIGHTS
        numbers = _numbers(self.weights.text())
        if numbers is None:
            text = self.tr("the weights must be numbers with spaces between them, not {0}")
            raise InputError(text.format(quote(self.weights.text())))
        return numbers or DEFAULT_WEIGHTS

    def _remember(self, key: str) -> None:
        field = self._fields[key]
        if isinstance(field, QComboBox):
            value = field.currentData()
        else:
            value = field.value() if isinstance(field, QSpinBox) else field.text()
        if field is not self.objective or self._network is None:
            QSettings().setValue(f"solve/{key}", value)
        self._arrange()

    def _restore(self) -> None:
        settings = QSettings()
        for key, field in self._fields.items():
            text = str(settings.value(f"solve/{key}", ""))
            if isinstance(field, QComboBox):
                field.setCurrentIndex(max(field.findData(text), 0))
            elif isinstance(field, QLineEdit):
                field.setText(text)
            elif re.fullmatch("[0-9]{1,10}", text):
                field.setValue(min(int(text), field.maximum()))


def _choice(texts: dict[str, str]) -> QComboBox:
    box = QComboBox()
    for key, text in texts.items():
        box.addItem(text, key)
    return box


def _number(low: int, high: int, value: int, suffix: str = "", *, step: int = 1) -> QSpinBox:
    return QSpinBox(minimum=low, maximum=high, value=value, suffix=suffix, singleStep=step)


def _numbers(text: str) -> tuple[float, ...] | None:
    """`3 2 1`, `0,7; 0,2` or `0.7,0.2`: a lone comma between digits is a decimal one."""
    parts = re.split(r"[\s;/]+|,\s", text.strip(" ,"))
    if len(parts) == 1 and ("." in text or text.count(",") > 1):
        parts = parts[0].split(",")
    try:
        return tuple(float(part.replace(",", ".")) for part in parts if part)
    except ValueError:
        return None
