"""Neighbourhood search: free a few trains that wait for each other, and plan them again."""

import cython
import numpy as np
from cython.cimports.libc.math import log
from cython.cimports.meetpass.search.kernel.records import (
    AFTER,
    AROUND,
    BEFORE,
    END_OF_TIME,
    EXHAUSTED,
    FOUND,
    NONE,
    PAUSED,
    SHAPES,
    no_limit,
    scramble,
    whole,
)
from cython.cimports.meetpass.search.kernel.tree import Tree
from cython.cimports.meetpass.search.kernel.ways import Ways

from meetpass.search.kernel import layouts


class Neighbourhood:
    """The plan in hand lives in the schedule as its tight arcs, so a move costs what it changes.

    The number of trains freed grows while the tree searches them through within `nodes_a_move`,
    and shrinks when it does not.
    """

    def __init__(self, ways: Ways, seed: int) -> None:
        self.ways, self.occupancy, self.schedule = ways, ways.occupancy, ways.schedule
        # A tree of its own, as it is bent to find plans and must never be used for a proof.
        self.tree = Tree(ways)
        self.freed = layouts.buffer(np.int32, self.schedule.train_count)
        self.is_freed = self.tree.branching.is_free
        self.dropped = layouts.buffer(np.int32)
        self.better = layouts.buffer(layouts.ARC)
        self.sizes = np.full(2 * SHAPES, 3.0)
        self.gains, self.efforts = np.zeros(2 * SHAPES), np.ones(2 * SHAPES)
        self.random_state = seed % 2**64
        self.nodes_a_move, self.temperature = 40, 0.0
        self.focus, self.fairness = NONE, 0.3
        self.freed_count = self.moves = 0

    def start(self) -> None:
        """Take the plan in the schedule as the one in hand."""
        self.is_moving = False
        self.ways.guide = np.array(self.schedule.time)
        self.live_arcs = self.schedule.arc_count - self.schedule.fixed_arcs
        self._settle(self.schedule.fixed_arcs)

    def run(self, work: int) -> int:
        """FOUND leaves a new plan in the schedule. EXHAUSTED means that no train waits."""
        with cython.nogil:
            outcome = self._advance(self.schedule.work + work)
        return outcome  # noqa: RET504

    def _advance(self, work_limit: int) -> int:
        while self.schedule.work < work_limit:
            if not self.is_moving:
                if not self.live_arcs:
                    return EXHAUSTED
                self._open_move()
            outcome = self.tree.advance(self.schedule.work + 1)
            if outcome == FOUND:
                self._keep_plan()
            elif outcome == EXHAUSTED or self.tree.nodes > self.node_limit:  # noqa: SIM102
                if self._close_move(outcome == EXHAUSTED):
                    return FOUND
        return PAUSED

    def _random(self) -> float:
        self.random_state += 1
        return ((scramble(scramble(self.random_state)) >> 11) + 0.5) / 9007199254740992.0

    def _below(self, count: int) -> int:
        value = whole(self._random() * count)
        return min(value, count - 1)

    def _open_move(self) -> int:
        self.moves += 1
        self.is_moving, self.better_count, self.dropped_count = True, NONE, 0
        self.before = self.schedule.mark()
        for position in range(self.freed_count):
            self.is_freed[self.freed[position]] = False
        self.freed_count = 0
        # Under a maximum, moves also lower the sum, which makes room for the worst train.
        at_worst = self.schedule.maximum and self._random() < 0.5
        seed = self.schedule.arcs[self._seed_arc(at_worst)]
        time, span = self.schedule.time[seed.head], 600 + self._below(5400)
        self.kind, self.work_before = self._pick_kind(), self.schedule.work
        shape, self.tree.branching.guided = self.kind % SHAPES, self.kind >= SHAPES
        self.since = time - span if shape in (AFTER, AROUND) else 0
        self.until = time + span if shape in (BEFORE, AROUND) else END_OF_TIME

        size = 1 + self._below(1 + whole(1.5 * self.sizes[self.kind]))
        self._free(self.schedule.train_of[seed.head])
        for _ in range(3 * size):
            if self.freed_count >= size:
                break
            arc = self._random_arc_of(self.freed[self._below(self.freed_count)], True)
            if arc != NONE:
                self._free(self.schedule.train_of[self.schedule.arcs[arc].tail])
                self._free(self.schedule.train_of[self.schedule.arcs[arc].head])
        for position in range(self.freed_count):
            self._drop_arcs_of(self.freed[position])
        self.schedule.relax()
        self.opened = self.schedule.mark()

        allowance = whole(-self.temperature * log(self._random()))
        self.schedule.total_limit = no_limit() if at_worst else self.before.total + allowance
        self.schedule.worst_limit = no_limit()
        if self.schedule.maximum:
            self.schedule.worst_limit = self.before.worst + (0 if at_worst else 1)
        self.tree.branching.pessimism = 1 + self._random()
        self.tree.begin(0)
        self.node_limit = self.tree.nodes + self.nodes_a_move
        return 0

    def _pick_kind(self) -> int:
        """A shape, guided or not. Work is shared by recent gain for work, and none is left out."""
        best_rate, kind, least = 1e-30, 0, 1e300
        for other in range(2 * SHAPES):
            best_rate = max(best_rate, self.gains[other] / self.efforts[other])
        for other in range(2 * SHAPES):
            share = self.fairness + self.gains[other] / self.efforts[other] / best_rate
            if self.efforts[other] / share < least:
                kind, least = other, self.efforts[other] / share
            self.gains[other] *= 0.998
            self.efforts[other] = 1 + 0.998 * self.efforts[other]
        return kind

    def _seed_arc(self, at_worst: bool) -> int:
        self.since, self.until = 0, END_OF_TIME
        for train in range(self.schedule.train_count if at_worst else 0):
            if self.schedule.cost[train] == self.schedule.worst:
                arc = self._random_arc_of(train, False)
                if arc != NONE:
                    return arc
        fixed = self.schedule.fixed_arcs
        reach = 7200.0
        while True:
            arc = fixed + self._below(self.schedule.arc_count - fixed)
            time = self.schedule.time[self.schedule.arcs[arc].head]
            centre = time if self.focus == NONE else self.schedule.time[self.focus]
            if not self.schedule.arcs[arc].dropped and -reach <= time - centre <= reach:
                return arc
            reach *= 1.01

    def _free(self, train: int) -> None:
        if train != NONE and not self.is_freed[train]:
            self.is_freed[train] = True
            self.freed[self.freed_count] = train
            self.freed_count += 1

    def _random_arc_of(self, train: int, to_others: bool) -> int:
        """A loose arc into or out of the train; with `to_others`, shared with one not yet freed."""
        chosen, count = NONE, 0
        for event in range(self.schedule.first_event[train], self.schedule.first_event[train + 1]):
            for outwards in range(2):
                arc = self.schedule.first_out[event] if outwards else self.schedule.first_in[event]
                while arc != NONE:
                    record = self.schedule.arcs[arc]
                    other = self.schedule.train_of[record.head if outwards else record.tail]
                    is_new = other != NONE and not self.is_freed[other]
                    if self._is_loose(arc) and (is_new or not to_others):
                        count += 1
                        chosen = chosen if self._below(count) else arc
                    arc = record.next_out if outwards else record.next_in
            self.schedule.work += 8
        return chosen

    def _is_loose(self, arc: int) -> bool:
        if arc < self.schedule.fixed_arcs or self.schedule.arcs[arc].dropped:
            return False
        return self.since <= self.schedule.time[self.schedule.arcs[arc].head] <= self.until

    def _drop_arcs_of(self, train: int) -> int:
        for event in range(self.schedule.first_event[train], self.schedule.first_event[train + 1]):
            arc = self.schedule.first_out[event]
            while arc != NONE:
                self._drop(arc)
                arc = self.schedule.arcs[arc].next_out
            arc = self.schedule.first_in[event]
            while arc != NONE:
                self._drop(arc)
                arc = self.schedule.arcs[arc].next_in
        return 0

    def _drop(self, arc: int) -> int:
        if not self._is_loose(arc):
            return 0
        if self.dropped_count == self.dropped.shape[0]:
            self._make_room(0)
        self.dropped[self.dropped_count] = arc
        self.dropped_count += 1
        return self.schedule.drop_arc(arc)

    def _keep_plan(self) -> int:
        self.better_count = self.schedule.arc_count - self.opened.arcs
        if self.better_count > self.better.shape[0]:
            self._make_room(self.better_count)
        for position in range(self.better_count):
            self.better[position] = self.schedule.arcs[self.opened.arcs + position]
        if self.schedule.total_limit == no_limit():
            self.schedule.worst_limit = self.schedule.worst
        else:
            self.schedule.total_limit = self.schedule.total
        return 0

    def _close_move(self, searched_through: bool) -> bool:
        """Go to the best plan of the move, if it found one, or else back to the one before."""
        self.is_moving = False
        self.efforts[self.kind] += self.schedule.work - self.work_before
        size = self.sizes[self.kind] * (1.02 if searched_through else 0.96)
        self.sizes[self.kind] = min(max(size, 1.0), self.schedule.train_count)
        self.schedule.total_limit = self.schedule.worst_limit = no_limit()
        if self.better_count == NONE:
            self.schedule.undo(self.before)
            for position in range(self.dropped_count):
                self.schedule.arcs[self.dropped[position]].dropped = False
            return False
        self.schedule.undo(self.opened)
        for position in range(self.better_count):
            arc = self.better[position]
            self.schedule.add_arc(arc.tail, arc.head, arc.lag)
        self.gains[self.kind] += max(0, self.before.total - self.schedule.total)
        self.live_arcs += self.better_count - self.dropped_count
        self._settle(self.opened.arcs)
        return True

    def _settle(self, first_new_arc: int) -> None:
        """Drop the arcs that hold nothing up: their conflicts are found again if they return."""
        for arc in range(first_new_arc, self.schedule.arc_count):
            self._drop_if_slack(arc)
        for position in range(self.schedule.change_count):
            event = self.schedule.changes[position].event
            self.ways.guide[event] = self.schedule.time[event]
            arc = self.schedule.first_out[event]
            while arc != NONE:
                self._drop_if_slack(arc)
                arc = self.schedule.arcs[arc].next_out
            arc = self.schedule.first_in[event]
            while arc != NONE:
                self._drop_if_slack(arc)
                arc = self.schedule.arcs[arc].next_in
        self.schedule.work += 8 * self.schedule.change_count
        self.schedule.forget_changes()
        if self.schedule.arc_count - self.schedule.fixed_arcs > self.live_arcs * 5 // 4:
            self.schedule.compact_arcs()

    def _drop_if_slack(self, arc: int) -> None:
        if arc >= self.schedule.fixed_arcs and not self.schedule.arcs[arc].dropped:  # noqa: SIM102
            if not self.schedule.is_tight(arc):
                self.schedule.arcs[arc].dropped = True
                self.live_arcs -= 1

    def _make_room(self, arcs: int) -> int:
        if self.dropped_count == self.dropped.shape[0]:
            self.dropped = layouts.grown(self.dropped, np.int32)
        if arcs > self.better.shape[0]:
            self.better = layouts.grown(self.better, layouts.ARC, arcs)
        return 0
