"""The ways out of a conflict, and the arcs that each stands for."""

from typing import Any

import cython
import numpy as np
from cython.cimports.meetpass.search.kernel.occupancy import Occupancy
from cython.cimports.meetpass.search.kernel.records import (
    AHEAD,
    NONE,
    SLOW_DOWN,
    TOGETHER,
    WAIT_OUT,
    Arc,
    Conflict,
    Way,
)

from meetpass.search.kernel import layouts
from meetpass.search.problem import Int32s


class Ways:
    """A list of conflicts. Every valid plan no earlier than the schedule takes a way of each."""

    def __init__(self, occupancy: Occupancy) -> None:
        self.occupancy, self.schedule = occupancy, occupancy.schedule
        self.conflicts, self.conflict_count = layouts.buffer(layouts.CONFLICT), 0
        self.ways, self.way_count = layouts.buffer(layouts.WAY), 0
        self.spelled = layouts.buffer(layouts.ARC, 3)
        self.guide = np.array(self.schedule.time)

    def colliding_trains(self, begin: int, end: int) -> Int32s:
        """For a stretch of the troubled uses, rows of two trains, one for each way out."""
        with cython.nogil:
            self.clear()
            for position in range(begin, min(end, self.occupancy.trouble_count)):
                self.list_conflicts(self.occupancy.troubled[position], False)
        ways: Any = self.ways.base[: self.way_count]
        second = np.where(ways["kind"] == AHEAD, ways["second"], ways["first"])
        return self.occupancy.uses.base["train"][np.column_stack((ways["first"], second))]

    def clear(self) -> None:
        self.conflict_count = self.way_count = 0

    def list_conflicts(self, use: int, every_way: bool) -> int:
        """Add the conflicts of a troubled use, the earliest last.

        Without `every_way`, a use of a full pool waits only for the one that now leaves first.
        """
        resource = self.occupancy.uses[use].resource
        if self.occupancy.resources[resource].capacity:
            return self._list_pool(use, every_way)
        first_window = self.occupancy.resources[resource].first_window
        for window in range(first_window, self.occupancy.resources[resource].end_window):
            if self.occupancy.breaks_window(use, window):
                # It cannot be gone before the window, as times only rise.
                self._begin(self.occupancy.uses[use].since)
                self._add(WAIT_OUT, use, window)
                if self.occupancy.windows[window].least >= 0:
                    self._add(SLOW_DOWN, use, window)
        rival = self.occupancy.next_rival(use, use)
        while rival != NONE:
            self._begin(self.occupancy.uses[rival].since)
            self._add(AHEAD, rival, use)
            self._add(AHEAD, use, rival)
            rival = self.occupancy.next_rival(use, rival)
        return 0

    def list_earliest(self, every_way: bool) -> int:
        """Make the earliest conflict the only one listed."""
        self.clear()
        self.list_conflicts(self.occupancy.troubled[0], every_way)
        self.conflicts[0] = self.conflicts[self.conflict_count - 1]
        self.conflict_count = 1
        return 0

    def _list_pool(self, use: int, every_way: bool) -> int:
        self.occupancy.finds_full(use)
        count = self.occupancy.resources[self.occupancy.uses[use].resource].capacity + 1
        self._begin(self.occupancy.uses[use].since)
        for waiting in range(count):
            soonest = self._first_to_leave(count, waiting)
            self._add(AHEAD, self.occupancy.standing[soonest], self.occupancy.standing[waiting])
            for other in range(count if every_way else 0):
                if other != waiting and other != soonest:
                    self._add(
                        AHEAD, self.occupancy.standing[other], self.occupancy.standing[waiting]
                    )
        return 0

    def _first_to_leave(self, count: int, but: int) -> int:
        best, best_reach = NONE, 0
        for member in range(count):
            reach = self.occupancy.uses[self.occupancy.standing[member]].reach
            if member != but and (best == NONE or reach <= best_reach):
                best, best_reach = member, reach
        self.schedule.work += 2 * count
        return best

    def _begin(self, time: int) -> int:
        if self.conflict_count == self.conflicts.shape[0]:
            self._grow()
        self.conflicts[self.conflict_count] = Conflict(self.way_count, self.way_count, time)
        self.conflict_count += 1
        return 0

    def _add(self, kind: int, first: int, second: int) -> int:
        if self.way_count == self.ways.shape[0]:
            self._grow()
        self.ways[self.way_count] = Way(kind, first, second)
        self.way_count += 1
        self.conflicts[self.conflict_count - 1].end_way = self.way_count
        self.schedule.work += 20
        return 0

    def _grow(self) -> int:
        if self.conflict_count == self.conflicts.shape[0]:
            self.conflicts = layouts.grown(self.conflicts, layouts.CONFLICT)
        if self.way_count == self.ways.shape[0]:
            self.ways = layouts.grown(self.ways, layouts.WAY)
        return 0

    def spell(self, way: Way) -> int:
        """Put the way's arcs in `spelled`, and return how many they are."""
        first = cython.address(self.occupancy.uses[way.first])
        if way.kind == WAIT_OUT:
            end = self.occupancy.windows[way.second].end
            return self._spell_one(0, self.schedule.origin, first.start, end)
        if way.kind == SLOW_DOWN:
            least = self.occupancy.windows[way.second].least
            return self._spell_one(0, first.start, first.end, least)
        second = cython.address(self.occupancy.uses[way.second])
        if way.kind == TOGETHER:
            return self._spell_one(0, second.start, first.end, 1 - first.clearance)
        headway = self.occupancy.resources[first.resource].headway
        following = first.direction == second.direction
        count = 0
        if not following or self.occupancy.resources[first.resource].exclusive:
            count = self._spell_one(count, first.end, second.start, first.clearance)
        if following and (count == 0 or headway > first.clearance):
            count = self._spell_one(count, first.start, second.start, headway)
            count = self._spell_one(count, first.end, second.end, headway)
        return count

    def _spell_one(self, count: int, tail: int, head: int, lag: int) -> int:
        self.spelled[count] = Arc(tail, head, lag, NONE, NONE, False)
        return count + 1

    def take(self, way: Way) -> bool:
        """Add the way's arcs. After a refusal, undo to an earlier mark."""
        for position in range(self.spell(way)):
            arc = self.spelled[position]
            if not self.schedule.add_arc(arc.tail, arc.head, arc.lag):
                return False
        return True

    def is_taken(self, way: Way) -> bool:
        for position in range(self.spell(way)):
            arc = self.spelled[position]
            if not self.schedule.has_arc(arc.tail, arc.head, arc.lag):
                return False
        return True

    def is_in_guide(self, way: Way) -> bool:
        """Whether the plan whose times are in `guide` takes this way."""
        for position in range(self.spell(way)):
            arc = self.spelled[position]
            if self.guide[arc.tail] + arc.lag > self.guide[arc.head]:
                return False
        return True

    def held_event(self, way: Way) -> int:
        """The first event that the way holds back."""
        self.spell(way)
        return self.spelled[0].head
