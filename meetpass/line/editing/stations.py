"""A new line from a typed or pasted list of its stations."""

import re
from collections.abc import Sequence
from typing import Any

from meetpass.errors import InputError, place, quote
from meetpass.line.editing.cells import heading_key, split_cells
from meetpass.line.editing.typed import read_name, read_number, read_whole
from meetpass.line.model import Line
from meetpass.line.parts import Meetpoint, Segment, TrainClass

STANDARD_CLASSES = (
    TrainClass("Express", 1, colour="#0072b2", speed_kmh=110),
    TrainClass("Regional", 2, colour="#009e73", speed_kmh=80),
    TrainClass("Freight", 3, colour="#a6611a", speed_kmh=55),
)

_HEADINGS = {
    "name": {"name", "station", "stations", "stationname", "meetpoint", "meetpoints", "location"},
    "km": {"km", "kilometre", "kilometres", "kilometer", "kilometers", "distance", "position"},
    "capacity": {"capacity", "tracks"},
}
_NUMBER = r"[-−]?\d+(?:[.,]\d+)?"
_NAME_FIRST = re.compile(rf"(.+?)(?:\s+km)?\s+({_NUMBER})(?:\s*km)?(?:,?\s+(\d+))?", re.IGNORECASE)
_KM_FIRST = re.compile(rf"(?:km\s*)?({_NUMBER})(?:\s*km)?\s+(.+?)(?:\s+(\d+))?", re.IGNORECASE)


def new_line(name: str, meetpoints: Sequence[Meetpoint], segment: Segment) -> Line:
    """A line without trains, whose segments are all alike."""
    if len(meetpoints) < 2:
        raise InputError("a line needs at least two meetpoints")
    lists: dict[str, Any] = {
        "meetpoints": meetpoints,
        "segments": [segment] * (len(meetpoints) - 1),
        "classes": STANDARD_CLASSES,
    }
    return Line(name=name, **lists)


def read_stations(text: str, tracks_between: int | None = None) -> list[Meetpoint]:
    """One station a row: its name, then if wanted its km and its number of tracks.

    The km may come first, and a row of headings may give any order. Stations between the two
    ends get `tracks_between` tracks unless their row says otherwise.
    """
    rows = [(number, row) for number, row in enumerate(_split(text), 1) if any(row)]
    columns, rows = _find_columns(rows)
    meetpoints: dict[str, Meetpoint] = {}
    for position, (number, row) in enumerate(rows):
        name, km, tracks = (row[c] if c is not None and c < len(row) else "" for c in columns)
        usual = tracks_between if 0 < position < len(rows) - 1 else None
        with place(f"row {number}"):
            if name in meetpoints:
                raise InputError(f"{quote(name)} is in the list twice")
            meetpoints[name] = Meetpoint(
                read_name(name),
                read_number(km, "km") if km else None,
                read_whole(tracks) if tracks else usual,
            )
    return list(meetpoints.values())


def _split(text: str) -> list[list[str]]:
    texts = [row for row in text.splitlines() if row.strip()]
    for delimiter in "\t;":
        if any(delimiter in row.strip() for row in texts):
            return _one_row_down(split_cells(text, delimiter))
    # A comma between two digits is a decimal comma, unless the row is divided by commas anyway.
    if 2 * sum(bool(re.search(r"\D,|,\D", row)) for row in texts) > len(texts):
        rows = split_cells(re.sub(r", +", "\t", text)) if ", " in text else split_cells(text, ",")
        if len(texts) == 1 or any(_is_number(cell) for row in rows for cell in row):
            return _one_row_down(rows)
    return _split_at_spaces([row[0] for row in split_cells(text)])


def _one_row_down(rows: list[list[str]]) -> list[list[str]]:
    """A single row of names is the line written across."""
    across = len(rows) == 1 and not any(map(_is_number, rows[0]))
    return [[name] for name in rows[0]] if across else rows


def _split_at_spaces(texts: list[str]) -> list[list[str]]:
    """Numbers count as km only if most rows have one, and what is left tells the rows apart."""
    count = sum(map(bool, texts))
    for pattern, order in ((_NAME_FIRST, (1, 2, 3)), (_KM_FIRST, (2, 1, 3))):
        matches = [pattern.fullmatch(text) for text in texts]
        names = [match[order[0]] for match in matches if match]
        if 2 * len(names) > count and (len(set(names)) > 1 or len(names) == 1):
            rows = [
                [match[group] or "" for group in order] if match else [text]
                for match, text in zip(matches, texts, strict=True)
            ]
            if not matches[0] and all(map(_heading, filter(heading_key, rows[0][0].split()))):
                rows[0] = [""]
            return rows
    return [[text] for text in texts]


def _heading(cell: str) -> str | None:
    key = heading_key(cell)
    return next((column for column, words in _HEADINGS.items() if key in words), None)


def _is_number(cell: str) -> bool:
    try:
        read_number(cell, "km")
    except InputError:
        return False
    return True


_Rows = list[tuple[int, list[str]]]


def _find_columns(rows: _Rows) -> tuple[list[int | None], _Rows]:
    """The columns of name, km and tracks, and the rows below any title and headings."""
    for position, (_, row) in enumerate(rows[:3]):
        found = [_heading(cell) for cell in row]
        if any(found) and not any(map(_is_number, row)) and (position == 0 or len(row) > 1):
            if "name" not in found:
                others = [c for c, cell in enumerate(row) if cell and not found[c]]
                found[others[0] if others else 0] = "name"
            columns = [found.index(key) if key in found else None for key in _HEADINGS]
            return columns, rows[position + 1 :]
    width = max((len(row) for _, row in rows), default=0)
    filled = {c: [row[c] for _, row in rows if c < len(row) and row[c]] for c in range(width)}
    used = [c for c in filled if filled[c]]
    words = [c for c in used if 2 * sum(map(_is_number, filled[c])) < len(filled[c])]
    name = (words or used or [0])[0]
    numbers = [c for c in used if c != name and c not in words] or [c for c in used if c != name]
    # Headings in another language: words above a column of numbers.
    top = [cell for c, cell in enumerate(rows[0][1]) if c in numbers] if len(rows) > 2 else []
    if top and all(cell and not re.search(r"\d", cell) for cell in top):
        rows = rows[1:]
    return [name, *numbers, None, None][:3], rows
