"""The plans that no other beats in both cost and connections."""

import math
from bisect import bisect_left
from typing import NamedTuple

from meetpass.decision.connections import Numbers
from meetpass.decision.searching import TOLERANCE
from meetpass.decision.statement import Candidate


class Entry(NamedTuple):
    cost: float
    value: float
    enforced: Numbers
    candidate: Candidate


class Archive:
    """Of plans that tie, the first stays."""

    def __init__(self) -> None:
        self.entries: list[Entry] = []
        """By rising cost and value."""

    def cost_of(self, value: float) -> float:
        """The least for which a plan here has that value or more."""
        place = bisect_left(self.entries, value - 1e-9, key=lambda entry: entry.value)
        return self.entries[place].cost if place < len(self.entries) else math.inf

    def covers(self, cost: float, value: float) -> bool:
        """Whether no plan of that cost or more, and that value or less, could enter."""
        return cost >= self.cost_of(value) - TOLERANCE

    def offer(self, entry: Entry) -> None:
        if not self.covers(entry.cost, entry.value):
            rest = (
                other
                for other in self.entries
                if other.value > entry.value or other.cost < entry.cost - TOLERANCE
            )
            self.entries = sorted((entry, *rest), key=lambda other: other.value)
