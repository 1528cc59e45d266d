"""Resolves conflicts in order of time by a rule, and backs out of the deadlocks it meets."""

import cython
import numpy as np
from cython.cimports.libc.stdlib import qsort
from cython.cimports.meetpass.search.kernel.lookahead import by_key
from cython.cimports.meetpass.search.kernel.records import (
    AHEAD,
    AVOID,
    END_OF_TIME,
    EXHAUSTED,
    FIFO,
    FOFI,
    FOUND,
    GUIDE,
    NONE,
    OBEY,
    OUT_OF_RANGE,
    PAUSED,
    PRIORITY,
    RANK,
    WAIT_OUT,
    Decision,
    Mark,
    Ranked,
    Way,
    no_limit,
)
from cython.cimports.meetpass.search.kernel.ways import Ways

from meetpass.search.kernel import layouts
from meetpass.search.problem import Int32s


class Dispatcher:
    """A deadlock is a cycle of arcs, and blames the decisions that made them.

    When every way out of a conflict deadlocks, the latest decision to blame is changed and
    inherits the rest of the blame. So the search is complete: EXHAUSTED means no plan exists.

    In a jam that could take very long. So a train that is in too many dead ends is put aside: its
    decisions are taken back, and from then on it gives way to all others. EXHAUSTED proves
    nothing once `aside_count` is above 0, nor where there are routes or deadlines.
    """

    def __init__(self, ways: Ways) -> None:
        self.ways, self.occupancy, self.schedule = ways, ways.occupancy, ways.schedule
        self.decisions = layouts.buffer(layouts.DECISION)
        self.ranked = layouts.buffer(layouts.RANKED)
        self.blames = layouts.buffer(np.int32)
        self.jams = layouts.buffer(np.int32, self.schedule.train_count)
        self.aside = layouts.buffer(np.int32, self.schedule.train_count)
        self.nodes = self.dead_ends = self.aside_count = 0

    def start(self, rule: int, values: Int32s) -> None:
        """`values` are the trains' priorities or ranks. GUIDE follows the guide of the ways."""
        self.rule, self.standing = rule, values
        if self.dead_ends:
            self.jams[:], self.aside[:] = 0, 0
        self.depth = self.attempt = self.first_blame = self.blame_count = 0
        self.dead_ends = self.aside_count = 0

    def run(self, work: int) -> int:
        with cython.nogil:
            outcome = self._advance(self.schedule.work + work)
        return outcome  # noqa: RET504

    def _advance(self, work_limit: int) -> int:
        while self.schedule.work < work_limit:
            self.occupancy.update()
            if not self.occupancy.trouble_count:
                return FOUND
            self.schedule.out_of_range = False
            if self._decide():
                continue
            if self.schedule.out_of_range:
                return OUT_OF_RANGE
            self.dead_ends += 1
            if not self._put_aside() and not self._jump_back():
                return EXHAUSTED
        return PAUSED

    def _decide(self) -> bool:
        """Take the best way not yet tried out of the earliest conflict."""
        count = self._rank_ways()
        mark = self.schedule.mark()
        for attempt in range(self.attempt, count):
            if self.ways.take(self.ways.ways[self.ranked[attempt].position]):
                if self.depth == self.decisions.shape[0]:
                    self._make_room(0)
                self.decisions[self.depth] = Decision(mark, attempt, self.first_blame)
                self.depth += 1
                self.nodes += 1
                self.attempt, self.first_blame = 0, self.blame_count
                return True
            if self.schedule.out_of_range:
                return False
            self._blame_cycle(mark)
            self.schedule.undo(mark)
        for attempt in range(count if self.schedule.has_routes else 0):
            self._blame_routes(self.ways.ways[self.ranked[attempt].position])
        return False

    def _rank_ways(self) -> int:
        self.ways.list_earliest(True)
        conflict = self.ways.conflicts[0]
        count = conflict.end_way - conflict.first_way
        if count > self.ranked.shape[0]:
            self._make_room(count)
        self.least_wait = END_OF_TIME
        for way in range(conflict.first_way, conflict.end_way if self.schedule.has_routes else 0):
            if self.ways.ways[way].kind != AVOID:
                self.least_wait = min(self.least_wait, self.ways.delay(self.ways.ways[way]))
        for position in range(count):
            way = conflict.first_way + position
            self.ranked[position] = Ranked(self._reluctance(self.ways.ways[way]), way)
        qsort(cython.address(self.ranked[0]), count, cython.sizeof(Ranked), by_key)
        self.schedule.work += 100 + 60 * count
        return count

    def _reluctance(self, way: Way) -> int:
        """Lowest for the way that the rule prefers.

        Ties keep the order of the list: first in goes first, and a full pool holds back the
        last to arrive until the first has left.
        """
        if self.rule == GUIDE:
            return self.ways.distance_from_guide(way)
        if way.kind == AVOID:
            return self._reluctance_to_avoid(way)
        if way.kind == OBEY:
            return self._reluctance_to_obey(way)
        if way.kind != AHEAD:
            return self._leaving_time(way)
        waiting = self.occupancy.uses[way.second]
        is_pool = self.occupancy.resources[waiting.resource].capacity > 0
        major = minor = 0
        if self.rule == PRIORITY or self.rule == RANK:
            major = -self.standing[waiting.train]
        if self.aside[waiting.train]:
            major = -END_OF_TIME - self.aside[waiting.train]
        if self.rule == FOFI or (self.rule != FIFO and not is_pool):
            minor = -self.schedule.time[waiting.end]
        return major * 2 * END_OF_TIME + minor

    def _reluctance_to_avoid(self, way: Way) -> int:
        """A detour comes first if it is no longer than any wait, and otherwise last."""
        detour, train = self.ways.delay(way), self.occupancy.uses[way.first].train
        if self.rule == RANK and self.standing[train] < self._last_rank():
            return no_limit()
        if detour > self.least_wait and self.rule != RANK:
            return no_limit() + detour
        major = self.standing[train] if self.rule == PRIORITY or self.rule == RANK else 0
        if self.rule == RANK and detour > self._own_wait(train):
            return -major * 2 * END_OF_TIME + 1
        return -no_limit() - major * 2 * END_OF_TIME + detour

    def _last_rank(self) -> int:
        conflict, rank = self.ways.conflicts[0], 0
        for way in range(conflict.first_way, conflict.end_way):
            rank = max(rank, self.standing[self.occupancy.uses[self.ways.ways[way].first].train])
        return rank

    def _own_wait(self, train: int) -> int:
        conflict, wait = self.ways.conflicts[0], END_OF_TIME
        for position in range(conflict.first_way, conflict.end_way):
            way = self.ways.ways[position]
            if way.kind != AVOID and self.schedule.train_of[self.ways.held_event(way)] == train:
                wait = min(wait, self.ways.delay(way))
        return wait

    def _reluctance_to_obey(self, way: Way) -> int:
        """Of a pair of arcs, by who is held, and then the one that holds back the later event."""
        event, major = self.ways.held_event(way), 0
        if self.rule == PRIORITY or self.rule == RANK:
            major = -self.standing[self.schedule.train_of[event]]
        minor = -self.schedule.time[event]
        if self.rule != FIFO:
            minor = self.schedule.time[self.occupancy.uses[way.first].start] - END_OF_TIME
        return major * 2 * END_OF_TIME + minor

    def _leaving_time(self, way: Way) -> int:
        use, window = self.occupancy.uses[way.first], self.occupancy.windows[way.second]
        if way.kind == WAIT_OUT:
            return window.end + self.schedule.lag[use.start]
        return use.since + window.least

    def _blame_cycle(self, mark: Mark) -> int:
        """Walk back through the changes to the refused arc, from its tail or from the origin."""
        refused = self.schedule.refused
        if refused == NONE:
            # Only an arc leaves a trace, so the latest decision has to do.
            is_by_route = self.schedule.turn_count > mark.turns
            return self._blame(self.depth - 1) if self.depth and is_by_route else 0
        event, misses_deadline = (
            self.schedule.arcs[refused].tail,
            self.schedule.time[self.schedule.origin] > 0,
        )
        if misses_deadline:
            event = self.schedule.origin
        for position in range(self.schedule.change_count - 1, mark.changes - 1, -1):
            change = self.schedule.changes[position]
            if change.event != event:
                continue
            if change.arc == refused:
                break
            if change.arc == NONE:
                event = self.schedule.event_before(event)
                continue
            event = self.schedule.arcs[change.arc].tail
            self._blame_arc(change.arc, mark)
        if misses_deadline:
            event = self.schedule.arcs[refused].tail
            self.schedule.undo(mark)
            self._blame_lateness(event, mark)
        return 0

    def _blame_lateness(self, event: int, mark: Mark) -> int:
        """Walk back along whatever holds an event, until nothing does."""
        for _ in range(self.schedule.origin):
            if self.schedule.time[event] <= self.schedule.root_time[event]:
                break
            arc = self.schedule.first_in[event]
            while arc != NONE and not self.schedule.is_tight(arc):
                arc = self.schedule.arcs[arc].next_in
            if arc != NONE:
                self._blame_arc(arc, mark)
                event = self.schedule.arcs[arc].tail
            elif event:
                event = self.schedule.event_before(event)
            self.schedule.work += 10
        return 0

    def _blame_arc(self, arc: int, mark: Mark) -> int:
        if self.depth and self.decisions[0].mark.arcs <= arc < mark.arcs:
            self._blame(self._level_of(arc, END_OF_TIME))
        return 0

    def _blame_routes(self, way: Way) -> int:
        """A leg that cannot be avoided blames the decisions that have narrowed its fork."""
        leg = self.occupancy.uses[way.first].leg
        if leg == NONE or not self.depth or not self.ways.routes.is_certain(leg):
            return 0
        turn = self.ways.routes.latest_turn(self.ways.routes.legs[leg].fork)
        while turn >= self.decisions[0].mark.turns:
            self._blame(self._level_of(END_OF_TIME, turn))
            turn = self.schedule.turns[turn].value - 1
        return 0

    def _blame(self, level: int) -> int:
        self.schedule.work += self.blame_count - self.first_blame
        for position in range(self.first_blame, self.blame_count):
            if self.blames[position] == level:
                return 0
        if self.blame_count == self.blames.shape[0]:
            self._make_room(0)
        self.blames[self.blame_count] = level
        self.blame_count += 1
        return 0

    def _level_of(self, arc: int, turn: int) -> int:
        low, high = 0, self.depth - 1
        while low < high:
            middle = (low + high + 1) // 2
            if (
                self.decisions[middle].mark.arcs <= arc
                and self.decisions[middle].mark.turns <= turn
            ):
                low = middle
            else:
                high = middle - 1
        return low

    def _put_aside(self) -> bool:
        """Count the dead end against the train that the rule would hold, and act on the 12th."""
        conflict, train = self.ways.conflicts[0], NONE
        for position in range(conflict.end_way - conflict.first_way):
            way = self.ways.ways[self.ranked[position].position]
            if train == NONE and way.kind == AHEAD:
                waiting = self.occupancy.uses[way.second].train
                train = NONE if self.aside[waiting] else waiting
        if train == NONE or self.rule == RANK or self.rule == GUIDE:
            return False
        self.jams[train] += 1
        if self.jams[train] < 12:
            return False
        self.aside_count += 1
        self.aside[train] = self.aside_count
        first_arc = self.schedule.arc_count
        for event in range(self.schedule.first_event[train], self.schedule.first_event[train + 1]):
            arc = self.schedule.first_out[event]
            while self.depth and arc >= self.decisions[0].mark.arcs:
                first_arc = min(first_arc, arc)
                arc = self.schedule.arcs[arc].next_out
        if self.depth:
            self.depth = self._level_of(first_arc, END_OF_TIME)
            self.first_blame = self.decisions[self.depth].first_blame
            self.schedule.undo(self.decisions[self.depth].mark)
        self.attempt, self.blame_count = 0, self.first_blame
        return True

    def _jump_back(self) -> bool:
        first, end = self.first_blame, self.blame_count
        level = NONE
        for position in range(first, end):
            level = max(level, self.blames[position])
        if level == NONE:
            return False
        if level + 1 < self.depth:
            self.blame_count = self.decisions[level + 1].first_blame
        else:
            self.blame_count = first
        self.first_blame = self.decisions[level].first_blame
        for position in range(first, end):
            if self.blames[position] != level:
                self._blame(self.blames[position])
        self.depth, self.attempt = level, self.decisions[level].attempt + 1
        self.schedule.undo(self.decisions[level].mark)
        return True

    def _make_room(self, ways: int) -> int:
        if self.depth == self.decisions.shape[0]:
            self.decisions = layouts.grown(self.decisions, layouts.DECISION)
        if self.blame_count == self.blames.shape[0]:
            self.blames = layouts.grown(self.blames, np.int32)
        if ways > self.ranked.shape[0]:
            self.ranked = layouts.grown(self.ranked, layouts.RANKED, ways)
        return 0
