"""The table of trains."""

from collections.abc import Mapping, Sequence
from typing import Any

from attrs import evolve
from PySide6.QtGui import QColor, QGuiApplication

from meetpass.line.editing import timing, trains
from meetpass.line.editing.classes import in_class
from meetpass.line.editing.typed import read_choice
from meetpass.line.model import Line
from meetpass.line.parts import Train

from ...diagram import train_colour
from ..table.columns import CHOICE, NAME, NUMBER, TIME, WHOLE, Column
from ..table.sheet import LineSheet, Values


class TrainSheet(LineSheet):
    list_name = "trains"

    def __init__(self) -> None:
        super().__init__()
        self.title = self.tr("Trains")
        self.empty_help = self.tr(
            "No trains yet. Choose Add Train, or paste rows of number, class, from, departure "
            "and to."
        )
        ends = self.tr("Choose another meetpoint to extend the train or cut it back.")
        self.columns = [
            Column("id", self.tr("Train"), NAME, aliases=("number", "no", "train number")),
            Column("train_class", self.tr("Class"), CHOICE, optional=True),
            Column("origin", self.tr("From"), CHOICE, ends),
            Column(
                "departure", self.tr("Departs"), TIME, self.tr("The whole train moves with it.")
            ),
            Column("destination", self.tr("To"), CHOICE, ends),
            Column("arrival", self.tr("Arrives"), TIME, derived=True),
            Column("priority", self.tr("Priority"), WHOLE, self.tr("1 is the highest.")),
            Column(
                "weight",
                self.tr("Weight"),
                NUMBER,
                self.tr("The cost of a minute's delay. Left empty, it follows the priority."),
                optional=True,
            ),
        ]

    def value(self, line: Line, row: int, key: str) -> Any:
        train = line.trains[row]
        match key:
            case "origin":
                return train.calls[0].at
            case "departure":
                return train.calls[0].departure
            case "destination":
                return train.calls[-1].at
            case "arrival":
                return train.calls[-1].arrival
        return getattr(train, key)

    def implied(self, line: Line, row: int, key: str) -> str:
        return NUMBER.show(line.trains[row].weight_among()) if key == "weight" else ""

    def choices(self, line: Line, row: int, key: str) -> Sequence[str]:
        if key == "train_class":
            return [train_class.name for train_class in line.classes]
        return list(line.meetpoint_numbers) if key in ("origin", "destination") else ()

    def decoration(self, line: Line, row: int, key: str) -> QColor | None:
        if key != "id":
            return None
        return train_colour(line, line.trains[row], QGuiApplication.palette())

    def changed(self, line: Line, item: Any, values: Values) -> Any:
        train: Train = item or self._new(line, values)
        if "train_class" in values and self._class(line, values) != train.train_class:
            train = in_class(line, train, self._class(line, values))
        train = trains.with_ends(line, train, *self._ends(line, values, trains.ends_of(train)))
        if "departure" in values:
            departure = values["departure"].instead_of(train.calls[0].departure)
            if departure != train.calls[0].departure:
                train = timing.with_departure(train, 0, departure)
        own = [k for k in ("id", "priority", "weight") if k in values]
        changes = {k: values[k] for k in own if values[k] != getattr(train, k)}
        return evolve(train, **changes) if changes else train

    def store(self, line: Line, changed: Mapping[int, Any]) -> Line:
        return trains.update_trains(line, changed)

    def remove(self, line: Line, rows: Sequence[int]) -> Line:
        return trains.delete_trains(line, [line.trains[row].id for row in rows])

    def _new(self, line: Line, values: Values) -> Train:
        self.require(values, "id", "origin", "departure", "destination")
        train_class, ends = self._class(line, values), self._ends(line, values, ("", ""))
        stops = trains.usual_stops(line, train_class)
        departure = values["departure"].seconds
        return trains.build_train(line, values["id"], train_class, ends, departure, stops=stops)

    def _class(self, line: Line, values: Values) -> str | None:
        text = values.get("train_class")
        return text and read_choice(text, self.tr("class"), self.choices(line, 0, "train_class"))

    def _ends(self, line: Line, values: Values, present: tuple[str, str]) -> tuple[str, str]:
        return (
            self.meetpoint_named(line, values.get("origin", present[0])),
            self.meetpoint_named(line, values.get("destination", present[1])),
        )
