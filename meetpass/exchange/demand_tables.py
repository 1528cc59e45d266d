"""Demand from a table: a row for each group, or an origin-destination matrix for each time."""

import re
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from itertools import pairwise
from pathlib import Path

from meetpass.errors import InputError, place, quote, unknown
from meetpass.exchange.archive import members, open_zip
from meetpass.exchange.recognising import recognise_bytes
from meetpass.exchange.sheets.delimited import read_delimited
from meetpass.exchange.sheets.sheet import Sheet
from meetpass.exchange.sheets.times import Clock, kind_of
from meetpass.exchange.sheets.workbook import read_workbook
from meetpass.exchange.words import fold
from meetpass.formats.text import read_bytes
from meetpass.limits import MAX_FILE_BYTES, MAX_LIST_ENTRIES
from meetpass.line.consistency import check_count
from meetpass.line.editing.typed import read_number
from meetpass.line.parts import Demand

_HEADINGS = {
    "from": ("from", "origin", "from station", "origin station", "source", "von", "start"),
    "to": ("to", "destination", "to station", "destination station", "target", "nach", "ziel"),
    "time": ("time", "departure", "departure time", "start time", "when", "zeit"),
    "passengers": ("passengers", "count", "pax", "people", "trips", "demand", "travellers"),
}
_COLUMNS = {heading: key for key, headings in _HEADINGS.items() for heading in headings}
_TOTALS = {"total", "totals", "sum", "all", "grand total"}
_NOBODY = {"", "-", "–", "—", "x", "X", "."}
_TIME = re.compile(r"[0-9]{1,3}:[0-9]{2}(?::[0-9]{2})?(?: ?[ap]m)?", re.IGNORECASE)


def read_demand_table(
    path: Path,
    stations: Sequence[str],
    times: Sequence[int] = (),
    encoding: str | None = None,
    on_notice: Callable[[str], object] = lambda _: None,
) -> list[Demand]:
    """Where the table gives no time, its passengers are spread evenly over the `times`."""
    notes: list[str] = []
    with place(str(path)):
        reader = _Reader(stations, times, notes)
        demand = [entry for sheet in _sheets(path, notes, encoding) for entry in reader.read(sheet)]
        check_count("entries of demand", demand, MAX_LIST_ENTRIES)
        if not demand:
            raise InputError(
                "it has no passengers; it needs the columns from, to, time and passengers, or "
                "a matrix with destinations along the top and origins down the side"
            )
    for note in notes:
        on_notice(note)
    return demand


def _sheets(path: Path, notes: list[str], encoding: str | None) -> list[Sheet]:
    data = read_bytes(path)
    kind = recognise_bytes(data, path.suffix)
    if kind == "zip":
        with open_zip(data, MAX_FILE_BYTES) as archive:
            if any(member.filename.endswith("workbook.xml") for member in members(archive)):
                return read_workbook(data, archive, notes, lambda _: None)
    if kind not in ("table", None):
        raise InputError("demand is read from CSV, TSV and XLSX files; save it as one of those")
    return [read_delimited(data, notes, encoding)]


