"""The tables in which Meetpass writes what a line has beside its trains, such as `[segments]`."""

import re
from itertools import pairwise
from typing import Any

from meetpass.clock import format_time, parse_time
from meetpass.errors import InputError, place, unknown
from meetpass.exchange.sheets.sheet import Rows, Sheet
from meetpass.exchange.source import Link, Source, Station
from meetpass.formats.line_file import read_entry
from meetpass.line.editing.typed import read_flag, read_number, read_time
from meetpass.line.model import Line

TABLES = {
    "line": ("name", "min_transfer_s", "now"),
    "meetpoints": ("name", "km", "capacity", "safety_s"),
    "segments": ("between", "and", "tracks", "headway_s", "clearance_s", "one_train"),
    "classes": ("name", "priority", "weight", "colour", "speed_kmh"),
    "disturbances": (
        *("kind", "train", "at", "event", "delay_s", "percent"),
        *("between", "and", "from", "until", "run_s"),
    ),
    "connections": ("from", "to", "at", "min_s", "value", "required"),
    "turnarounds": ("from", "to", "min_s"),
    "demand": ("from", "to", "time", "passengers"),
    "reports": ("train", "at", "event", "time"),
    "pins": ("kind", "train", "other", "at", "between", "and"),
}
_TEXTS = ("name", "between", "and", "colour", "kind", "train", "other", "at", "event", "from", "to")
_MARKER = re.compile(rf"\[({'|'.join(TABLES)})\]", re.IGNORECASE)

Stated = dict[str, list[Any]]


def take_tables(sheet: Sheet, stated: Stated) -> Sheet:
    """Read the marked tables into `stated`, and give the rest of the sheet."""
    starts = [
        (n, match[1].lower())
        for n, row in enumerate(sheet.rows)
        if (match := _MARKER.fullmatch(row[0])) and not any(row[1:])
    ]
    for (start, key), (end, _) in pairwise([*starts, (len(sheet.rows), "")]):
        filled = [n for n in range(start + 1, end) if any(sheet.rows[n])]
        for n in filled[1:]:
            with place(sheet.row(n)):
                entry = _entry(key, [sheet.rows[filled[0]], sheet.rows[n]])
                stated.setdefault(key, []).append(
                    entry if key == "line" else read_entry(key, entry)
                )
        stated.setdefault(key, [])
    return Sheet(sheet.title, sheet.rows[: starts[0][0]]) if starts else sheet


def _entry(key: str, rows: Rows) -> dict[str, Any]:
    entry: dict[str, Any] = {}
    for heading, text in zip(*rows, strict=True):
        column = heading.lower()
        if text and column not in TABLES[key]:
            raise unknown("column", heading, TABLES[key])
        if not text:
            continue
        with place(column):
            if column in ("until", "time", "now") or (column, key) == ("from", "disturbances"):
                entry[column] = format_time(read_time(text).seconds)
            elif column in ("one_train", "required"):
                entry[column] = read_flag(text)
            else:
                entry[column] = text if column in _TEXTS else read_number(text)
    ends = [entry.pop(column, None) for column in ("between", "and")]
    if key != "segments" and any(ends):
        entry["between"] = ends
    return entry


def apply_tables(stated: Stated, source: Source) -> None:
    if "meetpoints" not in stated:
        raise InputError(f"there is a table [{next(iter(stated))}], but none of [meetpoints]")
    about = (stated.get("line") or [{}])[0]
    lists: dict[str, Any] = {
        key: stated.get(key, []) for key in ("meetpoints", "segments", "classes")
    }
    now = about.pop("now", None)
    line = Line(**about, **lists)
    source.name, source.classes = line.name, list(line.classes)
    source.stations = [Station(meetpoint.name, stated=meetpoint) for meetpoint in line.meetpoints]
    source.routes, source.routes_are_all = [tuple(range(len(line.meetpoints)))], True
    source.links = {(k, k + 1): Link(stated=segment) for k, segment in enumerate(line.segments)}
    source.extras = {"min_transfer_s": line.min_transfer_s, "now": now and parse_time(now)}
    source.extras |= {key: stated[key] for key in list(TABLES)[4:] if stated.get(key)}
