"""What is known of a day. It changes only by records, so a journal of them restores it."""

import hashlib
from collections import deque
from typing import Any, Literal, get_args

import attrs
import numpy as np
from attrs import evolve, frozen

from meetpass.clock import format_time, parse_time
from meetpass.dispatch.edits import Run, new_ids, new_places, renamed_order
from meetpass.dispatch.journal import Record
from meetpass.dispatch.orders import Order
from meetpass.dispatch.precedence import each_alone
from meetpass.dispatch.situation import Accepted, Situation
from meetpass.errors import InputError, unknown
from meetpass.fields import check_whole
from meetpass.formats.line_file import line_from_json, line_to_json, pins_from_json
from meetpass.limits import MAX_DURATION_S, MAX_PLAN_S
from meetpass.line.calls import ARRIVAL, DEPARTURE, Ints, call_row
from meetpass.line.model import Line
from meetpass.line.present import EVENTS
from meetpass.line.reported import UNREPORTED
from meetpass.line.timetable import Timetable, forecast

Verdict = Literal["taken", "late", "out of order", "corrected", "repeated", "refused", "decided"]

_LOG_LENGTH = 1000


@frozen
class Entry:
    """A row of the day's log."""

    time: int
    verdict: Verdict
    text: str
    row: int | None = None
    """In the watched file."""


