"""Lays a block of pasted cells over the columns of a sheet."""

import re
from collections.abc import Sequence

from attrs import frozen
from PySide6.QtCore import QCoreApplication

from meetpass.errors import InputError
from meetpass.line.editing.cells import heading_key, split_cells

from .columns import DURATION, Column

_IN_SECONDS = re.compile(r"(?:_s|[(\[](?:s|sec|seconds)[)\]])$", re.IGNORECASE)


@frozen
class Block:
    rows: list[dict[int, str]]
    """For each row its texts, by the position of their columns."""
    left_out: tuple[str, ...] = ()
    """Headings that match no column."""


def read_block(text: str, columns: Sequence[Column], left: int) -> Block:
    """A row of headings says where the cells go. Without one they start at column `left`."""
    rows = split_cells(text)
    # A title may stand above the headings.
    for position, row in enumerate(rows[:-1][:3]):
        if block := _under_headings(row, rows[position + 1 :], columns):
            return block
        if sum(map(bool, row)) > 1:
            break
    if any(any(row[len(columns) - left :]) for row in rows):
        message = QCoreApplication.translate(
            "Block", "the pasted cells are wider than the table; start further left, or copy fewer"
        )
        raise InputError(message)
    return Block([dict(enumerate(row[: len(columns) - left], left)) for row in rows])


def _under_headings(
    headings: list[str], rows: list[list[str]], columns: Sequence[Column]
) -> Block | None:
    known = {
        heading_key(name): position
        for position, column in enumerate(columns)
        for name in (*column.aliases, column.key, column.title)
    }
    places = {
        c: known[key] for c, text in enumerate(headings) if (key := heading_key(text)) in known
    }
    others = tuple(text for c, text in enumerate(headings) if text and c not in places)
    if len(places) <= len(others):
        return None

    def cell(row: list[str], c: int) -> str:
        text = row[c] if c < len(row) else ""
        seconds = columns[places[c]].kind is DURATION and _IN_SECONDS.search(headings[c])
        return f"{text} s" if seconds and re.fullmatch(r"[0-9.,]+", text) else text

    return Block([{places[c]: cell(row, c) for c in places} for row in rows if any(row)], others)
