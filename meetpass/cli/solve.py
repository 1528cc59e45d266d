"""Resolve the conflicts of a line or a network. Ctrl-C stops and keeps the best so far."""

from argparse import SUPPRESS, ArgumentParser, ArgumentTypeError, Namespace
from pathlib import Path

import attrs

from meetpass.cli.network_report import print_network_result
from meetpass.cli.progress import progress_display
from meetpass.cli.report import print_line_result
from meetpass.cli.terminal import add_input, open_input
from meetpass.commands import check_output, stop_on_interrupt, writing
from meetpass.errors import InputError, quote
from meetpass.formats.any_file import write_displib_solution, write_result
from meetpass.line.model import Line
from meetpass.line.options import Options
from meetpass.line.result import Result
from meetpass.line.solving import Solver
from meetpass.line.timetable import OBJECTIVES
from meetpass.network.displib import DisplibProblem
from meetpass.network.options import NetworkOptions
from meetpass.network.result import NetworkResult
from meetpass.network.solving import NetworkSolver
from meetpass.solving.options import METHODS, RULES, SearchOptions

_OF_NETWORKS = "for a network also max-consecutive-delay (its default)"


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
    add_input(parser)
    words = "write the result; for a DISPLIB problem, a solution in its format"
    parser.add_argument("-o", "--output", metavar="RESULT.json", type=Path, help=words)
    words = "write the result, with its status and bound, for a DISPLIB problem too"
    parser.add_argument("--result-file", metavar="RESULT.json", type=Path, help=words)
    for flag, metavar, read, words in (
        ("--method", "NAME", str, _one_of(METHODS)),
        ("--objective", "NAME", str, f"for a line {_one_of(OBJECTIVES)}; {_OF_NETWORKS}"),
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
    file, subject = arguments.file, open_input(arguments)
    given = {k: v for k, v in vars(arguments).items() if k in attrs.fields_dict(Options)}
    options = Options(**given) if isinstance(subject, Line) else NetworkOptions(**given)
    results, solutions = [path for path in (arguments.result_file, arguments.output) if path], []
    if isinstance(subject, DisplibProblem) and arguments.output is not None:
        solutions = _solution_files(results.pop(), options)
    for path in (*results, *solutions):
        check_output(path, file, "the result", "line" if isinstance(subject, Line) else "input")
    if results and results[0].resolve() in [path.resolve() for path in solutions]:
        raise InputError(f"{results[0]}: the result and a solution cannot share one file")
    with stop_on_interrupt() as stop:
        with progress_display(options.seconds) as on_progress:
            result: Result | NetworkResult
            if isinstance(subject, Line):
                result = Solver(subject, Options(**given), on_progress).run(stop)
            else:
                result = NetworkSolver(subject, NetworkOptions(**given), on_progress).run(stop)
        try:
            _write(result, results, solutions)
        finally:
            if isinstance(result, NetworkResult):
                print_network_result(subject.name or file.name, result)
            else:
                print_line_result(subject.name or file.name, result)
    if solutions and not result.solutions:
        print(f"{solutions[0]} was not written: a DISPLIB solution needs a plan.")
    elif len(written := solutions[: len(result.solutions)]) > 1:
        print(f"\nThe solutions are in {', '.join(map(str, written))}.")
    return 0 if result.solutions else 1


def _solution_files(output: Path, options: SearchOptions) -> list[Path]:
    """A DISPLIB file holds one solution, so the second goes beside it as `NAME-2.json`."""
    if options.horizon is not None:
        raise InputError(
            "a plan for a horizon leaves conflicts, so it is no DISPLIB solution; "
            "write it with --result-file in place of -o"
        )
    stem = Path(output.name.removesuffix(".gz")).stem
    suffix, numbers = output.name.removeprefix(stem), range(2, options.solutions + 1)
    return [output, *(output.parent / f"{stem}-{number}{suffix}" for number in numbers)]


def _write(result: Result | NetworkResult, results: list[Path], solutions: list[Path]) -> None:
    for path in results:
        with writing(path):
            write_result(result, path)
    if isinstance(result, NetworkResult):
        for path, solution in zip(solutions, result.solutions, strict=False):
            with writing(path):
                write_displib_solution(solution, path)
