"""Dialogs that shift, duplicate, repeat and reverse the selected trains."""

from collections.abc import Sequence

from PySide6.QtWidgets import QWidget

from meetpass.clock import format_day_time, format_duration
from meetpass.line.editing import copying, shift_trains, typed
from meetpass.line.model import Line
from meetpass.line.parts import Train

from .form import FormDialog

_HOUR_S = 3600


class TrainsDialog(FormDialog):
    def __init__(self, parent: QWidget, line: Line, ids: Sequence[str]) -> None:
        super().__init__(parent, *self.words())
        self.line, self.ids = line, ids
        self.add_fields()

    def words(self) -> tuple[str, str]:
        """The title, and the text of the button that accepts."""
        raise NotImplementedError

    def add_fields(self) -> None:
        raise NotImplementedError

    def outcome(self, line: Line) -> Sequence[Train]:
        """The trains that were added, or else those that were changed."""
        return line.trains[len(self.line.trains) :] or [line.train(i) for i in self.ids]

    def describe(self, line: Line) -> str:
        trains = self.outcome(line)
        first, last = (
            self.tr("{0} leaves {1} at {2}").format(
                train.id, train.calls[0].at, format_day_time(train.calls[0].departure)
            )
            for train in (trains[0], trains[-1])
        )
        if len(trains) == 1:
            return self.tr("Train {0}.").format(first)
        return self.tr("{0} trains: {1}, … {2}.").format(len(trains), first, last)


class ShiftDialog(TrainsDialog):
    def words(self) -> tuple[str, str]:
        return self.tr("Shift Trains"), self.tr("Shift")

    def add_fields(self) -> None:
        tip = self.tr("Minutes, or 90 s. With a minus sign the trains run earlier.")
        self.later = self.add_text(self.tr("&Later by"), format_duration(300), tip)
        self.later.setFocus()

    def build(self) -> Line:
        return shift_trains(self.line, self.ids, self.read(self.later, typed.read_shift))

    def describe(self, line: Line) -> str:
        return super().describe(line) + " " + self.tr("Type a minus sign to move earlier.")


class DuplicateDialog(TrainsDialog):
    def words(self) -> tuple[str, str]:
        return self.tr("Duplicate Trains"), self.tr("Duplicate")

    def add_fields(self) -> None:
        tip = self.tr("Minutes, or 2 h. With a minus sign the copy runs earlier.")
        self.later = self.add_text(self.tr("&Later by"), format_duration(_HOUR_S), tip)
        self.later.setFocus()

    def build(self) -> Line:
        seconds = self.read(self.later, typed.read_shift)
        return copying.duplicate_trains(self.line, self.ids, seconds)


class RepeatDialog(TrainsDialog):
    def words(self) -> tuple[str, str]:
        return self.tr("Repeat Trains"), self.tr("Repeat")

    def add_fields(self) -> None:
        self.every = self.add_text(self.tr("&Every"), format_duration(_HOUR_S))
        self.copies = self.add_text(self.tr("&Copies"), "3")
        self.until = self.add_text(
            self.tr("Or &until"), empty=self.tr("the time of the last departure")
        )
        self.until.textChanged.connect(self._follow_until)
        self.step = self.add_text(self.tr("&Numbers rise by"), "2")
        self.every.setFocus()

    def build(self) -> Line:
        every = self.read(self.every, typed.read_duration)
        if until := self.read_optional(self.until, typed.read_time):
            end = until.next_after(copying.first_departure(self.line, self.ids))
            copies = copying.copies_until(self.line, self.ids, every, end)
        else:
            copies = self.read(self.copies, typed.read_whole)
        step = self.read(self.step, typed.read_whole)
        return copying.repeat_trains(self.line, self.ids, every, copies, step)

    def _follow_until(self, text: str) -> None:
        self.copies.setEnabled(not text.strip())


class ReverseDialog(TrainsDialog):
    def words(self) -> tuple[str, str]:
        return self.tr("Reverse Trains"), self.tr("Reverse")

    def add_fields(self) -> None:
        ways = [self.tr("Add a train that runs back"), self.tr("Run the other way instead")]
        self.way = self.add_choice(self.tr("&How"), ways)
        self.layover = self.add_text(
            self.tr("&Leaves after"), format_duration(600), self.tr("Counted from the arrival.")
        )
        self.linked = self.add_check(self.tr("It is the same &vehicle (a turnaround)"), True)
        self.least = self.add_text(self.tr("Least &time to turn"), format_duration(300))
        self.way.currentIndexChanged.connect(self._follow_choices)
        self.linked.toggled.connect(self._follow_choices)
        self.layover.setFocus()

    def build(self) -> Line:
        if self.way.currentIndex():
            return copying.reverse_trains(self.line, self.ids)
        layover = self.read(self.layover, typed.read_duration)
        least = self.read(self.least, typed.read_duration) if self.linked.isChecked() else None
        return copying.add_return_trains(self.line, self.ids, layover, least)

    def _follow_choices(self) -> None:
        adding = self.way.currentIndex() == 0
        self.layover.setEnabled(adding)
        self.linked.setEnabled(adding)
        self.least.setEnabled(adding and self.linked.isChecked())
