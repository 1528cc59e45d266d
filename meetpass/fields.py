"""attrs validators that raise `InputError` in the words of the file."""

import re
import sys
from collections.abc import Callable, Iterable, Mapping
from numbers import Integral, Real
from typing import Any

from meetpass.errors import InputError, quote
from meetpass.limits import MAX_DURATION_S, MAX_NAME_LENGTH, MAX_TIME_S

Validator = Callable[[Any, Any, Any], None]

_UNSHOWABLE = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def file_key(attribute: Any) -> str:
    """The key under which a field stands in a file."""
    return str(attribute.metadata.get("key", attribute.name))


def check_whole(name: str, value: object, low: int, high: int = sys.maxsize) -> None:
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise InputError(f"{name} must be a whole number, not {quote(value)}")
    if not low <= int(value) <= high:
        raise InputError(f"{name} must be from {low:,} to {high:,}, not {quote(value)}")


def check_number(name: str, value: Any, low: float, high: float) -> None:
    if isinstance(value, bool) or not isinstance(value, Real):
        raise InputError(f"{name} must be a number, not {quote(value)}")
    number: Any = value
    if not low <= number <= high:
        raise InputError(f"{name} must be from {low:,} to {high:,}, not {quote(value)}")


def whole(low: int, high: int) -> Validator:
    def check(_: Any, attribute: Any, value: Any) -> None:
        if type(value) is not int or not low <= value <= high:
            check_whole(file_key(attribute), value, low, high)

    return check


def number(low: float, high: float) -> Validator:
    return lambda _, attribute, value: check_number(file_key(attribute), value, low, high)


def flag(_: Any, attribute: Any, value: Any) -> None:
    if not isinstance(value, bool):
        raise InputError(f"{file_key(attribute)} must be true or false, not {quote(value)}")


def check_text(key: str, value: object) -> None:
    if not isinstance(value, str):
        raise InputError(f"{key} must be text, not {quote(value)}")
    if len(value) > MAX_NAME_LENGTH:
        raise InputError(f"{key} is longer than the limit of {MAX_NAME_LENGTH} characters")
    if _UNSHOWABLE.search(value):
        raise InputError(f"{key} {quote(value)} holds a control character")


def check_label(key: str, value: Any) -> None:
    """Text by which something is known, so not empty."""
    check_text(key, value)
    if not value.strip():
        raise InputError(f"{key} is empty")


def text(_: Any, attribute: Any, value: Any) -> None:
    check_text(file_key(attribute), value)


def label(_: Any, attribute: Any, value: Any) -> None:
    check_label(file_key(attribute), value)


def reference(instance: Any, attribute: Any, value: Any) -> None:
    """The name of something else. The line checks that it exists."""
    if type(value) is not str:
        text(instance, attribute, value)


def colour(_: Any, attribute: Any, value: Any) -> None:
    if not isinstance(value, str) or not re.fullmatch("#[0-9a-fA-F]{6}", value):
        raise InputError(f'{file_key(attribute)} must be like "#1f77b4", not {quote(value)}')


def as_tuple(items: Iterable[Any]) -> tuple[Any, ...]:
    return tuple(items)


def as_mapping(items: Mapping[str, int]) -> dict[str, int]:
    return dict(items)


moment = whole(0, MAX_TIME_S)
duration = whole(0, MAX_DURATION_S)
