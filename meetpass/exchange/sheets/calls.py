"""The layout with one row a call, or one row a leg from a station to the next."""

import re
from collections import Counter
from itertools import groupby

from meetpass.errors import InputError, quote
from meetpass.exchange.sheets.entries import Cell, Entry, Findings, Listing
from meetpass.exchange.sheets.headings import OF_TRAINS, Event, event_of, role_of
from meetpass.exchange.sheets.sheet import Sheet
from meetpass.exchange.sheets.times import FIGURES, kind_of
from meetpass.exchange.words import fold, spelling
from meetpass.phrases import listed

_EVENTS: tuple[Event, ...] = ("arrival", "pass", "departure")
_OF_CALLS = ("km", "miles", "capacity", "sequence", "min_dwell_s", "min_run_s")

_Columns = dict[str, int]


def find_calls(sheet: Sheet, *, is_chosen: bool, is_exact: bool) -> Findings | None:
    """`is_exact` keeps trains apart whose names differ only in case."""
    findings = Findings("one row a call")
    headers = {n: found for n, row in enumerate(sheet.rows) if (found := _header(row))}
    if not headers:
        headers = _by_content(sheet, findings.notes, is_chosen)
    if not headers:
        return None
    first = min(headers)
    if _counts_days(sheet, headers):
        for columns in headers.values():
            columns.pop("days", None)
    if first >= 0:
        used = set(headers[first].values())
        unused = [
            quote(heading) if heading else sheet.column(c)
            for c, heading in enumerate(sheet.rows[first])
            if c not in used and any(row[c] for row in sheet.rows[first:])
        ]
        if unused:
            findings.notes.append(f"These columns are not read: {listed(unused)}.")
    reader = _Rows(sheet, findings, headers[first], first)
    reader.is_exact = is_exact
    for n in range(first + 1, len(sheet.rows)):
        if n in headers:
            reader.start_table(headers[n])
        else:
            reader.read(n)
    if reader.skipped:
        findings.notes.append(
            f"These rows hold no call, and are not read: {listed(reader.skipped)}."
        )
    return findings


def _counts_days(sheet: Sheet, headers: dict[int, _Columns]) -> bool:
    """Whether `Day` is the day of the journey, which every train starts alike, and no weekday."""
    columns = headers[min(headers)]
    if not {"train", "station", "days"} <= columns.keys():
        return False
    days: dict[str, list[str]] = {}
    calls = set()
    train = ""
    for n in range(min(headers) + 1, len(sheet.rows)):
        name, station, day = (sheet.rows[n][columns[key]] for key in ("train", "station", "days"))
        train = name or train
        if day and station and n not in headers:
            if not re.fullmatch("[0-9]", day) or (train, station) in calls:
                return False
            calls.add((train, station))
            days.setdefault(train, []).append(day)
    return {min(each) for each in days.values()} in ({"0"}, {"1"})


def _header(row: list[str]) -> _Columns | None:
    if sum(map(bool, row)) < 2 or any(kind_of(cell) in FIGURES for cell in row):
        return None
    roles = [role_of(cell) or event_of(cell) for cell in row]
    columns: _Columns = {}
    for n, role in enumerate(roles):
        if role is None or role == "other":
            continue
        if role not in columns or _is_better(role, row[n], row[columns[role]]):
            columns[role] = n
    if "station" in columns:
        for role in ("from", "to"):
            columns.pop(role, None)
    elif not {"from", "to", "arrival", "departure"} <= columns.keys():
        return None
    if columns.keys().isdisjoint((*_EVENTS, "time")):
        return None
    # Pairs of columns with no train beside them are the printed layout.
    is_repeated = any(roles.count(role) > 1 for role in (*_EVENTS, "time"))
    return None if is_repeated and "train" not in columns else columns


def _is_better(role: str, heading: str, earlier: str) -> bool:
    """`No.` before `Train` numbers the rows, and a station's name says more than its id."""
    if role == "train":
        return len(fold(earlier)) < 3 <= len(fold(heading))
    return role == "station" and "name" in fold(heading)


