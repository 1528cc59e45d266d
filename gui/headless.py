"""`meetpass-gui FILE --export OUT`: the solved diagram as a file, with no window."""

import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from threading import Event

from meetpass.errors import InputError, place
from meetpass.line.conflicts import find_conflicts
from meetpass.line.fingerprint import carried_over, is_stale
from meetpass.line.model import Line
from meetpass.line.result import Result
from meetpass.line.solving import solve
from meetpass.line.timetable import forecast, planned

from .diagram import DiagramContent, DiagramOptions, export_diagram
from .diagram.export import suffix_of
from .document.storage import read_work

_DONE, _NO_SOLUTION, _BAD_INPUT = 0, 1, 2


def export_file(path: Path, out: Path) -> int:
    """Gives the exit status. The caller has made the `QApplication`."""
    try:
        return _export(Path(path), Path(out))
    except InputError as error:
        _warn(str(error))
        return _BAD_INPUT


def _export(path: Path, out: Path) -> int:
    _check_output(out, path)
    work = read_work(path)
    for notice in work.notices:
        _warn(f"{path}: {notice}")
    if work.damage:
        _warn(f"{path}: its saved solutions cannot be read, so it is solved anew: {work.damage}")
    line, result = work.line, work.result
    if result is None or result.best is None or is_stale(result, line):
        with _stop_on_interrupt() as stop, place(str(path)):
            result = solve(line, stop=stop)
    _write(_content(line, result, line.name or path.stem), out)
    if result.best is None:
        print(f"Wrote {out}: the forecast with its conflicts, as there is no solution.")
        _warn(result.note)
        return _NO_SOLUTION
    which = "the saved solution" if result is work.result else "a solution"
    print(f"Wrote {out}: {which} of cost {result.best.cost:.2f}, {_proof(result)}.")
    return _DONE


def _content(line: Line, result: Result, title: str) -> DiagramContent:
    if result.best is None:
        timetable, until = forecast(line), None
    else:
        timetable = carried_over(result.best, line).timetable
        until = result.best.conflict_free_until
    return DiagramContent(timetable, planned(line), find_conflicts(timetable), until, title=title)


def _proof(result: Result) -> str:
    proof = "proved optimal" if result.status == "optimal" else f"gap {result.gap:.1%}"
    if result.best is not None and result.best.conflict_free_until is not None:
        proof += " within its horizon"
    return f"{proof}, stopped early" if result.stopped else proof


def _check_output(out: Path, path: Path) -> None:
    suffix_of(out)
    with _writing(out):
        if not out.parent.is_dir():
            raise InputError(f"{out}: cannot be written: there is no folder {out.parent}")
        if out.is_dir():
            raise InputError(f"{out}: cannot be written: it is a folder")
        if out.exists() and path.exists() and out.samefile(path):
            raise InputError(f"{out}: the diagram would overwrite the line file")


def _write(content: DiagramContent, out: Path) -> None:
    with _writing(out):
        export_diagram(content, DiagramOptions(), out)


@contextmanager
def _writing(out: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"{out}: cannot be written: {error.strerror or error}") from None


@contextmanager
def _stop_on_interrupt() -> Iterator[Event]:
    stop = Event()
    previous = signal.signal(signal.SIGINT, lambda *_: stop.set())
    try:
        yield stop
    finally:
        signal.signal(signal.SIGINT, previous)


def _warn(message: str) -> None:
    print(f"meetpass-gui: {message}", file=sys.stderr)
