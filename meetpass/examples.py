"""The example lines that ship with Meetpass."""

from importlib.resources import files
from pathlib import Path

from meetpass.errors import unknown

EXAMPLES = {
    "first-meet": "Four trains and two loops: a meet and a pass, small enough to solve by eye.",
    "regional-day": "A day on a regional line, with a late express and engineering work.",
    "dense-corridor": "Sixty trains on a line with few loops, where the search earns its keep.",
}


def example_path(name: str) -> Path:
    """The file of the example of that name: first-meet, regional-day or dense-corridor."""
    if name not in EXAMPLES:
        raise unknown("example", name, EXAMPLES)
    return Path(str(files("meetpass.schedules") / f"{name}.json"))
