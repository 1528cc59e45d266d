"""Adds a train from its class, its ends, its stops and its departure."""

from PySide6.QtWidgets import QHBoxLayout, QPushButton, QVBoxLayout, QWidget

from meetpass.clock import format_day_time, format_duration
from meetpass.errors import InputError
from meetpass.line.editing import running, trains, typed
from meetpass.line.editing.numbering import suggest_number
from meetpass.line.model import Line
from meetpass.line.parts import Train

from ..table.columns import NUMBER
from .form import FormDialog
from .stops import StopsTable

_ROUNDINGS_S = (60, 30, 6, 1)
_FIRST_DEPARTURE_S = 8 * 3600


class NewTrainDialog(FormDialog):
    """It starts out like the train `like`, when there is one."""

    def __init__(self, parent: QWidget, line: Line, like: Train | None) -> None:
        super().__init__(parent, self.tr("Add Train"), self.tr("Add"))
        self._line = line
        names, classes = list(line.meetpoint_numbers), [c.name for c in line.classes]
        origin, destination = trains.ends_of(like) if like else (names[0], names[-1])
        self._departure = like.calls[0].departure + 3600 if like else _FIRST_DEPARTURE_S
        self._classes: list[str | None] = [*classes, None]
        self.train_class = self.add_choice(self.tr("&Class"), [*classes, self.tr("No class")])
        self.train_class.setCurrentIndex(self._classes.index(like.train_class) if like else 0)
        self.origin = self.add_choice(self.tr("&From"), names, origin)
        self.destination = self.add_choice(self.tr("&To"), names, destination)
        self.departure = self.add_text(
            self.tr("&Departure"),
            format_day_time(self._departure),
            self.tr("Type 815, 8.15 or 08:15:30."),
        )
        self.number = self.add_text(self.tr("&Number"))
        sources = [self.tr("From distance and speed")]
        sources += [self.tr("Like train {0}").format(train.id) for train in line.trains]
        self.source = self.add_choice(self.tr("&Running times"), sources)
        self.speed = self.add_text(self.tr("&Speed (km/h)"), empty=self.tr("as other trains"))
        roundings = [format_duration(seconds) for seconds in _ROUNDINGS_S]
        self.rounding = self.add_choice(
            self.tr("Round &up to"), roundings, format_duration(running.ROUND_TO_S)
        )
        self.stops = StopsTable()
        self.body.addLayout(self._stops_side(), 1)
        self.stops.changed.connect(self.review_soon)
        self.train_class.currentIndexChanged.connect(self._follow_class)
        self.source.currentIndexChanged.connect(self._follow_source)
        self.origin.currentIndexChanged.connect(self._follow_ends)
        self.destination.currentIndexChanged.connect(self._follow_ends)
        self._follow_class()
        self.resize(820, 460)
        self.train_class.setFocus()

    def build(self) -> Line:
        line, ends = self._line, (self.origin.currentText(), self.destination.currentText())
        speed = self.read_optional(self.speed, typed.read_number)
        if speed is not None and speed < 1:
            raise InputError(self.tr("the speed must be at least 1 km/h"))
        runs = running.runs_at_speed(line, speed, _ROUNDINGS_S[self.rounding.currentIndex()])
        if pattern := self._pattern():
            runs = running.runs_like(line, pattern, runs)
        train = trains.build_train(
            line,
            self.read(self.number, typed.read_name),
            self._class(),
            ends,
            self.read(self.departure, typed.read_time).instead_of(self._departure),
            runs=runs,
            stops=self.stops.stops(),
        )
        self.stops.show_times(train.calls)
        return trains.add_trains(line, [train])

    def describe(self, line: Line) -> str:
        train = line.trains[-1]
        first, last = train.calls[0], train.calls[-1]
        text = self.tr("Train {0} reaches {1} at {2}, after {3}.").format(
            train.id,
            last.at,
            format_day_time(last.arrival),
            format_duration(last.arrival - first.departure),
        )
        places = (line.meetpoints[line.meetpoint_number(call.at)] for call in train.calls)
        if self._pattern() is None and any(meetpoint.km is None for meetpoint in places):
            text += " " + self.tr(
                "Where a km is missing it runs as the other trains do, or else in {0}."
            ).format(format_duration(running.USUAL_RUN_S))
        return text

    def _stops_side(self) -> QVBoxLayout:
        buttons = QHBoxLayout()
        for text, run in (
            (self.tr("Stop &Everywhere"), self.stops.stop_everywhere),
            (self.tr("Stop No&where"), self.stops.stop_nowhere),
        ):
            button = QPushButton(text)
            button.setAutoDefault(False)
            button.clicked.connect(run)
            buttons.addWidget(button)
        buttons.addStretch()
        side = QVBoxLayout()
        side.addWidget(self.stops)
        side.addLayout(buttons)
        return side

    def _class(self) -> str | None:
        return self._classes[self.train_class.currentIndex()]

    def _pattern(self) -> Train | None:
        number = self.source.currentIndex()
        return self._line.trains[number - 1] if number else None

    def _follow_class(self) -> None:
        speed = running.class_speed(self._line, self._class())
        self.speed.setText("" if speed is None else NUMBER.show(speed))
        self._follow_source()
        self._follow_ends()

    def _follow_source(self) -> None:
        pattern = self._pattern()
        usual = trains.usual_stops(self._line, self._class())
        self.stops.set_stops(running.stops_of(pattern) if pattern else usual)

    def _follow_ends(self) -> None:
        origin, destination = self.origin.currentText(), self.destination.currentText()
        self.stops.set_route(
            running.route(self._line, origin, destination) if origin != destination else [origin]
        )
        if not self.number.isModified():
            outbound = self.destination.currentIndex() > self.origin.currentIndex()
            self.number.setText(suggest_number(self._line, self._class(), outbound))