def _by_content(sheet: Sheet, notes: list[str], is_chosen: bool) -> dict[int, _Columns]:
    """With no headings that are known: a train, a station, and one or two columns of times."""
    timed = [n for n, row in enumerate(sheet.rows) if any(kind_of(c) in FIGURES for c in row[1:])]
    if len(timed) < 2:
        return {}
    cells = [[sheet.rows[n][c] for n in timed] for c in range(len(sheet.rows[0]))]
    used = [c for c, column in enumerate(cells) if any(column)]
    if len(used) not in (3, 4):
        return {}
    changes = [len(list(groupby(filter(None, cells[c])))) for c in used[:2]]
    train, station = used[:2] if changes[0] <= changes[1] else used[1::-1]
    if any(kind_of(cell) in FIGURES for cell in cells[station]):
        train, station = station, train
    names, stations = Counter(filter(None, cells[train])), Counter(cells[station])
    is_calls = (
        all(kind_of(name) not in ("clock", "decimal") for name in names)
        and not all(event_of(name) for name in names)
        and not all(event_of(name) for name in stations if name)
        and all(kind_of(name) not in (*FIGURES, "empty") for name in stations)
        and all(kind_of(cell) != "text" for c in used[2:] for cell in cells[c])
        and (is_chosen or 2 * len(names) <= len(timed))
        and (is_chosen or len(names) < sum(names.values()) or len(stations) < len(timed))
    )
    if not is_calls:
        return {}
    times = ("time",) if len(used) == 3 else ("arrival", "departure")
    columns = {"train": train, "station": station, **dict(zip(times, used[2:], strict=True))}
    order = listed(sorted(columns, key=columns.__getitem__))
    notes.append(f"No headings are known, so the columns are taken for {order}.")
    return {timed[0] - 1: columns}


