"""A train's charges for the search, where each has an event of its own that lies in no fork."""

from collections import Counter
from itertools import pairwise

from meetpass.network.translation.draft import Draft
from meetpass.network.translation.facts import Charge
from meetpass.network.translation.points import Point
from meetpass.search.problem import END_OF_TIME


def add_charges(draft: Draft, points: list[Point]) -> None:
    weight = 0
    for first, end in pairwise(n for n, point in enumerate(points) if point.is_certain):
        steps = [step for point in points[first:end] for step in point.steps if step.terms.charges]
        if not steps:
            continue
        is_taken = False
        for charge in sorted({charge for step in steps for charge in step.terms.charges}):
            weight += charge[1] or 1
            for nth in range(max(step.terms.charges.count(charge) for step in steps)):
                is_taken |= _Charged(draft, points, range(first, end), charge, nth).add(is_taken)
    draft.weights.append(min(weight, END_OF_TIME))


class _Charged:
    """The steps that have a charge for the `nth` time, between two points that all routes pass."""

    def __init__(
        self, draft: Draft, points: list[Point], stretch: range, charge: Charge, nth: int
    ) -> None:
        self._draft, self._charge, self._start = draft, charge, points[stretch.start]
        self._payers: list[tuple[Point, int, int]] = []
        """Each step's point and leg, and the least time to it from the start."""
        distance, paid = {stretch.start: 0}, {stretch.start: {0}}
        for number in stretch:
            for step, leg in points[number].ways_on():
                pays = Counter(step.terms.charges)[charge] > nth
                if pays:
                    self._payers.append((points[number], leg, distance[number]))
                to_head = distance[number] + step.terms.duration
                distance[step.head] = min(to_head, distance.get(step.head, to_head))
                paid.setdefault(step.head, set()).update(min(2, n + pays) for n in paid[number])
        self._is_paid_once = paid[stretch.stop] == {1}

    def add(self, is_start_taken: bool) -> bool:
        """True if the charge went to the event at the start."""
        is_at_start = all(point is self._start for point, _, _ in self._payers)
        if not self._is_paid_once:
            self._add_for_each_leg()
        elif is_at_start and not is_start_taken:
            self._put(self._start.event, self._charge[0])
            return True
        else:
            self._add_for_all_routes()
        return False

    def _add_for_all_routes(self) -> None:
        """One event serves all routes, so the charge shows before any of them is chosen."""
        draft, payers = self._draft, self._payers
        event = draft.add_loose_event(min(point.early for point, _, _ in payers) << draft.bits)
        self._put(event, self._charge[0])
        draft.arcs.append((self._start.event, event, min(p[2] for p in payers) << draft.bits))
        for point, leg, _ in payers:
            if point is not self._start:
                draft.add_rule((point.event, event, 0), [leg])

    def _add_for_each_leg(self) -> None:
        """Each event stays a second short of its threshold until its leg pushes it."""
        draft, threshold = self._draft, self._charge[0]
        shift = 1 + max(0, -threshold)
        for point, leg, _ in self._payers:
            event = draft.add_loose_event((threshold + shift - 1) << draft.bits)
            self._put(event, threshold + shift)
            draft.add_rule((point.event, event, shift << draft.bits), [leg])

    def _put(self, event: int, threshold: int) -> None:
        due = min(threshold << self._draft.bits, END_OF_TIME)
        self._draft.charges.append((event, due, *self._charge[1:]))
