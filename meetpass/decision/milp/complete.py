"""The whole MILP, with every conflict that can occur, for another solver to read."""

from itertools import islice

import numpy as np

from meetpass.decision.milp.formulation import Formulation
from meetpass.decision.milp.solving import Milp
from meetpass.errors import InputError
from meetpass.limits import MAX_MPS_ROWS
from meetpass.search.problem import Problem


def complete_mps(milp: Milp) -> bytes:
    """Its times are bounded by the limits and by the best plan, which loses no better one."""
    problem, ranges = milp.problem, milp.ranges()
    if ranges.are_empty:
        raise InputError("no plan keeps the limits and deadlines, so there is no model to write")
    formulation, bits = milp.formulate(ranges), problem.tick_bits
    early, late = ranges.early << bits, np.append(((ranges.late[:-1] + 1) << bits) - 1, 0)
    every_leg = np.ones(len(problem.legs.tail), bool)
    # Nearly every conflict takes two rows or more, and counting them is far quicker.
    conflicts = list(islice(milp.conflicts.possible(early, late, every_leg), MAX_MPS_ROWS // 2 + 1))
    _check_size(2 * len(conflicts))
    for conflict in conflicts:
        formulation.add(conflict)
    _check_size(formulation.program.row_count)
    tracks = _Tracks(problem, formulation)
    for one, other in milp.conflicts.pool_pairs(early, late, every_leg):
        formulation.add(milp.conflicts.of_pair(one, other), [tracks.shared(one, other)])
        _check_size(formulation.program.row_count)
    return formulation.program.to_mps()


def _check_size(rows: int) -> None:
    if rows > MAX_MPS_ROWS:
        raise InputError(
            f"the model has more rows than the limit of {MAX_MPS_ROWS:,}; "
            "a limit on max-delay or a horizon makes it smaller"
        )


class _Tracks:
    """Each use of a pool gets a track. Listing all crowds that are too large would take more."""

    def __init__(self, problem: Problem, formulation: Formulation) -> None:
        self._problem, self._formulation = problem, formulation
        self._choices: dict[int, list[int]] = {}

    def shared(self, one: int, other: int) -> int:
        """A binary that is set when two uses have the same track."""
        program = self._formulation.program
        same = program.binary(f"same{one}_{other}")
        for mine, yours in zip(self._choice(one), self._choice(other), strict=True):
            program.row([(same, 1), (mine, -1), (yours, -1)], -1)
        return same

    def _choice(self, use: int) -> list[int]:
        if use not in self._choices:
            problem, program = self._problem, self._formulation.program
            capacity = problem.resources.capacity[problem.uses.resource[use]]
            self._choices[use] = [program.binary(f"track{use}_{k}") for k in range(capacity)]
            program.row(((column, 1) for column in self._choices[use]), 1, 1)
        return self._choices[use]
