"""The printed layout: stations down, trains across. Turned over, it is one row a train.

A sheet may have several tables, below or beside each other.
"""

import re
from collections import Counter

from attrs import Factory, define

from meetpass.errors import quote
from meetpass.exchange.sheets.entries import Cell, Entry, Findings, Listing
from meetpass.exchange.sheets.headings import (
    OF_TRAINS,
    Event,
    event_of,
    names_days,
    role_of,
    split_event,
)
from meetpass.exchange.sheets.sheet import Sheet
from meetpass.exchange.sheets.times import FIGURES, kind_of
from meetpass.exchange.words import fold, spelling
from meetpass.phrases import listed

_OF_STATIONS = ("km", "miles", "capacity")
_OUT_IN_OUT = ["departure", "arrival", "departure"]
_MOST_HEADERS = 20
_TRAIN_NAME = re.compile(r"[^\W\d]{1,9} ?[0-9]{1,6}|[0-9]{1,6}[^\W\d]{1,2}[0-9]{0,2}")
_DITTO = ('"', "〃", "''", "„")


@define
class _Table:
    titles: list[str] = Factory(list)
    headers: list[int] = Factory(list)
    stations: list[tuple[int, str, Event | None]] = Factory(list)
    names: set[str] = Factory(set)


def find_printed(sheet: Sheet) -> Findings | None:
    rows = sheet.rows
    findings = Findings("one row a train" if sheet.is_turned else "stations down, trains across")
    timed = [row for row in rows if any(kind_of(cell) in FIGURES for cell in row)]
    if not timed:
        return None
    columns = list(zip(*timed, strict=True))
    events = [c for c, column in enumerate(columns) if _holds_events(column)]
    headed = {c for row in rows for c, cell in enumerate(row) if role_of(cell) == "station"}
    names = {c: _names(column, c in headed) for c, column in enumerate(columns) if c not in events}
    candidates = [c for c in names if len(names[c]) > 1]
    if not candidates:
        return None
    main = max(candidates, key=lambda c: (c in headed, len(names[c]), sum(map(len, names[c]))))
    labels = [c for c in candidates if 2 * len(names[c] & names[main]) > len(names[c])]
    others = [c for c in names if c not in labels and _is_of_a_train(sheet, columns[c], c, main)]
    for n, label in enumerate(labels):
        start, end = label if n else 0, labels[n + 1] if n + 1 < len(labels) else len(columns)
        own = [c for c in others if start <= c < end]
        if n + 1 < len(labels) and own and _role_above(sheet, own[-1]) in _OF_STATIONS:
            own = own[:-1] if own[-1] == end - 1 and own[-1] > label + 1 else own
        _Panel(sheet, label, own, [c for c in events if start - 1 <= c < end], findings).read()
    if not any(len(listing.entries) > 1 for listing in findings.listings):
        return None
    findings.likelihood = _likelihood(findings, sheet)
    return findings


def _holds_events(cells: tuple[str, ...]) -> bool:
    texts = [c for c in cells if c and c not in _DITTO and (event_of(c) or not role_of(c))]
    marks = [cell for cell in texts if event_of(cell) and (len(cell) > 1 or not cell.isupper())]
    if all(len(text) == 1 and text.isupper() for text in texts):
        # Stations may be called A, C and D.
        return set(texts) <= {"A", "D", "V"} and len(texts) > max(len(set(texts)), 2)
    return len(marks) >= 0.6 * len(texts) and len(set(map(fold, marks))) < 5


def _names(column: tuple[str, ...], is_headed: bool) -> set[str]:
    texts = (cell for cell in column if kind_of(cell) == "text" or cell.isalpha())
    names = {fold(split_event(text)[0]) for text in texts if not role_of(text)}
    if is_headed and not names:
        return {cell for cell in column if kind_of(cell) == "whole"}
    return names if 2 * len(names) > sum(kind_of(cell) in FIGURES for cell in column) else set()


