"""JSON laid out for people and for diffs: one meetpoint, call or disturbance a row."""

import json
from typing import Any


def _plain(value: Any) -> Any:
    if hasattr(value, "tolist"):
        return value.tolist()
    raise TypeError(f"{type(value).__name__} cannot be written as JSON")


_compact = json.JSONEncoder(ensure_ascii=False, allow_nan=False, default=_plain).encode
_itemwise = json.JSONEncoder(
    ensure_ascii=False, allow_nan=False, default=_plain, separators=(",\n", ": ")
).encode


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
    indent = " " * depth
    if isinstance(value[0], dict) and not _has_rows(value[0]):
        # Encoding them all at once is far quicker. No string holds a raw line break.
        text = _itemwise(value)[1:-1]
        if "[" not in text:
            rows = (row.replace(",\n", ", ") for row in text.split("},\n{"))
            return f"[\n{indent}" + f"}},\n{indent}{{".join(rows) + "]"
    return "[\n" + ",\n".join(indent + _nested(item, depth + 1) for item in value) + "]"