class _Rows:
    def __init__(self, sheet: Sheet, findings: Findings, columns: _Columns, top: int) -> None:
        self._sheet, self._findings, self._columns = sheet, findings, columns
        self._listings: dict[tuple[str, ...], Listing] = {}
        self._current: Listing | None = None
        above = [" ".join(filter(None, row)) for row in sheet.rows[: max(top, 0)] if any(row)]
        self._title = above[-1] if above else ""
        self._table = 0
        self._key: tuple[str, ...] = ("",)
        self.is_exact = False
        self.skipped: list[str] = []

    def start_table(self, columns: _Columns) -> None:
        if "train" not in columns:
            self._current = None
            self._table += 1
        self._columns = columns

    def read(self, n: int) -> None:
        row = self._sheet.rows[n]
        cells = {role: Cell(self._sheet, n, c) for role, c in self._columns.items() if row[c]}
        filled = [cell for cell in row if cell]
        has_time = any(kind_of(cells[r].text) in FIGURES for r in (*_EVENTS, "time") if r in cells)
        has_station = "station" in cells or ("from" in cells and "to" in cells)
        if all(len(cell) > 2 and kind_of(cell) == "mark" for cell in filled):
            return
        if not has_time and len(filled) == 1 and not self._is_station(n, cells):
            if "train" in cells and self._next_has_no_train(n):
                self._listing(n, cells)
            else:
                self._title = filled[0]
                if not any(_header(row) for row in self._sheet.rows[n + 1 : n + 2]):
                    self.skipped.append(f"{self._sheet.row(n)} ({quote(filled[0][:30])})")
        elif has_station:
            self._add(n, cells)
        elif has_time:
            raise InputError(f"{self._sheet.row(n)}: it has a time, but no station")
        else:
            self.skipped.append(self._sheet.row(n))

    def _is_station(self, n: int, cells: dict[str, Cell]) -> bool:
        """An untimed pass, and not a title or a footnote."""
        around = [self._sheet.rows[k] for k in (n - 1, n + 1) if 0 <= k < len(self._sheet.rows)]
        is_inside = len(around) == 2 and all(any(row) and not _header(row) for row in around)
        return (
            "station" in cells
            and self._current is not None
            and is_inside
            and (self._next_has_no_train(n))
        )

    def _next_has_no_train(self, n: int) -> bool:
        rows, column = self._sheet.rows, self._columns.get("train")
        return (
            n + 1 < len(rows) and any(rows[n + 1]) and (column is None or not rows[n + 1][column])
        )

    def _listing(self, n: int, cells: dict[str, Cell]) -> Listing:
        """An empty cell stands for the train above."""
        listing = self._current
        if "train" in cells and not (listing and cells["train"].text in ('"', "〃", "''")):
            name = cells["train"].text
            if not self.is_exact:
                name = re.sub(r"^(\d+)[.,]0+$", r"\1", name)
            days = (cells[role].text for role in ("days", "date") if role in cells)
            key = name if self.is_exact else spelling(name), *days
            is_same = listing is not None and key[0] == self._key[0]
            if not (is_same and self._goes_on(key, cells)):
                listing = self._listings.get(key) or self._start(n, name, key)
                self._key = key
        elif listing is None:
            if "train" in self._columns:
                raise InputError(f"{self._sheet.row(n)}: the train is missing")
            name = self._title or self._sheet.title or f"Train {self._table + 1}"
            listing = self._start(n, name, (str(self._table),))
        assert listing is not None
        listing.is_scattered |= listing is not self._current and bool(listing.entries)
        self._current = listing
        return listing

    def _goes_on(self, key: tuple[str, ...], cells: dict[str, Cell]) -> bool:
        """The date of a train changes at midnight, and its days may be named only once."""
        if key == self._key or len(key) == 1:
            return True
        visited = [entry.station for entry in self._current.entries] if self._current else []
        station = cells["station"].text if "station" in cells else None
        return "date" in cells and station not in visited[:-1]

    def _starts_again(self, n: int, listing: Listing, cells: dict[str, Cell]) -> bool:
        """Two trains may share a name: the second sets off from where the first did."""
        entries, rows, column = listing.entries, self._sheet.rows, self._columns.get("station")
        if len(entries) < 2 or column is None or rows[n][column] != entries[0].station:
            return False
        if entries[-1].station == entries[0].station or "sequence" in cells:
            return False
        has_ended = [event for event, _ in entries[-1].times] == ["arrival"]
        following = rows[n + 1][column] if n + 1 < len(rows) else ""
        is_alike = following == entries[1].station != entries[-1].station
        return is_alike or (has_ended and "departure" in cells and "arrival" not in cells)

    def _start(self, n: int, name: str, key: tuple[str, ...]) -> Listing:
        listing = self._listings[key] = Listing(name, self._sheet.row(n), title=self._title)
        self._findings.listings.append(listing)
        return listing

    def _add(self, n: int, cells: dict[str, Cell]) -> None:
        listing = self._listing(n, cells)
        if not listing.is_scattered and self._starts_again(n, listing, cells):
            listing = self._current = self._start(n, listing.name, self._key)
        for role in OF_TRAINS:
            if role in cells:
                listing.facts.setdefault(role, cells[role])
        times: list[tuple[Event | None, Cell]] = [(e, cells[e]) for e in _EVENTS if e in cells]
        if "station" not in cells:
            for role, event in (("from", "departure"), ("to", "arrival")):
                own = [time for time in times if time[0] == event]
                listing.entries.append(Entry(cells[role].text, own))
            return
        if "time" in cells and not times:
            said = (cells[role].text for role in ("event", "class") if role in cells)
            times = [(next(filter(None, map(event_of, said)), None), cells["time"])]
            if "class" in cells and event_of(cells["class"].text):
                listing.facts.pop("class", None)
        facts = {role: cells[role] for role in _OF_CALLS if role in cells}
        listing.entries.append(Entry(cells["station"].text, times, facts))
