"""Whatever can have passengers, from and to its file: a line, a network or a region."""

from collections.abc import Callable
from pathlib import Path

from meetpass.errors import InputError, place
from meetpass.formats.any_file import is_region_file, read_any, write_network
from meetpass.formats.atomic import write_atomically
from meetpass.formats.layout import to_text
from meetpass.formats.line_file import SAVED_RESULT_KEY, line_to_json
from meetpass.formats.region_file import region_from_json, write_region
from meetpass.formats.text import FilePath, read_json
from meetpass.line.model import Line
from meetpass.network.model import Network
from meetpass.passengers.region import Subject


def read_subject(path: FilePath, on_notice: Callable[[str], object]) -> Subject:
    if is_region_file(path):
        with place(str(path)):
            return region_from_json(read_json(path), on_notice)
    found = read_any(path, on_notice=on_notice)
    if not isinstance(found, Line | Network):
        raise InputError(f"{path}: {found.kind} has no stations, and so no passengers")
    return found


def write_subject(subject: Subject, path: FilePath, source: Path) -> None:
    """Solutions that the application has saved in the `source` file of a line go along."""
    if isinstance(subject, Line):
        document, before = line_to_json(subject), read_json(source) if source.is_file() else {}
        if SAVED_RESULT_KEY in before:
            document[SAVED_RESULT_KEY] = before[SAVED_RESULT_KEY]
        write_atomically(path, to_text(document))
    elif isinstance(subject, Network):
        write_network(subject, path)
    else:
        write_region(subject, path)
