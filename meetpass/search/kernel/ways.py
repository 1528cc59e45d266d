"""The ways out of a conflict, and the arcs that each stands for."""

from typing import Any

import cython
import numpy as np
from cython.cimports.meetpass.search.kernel.occupancy import Occupancy
from cython.cimports.meetpass.search.kernel.records import (
    AHEAD,
    AVOID,
    END_OF_TIME,
    KEEP,
    NONE,
    OBEY,
    SLOW_DOWN,
    TOGETHER,
    WAIT_OUT,
    Arc,
    Conflict,
    Way,
    after,
)

from meetpass.search.kernel import layouts
from meetpass.search.problem import Int32s


class Ways:
    """A list of conflicts. Every valid plan no earlier than the schedule takes a way of each.

    A way that adds arcs also keeps the legs that make its uses. A conflict lists those ways
    first, and then one to avoid each leg that is not yet certain, unless it `keeps_routes`.
    """

    def __init__(self, occupancy: Occupancy) -> None:
        self.occupancy, self.schedule = occupancy, occupancy.schedule
        self.routes, self.keeps_routes = occupancy.routes, False
        self.conflicts, self.conflict_count = layouts.buffer(layouts.CONFLICT), 0
        self.ways, self.way_count = layouts.buffer(layouts.WAY), 0
        self.spelled = layouts.buffer(layouts.ARC, 3)
        self.needed = layouts.buffer(np.int32, 2)
        self.guide, self.guide_route = np.array(self.schedule.time), np.array(self.schedule.leg_at)

    def set_guide(self, times: Int32s, route: Int32s | None) -> None:
        self.guide = np.append(times, np.int32(0))
        if route is not None:
            self.guide_route = np.append(route, np.int32(NONE))

    def colliding_trains(self, begin: int, end: int) -> Int32s:
        """For a stretch of the troubled uses, rows of two trains, one for each way out."""
        with cython.nogil:
            self.clear()
            for position in range(begin, min(end, self.occupancy.trouble_count)):
                self.list_conflicts(self.occupancy.troubled[position], False)
        ways: Any = self.ways.base[: self.way_count]
        second = np.where(np.isin(ways["kind"], (AHEAD, OBEY)), ways["second"], ways["first"])
        return self.occupancy.uses.base["train"][np.column_stack((ways["first"], second))]

    def clear(self) -> None:
        self.conflict_count = self.way_count = 0

    def list_conflicts(self, use: int, every_way: bool) -> int:
        """Add the conflicts of a troubled use, the earliest last.

        Without `every_way`, a use of a full pool waits only for the one that now leaves first.
        """
        resource = self.occupancy.uses[use].resource
        if self.occupancy.resources[resource].rule:
            return self._list_rule(use)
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
                self._add_avoidance(use)
        rival = self.occupancy.next_rival(use, use)
        while rival != NONE:
            self._begin(self.occupancy.uses[rival].since)
            self._add(AHEAD, rival, use)
            self._add(AHEAD, use, rival)
            self._add_avoidance(use)
            self._add_avoidance(rival)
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
        for waiting in range(count):
            self._add_avoidance(self.occupancy.standing[waiting])
        return 0

    def _list_rule(self, first: int) -> int:
        rule = cython.address(self.occupancy.resources[self.occupancy.uses[first].resource])
        self._begin(self.occupancy.uses[first].trouble_time)
        # The uses of a rule that offers no choice stand for one arc, on the legs of two trains.
        for position in range(rule.begin, rule.end if rule.ordered else rule.begin + 1):
            self._add(OBEY, self.occupancy.order[position], first)
        for position in range(rule.begin, rule.end):
            self._add_avoidance(self.occupancy.order[position])
        return 0

    def _add_avoidance(self, use: int) -> int:
        leg = self.occupancy.uses[use].leg
        if leg == NONE or self.keeps_routes or self.routes.is_certain(leg):
            return 0
        return self._add(AVOID, use, leg)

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
        if way.kind == AVOID or way.kind == KEEP:
            return 0
        first = cython.address(self.occupancy.uses[way.first])
        if way.kind == OBEY:
            return self._spell_one(0, first.start, first.end, first.clearance)
        if way.kind == WAIT_OUT:
            end = self.occupancy.windows[way.second].end
            return self._spell_one(0, self.schedule.origin, first.start, end)
        if way.kind == SLOW_DOWN:
            least = self.occupancy.windows[way.second].least
            return self._spell_one(0, first.start, first.end, least)
        second = cython.address(self.occupancy.uses[way.second])
        if way.kind == TOGETHER:
            step = self.schedule.ticks + 1 if first.clearance > self.schedule.ticks else 1
            return self._spell_one(0, second.start, first.end, step - first.clearance)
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
        """After a refusal, undo to an earlier mark."""
        if self.schedule.has_routes and not self._take_legs(way):
            return False
        for position in range(self.spell(way)):
            arc = self.spelled[position]
            if arc.lag == END_OF_TIME and way.kind == AHEAD:
                self.schedule.refused = NONE
                return False
            if not self.schedule.add_arc(arc.tail, arc.head, arc.lag):
                return False
        if way.kind == AHEAD and self._is_block(way.first):
            return (
                self._take_along(way, True, False)
                and self._take_along(way, False, False)
                and self._take_along(way, True, True)
            )
        return True

    def _take_legs(self, way: Way) -> bool:
        if way.kind == AVOID:
            return self.routes.avoid(way.second)
        if way.kind == KEEP:
            return self.routes.keep(way.second)
        for position in range(self._list_legs(way)):
            if not self.routes.keep(self.needed[position]):
                return False
        return True

    def _list_legs(self, way: Way) -> int:
        """Put the legs that a way with arcs keeps in `needed`, and return how many they are."""
        self.needed[0] = self.occupancy.uses[way.first].leg
        if way.kind == WAIT_OUT or way.kind == SLOW_DOWN:
            return 1
        other = way.second
        if way.kind == OBEY:
            rule = cython.address(self.occupancy.resources[self.occupancy.uses[other].resource])
            other = other if other != way.first else self.occupancy.order[rule.end - 1]
        self.needed[1] = self.occupancy.uses[other].leg
        return 2

    def _is_block(self, use: int) -> bool:
        return self.occupancy.resources[self.occupancy.uses[use].resource].block

    def _take_along(self, way: Way, first_on: bool, second_on: bool) -> bool:
        """Two trains keep their order through the blocks that they both run through next.

        Each of them is followed on along its route, or back.
        """
        while True:
            way = self._beside(way, first_on, second_on)
            if way.kind == NONE:
                return True
            first, second = self.occupancy.uses[way.first], self.occupancy.uses[way.second]
            free = after(self.schedule.time[first.end], first.clearance, self.schedule.ticks)
            if free > self.schedule.time[second.start] and first.clearance != END_OF_TIME:  # noqa: SIM102
                if not self.schedule.add_arc(first.end, second.start, first.clearance):
                    return False

    def _beside(self, way: Way, first_on: bool, second_on: bool) -> Way:
        first = self._next_block(way.first, first_on, NONE)
        while first != NONE:
            second = self._next_block(way.second, second_on, NONE)
            while second != NONE:
                if self.occupancy.uses[first].resource == self.occupancy.uses[second].resource:
                    return Way(AHEAD, first, second)
                second = self._next_block(way.second, second_on, second)
            first = self._next_block(way.first, first_on, first)
        return Way(NONE, NONE, NONE)

    def _next_block(self, use: int, onwards: bool, previous: int) -> int:
        """After `previous`, a use of a block on every route, just after or before `use`."""
        event = self.occupancy.uses[use].end if onwards else self.occupancy.uses[use].start
        is_past = previous == NONE
        self.schedule.work += 12
        for entry in range(self.occupancy.first_use[event], self.occupancy.first_use[event + 1]):
            other = self.occupancy.uses_at[entry]
            record = cython.address(self.occupancy.uses[other])
            if is_past and (record.start if onwards else record.end) == event:  # noqa: SIM102
                if record.leg == NONE and record.enforced and self._is_block(other):
                    return other
            is_past = is_past or other == previous
        return NONE

    def is_taken(self, way: Way) -> bool:
        for position in range(self.spell(way)):
            arc = self.spelled[position]
            if not self.schedule.has_arc(arc.tail, arc.head, arc.lag):
                return False
        return True

    def distance_from_guide(self, way: Way) -> int:
        """0 if the plan in `guide` and `guide_route` takes this way, or else by how far not."""
        if way.kind == AVOID:
            return END_OF_TIME if self._is_guided(way.second) else 0
        for position in range(self._list_legs(way) if self.schedule.has_routes else 0):
            if not self._is_guided(self.needed[position]):
                return END_OF_TIME
        distance = 0
        for position in range(self.spell(way)):
            arc = self.spelled[position]
            time = after(self.guide[arc.tail], arc.lag, self.schedule.ticks)
            distance = max(distance, time - self.guide[arc.head])
        return distance

    def _is_guided(self, leg: int) -> bool:
        return leg == NONE or self.guide_route[self.routes.legs[leg].tail] == leg

    def held_event(self, way: Way) -> int:
        """The first event that the way holds back, or where it changes the route."""
        if not self.spell(way):
            return self.routes.legs[way.second].tail
        arc = self.spelled[0]
        return arc.tail if arc.head == self.schedule.origin else arc.head

    def delay(self, way: Way) -> int:
        """By how much the way holds that event back, or lengthens the route."""
        if way.kind == AVOID:
            return self.routes.detour(way.second)
        delay = 0
        for position in range(self.spell(way)):
            arc = self.spelled[position]
            time = after(self.schedule.time[arc.tail], arc.lag, self.schedule.ticks)
            delay = max(delay, time - self.schedule.time[arc.head])
        return delay
