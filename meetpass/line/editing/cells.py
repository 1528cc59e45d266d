"""Blocks of cells as the text that spreadsheets put on the clipboard and take from it."""

import csv
import io
import re
from collections.abc import Iterable

from meetpass.errors import InputError
from meetpass.line.editing.typed import tidy

_FORMULA = re.compile(r"'*[=+\-@]")
_NEGATIVE_NUMBER = re.compile(r"-[0-9]+(?:[.,][0-9]+)?")


def join_cells(rows: Iterable[Iterable[str]]) -> str:
    """Tab-separated text, with an apostrophe before what a spreadsheet would take as a formula."""
    text = io.StringIO()
    csv.writer(text, "excel-tab", lineterminator="\n").writerows(map(guard, row) for row in rows)
    return text.getvalue().removesuffix("\n")


def split_cells(text: str, delimiter: str = "\t") -> list[list[str]]:
    """The rows of tidied cells, up to the last that holds anything."""
    text = re.sub("\r\n?", "\n", text).lstrip("\ufeff").replace("\x00", "")
    try:
        rows = list(csv.reader(io.StringIO(text), delimiter=delimiter, strict=True))
    except csv.Error:
        # Some programs quote nothing, so a quotation mark may be part of a name.
        rows = [row.split(delimiter) for row in text.split("\n")]
    if any(len(cell) > csv.field_size_limit() for row in rows for cell in row):
        raise InputError("this text is too long for a cell")
    rows = [[unguard(tidy(cell)) for cell in row] or [""] for row in rows]
    while rows and not any(rows[-1]):
        rows.pop()
    return rows


def heading_key(text: str) -> str:
    """A column heading without its case, punctuation and any unit in brackets."""
    return re.sub(r"[(\[].*?[)\]]|[\W_]", "", text.casefold())


def guard(cell: str) -> str:
    return f"'{cell}" if _FORMULA.match(cell) and not _NEGATIVE_NUMBER.fullmatch(cell) else cell


def unguard(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell
