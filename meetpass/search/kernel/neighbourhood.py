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
    OPEN,
    PAUSED,
    SHAPES,
    Change,
    Turn,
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
        self.better_times = layouts.buffer(layouts.CHANGE)
        self.better_turns = layouts.buffer(layouts.TURN)
        self.sizes = np.full(2 * SHAPES, 3.0)
        self.gains, self.efforts = np.zeros(2 * SHAPES), np.ones(2 * SHAPES)
        self.random_state = seed % 2**64
        self.nodes_a_move, self.temperature = 40, 0.0
        self.focus, self.fairness, self.by_place = NONE, 0.3, 0.3
        self.freed_count = self.moves = 0

    def start(self) -> None:
        """Take the plan in the schedule as the one in hand."""
        self.is_moving = False
        self.ways.set_guide(self.schedule.times(), self.schedule.route())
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
                if not self.live_arcs and not (self.schedule.has_routes and self.schedule.total):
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

    def return_to_plan(self, fork: int) -> bool:
        """Between moves: take the planned legs, if no cost rises and no other route changes."""
        self._begin_move()
        self.since, self.until = 0, END_OF_TIME
        self._reopen(fork)
        self.schedule.relax()
        self.opened = self.schedule.mark()
        self.schedule.total_limit = self.before.total + 1
        self.schedule.worst_limit = self.before.worst + 1 if self.schedule.maximum else no_limit()
        self.tree.branching.guided, self.tree.branching.pessimism = False, 1
        self.ways.keeps_routes = True
        if self.ways.routes.keep_planned(fork):
            self.tree.begin(0)
            self.node_limit = self.tree.nodes + self.nodes_a_move
            outcome = PAUSED
            while outcome == PAUSED and self.tree.nodes <= self.node_limit:
                outcome = self.tree.advance(self.schedule.work + 1)
            if outcome == FOUND:
                self._keep_plan()
        self.ways.keeps_routes = False
        return self._end_move()

    def _begin_move(self) -> None:
        self.is_moving, self.better_count, self.dropped_count = True, NONE, 0
        self.before = self.schedule.mark()
        for position in range(self.freed_count):
            self.is_freed[self.freed[position]] = False
        self.freed_count = 0

    def _open_move(self) -> int:
        self.moves += 1
        self._begin_move()
        # Under a maximum, moves also lower the sum, which makes room for the worst train.
        at_worst = self.schedule.maximum and self._random() < 0.5
        seed = self._seed_event(at_worst)
        time, span = self.schedule.time[seed], (600 + self._below(5400)) << self.schedule.tick_bits
        self.kind, self.work_before = self._pick_kind(), self.schedule.work
        shape, self.tree.branching.guided = self.kind % SHAPES, self.kind >= SHAPES
        self.since = time - span if shape in (AFTER, AROUND) else 0
        self.until = time + span if shape in (BEFORE, AROUND) else END_OF_TIME

        size = 1 + self._below(1 + whole(1.5 * self.sizes[self.kind]))
        self._free(self.schedule.train_of[seed])
        for _ in range(3 * size):
            if self.freed_count >= size:
                break
            train = self.freed[self._below(self.freed_count)]
            if self.schedule.has_routes and self._random() < self.by_place:
                self._free(self._random_neighbour(train))
            elif (arc := self._random_arc_of(train, True)) != NONE:
                self._free(self.schedule.train_of[self.schedule.arcs[arc].tail])
                self._free(self.schedule.train_of[self.schedule.arcs[arc].head])
        for position in range(self.freed_count):
            train = self.freed[position]
            self._drop_arcs(self.schedule.first_event[train], self.schedule.first_event[train + 1])
        for position in range(self.freed_count if self.schedule.has_routes else 0):
            self._reopen_routes_of(self.freed[position])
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

    def _seed_event(self, at_worst: bool) -> int:
        """Mostly one that waits. A detour can also cost time with no waiting."""
        self.since, self.until = 0, END_OF_TIME
        for charge in range(self.schedule.charges.shape[0] if at_worst else 0):
            if self.schedule.charges[charge].cost == self.schedule.worst:
                arc = self._random_arc_of(self.schedule.charges[charge].train, False)
                if arc != NONE:
                    return self._held_by(arc)
        if self.schedule.has_routes and (not self.live_arcs or self._random() < 0.1):
            return self.ways.routes.legs[self._below(self.ways.routes.legs.shape[0])].tail
        fixed = self.schedule.fixed_arcs
        reach = 7200.0 * (self.schedule.ticks + 1)
        while True:
            arc = fixed + self._below(self.schedule.arc_count - fixed)
            time = self.schedule.time[self.schedule.arcs[arc].head]
            centre = time if self.focus == NONE else self.schedule.time[self.focus]
            if not self.schedule.arcs[arc].dropped and -reach <= time - centre <= reach:
                return self._held_by(arc)
            reach *= 1.01

    def _held_by(self, arc: int) -> int:
        head = self.schedule.arcs[arc].head
        return self.schedule.arcs[arc].tail if head == self.schedule.origin else head

    def _random_neighbour(self, train: int) -> int:
        """A train that comes next, or came last, to a place that this one uses or could use."""
        first = self.occupancy.first_use[self.schedule.first_event[train]]
        end = self.occupancy.first_use[self.schedule.first_event[train + 1]]
        chosen, nearest = NONE, END_OF_TIME
        for _ in range(12 if end > first else 0):
            use = self.occupancy.uses[self.occupancy.uses_at[first + self._below(end - first)]]
            time = self.schedule.time[use.start]
            if not self.since <= time <= self.until:
                continue
            resource = cython.address(self.occupancy.resources[use.resource])
            for position in range(resource.begin, resource.end):
                other = cython.address(self.occupancy.uses[self.occupancy.order[position]])
                distance = max(other.since - time, time - other.reach)
                if other.active and distance < nearest and not self.is_freed[other.train]:
                    chosen, nearest = other.train, distance
            self.schedule.work += 10 + 2 * (resource.end - resource.begin)
        return chosen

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

    def _drop_arcs(self, first_event: int, end_event: int) -> int:
        for event in range(first_event, end_event):
            arc = self.schedule.first_out[event]
            while arc != NONE:
                self._drop(arc)
                arc = self.schedule.arcs[arc].next_out
            arc = self.schedule.first_in[event]
            while arc != NONE:
                self._drop(arc)
                arc = self.schedule.arcs[arc].next_in
        return 0

    def _reopen_routes_of(self, train: int) -> int:
        since, until, first = self.since, self.until, self.ways.routes.first_fork[train]
        self.since, self.until = 0, END_OF_TIME
        for number in range(first, self.ways.routes.first_fork[train + 1]):
            fork = self.ways.routes.forks[number]
            begins, ends = self.schedule.time[fork.first_event], self.schedule.time[fork.last_event]
            leg = fork.first_leg
            while leg < fork.end_leg and self.schedule.status[leg] == OPEN:
                leg += 1
            if leg < fork.end_leg and begins <= until and ends >= since:
                self._reopen(number)
        self.since, self.until = since, until
        return 0

    def _reopen(self, number: int) -> int:
        fork = self.ways.routes.forks[number]
        self._drop_arcs(fork.first_event, fork.last_event)
        return self.ways.routes.reopen(number)

    def _drop(self, arc: int) -> int:
        if not self._is_loose(arc):
            return 0
        if self.dropped_count == self.dropped.shape[0]:
            self._make_room()
        self.dropped[self.dropped_count] = arc
        self.dropped_count += 1
        return self.schedule.drop_arc(arc)

    def _keep_plan(self) -> int:
        """Note all that has changed since the move was opened, with its present value."""
        self.better_count = self.schedule.arc_count - self.opened.arcs
        self.better_time_count = self.schedule.change_count - self.opened.changes
        self.better_turn_count = self.schedule.turn_count - self.opened.turns
        if (
            self.better_count > self.better.shape[0]
            or self.better_time_count > self.better_times.shape[0]
            or self.better_turn_count > self.better_turns.shape[0]
        ):
            self._make_room()
        for position in range(self.better_count):
            self.better[position] = self.schedule.arcs[self.opened.arcs + position]
        for position in range(self.better_time_count):
            event = self.schedule.changes[self.opened.changes + position].event
            self.better_times[position] = Change(event, self.schedule.time[event], NONE)
        for position in range(self.better_turn_count):
            slot = self.schedule.turns[self.opened.turns + position].slot
            self.better_turns[position] = Turn(slot, self.schedule.state[slot])
        self.schedule.work += 2 * self.better_time_count
        if self.schedule.total_limit == no_limit():
            self.schedule.worst_limit = self.schedule.worst
        else:
            self.schedule.total_limit = self.schedule.total
        return 0

    def _restore_plan(self) -> int:
        self.schedule.undo(self.opened)
        size = self.schedule.origin + 1
        for position in range(self.better_turn_count):
            turn = self.better_turns[position]
            self.schedule.turn(turn.slot // size, turn.slot % size, turn.value)
        for position in range(self.better_time_count):
            change = self.better_times[position]
            if self.schedule.time[change.event] != change.old_time:
                self.schedule.move(change.event, change.old_time, NONE)
        for position in range(self.better_count):
            arc = self.better[position]
            self.schedule.add_arc(arc.tail, arc.head, arc.lag)
        self.schedule.work += 3 * self.better_time_count
        return 0

    def _close_move(self, searched_through: bool) -> bool:
        """Learn from the move how large its kind should be, and what it gains."""
        self.efforts[self.kind] += self.schedule.work - self.work_before
        size = self.sizes[self.kind] * (1.02 if searched_through else 0.96)
        self.sizes[self.kind] = min(max(size, 1.0), self.schedule.train_count)
        has_moved = self._end_move()
        self.gains[self.kind] += max(0, self.before.total - self.schedule.total)
        return has_moved

    def _end_move(self) -> bool:
        """Go to the best plan of the move, if it found one, or else back to the one before."""
        self.is_moving = False
        self.schedule.total_limit = self.schedule.worst_limit = no_limit()
        if self.better_count == NONE:
            self.schedule.undo(self.before)
            for position in range(self.dropped_count):
                self.schedule.arcs[self.dropped[position]].dropped = False
            return False
        self._restore_plan()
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
            if self.schedule.has_routes:
                self.ways.guide_route[event] = self.schedule.leg_at[event]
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

    def _make_room(self) -> int:
        if self.dropped_count == self.dropped.shape[0]:
            self.dropped = layouts.grown(self.dropped, np.int32)
        if self.better_count > self.better.shape[0]:
            self.better = layouts.buffer(layouts.ARC, 2 * self.better_count)
        if self.better_time_count > self.better_times.shape[0]:
            self.better_times = layouts.buffer(layouts.CHANGE, 2 * self.better_time_count)
        if self.better_turn_count > self.better_turns.shape[0]:
            self.better_turns = layouts.buffer(layouts.TURN, 2 * self.better_turn_count)
        return 0
