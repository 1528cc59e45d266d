"""CSV, TSV and XLSX: one row a call, and then tables of everything else that the line has."""

import csv
import io
from collections.abc import Iterator
from datetime import timedelta
from typing import Any

from meetpass.clock import format_time
from meetpass.errors import InputError
from meetpass.exchange.sheets.stated import TABLES
from meetpass.formats.line_file import line_to_json
from meetpass.line.editing.cells import guard
from meetpass.line.model import Line

_CALL_HEADINGS = (
    *("train", "station", "arrival", "departure", "km"),
    *("class", "priority", "weight", "min_dwell_s", "min_run_s"),
)
_XLSX_ROWS = 2**20

_Row = list[Any]


def _calls(line: Line) -> Iterator[_Row]:
    yield list(_CALL_HEADINGS)
    kms = {meetpoint.name: meetpoint.km for meetpoint in line.meetpoints}
    for train in line.trains:
        for call in train.calls:
            times = timedelta(seconds=call.arrival), timedelta(seconds=call.departure)
            about = train.train_class, train.priority, train.weight
            yield [
                train.id,
                call.at,
                *times,
                kms[call.at],
                *about,
                call.min_dwell_s,
                call.min_run_s,
            ]


def _others(line: Line) -> Iterator[tuple[str, list[_Row]]]:
    document = line_to_json(line)
    document["line"] = [
        {key: document.get(key) for key in TABLES["line"]} | {"min_transfer_s": line.min_transfer_s}
    ]
    for k, segment in enumerate(line.segments):
        ends = [meetpoint.name for meetpoint in line.meetpoints[k : k + 2]]
        document["segments"][k] |= {"between": ends, "tracks": segment.tracks}
    for key, columns in TABLES.items():
        rows: list[_Row] = [[f"[{key}]"], list(columns)]
        for entry in document.get(key, ()):
            entry["between"], entry["and"] = entry.get("between", (None, None))
            rows.append([entry.get(column) for column in columns])
        if len(rows) > 2:
            yield key, rows


def _as_text(value: Any) -> str:
    if isinstance(value, timedelta):
        return format_time(int(value.total_seconds()), seconds=True)
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "" if value is None else guard(value) if isinstance(value, str) else str(value)


def write_delimited(line: Line, separator: str) -> bytes:
    """With a byte-order mark, without which Excel misreads accents."""
    text = io.StringIO()
    writer = csv.writer(text, delimiter=separator)
    writer.writerows(map(_as_text, row) for row in _calls(line))
    for _, rows in _others(line):
        padded = ([*row, *[None] * (len(_CALL_HEADINGS) - len(row))] for row in ([], *rows))
        writer.writerows(map(_as_text, row) for row in padded)
    return text.getvalue().encode("utf-8-sig")


def write_workbook(line: Line) -> bytes:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font

    if len(line.call_table.train) >= _XLSX_ROWS:
        raise InputError(f"a sheet holds {_XLSX_ROWS:,} rows, and the line has more calls; use CSV")
    book, bold = Workbook(write_only=True), Font(bold=True)

    def cell(sheet: Any, value: Any, is_heading: bool) -> Any:
        # A workbook keeps 15 digits of a number.
        if isinstance(value, float) and float(f"{value:.15g}") != value:
            value = repr(value)
        if not isinstance(value, str | timedelta):
            return value
        made = WriteOnlyCell(sheet)
        made.value = value
        if isinstance(value, str):
            made.data_type, made.number_format = "s", "@"
        if is_heading:
            made.font = bold
        return made

    for title, rows in (("calls", _calls(line)), *_others(line)):
        sheet = book.create_sheet(title)
        headings = 1 if title == "calls" else 2
        sheet.freeze_panes = f"A{headings + 1}"
        for letter in "ABCDEFGHIJK":
            sheet.column_dimensions[letter].width = 24 if letter in "AB" else 13
        for n, row in enumerate(rows):
            sheet.append([cell(sheet, value, n < headings) for value in row])
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()
