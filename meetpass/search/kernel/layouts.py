"""numpy's view of the records in records.pxd, and the kernel's constants for Python."""

from enum import IntEnum
from typing import Any

import attrs
import numpy as np

NO_LIMIT = 2**61


class Outcome(IntEnum):
    PAUSED = 0
    FOUND = 1
    EXHAUSTED = 2
    OUT_OF_RANGE = 3


class Rule(IntEnum):
    PRIORITY = 0
    FIFO = 1
    FOFI = 2
    RANK = 3
    GUIDE = 4


def _record(*groups: tuple[Any, str]) -> np.dtype[Any]:
    fields = [(name, kind) for kind, names in groups for name in names.split()]
    return np.dtype(fields, align=True)


ARC = _record(("i4", "tail head lag next_out next_in dropped"))
CHANGE = _record(("i4", "event old_time arc"))
TURN = _record(("i4", "slot value"))
CHARGE = _record(("i8", "weight cost"), ("i4", "event due increment train"))
LEG = _record(("i4", "fork tail head lag earliest planned"))
FORK = _record(("i4", "first_event last_event first_leg end_leg"))
POINT = _record(("i4", "distance best_leg early is_certain leg_count"))
MARK = _record(("i4", "changes arcs turns"), ("i8", "total worst"))
WAY = _record(("i4", "kind first second"))
RESOURCE = _record(
    ("i4", "capacity headway exclusive ordered implied block rule"),
    ("i4", "begin end first_window end_window longest patience"),
)
USE = _record(
    (
        "i4",
        "resource start end direction clearance train vehicle enforced leg present is_run active",
    ),
    ("i4", "since reach position heap_position trouble_time queued"),
)
WINDOW = _record(("i4", "start end least enforced"))
CONFLICT = _record(("i4", "first_way end_way time"))
PROBE = _record(("i8", "rise unshared"), ("i4", "first_delay end_delay"))
DELAY = _record(("i8", "rise charge"))
RANKED = _record(("i8", "key position"))
BRANCH = _record(("i4", "event"), (WAY, "way"), ("i8", "bound expected"))
FRAME = _record(
    (MARK, "mark"), (BRANCH, "taken pending"), ("i8", "bound gap"), ("i4", "is_open reorders")
)
DECISION = _record((MARK, "mark"), ("i4", "attempt first_blame"))
STEP = _record((WAY, "way"), ("i4", "parent depth"))
CANDIDATE = _record(
    ("i8", "rating"), ("u8", "outlook"), (WAY, "way"), ("i4", "step is_new time order")
)

START_SIZE = 64


def buffer(layout: Any, size: int = START_SIZE) -> Any:
    return np.zeros(size, layout)


def records(layout: Any, columns: Any) -> Any:
    """One of a problem's tables as records. Fields that it lacks are 0."""
    values = attrs.asdict(columns, recurse=False)
    rows = np.zeros(len(next(iter(values.values()))), layout)
    for name in values.keys() & layout.names:
        rows[name] = values[name]
    return rows


def grown(view: Any, layout: Any, least: int = 0) -> Any:
    """A copy of a buffer with room for twice as much, and for at least `least`."""
    old = np.asarray(view.base)
    size = max(2 * len(old), least)
    if size >= 2**31:
        raise MemoryError
    new = np.zeros(size, layout)
    new[: len(old)] = old
    return new
