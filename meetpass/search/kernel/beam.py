"""Beam search: many plans are built side by side in order of time, and the best few go on."""

from typing import Any

import cython
import numpy as np
from cython.cimports.libc.stdlib import qsort
from cython.cimports.meetpass.search.kernel.lookahead import by_key
from cython.cimports.meetpass.search.kernel.records import (
    AVOID,
    END_OF_TIME,
    EXHAUSTED,
    FOUND,
    NONE,
    PAUSED,
    UNLINKED,
    Candidate,
    Ranked,
    Step,
    Way,
    after,
    no_limit,
    pair_hash,
    whole,
)
from cython.cimports.meetpass.search.kernel.ways import Ways

from meetpass.search.kernel import layouts


def _by_order(left: Any, right: Any) -> int:
    first = cython.cast(cython.pointer[Candidate], left)
    return first.order - cython.cast(cython.pointer[Candidate], right).order


def _by_rating(left: Any, right: Any) -> int:
    first = cython.cast(cython.pointer[Candidate], left)
    second = cython.cast(cython.pointer[Candidate], right)
    if first.rating != second.rating:
        return -1 if first.rating < second.rating else 1
    return _by_order(left, right)


def _by_outlook(left: Any, right: Any) -> int:
    first = cython.cast(cython.pointer[Candidate], left)
    second = cython.cast(cython.pointer[Candidate], right)
    if first.outlook != second.outlook:
        return -1 if first.outlook < second.outlook else 1
    return _by_rating(left, right)


