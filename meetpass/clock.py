"""Times of day as text. Inside the program a time is whole seconds from the first midnight."""

import re

from meetpass.errors import InputError, quote
from meetpass.limits import DAY_S, MAX_TIME_S

_CLOCK = re.compile(r"\s*([0-9]{1,9}):([0-9]{2})(?::([0-9]{2}))?\s*")
_SIXTIETHS = [f":{number:02}" for number in range(60)]


def parse_time(text: object, latest: int = MAX_TIME_S) -> int:
    """Read `H:MM` or `H:MM:SS`. Hours run on past 24."""
    match = _CLOCK.fullmatch(text) if isinstance(text, str) else None
    if match is None:
        raise InputError(f'{quote(text)} is not a time; write it as "8:15" or "8:15:30"')
    hours, minutes, seconds = int(match[1]), int(match[2]), int(match[3] or 0)
    if minutes > 59 or seconds > 59:
        raise InputError(f"{quote(text)} is not a time: minutes and seconds run from 00 to 59")
    time = hours * 3600 + minutes * 60 + seconds
    if time > latest:
        raise InputError(f"{quote(text)} is past the limit of {latest // DAY_S} days")
    return time


def format_time(time: int, *, seconds: bool = False) -> str:
    """`08:15`, or `08:15:30` when it has seconds or they are asked for. Hours run on past 24."""
    text = f"{time // 3600:02}{_SIXTIETHS[time // 60 % 60]}"
    return text + _SIXTIETHS[time % 60] if seconds or time % 60 else text


def format_day_time(time: int) -> str:
    """As a clock shows it, with the day when it is not the first: `00:15 +1`."""
    day, rest = divmod(time, DAY_S)
    return f"{format_time(rest)} {day:+}" if day else format_time(rest)


def format_duration(duration: int) -> str:
    """`45 s`, `6 min` or `6 min 30 s`."""
    minutes, seconds = divmod(duration, 60)
    if not seconds:
        return f"{minutes} min"
    return f"{minutes} min {seconds} s" if minutes else f"{seconds} s"