def _is_of_a_train(sheet: Sheet, timed: tuple[str, ...], column: int, stations: int) -> bool:
    """One with a train's name and no time at all must be accounted for, too."""
    if any(kind_of(cell) in FIGURES for cell in timed):
        return True
    first = next((row for row in sheet.rows if row[column]), None)
    is_heading = first is not None and sum(map(bool, first)) > 1
    return column > stations and is_heading and bool(first and _TRAIN_NAME.fullmatch(first[column]))


def _titles_before(sheet: Sheet) -> list[str]:
    """For each column of a turned sheet, the last title that stood above it."""
    titles = [""]
    for column in zip(*sheet.rows, strict=True):
        filled = [cell for cell in column if cell]
        titles.append(filled[0] if len(filled) == 1 else titles[-1])
    return titles[:-1]


def _role_above(sheet: Sheet, column: int) -> str | None:
    cells = (row[column] for row in sheet.rows if kind_of(row[column]) == "text")
    return next(filter(None, map(role_of, cells)), None)


def _likelihood(findings: Findings, sheet: Sheet) -> float:
    """Trains have numbers and stations have names, and the right reading uses every time."""

    def share(names: list[str]) -> float:
        return sum(bool(re.search(r"(?i)\d|^(train|zug)\b", name)) for name in names) / len(names)

    stations = [entry.station for route in findings.routes for entry in route]
    trains = [listing.name for listing in findings.listings if listing.name]
    cells = [cell for row in sheet.rows for cell in row if kind_of(cell) in FIGURES]
    times = [t for listing in findings.listings for e in listing.entries for t in e.times]
    used = sum(kind_of(cell.text) in FIGURES for _, cell in times)
    unread = sum(kind_of(cell.text) == "text" for _, cell in times)
    is_named = any(re.match(r"(?i)(train|zug)(\b|\d)", name) for name in stations)
    coverage = min(1.0, 1.5 * used / len(cells)) - unread / max(len(times), 1)
    rows = (len({cell.row for _, cell in e.times}) for t in findings.listings for e in t.entries)
    has_pairs = max(rows) > 1
    names = (share(trains) if trains else 0.5) - share(stations) - is_named
    return names + round(2 * coverage) / 2 + has_pairs / 4


