"""Which uses of resources are in conflict, kept up to date as the schedule changes."""

from collections.abc import Callable
from typing import Any

import cython
import numpy as np
from cython.cimports.meetpass.search.kernel.records import NONE, UNRANKED, after, pair_hash
from cython.cimports.meetpass.search.kernel.routes import Routes

from meetpass.search.kernel import layouts
from meetpass.search.kernel.tables import occupancy_tables
from meetpass.search.problem import Problem


class Occupancy:
    """The uses of each resource in order of start, and a heap of the troubled ones.

    A conflict belongs to the use that starts last. What is held here depends on the times
    alone, so it needs no trail: `update` looks at the uses that moved and those they reach.
    A use that is not run stays where it last was. A broken rule troubles its first use.
    """

    def __init__(
        self, problem: Problem, routes: Routes, audit: Callable[[Any], None] | None = None
    ) -> None:
        self.routes, self.schedule = routes, routes.schedule
        self.seen_time = np.array(self.schedule.time)
        self.seen_leg = np.array(self.schedule.leg_at)
        tables = occupancy_tables(problem, np.array(self.schedule.time), self.schedule.route())
        self.resources, self.uses, self.windows, self.order, self.first_use, self.uses_at = tables
        count = len(self.uses)
        self.troubled, self.trouble_count = layouts.buffer(np.int32, count), 0
        self.standing = layouts.buffer(np.int32, int(problem.resources.capacity.max(initial=0)) + 1)
        self.checked = np.arange(count, dtype=np.int32)
        self.check_count, self.last_check_count = count, 0
        self.past_horizon = False
        self.audit, self.is_audited = audit, audit is not None
        self.refresh()

    def refresh(self) -> None:
        with cython.nogil:
            self.update()

    def show_trains(self, trains: Any, present: bool) -> None:
        """An absent train conflicts with nothing."""
        for train in trains:
            self.set_present(train, present)

    def signature(self) -> int:
        """A hash of the routes, and of the order of uses on the ordered tracks."""
        self.refresh()
        return self._signature()

    def has_conflicts_past_horizon(self) -> bool:
        self.refresh()
        self.past_horizon = True
        use = 0
        while use < self.uses.shape[0] and self._trouble_time(use) == NONE:
            use += 1
        self.past_horizon = False
        return use < self.uses.shape[0]

    def update(self) -> int:
        """Follow the schedule. Afterwards `checked` lists the uses that were looked at."""
        self.schedule.collect_moved()
        for position in range(self.schedule.moved_count):
            event = self.schedule.moved[position]
            self.schedule.has_moved[event] = False
            if self.schedule.has_routes and self.seen_leg[event] != self.schedule.leg_at[event]:
                self.seen_leg[event] = self.schedule.leg_at[event]
                self._reroute(event)
            if self.seen_time[event] != self.schedule.time[event]:
                self.seen_time[event] = self.schedule.time[event]
                for entry in range(self.first_use[event], self.first_use[event + 1]):
                    if self.uses[self.uses_at[entry]].is_run:
                        self._refile(self.uses_at[entry])
        for position in range(self.check_count):
            use = self.checked[position]
            self.uses[use].queued = False
            self._file_trouble(use, self._trouble_time(use))
        self.schedule.work += 20 + 5 * self.schedule.moved_count + 40 * self.check_count
        self.schedule.moved_count = 0
        self.last_check_count, self.check_count = self.check_count, 0
        return self._run_audit() if self.is_audited else 0

    def _run_audit(self) -> int:
        if self.audit is not None:
            self.audit(self)
        return 0

    def set_present(self, train: int, present: bool) -> None:
        first, end = self.schedule.first_event[train], self.schedule.first_event[train + 1]
        for entry in range(self.first_use[first], self.first_use[end]):
            use = self.uses_at[entry]
            if self.uses[use].train == train:
                self.uses[use].present = present
                self._activate(use)

    def _reroute(self, event: int) -> None:
        for entry in range(self.first_use[event], self.first_use[event + 1]):
            use = self.uses_at[entry]
            if self.uses[use].is_run != self.routes.is_run(self.uses[use].leg):
                self.uses[use].is_run = not self.uses[use].is_run
                if self.uses[use].is_run:
                    # Where it last was may be right, but `longest` may have forgotten it.
                    resource = cython.address(self.resources[self.uses[use].resource])
                    resource.longest = max(
                        resource.longest, self.uses[use].reach - self.uses[use].since
                    )
                    self._refile(use)
                self._activate(use)

    def _activate(self, use: int) -> None:
        record = cython.address(self.uses[use])
        record.active = record.present and record.enforced and record.is_run
        if self.resources[record.resource].rule:
            self._check(self.order[self.resources[record.resource].begin])
        else:
            self._check_with_followers(use)

    def _refile(self, use: int) -> None:
        record = cython.address(self.uses[use])
        resource = cython.address(self.resources[record.resource])
        if resource.rule:
            self._check(self.order[resource.begin])
            return
        since, margin = self.schedule.time[record.start], max(record.clearance, resource.headway)
        reach = after(self.schedule.time[record.end], margin, self.schedule.ticks)
        if since == record.since and reach == record.reach:
            return
        self._check_with_followers(use)
        record.since, record.reach = since, reach
        resource.longest = max(resource.longest, reach - since)
        resource.patience -= 1
        if resource.patience < 0:
            self._measure_longest(record.resource)
        position = record.position
        while position > resource.begin and self._sorts_before(use, self.order[position - 1]):
            self.order[position] = self.order[position - 1]
            self.uses[self.order[position]].position = position
            position -= 1
        while position + 1 < resource.end and self._sorts_before(self.order[position + 1], use):
            self.order[position] = self.order[position + 1]
            self.uses[self.order[position]].position = position
            position += 1
        self.order[position], record.position = use, position
        self._check_with_followers(use)

    def _measure_longest(self, number: int) -> None:
        """`longest` says how far back to look for rivals, so a past jam must not linger in it."""
        resource = cython.address(self.resources[number])
        resource.longest, resource.patience = 0, 2 * (resource.end - resource.begin)
        for position in range(resource.begin, resource.end):
            record = cython.address(self.uses[self.order[position]])
            if record.is_run:
                resource.longest = max(resource.longest, record.reach - record.since)

    def _check(self, use: int) -> None:
        if not self.uses[use].queued:
            self.uses[use].queued = True
            self.checked[self.check_count] = use
            self.check_count += 1

    def _check_with_followers(self, use: int) -> None:
        position, reach = self.uses[use].position, self.uses[use].reach
        end = self.resources[self.uses[use].resource].end
        while True:
            if self.uses[use].is_run or self.uses[use].trouble_time != NONE:
                self._check(use)
            position += 1
            if position == end or self.uses[self.order[position]].since >= reach:
                return
            use = self.order[position]
            self.schedule.work += 3

    def _sorts_before(self, use: int, other: int) -> bool:
        if self.uses[use].since != self.uses[other].since:
            return self.uses[use].since < self.uses[other].since
        if self.uses[use].reach != self.uses[other].reach:
            return self.uses[use].reach < self.uses[other].reach
        return use < other

    def _counts(self, use: int) -> bool:
        return self.uses[use].active or (self.past_horizon and self.uses[use].is_run)

    def _trouble_time(self, use: int) -> int:
        """When the first of the use's conflicts must be decided, or NONE when it has none."""
        if not self._counts(use):
            return NONE
        resource = cython.address(self.resources[self.uses[use].resource])
        if resource.rule:
            return self._breach_time(use)
        if resource.capacity:
            return self.uses[use].since if self.finds_full(use) else NONE
        time = NONE
        for window in range(resource.first_window, resource.end_window):
            if self.breaks_window(use, window):
                time = self.uses[use].since
        rival = self.next_rival(use, use)
        while rival != NONE:
            time = self.uses[rival].since
            rival = self.next_rival(use, rival)
        return time

    def _breach_time(self, use: int) -> int:
        resource, time = cython.address(self.resources[self.uses[use].resource]), NONE
        if self.order[resource.begin] != use:
            return NONE
        for position in range(resource.begin, resource.end):
            use = self.order[position]
            if not self._counts(use) or self.holds(use):
                return NONE
            # The origin, at time 0, says nothing about when.
            event = self.uses[use].end
            event = self.uses[use].start if event == self.schedule.origin else event
            time = (
                self.schedule.time[event] if time == NONE else min(time, self.schedule.time[event])
            )
        return time

    def holds(self, use: int) -> bool:
        """Whether the arc that a use of a rule stands for holds."""
        record = cython.address(self.uses[use])
        time = after(self.schedule.time[record.start], record.clearance, self.schedule.ticks)
        return time <= self.schedule.time[record.end]

    def next_rival(self, use: int, rival: int) -> int:
        """Going back from `rival` on the track, the next use that `use` clashes with, or NONE."""
        resource = cython.address(self.resources[self.uses[use].resource])
        since = self.uses[use].since
        for position in range(self.uses[rival].position - 1, resource.begin - 1, -1):
            rival = self.order[position]
            if self.uses[rival].since <= since - resource.longest:
                break
            self.schedule.work += 3
            if self.uses[rival].reach > since and self._clash(rival, use):
                return rival
        return NONE

    def _clash(self, earlier: int, later: int) -> bool:
        if not self._counts(earlier) or self.uses[earlier].vehicle == self.uses[later].vehicle:
            return False
        return not self._is_clear(earlier, later) and not self._is_clear(later, earlier)

    def _is_clear(self, ahead: int, behind: int) -> bool:
        first, second = cython.address(self.uses[ahead]), cython.address(self.uses[behind])
        resource = cython.address(self.resources[first.resource])
        free = after(self.schedule.time[first.end], first.clearance, self.schedule.ticks)
        cleared = free <= second.since
        if first.direction != second.direction:
            return cleared
        if resource.implied:
            return True
        return (
            (cleared or not resource.exclusive)
            and first.since + resource.headway <= second.since
            and self.schedule.time[first.end] + resource.headway <= self.schedule.time[second.end]
        )

    def breaks_window(self, use: int, window: int) -> bool:
        start, end = self.uses[use].since, self.schedule.time[self.uses[use].end]
        least = self.windows[window].least
        return (
            start < self.windows[window].end
            and end > self.windows[window].start
            and (least < 0 or end < after(start, least, self.schedule.ticks))
            and (self.windows[window].enforced or self.past_horizon)
        )

    def finds_full(self, use: int) -> bool:
        """If so, `standing` lists one more use than the pool holds, the last to arrive first."""
        resource = cython.address(self.resources[self.uses[use].resource])
        since = self.uses[use].since
        self.standing[0] = use
        count = 1
        for position in range(self.uses[use].position - 1, resource.begin - 1, -1):
            other = self.order[position]
            if self.uses[other].since <= since - resource.longest:
                break
            self.schedule.work += 3
            if self.uses[other].reach > since and self._counts(other):
                self.standing[count] = other
                if count == resource.capacity:
                    return True
                count += 1
        return False

    def _file_trouble(self, use: int, time: int) -> None:
        position = self.uses[use].heap_position
        if time == self.uses[use].trouble_time:
            return
        self.uses[use].trouble_time = time
        if position == NONE:
            self.trouble_count += 1
            self._sift(use, self.trouble_count - 1)
        elif time != NONE:
            self._sift(use, position)
        else:
            self.uses[use].heap_position = NONE
            self.trouble_count -= 1
            if position < self.trouble_count:
                self._sift(self.troubled[self.trouble_count], position)

    def _sift(self, use: int, position: int) -> None:
        while position and self._is_sooner(use, self.troubled[(position - 1) // 2]):
            self.troubled[position] = self.troubled[(position - 1) // 2]
            self.uses[self.troubled[position]].heap_position = position
            position = (position - 1) // 2
        while (child := 2 * position + 1) < self.trouble_count:
            if child + 1 < self.trouble_count:
                child += self._is_sooner(self.troubled[child + 1], self.troubled[child])
            if not self._is_sooner(self.troubled[child], use):
                break
            self.troubled[position] = self.troubled[child]
            self.uses[self.troubled[position]].heap_position = position
            position = child
        self.troubled[position], self.uses[use].heap_position = use, position
        self.schedule.work += 40

    def _is_sooner(self, use: int, other: int) -> bool:
        time, other_time = self.uses[use].trouble_time, self.uses[other].trouble_time
        return time < other_time or (time == other_time and use < other)

    def _signature(self) -> int:
        digest = 0
        for resource in range(self.resources.shape[0]):
            if self.resources[resource].ordered and self.resources[resource].rule != UNRANKED:
                previous = NONE
                for position in range(self.resources[resource].begin, self.resources[resource].end):
                    use = self.order[position]
                    if self.uses[use].enforced and self.uses[use].is_run:
                        if self.resources[resource].rule:
                            digest += pair_hash(use, self.holds(use))
                            break
                        digest += pair_hash(use, previous)
                        previous = use
        for leg in range(self.routes.legs.shape[0]):
            if self.routes.is_run(leg):
                digest += pair_hash(~leg, NONE)
        return digest
