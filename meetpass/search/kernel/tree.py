"""Depth-first branch and bound, on an explicit stack so that it can pause and be shared."""

from typing import Any

import cython
from cython.cimports.meetpass.search.kernel.branching import Branching
from cython.cimports.meetpass.search.kernel.records import (
    AGAIN,
    CUT,
    EXHAUSTED,
    FOUND,
    LOOKING,
    PAUSED,
    REORDERING,
    RETURNING,
    SPLIT,
    Branch,
    Frame,
    no_limit,
)
from cython.cimports.meetpass.search.kernel.ways import Ways

from meetpass.search.kernel import layouts


class Tree:
    """Searches for plans within the schedule's limits, which the caller lowers as it finds them.

    When it `enumerates`, it goes on below each plan to those with other orders of trains.
    """

    def __init__(self, ways: Ways) -> None:
        self.ways, self.occupancy, self.schedule = ways, ways.occupancy, ways.schedule
        self.branching = Branching(ways)
        self.frames = layouts.buffer(layouts.FRAME)
        self.enumerates = False
        self.nodes = self.depth = self.node_bound = 0
        self.stage = RETURNING

    def start(self, bound: int = 0, path: Any = None) -> None:
        """Search below the present schedule, or below a path that `give_away` returned."""
        self.begin(bound)
        if path is not None:
            bans, arcs, way = path
            is_reached = self.ways.routes.ban_all(bans) and self.schedule.add_arcs(arcs)
            if not (is_reached and self.ways.take(way)):
                self.stage = RETURNING

    def begin(self, bound: int) -> None:
        self.depth, self.stage, self.node_bound = 0, LOOKING, bound
        self.nodes += 1

    def lower_bound(self) -> int:
        """No plan still to be found here is cheaper."""
        bound = no_limit() if self.stage == RETURNING else self.node_bound
        for level in range(self.depth):
            if self.frames[level].is_open:
                bound = min(bound, self.frames[level].pending.bound)
        return bound

    def give_away(self, share_of_depth: float = 0.0) -> tuple[int, Any] | None:
        """Hand over an open branch as its bound and path: the highest, or one further down."""
        levels = []
        for level in range(self.depth):
            if self.frames[level].is_open:
                levels.append(level)
        if not levels:
            return None
        level = levels[int(share_of_depth * (len(levels) - 1))]
        self.frames[level].is_open = False
        arcs = self.schedule.chosen_arcs(self.frames[level].mark.arcs)
        bans = self.ways.routes.bans(self.frames[level].mark.turns)
        return self.frames[level].pending.bound, (bans, arcs, self.frames[level].pending.way)

    def run(self, work: int) -> int:
        """FOUND leaves the plan in the schedule; call again to go on."""
        with cython.nogil:
            outcome = self.advance(self.schedule.work + work)
        return outcome  # noqa: RET504

    def advance(self, work_limit: int) -> int:
        while self.schedule.work < work_limit:
            if self.stage == RETURNING:
                if not self.depth:
                    return EXHAUSTED
                self._backtrack()
            elif self._visit() == FOUND:
                return FOUND
        return PAUSED

    def _visit(self) -> int:
        verdict = CUT
        if self.schedule.is_within_limits():
            self.occupancy.update()
            if self.stage == REORDERING:
                verdict = self.branching.reorder()
            elif self.occupancy.trouble_count:
                verdict = self.branching.choose()
            else:
                self.stage = REORDERING if self.enumerates else RETURNING
                self.branching.begin_reordering()
                return FOUND
        if verdict != CUT:
            self.node_bound = max(self.node_bound, self.branching.bound)
        if verdict != AGAIN and self.depth and self.stage == LOOKING:
            self._learn(verdict == CUT)
        if verdict == CUT:
            self.stage = RETURNING
        elif verdict == SPLIT:
            self._split(self.stage == REORDERING)
        return PAUSED

    def _learn(self, failed: bool) -> None:
        frame = cython.address(self.frames[self.depth - 1])
        if self.schedule.maximum:
            rise = frame.gap - frame.taken.expected if failed else 0
        else:
            rise = (
                frame.bound + frame.gap if failed else self.branching.bound
            ) - frame.taken.expected
        self.branching.learn(frame.taken, rise, frame.gap)

    def _split(self, reorders: bool) -> int:
        if self.depth == self.frames.shape[0]:
            self._grow()
        first, second = self.branching.first, self.branching.second
        first.bound = max(first.bound, self.node_bound)
        second.bound = max(second.bound, self.node_bound)
        self.frames[self.depth] = Frame(
            self.schedule.mark(),
            first,
            second,
            self.branching.bound,
            self.branching.gap,
            True,
            reorders,
        )
        self.depth += 1
        return self._descend(first)

    def _descend(self, branch: Branch) -> int:
        self.nodes += 1
        self.node_bound = branch.bound
        self.stage = LOOKING if self.ways.take(branch.way) else RETURNING
        return 0

    def _backtrack(self) -> int:
        frame = cython.address(self.frames[self.depth - 1])
        self.schedule.work += 20
        if not frame.is_open:
            self.depth -= 1
            return 0
        frame.is_open = False
        limit = self.schedule.worst_limit if self.schedule.maximum else self.schedule.total_limit
        if frame.pending.bound >= limit:
            self.schedule.limit_hits += 1
            return 0
        self.schedule.undo(frame.mark)
        frame.taken = frame.pending
        self._descend(frame.pending)
        if frame.reorders and self.stage == LOOKING:
            # Keeping an order changes no time: it is the plan that was already reported.
            self.stage = REORDERING
            self.branching.begin_reordering()
        return 0

    def _grow(self) -> int:
        self.frames = layouts.grown(self.frames, layouts.FRAME)
        return 0
