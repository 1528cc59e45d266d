"""A train or one of its stops on its way to a new time."""

from attrs import evolve
from PySide6.QtCore import QCoreApplication

from meetpass.clock import format_day_time, format_duration
from meetpass.errors import InputError
from meetpass.line.calls import ARRIVAL, DEPARTURE
from meetpass.line.conflicts import find_conflicts
from meetpass.line.editing import lengthen_stop, shift_trains
from meetpass.line.timetable import forecast

from .chart import Chart
from .content import DiagramContent

MINUTE_S, FINE_S = 60, 5


class Drag:
    def __init__(self, chart: Chart, train: int, stop_row: int | None, grip_time: float) -> None:
        self.origin, self.train, self._grip_time = chart, train, grip_time
        self.train_id = chart.line.trains[train].id
        self.row = int(chart.table.first[train]) if stop_row is None else stop_row
        """The first call whose departure moves."""
        self.stop: str | None = None
        planned = chart.table.planned[self.row]
        self._least = -int(planned[ARRIVAL])
        if stop_row is not None:
            self.stop = chart.line.meetpoints[chart.table.meetpoint[stop_row]].name
            self._least = int(planned[ARRIVAL] - planned[DEPARTURE])
        self.seconds = 0
        self.previewed = 0
        """The `seconds` of the latest preview, which may lag behind the mouse."""
        self.refusal = ""

    def move_to(self, time: float, step: int) -> bool:
        """Whether that changed anything."""
        before = self.seconds
        self.seconds = max(round((time - self._grip_time) / step) * step, self._least)
        if self.seconds != before:
            self.refusal = ""
        return self.seconds != before

    def preview(self) -> DiagramContent | None:
        """The content as it would be after the drop, or None if the drop would be refused."""
        content = self.origin.content
        try:
            if self.stop is None:
                line = shift_trains(content.line, [self.train_id], self.seconds)
            else:
                line = lengthen_stop(content.line, self.train_id, self.stop, self.seconds)
            conflicts = find_conflicts(line)
        except InputError as error:
            self.refusal = str(error)
            return None
        self.previewed = self.seconds
        reference = content.reference or content.timetable
        return evolve(content, timetable=forecast(line), reference=reference, conflicts=conflicts)

    def caption(self, conflicts: int) -> str:
        if self.refusal:
            return self.refusal
        change = ("−" if self.seconds < 0 else "+") + format_duration(abs(self.seconds))
        leaves = int(self.origin.table.planned[self.row, DEPARTURE]) + self.seconds
        place = self.origin.line.meetpoints[self.origin.table.meetpoint[self.row]].name
        words = QCoreApplication.translate("Diagram", "{0} · leaves {1} {2} · conflicts: {3}")
        return words.format(change, place, format_day_time(leaves), conflicts)
