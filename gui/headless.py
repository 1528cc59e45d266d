"""`meetpass-gui FILE --export OUT`: the solved diagram as a file, with no window."""

import sys
from pathlib import Path

from attrs import evolve

from meetpass.api import solve
from meetpass.commands import check_output, stop_on_interrupt, writing
from meetpass.errors import InputError, place
from meetpass.exchange.api import import_timetable
from meetpass.exchange.recognising import recognise
from meetpass.line.conflicts import find_conflicts
from meetpass.line.fingerprint import carried_over, is_stale
from meetpass.line.model import Line
from meetpass.line.result import Result
from meetpass.line.timetable import forecast, planned
from meetpass.network import plan
from meetpass.network.job_shop import JobShop, Variant
from meetpass.network.result import NetworkResult
from meetpass.phrases import counted, listed

from .diagram import DiagramContent, DiagramOptions, Printable, export_diagram, printable_diagram
from .diagram.export import suffix_of
from .document.storage import Work, read_work
from .document.subject import AnyResult, title_of
from .network.scene import Scene
from .network.sheet import printable_chart

_DONE, _NO_SOLUTION, _BAD_INPUT = 0, 1, 2


def export_file(path: Path, out: Path, variant: Variant | None = None) -> int:
    """Gives the exit status. The caller has made the `QApplication`."""
    try:
        return _export(Path(path), Path(out), variant)
    except InputError as error:
        _warn(str(error))
        return _BAD_INPUT


def _export(path: Path, out: Path, variant: Variant | None) -> int:
    suffix_of(out)
    check_output(out, path, "the diagram")
    work = _imported(path) if variant is None and recognise(path) else read_work(path, variant)
    for notice in work.notices:
        _warn(f"{path}: {notice}")
    if isinstance(work.subject, JobShop) and variant is None:
        _warn(f"{path}: it is taken as a classic job shop; --jobshop chooses another kind")
    if work.damage:
        _warn(f"{path}: its saved solutions cannot be read, so it is solved anew: {work.damage}")
    subject, saved, title = work.subject, work.result, title_of(work.subject) or path.stem
    result: AnyResult
    with stop_on_interrupt() as stop, place(str(path)):
        if isinstance(subject, Line):
            is_usable = saved and saved.best and not is_stale(saved, subject)
            result = saved if saved and is_usable else solve(subject, stop=stop)
            chart = _diagram(subject, result, title)
        else:
            result = solve(subject, stop=stop)
            chart = _blocking_times(result, title)
    with writing(out):
        export_diagram(chart, out)
    if result.best is None:
        print(f"Wrote {out}: the forecast with its conflicts, as there is no solution.")
        _warn(result.note)
        return _NO_SOLUTION
    which = "the saved solution" if result is saved else "a solution"
    print(f"Wrote {out}: {which} of cost {result.best.cost:.2f}, {_proof(result)}.")
    return _DONE


def _imported(path: Path) -> Work:
    imported = import_timetable(path)
    left_out = [
        f"{counted(len(trains), 'train')} left out ({listed(trains)}): {reason}"
        for reason, trains in imported.left_out_by_reason().items()
    ]
    return Work(imported.line, [], None, None, [*imported.assumptions, *left_out], "")


def _diagram(line: Line, result: Result, title: str) -> Printable:
    if result.best is None:
        timetable, until = forecast(line), None
    else:
        timetable = carried_over(result.best, line).timetable
        until = result.best.conflict_free_until
    content = DiagramContent(
        timetable, planned(line), find_conflicts(timetable), until, title=title
    )
    return printable_diagram(content, DiagramOptions())


def _blocking_times(result: NetworkResult, title: str) -> Printable:
    best = result.best
    scene = Scene(plan.forecast(result.instance)) if best is None else Scene(best.plan, best)
    return printable_chart(evolve(scene.blocking, title=title), DiagramOptions())


def _proof(result: AnyResult) -> str:
    proof = "proved optimal" if result.status == "optimal" else f"gap {result.gap:.1%}"
    if result.best is not None and result.best.conflict_free_until is not None:
        proof += " within its horizon"
    return f"{proof}, stopped early" if result.stopped else proof


def _warn(message: str) -> None:
    print(f"meetpass-gui: {message}", file=sys.stderr)
