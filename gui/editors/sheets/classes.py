"""The table of train classes."""

from collections.abc import Mapping, Sequence
from typing import Any

from attrs import evolve
from PySide6.QtGui import QColor

from meetpass.errors import InputError
from meetpass.line.editing import classes
from meetpass.line.model import Line
from meetpass.line.parts import TrainClass

from ..table.columns import COLOUR, NAME, NUMBER, WHOLE, Column, measure
from ..table.sheet import LineSheet, Values


class ClassSheet(LineSheet):
    list_name = "classes"
    typed_rows = True

    def __init__(self) -> None:
        super().__init__()
        self.title = self.tr("Classes")
        self.empty_help = self.tr(
            "A class, such as Express or Freight, gives its trains their priority, their colour "
            "and the speed from which their times are computed."
        )
        self.columns = [
            Column("name", self.tr("Class"), NAME),
            Column(
                "priority",
                self.tr("Priority"),
                WHOLE,
                self.tr("1 is the highest. A change is carried to the trains of the class."),
            ),
            Column(
                "weight",
                self.tr("Weight"),
                NUMBER,
                self.tr("The cost of a minute's delay. A change is carried to the trains."),
                optional=True,
            ),
            Column(
                "colour",
                self.tr("Colour"),
                COLOUR,
                self.tr("Double-click or press Space to choose it, or type it."),
                optional=True,
                aliases=("color",),
            ),
            Column(
                "speed_kmh",
                self.tr("Speed (km/h)"),
                measure("km/h"),
                self.tr("The average speed of new trains. Those already there keep their times."),
                optional=True,
            ),
            Column("trains", self.tr("Trains"), WHOLE, derived=True),
        ]

    def value(self, line: Line, row: int, key: str) -> Any:
        if key == "trains":
            return sum(train.train_class == line.classes[row].name for train in line.trains)
        return super().value(line, row, key)

    def implied(self, line: Line, row: int, key: str) -> str:
        if key == "weight":
            return NUMBER.show(classes.usual_weight(line.classes[row].priority))
        return self.tr("automatic") if key == "colour" else ""

    def decoration(self, line: Line, row: int, key: str) -> QColor | None:
        colour = line.classes[row].colour
        return QColor(colour) if key == "colour" and colour else None

    def changed(self, line: Line, item: Any, values: Values) -> Any:
        if item is None:
            self.require(values, "name")
        try:
            return evolve(item or TrainClass(values["name"]), **values)
        except InputError as error:
            raise InputError(str(error).replace("speed_kmh", self.tr("the speed"))) from None

    def store(self, line: Line, changed: Mapping[int, Any]) -> Line:
        return classes.update_classes(line, changed)

    def remove(self, line: Line, rows: Sequence[int]) -> Line:
        return classes.delete_classes(line, rows)
