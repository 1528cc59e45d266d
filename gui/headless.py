"""`meetpass-gui FILE --export OUT`: the solved diagram as a file, with no window."""

import sys
from pathlib import Path

from meetpass.api import solve
from meetpass.commands import check_output, stop_on_interrupt, writing
from meetpass.errors import InputError, place
from meetpass.line.conflicts import find_conflicts
from meetpass.line.fingerprint import carried_over, is_stale
from meetpass.line.model import Line
from meetpass.line.result import Result
from meetpass.line.timetable import forecast, planned

from .diagram import DiagramContent, DiagramOptions, export_diagram, printable_diagram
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
    suffix_of(out)
    check_output(out, path, "the diagram")
    work = read_work(path)
    for notice in work.notices:
        _warn(f"{path}: {notice}")
    if work.damage:
        _warn(f"{path}: its saved solutions cannot be read, so it is solved anew: {work.damage}")
    line, result = work.line, work.result
    if result is None or result.best is None or is_stale(result, line):
        with stop_on_interrupt() as stop, place(str(path)):
            result = solve(line, stop=stop)
    with writing(out):
        content = _content(line, result, line.name or path.stem)
        export_diagram(printable_diagram(content, DiagramOptions()), out)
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


def _warn(message: str) -> None:
    print(f"meetpass-gui: {message}", file=sys.stderr)
