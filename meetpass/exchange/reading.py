"""Hands a file to the reader of its format."""

from pathlib import Path, PurePosixPath

from meetpass.errors import InputError, quote
from meetpass.exchange.archive import members, open_zip
from meetpass.exchange.choices import Reading
from meetpass.exchange.markup import read_xml
from meetpass.exchange.readers.feed import Feed
from meetpass.exchange.readers.fpl import read_fpl
from meetpass.exchange.readers.gtfs import read_gtfs
from meetpass.exchange.readers.oudia import read_oudia
from meetpass.exchange.readers.qetrc import read_qetrc
from meetpass.exchange.readers.railml import read_railml
from meetpass.exchange.recognising import FEED_TABLES, feed_folder, recognise, recognise_bytes
from meetpass.exchange.sheets.delimited import read_delimited
from meetpass.exchange.sheets.layouts import read_sheets
from meetpass.exchange.sheets.workbook import read_workbook
from meetpass.exchange.source import OnProgress, Source
from meetpass.exchange.words import clean
from meetpass.formats.text import read_bytes
from meetpass.limits import MAX_FEED_BYTES, MAX_FILE_BYTES

_FORMATS = "CSV, TSV, XLSX, GTFS, railML 2, jTrainGraph, FPLedit, OuDia, qETRC and pyETRC"


def read_source(path: Path, reading: Reading, on_progress: OnProgress) -> Source:
    """Raises `InputError`, naming the place in the file and the cause."""
    kind = recognise(path)
    if kind == "feed":
        source = read_gtfs(Feed(feed_folder(path) or path, reading.encoding), on_progress)
    elif kind == "zip" and _holds_feed(path):
        source = read_gtfs(Feed(path, reading.encoding), on_progress)
    elif path.is_dir():
        raise InputError("this folder holds no GTFS feed: it has no stop_times.txt")
    else:
        source = _read(read_bytes(path), path.suffix, reading, on_progress)
    if not (source.name or source.is_feed or source.classes is not None):
        source.name = clean(path.stem)
    return source


def _holds_feed(path: Path) -> bool:
    with open_zip(path, MAX_FEED_BYTES) as archive:
        return any(PurePosixPath(name).name.lower() in FEED_TABLES for name in archive.namelist())


def _read(
    data: bytes, suffix: str, reading: Reading, on_progress: OnProgress, *, unpack: bool = True
) -> Source:
    notes: list[str] = []
    match recognise_bytes(data, suffix):
        case "zip":
            with open_zip(data, MAX_FILE_BYTES) as archive:
                inside = members(archive)
                if any(member.filename.endswith("workbook.xml") for member in inside):
                    sheets = read_workbook(data, archive, notes, on_progress)
                    source = read_sheets(sheets, "XLSX", reading, on_progress)
                elif any(m.filename in ("content.xml", "xl/workbook.bin") for m in inside):
                    raise InputError("this kind of workbook cannot be read; save it as XLSX or CSV")
                elif len(inside) == 1 and unpack:
                    data, suffix = archive.read(inside[0]), Path(inside[0].filename).suffix
                    return _read(data, suffix, reading, on_progress, unpack=False)
                else:
                    raise InputError("this zip file holds no GTFS feed: it has no stop_times.txt")
        case "xml":
            source = _read_xml(data, notes, reading, on_progress)
        case "oudia":
            source = read_oudia(data, reading.encoding)
        case "qetrc":
            source = read_qetrc(data, reading.encoding)
        case "table":
            sheet = read_delimited(data, notes, reading.encoding)
            source = read_sheets([sheet], "CSV", reading, on_progress)
        case "old workbook":
            raise InputError(
                "this is an old Excel workbook, or one with a password; save it as XLSX or CSV"
            )
        case _:
            raise InputError(_why_unknown(data))
    source.notes[:0] = notes
    return source


def _read_xml(data: bytes, notes: list[str], reading: Reading, on_progress: OnProgress) -> Source:
    root = read_xml(data, notes, reading.encoding, on_progress)
    if root.tag == "jTrainGraph_timetable":
        return read_fpl(root)
    if root.tag.lower() in ("railml", "timetable"):
        return read_railml(root)
    raise InputError(f"this XML file is neither railML nor jTrainGraph's, but {quote(root.tag)}")


def _why_unknown(data: bytes) -> str:
    if not data.strip(b"\x00\xef\xbb\xbf\xff\xfe \t\r\n"):
        return "the file is empty"
    if b'"meetpass-line"' in data:
        return "this is a line file already, and needs no import"
    return f"this is no timetable that Meetpass knows; it imports {_FORMATS}"
