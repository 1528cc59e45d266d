"""Tells a timetable's format from the start of its file. It is quick, and loads no reader."""

import re
from pathlib import Path
from typing import Literal

from meetpass.exchange.decoding import unicode_encoding

Format = Literal["feed", "zip", "xml", "oudia", "qetrc", "table", "old workbook"]

FEED_TABLES = ("stop_times.txt", "stops.txt", "trips.txt", "routes.txt")
SUFFIXES = ("csv", "tsv", "txt", "xlsx", "zip", "fpl", "oud", "oud2", "pyetgr", "railml", "xml")

_HEAD_BYTES = 2**20
_OTHER_FEED_TABLES = ("agency.txt", "calendar.txt", "calendar_dates.txt", "shapes.txt")


def recognise(path: Path) -> Format | None:
    """None for line files, networks and whatever else is no other program's timetable."""
    try:
        if feed_folder(path):
            return "feed"
        if not path.is_file():
            return None
        with path.open("rb") as file:
            return recognise_bytes(file.read(_HEAD_BYTES), path.suffix)
    except (OSError, ValueError):
        return None


def feed_folder(path: Path) -> Path | None:
    """A file dialog cannot choose a folder, so any table of a feed stands for the feed."""
    if path.name in (*FEED_TABLES, *_OTHER_FEED_TABLES) and path.is_file():
        return path.parent if all((path.parent / n).exists() for n in FEED_TABLES[:2]) else None
    if path.is_dir():
        for folder in (path, *sorted(path.iterdir())[:100]):
            if any((folder / name).exists() for name in FEED_TABLES):
                return folder
    return None


def recognise_bytes(data: bytes, suffix: str) -> Format | None:
    head = data[:_HEAD_BYTES]
    if head.startswith(b"PK\x03\x04"):
        return "zip"
    if head.startswith(b"\xd0\xcf\x11\xe0"):
        return "old workbook"
    text = head.decode(unicode_encoding(head) or "latin-1", "replace").lstrip("\ufeff \t\r\n")
    text = text.rstrip("\x00\x1a")
    is_named_a_table = suffix.lower() in (".csv", ".tsv")
    if 50 * len(re.findall("[\x00-\x08]", text[:1000])) > len(text[:1000]):
        return None
    if re.match(r"<\?xml" if is_named_a_table else r"<[?!A-Za-z]", text):
        return "xml"
    if re.search(r"(?i)^\s*FileType\s*=\s*OuDia", text[:1000], re.MULTILINE):
        return "oudia"
    if re.search(r'"(zhanming|checi|qetrc_version)"\s*:', text):
        return "qetrc"
    if re.match(r'\{|\[\s*[\[{"\]\d]', text) or re.search(r'"(format|trains)"\s*:', text):
        return None
    return "table" if is_named_a_table or _has_cells(text) else None


def _has_cells(text: str) -> bool:
    """Names, and rows of divided figures. A job shop's figures are divided only by blanks."""
    rows = [row for row in text[:50_000].splitlines() if row.strip() and row[0] != "#"]
    is_named = any(re.search(r"[^\W\d]\W*[\t,;|]|[\t,;|]\W*[^\W\d]", row[:500]) for row in rows)
    figures = [row for row in rows if re.search(r"\d", row)]
    divided = sum(bool(re.search("[\t,;|]", row)) for row in figures)
    return (is_named and 2 * divided > len(figures)) or bool(re.search(r"\d:\d\d\s+\S", text))