class _Reader:
    def __init__(self, stations: Sequence[str], times: Sequence[int], notes: list[str]) -> None:
        self._stations, self._times, self._notes = dict.fromkeys(stations), times, notes
        self._folded: dict[str, list[str]] = {}
        for name in stations:
            self._folded.setdefault(fold(name), []).append(name)
        self._match = cache(self._matching)

    def read(self, sheet: Sheet) -> Iterator[Demand]:
        for number, row in enumerate(sheet.rows):
            keys = [_COLUMNS.get(fold(re.sub(r"\(.*\)", "", cell))) for cell in row]
            if "from" in keys and "to" in keys:
                return self._list(sheet, number, keys)
            if self._is_matrix_heading(row):
                return self._matrices(sheet, number)
        for number, (heading, row) in enumerate(pairwise(sheet.rows)):
            if _is_matrix_row(row) and heading[1] and not sheet.title:
                with place(sheet.cell(number, 1)):
                    self._station(heading[1])
        if sheet.title and sheet.rows:
            self._notes.append(f"The sheet {quote(sheet.title)} holds no demand.")
        return iter(())

    def _list(self, sheet: Sheet, heading: int, keys: list[str | None]) -> Iterator[Demand]:
        for key in _HEADINGS:
            if keys.count(key) > 1 or (key not in keys and key != "time"):
                how = "more than one column" if key in keys else "no column"
                raise InputError(f"{sheet.row(heading)}: there is {how} for {quote(key)}")
        at = {key: column for column, key in enumerate(keys) if key}
        rows = [
            (number, row)
            for number, row in enumerate(sheet.rows[heading + 1 :], heading + 1)
            if row != sheet.rows[heading]
            and not self._is_remark(row, row[at["from"]], row[at["to"]])
        ]
        clock = Clock((row[at["time"]] for _, row in rows if "time" in at), None, False)
        self._notes += [note.replace(" (--times)", "") for note in clock.notes]
        for number, row in rows:
            ends = []
            for key in ("from", "to"):
                with place(sheet.cell(number, at[key])):
                    ends.append(self._station(row[at[key]]))
            with place(sheet.cell(number, at["passengers"])):
                count = _count(row[at["passengers"]])
            with place(sheet.cell(number, at["time"]) if "time" in at else sheet.row(heading)):
                times = [time for _, time in clock.read(row[at["time"]])] if "time" in at else []
                yield from self._spread(ends[0], ends[1], times[:1], count)

    def _is_remark(self, row: list[str], origin: str, destination: str) -> bool:
        """An empty row, a total, or a line of text beneath the table."""
        filled = [cell for cell in row if cell]
        if self._match(origin) or self._match(destination):
            return False
        is_total = any(fold(cell) in _TOTALS for cell in (*filled[:1], origin))
        return len(filled) < 2 or is_total or filled[0].startswith("#")

    def _is_matrix_heading(self, row: list[str]) -> bool:
        known = [cell for cell in row[1:] if self._match(cell)]
        others = [cell for cell in row[1:] if kind_of(cell) in ("whole", "decimal", "clock")]
        is_origin = bool(row and self._match(row[0]))
        return len(known) > len(set(others) - set(known)) and not is_origin

    def _matrices(self, sheet: Sheet, start: int) -> Iterator[Demand]:
        """A time in a matrix's corner, in a row above it or in the sheet's name is its time."""
        corner = next(n for n, cell in enumerate(sheet.rows[start]) if n and self._match(cell)) - 1
        corner = min(corner, min(n for row in sheet.rows[start:] for n, c in enumerate(row) if c))
        times, goals = _time_in([sheet.title]), dict[int, str]()
        for number, row in enumerate(sheet.rows):
            if not self._match(row[corner]) and (number < start or sum(map(bool, row)) < 2):
                times = _time_in(row) or times
            elif number == start or (not self._match(row[corner]) and self._is_matrix_heading(row)):
                times, goals = _time_in(row[: corner + 1]) or times, {}
                for column, cell in enumerate(row[corner + 1 :], corner + 1):
                    if self._match(cell) or not _is_aside(sheet, number, column):
                        with place(sheet.cell(number, column)):
                            goals[column] = self._station(cell)
            elif number > start and not self._is_remark(row, row[corner], ""):
                with place(sheet.cell(number, corner)):
                    origin = self._station(row[corner])
                for column, goal in goals.items():
                    with place(sheet.cell(number, column)):
                        count = 0 if row[column] in _NOBODY else _count(row[column])
                    with place(sheet.row(start)):
                        yield from self._spread(origin, goal, times, count)

    def _spread(self, origin: str, goal: str, own: Sequence[int], count: float) -> Iterator[Demand]:
        if count and not (own or self._times):
            raise InputError("it does not say when they travel; write a time, or give one (--time)")
        for time in (times := own or self._times) if count else ():
            share = count / len(times)
            yield Demand(origin, goal, time, int(share) if share.is_integer() else round(share, 6))

    def _matching(self, cell: str) -> str | None:
        if cell in self._stations:
            return cell
        alike = self._folded.get(fold(cell), []) if cell else []
        return alike[0] if len(alike) == 1 else None

    def _station(self, cell: str) -> str:
        if (name := self._match(cell)) is None:
            raise (
                unknown("station", cell, self._stations)
                if cell
                else InputError("a station is needed")
            )
        return name


def _is_matrix_row(row: list[str]) -> bool:
    kinds = [kind_of(cell) for cell in row]
    return len(row) > 2 and kinds[0] in ("text", "mark") and set(kinds[1:]) <= {"whole", "decimal"}


def _is_aside(sheet: Sheet, heading: int, column: int) -> bool:
    """A column of totals or of remarks. One with counts and no station is a slip."""
    cells = (row[column] for row in sheet.rows[heading + 1 :])
    has_counts = any(kind_of(cell) in ("whole", "decimal") for cell in cells)
    return fold(sheet.rows[heading][column]) in _TOTALS or not has_counts


def _time_in(cells: Sequence[str]) -> list[int]:
    found = [match[0] for cell in cells if (match := _TIME.search(cell))][:1]
    return [time for cell in found for _, time in Clock(found, None, False).read(cell)]


def _count(cell: str) -> float:
    if re.fullmatch(r"[1-9][0-9]{0,2}[.,][0-9]{3}", cell):
        plain = re.sub("[.,]", "", cell)
        raise InputError(
            f"{quote(cell)} could be {plain} or a fraction; write it {plain}, or with 2 decimals"
        )
    count = read_number(cell)
    if not 0 <= count <= 10**9:
        why = "cannot be negative" if count < 0 else "is past the limit of 1,000,000,000"
        raise InputError(f"the number of passengers {why}, as {quote(cell)} is")
    return count
