"""The table of disturbances. Each kind uses some of its columns."""

from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import QCoreApplication

from meetpass.errors import InputError
from meetpass.line.editing.typed import read_choice
from meetpass.line.model import Line
from meetpass.line.parts import Closure, Delay, SlowTrain, SpeedRestriction, Window

from ..table.columns import CHOICE, DURATION, TIME, Column, measure
from ..table.sheet import LineSheet, Values

_USED: dict[Any, tuple[str, ...]] = {
    Delay: ("train", "place", "event", "delay_s"),
    SlowTrain: ("train", "place", "percent"),
    Closure: ("place", "start", "end"),
    SpeedRestriction: ("place", "start", "end", "run_s"),
}


def kind_names() -> dict[Any, str]:
    return {
        Delay: QCoreApplication.translate("Disturbance", "Delay"),
        SlowTrain: QCoreApplication.translate("Disturbance", "Slow train"),
        Closure: QCoreApplication.translate("Disturbance", "Closure"),
        SpeedRestriction: QCoreApplication.translate("Disturbance", "Speed restriction"),
    }


def segment_names(line: Line) -> list[str]:
    return [line.segment_name(segment) for segment in range(len(line.segments))]


class DisturbanceSheet(LineSheet):
    list_name = "disturbances"

    def __init__(self) -> None:
        super().__init__()
        self.title = self.tr("Disturbances")
        self.empty_help = self.tr(
            "A disturbance is a late or slow train, a closed segment or a speed restriction. "
            "Add one here, or right-click in the diagram."
        )
        self._kinds = kind_names()
        self.columns = [
            Column("kind", self.tr("Kind"), CHOICE),
            Column("train", self.tr("Train"), CHOICE, optional=True),
            Column("place", self.tr("Place"), CHOICE, aliases=("at", "between")),
            Column("event", self.tr("Event"), CHOICE, optional=True),
            Column("delay_s", self.tr("Delay"), DURATION, optional=True),
            Column("percent", self.tr("Slower by (%)"), measure("%"), optional=True),
            Column("start", self.tr("From"), TIME, optional=True),
            Column("end", self.tr("Until"), TIME, optional=True),
            Column(
                "run_s",
                self.tr("Least run"),
                DURATION,
                self.tr("The time that a train needs for the segment under the restriction."),
                optional=True,
            ),
        ]

    def value(self, line: Line, row: int, key: str) -> Any:
        return self._values(line, line.disturbances[row]).get(key)

    def applies(self, line: Line, row: int, key: str) -> bool:
        return key in _USED[type(line.disturbances[row])]

    def choices(self, line: Line, row: int, key: str) -> Sequence[str]:
        item = line.disturbances[row]
        if isinstance(item, Window):
            return segment_names(line) if key == "place" else ()
        if key == "place":
            return [call.at for call in line.train(item.train).calls]
        return {"train": list(line.train_numbers), "event": ["arrival", "departure"]}.get(key, ())

    def changed(self, line: Line, item: Any, values: Values) -> Any:
        cells = {**(self._values(line, item) if item else {}), **values}
        self.require(cells, "kind")
        kinds = {name: kind for kind, name in self._kinds.items()}
        name = read_choice(cells["kind"].replace("_", " "), self.tr("kind"), kinds)
        kind = kinds[name]
        for column in self.columns[1:]:
            if column.key not in _USED[kind] and values.get(column.key) is not None:
                raise InputError(self.tr("“{0}” does not go with {1}").format(column.title, name))
        cells["event"] = cells.get("event") or "departure"
        self.require(cells, *_USED[kind])
        fields = {key: cells[key] for key in _USED[kind] if key != "place"}
        if issubclass(kind, Window):
            return kind(**{**fields, **self._window(line, item, cells, values)})
        if "event" in fields:
            fields["event"] = read_choice(
                cells["event"], self.tr("event"), ("arrival", "departure")
            )
        fields["train"] = self.train_named(line, cells["train"])
        return kind(at=self.meetpoint_named(line, cells["place"]), **fields)

    def _window(self, line: Line, item: Any, cells: Values, values: Values) -> dict[str, Any]:
        names = segment_names(line)
        segment = names.index(read_choice(cells["place"], self.tr("segment"), names))
        between = tuple(meetpoint.name for meetpoint in line.meetpoints[segment : segment + 2])
        if isinstance(item, Window) and line.segment_number(item) == segment:
            between = item.between
        start, end = cells["start"], cells["end"]
        if "start" in values:
            start = start.instead_of(getattr(item, "start", 0))
        if "end" in values:
            end = end.after(start)
        return {"between": between, "start": start, "end": end}

    def _values(self, line: Line, item: Any) -> dict[str, Any]:
        values = {key: getattr(item, key, None) for key in _USED[type(item)]}
        on_segment = isinstance(item, Window)
        values["place"] = line.segment_name(line.segment_number(item)) if on_segment else item.at
        values["kind"] = self._kinds[type(item)]
        return values
