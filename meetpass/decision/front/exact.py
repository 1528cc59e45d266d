"""The exact front, by branch and bound over the connections.

A branch enforces some connections and has given up counting on others. Its best plan either keeps
all the rest, or breaks one to branch on. Enforcing more never makes a plan cheaper, so what was
proved for a set holds for every set around it.
"""

import heapq
import math
from itertools import count
from typing import NamedTuple

import numpy as np

from meetpass.decision.connections import Numbers
from meetpass.decision.front.archive import Entry
from meetpass.decision.front.scheduler import Answer, Scheduler
from meetpass.decision.marks import Floats
from meetpass.decision.searching import TOLERANCE


class _Branch(NamedTuple):
    enforced: Numbers
    given_up: Numbers
    guide: Entry | None


class _Knowledge:
    """The bounds of the sets that were solved, and the plans that came of them."""

    def __init__(self, size: int) -> None:
        self._sets, self._bounds = np.zeros((0, size), bool), np.zeros(0)
        self._kept, self._costs = np.zeros((0, size), bool), np.zeros(0)
        self._entries: list[Entry] = []

    def flags(self, numbers: Numbers) -> np.ndarray:
        flags = np.zeros(self._sets.shape[1], bool)
        flags[list(numbers)] = True
        return flags

    def learn(self, enforced: Numbers, answer: Answer) -> None:
        self._sets = np.vstack((self._sets, self.flags(enforced)))
        self._bounds = np.append(self._bounds, answer.bound)
        if answer.entry is not None:
            self._kept = np.vstack((self._kept, self.flags(answer.entry.candidate.kept)))
            self._costs = np.append(self._costs, answer.entry.cost)
            self._entries.append(answer.entry)

    def bounds(self, enforced: Numbers) -> tuple[float, Floats]:
        """For the set, and for the set with each other connection."""
        beyond = self._sets & ~self.flags(enforced)
        counts = beyond.sum(axis=1)
        bound = float(self._bounds[counts == 0].max(initial=0))
        with_one = np.full(beyond.shape[1], bound)
        rows, numbers = np.nonzero(beyond & (counts == 1)[:, None])
        np.maximum.at(with_one, numbers, self._bounds[rows])
        return bound, with_one

    def cheapest(self, enforced: Numbers) -> Entry | None:
        """Of the plans that keep the set. Among equals, the one that keeps most."""
        fitting = np.flatnonzero(self._kept[:, list(enforced)].all(axis=1))
        if not len(fitting):
            return None
        fitting = fitting[self._costs[fitting] <= self._costs[fitting].min() + TOLERANCE]
        entries: list[Entry] = [self._entries[n] for n in fitting]
        return max(entries, key=lambda entry: entry.value)


class ExactFront:
    def __init__(self, scheduler: Scheduler) -> None:
        self._scheduler = scheduler
        self._values = np.array([link.value for link in scheduler.links], float)
        self._knowledge = _Knowledge(len(self._values))

    def search(self) -> bool:
        """True when the archive is proved to be the front.

        If calls were cut short, search again with more time for each: what is proved stays so.
        """
        root = self._answer(_Branch(frozenset(), frozenset(), None), math.inf)
        if root.entry is None:
            return root.settles()
        self._sketch(root.entry)
        ticket, is_proved = count(), True
        waiting = [(0.0, 0, _Branch(frozenset(), frozenset(), None))]
        while waiting:
            self._scheduler.check_time()
            branch = heapq.heappop(waiting)[2]
            if (below := self._worth_below(branch)) is None:
                continue
            answer = self._answer(branch, below)
            if self._worth_below(branch) is None:
                continue
            entry, bounds = answer.entry, self._knowledge.bounds(branch.enforced)[1]
            broken = self._broken(entry, branch.given_up) if entry else []
            if not broken:
                is_proved = False
                continue
            number = max(broken, key=lambda n: (bounds[n], self._values[n]))
            for bound, child in (
                (answer.bound, _Branch(branch.enforced, branch.given_up | {number}, entry)),
                (bounds[number], _Branch(branch.enforced | {number}, branch.given_up, entry)),
            ):
                heapq.heappush(waiting, (bound, -next(ticket), child))
        return is_proved

    def _broken(self, entry: Entry, given_up: Numbers = frozenset()) -> list[int]:
        counted = given_up | entry.candidate.kept
        return [number for number in self._scheduler.choices if number not in counted]

    def _sketch(self, first: Entry) -> None:
        """Price each broken connection, and take them on in order of what they give for it.

        That spans the whole front early, and the prices bound every branch.
        """
        prices = {
            number: self._answer(_Branch(frozenset({number}), frozenset(), first), math.inf).cost
            for number in self._broken(first)
        }
        entry, enforced, lost = first, frozenset[int](), frozenset[int]()
        is_maximum = self._scheduler.is_maximum
        while broken := self._broken(entry, lost):
            rise = {n: prices.get(n, first.cost) - first.cost for n in broken}
            number = min(broken, key=lambda n: rise[n] / (1 if is_maximum else self._values[n]))
            found = self._answer(_Branch(enforced | {number}, lost, entry), math.inf).entry
            if found is None:
                lost |= {number}
            else:
                entry, enforced = found, enforced | {number}

    def _worth_below(self, branch: _Branch) -> float | None:
        """The cost from which no plan of the branch can enter the archive. None if none can.

        A plan can keep only the connections whose bounds are within its cost.
        """
        bound, bounds = self._knowledge.bounds(branch.enforced)
        is_open = ~self._knowledge.flags(branch.given_up) & (bounds < math.inf)
        archive, below = self._scheduler.archive, None
        for cost in np.unique(np.append(bounds[is_open], bound)).tolist():
            value = float(self._values[is_open & (bounds <= cost)].sum())
            if cost < math.inf and not archive.covers(cost, value):
                below = archive.cost_of(value)
        return below

    def _answer(self, branch: _Branch, below: float) -> Answer:
        """From what is known, if that settles it."""
        enforced, knowledge = branch.enforced, self._knowledge
        known = Answer(knowledge.cheapest(enforced), knowledge.bounds(enforced)[0])
        if not known.settles(below) and not self._scheduler.was_just_tried(enforced):
            below, guide = min(below, known.cost), known.entry or branch.guide
            knowledge.learn(enforced, self._scheduler.call(enforced, below=below, guide=guide))
            known = Answer(knowledge.cheapest(enforced), knowledge.bounds(enforced)[0])
        return known
