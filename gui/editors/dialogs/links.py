"""Dialogs for a new turnaround and a new connection."""

from attrs import evolve
from PySide6.QtWidgets import QWidget

from meetpass.clock import format_duration
from meetpass.errors import InputError
from meetpass.line.editing import links, typed
from meetpass.line.model import Line
from meetpass.line.parts import Connection, Turnaround

from ..table.columns import DURATION
from .form import FormDialog, refill


class TurnaroundDialog(FormDialog):
    def __init__(self, parent: QWidget, line: Line, train_id: str | None) -> None:
        super().__init__(parent, self.tr("Add Turnaround"), self.tr("Add"))
        self._line = line
        self.arriving = self.add_choice(self.tr("&Train"), list(line.train_numbers), train_id)
        self.leaving = self.add_choice(self.tr("&Continues as"), [])
        self.least = self.add_text(self.tr("&Least time"), format_duration(300))
        self.arriving.currentIndexChanged.connect(self._follow_train)
        self._follow_train()
        self.arriving.setFocus()

    def build(self) -> Line:
        arriving, leaving = self.arriving.currentText(), self.leaving.currentText()
        if not leaving:
            message = self.tr("no free train starts at {0} after {1} has arrived there")
            raise InputError(message.format(self._line.train(arriving).calls[-1].at, arriving))
        link = Turnaround(arriving, leaving, self.read(self.least, typed.read_duration))
        return links.add_turnaround(self._line, link)

    def describe(self, line: Line) -> str:
        link = line.turnarounds[-1]
        return self.tr("The timetable gives it {0} at {1}.").format(
            format_duration(links.planned_wait(line, link)), line.train(link.leaving).calls[0].at
        )

    def _follow_train(self) -> None:
        later = links.possible_continuations(self._line, self.arriving.currentText())
        refill(self.leaving, later, "")


class ConnectionDialog(FormDialog):
    def __init__(self, parent: QWidget, line: Line, train_id: str | None) -> None:
        super().__init__(parent, self.tr("Add Connection"), self.tr("Add"))
        self._line = line
        self.feeder = self.add_choice(self.tr("&From train"), list(line.train_numbers), train_id)
        self.at = self.add_choice(self.tr("&At"), [])
        self.onward = self.add_choice(self.tr("&To train"), [])
        self.least = self.add_text(self.tr("&Least time"), format_duration(180))
        self.required = self.add_check(self.tr("&Required: every solution keeps it"), True)
        self.feeder.currentIndexChanged.connect(self._follow_train)
        self.at.currentIndexChanged.connect(self._follow_place)
        self._follow_train()
        self.feeder.setFocus()

    def build(self) -> Line:
        at, onward = self.at.currentText(), self.onward.currentText()
        if not onward:
            raise InputError(self.tr("no other train leaves {0}").format(at))
        least = self.read(self.least, typed.read_duration)
        link = Connection(
            self.feeder.currentText(), onward, at, least, required=self.required.isChecked()
        )
        return evolve(self._line, connections=[*self._line.connections, link])

    def describe(self, line: Line) -> str:
        wait = links.planned_wait(line, line.connections[-1])
        return self.tr("The timetable gives it {0}.").format(DURATION.show(wait))

    def _follow_train(self) -> None:
        refill(self.at, [call.at for call in self._line.train(self.feeder.currentText()).calls[1:]])

    def _follow_place(self) -> None:
        feeder, at = self.feeder.currentText(), self.at.currentText()
        refill(self.onward, links.possible_connections(self._line, feeder, at), "")
