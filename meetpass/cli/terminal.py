"""What the commands share: reading the line, and printing. Users' names are never markup."""

import sys
from collections.abc import Iterable, Sequence
from pathlib import Path

from rich.cells import cell_len

from meetpass.formats.line_file import read_line
from meetpass.line.model import Line


def open_line(path: Path) -> Line:
    return read_line(
        path, on_notice=lambda text: print(f"meetpass: {path}: {text}", file=sys.stderr)
    )


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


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
