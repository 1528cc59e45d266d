"""What the commands share: reading the file, and printing. Users' names are never markup."""

import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterable, Sequence
from pathlib import Path

from rich.cells import cell_len

from meetpass.errors import InputError
from meetpass.exchange.recognising import recognise
from meetpass.formats.any_file import read_any
from meetpass.line.model import Line
from meetpass.network.instance import Instance
from meetpass.network.job_shop import VARIANTS, JobShop


def add_input(parser: ArgumentParser) -> None:
    words = "a line, a network, an alternative graph, a DISPLIB problem or a job shop"
    parser.add_argument("file", metavar="FILE", type=Path, help=words)
    words = f"the file is a job shop: {', '.join(VARIANTS)}"
    parser.add_argument("--jobshop", metavar="KIND", choices=VARIANTS, help=words)


def open_input(arguments: Namespace) -> Line | Instance:
    path = arguments.file
    try:
        found = read_any(
            path,
            jobshop=arguments.jobshop,
            on_notice=lambda text: print(f"meetpass: {path}: {text}", file=sys.stderr),
        )
    except InputError:
        if arguments.jobshop is None and recognise(path):
            advice = "if it is another program's timetable, make one with meetpass import"
            raise InputError(f"{path}: this is not a line file; {advice}") from None
        raise
    if isinstance(found, JobShop) and arguments.jobshop is None:
        raise InputError(f"{path}: this is a job shop; add --jobshop {'|'.join(VARIANTS)}")
    return found


def print_table(
    header: Sequence[str], rows: Iterable[Sequence[str]], right: Sequence[int] = ()
) -> None:
    """Plain columns that are never wrapped or cut, so that they can be searched and piped."""
    table = [header, ["-" * len(title) for title in header], *rows]
    widths = [max(cell_len(row[column]) for row in table) for column in range(len(header))]
    for row in table:
        cells = []
        for column, (cell, width) in enumerate(zip(row, widths, strict=True)):
            padding = " " * (width - cell_len(cell))
            cells.append(padding + cell if column in right else cell + padding)
        print("  ".join(cells).rstrip())
