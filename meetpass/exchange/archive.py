"""Zip files, which may be damaged or may unpack without end."""

import io
import lzma
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from meetpass.errors import InputError, quote
from meetpass.limits import MAX_PACKING, MAX_ZIP_MEMBERS

MARK = b"PK\x03\x04"

_HARMLESS_BYTES = 8 * 2**20
_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    lzma.LZMAError,
    EOFError,
    NotImplementedError,
    OSError,
    OverflowError,
    UnicodeDecodeError,
)


@contextmanager
def open_zip(file: Path | bytes, most_bytes: int) -> Iterator[zipfile.ZipFile]:
    """No member gives more bytes than it declares, so the declared sizes can be trusted."""
    try:
        with zipfile.ZipFile(io.BytesIO(file) if isinstance(file, bytes) else file) as archive:
            _check(
                archive, len(file) if isinstance(file, bytes) else file.stat().st_size, most_bytes
            )
            yield archive
    except _DAMAGE as error:
        raise InputError(f"the zip file is damaged or cut off: {quote(str(error))}") from None


def members(archive: zipfile.ZipFile) -> list[zipfile.ZipInfo]:
    """The files, without those that macOS adds."""
    return [
        member
        for member in archive.infolist()
        if member.filename and not member.is_dir() and "__MACOSX" not in member.filename
    ]


def _check(archive: zipfile.ZipFile, packed: int, most_bytes: int) -> None:
    every = archive.infolist()
    if len(every) > MAX_ZIP_MEMBERS:
        raise InputError(f"the zip file holds more files than the limit of {MAX_ZIP_MEMBERS:,}")
    if any(member.flag_bits & 0x41 for member in every):
        raise InputError("the zip file is locked with a password; unpack it first")
    # The other methods unpack a whole block at once, however large it turns out.
    if any(m.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for m in every):
        raise InputError("the zip file is packed by an unusual method; unpack it first")
    if any(member.header_offset < 0 for member in every):
        raise zipfile.BadZipFile("a file starts before the archive does")
    unpacked = sum(member.file_size for member in every)
    if unpacked > most_bytes:
        raise InputError(
            f"the zip file unpacks to {unpacked // 2**20:,} MB, "
            f"more than the limit of {most_bytes // 2**20:,} MB"
        )
    sizes = [(unpacked, packed), *((member.file_size, member.compress_size) for member in every)]
    if any(size > max(_HARMLESS_BYTES, MAX_PACKING * small) for size, small in sizes):
        raise InputError(
            f"the zip file unpacks to more than the limit of {MAX_PACKING} times its size, "
            "as a zip bomb does"
        )
