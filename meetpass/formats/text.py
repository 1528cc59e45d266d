"""Reading a user's file as text or JSON, however it was saved."""

import gzip
import io
import json
import os
import zlib
from pathlib import Path
from typing import Any

import numpy as np

from meetpass.errors import InputError, quote
from meetpass.limits import MAX_FILE_BYTES, MAX_NESTING

FilePath = str | os.PathLike[str]


def read_text(path: FilePath) -> str:
    """The text of a UTF-8, UTF-16 or UTF-32 file, with or without a byte-order mark or gzip."""
    data = _unpacked(read_bytes(Path(path)))
    encoding = json.detect_encoding(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        if error.end >= len(error.object) - 1 and error.reason != "invalid start byte":
            raise InputError("the file is cut off in the middle of a character") from None
        row = error.object[: error.start].count(b"\n") + 1
        raise InputError(
            f"line {row}: byte 0x{error.object[error.start]:02X} is not Unicode text; "
            "save the file as UTF-8"
        ) from None
    # Editors may double the byte-order mark, and DOS tools end a file with Ctrl-Z.
    text = text.lstrip("\ufeff").rstrip("\x00\x1a")
    return text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text


def read_json(path: FilePath) -> Any:
    return parse_json(read_text(path))


def parse_json(text: str) -> Any:
    if not text.strip():
        raise InputError("the file is empty")
    _check_nesting(text)
    try:
        return json.loads(text, object_pairs_hook=_object)
    except json.JSONDecodeError as error:
        raise InputError(_explain(error)) from None
    except InputError:
        raise
    except ValueError:
        raise InputError("a number has more digits than can be read") from None


def _check_nesting(text: str) -> None:
    # Once the escapes are gone, the brackets after an even number of quotes are outside strings.
    data = text.encode("utf-8", "replace").replace(b"\\\\", b"").replace(b'\\"', b"")
    marks = data.translate(None, bytes(set(range(256)) - set(b'"[]{}'))).replace(b'""', b"")
    depth, in_string = 0, False
    for start in range(0, len(marks), 2**20):
        block = np.frombuffer(marks[start : start + 2**20], np.uint8)
        quoted = np.logical_xor.accumulate(block == ord('"')) ^ in_string
        steps = np.isin(block, list(b"[{")).astype(np.int8) - np.isin(block, list(b"]}"))
        depths = depth + np.cumsum(steps * ~quoted)
        if depths.max() > MAX_NESTING and text.lstrip()[0] in "[{":
            raise InputError(f"nesting is deeper than the limit of {MAX_NESTING} levels")
        depth, in_string = depths[-1], quoted[-1]


def read_bytes(path: Path) -> bytes:
    too_large = InputError(f"the file is larger than the limit of {MAX_FILE_BYTES // 2**20} MB")
    try:
        if path.is_dir():
            raise InputError("this is a folder, not a file")
        if path.stat().st_size > MAX_FILE_BYTES:
            raise too_large
        data = bytearray()
        with path.open("rb") as file:
            # A pipe has no size to ask for.
            while len(data) <= MAX_FILE_BYTES and (block := file.read(2**20)):
                data += block
    except FileNotFoundError:
        raise InputError("no such file") from None
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}") from None
    if len(data) > MAX_FILE_BYTES:
        raise too_large
    return bytes(data)


def _unpacked(data: bytes) -> bytes:
    if not data.startswith(b"\x1f\x8b"):
        return data
    try:
        with gzip.open(io.BytesIO(data)) as file:
            # A small file can unpack to any size, so no more is asked for than may be read.
            unpacked = file.read(MAX_FILE_BYTES + 1)
    except EOFError:
        raise InputError("the gzip file is cut off before its end") from None
    except (OSError, zlib.error):
        raise InputError("the gzip file is damaged") from None
    if len(unpacked) > MAX_FILE_BYTES:
        raise InputError(f"the file unpacks to more than the limit of {MAX_FILE_BYTES // 2**20} MB")
    return unpacked


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    entries = dict(pairs)
    if len(entries) < len(pairs):
        seen: set[str] = set()
        for key, _ in pairs:
            if key in seen:
                where = f"the object that starts with {quote(pairs[0][0])}: {quote(pairs[0][1])}"
                raise InputError(f"the key {quote(key)} stands twice in {where}")
            seen.add(key)
    return entries


def _explain(error: json.JSONDecodeError) -> str:
    where = f"line {error.lineno}, column {error.colno}"
    before, rest = error.doc[: error.pos].rstrip(), error.doc[error.pos :].strip()
    if rest.startswith(("//", "/*", "#")):
        return f"{where}: JSON allows no comments"
    if not before:
        return f"{where}: this is not a JSON file; it starts with {quote(rest[:20])}"
    unfinished = not any(mark in rest for mark in "]}") or error.msg.startswith("Unterminated")
    if unfinished and error.msg != "Extra data":
        return f"{where}: the file is cut off before its end"
    if (rest[0] in "]}" and before.endswith(",")) or "trailing comma" in error.msg:
        return f"{where}: JSON allows no comma after the last entry"
    if rest[0] in "'“”„‘’":
        return f'{where}: JSON needs plain double quotes ("), not {rest[0]}'
    cause = error.msg.removesuffix(" at")
    return f"{where}: not valid JSON: {cause[0].lower()}{cause[1:]} at {quote(rest[:20])}"
