"""The earliest times that satisfy a changing set of arcs, with a trail for undoing."""

from typing import Any

import cython
import numpy as np
from cython.cimports.meetpass.search.kernel.records import END_OF_TIME, NONE, Arc, Change, Mark

from meetpass.search.kernel import layouts
from meetpass.search.problem import Int32s, Problem


class Schedule:
    """The event after the last is the origin, at time 0: an arc from it is a release time.

    `total` and `worst` are the sum and the greatest of the trains' costs. An arc is refused
    when it takes either to its limit.
    """

    def __init__(self, problem: Problem) -> None:
        trains = problem.trains
        self.origin = len(problem.release)
        self.train_count = len(trains.due)
        self.maximum = problem.maximum
        self.first_event, self.due = trains.first_event, trains.due
        self.release = np.append(problem.release, np.int32(0))
        self.time = np.array(self.release)
        lag = np.append(problem.lag, np.int32(-END_OF_TIME))
        lag[trains.first_event[1:] - 1] = -END_OF_TIME
        self.lag = lag
        numbers = np.arange(self.train_count, dtype=np.int32)
        self.train_of = np.append(np.repeat(numbers, np.diff(trains.first_event)), np.int32(NONE))
        charged = np.full(self.origin + 1, NONE, np.int32)
        charged[trains.charged_event] = numbers
        self.charged = charged
        self.weight = trains.weight.astype(np.int64)
        cost = np.maximum(0, problem.release[trains.charged_event] - trains.due) * self.weight.base
        self.cost = cost
        self.total, self.worst = cost.sum(), cost.max(initial=0)
        self.total_limit = self.worst_limit = layouts.NO_LIMIT
        self.work = self.limit_hits = 0
        self.out_of_range = False

        self.arcs, self.arc_count = layouts.buffer(layouts.ARC), 0
        self.first_out = np.full(self.origin + 1, NONE, np.int32)
        self.first_in = np.full(self.origin + 1, NONE, np.int32)
        self.queue, self.queue_size = layouts.buffer(np.int32), 0
        self.changes = layouts.buffer(layouts.CHANGE)
        self.change_count = self.reported = self.moved_count = 0
        self.moved = layouts.buffer(np.int32, self.origin + 1)
        self.has_moved = layouts.buffer(np.int32, self.origin + 1)

        arcs = problem.arcs
        self.is_feasible = self.add_arcs(np.column_stack((arcs.tail, arcs.head, arcs.lag)))
        self.fixed_arcs = self.arc_count
        self.release = np.array(self.time)
        self.forget_changes()
        self.root, self.is_rooted = self.mark(), True

    def times(self) -> Int32s:
        return np.array(self.time[: self.origin])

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
            self.impose(self.release)
            self.root, self.is_rooted = self.mark(), True

    def impose(self, times: Int32s) -> None:
        """Show these times with no arcs behind them, to look at their conflicts."""
        with cython.nogil:
            self.undo(Mark(self.change_count, self.fixed_arcs, self.total, self.worst))
            for event in range(self.origin):
                if self.time[event] != times[event]:
                    self._move(event, times[event], NONE)
            self._find_worst()
            self.forget_changes()
            self.work += self.origin

    def mark(self) -> Mark:
        return Mark(self.change_count, self.arc_count, self.total, self.worst)

    def undo(self, mark: Mark) -> None:
        self.work += 3 * (self.change_count - mark.changes)
        for position in range(self.change_count - 1, mark.changes - 1, -1):
            event, time = self.changes[position].event, self.changes[position].old_time
            self.time[event] = time
            train = self.charged[event]
            if train != NONE:
                self.cost[train] = self.weight[train] * max(0, time - self.due[train])
            if position < self.reported:
                self._note_moved(event)
        self.change_count = mark.changes
        self.reported = min(self.reported, mark.changes)
        for arc in range(self.arc_count - 1, mark.arcs - 1, -1):
            self.first_out[self.arcs[arc].tail] = self.arcs[arc].next_out
            self.first_in[self.arcs[arc].head] = self.arcs[arc].next_in
        self.arc_count = mark.arcs
        self.total, self.worst = mark.total, mark.worst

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
        if self.time[tail] + lag <= self.time[head]:
            return True
        before = self.change_count
        accepted = self._push_on(arc)
        self.work += 5 * (self.change_count - before) + 10 * self.queue_size
        self.queue_size = 0
        return accepted

    def _push_on(self, new_arc: int) -> bool:
        """Spread the delay. There was no cycle before, so any new one comes back to the tail."""
        tail = self.arcs[new_arc].tail
        self._enqueue(new_arc)
        taken = 0
        while taken < self.queue_size:
            cause = self.queue[taken]
            taken += 1
            event = self.arcs[cause].head
            time = self.time[self.arcs[cause].tail] + self.arcs[cause].lag
            while time > self.time[event]:
                if time > END_OF_TIME:
                    self.out_of_range = True
                    return False
                self._move(event, time, cause)
                if event == tail:
                    return False
                arc = self.first_out[event]
                while arc != NONE:
                    if time + self.arcs[arc].lag > self.time[self.arcs[arc].head]:  # noqa: SIM102
                        if not self.arcs[arc].dropped:
                            self._enqueue(arc)
                    arc = self.arcs[arc].next_out
                time += self.lag[event]
                event += 1
                cause = NONE
            if not self.is_within_limits():
                return False
        return True

    def has_arc(self, tail: int, head: int, lag: int) -> bool:
        arc = self.first_out[tail]
        while arc != NONE and (self.arcs[arc].head != head or self.arcs[arc].lag < lag):
            arc = self.arcs[arc].next_out
        return arc != NONE

    def is_tight(self, arc: int) -> bool:
        return self.time[self.arcs[arc].tail] + self.arcs[arc].lag == self.time[self.arcs[arc].head]

    def drop_arc(self, arc: int) -> int:
        """Take an arc out of force. `relax` then lowers the times; `undo` does not restore it."""
        self.arcs[arc].dropped = True
        return self._enqueue(self.arcs[arc].head)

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
                        self._enqueue(self.arcs[arc].head)
                    arc = self.arcs[arc].next_out
                self._move(event, time, NONE)
                self.work += 10
                event += 1
        self.queue_size = 0
        if self.maximum:
            self._find_worst()
        return 0

    def _earliest(self, event: int) -> int:
        time = self.release[event]
        if event:
            time = max(time, self.time[event - 1] + self.lag[event - 1])
        arc = self.first_in[event]
        while arc != NONE:
            if not self.arcs[arc].dropped:
                time = max(time, self.time[self.arcs[arc].tail] + self.arcs[arc].lag)
            arc = self.arcs[arc].next_in
        return time

    def _find_worst(self) -> None:
        self.worst = 0
        for train in range(self.train_count):
            self.worst = max(self.worst, self.cost[train])
        self.work += self.train_count

    def forget_changes(self) -> None:
        """Make the present times the ones that no undo goes behind."""
        self.collect_moved()
        self.change_count = self.reported = 0
        self.is_rooted = False

    def compact_arcs(self) -> None:
        """Free the room of dropped arcs. Earlier marks are void."""
        count = self.arc_count
        self.undo(Mark(self.change_count, self.fixed_arcs, self.total, self.worst))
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

    def _move(self, event: int, time: int, arc: int) -> int:
        if self.change_count == self.changes.shape[0]:
            self._grow()
        self.changes[self.change_count] = Change(event, self.time[event], arc)
        self.change_count += 1
        self.time[event] = time
        train = self.charged[event]
        if train != NONE:
            cost = self.weight[train] * max(0, time - self.due[train])
            self.total += cost - self.cost[train]
            self.worst = max(self.worst, cost)
            self.cost[train] = cost
        return 0

    def _enqueue(self, entry: int) -> int:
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
        if self.queue_size == self.queue.shape[0]:
            self.queue = layouts.grown(self.queue, np.int32)
        return 0
