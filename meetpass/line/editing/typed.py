"""Times, durations, numbers and names as people type them and spreadsheets give them."""

import re
import unicodedata
from collections.abc import Collection

from attrs import frozen

from meetpass.clock import parse_time
from meetpass.errors import InputError, quote, unknown
from meetpass.limits import DAY_S, MAX_DURATION_S, MAX_TIME_S

_HOUR_S = 3600
_TIME = re.compile(
    r"(?:(?P<h>[0-9]{1,5}) ?[:.,h ] ?(?P<m>[0-9]{2})(?:[:.,](?P<s>[0-9]{2}))?"
    r"|(?P<digits>[0-9]{1,6}) ?h?)"
    r" ?(?:(?P<half>[ap])\.?(?:m\.?)?)?"
    r" ?(?:\(?\+ ?(?P<day>[0-9]{1,3}) ?d?\)?)?"
)
_DECIMAL = r"(?:[0-9]{1,12}(?:[.,][0-9]{0,20})?|[.,][0-9]{1,20})"
_WITH_UNITS = re.compile(
    rf"(?:({_DECIMAL}) ?(?:h|hrs?|hours?) ?)?"
    rf"(?:({_DECIMAL}) ?(?:m|mins?\.?|minutes?|'|$) ?)?"
    rf"(?:({_DECIMAL}) ?(?:s|secs?\.?|seconds?|\"|$))?"
)
_WITH_COLONS = re.compile(r"(?:([0-9]{1,5}):(?=[0-5][0-9]:))?([0-9]{1,6}):([0-5][0-9])")
_YES = {"yes", "y", "true", "1", "x", "on", "✓"}
_NO = {"no", "n", "false", "0", "", "off", "-"}


@frozen
class TypedTime:
    """A time whose day, unless it was stated, follows from the times around it."""

    seconds: int
    day_stated: bool

    def after(self, previous: int) -> int:
        """As the next event after `previous`: 0:10 after 23:55 is on the next day.

        A time a little before `previous` stays before it, to be refused as the slip it is.
        """
        return self._within(previous, 12 * _HOUR_S, 18 * _HOUR_S)

    def next_after(self, start: int) -> int:
        """The first time from `start` on that a clock shows this."""
        return self._within(start, 0, DAY_S)

    def instead_of(self, present: int) -> int:
        """As a correction of `present`: on its day, unless the two are close across midnight."""
        return self._within(present, 21 * _HOUR_S, 21 * _HOUR_S)

    def _within(self, other: int, before: int, after: int) -> int:
        if self.day_stated:
            return self.seconds
        time = other // DAY_S * DAY_S + self.seconds
        if time < other - before:
            return time + DAY_S
        return time - DAY_S if time > other + after and time >= DAY_S else time


def tidy(text: str) -> str:
    """Without the invisible characters, odd spaces and line breaks that pasting brings along."""
    return re.sub("[\t\r\n\xa0\u2007\u202f]+", " ", re.sub("[\u200b\ufeff]", "", text)).strip()


def _plain(text: str) -> str:
    folded = unicodedata.normalize("NFKC", tidy(text)).lower()
    return " ".join(re.sub("[−–]", "-", folded).split())


def read_time(text: str) -> TypedTime:
    """`815`, `8.15`, `8h15`, `08:15:30`, `8:15 pm`, `24:10` or `0:10 +1`."""
    match = _TIME.fullmatch(_plain(text))
    if match is None:
        subject = f"{quote(tidy(text))} is not a time" if tidy(text) else "a time is needed"
        raise InputError(f"{subject}; write it like 815, 8.15 or 08:15:30")
    hours, minutes, seconds = match["h"], match["m"], match["s"] or "00"
    if digits := match["digits"]:
        digits += "0000" if len(digits) <= 2 else "00" if len(digits) <= 4 else ""
        hours, minutes, seconds = digits[:-4], digits[-4:-2], digits[-2:]
    hour = int(hours)
    if match["half"]:
        if not 1 <= hour <= 12:
            raise InputError(f"{quote(tidy(text))} is not a time: am and pm go with hours 1 to 12")
        hour = hour % 12 + (12 if match["half"] == "p" else 0)
    if int(minutes) > 59 or int(seconds) > 59:
        raise InputError(f"{quote(tidy(text))} is not a time: minutes and seconds run up to 59")
    time = parse_time(f"{hour + 24 * int(match['day'] or 0)}:{minutes}:{seconds}", MAX_TIME_S)
    return TypedTime(time, day_stated=match["day"] is not None or hour >= 24)


