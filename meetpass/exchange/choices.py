"""What a user may decide about an import. Whatever is left open is inferred and reported."""

import datetime
from collections.abc import Mapping

from attrs import Factory, field, frozen

from meetpass.errors import InputError, quote

WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
LAYOUTS = ("calls", "trains", "printed")
NOTATIONS = ("clock", "minutes")
ALL_TIMETABLES = "all"


def _read_date(value: datetime.date | str | None) -> datetime.date | None:
    if isinstance(value, datetime.datetime):
        return value.date()
    if value is None or isinstance(value, datetime.date):
        return value
    try:
        return datetime.date.fromisoformat(str(value).strip())
    except ValueError:
        raise InputError(f"{quote(value)} is not a date; write it like 2026-03-11") from None


def _read_weekday(value: str | None) -> str | None:
    if value is None:
        return None
    typed = str(value).strip().casefold()
    meant = [day for day in WEEKDAYS if day.casefold().startswith(typed)]
    if len(meant) != 1:
        raise InputError(f"{quote(value)} is not a weekday; write it like Monday or mon")
    return meant[0]


def _check_among(what: str, value: object, known: tuple[object, ...]) -> None:
    if value is not None and value not in known:
        raise InputError(f"{what} must be {' or '.join(map(str, known))}, not {quote(value)}")


@frozen(kw_only=True)
class Reading:
    """How the file is read."""

    encoding: str | None = None
    layout: str | None = None
    times: str | None = None

    def __attrs_post_init__(self) -> None:
        _check_among("layout", self.layout, LAYOUTS)
        _check_among("times", self.times, NOTATIONS)


@frozen(kw_only=True)
class Choices:
    """What is made of it."""

    origin: str | None = None
    destination: str | None = None
    via: str | None = None
    date: datetime.date | None = field(default=None, converter=_read_date)
    weekday: str | None = field(default=None, converter=_read_weekday)
    timetable: str | None = None
    tracks: int | None = None
    """Of every segment that is not in `segment_tracks`."""
    segment_tracks: Mapping[frozenset[str], int] = Factory(dict)
    capacities: Mapping[str, int | None] = Factory(dict)

    def __attrs_post_init__(self) -> None:
        _check_among("tracks", self.tracks, (1, 2))
        if (self.origin is None) != (self.destination is None):
            raise InputError("a corridor needs both its ends: give --from and --to")
        if self.via is not None and self.origin is None:
            raise InputError("--via goes with --from and --to")
        if self.date is not None and self.weekday is not None:
            raise InputError("give a date or a weekday, not both")
