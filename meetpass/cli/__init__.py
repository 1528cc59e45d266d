"""The `meetpass` command: one module a command."""

import io
import os
import sys
from typing import Annotated

import typer

from meetpass.cli import check, solve
from meetpass.errors import InputError
from meetpass.version import VERSION

BAD_INPUT = 2

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
app.command()(check.check)
app.command()(solve.solve)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"meetpass {VERSION}")
        raise typer.Exit


@app.callback()
def _meetpass(
    version: Annotated[
        bool,
        typer.Option(
            "--version", callback=_print_version, is_eager=True, help="Print the version."
        ),
    ] = False,
) -> None:
    """Find and resolve the conflicts of a single-track railway.

    Exit status: 0 done; 1 conflicts found (check) or no solution (solve); 2 bad input or usage.
    """


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # A console in a legacy code page cannot show every station's name.
            stream.reconfigure(errors="backslashreplace")
    try:
        try:
            app(prog_name="meetpass")
        finally:
            sys.stdout.flush()
    except InputError as error:
        print(f"meetpass: {error}", file=sys.stderr)
        sys.exit(BAD_INPUT)
    except MemoryError:
        print("meetpass: there is not enough memory for this line", file=sys.stderr)
        sys.exit(BAD_INPUT)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(1)