def read_period(text: str, step_s: int) -> list[int]:
    """Nothing, one time, or the times at each step from the start of `7:00-9:00` to its end."""
    if not tidy(text):
        return []
    first, dash, last = _plain(text).partition("-")
    start = read_time(first).seconds
    if not dash:
        return [start]
    end = read_time(last).next_after(start)
    if end <= start or step_s <= 0:
        raise InputError("a period must end after it starts, and have a step of more than 0")
    return list(range(start, end, step_s))


def read_shift(text: str) -> int:
    """A duration that may have a sign, in seconds."""
    plain = _plain(text)
    sign = -1 if plain.startswith("-") else 1
    plain = plain[1:].strip() if plain.startswith(("+", "-")) else plain
    match = plain and (_WITH_COLONS.fullmatch(plain) or _WITH_UNITS.fullmatch(plain))
    if not match:
        subject = f"{quote(tidy(text))} is not a duration" if plain else "a duration is needed"
        raise InputError(f"{subject}; write minutes like 2 or 1.5, or 90 s, or 1:30")
    hours, minutes, seconds = (float((part or "0").replace(",", ".")) for part in match.groups())
    total = round(hours * _HOUR_S + minutes * 60 + seconds)
    if total > MAX_DURATION_S:
        raise InputError(f"{quote(tidy(text))} is past the limit of {MAX_DURATION_S // DAY_S} days")
    return sign * total


def read_duration(text: str) -> int:
    """`2` and `1,5` are minutes; `90 s`, `1 min 30 s`, `1:30` and `0:01:30` are all 90 seconds."""
    duration = read_shift(text)
    if duration < 0:
        raise InputError(f"a duration cannot be negative, as {quote(tidy(text))} is")
    return duration


def read_number(text: str, unit: str = "") -> float:
    """With a decimal point or comma. Where both stand, the first groups the thousands."""
    plain = _plain(text).removesuffix(unit).removeprefix(unit).strip()
    grouped = re.fullmatch(r"([+-]?[0-9]{1,3}([ ',.])[0-9]{3}(?:\2[0-9]{3})*)([.,][0-9]+)?", plain)
    if grouped and (grouped[2] in " '" or (grouped[3] and grouped[3][0] != grouped[2])):
        plain = grouped[1].replace(grouped[2], "") + (grouped[3] or "")
    if not re.fullmatch(rf"[+-]?{_DECIMAL}(?:e[+-]?[0-9]{{1,2}})?", plain):
        raise InputError(f"{quote(tidy(text))} is not a number" if plain else "a number is needed")
    number = float(plain.replace(",", "."))
    return int(number) if number.is_integer() else number


def read_whole(text: str) -> int:
    number = read_number(text)
    if not isinstance(number, int):
        raise InputError(f"{quote(tidy(text))} is not a whole number")
    return number


def read_flag(text: str) -> bool:
    plain = _plain(text)
    if plain not in _YES | _NO:
        raise InputError(f'{quote(tidy(text))} is neither "yes" nor "no"')
    return plain in _YES


def read_name(text: str) -> str:
    if not tidy(text):
        raise InputError("a name is needed")
    return tidy(text)


def read_choice(text: str, what: str, known: Collection[str]) -> str:
    """The one of `known` that is meant, whatever its case and spacing."""
    if text in known:
        return text
    plain = _plain(text)
    if not plain:
        raise InputError(f"the {what} is missing")
    alike = [name for name in known if _plain(name) == plain]
    if len(alike) != 1:
        raise unknown(what, tidy(text), known)
    return alike[0]
