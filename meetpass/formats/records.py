"""JSON objects to the model's attrs classes and back, by the metadata of their fields."""

from collections.abc import Callable, Mapping
from functools import cache
from typing import Any, NamedTuple, TypeVar, cast

import attrs

from meetpass.clock import format_time, parse_time
from meetpass.errors import InputError, quote, unknown
from meetpass.fields import file_key
from meetpass.line.consistency import check_count

_T = TypeVar("_T")

Lists = dict[str, tuple[str, Callable[[Any], Any], int]]
"""By key: what an entry is called, how it is read, and how many there may be."""


class _Field(NamedTuple):
    name: str
    default: Any
    is_time: bool
    is_text: bool
    always_written: bool


def _default(field: Any) -> Any:
    return field.default.factory() if hasattr(field.default, "factory") else field.default


@cache
def _fields(record: Any) -> dict[str, _Field]:
    return {
        file_key(field): _Field(
            field.name,
            _default(field),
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


def tidy(value: Any) -> Any:
    """Some programs write every number with a point."""
    is_whole = type(value) is float and value.is_integer() and abs(value) < 2**53
    return int(value) if is_whole else value


def _read_value(key: str, field: _Field, value: Any) -> Any:
    if field.is_time:
        try:
            return parse_time(value)
        except InputError as error:
            raise InputError(f"{key}: {error}") from None
    value = tidy(value)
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


def check_header(document: Any, name: str, newest: int, noun: str) -> None:
    if not isinstance(document, dict) or "format" not in document:
        raise InputError(f'this is not {noun}: it lacks "format": "{name}"')
    if document["format"] != name:
        raise InputError(f'format: this is {quote(document["format"])}, not a "{name}" file')
    if "version" not in document:
        raise InputError('the key "version" is missing')
    version = document["version"]
    if type(version) in (int, float) and version > newest:
        raise InputError(
            f"version {quote(version)} is newer than this Meetpass reads (version {newest}); "
            "update Meetpass to open it"
        )
    if version != newest or version is True:
        raise InputError(f"version must be {newest}, not {quote(version)}")


def read_lists(document: dict[str, Any], lists: Lists) -> dict[str, Any]:
    """The document without its header, and with the entries of its lists read."""
    entries = {key: value for key, value in document.items() if key not in ("format", "version")}
    for key, (_, _, limit) in lists.items():
        if entries.get(key) is not None:
            check_count(f"entries in {key}", as_list(entries[key], key), limit)
    for key, (noun, read, _) in lists.items():
        if entries.get(key) is not None:
            entries[key] = read_list(entries[key], noun, read)
    return entries


def read_list(entries: list[Any], noun: str, read: Callable[[Any], Any]) -> list[Any]:
    items = []
    for number, entry in enumerate(entries, 1):
        try:
            items.append(read(entry))
        except InputError as error:
            raise InputError(f"{_entry_name(noun, number, entry)}: {error}") from None
    return items


def _entry_name(noun: str, number: int, entry: Any) -> str:
    keys = ("id", "name", "kind", "at")
    name = next((entry[key] for key in keys if key in entry), "") if type(entry) is dict else ""
    shown = quote(name).strip('" ') if isinstance(name, str | int) else ""
    if noun == "train":
        return f"train {shown}" if shown else f"entry {number} of trains"
    return f"{noun} {number} ({shown})" if shown else f"{noun} {number}"


def read_by_kind(kinds: Mapping[str, type[_T]], entry: Any) -> _T:
    entry = dict(as_object(entry))
    kind = entry.pop("kind", None)
    if kind is None:
        raise InputError(f'the key "kind" is missing; it is one of {", ".join(kinds)}')
    if not isinstance(kind, str) or kind not in kinds:
        raise unknown("kind", kind, kinds)
    return from_json(kinds[kind], entry)


def kind_of(record: Any, kinds: Mapping[str, type]) -> dict[str, Any]:
    return next(({"kind": kind} for kind in kinds if isinstance(record, kinds[kind])), {})


def with_both_times(entry: Any) -> dict[str, Any]:
    """An arrival or a departure that is left out is the other."""
    both = dict(as_object(entry))
    for key, other in (("arrival", "departure"), ("departure", "arrival")):
        if both.get(key) in (None, ""):
            both[key] = both.get(other)
    return both
