"""`meetpass-gui`. Qt is imported late, so that `--help` and `--version` need none of it."""

import argparse
import os
import sys
from collections.abc import Sequence
from pathlib import Path

from meetpass.errors import InputError
from meetpass.version import VERSION

_PROGRAM = "meetpass-gui"
_EXPORT_SUFFIXES = (".png", ".svg", ".pdf")
_BAD_USE = 2
_INTERRUPTED = 130


def main(arguments: Sequence[str] | None = None) -> int:
    options = _parser().parse_args(arguments)
    try:
        if options.export is not None:
            return _export(options.file, options.export)
        return _open_window(options.file)
    except InputError as error:
        print(f"{_PROGRAM}: {error}", file=sys.stderr)
        return _BAD_USE
    except KeyboardInterrupt:
        return _INTERRUPTED


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        _PROGRAM, description="Plan a single-track railway: edit, solve and print its timetable."
    )
    parser.add_argument("file", nargs="?", type=Path, metavar="FILE", help="a line file to open")
    parser.add_argument(
        "--export",
        type=Path,
        metavar="OUT",
        help="solve FILE and write its diagram to OUT (.png, .svg or .pdf), without a window",
    )
    parser.add_argument("--version", action="version", version=f"{_PROGRAM} {VERSION}")
    return parser


def _export(path: Path | None, out: Path) -> int:
    if path is None:
        raise InputError("--export needs a line file: meetpass-gui FILE --export OUT.png")
    if out.suffix.lower() not in _EXPORT_SUFFIXES:
        raise InputError(f"{out}: the name must end in .png, .svg or .pdf")
    from .headless import export_file
    from .session import create_application

    # Only on Linux does Qt need a display to start, and only there has `offscreen` any fonts.
    create_application("offscreen" if _uses_x11_or_wayland() else None)
    return export_file(path, out)


def _open_window(path: Path | None) -> int:
    if _uses_x11_or_wayland() and not any(
        os.environ.get(name) for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    ):
        raise InputError(
            "there is no display to open a window on. To write the diagram to a file instead, "
            "run: meetpass-gui FILE --export OUT.png"
        )
    from .session import run

    return run(path)


def _uses_x11_or_wayland() -> bool:
    return sys.platform not in ("win32", "darwin")
