"""Makes a train's points the events of the search, and the steps of its forks the legs."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from meetpass.network.translation.draft import Draft
from meetpass.network.translation.steps import Step, Steps
from meetpass.search.problem import NONE, UNLINKED


class Point(NamedTuple):
    event: int
    steps: list[Step]
    legs: Sequence[int]
    is_certain: bool
    """Whether every route passes it."""
    is_through: bool
    """Whether just one step leads to it, and one from it."""
    early: int
    """No route gets there sooner, in seconds."""
    sure: int
    """The search never has it sooner, even before it has looked at any rule."""

    def ways_on(self) -> Iterator[tuple[Step, int]]:
        return zip(self.steps, self.legs, strict=True)


def add_points(draft: Draft, train: Steps) -> list[Point]:
    first, bits, farthest = len(draft.release), draft.bits, 0
    early, sure = ([0] + [2**62] * (len(train.leaving) - 1) for _ in range(2))
    entering = Counter(step.head for steps in train.leaving for step in steps)
    points = []
    for number, steps in enumerate(train.leaving):
        is_certain = farthest <= number
        early[number] = max(early[number], min((s.terms.earliest for s in steps), default=0))
        if is_certain:
            sure[number] = early[number]
        for step in steps:
            for times in (early, sure):
                end = max(times[number], step.terms.earliest) + step.terms.duration
                times[step.head] = min(times[step.head], end)
            farthest = max(farthest, step.head)
        is_plain = is_certain and len(steps) < 2
        legs = [NONE] * len(steps) if is_plain else _add_legs(draft, train, number, is_certain)
        draft.release.append(early[number] << bits)
        draft.lag.append(steps[0].terms.duration << bits if is_plain and steps else UNLINKED)
        is_through = entering[number] == len(steps) == 1
        times_there = early[number], sure[number]
        points.append(Point(first + number, steps, legs, is_certain, is_through, *times_there))
    return points


def _add_legs(draft: Draft, train: Steps, point: int, opens_fork: bool) -> Sequence[int]:
    first, first_leg = draft.first_event[-1], len(draft.legs)
    fork = (draft.legs[-1][0] if draft.legs else NONE) + opens_fork
    for step in train.leaving[point]:
        times = step.terms.duration << draft.bits, step.terms.earliest << draft.bits
        is_planned = step is train.planned.get(point)
        draft.legs.append((fork, first + point, first + step.head, *times, is_planned))
    return range(first_leg, len(draft.legs))
