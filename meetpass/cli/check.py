import json
from typing import Annotated

import typer

from meetpass.cli.terminal import LineFile, counted, open_line, print_table
from meetpass.clock import format_time
from meetpass.errors import place
from meetpass.line.conflicts import describe, find_conflicts


def check(
    file: LineFile,
    as_json: Annotated[bool, typer.Option("--json", help="Print the conflicts as JSON.")] = False,
) -> None:
    """List a line's conflicts in order of time. Exits with 1 when there are any."""
    line = open_line(file)
    with place(str(file)):
        conflicts = find_conflicts(line)
    if as_json:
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
    raise typer.Exit(1 if conflicts else 0)
