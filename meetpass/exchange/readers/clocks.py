"""Times as programs write them."""

import re

from meetpass.errors import InputError, quote

_WITH_COLONS = re.compile(r"([0-9]{1,4}):([0-5]?[0-9])(?::([0-5]?[0-9]))?")


def seconds_of(text: str, pattern: re.Pattern[str] = _WITH_COLONS) -> int | None:
    """None for a blank. The pattern has groups for hours, minutes and any seconds."""
    if not text.strip():
        return None
    if not (match := pattern.fullmatch(text.strip())):
        raise InputError(f"{quote(text)} is not a time")
    return int(match[1]) * 3600 + int(match[2]) * 60 + int(match[3] or 0)
