"""Reports as a dispatcher types them and as a train describer writes them."""

import re
from collections.abc import Mapping
from datetime import datetime
from typing import Any

from attrs import frozen

from meetpass.clock import format_day_time, format_duration
from meetpass.errors import InputError, place, quote, unknown
from meetpass.limits import DAY_S, MAX_TIME_S
from meetpass.line.editing.typed import read_choice, read_number, read_shift, read_time, tidy
from meetpass.line.model import Line
from meetpass.line.parts import Train
from meetpass.line.present import Event

_EVENTS: dict[str, Event] = {
    **dict.fromkeys(("a", "arr", "arrive", "arrives", "arrived", "arrival"), "arrival"),
    **dict.fromkeys(("d", "dep", "depart", "departs", "departed", "departure"), "departure"),
    **dict.fromkeys(("left", "p", "pass", "passed", "passing"), "departure"),
}
_NAMES = {
    "train": ("train", "trainid", "trainno", "trainnumber", "number", "headcode"),
    "at": ("at", "station", "meetpoint", "location", "place"),
    "event": ("event", "type", "kind"),
    "time": ("time", "actual", "actualtime", "timestamp"),
    "delay_s": ("delays", "delaysec", "delayseconds"),
    "delay_min": ("delay", "delaymin", "delayminutes"),
}
_FIELDS = {name: field for field, names in _NAMES.items() for name in names}
_DATE = re.compile(r"\d{1,4}[-./]\d{1,2}[-./]\d{1,4},?[ T]+")
_UNIX_TIME = re.compile(r"(1\d{9})(\d{3})?(\.\d+)?", re.ASCII)
_HELP = "write it like 302 +6, or like 302 Berg d 841"


@frozen
class Message:
    """A delay if it has `delay_s`, and `time` is then when it became known. Else an actual time."""

    train: str
    at: str | None = None
    event: Event | None = None
    time: int | None = None
    delay_s: int | None = None

    def __str__(self) -> str:
        if self.delay_s is not None:
            verb = "will reach" if self.event == "arrival" else "will leave"
            where = f"{verb} {self.at}" if self.at else "will be"
            late = f"{format_duration(self.delay_s)} late" if self.delay_s else "on time"
            return f"{self.train} {where} {late}"
        verb = {"arrival": "reached", "departure": "left", None: "was at"}[self.event]
        return f"{self.train} {verb} {self.at} at {format_day_time(self.time or 0)}"


def field_named(heading: str) -> str | None:
    return _FIELDS.get(re.sub("[^a-z]", "", heading.lower()))


def read_typed(text: str, line: Line, now: int) -> Message:
    """`302 +6`, `302 Berg +6`, `302 Berg a 841`, or `302 be d` for this moment."""
    words = re.sub(r"\+ +", "+", re.sub(r"(?<=[^\s+])\+", " +", tidy(text))).split()
    if not words:
        raise InputError(f"a report is needed; {_HELP}")
    train, words = _leading_train(words, line, now)
    for size in range(len(words), 0, -1):
        found = _calls_like(" ".join(words[:size]), train)
        if len(found) > 1:
            raise InputError(f"{quote(' '.join(words[:size]))} could be {' or '.join(found[:4])}")
        if found:
            return _with_rest(train, found[0], words[size:], now)
    return _with_rest(train, None, words, now)


def _with_rest(train: Train, at: str | None, words: list[str], now: int) -> Message:
    event = _EVENTS.get(words[0].lower()) if words else None
    rest = " ".join(words[1:] if event else words)
    if rest.startswith("+"):
        return Message(train.id, at, event, delay_s=max(0, read_shift(rest)))
    if re.match(r"[-−] ?\d", rest):
        raise InputError("no train is expected early; +0 is on time")
    if at is None and words and not event and not words[0][0].isdigit():
        raise InputError(f"train {train.id} does not call at {quote(words[0])}")
    if at is None or not (rest or event):
        raise InputError(f"this needs a delay, or a meetpoint and a time; {_HELP}")
    return Message(train.id, at, event, _nearest(rest, now) if rest else now)


def _leading_train(words: list[str], line: Line, now: int) -> tuple[Train, list[str]]:
    for size in range(min(len(words), 4), 1, -1):
        if " ".join(words[:size]).casefold() in map(str.casefold, line.train_numbers):
            return _train(" ".join(words[:size]), line, now), words[size:]
    return _train(words[0], line, now), words[1:]


def _calls_like(text: str, train: Train) -> list[str]:
    names, typed = [call.at for call in train.calls], text.casefold()
    exact = [name for name in names if name.casefold() == typed]
    return exact or [name for name in names if name.casefold().startswith(typed)]


def _train(text: str, line: Line, now: int) -> Train:
    """Of trains that reuse a number from day to day, the one nearest to now."""
    number = text.removesuffix(".0").lstrip("0")
    ids = [text] if text in line.train_numbers else []
    ids = ids or [id for id in line.train_numbers if number and id.lstrip("0") == number]
    found = ids[0] if len(ids) == 1 else read_choice(text, "train", line.train_numbers)
    days = [train for train in line.trains if train.id.partition(" (day ")[0] == found]
    return min(days or [line.train(found)], key=lambda t: abs(t.calls[0].departure - now))


def _nearest(text: str, near: int) -> int:
    """A time of day, on the day that brings it nearest."""
    if stamp := _UNIX_TIME.fullmatch(text):
        text = f"{datetime.fromtimestamp(int(stamp[1])):%H:%M:%S}"
    elif date := _DATE.match(text):
        try:
            moment = datetime.fromisoformat(text)
            text = f"{moment.astimezone() if moment.tzinfo else moment:%H:%M:%S}"
        except (ValueError, OverflowError):
            text = text[date.end() :]
    time = read_time(re.sub(r"(?<=:\d\d:\d\d)[.,]\d+$", "", text))
    if time.day_stated:
        return time.seconds
    days = max(0, round((near - time.seconds) / DAY_S))
    return min(time.seconds + days * DAY_S, MAX_TIME_S)


def read_fields(fields: Mapping[str, Any], line: Line, now: int) -> Message:
    """From the cells of a row or the keys of an object. Others than the known are ignored."""
    cells: dict[str, str] = {}
    for heading, value in fields.items():
        if (name := field_named(heading)) and value is not None and tidy(str(value)):
            if isinstance(value, dict | list | bool):
                raise InputError(f"{name} must be text or a number, not {quote(value)}")
            cells[name] = tidy(str(value))
    train = _train(cells.get("train", ""), line, now)
    at, event, delay, time = cells.get("at"), None, None, None
    if at is not None:
        at = read_choice(at, "meetpoint", line.meetpoint_numbers)
        line.call_number(train.id, at)
    if "event" in cells and (word := cells["event"].lower().rstrip(".")) != "delay":
        if word not in _EVENTS:
            raise unknown("event", cells["event"], ("arrival", "departure"))
        event = _EVENTS[word]
    with place("delay"):
        if "delay_s" in cells:
            delay = max(0, read_shift(f"{read_number(cells['delay_s'], 's'):f} s"))
        elif "delay_min" in cells:
            delay = max(0, read_shift(cells["delay_min"]))
    if "time" in cells:
        call = train.calls[line.call_number(train.id, at) if at else 0]
        time = _nearest(cells["time"], call.departure)
    if delay is None and (time is None or at is None):
        raise InputError("a report needs a delay, or a meetpoint and a time")
    return Message(train.id, at, event, time, delay)
