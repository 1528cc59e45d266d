"""Decides what to do at a node: cut it, take the ways that are forced, or split it in two."""

import numpy as np
from cython.cimports.meetpass.search.kernel.lookahead import Lookahead
from cython.cimports.meetpass.search.kernel.records import (
    AGAIN,
    AHEAD,
    AVOID,
    CUT,
    KEEP,
    NONE,
    OBEY,
    SPLIT,
    TOGETHER,
    UNRANKED,
    Branch,
    Conflict,
    Way,
    no_limit,
    whole,
)
from cython.cimports.meetpass.search.kernel.ways import Ways

from meetpass.search.kernel import layouts


class Branching:
    """After SPLIT, `first` and `second` are the two branches, and `bound` is the node's.

    `most_uses` caps the conflicts looked at, so a node costs no more in a long timetable; at 1,
    conflicts are taken in order of time. A `pessimism` above 1 overstates the bound: that finds
    good plans sooner, and proves nothing. Nor does being `guided`: then only the conflicts of
    trains that are `is_free` are searched, and the others go as in the guide.
    """

    def __init__(self, ways: Ways) -> None:
        self.ways, self.occupancy, self.schedule = ways, ways.occupancy, ways.schedule
        self.lookahead = Lookahead(ways)
        self.surprise = layouts.buffer(np.float64, self.schedule.origin + 1)
        self.is_free, self.guided = layouts.buffer(np.int32, self.schedule.train_count), False
        self.most_uses, self.pessimism = 255, 1.0
        self.usual_gap = 1 + 3600 * int(np.max(self.schedule.weight, initial=0))
        self.bound = self.gap = self.cheapest_swap = self.cursor = 0

    def choose(self) -> int:
        if self.guided and (verdict := self._follow_guide()) != SPLIT:
            return verdict
        if not self.lookahead.look(self.most_uses):
            return CUT
        self.bound = self.lookahead.bound
        room = self.schedule.total_limit - self.bound
        if self.schedule.maximum:
            self.gap = min(self.schedule.worst_limit, self.bound + self.usual_gap)
        else:
            if self.pessimism > 1:
                room -= whole((self.pessimism - 1) * (self.bound - self.schedule.total))
            if room <= 0:
                self.schedule.limit_hits += 1
                return CUT
            self.gap = min(room, self.bound + self.usual_gap)
        best, best_score, forced = NONE, -1.0, False
        for number in range(self.ways.conflict_count):
            conflict = self.ways.conflicts[number]
            open_ways = self._rule_out(conflict, room)
            if open_ways == 0:
                return CUT
            if open_ways == 1:
                forced = True
                if not self.ways.take(self.ways.ways[self._cheapest(conflict, NONE)]):
                    return CUT
            elif (closed := self._closed_avoidance(conflict)) != NONE:
                forced = True
                if not self.ways.take(self._keeping(closed)):
                    return CUT
            elif not forced and (score := self._score(conflict, open_ways)) > best_score:
                best, best_score = number, score
        self.schedule.work += 200 + 25 * self.ways.way_count
        if forced:
            return AGAIN
        self._split(self.ways.conflicts[best])
        return SPLIT

    def _follow_guide(self) -> int:
        """SPLIT when no conflict is left that the guide decides."""
        self.ways.clear()
        for position in range(min(self.most_uses, self.occupancy.trouble_count)):
            self.ways.list_conflicts(self.occupancy.troubled[position], True)
        verdict, self.bound = SPLIT, 0
        for number in range(self.ways.conflict_count):
            way = self._guided_way(self.ways.conflicts[number])
            if way != NONE:
                verdict = AGAIN
                if not self.ways.take(self.ways.ways[way]):
                    return CUT
        return verdict

    def _guided_way(self, conflict: Conflict) -> int:
        chosen = NONE
        for position in range(conflict.first_way, conflict.end_way):
            way = self.ways.ways[position]
            if way.kind != AHEAD and way.kind != AVOID:
                return NONE
            if self.is_free[self.occupancy.uses[way.first].train]:
                return NONE
            if way.kind == AHEAD and self.is_free[self.occupancy.uses[way.second].train]:
                return NONE
            if chosen == NONE and not self.ways.distance_from_guide(way):
                chosen = position
        return chosen

    def _rule_out(self, conflict: Conflict, room: int) -> int:
        """Close the ways that would take the bound to the limit, and count the others."""
        open_ways = 0
        for way in range(conflict.first_way, conflict.end_way):
            if self.lookahead.probes[way].rise == no_limit():
                continue
            if self.lookahead.probes[way].unshared < room:
                open_ways += 1
            else:
                self.lookahead.probes[way].rise = no_limit()
                self.schedule.limit_hits += 1
        return open_ways

    def _closed_avoidance(self, conflict: Conflict) -> int:
        way = conflict.end_way - 1
        while self.ways.ways[way].kind == AVOID:
            if self.lookahead.probes[way].rise == no_limit():
                return way
            way -= 1
        return NONE

    def _keeping(self, avoidance: int) -> Way:
        return Way(KEEP, self.ways.ways[avoidance].first, self.ways.ways[avoidance].second)

    def _score(self, conflict: Conflict, open_ways: int) -> float:
        """High when both sides are dear, counting what they turned out to cost before."""
        low, high = float(no_limit()), 0.0
        for way in range(conflict.first_way, conflict.end_way):
            if self.lookahead.probes[way].rise != no_limit():
                event = self.ways.held_event(self.ways.ways[way])
                rise = self.lookahead.probes[way].rise + self.surprise[event]
                low, high = min(low, rise), max(high, rise)
        floor = 0.05 * self.gap
        return (low + floor) * (high + floor) / (1 if open_ways == 2 else open_ways)

    def _cheapest(self, conflict: Conflict, but: int) -> int:
        best = NONE
        for way in range(conflict.first_way, conflict.end_way):
            rise = self.lookahead.probes[way].rise
            if way == but or rise == no_limit():
                continue
            if best == NONE or rise < self.lookahead.probes[best].rise:
                best = way
        return best

    def _split(self, conflict: Conflict) -> None:
        way = self._cheapest(conflict, NONE)
        self.first = self._branch(way)
        if self.ways.ways[conflict.end_way - 1].kind == AVOID:
            self._split_routes(conflict, way)
        elif conflict.end_way - conflict.first_way == 2:
            self.second = self._branch(self._cheapest(conflict, way))
        else:
            # The ways out of a full pool overlap. Denying the first keeps the branches apart.
            denial = Way(TOGETHER, self.first.way.first, self.first.way.second)
            self.second = Branch(NONE, denial, self.bound, 0)

    def _split_routes(self, conflict: Conflict, cheapest: int) -> None:
        """Settle whether a leg is taken before any order on it."""
        while self.ways.ways[conflict.first_way].kind != AVOID:
            conflict.first_way += 1
        avoidance = self._cheapest(conflict, NONE)
        keeping = Branch(NONE, self._keeping(avoidance), self.bound, 0)
        if self.lookahead.probes[avoidance].rise == self.lookahead.probes[cheapest].rise:
            self.first, self.second = self._branch(avoidance), keeping
        else:
            self.first, self.second = keeping, self._branch(avoidance)

    def _branch(self, way: int) -> Branch:
        probe, event = self.lookahead.probes[way], self.ways.held_event(self.ways.ways[way])
        if self.schedule.maximum:
            return Branch(event, self.ways.ways[way], max(self.bound, probe.rise), probe.rise)
        bound = self.bound + probe.unshared
        return Branch(event, self.ways.ways[way], bound, bound)

    def learn(self, branch: Branch, rise: int, gap: int) -> None:
        """Note by how much more than expected a branch raised the bound."""
        if branch.event != NONE:
            self.surprise[branch.event] += 0.2 * (
                min(max(0, rise), gap) - self.surprise[branch.event]
            )

    def begin_reordering(self) -> None:
        self.cursor, self.cheapest_swap = 0, no_limit()

    def reorder(self) -> int:
        """At a plan, split on the two neighbours on a track that are cheapest to swap.

        Every plan in another order swaps some two neighbours. Routes are settled before orders.
        AGAIN means it is not done yet.
        """
        work_limit = self.schedule.work + 1_000_000
        self.bound = self.schedule.worst if self.schedule.maximum else self.schedule.total
        mark = self.schedule.mark()
        legs = self.ways.routes.legs.shape[0]
        while self.cursor < legs + self.occupancy.order.shape[0]:
            if self.schedule.work > work_limit:
                return AGAIN
            if self.cursor == legs and self.cheapest_swap != no_limit():
                return SPLIT
            self.cursor += 1
            self.schedule.work += 10
            if not self._name_change(self.cursor - 1 - legs):
                continue
            is_open = self.ways.take(self.change)
            if is_open and self.schedule.total < self.cheapest_swap:
                self.cheapest_swap = self.schedule.total
                self.first = Branch(NONE, self.change, self.bound, 0)
                self.second = Branch(NONE, self.no_change, self.bound, 0)
            self.schedule.undo(mark)
        return CUT if self.cheapest_swap == no_limit() else SPLIT

    def _name_change(self, position: int) -> bool:
        """Of the use at this position; a negative one counts back from the end of the legs."""
        if position < 0:
            leg = position + self.ways.routes.legs.shape[0]
            self.change, self.no_change = Way(AVOID, NONE, leg), Way(KEEP, NONE, leg)
            return self.ways.routes.is_run(leg) and not self.ways.routes.is_certain(leg)
        ahead, behind = self.occupancy.order[position], self._follower(position)
        if behind == NONE:
            return False
        self.change, self.no_change = Way(AHEAD, behind, ahead), Way(AHEAD, ahead, behind)
        if self.occupancy.resources[self.occupancy.uses[ahead].resource].rule:
            held, other = (ahead, behind) if self.occupancy.holds(ahead) else (behind, ahead)
            self.change, self.no_change = Way(OBEY, other, ahead), Way(OBEY, held, ahead)
        return not (self.ways.is_taken(self.no_change) or self.ways.is_taken(self.change))

    def _follower(self, position: int) -> int:
        """The next use on an ordered track, unless the two cannot be swapped."""
        use = self.occupancy.order[position]
        resource = self.occupancy.resources[self.occupancy.uses[use].resource]
        if resource.ordered and resource.rule != UNRANKED and self.occupancy.uses[use].active:
            for later in range(position + 1, resource.end):
                other = self.occupancy.order[later]
                if self.occupancy.uses[other].active:
                    vehicle = self.occupancy.uses[use].vehicle
                    if resource.rule or self.occupancy.uses[other].vehicle != vehicle:
                        return other
                    return NONE
        return NONE
