"""A CSV or JSON Lines file that grows while it is read; see docs/dispatching.md."""

import codecs
import csv
import io
import json
import os
import re
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

from meetpass.dispatch.messages import field_named
from meetpass.errors import InputError
from meetpass.formats.text import parse_json

_AT_ONCE, _LONGEST_ROW, _MARK = 2**17, 10_000, 256
_COLUMNS = ["train", "at", "event", "time", "delay_s"]
_SEPARATORS = ",;\t|"
_CODE_PAGES = (*(f"cp{n}" for n in (1252, 1250, 1251, 1253, 1254, 1257, 850, 932, 949, 950)), "gbk")


class Row(NamedTuple):
    number: int
    text: str
    fields: dict[str, Any]
    fault: str = ""


class Feed:
    """With `is_whole`, nothing more will be written, so the last row needs no line break."""

    def __init__(self, path: Path, *, is_whole: bool = False) -> None:
        self.path, self.is_whole = path, is_whole
        self.trouble = ""
        """Why the file could not be read the last time."""
        self.has_more = False
        self.names: list[str] = []
        """Those of the line that are not plain ASCII."""
        self._start_over()

    @property
    def unfinished(self) -> str:
        """A last row that is still being written."""
        return self._readable(self._rest).strip()

    def _start_over(self) -> None:
        self._offset, self._number, self._rest, self._mark = 0, 0, "", b""
        self._decoder: io.IncrementalNewlineDecoder | None = None
        self._columns: list[str] | None = None
        self._separator = ","

    def poll(self) -> list[Row]:
        """The rows that are new. A file that was replaced or cut is read again from its start."""
        try:
            if self.path.exists() and not self.path.is_file():
                raise OSError(0, "it is not a plain file")
            with self.path.open("rb") as file:
                data = self._new_bytes(file)
        except OSError as error:
            missing = isinstance(error, FileNotFoundError)
            self.trouble = "no such file" if missing else f"cannot be read: {error.strerror}"
            self.has_more = False
            return []
        self.trouble, self.has_more = "", len(data) == _AT_ONCE
        is_end = self.is_whole and not self.has_more
        if self._decoder is None:
            if len(data) < 4 and not is_end:
                return []
            encoding = json.detect_encoding(data[:4])
            errors = "surrogateescape" if encoding.startswith("utf-8") else "replace"
            decoder = codecs.getincrementaldecoder(encoding)(errors)
            self._decoder = io.IncrementalNewlineDecoder(decoder, translate=True)
        self._offset += len(data)
        self._mark = (self._mark + data)[-_MARK:]
        *texts, rest = (self._rest + self._decoder.decode(data, is_end)).split("\n")
        self._rest = rest[: _LONGEST_ROW + 1]
        rows = [self._row(self._number + n, text) for n, text in enumerate(texts, 1)]
        self._number += len(texts)
        if rest and (is_end or _is_object(rest)):
            rows.append(self._row(self._number + 1, rest))
            self._rest = ""
        return [row for row in rows if row is not None]

    def _new_bytes(self, file: BinaryIO) -> bytes:
        size = os.fstat(file.fileno()).st_size
        file.seek(self._offset - len(self._mark))
        if size < self._offset or file.read(len(self._mark)) != self._mark:
            self._start_over()
            file.seek(0)
        return file.read(_AT_ONCE)

    def _row(self, number: int, text: str) -> Row | None:
        text = self._readable(text).replace("\x00", "").strip("\ufeff\x1a \xa0")
        if not text.strip(_SEPARATORS + ' "[]') or text.startswith(("# ", "//", "sep=")):
            return None
        try:
            if len(text) > _LONGEST_ROW:
                raise InputError(f"it is longer than the limit of {_LONGEST_ROW:,} characters")
            fields = _object(text) if text.lstrip().startswith("{") else self._cells(text)
        except InputError as error:
            return Row(number, text[:200], {}, str(error))
        return None if fields is None else Row(number, text, fields)

    def _readable(self, text: str) -> str:
        """Bytes that are not UTF-8 are read in the code page that makes a known name of them."""
        if not re.search("[\udc80-\udcff]", text):
            return text
        data = text.encode("utf-8", "surrogateescape")
        readings = [data.decode(encoding, "replace") for encoding in ("utf-8", *_CODE_PAGES)]
        return next((r for r in readings if any(name in r for name in self.names)), readings[0])

    def _cells(self, text: str) -> dict[str, Any] | None:
        """None for a row of headings."""
        for separator in _SEPARATORS:
            names = {field_named(cell) for cell in _split(text, separator)}
            if "train" in names and len(names - {None}) > 1:
                self._columns, self._separator = _split(text, separator), separator
                return None
        if self._columns is None:
            self._separator = max(_SEPARATORS, key=text.count)
        cells, columns = _split(text, self._separator), self._columns or _COLUMNS
        if any(cell.strip() for cell in cells[len(columns) :]):
            raise InputError(f"it has {len(cells)} cells, but there are {len(columns)} columns")
        return dict(zip(columns, cells, strict=False))


def _split(text: str, separator: str) -> list[str]:
    try:
        return next(csv.reader([text], delimiter=separator, skipinitialspace=True))
    except csv.Error:
        raise InputError("it is not a row of cells") from None


def _object(text: str) -> dict[str, Any]:
    try:
        return dict(parse_json(text.removesuffix(",")))
    except InputError as error:
        cause = str(error).removeprefix("line 1, ").replace("the file is", "the row is")
        raise InputError(cause) from None


def _is_object(text: str) -> bool:
    try:
        return text.rstrip().endswith("}") and isinstance(json.loads(text), dict)
    except (ValueError, RecursionError):
        return False
