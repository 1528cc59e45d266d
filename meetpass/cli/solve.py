"""Resolve a line's conflicts. Ctrl-C stops the search and keeps the best so far."""

from argparse import SUPPRESS, ArgumentParser, ArgumentTypeError, Namespace
from pathlib import Path

import attrs

from meetpass.cli.progress import progress_display
from meetpass.cli.report import print_result
from meetpass.cli.terminal import open_line
from meetpass.commands import check_output, stop_on_interrupt, writing
from meetpass.errors import quote
from meetpass.formats.any_file import write_result
from meetpass.line.options import Options
from meetpass.line.solving import Solver
from meetpass.line.timetable import OBJECTIVES
from meetpass.solving.options import METHODS, RULES


def _number_or_word(text: str) -> float | str:
    try:
        return float(text)
    except ValueError:
        return text


def _weights(text: str) -> list[float]:
    try:
        return [float(weight) for weight in text.split(",")]
    except ValueError:
        raise ArgumentTypeError(f"must be like 0.7,0.2,0.1, not {quote(text)}") from None


def _one_of(names: tuple[str, ...]) -> str:
    return f"{names[0]} (the default), {', '.join(names[1:])}"


def add_arguments(parser: ArgumentParser) -> None:
    parser.usage = "%(prog)s FILE [-o RESULT.json] [OPTION...]"
    parser.add_argument("file", metavar="FILE", type=Path, help="a line file")
    parser.add_argument("-o", "--output", metavar="RESULT.json", type=Path, help="write the result")
    for flag, metavar, read, words in (
        ("--method", "NAME", str, _one_of(METHODS)),
        ("--objective", "NAME", str, _one_of(OBJECTIVES)),
        ("--solutions", "K", int, "how many of the best solutions to give"),
        (
            "--different-within",
            "PERCENT",
            float,
            "give ones that really differ, this near the best",
        ),
        ("--time-limit", "SECONDS", float, "10 unless given; inf for no limit"),
        ("--horizon", "MINUTES", float, "leave the conflicts this long after the first event"),
        ("--rule", "NAME", str, f"the heuristic's: {_one_of(RULES)}"),
        ("--initial-bound", "BOUND", _number_or_word, "for exact: heuristic, infinite, or a cost"),
        ("--weights", "W1,W2,...", _weights, "by priority, for trains without their own"),
        ("--threads", "N", int, "all cores unless given; with 1, a seed gives one result"),
        ("--seed", "N", int, "of the random choices"),
    ):
        parser.add_argument(flag, metavar=metavar, type=read, help=words, default=SUPPRESS)


def run(arguments: Namespace) -> int:
    file, output, given = arguments.file, arguments.output, vars(arguments)
    options = Options(**{name: given[name] for name in attrs.fields_dict(Options) if name in given})
    line = open_line(file)
    if output is not None:
        check_output(output, file, "the result")
    with stop_on_interrupt() as stop:
        with progress_display(options.seconds) as on_progress:
            result = Solver(line, options, on_progress).run(stop)
        try:
            if output is not None:
                with writing(output):
                    write_result(result, output)
        finally:
            print_result(line.name or file.name, result)
    return 0 if result.solutions else 1
