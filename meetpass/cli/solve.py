import signal
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from threading import Event
from typing import Annotated, Any

import typer
from typer import Option

from meetpass.cli.progress import progress_display
from meetpass.cli.report import print_result
from meetpass.cli.terminal import LineFile, open_line
from meetpass.errors import InputError, quote
from meetpass.formats.result_file import write_result
from meetpass.line.options import METHODS, RULES, Options
from meetpass.line.parts import DEFAULT_WEIGHTS
from meetpass.line.solving import Solver
from meetpass.line.timetable import OBJECTIVES

_DEFAULT_WEIGHTS = ",".join(map(str, DEFAULT_WEIGHTS))


def _option(metavar: str, text: str, *names: str) -> Any:
    return Option(*names, metavar=metavar, help=text)


def solve(
    file: LineFile,
    output: Annotated[
        Path | None, _option("RESULT.json", "Write the result file.", "-o", "--output")
    ] = None,
    method: Annotated[str, _option("NAME", f"One of {', '.join(METHODS)}.")] = "auto",
    objective: Annotated[str, _option("NAME", f"One of {', '.join(OBJECTIVES)}.")] = OBJECTIVES[0],
    solutions: Annotated[int, _option("K", "How many of the best solutions to give.")] = 1,
    different_within: Annotated[
        float | None,
        _option("PERCENT", "Give solutions that really differ, at most this much dearer."),
    ] = None,
    time_limit: Annotated[
        float | None, _option("SECONDS", "10 unless given; inf for no limit.")
    ] = None,
    horizon: Annotated[
        float | None, _option("MINUTES", "Leave the conflicts this long after the first event.")
    ] = None,
    rule: Annotated[str, _option("NAME", f"The heuristic's: {', '.join(RULES)}.")] = "priority",
    initial_bound: Annotated[
        str, _option("BOUND", "For exact: heuristic, infinite, or the highest cost of interest.")
    ] = "heuristic",
    weights: Annotated[
        str, _option("W1,W2,...", "By priority, for trains without a weight of their own.")
    ] = _DEFAULT_WEIGHTS,
    threads: Annotated[
        int | None, _option("N", "All cores unless given. With 1, a seed gives one result.")
    ] = None,
    seed: Annotated[int, _option("N", "Of the random choices of auto.")] = 0,
) -> None:
    """Resolve a line's conflicts. Ctrl-C stops the search and keeps the best so far."""
    named: dict[str, Any] = {"method": method, "objective": objective, "rule": rule}
    options = Options(
        **named,
        solutions=solutions,
        different_within=different_within,
        time_limit=time_limit,
        horizon=horizon,
        initial_bound=_number_or_word(initial_bound),
        weights=_read_weights(weights),
        threads=threads,
        seed=seed,
    )
    line = open_line(file)
    if output is not None:
        with _writing(output):
            _check_output(output, file)
    with _stop_on_interrupt() as stop:
        with progress_display(options.seconds) as on_progress:
            result = Solver(line, options, on_progress).run(stop)
        try:
            if output is not None:
                with _writing(output):
                    write_result(result, output)
        finally:
            print_result(line.name or file.name, result)
    raise typer.Exit(0 if result.solutions else 1)


def _number_or_word(text: str) -> Any:
    try:
        return float(text)
    except ValueError:
        return text


def _read_weights(text: str) -> list[float]:
    try:
        return [float(weight) for weight in text.split(",")]
    except ValueError:
        raise InputError(f"--weights must be like 0.7,0.2,0.1, not {quote(text)}") from None


def _check_output(output: Path, file: Path) -> None:
    """Refuse before the search, not after it."""
    if not output.parent.is_dir():
        raise InputError(f"{output}: cannot be written: there is no folder {output.parent}")
    if output.is_dir():
        raise InputError(f"{output}: cannot be written: it is a folder")
    if output.is_file() and output.samefile(file):
        raise InputError(f"{output}: the result would overwrite the line file")


@contextmanager
def _writing(output: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"{output}: cannot be written: {error.strerror}") from None


@contextmanager
def _stop_on_interrupt() -> Iterator[Event]:
    stop = Event()
    previous = signal.signal(signal.SIGINT, lambda *_: stop.set())
    try:
        yield stop
    finally:
        signal.signal(signal.SIGINT, previous)
