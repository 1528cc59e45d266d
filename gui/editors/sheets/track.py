"""The tables of meetpoints and of segments."""

from collections.abc import Mapping, Sequence
from typing import Any

from attrs import evolve

from meetpass.clock import format_duration
from meetpass.errors import InputError
from meetpass.line.editing import meetpoints, running
from meetpass.line.model import Line
from meetpass.line.parts import Meetpoint

from ..table.columns import DURATION, FLAG, NAME, NUMBER, WHOLE, Column, measure
from ..table.sheet import LineSheet, Values


class MeetpointSheet(LineSheet):
    list_name = "meetpoints"
    typed_rows = True

    def __init__(self) -> None:
        super().__init__()
        self.title = self.tr("Meetpoints")
        self.columns = [
            Column(
                "name",
                self.tr("Meetpoint"),
                NAME,
                self.tr("A station, loop or halt."),
                aliases=("station",),
            ),
            Column(
                "km",
                self.tr("km"),
                measure("km"),
                self.tr("Its place on the line, for the diagram and the times of new trains."),
                optional=True,
            ),
            Column(
                "capacity",
                self.tr("Tracks"),
                WHOLE,
                self.tr("How many trains it holds at once. 1 is a halt without a loop."),
                optional=True,
            ),
            Column(
                "safety_s",
                self.tr("Safety interval"),
                DURATION,
                self.tr("The least time between arrivals or departures of two trains here."),
                optional=True,
                empty=0,
                aliases=("safety",),
            ),
        ]

    def implied(self, line: Line, row: int, key: str) -> str:
        return self.tr("no limit") if key == "capacity" else ""

    def warning(self, line: Line, row: int, key: str) -> str:
        if key == "km" and not meetpoints.km_in_order(line.meetpoints[max(row - 1, 0) : row + 2]):
            return self.tr("This km does not lie between those of its neighbours.")
        return ""

    def changed(self, line: Line, item: Any, values: Values) -> Any:
        if item is None:
            self.require(values, "name")
        return evolve(item or Meetpoint(values["name"]), **values)

    def store(self, line: Line, changed: Mapping[int, Any]) -> Line:
        return meetpoints.update_meetpoints(line, changed)

    def remove(self, line: Line, rows: Sequence[int]) -> Line:
        return meetpoints.delete_meetpoints(line, rows)


class SegmentSheet(LineSheet):
    list_name = "segments"
    can_grow = False

    def __init__(self) -> None:
        super().__init__()
        self.title = self.tr("Segments")
        self.columns = [
            Column("from", self.tr("From"), NAME, names_row=True),
            Column("to", self.tr("To"), NAME, names_row=True),
            Column("length", self.tr("Length (km)"), NUMBER, derived=True),
            Column(
                "tracks",
                self.tr("Tracks"),
                WHOLE,
                self.tr("1, or 2 for one track in each direction."),
            ),
            Column(
                "headway_s",
                self.tr("Headway"),
                DURATION,
                self.tr("The least time between following trains."),
                optional=True,
                empty=0,
            ),
            Column(
                "clearance_s",
                self.tr("Clearance"),
                DURATION,
                self.tr("The least time from one train's exit to the entry of one that waited."),
                optional=True,
            ),
            Column(
                "one_train",
                self.tr("One train only"),
                FLAG,
                self.tr("A following train also waits until the segment is clear."),
            ),
        ]

    def value(self, line: Line, row: int, key: str) -> Any:
        first, second = line.meetpoints[row : row + 2]
        if key == "length":
            return running.distance_km(first, second)
        return {"from": first.name, "to": second.name}.get(key) or super().value(line, row, key)

    def implied(self, line: Line, row: int, key: str) -> str:
        return format_duration(line.segments[row].clearance) if key == "clearance_s" else ""

    def remove(self, line: Line, rows: Sequence[int]) -> Line:
        raise InputError(self.tr("to remove a segment, delete one of its meetpoints"))
