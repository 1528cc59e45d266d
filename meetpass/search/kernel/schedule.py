"""The earliest times that satisfy a changing set of arcs, with a trail for undoing."""

from typing import Any

import cython
import numpy as np
from cython.cimports.meetpass.search.kernel.records import (
    END_OF_TIME,
    LEG_AT,
    NONE,
    STATUS,
    UNLINKED,
    Arc,
    Change,
    Mark,
    Turn,
    after,
)

from meetpass.search.kernel import layouts
from meetpass.search.problem import Int32s, Problem


class Schedule:
    """The event after the last is the origin, at time 0: an arc from it is a release time.

    `total` and `worst` are the sum and the greatest of the charges. An arc is refused when it
    takes either to its limit. What depends on the routes stands in the tables of `state`, which
    `Routes` changes by `turn`.
    """

    def __init__(self, problem: Problem) -> None:
        trains = problem.trains
        self.origin, self.train_count = len(problem.release), problem.train_count
        self.maximum, self.has_routes = problem.maximum, len(problem.legs.tail) > 0
        self.tick_bits, self.ticks = problem.tick_bits, problem.second - 1
        self.first_event, self.weight = trains.first_event, trains.weight
        self._lay_out_state(problem)
        self.time = np.array(self.release)
        numbers = np.arange(self.train_count, dtype=np.int32)
        self.train_of = np.append(np.repeat(numbers, np.diff(trains.first_event)), np.int32(NONE))
        charges = layouts.records(layouts.CHARGE, problem.charges)
        charges["train"] = problem.trains_of(problem.charges.event)
        charges["cost"] = problem.costs(problem.release)
        charged = np.full(self.origin + 1, NONE, np.int32)
        charged[problem.charges.event] = np.arange(len(charges))
        self.charges, self.charged = charges, charged
        self.total, self.worst = charges["cost"].sum(), charges["cost"].max(initial=0)
        self.total_limit = self.worst_limit = layouts.NO_LIMIT
        self.work = self.limit_hits = 0
        self.out_of_range = self.ticks_ran_out = self.is_imposed = False

        self.arcs, self.arc_count = layouts.buffer(layouts.ARC), 0
        self.first_out = np.full(self.origin + 1, NONE, np.int32)
        self.first_in = np.full(self.origin + 1, NONE, np.int32)
        self.queue, self.queue_size = layouts.buffer(np.int32), 0
        self.changes, self.turns = layouts.buffer(layouts.CHANGE), layouts.buffer(layouts.TURN)
        self.change_count = self.turn_count = self.reported = self.moved_count = 0
        self.moved = layouts.buffer(np.int32, self.origin + 1)
        self.has_moved = layouts.buffer(np.int32, self.origin + 1)

        arcs = problem.arcs
        self.is_feasible = self.add_arcs(np.column_stack((arcs.tail, arcs.head, arcs.lag)))
        self.fixed_arcs = self.arc_count
        self.take_root()

    def _lay_out_state(self, problem: Problem) -> None:
        size = self.origin + 1
        # Each leg has a status, and after them each fork has the place of its latest turn.
        length = STATUS * size + 2 * len(problem.legs.tail) if self.has_routes else 2 * size
        state = np.zeros(length, np.int32)
        lag, release, following, preceding, leg_at, status = np.split(
            state, size * np.arange(1, STATUS + 1)
        )
        lag[: self.origin], release[: self.origin] = problem.lag, problem.release
        lag[problem.trains.first_event[1:] - 1] = lag[self.origin] = UNLINKED
        if self.has_routes:
            following[:], preceding[:] = np.arange(1, size + 1), np.arange(-1, size - 1)
            leg_at[:] = NONE
        self.state, self.lag, self.release, self.following = state, lag, release, following
        self.preceding, self.leg_at, self.status = preceding, leg_at, status

    def take_root(self) -> None:
        """Make the present state the one that `reset` goes back to."""
        self.root_time = np.array(self.time)
        self.root_state = np.array(self.state if self.has_routes else self.state[:0])
        self.forget_changes()
        self.root, self.is_rooted = self.mark(), True

    def times(self) -> Int32s:
        return np.array(self.time[: self.origin])

    def route(self) -> Int32s | None:
        """For each event, the leg that its train takes from there, or NONE."""
        return np.array(self.leg_at[: self.origin]) if self.has_routes else None

    def objective(self) -> int:
        return self.worst if self.maximum else self.total

    def set_limit(self, limit: int) -> None:
        """From now on, refuse arcs that take the objective to `limit`."""
        self.total_limit = layouts.NO_LIMIT if self.maximum else limit
        self.worst_limit = limit if self.maximum else layouts.NO_LIMIT

    def add_arcs(self, rows: Any) -> bool:
        """Add rows of tail, head and lag, until one is refused."""
        for tail, head, lag in rows.tolist():  # noqa: SIM110
            if not self.add_arc(tail, head, lag):
                return False
        return True

    def chosen_arcs(self, end: int) -> Int32s:
        arcs: Any = self.arcs.base[self.fixed_arcs : end]
        return np.column_stack((arcs["tail"], arcs["head"], arcs["lag"]))

    def reset(self) -> None:
        """Go back to the fixed arcs alone, with no limits."""
        self.set_limit(layouts.NO_LIMIT)
        if self.is_rooted:
            self.undo(self.root)
        else:
            self.impose(self.root_time, None)
            self.root, self.is_rooted = self.mark(), True
        self.is_imposed = False

    def impose(self, times: Int32s, route: Any) -> None:
        """Show these times and routes with no arcs behind them, to look at their conflicts."""
        has_route = route is not None
        with cython.nogil:
            self._undo_arcs(self.fixed_arcs)
            for slot in range(self.root_state.shape[0]):
                if self.state[slot] != self.root_state[slot]:
                    self.turn(
                        slot // (self.origin + 1), slot % (self.origin + 1), self.root_state[slot]
                    )
            for event in range(self.origin):
                if self.time[event] != times[event]:
                    self.move(event, times[event], NONE)
                if has_route:
                    self.turn(LEG_AT, event, route[event])
            self._find_worst()
            self.forget_changes()
            self.work += self.origin + self.root_state.shape[0]
            self.is_imposed = True

    def mark(self) -> Mark:
        return Mark(self.change_count, self.arc_count, self.turn_count, self.total, self.worst)

    def undo(self, mark: Mark) -> None:
        self.work += 3 * (self.change_count - mark.changes)
        for position in range(self.change_count - 1, mark.changes - 1, -1):
            event, time = self.changes[position].event, self.changes[position].old_time
            self.time[event] = time
            charge = self.charged[event]
            if charge != NONE:
                self.charges[charge].cost = self.cost_at(charge, time)
            if position < self.reported:
                self._note_moved(event)
        self.change_count = mark.changes
        self.reported = min(self.reported, mark.changes)
        for position in range(self.turn_count - 1, mark.turns - 1, -1):
            self.state[self.turns[position].slot] = self.turns[position].value
        self.turn_count = mark.turns
        self._undo_arcs(mark.arcs)
        self.total, self.worst = mark.total, mark.worst

    def _undo_arcs(self, count: int) -> None:
        for arc in range(self.arc_count - 1, count - 1, -1):
            self.first_out[self.arcs[arc].tail] = self.arcs[arc].next_out
            self.first_in[self.arcs[arc].head] = self.arcs[arc].next_in
        self.arc_count = count

    def cost_at(self, charge: int, time: int) -> int:
        late = time - self.charges[charge].due
        if late < 0:
            return 0
        return (
            self.charges[charge].weight * (late >> self.tick_bits) + self.charges[charge].increment
        )

    def arrival(self, arc: int) -> int:
        """The earliest time that an arc allows its head."""
        return after(self.time[self.arcs[arc].tail], self.arcs[arc].lag, self.ticks)

    def is_within_limits(self) -> bool:
        if self.total < self.total_limit and self.worst < self.worst_limit:
            return True
        self.limit_hits += 1
        return False

    def add_arc(self, tail: int, head: int, lag: int) -> bool:
        """Put `head` at least `lag` after `tail`. After a refusal, undo to an earlier mark."""
        if self.arc_count == self.arcs.shape[0]:
            self._grow()
        arc = self.arc_count
        self.arc_count += 1
        self.arcs[arc] = Arc(tail, head, lag, NONE, NONE, False)
        self._link(arc)
        self.work += 25
        time = after(self.time[tail], lag, self.ticks)
        return time <= self.time[head] or self.hold(head, time, tail, arc)

    def hold(self, event: int, time: int, tail: int, cause: int) -> bool:
        """Delay an event for a new arc or leg from `tail`. `cause` is the arc, or NONE."""
        before, self.refused = self.change_count, cause
        accepted = self._push_on(event, time, tail, cause)
        self.work += 5 * (self.change_count - before) + 10 * (self.queue_size + 1)
        self.queue_size = 0
        return accepted

    def _push_on(self, event: int, time: int, tail: int, cause: int) -> bool:
        """Spread the delay. There was no cycle before, so any new one comes back to the tail."""
        taken, ticks, origin, has_routes = 0, self.ticks, self.origin, self.has_routes
        first = self.change_count
        while True:
            while time > self.time[event]:
                if time > END_OF_TIME:
                    self.out_of_range = True
                    return False
                is_later = time & ~ticks > self.time[event]
                self.move(event, time, cause)
                if event == origin or (event == tail and (is_later or self._is_swap(tail, first))):
                    return False
                if ticks and time & ticks == ticks:
                    self.ticks_ran_out = True
                arc = self.first_out[event]
                while arc != NONE:
                    if after(time, self.arcs[arc].lag, ticks) > self.time[self.arcs[arc].head]:  # noqa: SIM102
                        if not self.arcs[arc].dropped:
                            self.enqueue(arc)
                    arc = self.arcs[arc].next_out
                time = after(time, self.lag[event], ticks)
                event = self.following[event] if has_routes else event + 1
                cause = NONE
            if not self.is_within_limits():
                return False
            if taken == self.queue_size:
                return True
            cause = self.queue[taken]
            taken += 1
            event, time = self.arcs[cause].head, self.arrival(cause)

    def _is_swap(self, tail: int, first: int) -> bool:
        """Whether the changes from `first` on have come round to the tail within one instant.

        If they went forward in time and back, there is no contradiction, and the ticks settle.
        """
        event = tail
        for position in range(self.change_count - 1, first - 1, -1):
            if self.changes[position].event == event:
                arc = self.changes[position].arc
                event = self.event_before(event) if arc == NONE else self.arcs[arc].tail
                if not 0 <= (self.lag[event] if arc == NONE else self.arcs[arc].lag) <= self.ticks:
                    return False
                if event == tail:
                    break
        return True

    def turn(self, table: int, index: int, value: int) -> int:
        slot = table * (self.origin + 1) + index
        if self.state[slot] == value:
            return 0
        if self.turn_count == self.turns.shape[0]:
            self._grow()
        self.turns[self.turn_count] = Turn(slot, self.state[slot])
        self.turn_count += 1
        self.state[slot] = value
        self.work += 6
        # A change that moves nothing, so that the uses there are looked at.
        return self.move(index, self.time[index], NONE) if table == LEG_AT else 0

    def has_arc(self, tail: int, head: int, lag: int) -> bool:
        arc = self.first_out[tail]
        while arc != NONE and (self.arcs[arc].head != head or self.arcs[arc].lag < lag):
            arc = self.arcs[arc].next_out
        return arc != NONE

    def has_arcs_at(self, event: int) -> bool:
        arc = self.first_out[event]
        while arc != NONE and self.arcs[arc].dropped:
            arc = self.arcs[arc].next_out
        if arc == NONE:
            arc = self.first_in[event]
            while arc != NONE and self.arcs[arc].dropped:
                arc = self.arcs[arc].next_in
        return arc != NONE

    def is_tight(self, arc: int) -> bool:
        return self.arrival(arc) == self.time[self.arcs[arc].head]

    def drop_arc(self, arc: int) -> int:
        """Take an arc out of force. `relax` then lowers the times; `undo` does not restore it."""
        self.arcs[arc].dropped = True
        return self.enqueue(self.arcs[arc].head)

    def relax(self) -> int:
        """Lower the times that dropped arcs held up. A cycle of length zero keeps its times."""
        taken = 0
        while taken < self.queue_size:
            event = self.queue[taken]
            taken += 1
            while (time := self._earliest(event)) < self.time[event]:
                arc = self.first_out[event]
                while arc != NONE:
                    if not self.arcs[arc].dropped and self.is_tight(arc):
                        self.enqueue(self.arcs[arc].head)
                    arc = self.arcs[arc].next_out
                self.move(event, time, NONE)
                self.work += 10
                event = self.following[event] if self.has_routes else event + 1
        self.queue_size = 0
        if self.maximum:
            self._find_worst()
        return 0

    def _earliest(self, event: int) -> int:
        time = self.release[event]
        if event:
            before = self.event_before(event)
            time = max(time, after(self.time[before], self.lag[before], self.ticks))
        arc = self.first_in[event]
        while arc != NONE:
            if not self.arcs[arc].dropped:
                time = max(time, self.arrival(arc))
            arc = self.arcs[arc].next_in
        return time

    def event_before(self, event: int) -> int:
        return self.preceding[event] if self.has_routes else event - 1

    def _find_worst(self) -> None:
        self.worst = 0
        for charge in range(self.charges.shape[0]):
            self.worst = max(self.worst, self.charges[charge].cost)
        self.work += self.charges.shape[0]

    def forget_changes(self) -> None:
        """Make the present times the ones that no undo goes behind."""
        self.collect_moved()
        self.change_count = self.turn_count = self.reported = 0
        self.is_rooted = False

    def compact_arcs(self) -> None:
        """Free the room of dropped arcs. Earlier marks are void."""
        count = self.arc_count
        self._undo_arcs(self.fixed_arcs)
        for arc in range(self.fixed_arcs, count):
            if not self.arcs[arc].dropped:
                self.arcs[self.arc_count] = self.arcs[arc]
                self._link(self.arc_count)
                self.arc_count += 1
        self.work += 10 * count

    def collect_moved(self) -> None:
        """Complete `moved`. Changes undone before this call never reach it, so probes are cheap."""
        for position in range(self.reported, self.change_count):
            self._note_moved(self.changes[position].event)
        self.reported = self.change_count

    def _link(self, arc: int) -> None:
        tail, head = self.arcs[arc].tail, self.arcs[arc].head
        self.arcs[arc].next_out, self.arcs[arc].next_in = self.first_out[tail], self.first_in[head]
        self.first_out[tail] = self.first_in[head] = arc

    def _note_moved(self, event: int) -> None:
        if not self.has_moved[event]:
            self.has_moved[event] = True
            self.moved[self.moved_count] = event
            self.moved_count += 1

    def move(self, event: int, time: int, arc: int) -> int:
        if self.change_count == self.changes.shape[0]:
            self._grow()
        self.changes[self.change_count] = Change(event, self.time[event], arc)
        self.change_count += 1
        self.time[event] = time
        charge = self.charged[event]
        if charge != NONE:
            cost = self.cost_at(charge, time)
            self.total += cost - self.charges[charge].cost
            self.worst = max(self.worst, cost)
            self.charges[charge].cost = cost
        return 0

    def enqueue(self, entry: int) -> int:
        if self.queue_size == self.queue.shape[0]:
            self._grow()
        self.queue[self.queue_size] = entry
        self.queue_size += 1
        return 0

    def _grow(self) -> int:
        if self.arc_count == self.arcs.shape[0]:
            self.arcs = layouts.grown(self.arcs, layouts.ARC)
        if self.change_count == self.changes.shape[0]:
            self.changes = layouts.grown(self.changes, layouts.CHANGE)
        if self.turn_count == self.turns.shape[0]:
            self.turns = layouts.grown(self.turns, layouts.TURN)
        if self.queue_size == self.queue.shape[0]:
            self.queue = layouts.grown(self.queue, np.int32)
        return 0
