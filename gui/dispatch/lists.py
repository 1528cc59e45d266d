"""The tables beneath the diagram of the day."""

from collections.abc import Callable, Sequence
from typing import Any, Generic, TypeVar

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QAction, QKeySequence, QShortcut
from PySide6.QtWidgets import QHBoxLayout, QTabWidget, QVBoxLayout, QWidget

from meetpass.clock import format_day_time, format_duration
from meetpass.dispatch import Meeting
from meetpass.dispatch.knowledge import Entry
from meetpass.dispatch.platforms import TrackChange
from meetpass.dispatch.situation import Decision
from meetpass.line.conflicts import describe
from meetpass.line.present import Pin

from .. import plain
from ..actions import action
from ..diagram import conflict_icon
from ..document import Document
from ..solutions.tables import Column, Role, Rows, Table
from ..theme import error_colour
from .bar import button_for
from .board import Board
from .loop import Loop
from .why_panel import WhyPanel
from .words import DispatchWords

_Row = TypeVar("_Row")
_SIGN = int(Qt.ItemDataRole.DecorationRole)
_URGENT_S, _SAMPLE = 300, 40


class Listing(Table, Generic[_Row]):
    def __init__(self, name: str, columns: Sequence[Column[_Row]], empty: str) -> None:
        self.entries = Rows(columns)
        super().__init__(self.entries, name)
        self.empty_text = empty
        self.horizontalHeader().setStretchLastSection(True)
        self._fit()

    def chosen(self) -> _Row | None:
        row = self.selected_row()
        return None if row is None else self.entries.rows[row]

    def on_choice(self, run: Callable[[_Row], object]) -> None:
        for signal in (self.clicked, self.activated):
            signal.connect(lambda index: run(self.entries.rows[index.row()]))

    def list(self, rows: Sequence[_Row]) -> None:
        if [*rows] != self.entries.rows:
            position = self.verticalScrollBar().value()
            self.entries.set_rows(rows)
            self._fit()
            self.verticalScrollBar().setValue(position)

    def _fit(self) -> None:
        metrics, sample = self.fontMetrics(), self.entries.rows[:_SAMPLE]
        for number, column in enumerate(self.entries.columns[:-1]):
            texts = (column.title, *map(column.text, sample))
            self.setColumnWidth(number, max(map(metrics.horizontalAdvance, texts)) + 28)


class Details(QTabWidget):
    unpin_requested = Signal(object)

    def __init__(self, document: Document, board: Board, loop: Loop, add_pin: QAction) -> None:
        super().__init__()
        self._document, self._board, self._loop = document, board, loop
        self._words, self._logged = DispatchWords(self), -1
        self.setDocumentMode(True)
        self.setAccessibleName(self.tr("Details of the day"))
        self.conflicts, self.why = self._make_conflicts(), WhyPanel(board)
        self.fragility, self.log = self._make_fragility(), self._make_log()
        self._pin_page = self._make_pins(add_pin)
        for page, title in (
            (self.conflicts, ""),
            (self.why, self.tr("Why")),
            (self.fragility, self.tr("Fragility")),
            (self._pin_page, ""),
            (self.log, self.tr("Log")),
        ):
            self.addTab(page, title)
        for signal in (board.changed, board.filled):
            signal.connect(self._show_plan)
        loop.ticked.connect(self._follow_clock)
        loop.state_changed.connect(self._follow_clock)

    def _make_conflicts(self) -> Listing[Decision]:
        def left(decision: Decision) -> int:
            return max(0, decision.due - self._loop.day.now) if self._loop.day else 0

        def time_left(decision: Decision) -> str:
            seconds = left(decision)
            return (
                format_duration(seconds - seconds % 60 * (seconds > _URGENT_S))
                if seconds
                else self.tr("Now")
            )

        def colour(decision: Decision) -> Any:
            return error_colour(self.palette()) if left(decision) <= _URGENT_S else None

        columns: list[Column[Decision]] = [
            Column(self.tr("Time left to decide"), time_left, roles={Role.FOREGROUND: colour}),
            Column(self.tr("Decide by"), lambda d: format_day_time(d.due)),
            Column(
                self.tr("Conflict"),
                lambda d: describe(d.conflict),
                roles={_SIGN: lambda d: conflict_icon(d.conflict.kind)},
            ),
        ]
        return Listing(self.tr("Conflicts to decide"), columns, "")

    def _make_fragility(self) -> QWidget:
        meets: list[Column[tuple[Meeting, float]]] = [
            Column(self.tr("Passes on"), lambda m: f"{m[1]:.0f} s"),
            Column(self.tr("Margin"), lambda m: format_duration(max(0, m[0].margin_s))),
            Column(
                self.tr("Meet or pass"),
                lambda m: f"{format_day_time(m[0].time)}  {self._words.meeting(m[0])}",
            ),
        ]
        moved = self.tr("{0.train} at {0.at}: track {0.track}, not {0.planned}")
        tracks: list[Column[TrackChange]] = [
            Column(
                self.tr("Change of track"),
                lambda c: f"{format_day_time(c.time)}  {moved.format(c)}",
            )
        ]
        self.meets = Listing(self.tr("Tightest meets"), meets, self.tr("No meets or passes."))
        self.tracks = Listing(self.tr("Changes of track"), tracks, self.tr("None."))
        self.summary = plain.label(wrap=True)
        page, tables = QWidget(), QHBoxLayout()
        tables.addWidget(self.meets, 3)
        tables.addWidget(self.tracks, 2)
        layout = QVBoxLayout(page)
        layout.setContentsMargins(6, 4, 2, 4)
        layout.addWidget(self.summary)
        layout.addLayout(tables)
        return page

    def _make_pins(self, add_pin: QAction) -> QWidget:
        empty = self.tr("No pins. Drag a meet in the diagram, or add one.")
        columns: list[Column[tuple[Pin, str]]] = [Column(self.tr("Pin"), lambda pin: pin[1])]
        self.pins = Listing(self.tr("Pins"), columns, empty)
        self.unpin = action(self, self.tr("Remove"), self._unpin, icon_name="delete")
        self.unpin.setEnabled(False)
        for signal in (self.pins.selectionModel().selectionChanged, self.pins.entries.modelReset):
            signal.connect(lambda: self.unpin.setEnabled(self.pins.chosen() is not None))
        delete = QShortcut(QKeySequence("Del"), self.pins)
        delete.setContext(Qt.ShortcutContext.WidgetShortcut)
        delete.activated.connect(self._unpin)
        page, buttons = QWidget(), QVBoxLayout()
        buttons.addWidget(button_for(add_pin))
        buttons.addWidget(button_for(self.unpin))
        buttons.addStretch()
        layout = QHBoxLayout(page)
        layout.setContentsMargins(6, 4, 2, 4)
        layout.addWidget(self.pins)
        layout.addLayout(buttons)
        return page

    def _make_log(self) -> Listing[Entry]:
        def colour(entry: Entry) -> Any:
            return error_colour(self.palette()) if entry.verdict == "refused" else None

        columns: list[Column[Entry]] = [
            Column(self.tr("Time"), lambda entry: format_day_time(entry.time)),
            Column(self.tr("Row"), lambda entry: str(entry.row or "")),
            Column(
                self.tr("Verdict"),
                lambda e: self._words.verdict(e.verdict),
                roles={Role.FOREGROUND: colour},
            ),
            Column(self.tr("Report or decision"), lambda entry: entry.text),
        ]
        return Listing(self.tr("Log"), columns, self.tr("Reports and decisions are listed here."))

    def _unpin(self) -> None:
        if chosen := self.pins.chosen():
            self.unpin_requested.emit(chosen[0])

    def _show_plan(self) -> None:
        line, plan, proposal = self._document.line, self._board.picked, self._loop.proposal
        self.pins.list([(pin, self._words.pin(line, pin)) for pin in line.pins])
        self.setTabText(self.indexOf(self._pin_page), self.tr("Pins ({0})").format(len(line.pins)))
        decisions = proposal.decisions if proposal else ()
        self.conflicts.empty_text = self.tr(
            "Start the day to see what must be decided, and by when."
        )
        if self._loop.day is not None:
            self.conflicts.empty_text = self.tr("Nothing to decide within the horizon.")
        self.conflicts.list(decisions)
        self.setTabText(0, self.tr("To Decide ({0})").format(len(decisions)))
        if plan is None or (study := plan.study) is None:
            self.summary.setText(self.tr("Trying random delays…"))
            return
        text = self.tr(
            "Small random delays of {0.own_delay:.1f} min cause {0.knock_on:.1f} min more in other "
            "trains; in 19 samples of 20, at most {0.knock_on_95:.1f} min."
        )
        if study.conflicts:
            text += " " + self.tr(
                "Conflicts left out: {0.conflicts}. Solve first for true figures."
            )
        self.summary.setText(text.format(study))
        self.meets.list(study.meetings)
        self.tracks.list(study.track_changes)

    def _follow_clock(self) -> None:
        day = self._loop.day
        self.conflicts.viewport().update()
        if (logged := day.logged if day else -1) != self._logged:
            self._logged, entries = logged, list(day.log)[::-1] if day else []
            self.log.list(entries)
            refused = sum(entry.verdict == "refused" for entry in entries)
            title = self.tr("Log ({0} refused)").format(refused) if refused else self.tr("Log")
            self.setTabText(self.indexOf(self.log), title)