class Beam:
    """A part plan is rated by its cost so far and an estimate for its open conflicts.

    Of those with the same open conflicts, their outlook, only the best goes on. All share one
    schedule, which is moved from one to the next through the tree of their steps.
    """

    def __init__(self, ways: Ways) -> None:
        self.ways, self.occupancy, self.schedule = ways, ways.occupancy, ways.schedule
        self.latest = np.full(self.schedule.origin + 1, END_OF_TIME, np.int32)
        self._find_latest()
        self.estimates = layouts.buffer(np.int64, len(self.occupancy.uses))
        self.outlooks = layouts.buffer(np.uint64, len(self.occupancy.uses))
        self.steps, self.marks = layouts.buffer(layouts.STEP), layouts.buffer(layouts.MARK)
        self.path, self.route = layouts.buffer(np.int32), layouts.buffer(np.int32)
        self.offspring = layouts.buffer(layouts.CANDIDATE)
        self.choices = layouts.buffer(layouts.WAY)
        self.nodes = 0

    def _find_latest(self) -> None:
        """For each event, the time past which it makes its own train dearer."""
        for charge in range(self.schedule.charges.shape[0]):
            event = self.schedule.charges[charge].event
            due = self.schedule.charges[charge].due
            self.latest[event] = max(due, self.schedule.root_time[event])
        for arc in range(self.schedule.fixed_arcs):
            tail, head = self.schedule.arcs[arc].tail, self.schedule.arcs[arc].head
            if self.schedule.train_of[tail] == self.schedule.train_of[head]:
                latest = self.latest[head] - self.schedule.arcs[arc].lag
                self.latest[tail] = min(self.latest[tail], latest)
        leg = self.ways.routes.legs.shape[0] - 1
        for event in range(self.schedule.origin - 1, -1, -1):
            latest = UNLINKED
            while leg >= 0 and self.ways.routes.legs[leg].tail == event:
                record = self.ways.routes.legs[leg]
                latest = max(latest, self.latest[record.head] - record.lag)
                leg -= 1
            if latest == UNLINKED:
                latest = self.latest[event + 1] - self.schedule.lag[event]
            self.latest[event] = max(0, min(self.latest[event], latest))

    def start(self, width: int, foresight: float) -> None:
        """Search on from the present schedule, which has conflicts.

        `foresight` is the weight of the estimate.
        """
        self.width, self.foresight = width, foresight
        self.layer = layouts.buffer(layouts.CANDIDATE, width)
        self.times = layouts.buffer(layouts.RANKED, width)
        self.estimates[:], self.outlooks[:] = 0, 0
        self.estimate = self.outlook = 0
        self.occupancy.refresh()
        for position in range(self.occupancy.trouble_count):
            self._estimate(self.occupancy.troubled[position])
        nothing = Way(NONE, NONE, NONE)
        self.steps[0], self.step_count = Step(nothing, NONE, 0), 1
        self.layer[0] = Candidate(0, 0, nothing, 0, False, 0, 0)
        self.layer_size = self.occupancy.trouble_count > 0
        self.depth = self.offspring_count = self.cursor = self.front = 0
        self.stuck_train = NONE

    def run(self, work: int) -> int:
        """FOUND leaves the plan in the schedule; call again to go on.

        After EXHAUSTED, `stuck_train` is one that was in a deadlock in the last layer, or NONE.
        Hide it and call again to go on from that layer without it.
        """
        with cython.nogil:
            outcome = self._advance(self.schedule.work + work)
        return outcome  # noqa: RET504

    def _advance(self, work_limit: int) -> int:
        while self.layer_size:
            if self.schedule.work >= work_limit:
                return PAUSED
            if self.cursor == self.layer_size:
                if not self.offspring_count:
                    self.cursor = 0
                    return EXHAUSTED
                self._next_layer()
                continue
            if not self.cursor:
                self.stuck_train = NONE
            candidate = self.layer[self.cursor]
            self.cursor += 1
            if candidate.time > self.front:
                self._add(candidate)
            elif self._go_to(candidate.step) and self._expand(candidate):
                return FOUND
        return EXHAUSTED

    def _expand(self, parent: Candidate) -> bool:
        """Try each way out of its earliest conflict. True when it has none: it is a plan."""
        self._follow()
        if not self.occupancy.trouble_count:
            return self.schedule.is_within_limits()
        self.ways.list_earliest(False)
        conflict = self.ways.conflicts[0]
        count = conflict.end_way - conflict.first_way
        if count > self.choices.shape[0]:
            self._make_room(0, count)
        for position in range(count):
            self.choices[position] = self.ways.ways[conflict.first_way + position]
        mark = self.schedule.mark()
        for position in range(count):
            way = self.choices[position]
            if self.ways.take(way):
                self.nodes += 1
                self._follow()
                rating = self.schedule.total + whole(self.foresight * self.estimate)
                if self.schedule.maximum:
                    rating = rating // 8 + self.schedule.worst
                time = 0
                if self.occupancy.trouble_count:
                    time = self.occupancy.uses[self.occupancy.troubled[0]].trouble_time
                self._add(Candidate(rating, self.outlook, way, parent.step, True, time, 0))
            else:
                self._note_stuck(way)
            self.schedule.undo(mark)
        return False

    def _note_stuck(self, way: Way) -> None:
        train = self.schedule.train_of[self.ways.held_event(way)]
        weight = self.schedule.weight[train]
        if self.stuck_train == NONE or weight < self.schedule.weight[self.stuck_train]:
            self.stuck_train = train

    def _add(self, candidate: Candidate) -> int:
        if self.offspring_count == self.offspring.shape[0]:
            self._make_room(0, 0)
        candidate.order = self.offspring_count
        self.offspring[self.offspring_count] = candidate
        self.offspring_count += 1
        return 0

    def _go_to(self, step: int) -> bool:
        """False when the limit has fallen so far that the step is out of reach."""
        if self.steps[step].depth > self.path.shape[0]:
            self._make_room(self.steps[step].depth, 0)
        target = shared = self.steps[step].depth
        while shared and (shared > self.depth or self.path[shared - 1] != step):
            shared -= 1
            self.route[shared] = step
            step = self.steps[step].parent
        if shared < self.depth:
            self.schedule.undo(self.marks[shared])
        self.depth = shared
        for level in range(shared, target):
            self.marks[level] = self.schedule.mark()
            if not self.ways.take(self.steps[self.route[level]].way):
                self.schedule.undo(self.marks[level])
                return False
            self.path[level] = self.route[level]
            self.depth += 1
        return True

    def _follow(self) -> int:
        self.occupancy.update()
        for position in range(self.occupancy.last_check_count):
            use = self.occupancy.checked[position]
            if self.outlooks[use] or self.occupancy.uses[use].trouble_time != NONE:
                self._estimate(use)
        return 0

    def _estimate(self, use: int) -> int:
        estimate = outlook = 0
        if self.occupancy.uses[use].trouble_time != NONE:
            outlook = pair_hash(use, self.occupancy.uses[use].since)
            self.ways.clear()
            self.ways.list_conflicts(use, False)
            for number in range(self.ways.conflict_count):
                conflict, least = self.ways.conflicts[number], no_limit()
                for way in range(conflict.first_way, conflict.end_way):
                    least = min(least, self._own_cost(self.ways.ways[way]))
                estimate += least
                outlook += pair_hash(~use, conflict.time)
            # The cap keeps the sum of all estimates within 64 bits.
            estimate = min(estimate, no_limit() // self.estimates.shape[0])
        self.estimate += estimate - self.estimates[use]
        self.outlook += outlook - self.outlooks[use]
        self.estimates[use], self.outlooks[use] = estimate, outlook
        self.schedule.work += 60
        return 0

    def _own_cost(self, way: Way) -> int:
        """What the way costs the train that it holds, with no knock-on delays."""
        if way.kind == AVOID:
            event = self.ways.held_event(way)
            return self._cost_of(event, self.schedule.time[event] + self.ways.delay(way))
        cost = 0
        for position in range(self.ways.spell(way)):
            arc = self.ways.spelled[position]
            if arc.head != self.schedule.origin:
                time = after(self.schedule.time[arc.tail], arc.lag, self.schedule.ticks)
                cost = max(cost, self._cost_of(arc.head, time))
        return cost

    def _cost_of(self, event: int, time: int) -> int:
        late = max(0, time - max(self.latest[event], self.schedule.time[event]))
        return self.schedule.weight[self.schedule.train_of[event]] * (
            late >> self.schedule.tick_bits
        )

    def _next_layer(self) -> int:
        offspring, size = cython.address(self.offspring[0]), cython.sizeof(Candidate)
        self.schedule.work += 300 * self.offspring_count
        qsort(offspring, self.offspring_count, size, _by_outlook)
        count = 0
        for position in range(self.offspring_count):
            if not count or self.offspring[position].outlook != self.offspring[count - 1].outlook:
                self.offspring[count] = self.offspring[position]
                count += 1
        if count > self.width:
            qsort(offspring, count, size, _by_rating)
            count = self.width
        # In the order of their making, neighbours share most of their steps.
        qsort(offspring, count, size, _by_order)
        self.layer_size, self.offspring_count, self.cursor = count, 0, 0
        for position in range(count):
            candidate = self.offspring[position]
            if candidate.is_new:
                if self.step_count == self.steps.shape[0]:
                    self._make_room(0, 0)
                depth = self.steps[candidate.step].depth + 1
                self.steps[self.step_count] = Step(candidate.way, candidate.step, depth)
                candidate.step, candidate.is_new = self.step_count, False
                self.step_count += 1
            self.layer[position] = candidate
            self.times[position] = Ranked(candidate.time, position)
        # Those ahead in time wait for the others, so that ratings stay comparable.
        qsort(cython.address(self.times[0]), count, cython.sizeof(Ranked), by_key)
        self.front = self.times[count // 3].key
        return 0

    def _make_room(self, depth: int, choices: int) -> int:
        if self.offspring_count == self.offspring.shape[0]:
            self.offspring = layouts.grown(self.offspring, layouts.CANDIDATE)
        if self.step_count == self.steps.shape[0]:
            self.steps = layouts.grown(self.steps, layouts.STEP)
        if depth > self.path.shape[0]:
            self.path = layouts.grown(self.path, np.int32, depth)
            self.route = layouts.grown(self.route, np.int32, depth)
            self.marks = layouts.grown(self.marks, layouts.MARK, depth)
        if choices > self.choices.shape[0]:
            self.choices = layouts.grown(self.choices, layouts.WAY, choices)
        return 0
