"""The line file; see docs/line-file.md."""

import warnings
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import attrs

from meetpass import limits
from meetpass.clock import parse_time
from meetpass.errors import InputError, place, quote, unknown
from meetpass.formats.atomic import write_atomically
from meetpass.formats.layout import to_text
from meetpass.formats.records import as_list, as_object, from_json, to_json
from meetpass.formats.reused_numbers import tell_apart
from meetpass.formats.text import FilePath, read_json
from meetpass.line import parts
from meetpass.line.consistency import check_count
from meetpass.line.model import Line

FORMAT = "meetpass-line"
VERSION = 1

SAVED_RESULT_KEY = "saved_result"
"""Where the application keeps the solutions of a line. It is no part of the line itself."""

_CALL_KEYS = attrs.fields_dict(parts.Call).keys()
_DISTURBANCES: dict[str, type[parts.Disturbance]] = {
    "delay": parts.Delay,
    "slow_train": parts.SlowTrain,
    "speed_restriction": parts.SpeedRestriction,
    "closure": parts.Closure,
}


def read_line(path: FilePath, *, on_notice: Callable[[str], object] = warnings.warn) -> Line:
    """Read a line file. Raises `InputError`, naming the file, the place and the cause.

    `on_notice` is told of anything that had to be changed to read it.
    """
    with place(str(path)):
        return line_from_json(read_json(path), on_notice)


def write_line(line: Line, path: FilePath) -> None:
    """Write a line file atomically."""
    write_atomically(path, to_text(line_to_json(line)))


def line_from_json(document: Any, on_notice: Callable[[str], object] = warnings.warn) -> Line:
    _check_header(document)
    entries = {
        k: v for k, v in document.items() if k not in ("format", "version", SAVED_RESULT_KEY)
    }
    if entries.pop("now", None) is not None:
        raise InputError('now: this version cannot plan from a present moment; remove "now"')
    if entries.get("trains") is None and not entries.keys() - {*_LISTS, "name", "min_transfer_s"}:
        raise InputError('the key "trains" is missing')
    for key, (_, _, limit) in _LISTS.items():
        if entries.get(key) is not None:
            check_count(f"entries in {key}", as_list(entries[key], key), limit)
    for key, (noun, read, _) in _LISTS.items():
        if entries.get(key) is not None:
            entries[key] = _read_list(entries[key], noun, read)
    entries["trains"], notice = tell_apart(entries.get("trains") or [], _trains_named(entries))
    line = from_json(Line, entries)
    if notice:
        on_notice(notice)
    return line


def line_to_json(line: Line) -> dict[str, Any]:
    document = {"format": FORMAT, "version": VERSION, "name": line.name}
    for key in _LISTS:
        if getattr(line, key) or key == "trains":
            document[key] = [_entry_to_json(entry) for entry in getattr(line, key)]
    if line.min_transfer_s:
        document["min_transfer_s"] = line.min_transfer_s
    return document


def _check_header(document: Any) -> None:
    if not isinstance(document, dict) or "format" not in document:
        raise InputError(f'this is not a line file: it lacks "format": "{FORMAT}"')
    if document["format"] != FORMAT:
        raise InputError(f'format: this is {quote(document["format"])}, not a "{FORMAT}" file')
    if "version" not in document:
        raise InputError('the key "version" is missing')
    version = document["version"]
    if type(version) in (int, float) and version > VERSION:
        raise InputError(
            f"version {quote(version)} is newer than this Meetpass reads (version {VERSION}); "
            "update Meetpass to open it"
        )
    if version != VERSION or version is True:
        raise InputError(f"version must be {VERSION}, not {quote(version)}")


def _trains_named(entries: dict[str, Any]) -> Iterator[str]:
    for key in ("disturbances", "connections", "turnarounds"):
        for entry in entries.get(key) or ():
            for role in ("train", "feeder", "onward", "arriving", "leaving"):
                if hasattr(entry, role):
                    yield getattr(entry, role)


def _read_list(entries: list[Any], noun: str, read: Callable[[Any], Any]) -> list[Any]:
    items = []
    for number, entry in enumerate(entries, 1):
        try:
            items.append(read(entry))
        except InputError as error:
            raise InputError(f"{_entry_name(noun, number, entry)}: {error}") from None
    return items


def _entry_name(noun: str, number: int, entry: Any) -> str:
    keys = ("id", "name", "kind", "at")
    name = next((entry[key] for key in keys if key in entry), "") if type(entry) is dict else ""
    shown = quote(name).strip('" ') if isinstance(name, str | int) else ""
    if noun == "train":
        return f"train {shown}" if shown else f"entry {number} of trains"
    return f"{noun} {number} ({shown})" if shown else f"{noun} {number}"


def _read_call(entry: Any) -> parts.Call:
    # Most of a file is calls like this. Anything else, and any fault, goes the careful way.
    if type(entry) is dict and entry.keys() <= _CALL_KEYS:
        try:
            times = parse_time(entry["arrival"]), parse_time(entry["departure"])
            return parts.Call(entry["at"], *times, entry.get("min_dwell_s"), entry.get("min_run_s"))
        except (KeyError, InputError):
            pass
    entry = dict(as_object(entry))
    for key, other in (("arrival", "departure"), ("departure", "arrival")):
        if entry.get(key) in (None, ""):
            entry[key] = entry.get(other)
    return from_json(parts.Call, entry)


def _read_train(entry: Any) -> parts.Train:
    if as_object(entry).get("calls") is not None:
        calls = as_list(entry["calls"], "calls")
        check_count("calls", calls, limits.MAX_MEETPOINTS)
        entry = {**entry, "calls": _read_list(calls, "call", _read_call)}
    return from_json(parts.Train, entry)


def _read_disturbance(entry: Any) -> parts.Disturbance:
    entry = dict(as_object(entry))
    kind = entry.pop("kind", None)
    if kind is None:
        raise InputError(f'the key "kind" is missing; it is one of {", ".join(_DISTURBANCES)}')
    if not isinstance(kind, str) or kind not in _DISTURBANCES:
        raise unknown("kind", kind, _DISTURBANCES)
    return from_json(_DISTURBANCES[kind], entry)


_LISTS: dict[str, tuple[str, Callable[[Any], Any], int]] = {
    "meetpoints": ("meetpoint", partial(from_json, parts.Meetpoint), limits.MAX_MEETPOINTS),
    "segments": ("segment", partial(from_json, parts.Segment), limits.MAX_MEETPOINTS),
    "classes": ("class", partial(from_json, parts.TrainClass), limits.MAX_LIST_ENTRIES),
    "trains": ("train", _read_train, limits.MAX_TRAINS),
    "disturbances": ("disturbance", _read_disturbance, limits.MAX_LIST_ENTRIES),
    "connections": ("connection", partial(from_json, parts.Connection), limits.MAX_LIST_ENTRIES),
    "turnarounds": ("turnaround", partial(from_json, parts.Turnaround), limits.MAX_LIST_ENTRIES),
    "demand": ("demand", partial(from_json, parts.Demand), limits.MAX_LIST_ENTRIES),
}


def _entry_to_json(record: Any) -> dict[str, Any]:
    entry = to_json(record)
    if isinstance(record, parts.Train):
        calls = entry["calls"] = [to_json(call) for call in entry.pop("calls")]
        for call, idle in ((calls[0], "arrival"), (calls[-1], "departure")):
            if call["arrival"] == call["departure"]:
                del call[idle]
    for kind, disturbance in _DISTURBANCES.items():
        if isinstance(record, disturbance):
            return {"kind": kind, **entry}
    return entry
