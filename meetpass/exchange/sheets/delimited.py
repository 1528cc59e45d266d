"""CSV and its kin, with whichever separator."""

import csv
import io
import re
from functools import cache

from meetpass.errors import InputError
from meetpass.exchange.decoding import decode
from meetpass.exchange.sheets.sheet import Rows, Sheet, cell_text, check_cells
from meetpass.line.editing.cells import unguard

_SAMPLE = 100_000


def read_delimited(data: bytes, notes: list[str], encoding: str | None) -> Sheet:
    check_cells(max(map(data.count, (b",", b";", b"\t", b"\n", b"\r", b"|", b"  "))))
    text = decode(data, notes, encoding).replace("\x00", "")
    if not text.strip():
        raise InputError("the file is empty")
    if stated := re.match(r'(?i)"?sep=([^\w\n"])"?[,;\t]*(?=\n)', text):
        text, separator = text[stated.end() :], stated[1]
    else:
        separator = _separator(text[:_SAMPLE])
    rows = _split(text, separator) if separator else _split_at_spaces(text)
    tidied = cache(lambda cell: unguard(cell_text(cell)))
    return Sheet.of("", [list(map(tidied, row)) for row in rows])


def _separator(sample: str) -> str:
    """A comma may be decimal and a bar may mark a pass, so they count only in most of the rows."""
    bare = re.sub(r'"[^"\n]*"', "0", sample)
    rows = [row.strip(" ") for row in bare.split("\n")]
    celled = [row for row in rows if re.search("[\t;,|]", row.strip()) and row[0] != "#"]
    timed = [row for row in celled if re.search(r"\d", row)] or celled
    for separator, share in (("\t", 0.5), (";", 0.5), ("|", 0.99), (",", 0.5)):
        if sum(separator in row.strip() for row in timed) > share * len(timed):
            counts = [sum(row.count(mark) for row in timed) for mark in (separator, ",")]
            if separator != "|" or counts[0] >= counts[1]:
                return separator if 3 * len(celled) >= sum(map(bool, rows)) else ""
    return ""


def _split(text: str, separator: str) -> Rows:
    # Spaces that align the columns may follow a closing quotation mark.
    text = re.sub(f'" +(?={re.escape(separator)}|$)', '"', text, flags=re.MULTILINE)
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=True)
    try:
        return list(reader)
    except csv.Error as error:
        if "limit" in str(error):
            raise InputError(f"row {reader.line_num}: a cell is too long") from None
    # Some programs quote nothing, so a quotation mark may be part of a name.
    rows: Rows = []
    for row in text.split("\n"):
        try:
            rows += csv.reader([row], delimiter=separator, skipinitialspace=True, strict=True)
        except csv.Error:
            rows.append(row.split(separator))
    return rows


def _split_at_spaces(text: str) -> Rows:
    """An empty cell leaves no trace here, so every row of times must be full."""
    for gap in (r"\s{2,}|\t", r"\s+"):
        rows = [re.split(gap, row.strip()) for row in text.split("\n")]
        check_cells(sum(map(len, rows)))
        timed = [row for row in rows if any(re.match(r"\d", cell) for cell in row[1:])]
        if len(timed) > 1 and len({len(row) for row in timed}) == 1:
            return rows
    raise InputError("the cells of a row must be divided by commas, semicolons or tabs")
