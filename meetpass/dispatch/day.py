"""The running day: reports come in, plans are proposed, and the dispatcher decides."""

import zlib
from collections.abc import Iterable, Sequence
from copy import copy
from pathlib import Path
from threading import Event
from typing import Any, Self

import numpy as np
from attrs import evolve

from meetpass.clock import format_day_time, format_time, parse_time
from meetpass.dispatch.feed import Row
from meetpass.dispatch.journal import Journal, Record
from meetpass.dispatch.judging import judge, note
from meetpass.dispatch.knowledge import Entry, Knowledge, acceptance
from meetpass.dispatch.messages import Message, read_typed
from meetpass.dispatch.orders import Order
from meetpass.dispatch.proposing import Choice, Policy, Proposal, propose
from meetpass.dispatch.situation import Situation
from meetpass.errors import InputError, place, quote
from meetpass.fields import check_whole
from meetpass.formats.line_file import line_from_json, line_to_json, pins_to_json
from meetpass.formats.text import FilePath
from meetpass.limits import MAX_TIME_S
from meetpass.line.calls import DEPARTURE
from meetpass.line.model import Line
from meetpass.line.parts import Delay
from meetpass.line.pinning import check_in_time, with_pin
from meetpass.line.pins import describe_pin, is_sound
from meetpass.line.present import Pin, Report
from meetpass.line.reported import UNREPORTED, check_sequence, latest_times, name_event

# A plan that has a train leave this much later than it did was made before that was known.
_OVERTAKEN_S = 60


