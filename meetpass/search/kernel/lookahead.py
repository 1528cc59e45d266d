"""Probes every way out of the open conflicts, and bounds the cost of resolving them all."""

from typing import Any

import cython
import numpy as np
from cython.cimports.libc.stdlib import qsort
from cython.cimports.meetpass.search.kernel.records import NONE, Delay, Probe, Ranked, no_limit
from cython.cimports.meetpass.search.kernel.ways import Ways

from meetpass.search.kernel import layouts
from meetpass.search.problem import Int32s


def by_key(left: Any, right: Any) -> int:
    first = cython.cast(cython.pointer[Ranked], left)
    second = cython.cast(cython.pointer[Ranked], right)
    if first.key != second.key:
        return -1 if first.key < second.key else 1
    return -1 if first.position < second.position else first.position > second.position


class Lookahead:
    """After `look`, `bound` is a lower bound for the node and `probes` has one entry a way.

    A way raises some charges. One delay can pay for several conflicts at once, so
    the rises cannot be added up. Instead each charge's rise is cut into layers, and each layer
    is claimed by at most one conflict. A conflict adds to the bound what it can claim along
    every one of its ways. What a way has left `unshared` adds to the bound if it is taken.

    With `set_floors`, the groups of trains are looked at one after the other. Each later group
    adds what it still lacks of its own optimum, which claims all the layers of its trains.

    For a maximum, a way's `rise` is the greatest charge that it raises.
    """

    def __init__(self, ways: Ways) -> None:
        self.ways, self.occupancy, self.schedule = ways, ways.occupancy, ways.schedule
        self.probes = layouts.buffer(layouts.PROBE)
        self.delays, self.delay_count = layouts.buffer(layouts.DELAY), 0
        self.ranked, self.ranked_count = layouts.buffer(layouts.RANKED), 0
        self.charge_count = self.schedule.charges.shape[0]
        self.claimed = layouts.buffer(np.int64, self.charge_count)
        self.claiming = layouts.buffer(np.int64, self.charge_count)
        self.cost_before = np.full(self.charge_count, NONE, np.int64)
        self.bound, self.has_floors = 0, False

    def set_floors(self, group: Int32s, floors: Any) -> None:
        """Give each train's group, and each group's least cost. For sums only."""
        self.group, self.floors, self.lacking = group, floors, np.array(floors)
        self.has_floors = True

    def look(self, most_uses: int) -> bool:
        """Look at the conflicts of early troubled uses. False when one has no way out.

        Any subset of the conflicts gives a true bound, so the effort is capped.
        """
        self.ways.clear()
        self.delay_count = self.ranked_count = 0
        self.bound = self.schedule.worst if self.schedule.maximum else self.schedule.total
        work_limit = self.schedule.work + 10_000_000
        if self.has_floors:
            self._add_floors()
        for position in range(self.occupancy.trouble_count):
            train = self.occupancy.uses[self.occupancy.troubled[position]].train
            if self.has_floors and self.lacking[self.group[train]] > 0:
                continue
            first = self.ways.conflict_count
            if most_uses == 1 and position == 0:
                self.ways.list_earliest(True)
            else:
                self.ways.list_conflicts(self.occupancy.troubled[position], True)
            if self.ways.way_count > self.probes.shape[0]:
                self._make_room(0)
            for conflict in range(first, self.ways.conflict_count):
                least = self._probe_conflict(conflict)
                if least == no_limit():
                    return False
                if self.schedule.maximum:
                    self.bound = max(self.bound, least)
                elif least:
                    self.ranked[self.ranked_count] = Ranked(-least, conflict)
                    self.ranked_count += 1
            most_uses -= 1
            if not most_uses or self.schedule.work > work_limit:
                break
        if not self.schedule.maximum:
            self._share_out()
        return True

    def _add_floors(self) -> None:
        current = self.floors.shape[0]
        for position in range(self.occupancy.trouble_count):
            train = self.occupancy.uses[self.occupancy.troubled[position]].train
            current = min(current, self.group[train])
        for group in range(self.floors.shape[0]):
            self.lacking[group] = self.floors[group] if group > current else 0
        for charge in range(self.charge_count):
            group = self.group[self.schedule.charges[charge].train]
            self.lacking[group] -= self.schedule.charges[charge].cost
        for group in range(self.floors.shape[0]):
            self.bound += max(0, self.lacking[group])
        for charge in range(self.charge_count):
            group = self.group[self.schedule.charges[charge].train]
            self.claimed[charge] = no_limit() if self.lacking[group] > 0 else 0
            self.claiming[charge] = self.claimed[charge]
        self.schedule.work += 10 * self.charge_count

    def _probe_conflict(self, conflict: int) -> int:
        least = no_limit()
        first_way = self.ways.conflicts[conflict].first_way
        for way in range(first_way, self.ways.conflicts[conflict].end_way):
            self._probe(way)
            least = min(least, self.probes[way].rise)
        return least

    def _probe(self, way: int) -> int:
        mark = self.schedule.mark()
        first_delay = self.delay_count
        if not self.ways.take(self.ways.ways[way]):
            self.schedule.undo(mark)
            self.probes[way] = Probe(no_limit(), no_limit(), first_delay, first_delay)
            return 0
        if first_delay + self.charge_count > self.delays.shape[0]:
            self._make_room(first_delay + self.charge_count)
        rise, dearest = self.schedule.total - mark.total, 0
        for position in range(mark.changes, self.schedule.change_count if rise else 0):
            charge = self.schedule.charged[self.schedule.changes[position].event]
            if charge != NONE and self.cost_before[charge] == NONE:
                cost = self.schedule.charges[charge].cost
                before = self.schedule.cost_at(charge, self.schedule.changes[position].old_time)
                self.cost_before[charge] = before
                self.delays[self.delay_count] = Delay(cost - before, charge)
                self.delay_count += 1
                dearest = max(dearest, cost)
        for position in range(first_delay, self.delay_count):
            self.cost_before[self.delays[position].charge] = NONE
        self.schedule.undo(mark)
        self.schedule.work += 60
        self.probes[way] = Probe(
            dearest if self.schedule.maximum else rise, 0, first_delay, self.delay_count
        )
        return 0

    def _make_room(self, delays: int) -> int:
        if delays > self.delays.shape[0]:
            self.delays = layouts.grown(self.delays, layouts.DELAY, delays)
        if self.ways.way_count > self.probes.shape[0]:
            self.probes = layouts.grown(self.probes, layouts.PROBE, self.ways.way_count)
            self.ranked = layouts.grown(self.ranked, layouts.RANKED, self.ways.way_count)
        return 0

    def _share_out(self) -> None:
        qsort(cython.address(self.ranked[0]), self.ranked_count, cython.sizeof(Ranked), by_key)
        for rank in range(self.ranked_count):
            conflict = self.ways.conflicts[self.ranked[rank].position]
            share = no_limit()
            for way in range(conflict.first_way, conflict.end_way):
                share = min(share, self._unclaimed(way))
            if share:
                self.bound += share
                for way in range(conflict.first_way, conflict.end_way):
                    self._claim(way, share)
                # Only one way is taken, so the ways of a conflict may claim the same layers.
                first_delay = self.probes[conflict.first_way].first_delay
                for position in range(first_delay, self.probes[conflict.end_way - 1].end_delay):
                    charge = self.delays[position].charge
                    self.claimed[charge] = self.claiming[charge]
        for rank in range(self.ways.conflict_count):
            conflict = self.ways.conflicts[rank]
            for way in range(conflict.first_way, conflict.end_way):
                self.probes[way].unshared = self._unclaimed(way)
        for position in range(self.delay_count):
            charge = self.delays[position].charge
            self.claimed[charge] = self.claiming[charge] = 0
        self.schedule.work += 80 * self.ranked_count + 15 * self.delay_count

    def _unclaimed(self, way: int) -> int:
        if self.probes[way].rise == no_limit():
            return no_limit()
        rise = 0
        for position in range(self.probes[way].first_delay, self.probes[way].end_delay):
            rise += max(0, self.delays[position].rise - self.claimed[self.delays[position].charge])
        return rise

    def _claim(self, way: int, share: int) -> None:
        for position in range(self.probes[way].first_delay, self.probes[way].end_delay):
            charge = self.delays[position].charge
            layer = min(share, max(0, self.delays[position].rise - self.claimed[charge]))
            self.claiming[charge] = max(self.claiming[charge], self.claimed[charge] + layer)
            share -= layer
