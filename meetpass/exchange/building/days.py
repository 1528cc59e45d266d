"""Which of a file's timetables, and which day of it."""

from collections import Counter
from collections.abc import Sequence
from datetime import date, timedelta

from meetpass.errors import InputError, quote
from meetpass.exchange.choices import ALL_TIMETABLES, WEEKDAYS, Choices
from meetpass.exchange.source import Days, Run, Source
from meetpass.exchange.words import find
from meetpass.phrases import listed

Day = date | str | None

_MOST_DATES = 800


def choose_timetable(source: Source, wanted: str | None, notes: list[str]) -> str:
    names = source.timetables
    if not names:
        if wanted is not None:
            notes.append(f"The file has one timetable, so {quote(wanted)} chooses nothing.")
        return ""
    if wanted is None:
        used = {run.timetable for run in source.runs if run.stations}
        chosen = next((name for name in names if name in used), names[0])
        if others := [quote(name) for name in names if name != chosen]:
            notes.append(
                f"The first timetable, {quote(chosen)}, is imported. The file also has "
                f"{listed(others)} (--timetable)."
            )
        return chosen
    if wanted == ALL_TIMETABLES and wanted not in names:
        return wanted
    if wanted not in names and wanted in (numbers := [str(n + 1) for n in range(len(names))]):
        return names[numbers.index(wanted)]
    return names[find("timetable", wanted, {n: [name] for n, name in enumerate(names)})]


def choose_day(runs: Sequence[Run], choices: Choices, notes: list[str]) -> Day:
    """The one asked for, or else the first on which most of these trains run."""
    counts = Counter(run.days for run in runs if run.days not in (None, Days()))
    calendars = {days: count for days, count in counts.items() if days is not None}
    if not calendars:
        if choices.date or choices.weekday:
            notes.append("The file does not tell days apart, so every train is taken to run.")
        return None
    dates = _likely_dates(list(calendars))
    options: Sequence[date | str] = dates or WEEKDAYS
    if choices.date is not None:
        options = [choices.date if dates else WEEKDAYS[choices.date.weekday()]]
    elif choices.weekday is not None:
        fitting = [day for day in dates if WEEKDAYS[day.weekday()] == choices.weekday]
        options = fitting or [choices.weekday]

    def trains_on(day: Day) -> int:
        return sum(count for days, count in calendars.items() if runs_on(days, day))

    day = max(options, key=trains_on)
    if not trains_on(day) and counts.total() == len(runs):
        raise InputError(f"no train runs on this corridor on {describe(day)}; {_when(calendars)}")
    if len(options) > 1 and (dates or len({run.days for run in runs}) > 1):
        flag = "--date" if dates else "--weekday"
        notes.append(f"The day is {describe(day)}, the first with the most trains ({flag}).")
    return day


def runs_on(days: Days | None, day: Day) -> bool:
    if days is None or day is None:
        return True
    return day in days if isinstance(day, date) else WEEKDAYS.index(day) in days.weekdays


def describe(day: Day) -> str:
    return f"{WEEKDAYS[day.weekday()]} {day.isoformat()}" if isinstance(day, date) else day or ""


def _likely_dates(calendars: list[Days]) -> list[date]:
    """The number of trains rises only where a calendar starts, or adds a date."""
    dates: set[date] = set()
    for days in calendars:
        dates |= days.added
        for known, step in ((days.first, 1), (None if days.first else days.last, -1)):
            if known and 1 < known.year < date.max.year:
                dates.update(known + timedelta(step * n) for n in range(21))
        if not (days.first or days.last):
            dates |= days.removed
    return sorted(dates)[:_MOST_DATES]


def _when(calendars: dict[Days, int]) -> str:
    dates = [day for days in calendars for day in (days.first, days.last, *days.added) if day]
    weekdays = {day for days in calendars for day in days.weekdays}
    weekdays |= {day.weekday() for days in calendars for day in days.added}
    week = f"trains run on {listed((WEEKDAYS[day] for day in sorted(weekdays)), 7) or 'no day'}"
    if not dates:
        return week
    span = f"its calendar goes from {min(dates)} to {max(dates)}"
    return span if len(weekdays) == len(WEEKDAYS) else f"{span}, and {week}"
