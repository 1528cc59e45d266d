"""The operating periods of railML 2."""

import re
from collections.abc import Iterator
from datetime import date, timedelta
from xml.etree.ElementTree import Element

from meetpass.errors import InputError, place, quote
from meetpass.exchange.markup import number
from meetpass.exchange.source import EVERY_WEEKDAY, Days

# A rule for longer than this is open-ended, and is followed for this long.
_MOST_DAYS = 3 * 366


def read_periods(root: Element) -> dict[str | None, tuple[Days, int]]:
    """Each with the number of days by which its trains' times are later."""
    years = {year.get("id"): year for year in root.iter("timetablePeriod")}
    only = next(iter(years.values())) if len(years) == 1 else Element("timetablePeriod")
    periods = {}
    for period in root.iter("operatingPeriod"):
        with place(f"operatingPeriod {quote(period.get('id', ''))}"):
            days = _days(period, years.get(period.get("timetablePeriodRef"), only))
            periods[period.get("id")] = days, int(number(period.get("dayOffset"), "dayOffset") or 0)
    return periods


def narrowed(days: Days, reference: Element) -> Days:
    """A train part may keep to some dates of its period, and have special ones of its own."""
    first, last = _date(reference, "startDate"), _date(reference, "endDate")
    added, removed = _special_dates(reference)
    if not (first or last or added or removed):
        return days
    kept = {day for day in days.added if (first or day) <= day <= (last or day)}
    return Days(
        days.weekdays,
        max(filter(None, (first, days.first)), default=None),
        min(filter(None, (last, days.last)), default=None),
        frozenset(kept - removed | added),
        days.removed | removed,
    )


def _date(element: Element, key: str) -> date | None:
    text = element.get(key, "").strip()
    try:
        return date.fromisoformat(text[:10]) if text else None
    except ValueError:
        raise InputError(f"{key} must be like 2026-03-11, not {quote(text)}") from None


def _span(first: date, last: date | None) -> Iterator[date]:
    count = min(((last or date.max) - first).days + 1, _MOST_DAYS)
    return (first + timedelta(days) for days in range(count))


def _code(element: Element) -> frozenset[int]:
    code = element.get("operatingCode", "").strip()
    if not re.fullmatch("[01]{7}", code):
        raise InputError(f"operatingCode must be seven digits like 1111100, not {quote(code)}")
    return Days.from_digits(code).weekdays


def _days(period: Element, year: Element) -> Days:
    own, yearly = ((_date(e, "startDate"), _date(e, "endDate")) for e in (period, year))
    first, last = own[0] or yearly[0], own[1] or yearly[1]
    mask = period.get("bitMask", "").strip()
    if not re.fullmatch("[01]*", mask):
        raise InputError(f"bitMask must be ones and zeros, not {quote(mask[:20])}")
    if mask and first:
        # It counts from the start of the timetable period, unless it is as long as its own.
        is_own = own[0] and own[1] and (own[1] - own[0]).days + 1 == len(mask)
        start = first if is_own else yearly[0] or first
        dates = (day for day, bit in zip(_span(start, None), mask, strict=False) if bit == "1")
        return Days(frozenset(), added=frozenset(dates))
    rules = period.findall("operatingDay")
    added, removed = _special_dates(period)
    if any(_date(rule, "startDate") or (first and len(rule)) for rule in rules):
        added |= {day for rule in rules for day in _by_rule(rule, first, last, year)} - removed
        return Days(frozenset(), added=frozenset(added))
    weekdays = frozenset(day for rule in rules for day in _code(rule))
    if not rules and not added:
        weekdays = Days.from_digits(mask).weekdays if len(mask) == 7 else EVERY_WEEKDAY
    return Days(weekdays, first, last, frozenset(added), frozenset(removed))


def _special_dates(period: Element) -> tuple[set[date], set[date]]:
    added: set[date] = set()
    removed: set[date] = set()
    for special in period.iterfind("specialService"):
        single = _date(special, "singleDate")
        if first := single or _date(special, "startDate"):
            dates = _span(first, single or _date(special, "endDate") or first)
            (removed if special.get("type") == "exclude" else added).update(dates)
    return added, removed


def _by_rule(rule: Element, first: date | None, last: date | None, year: Element) -> Iterator[date]:
    """A deviance replaces the weekdays on holidays, or so many days from one."""
    start, usual = _date(rule, "startDate") or first, _code(rule)
    holidays = [day for holiday in year.iter("holiday") if (day := _date(holiday, "holidayDate"))]
    deviances = rule.findall("operatingDayDeviance")
    deviances.sort(key=lambda deviance: -(number(deviance.get("ranking"), "ranking") or 0))
    instead: dict[int, frozenset[int]] = {}
    for deviance in deviances:
        offset = int(number(deviance.get("holidayOffset"), "holidayOffset") or 0)
        instead |= dict.fromkeys((day.toordinal() + offset for day in holidays), _code(deviance))
    for day in _span(start, _date(rule, "endDate") or last) if start else ():
        if day.weekday() in instead.get(day.toordinal(), usual):
            yield day
