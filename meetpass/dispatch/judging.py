"""What to make of a report, given what is known already."""

import numpy as np
from attrs import evolve

from meetpass.clock import format_day_time, format_duration, format_time
from meetpass.dispatch.journal import Record
from meetpass.dispatch.knowledge import Knowledge, Verdict
from meetpass.dispatch.messages import Message
from meetpass.errors import InputError
from meetpass.limits import DAY_S
from meetpass.line.calls import call_row
from meetpass.line.present import EVENTS
from meetpass.line.reported import UNREPORTED, check_sequence, latest_times, name_event

LATE_S = 300
_EARLY_S = 300


def judge(known: Knowledge, message: Message, *, by_hand: bool) -> Record:
    """The record of it. Raises `InputError` for one that cannot be true.

    By hand, a time corrects an earlier report, and a time still to come is a delay.
    """
    event, table = _event(known, message), known.line.call_table
    is_placed = message.at is not None and message.event is not None
    at = known.line.meetpoints[table.meetpoint[event // 2]].name
    message = evolve(message, at=at, event=EVENTS[event % 2])
    if message.delay_s is not None and message.time is not None and is_placed:
        # Describers often give an actual time together with the delay that it comes to.
        late = message.time - int(table.planned.flat[event])
        if late >= 0 and abs(late - message.delay_s) < 60:
            message = evolve(message, delay_s=None)
    if message.delay_s is not None:
        if message.delay_s > DAY_S and not by_hand:
            raise InputError("a delay of more than a day must be typed")
        return _of_delay(known, message, event)
    time = known.now if message.time is None else message.time
    if time <= known.now:
        return _of_actual(known, evolve(message, time=time), event, by_hand)
    if not by_hand:
        raise InputError(f"{format_day_time(time)} is still to come")
    delay = max(0, time - int(table.planned.flat[event]))
    return _of_delay(known, evolve(message, time=None, delay_s=delay), event)


def _event(known: Knowledge, message: Message) -> int:
    """The one it names, or else the next that it can mean."""
    line = known.line
    rows = line.call_table.rows(line.train_number(message.train))
    first, last = 2 * rows.start + 1, 2 * rows.stop - 2
    if message.at is not None:
        arrival = 2 * call_row(line, message.train, message.at)
        if message.event is not None:
            return arrival + EVENTS.index(message.event)
        is_in = message.delay_s is not None or known.reported.flat[arrival] < UNREPORTED
        is_again = message.delay_s is None and known.reported.flat[arrival] == message.time
        return min(max(arrival + bool(is_in and not is_again), first), last)
    coming = first + np.flatnonzero(~known.situation().happened.ravel()[first : last + 1])
    if message.event is not None:
        coming = coming[coming % 2 == EVENTS.index(message.event)]
    if not len(coming):
        raise InputError(f"train {message.train} should have arrived by now; name the meetpoint")
    return int(coming[0])


def _record(kind: str, message: Message, verdict: Verdict, time: int, more: str = "") -> Record:
    where = {"train": message.train, "at": message.at, "event": message.event}
    words = {"verdict": verdict, "text": f"{message}{more}"}
    return {"kind": kind, **where, "time": format_time(time), **words}


def note(verdict: Verdict, text: str) -> Record:
    return {"kind": "note", "verdict": verdict, "text": text}


def _of_delay(known: Knowledge, message: Message, event: int) -> Record:
    if latest_times(known.line.call_table, known.reported).flat[event] < UNREPORTED:
        return note("late", f"{message}; left aside, since it is already past there")
    since = known.now if message.time is None else min(message.time, known.now)
    seconds, known_since = known.delays.get(event, (None, 0))
    if seconds == message.delay_s:
        return note("repeated", str(message))
    if since < known_since:
        return note("out of order", f"{message}; left aside, since a newer delay is known")
    return {**_record("delay", message, "taken", since), "delay_s": message.delay_s}


def _of_actual(known: Knowledge, message: Message, event: int, by_hand: bool) -> Record:
    line, table, time = known.line, known.line.call_table, message.time or 0
    before = int(known.reported.flat[event])
    if before == time:
        return note("repeated", str(message))
    if before < UNREPORTED and not by_hand:
        name = name_event(line, table, event)
        raise InputError(f"{name} is already reported, at {format_day_time(before)}")
    reported = known.reported.copy()
    reported.flat[event] = time
    check_sequence(line, table, reported, latest_times(table, reported))
    # So early a time is most often a slip, or meant for another train.
    early = int(table.planned.flat[event]) - time
    more = f" ({format_duration(early)} early)" if early > _EARLY_S else ""
    if before < UNREPORTED:
        more += f", not {format_day_time(before)}"
        return _record("actual", message, "corrected", time, more)
    onwards = reported.ravel()[event + 1 : 2 * table.first[table.train[event // 2] + 1]]
    verdict: Verdict = "late" if known.now - time > LATE_S and not by_hand else "taken"
    if (onwards < UNREPORTED).any():
        verdict = "out of order"
    return _record("actual", message, verdict, time, more)
