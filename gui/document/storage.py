"""A line with its solutions, to and from a file. No Qt here, so any thread may call it."""

from pathlib import Path

from attrs import frozen

from meetpass.errors import InputError, place
from meetpass.examples import EXAMPLES, example_path
from meetpass.formats.atomic import write_atomically
from meetpass.formats.layout import to_text
from meetpass.formats.line_file import SAVED_RESULT_KEY, line_from_json, line_to_json
from meetpass.formats.saved_result import saved_result_from_json, saved_result_to_json
from meetpass.formats.text import read_json
from meetpass.line.conflicts import Conflict, find_conflicts
from meetpass.line.model import Line
from meetpass.line.result import Result

Stamp = tuple[int, int] | None
"""A file's time of change and its size, or None when there is no such file."""


@frozen(eq=False)
class Work:
    line: Line
    conflicts: list[Conflict]
    result: Result | None
    stamp: Stamp
    notices: list[str]
    damage: str
    """Why the saved solutions could not be read, if they could not."""


def stamp_of(path: Path) -> Stamp:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_mtime_ns, status.st_size


def is_example(path: Path) -> bool:
    return any(path.resolve() == example_path(name).resolve() for name in EXAMPLES)


def read_work(path: Path) -> Work:
    """Raises `InputError`, naming the file, the place and the cause."""
    notices: list[str] = []
    stamp = stamp_of(path)
    with place(str(path)):
        entries = read_json(path)
        line = line_from_json(entries, notices.append)
        conflicts = find_conflicts(line)
    result, damage = None, ""
    if entries.get(SAVED_RESULT_KEY) is not None:
        try:
            result = saved_result_from_json(entries[SAVED_RESULT_KEY], line)
        except InputError as error:
            damage = str(error)
    return Work(line, conflicts, result, stamp, notices, damage)


def write_work(path: Path, line: Line, result: Result | None) -> Stamp:
    """Raises `OSError`, leaving any old file whole."""
    entries = line_to_json(line)
    if result is not None:
        entries[SAVED_RESULT_KEY] = saved_result_to_json(result, line)
    write_atomically(path, to_text(entries))
    return stamp_of(path)
