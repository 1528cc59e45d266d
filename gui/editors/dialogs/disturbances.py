"""Dialogs for a late or slow train, and for a closed or restricted segment."""

from attrs import evolve
from PySide6.QtWidgets import QWidget

from meetpass.clock import format_day_time, format_duration
from meetpass.line.editing import typed
from meetpass.line.model import Line
from meetpass.line.parts import Closure, Delay, Disturbance, SlowTrain, SpeedRestriction
from meetpass.line.timetable import forecast

from ..sheets.disturbances import segment_names
from ..table.columns import measure
from .form import FormDialog, refill


def _with(line: Line, disturbance: Disturbance) -> Line:
    return evolve(line, disturbances=[*line.disturbances, disturbance])


class _TrainDisturbanceDialog(FormDialog):
    def add_call(self, line: Line, train_id: str | None, at: str | None, label: str) -> None:
        self.line = line
        self.train = self.add_choice(self.tr("&Train"), list(line.train_numbers), train_id)
        self.at = self.add_choice(label, self._calls(), at)
        self.train.currentIndexChanged.connect(self._follow_train)

    def describe(self, line: Line) -> str:
        train = line.train(self.train.currentText())
        late = int(forecast(line).tardiness()[line.train_number(train.id)])
        if not late:
            return self.tr("Left to itself, {0} is still on time at {1}.").format(
                train.id, train.calls[-1].at
            )
        text = self.tr("Left to itself, {0} reaches {1} {2} late.")
        return text.format(train.id, train.calls[-1].at, format_duration(late))

    def _calls(self) -> list[str]:
        return [call.at for call in self.line.train(self.train.currentText()).calls]

    def _follow_train(self) -> None:
        refill(self.at, self._calls(), "")


class DelayDialog(_TrainDisturbanceDialog):
    def __init__(
        self, parent: QWidget, line: Line, train_id: str | None, at: str | None = None
    ) -> None:
        super().__init__(parent, self.tr("Delay Train"), self.tr("Delay"))
        self.add_call(line, train_id, at, self.tr("&At"))
        self.side = self.add_choice(self.tr("&Event"), [self.tr("Departure"), self.tr("Arrival")])
        self.delay = self.add_text(self.tr("&Late by"), format_duration(600))
        self.at.currentIndexChanged.connect(self._follow_place)
        self._follow_place()
        self.delay.setFocus()

    def build(self) -> Line:
        delay = Delay(
            self.train.currentText(),
            self.at.currentText(),
            self.read(self.delay, typed.read_duration),
            "arrival" if self.side.currentIndex() else "departure",
        )
        return _with(self.line, delay)

    def _follow_place(self) -> None:
        self.side.setCurrentIndex(int(self.at.currentIndex() == self.at.count() - 1))


class SlowTrainDialog(_TrainDisturbanceDialog):
    def __init__(self, parent: QWidget, line: Line, train_id: str | None) -> None:
        super().__init__(parent, self.tr("Slow Train"), self.tr("Slow Down"))
        self.add_call(line, train_id, None, self.tr("&From"))
        self.percent = self.add_text(
            self.tr("Slo&wer by (%)"), "20", self.tr("Its running times grow by this much.")
        )
        self.percent.setFocus()

    def build(self) -> Line:
        percent = self.read(self.percent, measure("%").read)
        return _with(self.line, SlowTrain(self.train.currentText(), self.at.currentText(), percent))


class _WindowDialog(FormDialog):
    def add_window(self, line: Line, segment: int, start: int) -> None:
        self.line, self._start = line, start // 60 * 60
        self.segment = self.add_choice(self.tr("Se&gment"), segment_names(line))
        self.segment.setCurrentIndex(segment)
        self.start = self.add_text(self.tr("&From"), format_day_time(self._start))
        self.end = self.add_text(self.tr("&Until"), format_day_time(self._start + 3600))
        self.start.setFocus()

    def window_fields(self) -> tuple[tuple[str, str], int, int]:
        first, second = self.line.meetpoints[self.segment.currentIndex() :][:2]
        start = self.read(self.start, typed.read_time).instead_of(self._start)
        return (first.name, second.name), start, self.read(self.end, typed.read_time).after(start)

    def describe(self, line: Line) -> str:
        _, start, end = self.window_fields()
        return self.tr("It lasts {0}.").format(format_duration(end - start))


class ClosureDialog(_WindowDialog):
    def __init__(self, parent: QWidget, line: Line, segment: int, start: int) -> None:
        super().__init__(parent, self.tr("Close Segment"), self.tr("Close Segment"))
        self.add_window(line, segment, start)

    def build(self) -> Line:
        return _with(self.line, Closure(*self.window_fields()))


class RestrictionDialog(_WindowDialog):
    def __init__(self, parent: QWidget, line: Line, segment: int, start: int) -> None:
        super().__init__(parent, self.tr("Restrict Speed"), self.tr("Restrict"))
        self.add_window(line, segment, start)
        self.least = self.add_text(
            self.tr("&Least run"),
            format_duration(900),
            self.tr("The time that a train needs for the segment under the restriction."),
        )

    def build(self) -> Line:
        least = self.read(self.least, typed.read_duration)
        return _with(self.line, SpeedRestriction(*self.window_fields(), least))
