"""The table of a network's trains, in which their entrance delays are edited."""

from collections.abc import Mapping, Sequence
from typing import Any

from PySide6.QtGui import QColor, QGuiApplication

from meetpass.network.entrance_delays import with_entrance_delays
from meetpass.network.instance import Instance
from meetpass.network.job_shop import JobShop
from meetpass.network.journeys import Journey, journeys
from meetpass.network.plan import forecast

from ..document import Document
from ..editors.table.columns import DURATION, NAME, TIME, WHOLE, Column
from ..editors.table.sheet import Sheet, Values
from ..theme import is_dark
from .bars import train_colour

DELAY_COLUMN = 1


class NetworkTrainSheet(Sheet[Instance | None]):
    can_grow = can_shrink = False

    def __init__(self) -> None:
        super().__init__()
        self.title = self.tr("Trains")
        self.empty_help = self.tr("This network has no trains.")
        self._listed: tuple[Instance | None, list[Journey]] = None, []

    def suit(self, network: Instance) -> None:
        time = TIME if network.has_clock else WHOLE
        how = self.tr("How much later than planned it comes, in the file's own units.")
        if network.has_clock:
            how = self.tr("How much later than planned it comes. Type 5, 90 s or 1:30.")
        alone = self.tr("As forecast: if no other train were in its way.")
        noun = self.tr("Job") if isinstance(network, JobShop) else self.tr("Train")
        kind = DURATION if network.has_clock else WHOLE
        self.columns = [
            Column("train", noun, NAME, names_row=True),
            Column("delay", self.tr("Entrance delay"), kind, how, optional=True, empty=0),
            Column("origin", self.tr("From"), NAME, derived=True),
            Column("start", self.tr("Enters"), time, alone, derived=True),
            Column("destination", self.tr("To"), NAME, derived=True),
            Column("end", self.tr("Ends"), time, alone, derived=True),
        ]

    def subject_of(self, document: Document) -> Instance | None:
        return document.network

    def items(self, subject: Instance | None) -> Sequence[Journey]:
        if subject is not self._listed[0]:
            self._listed = subject, [] if subject is None else journeys(forecast(subject))
        return self._listed[1]

    def value(self, subject: Instance | None, row: int, key: str) -> Any:
        if key == "delay":
            return subject and (subject.entrance_delay(row) or None)
        return super().value(subject, row, key)

    def applies(self, subject: Instance | None, row: int, key: str) -> bool:
        return subject is not None and subject.has_entrance_delays

    def decoration(self, subject: Instance | None, row: int, key: str) -> QColor | None:
        return train_colour(row, is_dark(QGuiApplication.palette())) if key == "train" else None

    def write(self, subject: Instance | None, edits: Mapping[int, Values]) -> Instance | None:
        delays = {row: values["delay"] for row, values in edits.items()}
        return subject and with_entrance_delays(subject, delays)
