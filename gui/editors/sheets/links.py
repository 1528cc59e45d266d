"""The tables of turnarounds and of connections."""

from collections.abc import Sequence
from typing import Any

from attrs import evolve

from meetpass.line.editing import links
from meetpass.line.model import Line
from meetpass.line.parts import Connection, Turnaround

from ..table.columns import CHOICE, DURATION, FLAG, NAME, NUMBER, Column
from ..table.sheet import LineSheet, Values


class _LinkSheet(LineSheet):
    """What joins the arrival of one train to the departure of another."""

    record: Any
    trains: tuple[str, str]

    def value(self, line: Line, row: int, key: str) -> Any:
        link = self.items(line)[row]
        return links.planned_wait(line, link) if key == "wait" else getattr(link, key)

    def warning(self, line: Line, row: int, key: str) -> str:
        if key == "wait" and self.value(line, row, key) < self.items(line)[row].min_s:
            return self.tr("The timetable leaves less than the least time.")
        return ""

    def changed(self, line: Line, item: Any, values: Values) -> Any:
        named = {key: self.train_named(line, values[key]) for key in self.trains if key in values}
        if "at" in values:
            named["at"] = self.meetpoint_named(line, values["at"])
        if item is not None:
            return evolve(item, **{**values, **named})
        self.require(values, *(c.key for c in self.columns if c.kind is CHOICE))
        return self.record(**{**values, **named})

    def _times(self, least_help: str) -> list[Column]:
        wait_help = self.tr("From the arrival to the departure, by the timetable.")
        return [
            Column("min_s", self.tr("Least time"), DURATION, least_help, optional=True, empty=0),
            Column("wait", self.tr("Planned time"), DURATION, wait_help, derived=True),
        ]


class TurnaroundSheet(_LinkSheet):
    list_name = "turnarounds"
    record = Turnaround
    trains = ("arriving", "leaving")

    def __init__(self) -> None:
        super().__init__()
        self.title = self.tr("Turnarounds")
        self.empty_help = self.tr(
            "In a turnaround one train continues as another. The two hold one track between "
            "them, and a delay carries over."
        )
        self.columns = [
            Column("arriving", self.tr("Train"), CHOICE, aliases=("from",)),
            Column("leaving", self.tr("Continues as"), CHOICE, aliases=("to",)),
            Column("place", self.tr("At"), NAME, derived=True),
            *self._times(self.tr("The least time that it needs to turn round.")),
        ]

    def value(self, line: Line, row: int, key: str) -> Any:
        if key == "place":
            return line.train(line.turnarounds[row].arriving).calls[-1].at
        return super().value(line, row, key)

    def choices(self, line: Line, row: int, key: str) -> Sequence[str]:
        if key == "leaving":
            return links.possible_continuations(line, line.turnarounds[row].arriving)
        return list(line.train_numbers) if key == "arriving" else ()


class ConnectionSheet(_LinkSheet):
    list_name = "connections"
    record = Connection
    trains = ("feeder", "onward")

    def __init__(self) -> None:
        super().__init__()
        self.title = self.tr("Connections")
        self.empty_help = self.tr(
            "In a connection one train waits for another's passengers, crew or wagons. "
            "Every solution keeps the required ones."
        )
        self.columns = [
            Column("feeder", self.tr("From train"), CHOICE, aliases=("from",)),
            Column("onward", self.tr("To train"), CHOICE, aliases=("to",)),
            Column("at", self.tr("At"), CHOICE),
            *self._times(self.tr("The least time that the change takes.")),
            Column("required", self.tr("Required"), FLAG, self.tr("Every solution keeps it.")),
            Column(
                "value",
                self.tr("Value"),
                NUMBER,
                self.tr("What keeping it is worth in Trade-offs: 1 unless given."),
                optional=True,
            ),
        ]

    def choices(self, line: Line, row: int, key: str) -> Sequence[str]:
        link = line.connections[row]
        if key == "at":
            return [call.at for call in line.train(link.feeder).calls]
        if key == "onward":
            return links.possible_connections(line, link.feeder, link.at)
        return list(line.train_numbers) if key == "feeder" else ()