class Day:
    """With a `journal` that has records, the day goes on from them. Use it from one thread.

    It starts at `now`, or else at the line's present moment or its first event.
    """

    def __init__(
        self, line: Line, *, now: int | None = None, journal: FilePath | None = None
    ) -> None:
        self._situation: Situation | None = None
        self.revision = 0
        """It rises with every change but the passing of time."""
        self._journal = None if journal is None else Journal(Path(journal))
        try:
            with place(str(journal)):
                known = None if self._journal is None else _restore(self._journal)
            self.is_restored = known is not None
            if known is None:
                self._begin(line, now)
            else:
                self._known = known
                self._resume(line, now)
        except BaseException:
            self.close()
            raise

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        if self._journal is not None:
            self._journal.close()

    @property
    def now(self) -> int:
        return self._known.now

    @property
    def line(self) -> Line:
        """As it stands: with `now`, what has happened, the delays and the pins."""
        return self.situation.line

    @property
    def orders(self) -> list[Order]:
        """Those of the accepted plan that are still to be carried out."""
        return self.situation.orders

    @property
    def log(self) -> Sequence[Entry]:
        """The latest reports and decisions, the oldest first."""
        return self._known.log

    @property
    def logged(self) -> int:
        return self._known.logged

    @property
    def timetable(self) -> Line:
        """The line that is being run, with its pins and without the day's reports."""
        return self._known.line

    @property
    def situation(self) -> Situation:
        if self._situation is None:
            self._situation = self._known.situation()
        return self._situation

    @property
    def presumes(self) -> bool:
        return self._known.presumes

    @property
    def journal_trouble(self) -> str:
        return "" if self._journal is None else self._journal.trouble

    def advance(self, now: int) -> None:
        check_whole("now", now, 0, MAX_TIME_S)
        if now < self.now:
            raise InputError(f"it is already {format_day_time(self.now)}, and time cannot go back")
        if now > self.now:
            self._record({"kind": "now", "time": format_time(now)}, sync=False)

    def report(self, report: Report | Delay | str) -> Entry:
        """Take an actual time, a delay, or either as typed. Raises `InputError` if it cannot be."""
        self._record(self._judged(report))
        return self.log[-1]

    def reading(self, text: str) -> str:
        """What `report` would make of a typed report."""
        return str(self._judged(text)["text"])

    def take_back(self, train: str) -> Entry:
        """Forget the last actual time of a train, which was reported in error."""
        line, table = self.timetable, self.timetable.call_table
        rows = table.rows(line.train_number(train))
        events = 2 * rows.start + np.flatnonzero(self._known.reported[rows] < UNREPORTED)
        if not len(events):
            raise InputError(f"train {train} has no reported time")
        event = int(events[-1])
        at = line.meetpoints[table.meetpoint[event // 2]].name
        where = {"train": train, "at": at, "event": ("arrival", "departure")[event % 2]}
        words = note("corrected", f"Took back {name_event(line, table, event)}")
        self._record({**words, "kind": "actual", **where, "time": None})
        return self.log[-1]

    def has_seen(self, row: Row) -> bool:
        return self._known.rows_seen.get(row.number) == _checksum(row)

    def take_row(self, row: Row, message: Message | None) -> None:
        """From a watched file. Whatever is wrong with it goes to the log, and no further."""
        try:
            if message is None:
                raise InputError(row.fault)
            record = judge(self._known, message, by_hand=False)
        except InputError as error:
            record = note("refused", f"{error}: {quote(row.text)}")
        self._record({**record, "row": row.number, "check": _checksum(row)}, sync=False)

    def presume(self, presumes: bool) -> None:
        """Whether a train that is not reported is taken to run to plan, or to be overdue."""
        if presumes != self.presumes:
            self._record({"kind": "presume", "value": presumes})

    def pin(self, pin: Pin) -> None:
        check_in_time(self.line, pin)
        self._set_pins(with_pin(self.timetable, pin).pins)

    def unpin(self, pin: Pin) -> None:
        if pin not in self.timetable.pins:
            raise InputError(f"there is no pin that {describe_pin(self.timetable, pin)}")
        self._set_pins(other for other in self.timetable.pins if other != pin)

    def change_line(self, line: Line) -> None:
        """Go on with an edited line, such as one with a closure or another train."""
        line = _bare(line)
        if evolve(line, pins=()) != evolve(self.timetable, pins=()):
            trial = copy(self._known)
            trial.change_line(line)
            table = line.call_table
            check_sequence(line, table, trial.reported, latest_times(table, trial.reported))
            words = note("decided", "The line was edited")
            self._record({**words, "kind": "line", "line": line_to_json(line)})
        self._set_pins(line.pins)

    def propose(self, *, stop: Event | None = None, **options: Any) -> Proposal:
        """Takes the options of `meetpass.solve`, and `min_gain`."""
        return propose(self.situation, Policy(**options), stop)

    def accept(self, choice: Choice) -> None:
        """Make it the plan in force. Raises `InputError` if it has been overtaken by events."""
        plan, base = choice.solution.timetable, self.timetable
        shared = ("trains", "meetpoints", "segments", "connections", "turnarounds", "pins")
        if any(getattr(plan.line, name) != getattr(base, name) for name in shared):
            raise InputError("the line or its pins have changed since this plan was made")
        gone = self._known.reported[:, DEPARTURE] + _OVERTAKEN_S < plan.times[:, DEPARTURE]
        for row in np.flatnonzero(gone & ~plan.line.call_table.happened[:, DEPARTURE]).tolist():
            name = name_event(base, base.call_table, 2 * row + DEPARTURE)
            raise InputError(f"{name} has been reported since this plan was made")
        orders = [order for order in choice.orders if order.change != "cancelled"]
        before = self._known.accepted.timetable.times
        record = acceptance(plan.times, before, choice.solution.conflict_free_until, orders)
        if count := len(choice.changes):
            what = str(choice.changes[0]) + (f", and {count - 1} more" if count > 1 else "")
            record = {**note("decided", f"Accepted: {what}"), **record}
        self._record(record, sync=count > 0)

    def _begin(self, line: Line, now: int | None) -> None:
        if now is None:
            now = (
                line.now
                if line.now is not None
                else int(line.call_table.planned.min(initial=MAX_TIME_S))
            )
        check_whole("now", now, 0, MAX_TIME_S)
        if line.now is not None and now < line.now:
            raise InputError(f"the line is already at {format_day_time(line.now)}")
        if not line.trains:
            raise InputError("the line has no trains to dispatch")
        self._known = Knowledge(_bare(line), now)
        if self._journal is not None:
            start = {"kind": "start", "time": format_time(now), "line": line_to_json(line)}
            self._journal.write(start, sync=True)
        _take_reports(self._known, line)

    def _resume(self, line: Line, now: int | None) -> None:
        """The journal's pins stand, since the file may have been saved before they were set."""
        if not self.timetable.train_numbers.keys() & line.train_numbers.keys() or (
            not self.timetable.meetpoint_numbers.keys() & line.meetpoint_numbers.keys()
        ):
            path = self._journal and self._journal.path
            raise InputError(f"{path}: this is the journal of another line")
        if not self._known.has_run(_bare(line)):
            kept = [pin for pin in self.timetable.pins if is_sound(line, pin)]
            self.change_line(evolve(line, pins=dict.fromkeys([*kept, *line.pins])))
        self.advance(max(self.now, now or 0))

    def _judged(self, report: Report | Delay | str) -> Record:
        if isinstance(report, str):
            message = read_typed(report, self.timetable, self.now)
        elif isinstance(report, Report):
            message = Message(report.train, report.at, report.event, report.time)
        else:
            message = Message(report.train, report.at, report.event, delay_s=report.delay_s)
        return judge(self._known, message, by_hand=True)

    def _set_pins(self, pins: Iterable[Pin]) -> None:
        line, pins = self.timetable, tuple(pins)
        if pins != line.pins:
            words = [f"Unpinned: {describe_pin(line, p)}" for p in line.pins if p not in pins]
            words += [f"Pinned: {describe_pin(line, p)}" for p in pins if p not in line.pins]
            record = note("decided", ". ".join(words))
            self._record({**record, "kind": "pins", "pins": pins_to_json(pins)})

    def _record(self, record: Record, *, sync: bool = True) -> None:
        self._known.apply(record)
        if record["kind"] != "note":
            self._situation = None
            self.revision += record["kind"] != "now"
        if self._journal is not None:
            self._journal.write(record, sync=sync)


def _bare(line: Line) -> Line:
    return line if line.now is None else evolve(line, now=None, reports=())


def _checksum(row: Row) -> int:
    return zlib.crc32(row.text.encode(errors="replace"))


def _take_reports(known: Knowledge, line: Line) -> None:
    for report in line.reports:
        known.reported.flat[known.event_of(report.train, report.at, report.event)] = report.time


def _restore(journal: Journal) -> Knowledge | None:
    known = None
    for number, record in journal.records():
        with place(f"row {number}"):
            try:
                if known is not None:
                    known.apply(record)
                    continue
                line = line_from_json(record["line"], lambda _: None)
                known = Knowledge(_bare(line), parse_time(record["time"]))
                _take_reports(known, line)
            except InputError:
                raise
            except (LookupError, TypeError, ValueError, OverflowError):
                raise InputError("this is not a record that Meetpass has written") from None
    return known
