"""The table of one train's calls."""

from collections.abc import Mapping, Sequence
from typing import Any

from attrs import evolve

from meetpass.clock import format_duration
from meetpass.errors import InputError
from meetpass.line.editing import timing, trains
from meetpass.line.model import Line
from meetpass.line.parts import Call, Train

from ..table.columns import DURATION, NAME, TIME, Column
from ..table.sheet import LineSheet, Values, at_cell

_PLANNED = {"min_dwell_s": "dwell", "min_run_s": "run"}


class CallSheet(LineSheet):
    can_grow = False

    def __init__(self) -> None:
        super().__init__()
        self.train_id: str | None = None
        self.title = self.tr("Calls")
        self.empty_help = self.tr("Select a train to see and change its times.")
        follows = self.tr("Type 815, 8.15 or 08:15:30. The rest of the train follows.")
        self.columns = [
            Column("at", self.tr("Meetpoint"), NAME, names_row=True, aliases=("station",)),
            Column("arrival", self.tr("Arrives"), TIME, follows, optional=True, aliases=("arr",)),
            Column("departure", self.tr("Departs"), TIME, follows, optional=True, aliases=("dep",)),
            Column(
                "dwell",
                self.tr("Stop"),
                DURATION,
                self.tr("How long it stands here. Empty when it runs through."),
                optional=True,
            ),
            Column(
                "run",
                self.tr("Run"),
                DURATION,
                self.tr("The time to the next meetpoint."),
                optional=True,
            ),
            Column(
                "min_dwell_s",
                self.tr("Least stop"),
                DURATION,
                self.tr("The shortest stop when it is late. Left empty, it is the planned one."),
                optional=True,
            ),
            Column(
                "min_run_s",
                self.tr("Least run"),
                DURATION,
                self.tr("The fastest run when it is late. Left empty, it is the planned one."),
                optional=True,
            ),
        ]

    def items(self, line: Line) -> Sequence[Call]:
        number = line.train_numbers.get(self.train_id or "")
        return () if number is None else line.trains[number].calls

    def value(self, line: Line, row: int, key: str) -> Any:
        calls = self.items(line)
        call, last = calls[row], row == len(calls) - 1
        dwell = call.departure - call.arrival
        if key == "run":
            return None if last else calls[row + 1].arrival - call.departure
        if key == "dwell":
            return dwell or None
        idle = (key == "arrival" and row == 0) or (key == "departure" and last)
        return None if idle and not dwell else getattr(call, key)

    def implied(self, line: Line, row: int, key: str) -> str:
        planned = self.value(line, row, _PLANNED[key]) if key in _PLANNED else None
        return "" if planned is None else format_duration(planned)

    def applies(self, line: Line, row: int, key: str) -> bool:
        return key not in ("run", "min_run_s") or row < len(self.items(line)) - 1

    def warning(self, line: Line, row: int, key: str) -> str:
        if key in _PLANNED and self.applies(line, row, key):
            least, planned = (self.value(line, row, k) or 0 for k in (key, _PLANNED[key]))
            if least > planned:
                return self.tr("This is longer than planned, so the train will be late.")
        return ""

    def write(self, line: Line, edits: Mapping[int, Values]) -> Line:
        number = line.train_number(self.train_id or "")
        train = line.trains[number]
        for row, values in edits.items():
            with at_cell(row):
                train = self._with_times(train, row, values)
                has_run = "run" in values and row + 1 < len(train.calls)
                if has_run and "arrival" not in edits.get(row + 1, ()):
                    if values["run"] is None:
                        raise InputError(self.tr("the run to the next meetpoint needs a duration"))
                    arrival = train.calls[row].departure + values["run"]
                    train = timing.with_arrival(train, row + 1, arrival)
        # Last, because times that are shortened on the way would shorten these too.
        calls = list(train.calls)
        for row, values in edits.items():
            calls[row] = evolve(calls[row], **{k: values[k] for k in _PLANNED if k in values})
        return trains.update_trains(line, {number: evolve(train, calls=calls)})

    def remove(self, line: Line, rows: Sequence[int]) -> Line:
        return trains.remove_calls(line, self.train_id or "", rows)

    def _with_times(self, train: Train, row: int, values: Values) -> Train:
        times = {key: values[key] for key in ("arrival", "departure") if key in values}
        if times:
            return timing.with_typed_times(train, row, times)
        return timing.with_dwell(train, row, values["dwell"] or 0) if "dwell" in values else train
