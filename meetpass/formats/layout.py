"""JSON laid out for people and for diffs: one meetpoint, call or disturbance a row."""

import json
from typing import Any


def _plain(value: Any) -> Any:
    if hasattr(value, "tolist"):
        return value.tolist()
    raise TypeError(f"{type(value).__name__} cannot be written as JSON")


_compact = json.JSONEncoder(ensure_ascii=False, allow_nan=False, default=_plain).encode


def to_text(document: dict[str, Any]) -> str:
    rows = (f" {_compact(key)}: {_nested(value, 2)}" for key, value in document.items())
    return "{\n" + ",\n".join(rows) + "\n}\n"


def _has_rows(value: Any) -> bool:
    if isinstance(value, dict):
        return any(_has_rows(item) for item in value.values() if not isinstance(item, str))
    return isinstance(value, list) and bool(value) and isinstance(value[0], dict | list)


def _nested(value: Any, depth: int) -> str:
    if not _has_rows(value):
        return _compact(value)
    if isinstance(value, dict):
        pairs = (f"{_compact(key)}: {_nested(item, depth)}" for key, item in value.items())
        return "{" + ", ".join(pairs) + "}"
    return "[\n" + ",\n".join(" " * depth + _nested(item, depth + 1) for item in value) + "]"
