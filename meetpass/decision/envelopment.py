"""Data envelopment analysis: the input-oriented model of Banker, Charnes and Cooper, with slacks.

That model does not change when an output is shifted or scaled. So indicators, of which less is
better and 0 is common, need no conversion that could bias it.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from meetpass.decision.marks import Floats
from meetpass.decision.milp.highs import Program

_NOISE = 1e-6


class Rating(NamedTuple):
    efficiency: float
    """The least share of the unit's effort with which a mix of units does as well on all."""
    slack: float
    """How much better that mix can do: the mean share of each indicator's range."""
    shares: Floats
    """Of each unit in the mix, which is the unit's composite."""
    target: Floats
    """The indicators of the composite."""
    twin: int
    """The unit with the least effort among those with the same indicators. It is rated for all."""

    @property
    def is_efficient(self) -> bool:
        return self.efficiency == 1 and self.slack == 0


def rate(efforts: ArrayLike, indicators: ArrayLike) -> list[Rating]:
    """Each unit has an effort of 0 or more, and a row of indicators."""
    effort, scores = np.asarray(efforts, float), np.asarray(indicators, float)
    by_effort = np.argsort(effort, kind="stable")
    alike = (np.abs(scores[:, None] - scores[by_effort]) <= _NOISE).all(axis=2)
    twins = by_effort[alike.argmax(axis=1)].tolist()
    units = np.unique(twins)
    spread = np.ptp(scores, axis=0)
    scaled = (scores - scores.min(axis=0)) / np.where(spread > _NOISE, spread, np.inf)
    ratings = {}
    for place, unit in enumerate(units.tolist()):
        shares = np.zeros(len(effort))
        efficiency, shares[units] = _composite(effort[units], scaled[units], place)
        slack = float((scaled[unit] - shares @ scaled).clip(min=0).mean())
        efficiency, slack = (
            (1.0 if efficiency > 1 - _NOISE else efficiency),
            slack * (slack > _NOISE),
        )
        if efficiency == 1 and not slack:
            shares = np.eye(len(effort))[unit]
        target = np.minimum(shares @ scores, scores[unit])
        ratings[unit] = Rating(efficiency, slack, shares, target, unit)
    return [ratings[twin] for twin in twins]


def _composite(effort: Floats, scaled: Floats, unit: int) -> tuple[float, Floats]:
    """First the least effort; then, at that effort, the most slack."""
    program = Program()
    shares = [program.column(f"share{n}", 0, 1) for n in range(len(effort))]
    program.row(((share, 1) for share in shares), 1, 1)
    for column in scaled.T.tolist():
        program.row(zip(shares, column, strict=True), high=column[unit])
    relative = effort / (effort[unit] or effort.max() or 1)
    program.cost[:] = relative.tolist()
    least = min(float(relative @ _optimum(program, unit)), relative[unit])
    program.row(zip(shares, relative.tolist(), strict=True), high=least)
    program.cost[:] = scaled.sum(axis=1).tolist()
    mix = _optimum(program, unit)
    mix = np.where(mix > _NOISE, mix, 0)
    # Nothing is less than no effort.
    return max(least, 0.0) if effort[unit] else 1.0, mix / mix.sum()


def _optimum(program: Program, unit: int) -> Floats:
    """Presolve can take a program with just one solution, as these often are, to have none."""
    answer = program.solve(presolve="off")
    if not answer.is_finished or not answer.solutions:
        raise RuntimeError(f"a bug in Meetpass: HiGHS found no composite for plan {unit + 1}")
    return answer.solutions[-1]
