"""Dialogs for a new line, its name and its meetpoints."""

from attrs import evolve
from PySide6.QtWidgets import (
    QHeaderView,
    QPlainTextEdit,
    QTableWidget,
    QTableWidgetItem,
    QVBoxLayout,
    QWidget,
)

from meetpass.clock import format_duration
from meetpass.errors import InputError
from meetpass.line.editing import meetpoints, typed
from meetpass.line.editing.numbering import free_name
from meetpass.line.editing.stations import new_line, read_stations
from meetpass.line.model import Line
from meetpass.line.parts import Meetpoint, Segment

from ... import plain
from ..table.columns import NUMBER, measure
from .form import FormDialog


class NewLineDialog(FormDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, self.tr("New Line"), self.tr("Create"))
        self.name = self.add_text(self.tr("&Name"), empty=self.tr("Valley line"))
        self.stations = self.add_row(self.tr("&Stations"), QPlainTextEdit())
        self.stations.setTabChangesFocus(True)
        self.stations.setLineWrapMode(QPlainTextEdit.LineWrapMode.NoWrap)
        self.stations.setPlaceholderText("Ashby 0\nBrook 12.4\nCarr Halt 22 1\nDale 35")
        self.stations.textChanged.connect(self.review_soon)
        hint = self.tr(
            "One a row, in the order of the line: its name, then if you like its km and its "
            "number of tracks. You can paste them from a spreadsheet."
        )
        self.form.addRow("", plain.label(hint, wrap=True))
        self.tracks = self.add_text(
            self.tr("Station &tracks"),
            "2",
            self.tr("Of each station between the two ends, unless its row says otherwise."),
            self.tr("no limit"),
        )
        self.headway = self.add_text(
            self.tr("&Headway"), format_duration(120), self.tr("Between following trains.")
        )
        self.clearance = self.add_text(
            self.tr("C&learance"),
            format_duration(60),
            self.tr("From one train's exit from a segment to the entry of one that waited."),
        )
        self.preview = QTableWidget(0, 3)
        self.preview.setAccessibleName(self.tr("The meetpoints as they were read"))
        self.preview.setHorizontalHeaderLabels(
            [self.tr("Meetpoint"), self.tr("km"), self.tr("Tracks")]
        )
        self.preview.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.preview.setTabKeyNavigation(False)
        self.preview.setWordWrap(False)
        self.preview.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        self.preview.horizontalHeader().setDefaultSectionSize(70)
        self.preview.horizontalHeader().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        side = QVBoxLayout()
        side.addWidget(self.preview)
        self.body.addLayout(side, 4)
        self.body.setStretch(0, 5)
        self.resize(780, 460)
        self.name.setFocus()

    def build(self) -> Line:
        self.preview.setRowCount(0)
        tracks = self.read_optional(self.tracks, typed.read_whole)
        found = read_stations(self.stations.toPlainText(), tracks)
        if len(found) < 2:
            raise InputError(self.tr("type or paste at least two stations"))
        segment = Segment(
            headway_s=self.read_optional(self.headway, typed.read_duration) or 0,
            clearance_s=self.read_optional(self.clearance, typed.read_duration),
        )
        return new_line(typed.tidy(self.name.text()), found, segment)

    def describe(self, line: Line) -> str:
        self.preview.setRowCount(len(line.meetpoints))
        for row, meetpoint in enumerate(line.meetpoints):
            km = "" if meetpoint.km is None else NUMBER.show(meetpoint.km)
            tracks = str(meetpoint.capacity or self.tr("no limit"))
            for column, text in enumerate((meetpoint.name, km, tracks)):
                self.preview.setItem(row, column, QTableWidgetItem(text))
        if not meetpoints.km_in_order(line.meetpoints):
            return self.tr("The km do not rise or fall steadily. Check the order of the rows.")
        text = self.tr("A single-track line with {0} meetpoints. All of it can be changed later.")
        return text.format(len(line.meetpoints))


class RenameLineDialog(FormDialog):
    def __init__(self, parent: QWidget, line: Line) -> None:
        super().__init__(parent, self.tr("Rename Line"), self.tr("Rename"))
        self._line = line
        self.name = self.add_text(self.tr("&Name"), line.name)
        self.name.setFocus()

    def build(self) -> Line:
        return evolve(self._line, name=typed.tidy(self.name.text()))

    def describe(self, line: Line) -> str:
        return self.tr("The name is the title of printed diagrams.")


class MeetpointDialog(FormDialog):
    def __init__(self, parent: QWidget, line: Line, position: int) -> None:
        super().__init__(parent, self.tr("Insert Meetpoint"), self.tr("Insert"))
        self._line, names = line, list(line.meetpoint_numbers)
        name = free_name(self.tr("New loop"), line.meetpoint_numbers)
        self.name = self.add_text(self.tr("&Name"), name)
        self.km = self.add_text(self.tr("&km"), empty=self.tr("not known"))
        self.km.textChanged.connect(self._follow_km)
        places = [self.tr("Before {0}").format(names[0])]
        places += [self.tr("After {0}").format(name) for name in names]
        self.position = self.add_choice(self.tr("&Place"), places, places[position])
        self.tracks = self.add_text(self.tr("&Tracks"), "2", empty=self.tr("no limit"))
        self.safety = self.add_text(self.tr("&Safety interval"), format_duration(0))
        self.name.setFocus()

    def build(self) -> Line:
        meetpoint = Meetpoint(
            self.read(self.name, typed.read_name),
            self.read_optional(self.km, measure("km").read),
            self.read_optional(self.tracks, typed.read_whole),
            self.read_optional(self.safety, typed.read_duration) or 0,
        )
        return meetpoints.insert_meetpoint(self._line, self.position.currentIndex(), meetpoint)

    def describe(self, line: Line) -> str:
        if 0 < self.position.currentIndex() < len(self._line.meetpoints):
            return self.tr("Trains that pass here will run through it, and keep their times.")
        return self.tr("This extends the line. Trains keep their present ends.")

    def _follow_km(self) -> None:
        try:
            km = self.read_optional(self.km, measure("km").read)
        except InputError:
            return
        if (position := meetpoints.place_by_km(self._line.meetpoints, km)) is not None:
            self.position.setCurrentIndex(position)
