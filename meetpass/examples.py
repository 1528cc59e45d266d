"""The examples that ship with Meetpass."""

from importlib.resources import files
from pathlib import Path

from meetpass.errors import unknown

EXAMPLES = {
    "first-meet": "Four trains and two loops: a meet and a pass, small enough to solve by eye.",
    "regional-day": "A day on a regional line, with a late express and engineering work.",
    "dense-corridor": "Sixty trains on a line with few loops, where the search earns its keep.",
}
NETWORK_EXAMPLES = {
    "harwick-junction": "A junction at block level, where late trains change track and platform.",
}
REGION_EXAMPLES = {
    "wexcombe-region": "A main line, a junction and a branch: which trains wait for passengers?",
}


def example_path(name: str) -> Path:
    """The file of first-meet, regional-day, dense-corridor, harwick-junction or wexcombe-region."""
    if name not in (known := EXAMPLES | NETWORK_EXAMPLES | REGION_EXAMPLES):
        raise unknown("example", name, known)
    return Path(str(files("meetpass.schedules") / f"{name}.json"))
