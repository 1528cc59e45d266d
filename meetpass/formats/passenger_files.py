"""Whatever can have passengers, from and to its file: a line, a network or a region."""

from collections.abc import Callable

from meetpass.errors import InputError, place
from meetpass.formats.any_file import is_region_file, read_any, write_network
from meetpass.formats.line_file import write_line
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


def write_subject(subject: Subject, path: FilePath) -> None:
    if isinstance(subject, Line):
        write_line(subject, path)
    elif isinstance(subject, Network):
        write_network(subject, path)
    else:
        write_region(subject, path)
