"""The tables of a GTFS feed, read in blocks so that their size does not matter."""

import codecs
import csv
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import chain, islice
from operator import itemgetter
from pathlib import Path, PurePosixPath
from typing import IO

from meetpass.errors import InputError, place
from meetpass.exchange.archive import members, open_zip
from meetpass.exchange.decoding import encoding_of, undecodable, unicode_encoding
from meetpass.exchange.source import OnProgress
from meetpass.limits import MAX_FEED_BYTES, MAX_FEED_ROWS

_BLOCK = 2**20
_LONGEST_PREAMBLE = 10


class Feed:
    """A zip file or a folder. It is opened anew for each table."""

    def __init__(self, path: Path, encoding: str | None) -> None:
        self._path, self._encoding = path, encoding
        self.notes: list[str] = []
        if path.is_dir():
            self._names = {file.name.lower(): file.name for file in path.glob("*.[tT][xX][tT]")}
            return
        with open_zip(path, MAX_FEED_BYTES) as archive:
            names = {PurePosixPath(m.filename.lower()): m.filename for m in members(archive)}
        folders = sorted({name.parent for name in names if name.name == "stop_times.txt"})
        if len(folders) > 1:
            raise InputError(f"the zip file holds {len(folders)} feeds; unpack it, and choose one")
        self._names = {n.name: names[n] for n in names if not folders or n.parent == folders[0]}

    def __contains__(self, table: str) -> bool:
        return table in self._names

    @contextmanager
    def table(
        self,
        name: str,
        needed: Sequence[str],
        optional: Sequence[str] = (),
        on_progress: OnProgress = lambda _: None,
    ) -> Iterator[Iterator[tuple[str, ...]]]:
        """The rows of those columns. An error raised inside is given the table and the line."""
        if name not in self:
            raise InputError(f"the feed has no {name}")
        with place(name), self._open(name) as (file, size):
            lines = chain.from_iterable(self._blocks(file, size, on_progress))
            start = list(islice(lines, _LONGEST_PREAMBLE))
            top = next((n for n, line in enumerate(start) if needed[0] in _plain(line)), 0)
            first = start[top]
            delimiter = max(",;\t", key=first.count)
            reader = csv.reader(chain(start, lines), delimiter=delimiter, skipinitialspace=True)
            try:
                header = [_plain(cell) for cell in next(islice(reader, top, None), [])]
                if not any(map(str.strip, start)):
                    header = list(needed)
                for column in needed:
                    if column not in header:
                        raise InputError(f"the column {column} is missing")
                columns = [header.index(c) if c in header else -1 for c in (*needed, *optional)]
                yield _picked(reader, columns, len(header))
            except _Unplaced as error:
                raise InputError(str(error)) from None
            except (csv.Error, InputError) as error:
                raise InputError(f"line {reader.line_num}: {error}") from None

    @contextmanager
    def _open(self, name: str) -> Iterator[tuple[IO[bytes], int]]:
        if not self._path.is_dir():
            with open_zip(self._path, MAX_FEED_BYTES) as archive:
                if self._names[name] not in archive.namelist():
                    raise InputError("the zip file has changed since it was opened")
                with archive.open(self._names[name]) as file:
                    yield file, archive.getinfo(self._names[name]).file_size
            return
        path = self._path / self._names[name]
        try:
            size = path.stat().st_size
            if size > MAX_FEED_BYTES:
                raise InputError(f"it is larger than the limit of {MAX_FEED_BYTES // 2**20:,} MB")
            with path.open("rb") as plain:
                yield plain, size
        except OSError as error:
            raise InputError(f"cannot be read: {error.strerror}") from None

    def _blocks(self, file: IO[bytes], size: int, on_progress: OnProgress) -> Iterator[list[str]]:
        decoder, encoding, rest, done, count = None, "ascii", "", 0, 0
        while block := file.read(_BLOCK):
            is_marked = not done and unicode_encoding(block)
            if decoder is None and (self._encoding or is_marked or not block.isascii()):
                encoding = encoding_of(block, self.notes, self._encoding)
                decoder = codecs.getincrementaldecoder(encoding)()
            try:
                text = rest + (decoder.decode(block) if decoder else block.decode())
            except UnicodeError as error:
                raise _Unplaced(undecodable(error, encoding, count)) from None
            # A carriage return at the end may be half of a line end.
            held = "\r" if text.endswith("\r") else ""
            text = text.removesuffix("\r").replace("\r\n", "\n").replace("\r", "\n")
            *lines, rest = text.split("\n")
            rest, done, count = rest + held, done + len(block), count + len(lines)
            if len(rest) > _BLOCK:
                raise _Unplaced(f"line {count + 1} is longer than the limit of 1 MB")
            if count > MAX_FEED_ROWS:
                raise _Unplaced(f"it has more rows than the limit of {MAX_FEED_ROWS:,}")
            on_progress(min(done / max(size, 1), 1))
            yield lines
        yield [rest.rstrip("\r\x00\x1a")]


def _plain(heading: str) -> str:
    return heading.strip('\ufeff" \t').lower().replace(" ", "_")


class _Unplaced(InputError):
    """It names its own line, which the rows have not come to yet."""


def _picked(rows: Iterator[list[str]], columns: list[int], width: int) -> Iterator[tuple[str, ...]]:
    """Column -1 is one that the table lacks."""
    pick = itemgetter(*columns)
    for row in rows:
        if len(row) < width:
            row += [""] * (width - len(row))
        if row[0] or any(row):
            row.append("")
            yield pick(row)
