"""The tables of demand, and of a region's delays."""

from collections.abc import Mapping, Sequence
from typing import Any

from attrs import evolve

from meetpass.errors import InputError
from meetpass.line.editing.draft import put, without
from meetpass.line.editing.typed import read_choice
from meetpass.line.parts import Delay, Demand
from meetpass.passengers.region import changed, is_for_passengers, stations_of

from ..document import Document
from ..document.subject import NO_LINE
from ..editors.table.columns import CHOICE, DURATION, NUMBER, TIME, Column
from ..editors.table.sheet import Sheet, Values, at_cell


class _ListSheet(Sheet[Any]):
    record: Any

    def subject_of(self, document: Document) -> Any:
        return document.subject if is_for_passengers(document.subject) else NO_LINE

    def write(self, subject: Any, edits: Mapping[int, Values]) -> Any:
        items, entries = self.items(subject), {}
        for row, values in edits.items():
            item, read = items[row] if row < len(items) else None, {}
            for key, value in values.items():
                with at_cell(row, key):
                    read[key] = self.read(subject, item, key, value)
            with at_cell(row):
                entries[row] = self._new(read) if item is None else evolve(item, **read)
        return changed(subject, **{self.list_name: put(items, entries)})

    def remove(self, subject: Any, rows: Sequence[int]) -> Any:
        return changed(subject, **{self.list_name: without(self.items(subject), rows)})

    def read(self, subject: Any, item: Any, key: str, value: Any) -> Any:
        raise NotImplementedError

    def _new(self, values: Values) -> Any:
        for column in self.columns:
            if column.key not in values:
                raise InputError(self.tr("this row needs a value under “{0}”").format(column.title))
        return self.record(**values)


class DemandSheet(_ListSheet):
    list_name, record = "demand", Demand

    def __init__(self) -> None:
        super().__init__()
        self.title = self.tr("Demand")
        self.empty_help = self.tr(
            "Who travels? Add groups of passengers, paste them, or import a table or an "
            "origin-destination matrix. Start then decides which trains wait for them."
        )
        self.columns = [
            Column("origin", self.tr("From"), CHOICE, aliases=("origin",)),
            Column("destination", self.tr("To"), CHOICE, aliases=("destination",)),
            Column("time", self.tr("Time"), TIME, self.tr("When they are at their station.")),
            Column("passengers", self.tr("Passengers"), NUMBER, aliases=("count",)),
        ]

    def choices(self, subject: Any, row: int, key: str) -> Sequence[str]:
        return stations_of(subject) if key in ("origin", "destination") else ()

    def warning(self, subject: Any, row: int, key: str) -> str:
        entry = subject.demand[row]
        is_idle = key == "destination" and entry.origin == entry.destination
        return self.tr("The journey ends where it begins.") if is_idle else ""

    def read(self, subject: Any, item: Any, key: str, value: Any) -> Any:
        if key == "time":
            return value.seconds if item is None else value.instead_of(item.time)
        if key == "passengers":
            return value
        return read_choice(value, self.tr("station"), stations_of(subject))


class DelaySheet(_ListSheet):
    list_name, record = "disturbances", Delay

    def __init__(self) -> None:
        super().__init__()
        self.title = self.tr("Delays")
        self.empty_help = self.tr("No train is late. Add a delay to see who should wait for it.")
        self.columns = [
            Column("train", self.tr("Train"), CHOICE),
            Column("at", self.tr("At"), CHOICE),
            Column("event", self.tr("Event"), CHOICE),
            Column("delay_s", self.tr("Delay"), DURATION),
        ]

    def choices(self, subject: Any, row: int, key: str) -> Sequence[str]:
        if key == "at":
            name = subject.disturbances[row].train
            return [call.at for train in subject.trains if train.id == name for call in train.calls]
        return self._known(subject, key)

    def read(self, subject: Any, item: Any, key: str, value: Any) -> Any:
        what = {"train": self.tr("train"), "at": self.tr("station"), "event": self.tr("event")}
        return read_choice(value, what[key], self._known(subject, key)) if key in what else value

    def _known(self, subject: Any, key: str) -> Sequence[str]:
        if key == "train":
            return [train.id for train in subject.trains]
        if key == "at":
            return list(subject.stations)
        return ("arrival", "departure") if key == "event" else ()
