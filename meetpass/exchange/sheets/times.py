"""Times in cells. What a plain number means is decided once, by all the numbers of a file."""

import re
import unicodedata
from collections.abc import Iterable
from datetime import date
from functools import lru_cache
from typing import Literal, NamedTuple

from meetpass.clock import format_time
from meetpass.errors import InputError, quote
from meetpass.exchange.sheets.headings import Event, event_of
from meetpass.limits import DAY_S, MAX_TIME_S
from meetpass.line.editing.typed import read_time

Kind = Literal["empty", "mark", "clock", "whole", "decimal", "text"]
FIGURES: tuple[Kind, ...] = ("clock", "whole", "decimal")

_NUMBER = re.compile(r"[0-9]{1,9}(?:[.,]([0-9]{1,20}))?")
_MARK = re.compile(
    r"[^\w#?]+|[_ǀレﾚ]+|[ilxv]|pass(?:es)?\.?|通過|n/?a|nan|null|none|\\n|#n/a", re.IGNORECASE
)
_HEADCODE = re.compile("[0-9][A-Z][0-9]{2}|[0-9]{2}[AD][0-9]{2}")
_DATE = re.compile(r"([0-9]{1,4})([./-])([0-9]{1,2})\2([0-9]{1,4})(?:t|,? )(?=[0-9])")
_ONE = re.compile(
    r"(?P<before>\D{0,12})"
    r"(?P<core>[0-9]{1,4}(?: ?[:.,h] ?|[ ad/])[0-9]{2}(?:[:.][0-9]{2})?|[0-9]{3,6}"
    r"|[0-9]{1,2}(?= ?[ap]\.?m| ?h$))(?:(?<=:[0-9]{2})[.,][0-9]+)?(?P<half>~)?"
    r"(?P<noon> ?[ap](?:\.? ?m)?\.?(?![a-z]))?"
    r"(?:z|[+-][0-9]{2}:[0-9]{2})?(?P<day> ?\(?\+ ?[0-9]{1,3} ?d?\)?)?(?P<after>\D{0,12})"
)
# Minutes would hardly all avoid 60 to 99 in this many numbers.
_ENOUGH = 8


class _Written(NamedTuple):
    day: tuple[str, str, str, str] | None
    core: str
    is_half: bool
    noon: str
    later: str
    event: Event | None
    has_sign: bool


def _one(text: str) -> _Written | None:
    day = _DATE.match(text)
    match = _ONE.fullmatch(text[day.end() :] if day else text)
    if match is None:
        return None
    core, event, has_sign = match["core"], None, False
    for extra in (match["before"], match["after"]):
        word = re.sub(r"[\W_]+", " ", extra).strip()
        if word in ("h", "hrs", "uhr") or not extra.strip():
            continue
        found = event_of(word) if word not in ("p", "o", "c", "v") else None
        # A letter beside bare figures is a train's name.
        if not found and (len(word) > (not core.isdigit()) or extra.strip() in "-−"):
            return None
        if found and core.isdigit() and len(word) < 3:
            return None
        event, has_sign = found or event, has_sign or not found
    for letter, meant in (("a", "arrival"), ("d", "departure"), ("/", "pass")):
        if letter in core:
            core, event = core.replace(letter, ":"), event_of(meant)
    parts = None if day is None else (day[1], day[2], day[3], day[4])
    noon = (match["noon"] or "").strip()
    return _Written(parts, core, bool(match["half"]), noon, match["day"] or "", event, has_sign)


@lru_cache(maxsize=2**16)
def _written(cell: str) -> tuple[_Written, ...]:
    """One time, or an arrival and a departure, or nothing."""
    if len(cell) > 60 or _HEADCODE.fullmatch(cell):
        return ()
    text = re.sub("[¹²³⁰-⁹]", "*", cell.replace("~", "*").replace("½", "~"))
    text = " ".join(unicodedata.normalize("NFKC", text).lower().split())
    if one := _one(text):
        return (one,)
    for gap in re.finditer(" ?[/–>-] ?| ", text):
        first, second = _one(text[: gap.start()]), _one(text[gap.end() :])
        if first and second and len(first.core) > 3 and len(second.core) > 3:
            return first, second
    return ()


@lru_cache(maxsize=2**16)
def kind_of(cell: str) -> Kind:
    if not cell:
        return "empty"
    if number := _NUMBER.fullmatch(cell):
        return "decimal" if number[1] else "whole"
    if _MARK.fullmatch(cell):
        return "mark"
    return "clock" if _written(cell) else "text"


