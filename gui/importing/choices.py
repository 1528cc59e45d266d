"""The fields in which the user chooses how a file is read, and which part of it."""

import datetime
from collections.abc import Iterable
from typing import Any, TypeVar

from PySide6.QtCore import QDate, Qt, Signal
from PySide6.QtWidgets import QComboBox, QCompleter, QDateEdit, QFormLayout, QWidget

from meetpass.exchange.building.selection import Atlas
from meetpass.exchange.choices import ALL_TIMETABLES, LAYOUTS, NOTATIONS, WEEKDAYS, Choices, Reading
from meetpass.exchange.imported import Imported
from meetpass.exchange.words import fold

_W = TypeVar("_W", bound=QWidget)
_MOST_CORRIDORS = 12


class ChoicesForm(QWidget):
    """It shows what was inferred, and asks only for what the user has changed."""

    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._form = QFormLayout(self)
        self._form.setContentsMargins(0, 0, 0, 0)
        self._form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        self._atlas: Atlas | None = None
        self._asked: dict[str, Any] = {}
        self._is_showing = self._is_typed = False
        self._corridor = self._choice(self.tr("C&orridor"), ())
        self._corridor.setPlaceholderText(self.tr("Between the stations below"))
        self._origin, self._destination, self._via = self._stations = [
            self._station(label) for label in (self.tr("&From"), self.tr("&To"), self.tr("&Via"))
        ]
        self._timetable = self._choice(self.tr("Ti&metable"), ())
        self._date = self._add(self.tr("&Date"), QDateEdit())
        self._date.setCalendarPopup(True)
        self._date.setDisplayFormat("yyyy-MM-dd")
        self._date.setKeyboardTracking(False)
        names = (self.locale().dayName(day + 1) for day in range(len(WEEKDAYS)))
        self._weekday = self._choice(self.tr("&Weekday"), zip(names, WEEKDAYS, strict=True))
        self._add_reading()
        self._corridor.currentIndexChanged.connect(self._take_corridor)
        self._date.dateChanged.connect(lambda day: self._ask(date=day.toPython()))
        for name, box in (("timetable", self._timetable), ("weekday", self._weekday)):
            box.currentIndexChanged.connect(
                lambda _, name=name, box=box: self._ask(**{name: box.currentData()})
            )
        for row in range(self._form.rowCount()):
            self._form.setRowVisible(row, False)

    def reading(self) -> Reading:
        boxes = {"encoding": self._encoding, "layout": self._layout, "times": self._times}
        return Reading(**{name: box.currentData() for name, box in boxes.items()})

    def choices(self, **corrections: Any) -> Choices:
        return Choices(**self._asked, **corrections)

    def show_choices(self, atlas: Atlas | None, imported: Imported | None, is_text: bool) -> None:
        """`is_text` is whether an unreadable file may be a spreadsheet."""
        self._is_showing = True
        if atlas is not self._atlas:
            self._offer(atlas)
        is_sheet = is_text if atlas is None else atlas.source.is_draft
        for field in (self._layout, self._times):
            self._form.setRowVisible(field, is_sheet)
        self._form.setRowVisible(self._encoding, True)
        if imported is not None:
            if not self._is_typed:
                self._origin.setEditText(imported.ends[0])
                self._destination.setEditText(imported.ends[1])
            self._timetable.setCurrentIndex(self._timetable.findData(imported.timetable))
            offered = [tuple(self._corridor.itemData(n)) for n in range(self._corridor.count())]
            is_offered = imported.ends in offered and not self._asked.get("via")
            self._corridor.setCurrentIndex(offered.index(imported.ends) if is_offered else -1)
            if isinstance(day := imported.day, datetime.date):
                self._date.setDate(QDate(day.year, day.month, day.day))
            elif day is not None:
                self._weekday.setCurrentIndex(WEEKDAYS.index(day))
        self._is_showing = False

    def _offer(self, atlas: Atlas | None) -> None:
        self._atlas = atlas
        names = sorted(map(atlas.label, atlas.names), key=fold) if atlas else []
        for box in self._stations:
            box.clear()
            box.addItems(names)
            box.setCurrentIndex(-1)
        corridors = [atlas.ends(c) for c in atlas.corridors[:_MOST_CORRIDORS]] if atlas else []
        _fill(self._corridor, ((" – ".join(ends), ends) for ends in dict.fromkeys(corridors)))
        timetables = atlas.source.timetables if atlas else []
        every = self.tr("All together"), ALL_TIMETABLES
        _fill(self._timetable, [*((name, name) for name in timetables), every])
        calendars = atlas.calendars if atlas else set()
        is_dated = any(days.is_dated for days in calendars)
        for field, is_shown in (
            (self._corridor, len(corridors) > 1),
            (self._origin, bool(names)),
            (self._destination, bool(names)),
            (self._via, len(corridors) > 1),
            (self._timetable, len(timetables) > 1),
            (self._date, is_dated),
            (self._weekday, bool(calendars) and not is_dated),
        ):
            self._form.setRowVisible(field, is_shown)

    def _add_reading(self) -> None:
        inferred = self.tr("As detected"), None
        layouts = (
            self.tr("One row a call"),
            self.tr("One row a train"),
            self.tr("Stations down, trains across"),
        )
        notations = self.tr("Hours and minutes (815 is 8:15)"), self.tr("Minutes (90 is 1:30)")
        encodings = {
            self.tr("Unicode"): "utf-8",
            self.tr("Western European"): "cp1252",
            self.tr("Central European"): "cp1250",
            self.tr("Baltic"): "cp1257",
            self.tr("Cyrillic"): "cp1251",
            self.tr("Greek"): "cp1253",
            self.tr("Turkish"): "cp1254",
            self.tr("Japanese"): "cp932",
            self.tr("Simplified Chinese"): "gb18030",
            self.tr("Traditional Chinese"): "cp950",
            self.tr("Korean"): "cp949",
            self.tr("DOS"): "cp850",
            self.tr("Macintosh"): "mac-roman",
        }
        self._layout, self._times, self._encoding = boxes = (
            self._choice(self.tr("&Layout"), [inferred, *zip(layouts, LAYOUTS, strict=True)]),
            self._choice(self.tr("&Numbers"), [inferred, *zip(notations, NOTATIONS, strict=True)]),
            self._choice(self.tr("&Encoding"), [inferred, *encodings.items()]),
        )
        for box in boxes:
            box.currentIndexChanged.connect(self._read_anew)

    def _add(self, label: str, field: _W) -> _W:
        field.setAccessibleName(label.replace("&", ""))
        self._form.addRow(label, field)
        return field

    def _choice(self, label: str, entries: Iterable[tuple[str, object]]) -> QComboBox:
        box = QComboBox()
        box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        box.setMinimumContentsLength(20)
        _fill(box, entries)
        return self._add(label, box)

    def _station(self, label: str) -> QComboBox:
        box = self._choice(label, ())
        box.setEditable(True)
        box.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
        if (completer := box.completer()) is not None:
            completer.setCompletionMode(QCompleter.CompletionMode.PopupCompletion)
            completer.setFilterMode(Qt.MatchFlag.MatchContains)
        box.editTextChanged.connect(self._note_typing)
        box.activated.connect(self.take_stations)
        if (field := box.lineEdit()) is not None:
            field.editingFinished.connect(self.take_stations)
        return box

    def take_stations(self) -> None:
        """Ask for what has been typed, if that is news."""
        origin, destination, via = (box.currentText().strip() or None for box in self._stations)
        if self._is_typed and origin and destination:
            self._is_typed = False
            self._ask(origin=origin, destination=destination, via=via)

    def _note_typing(self) -> None:
        self._is_typed |= not self._is_showing

    def _take_corridor(self) -> None:
        if not self._is_showing and (ends := self._corridor.currentData()):
            self._via.setEditText("")
            self._is_typed = False
            self._ask(origin=ends[0], destination=ends[1], via=None)

    def _read_anew(self) -> None:
        # Another reading has other names.
        self._asked = {}
        self.changed.emit()

    def _ask(self, **choices: object) -> None:
        if not self._is_showing and self._asked != self._asked | choices:
            self._asked |= choices
            self.changed.emit()


def _fill(box: QComboBox, entries: Iterable[tuple[str, object]]) -> None:
    box.clear()
    for text, value in entries:
        box.addItem(text, value)
