"""What solving a line gives."""

from attrs import frozen

from meetpass.line.parts import DEFAULT_WEIGHTS
from meetpass.line.timetable import Objective, Timetable
from meetpass.solving.result import ProgressOf, ResultOf


@frozen(eq=False)
class Solution:
    """A verified plan and its cost in minutes."""

    cost: float
    timetable: Timetable
    conflict_free_until: int | None = None
    """The end of the horizon, when there was one."""


@frozen(kw_only=True, eq=False)
class Progress(ProgressOf[Solution]):
    """The state of a running search on a line."""


@frozen(kw_only=True, eq=False)
class Result(ResultOf[Solution]):
    objective: Objective
    weights: tuple[float, ...] = DEFAULT_WEIGHTS