class Clock:
    def __init__(self, cells: Iterable[str], given: str | None, says_minutes: bool) -> None:
        distinct = sorted(set(cells))
        numbers = [c.replace(",", ".") for c in distinct if kind_of(c) in ("whole", "decimal")]
        written = [time for cell in distinct if kind_of(cell) == "clock" for time in _written(cell)]
        self.notes: list[str] = []
        self._has_noon = any(time.noon not in ("", "a") for time in written)
        self._days = _day_numbers({time.day for time in written if time.day})
        self._is_dotted = 2 * sum("." in number for number in numbers) > len(numbers)
        self._unit = (
            given if given == "minutes" else _unit(numbers, len(written), says_minutes, given)
        )
        self._known: dict[str, list[tuple[Event | None, int]]] = {}
        if numbers and not given:
            self._tell_of_unit(max(numbers, key=float))
        if signed := [c for c in distinct if any(time.has_sign for time in _written(c))]:
            self.notes.append(f"Signs beside a time, as in {quote(signed[0])}, are not read.")

    def read(self, cell: str) -> list[tuple[Event | None, int]]:
        """The times in a cell, each with what the cell itself says that it is."""
        if cell not in self._known:
            self._known[cell] = self._read(cell)
        return self._known[cell]

    def names_the_half(self, cell: str) -> bool:
        """Whether it says am or pm."""
        return self._has_noon and any(time.noon for time in _written(cell))

    def _read(self, cell: str) -> list[tuple[Event | None, int]]:
        kind = kind_of(cell)
        if kind == "text":
            raise InputError(f"{quote(cell)} is not a time; write it like 8:15, 8.15 or 0815")
        if kind == "clock":
            return [self._by_clock(time) for time in _written(cell)]
        return [(None, self._by_number(cell.replace(",", ".")))] if kind in FIGURES else []

    def _by_clock(self, time: _Written) -> tuple[Event | None, int]:
        noon, event = time.noon.replace(" ", ""), time.event
        if noon == "a" and not self._has_noon:
            noon, event = "", "arrival"
        seconds = read_time(f"{time.core} {noon}{time.later}").seconds + 30 * time.is_half
        return event, seconds + (self._days[time.day] * DAY_S if time.day else 0)

    def _by_number(self, number: str) -> int:
        whole, _, decimals = number.partition(".")
        if self._unit != "clock":
            seconds = round(float(number) * (60 if self._unit == "minutes" else DAY_S))
            if seconds > MAX_TIME_S:
                raise InputError(f"{quote(number)} is past the limit of {MAX_TIME_S // DAY_S} days")
            return seconds
        if len(decimals) > 2 and int(whole) < 2:
            return round(float(number) * DAY_S)
        if len(whole) > 2 and not decimals.strip("0"):
            return read_time(whole).seconds
        # A spreadsheet drops the zeros of 8.10 and 8.00, and those of 0005.
        if decimals or self._is_dotted:
            return read_time(f"{whole}.{decimals.ljust(2, '0')}").seconds
        return read_time(whole.zfill(3)).seconds

    def _tell_of_unit(self, example: str) -> None:
        try:
            time = format_time(self._by_number(example))
        except InputError:
            return
        meaning = {"clock": "hours and minutes", "minutes": "minutes", "days": "parts of a day"}
        self.notes.append(
            f"Plain numbers are read as {meaning[self._unit]}, so {example} is {time} (--times)."
        )


def _unit(numbers: list[str], clock_times: int, says_minutes: bool, given: str | None) -> str:
    parts = [number.partition(".")[::2] for number in numbers]
    values = [float(number) for number in numbers]
    if not numbers or given:
        return "clock"
    if max(values) < 3 and any(len(part) > 2 for _, part in parts):
        return "days"
    if clock_times >= len(numbers) or any(len(w) > 2 and w[0] == "0" for w, _ in parts):
        return "clock"
    if says_minutes:
        return "minutes"
    # One slip among many times is refused, and does not turn them all into minutes.
    slips = len(numbers) // 20
    if any(part.strip("0") for _, part in parts):
        odd = [w for w, part in parts if int(w) >= 48 or len(part) > 2 or part[:1] > "5"]
        if len(odd) <= slips:
            return "clock"
        if max(values) < 48:
            raise InputError(
                f"numbers such as {max(numbers, key=lambda n: n.partition('.')[2])} are not hours "
                "and minutes; write them like 8:15, or give --times minutes if they are minutes"
            )
        return "minutes"
    if max(values) < 48 and all(len(part) == 2 for _, part in parts):
        return "clock"
    if sum(value % 100 >= 60 for value in values) > slips or max(values) < 100:
        return "minutes"
    is_sure = sum(value >= 100 for value in values) >= _ENOUGH
    is_by_day = min(values) >= 100 and max(values) >= 400
    return "clock" if is_sure or is_by_day or max(values) >= 2000 else "minutes"


def _day_numbers(written: set[tuple[str, str, str, str]]) -> dict[tuple[str, str, str, str], int]:
    """From the first date. Of day/month and month/day, the one that spans the fewest days."""
    readings = []
    for is_american in (False, True):
        days = {}
        for parts in written:
            first, second, third = (int(part) for part in (parts[0], *parts[2:]))
            order = (third, first, second) if is_american else (third, second, first)
            year, month, day = (first, second, third) if len(parts[0]) == 4 else order
            try:
                days[parts] = (
                    (date(year or 2000, month, 1).toordinal() + day - 1) if day < 32 else -1
                )
            except ValueError:
                days[parts] = -1
        if -1 not in days.values():
            # A spreadsheet shows the hours past 24 as a time on the first days of 1900.
            eve = date(1899, 12, 31).toordinal()
            is_shown = any(abs(day - eve) < 400 for day in days.values())
            start = eve if is_shown else min(days.values(), default=0)
            readings.append({parts: max(day - start, 0) for parts, day in days.items()})
    if not readings:
        shown = [f"{a}{mark}{b}{mark}{c}" for a, mark, b, c in sorted(written)]
        raise InputError(f"not all of {', '.join(shown[:4])} are dates; write them like 2026-03-11")
    return min(readings, key=lambda days: max(days.values(), default=0))