class Knowledge:
    def __init__(self, line: Line, now: int) -> None:
        self.now = self.start = now
        self.presumes = True
        self.accepted = Accepted(forecast(line), np.zeros(len(line.call_table.train), dtype=bool))
        self.reported = np.full(line.call_table.planned.shape, UNREPORTED, dtype=np.int64)
        self.delays: dict[int, tuple[int, int]] = {}
        """By event, the seconds and when they became known."""
        self.rows_seen: dict[int, int] = {}
        """A checksum for each row of the watched file that has been dealt with."""
        self.log: deque[Entry] = deque(maxlen=_LOG_LENGTH)
        self.logged = 0
        self._editions = {_edition(line)}
        self._removed: dict[str, Run] = {}

    @property
    def line(self) -> Line:
        return self.accepted.timetable.line

    def situation(self) -> Situation:
        return Situation(
            now=self.now,
            accepted=self.accepted,
            reported=self.reported.copy(),
            delays={event: seconds for event, (seconds, _) in self.delays.items()},
            presumed_until=MAX_PLAN_S if self.presumes else self.start,
        )

    def apply(self, record: Record) -> None:
        kinds = {
            "now": self._advance,
            "actual": self._take_actual,
            "delay": self._take_delay,
            "note": lambda _: None,
            "presume": self._presume,
            "pins": self._pin,
            "line": lambda record: self.change_line(line_from_json(record["line"], lambda _: None)),
            "accept": self._accept,
        }
        if record["kind"] not in kinds:
            raise unknown("kind", record["kind"], kinds)
        kinds[record["kind"]](record)
        if "row" in record:
            self.rows_seen[int(record["row"])] = int(record["check"])
        if "text" in record:
            if record["verdict"] not in get_args(Verdict):
                raise unknown("verdict", record["verdict"], get_args(Verdict))
            self.log.append(
                Entry(self.now, record["verdict"], str(record["text"]), record.get("row"))
            )
            self.logged += 1

    def has_run(self, line: Line) -> bool:
        """Whether the day has had this very line at some time, whatever its pins."""
        return _edition(line) in self._editions

    def event_of(self, train: str, at: str, event: Any) -> int:
        return 2 * call_row(self.line, train, at) + EVENTS.index(event)

    def _advance(self, record: Record) -> None:
        self.now = max(self.now, parse_time(record["time"]))

    def _presume(self, record: Record) -> None:
        self.presumes, self.start = bool(record["value"]), self.now

    def _take_actual(self, record: Record) -> None:
        event = self.event_of(record["train"], record["at"], record["event"])
        self.reported.flat[event] = parse_time(record["time"]) if record["time"] else UNREPORTED

    def _take_delay(self, record: Record) -> None:
        check_whole("delay_s", record["delay_s"], 0, MAX_DURATION_S)
        event = self.event_of(record["train"], record["at"], record["event"])
        self.delays[event] = record["delay_s"], parse_time(record["time"])

    def _pin(self, record: Record) -> None:
        line = evolve(self.line, pins=pins_from_json(record["pins"]))
        self.accepted = evolve(self.accepted, timetable=evolve(self.accepted.timetable, line=line))

    def _accept(self, record: Record) -> None:
        before = self.accepted.timetable.times
        steps, changes = np.array(record["steps"], dtype=np.int64), np.zeros(before.size, np.int64)
        changes[np.cumsum(steps[::2])] = steps[1::2]
        times = before + np.cumsum(changes).reshape(-1, 2)
        if (times < 0).any() or (times > MAX_PLAN_S).any():
            raise InputError("its times are out of range")
        until = parse_time(record["until"], MAX_PLAN_S) if record["until"] else MAX_PLAN_S
        orders = tuple(_read_order(entry) for entry in record["orders"])
        self.accepted = Accepted(Timetable(self.line, times), times[:, DEPARTURE] < until, orders)

    def change_line(self, line: Line) -> None:
        """What is known follows its train, through a new name or a removal that is undone.

        A train leaves the plan from its first call that is changed.
        """
        old, table = self.line, line.call_table
        places = new_places(old, line)
        ids = new_ids(old, line, places)
        runs = {ids.get(t.id, t.id): self._run(n).renamed(places) for n, t in enumerate(old.trains)}
        removed = {id: run.renamed(places) for id, run in self._removed.items()}
        reported = np.full(table.planned.shape, UNREPORTED, dtype=np.int64)
        times, decided = table.forecast.copy(), np.zeros(len(table.train), dtype=bool)
        latest, delays = reported.copy(), {}
        for number, train in enumerate(line.trains):
            run, first = runs.pop(train.id, None), int(table.first[number])
            if run is None:
                run = removed.pop(train.id, None)
                if run is None or run.calls != train.calls:
                    continue
            for before, after in run.same_places(train.calls).items():
                reported[first + after] = run.reported[before]
                for side in (ARRIVAL, DEPARTURE):
                    if delay := run.delays.get(2 * before + side):
                        delays[2 * (first + after) + side] = delay
            count = run.calls_unchanged(train.calls)
            times[first : first + count] = latest[first : first + count] = run.times[:count]
            decided[first : first + count] = run.decided[:count]
        # The past of the plan may be quicker than the rules allow, and must stay so.
        times = each_alone(line).spread(times, np.where(latest <= self.now, latest, UNREPORTED))
        orders = tuple(renamed_order(order, ids, places) for order in self.accepted.orders)
        self._removed = removed | {id: run.undecided() for id, run in runs.items()}
        self.reported, self.delays = reported, delays
        self._editions = self._editions | {_edition(line)}
        self.accepted = Accepted(Timetable(line, times), decided, orders)

    def _run(self, number: int) -> Run:
        rows = self.line.call_table.rows(number)
        events = enumerate(range(2 * rows.start, 2 * rows.stop))
        return Run(
            calls=self.line.trains[number].calls,
            reported=self.reported[rows].copy(),
            delays={n: self.delays[event] for n, event in events if event in self.delays},
            times=self.accepted.timetable.times[rows].copy(),
            decided=self.accepted.decided[rows].copy(),
        )


def _edition(line: Line) -> bytes:
    return hashlib.sha256(
        repr(sorted((line_to_json(line) | {"pins": None}).items())).encode()
    ).digest()


def acceptance(times: Ints, before: Ints, until: int | None, orders: list[Order]) -> Record:
    """The steps are pairs: how many events further on, and how the shift changes there."""
    changes = np.diff((times - before).ravel(), prepend=0)
    events = np.flatnonzero(changes)
    return {
        "kind": "accept",
        "until": None if until is None else format_time(until),
        "steps": np.column_stack((np.diff(events, prepend=0), changes[events])).ravel().tolist(),
        "orders": [attrs.astuple(order, recurse=False)[:8] for order in orders],
    }


def _read_order(entry: list[Any]) -> Order:
    kind, train, at, start, until, seconds, cause, others = entry
    order = Order(kind, train, at, int(start), int(until), int(seconds), cause, tuple(others))
    # This fails on a cause that is not known.
    str(order)
    return order
