"""JSON objects to the model's attrs classes and back, by the metadata of their fields."""

from functools import cache
from typing import Any, NamedTuple, TypeVar, cast

import attrs

from meetpass.clock import format_time, parse_time
from meetpass.errors import InputError, quote, unknown
from meetpass.fields import file_key

_T = TypeVar("_T")


class _Field(NamedTuple):
    name: str
    default: Any
    is_time: bool
    is_text: bool
    always_written: bool


@cache
def _fields(record: Any) -> dict[str, _Field]:
    return {
        file_key(field): _Field(
            field.name,
            field.default,
            field.metadata.get("time", False),
            field.type in (str, str | None),
            field.metadata.get("always", False),
        )
        for field in attrs.fields(record)
    }


def as_object(value: Any) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise InputError(f"expected an object in braces, not {quote(value)}")
    return value


def as_list(value: Any, key: str) -> list[Any]:
    if not isinstance(value, list):
        raise InputError(f"{key} must be a list, not {quote(value)}")
    return value


def from_json(record: type[_T], entry: Any) -> _T:
    """Build `record` from a JSON object. A null counts as a key left out."""
    fields = _fields(cast(Any, record))
    values = {}
    for key, value in as_object(entry).items():
        if key not in fields:
            raise unknown("key", key, fields)
        if value is not None:
            values[fields[key].name] = _read_value(key, fields[key], value)
    for key, field in fields.items():
        if field.default is attrs.NOTHING and field.name not in values:
            raise InputError(f"the key {quote(key)} is missing")
    return record(**values)


def _read_value(key: str, field: _Field, value: Any) -> Any:
    if field.is_time:
        try:
            return parse_time(value)
        except InputError as error:
            raise InputError(f"{key}: {error}") from None
    if type(value) is float and value.is_integer() and abs(value) < 2**53:
        value = int(value)
    # People write train numbers without quotes.
    return str(value) if field.is_text and type(value) is int else value


def to_json(record: Any) -> dict[str, Any]:
    """The fields that differ from their defaults."""
    entry = {}
    for key, field in _fields(record.__class__).items():
        value = getattr(record, field.name)
        if field.always_written or field.default is attrs.NOTHING or value != field.default:
            entry[key] = format_time(value) if field.is_time else value
    return entry
