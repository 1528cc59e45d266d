"""List a line's conflicts in order of time."""

import json
from argparse import ArgumentParser, Namespace
from pathlib import Path

from meetpass.cli.terminal import counted, open_line, print_table
from meetpass.clock import format_time
from meetpass.errors import place
from meetpass.line.conflicts import describe, find_conflicts


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", type=Path, help="a line file")
    parser.add_argument("--json", action="store_true", help="print the conflicts as JSON")


def run(arguments: Namespace) -> int:
    file = arguments.file
    line = open_line(file)
    with place(str(file)):
        conflicts = find_conflicts(line)
    if arguments.json:
        entries = [
            {
                "kind": conflict.kind,
                "trains": conflict.trains,
                "place": conflict.place,
                "time": format_time(conflict.time, seconds=True),
            }
            for conflict in conflicts
        ]
        print(json.dumps({"conflicts": entries}))
    else:
        size = f"{counted(len(line.trains), 'train')}, {counted(len(line.meetpoints), 'meetpoint')}"
        found = counted(len(conflicts), "conflict") if conflicts else "no conflicts"
        print(f"{line.name or file.name}: {size}, {found}")
        if conflicts:
            print()
            rows = ((format_time(c.time, seconds=True), c.kind, describe(c)) for c in conflicts)
            print_table(("Time", "Kind", "Conflict"), rows)
    return 1 if conflicts else 0
