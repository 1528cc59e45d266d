"""The options of solving a line, checked."""

from collections.abc import Sequence

from attrs import frozen

from meetpass.line.parts import DEFAULT_WEIGHTS
from meetpass.line.timetable import OBJECTIVES, Objective
from meetpass.solving.options import SearchOptions, check_choice, check_weights


@frozen(kw_only=True)
class Options(SearchOptions):
    objective: Objective = "weighted-tardiness"
    weights: Sequence[float] = DEFAULT_WEIGHTS

    def __attrs_post_init__(self) -> None:
        super().__attrs_post_init__()
        check_choice("objective", self.objective, OBJECTIVES)
        check_weights(self.weights)