class _Panel:
    """A column of stations, and the columns of times that go with it."""

    def __init__(
        self, sheet: Sheet, label: int, columns: list[int], events: list[int], findings: Findings
    ) -> None:
        self._sheet, self._rows, self._label = sheet, sheet.rows, label
        self._events, self._findings = events, findings
        roles = {c: _role_above(sheet, c) for c in columns}
        self._facts = {role: c for c, role in reversed(roles.items()) if role in _OF_STATIONS}
        unread = [
            c for c in columns if roles[c] in ("other", "sequence") and not self._has_clock(c)
        ]
        self._columns = [c for c in columns if roles[c] not in _OF_STATIONS and c not in unread]
        self._skipped = [sheet.column(c) for c in unread]
        kinds = Counter(kind_of(row[c]) for row in self._rows for c in self._columns)
        self._is_bare = kinds["whole"] > 2 * (kinds["clock"] + kinds["decimal"])
        clock_rows = [
            n
            for n, row in enumerate(self._rows)
            if any(kind_of(row[c]) == "clock" for c in self._columns)
        ]
        self._clock_rows = clock_rows if len(clock_rows) > 1 and not self._is_bare else []
        texts = [row[label] for row in self._rows if kind_of(row[label]) == "text"]
        before = [split_event(text, is_before=True) for text in texts]
        before = [split for split in before if split[1]]
        has_pair = len({name for name, _ in set(before)}) < len(set(before))
        self._is_prefixed = has_pair or 2 * len(before) > len(texts)

    def _has_clock(self, column: int) -> bool:
        return sum(kind_of(row[column]) == "clock" for row in self._rows) > 1

    def read(self) -> None:
        tables = [table for table in self._tables() if table.stations] if self._columns else []
        for table in tables:
            self._read_table(table)
        if self._skipped:
            self._findings.notes.append(f"These are not read: {listed(self._skipped)}.")

    def _labelled(self, n: int) -> str:
        """With its label, since a station may be called what a heading is."""
        label = self._rows[n][self._label]
        return self._sheet.row(n) + (f" ({quote(label[:30])})" if label else "")

    def _split(self, n: int) -> tuple[str, Event | None]:
        text = self._rows[n][self._label]
        if text in _DITTO:
            return "", None
        if len(text) > 1 and (event := event_of(text)):
            return "", event
        return split_event(text, is_before=self._is_prefixed)

    def _tables(self) -> list[_Table]:
        tables, is_after_gap = [_Table()], False
        pending: list[int] = []
        titles: list[str] = []
        for n, row in enumerate(self._rows):
            table, label = tables[-1], self._split(n)[0]
            what = self._classify(n, table, is_after_gap)
            if what == "label":
                pending.append(n)
                continue
            if what == "station" and table.stations and not is_after_gap:
                table.stations += [(k, *self._split(k)) for k in pending]
            elif what == "station" and pending and not label:
                table.stations.append((pending[-1], *self._split(pending[-1])))
            else:
                titles += [self._rows[k][self._label] for k in pending]
            pending = []
            if what == "gap":
                titles += [" ".join(filter(None, row))] * (sum(map(bool, row)) == 1)
                is_after_gap = True
                continue
            if table.stations and self._starts_a_table(n, what, table, is_after_gap):
                tables.append(table := _Table())
            if not table.stations:
                table.titles += titles
            if what == "station":
                table.stations.append((n, *self._split(n)))
                table.names.update([spelling(label)] if label else [])
            elif not table.stations or role_of(label) in OF_TRAINS:
                table.headers.append(n)
            elif role_of(label) != "other" or "clock" in map(kind_of, row):
                self._skipped.append(self._labelled(n))
            is_after_gap, titles = False, []
        if len(tables) > 1 and not tables[-1].stations:
            # What is said of the trains may stand below their times.
            roles = (*OF_TRAINS, "train")
            below = [n for n in tables[-1].headers if self._role(n) in roles]
            tables[-2].headers[:0] = below
        return tables

    def _classify(self, n: int, table: _Table, is_after_gap: bool) -> str:
        row, (label, event) = self._rows[n], self._split(n)
        kinds = Counter(kind_of(row[c]) for c in self._columns)
        figures, role = sum(kinds[kind] for kind in FIGURES), role_of(label)
        has_event = event or any(row[c] and event_of(row[c]) for c in self._events)
        if role in ("other", "date", "days", "from", "to") or (role and not kinds["clock"]):
            return "header" if figures or kinds["text"] else "gap"
        if not figures:
            if kinds["text"] and not has_event:
                return "header"
            has_facts = any(kind_of(row[c]) in FIGURES for c in self._facts.values())
            is_rule = kind_of(label) == "mark" and len(label) > 1
            if (
                (has_event or has_facts or kinds["mark"])
                and (label or table.stations)
                and not is_rule
            ):
                return "station"
            return "label" if label and not is_rule else "gap"
        if has_event:
            return "station"
        if not label and not table.stations and not self._follows_a_label(n):
            return "header"
        if kinds["clock"] or kinds["decimal"]:
            is_names = kinds["text"] > figures and not table.stations and not self._is_headed(table)
            return "header" if is_names else "station"
        if label and self._is_of_counts(n):
            return "header"
        if table.stations:
            is_again = any(
                label == self._rows[k][self._label] for k in table.headers[-_MOST_HEADERS:]
            )
            is_new = is_after_gap or not self._is_bare or bool(label)
            return "header" if (is_again or not label) and is_new else "station"
        return "station" if self._is_headed(table) else "header"

    def _is_of_counts(self, n: int) -> bool:
        """Small numbers above or below all the clock times count something, such as coaches."""
        if not self._clock_rows or self._clock_rows[0] <= n <= self._clock_rows[-1]:
            return False
        cells = (self._rows[n][c] for c in self._columns)
        return all(re.fullmatch("[1-9][0-9]?", cell) for cell in cells if kind_of(cell) == "whole")

    def _follows_a_label(self, n: int) -> bool:
        above = self._rows[n - 1] if n else []
        is_label = sum(map(bool, above)) == 1 and bool(above[self._label])
        return is_label and any(kind_of(self._rows[n][c]) == "clock" for c in self._columns)

    def _is_headed(self, table: _Table) -> bool:
        """Whether the names of the trains have been seen."""
        for n in table.headers[-_MOST_HEADERS:]:
            if role_of(self._rows[n][self._label]) in ("other", *OF_TRAINS):
                continue
            cells = [self._rows[n][c] for c in self._columns if self._rows[n][c]]
            is_numbered = any(re.search(r"\d", cell) for cell in cells)
            is_full = 2 * len(cells) > len(self._columns)
            if (is_numbered and 4 * len(cells) >= len(self._columns)) or (
                self._is_bare and is_full
            ):
                return True
        return False

    def _starts_a_table(self, n: int, what: str, table: _Table, is_after_gap: bool) -> bool:
        label = self._split(n)[0]
        if what == "station":
            return is_after_gap and not table.headers and spelling(label) in table.names
        if role_of(label) in ("train", "station") or is_after_gap:
            return True
        is_again = any(label == self._rows[k][self._label] for k in table.headers[-_MOST_HEADERS:])
        is_numbered = any(re.search(r"\d", self._rows[n][c]) for c in self._columns)
        return role_of(label) is None and (is_again or not label) and is_numbered

    def _read_table(self, table: _Table) -> None:
        rows, sheet = self._rows, self._sheet
        pairs = next((n for n in table.headers if self._is_of_events(n)), None)
        halves = next((n for n in table.headers if self._is_of_halves(n)), None)
        headers = [n for n in table.headers if n not in (pairs, halves)]
        roles = {n: self._role(n) for n in headers}
        named = [n for n in headers if roles[n] in (None, "train", "station", "km")]
        top = max(named, key=lambda n: self._fitness_as_names(n, roles[n]), default=None)
        facts = {role: n for n, role in roles.items() if role in OF_TRAINS}
        if halves is not None:
            facts["half"] = halves
        if kinds := [n for n in named if n != top and roles[n] == "train"]:
            facts.setdefault("class", kinds[0])
        self._skipped += [
            sheet.row(n)
            for n in named
            if n != top
            and n not in facts.values()
            and sum(bool(rows[n][c]) for c in self._columns) > 1
        ]
        self._skipped += [
            self._labelled(n)
            for n in headers
            if roles[n] in ("other", "from", "to")
            and any(kind_of(rows[n][c]) == "clock" for c in self._columns)
        ]
        stops = self._stops(table)
        columns = [
            c
            for c in self._columns
            if any(rows[n][c] for n, _, _ in table.stations) or (top is not None and rows[top][c])
        ]
        about = dict(self._facts)
        if columns and (km := self._unnamed_km(columns, top, table)) is not None:
            about.setdefault("km", km)
            columns.remove(km)
        self._findings.routes.append([self._station(name, lines, about) for name, lines in stops])
        listing: Listing | None = None
        titles = (
            _titles_before(sheet) if sheet.is_turned else [" ".join(table.titles)] * len(rows[0])
        )
        previous = ""
        for c in columns:
            name, event = self._heading(c, top, pairs)
            is_pair = event and (
                name == previous if name else top is not None or event != "arrival"
            )
            if listing is None or not is_pair:
                previous = name
                listing = Listing(name, sheet.column(c), title=titles[c])
                listing.entries = [Entry(station) for station, _ in stops]
                self._findings.listings.append(listing)
            for role, n in facts.items():
                if rows[n][c]:
                    listing.facts.setdefault(role, Cell(sheet, n, c))
            marks = min(self._events, key=lambda e: abs(e - c), default=None)
            for entry, (_, lines) in zip(listing.entries, stops, strict=True):
                for n, own in lines:
                    if rows[n][c]:
                        beside = None if marks is None else event_of(rows[n][marks])
                        entry.times.append((event or own or beside, Cell(sheet, n, c)))

    def _role(self, n: int) -> str | None:
        """Of a row that is no station. One of days needs no heading."""
        role = role_of(self._rows[n][self._label])
        cells = [self._rows[n][c] for c in self._columns if self._rows[n][c]]
        if role in (None, "other") and cells and all(map(names_days, cells)):
            return "days"
        return role

    def _is_of_events(self, n: int) -> bool:
        return _holds_events(tuple(self._rows[n][c] for c in self._columns))

    def _is_of_halves(self, n: int) -> bool:
        cells = {fold(self._rows[n][c]).replace(" ", "") for c in self._columns} - {""}
        return bool(cells) and cells <= {"am", "pm"}

    def _heading(self, c: int, top: int | None, pairs: int | None) -> tuple[str, Event | None]:
        name = "" if top is None else self._rows[top][c]
        if pairs is not None:
            return name, event_of(self._rows[pairs][c])
        return split_event(name)

    def _fitness_as_names(self, n: int, role: str | None) -> tuple[int, bool, int, int]:
        names = {self._rows[n][c] for c in self._columns} - {""}
        numbered = sum(bool(re.search(r"\d", name)) and len(name) < 20 for name in names)
        return len(names), role is not None, numbered, n

    def _stops(self, table: _Table) -> list[tuple[str, list[tuple[int, Event | None]]]]:
        """Each station with its rows. A row with no name goes with its arrival or its departure."""
        stops: list[tuple[str, list[tuple[int, Event | None]]]] = []
        events = [own or self._event_beside(n) for n, _, own in table.stations]
        for k, (n, name, own) in enumerate(table.stations):
            below = table.stations[k + 1][1] if k + 1 < len(events) else ""
            is_above_its_name = bool(below) and events[k - 1 : k + 2] == _OUT_IN_OUT
            if stops and name and not stops[-1][0]:
                stops[-1] = name, stops[-1][1]
            elif not stops or (
                spelling(name) != spelling(stops[-1][0]) if name else is_above_its_name
            ):
                stops.append((name, []))
            stops[-1][1].append((n, own))
        if not stops[0][0]:
            self._skipped += [self._sheet.row(n) for n, _ in stops.pop()[1]]
        return stops

    def _event_beside(self, n: int) -> Event | None:
        """For a table that is read downwards."""
        return event_of(self._rows[n][self._events[0]]) if len(self._events) == 1 else None

    def _station(
        self, name: str, lines: list[tuple[int, Event | None]], about: dict[str, int]
    ) -> Entry:
        cells = ((role, Cell(self._sheet, n, c)) for role, c in about.items() for n, _ in lines)
        return Entry(
            name,
            facts={
                role: cell for role, cell in cells if kind_of(cell.text) not in ("empty", "mark")
            },
        )

    def _unnamed_km(self, columns: list[int], top: int | None, table: _Table) -> int | None:
        """A column of rising numbers beside the stations, with no train above it."""
        for c in sorted(columns, key=lambda c: abs(c - self._label))[:2]:
            cells = [self._rows[n][c] for n, _, _ in table.stations if self._rows[n][c]]
            if len(cells) < 2 or any(kind_of(cell) not in ("whole", "decimal") for cell in cells):
                continue
            values = [float(cell.replace(",", ".")) for cell in cells]
            heading = "" if top is None else self._rows[top][c]
            others = [self._rows[top][k] for k in columns if k != c] if top is not None else []
            is_apart = not re.search(r"\d", heading) and (
                any(self._has_clock(other) for other in columns)
                or (bool(others) and all(re.search(r"\d", name) for name in others))
                or (any(others) and not heading and (c < self._label or c == columns[0]))
            )
            if is_apart and values in (sorted(values), sorted(values, reverse=True)):
                self._findings.notes.append(
                    f"The numbers in {self._sheet.column(c)} are taken for km."
                )
                return c
        return None
