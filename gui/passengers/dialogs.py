"""Dialogs that give the work passengers, or a region a delay."""

from pathlib import Path
from typing import Any

from PySide6.QtWidgets import QWidget

from meetpass.clock import format_duration, format_time
from meetpass.errors import InputError
from meetpass.line.editing import typed
from meetpass.line.parts import Delay, Demand
from meetpass.passengers.generated_demand import with_generated_demand, with_table_demand
from meetpass.passengers.region import Region, Subject, changed, stations_of

from ..document.waiting import wait_for
from ..editors.dialogs.form import FormDialog, refill


class GroupDialog(FormDialog):
    def __init__(self, parent: QWidget, subject: Subject) -> None:
        super().__init__(parent, self.tr("Add Passengers"), self.tr("Add"))
        self._subject, stations = subject, stations_of(subject)
        last = subject.demand[-1].time if subject.demand else 8 * 3600
        self.origin = self.add_choice(self.tr("&From"), stations)
        self.destination = self.add_choice(self.tr("&To"), stations, "".join(stations[-1:]))
        tip = self.tr("When they are at their station. They take the quickest way from then on.")
        self.time = self.add_text(self.tr("T&ime"), format_time(last), tip)
        self.count = self.add_text(self.tr("&Passengers"), "10")
        self.origin.setFocus()

    def build(self) -> Any:
        origin, destination = self.origin.currentText(), self.destination.currentText()
        if origin == destination:
            raise InputError(self.tr("the journey ends where it begins"))
        time, count = (
            self.read(self.time, typed.read_time),
            self.read(self.count, typed.read_number),
        )
        group = Demand(origin, destination, time.seconds, count)
        return changed(self._subject, demand=(*self._subject.demand, group))


class _SlowDialog(FormDialog):
    """What it builds takes a while, so that is done on another thread, and only when accepted."""

    _is_accepting = False

    def prepare(self) -> Any:
        """Reads the fields, and gives the work as a function."""
        raise NotImplementedError

    def build(self) -> Any:
        work = self.prepare()
        if self._is_accepting:
            return wait_for(work, self, self.tr("Working…"), cancellable=False)
        return None

    def accept(self) -> None:
        self._is_accepting = True
        try:
            super().accept()
        finally:
            self._is_accepting = False


class TableDialog(_SlowDialog):
    def __init__(self, parent: QWidget, subject: Subject, path: Path) -> None:
        super().__init__(parent, self.tr("Import Demand"), self.tr("Import"))
        self._subject, self._path = subject, path
        self.notes: list[str] = []
        tip = self.tr("For a table without times: one like 7:30, or a period like 7:00-9:00.")
        self.time = self.add_text(self.tr("&Time"), "", tip, self.tr("As the table says"))
        tip = self.tr("Passengers are spread over a period in steps of this length.")
        self.step = self.add_text(self.tr("&Every"), format_duration(900), tip)
        self.adding = self.add_check(self.tr("&Keep the demand that is there"))
        self.adding.setEnabled(bool(subject.demand))
        self.time.setFocus()

    def prepare(self) -> Any:
        from meetpass.exchange.demand_tables import read_demand_table

        step_s, adding = self.read(self.step, typed.read_duration), self.adding.isChecked()
        times = self.read(self.time, lambda text: typed.read_period(text, step_s))

        def work() -> Subject:
            stations = stations_of(self._subject)
            demand = read_demand_table(self._path, stations, times, None, self.notes.append)
            return with_table_demand(self._subject, demand, adding=adding)

        return work

    def describe(self, line: Any) -> str:
        return self.tr("The passengers are read from “{0}”.").format(self._path.name)


class GenerateDialog(_SlowDialog):
    def __init__(self, parent: QWidget, subject: Subject) -> None:
        super().__init__(parent, self.tr("Generate Demand"), self.tr("Generate"))
        self._subject = subject
        self.count = self.add_text(self.tr("&Journeys"), "200")
        self.seed = self.add_text(self.tr("&Seed"), "0")
        self.count.setFocus()

    def prepare(self) -> Any:
        count, seed = (self.read(field, typed.read_whole) for field in (self.count, self.seed))
        return lambda: with_generated_demand(self._subject, count, seed)

    def describe(self, line: Any) -> str:
        return self.tr(
            "Made-up passengers take the place of any demand that is there. The name of the work "
            "then says that its demand is generated."
        )


class DelayDialog(FormDialog):
    def __init__(self, parent: QWidget, region: Region) -> None:
        super().__init__(parent, self.tr("Add Delay"), self.tr("Add"))
        self._region = region
        self.train = self.add_choice(self.tr("&Train"), [train.id for train in region.trains])
        self.at = self.add_choice(self.tr("&Arrives late at"), [])
        self.delay = self.add_text(self.tr("&Delay"), format_duration(300))
        self.train.currentIndexChanged.connect(self._follow_train)
        self._follow_train()
        self.train.setFocus()

    def build(self) -> Any:
        seconds = self.read(self.delay, typed.read_duration)
        delay = Delay(self.train.currentText(), self.at.currentText(), seconds, "arrival")
        return changed(self._region, disturbances=(*self._region.disturbances, delay))

    def _follow_train(self) -> None:
        if (number := self.train.currentIndex()) >= 0:
            refill(self.at, [call.at for call in self._region.trains[number].calls[1:]])
