"""The integer program of delay management with rerouting, after Dollevoet and others.

As in their paper it has a time for each event and a binary for each change that may be kept.
Their unit flow of each group is written as a choice among its itineraries.
"""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from meetpass.decision.milp.disjunctions import Way
from meetpass.decision.milp.highs import Program
from meetpass.network.operations import Ints
from meetpass.passengers.itineraries import Itinerary, Prospects, undominated
from meetpass.passengers.outlook import Outlook
from meetpass.passengers.service import NONE, Floats, Waits
from meetpass.passengers.waiting import Wait

Choice = tuple[Way, ...]
"""Between arcs that keep trains apart. NONE stands for the time 0."""


class DelayProgram:
    """Column n is how much later than forecast event n is. Costs are in passenger seconds."""

    def __init__(
        self,
        outlook: Outlook,
        prospects: Sequence[Prospects],
        choices: Sequence[Choice] = (),
        queueing_s: int = 0,
    ) -> None:
        """`queueing_s` is the most that the `choices` can add to the latest time."""
        self.program, self._outlook, self._service = Program(), outlook, outlook.service
        late = self._latest_times(prospects)
        if choices:
            late = np.minimum(late.max() + queueing_s, self._service.latest)
        self._early, self._late = [*outlook.forecast.tolist(), 0], [*late.tolist(), 0]
        self._kept: dict[Wait, int] = {}
        self._taken: dict[int, Itinerary] = {}
        self._ways: dict[int, Way] = {}
        for event, room in enumerate((late - outlook.forecast).tolist()):
            self.program.column(f"x{event}", 0, room)
        arcs = self._service.arcs
        for arc in np.column_stack((arcs.tail, arcs.head, arcs.length)).tolist():
            self._add_arc(*arc)
        alike: dict[Prospects, float] = defaultdict(float)
        for of_group, count in zip(prospects, outlook.groups.count.tolist(), strict=True):
            alike[self._simplified(of_group)] += count
        for of_groups, count in alike.items():
            self._add_groups(of_groups, count)
        self.program.offset += float(
            outlook.groups.count @ ([p.escape for p in prospects] - outlook.groups.planned)
        )
        for choice in choices:
            self._add_choice(choice)

    def _latest_times(self, prospects: Sequence[Prospects]) -> Ints:
        """No train need wait for longer than its feeder can be late, or than a group could gain."""
        outlook, arcs, of_use = self._outlook, self._service.arcs, dict[Wait, int]()
        for (itineraries, escape), goal in zip(
            prospects, outlook.groups.goal.tolist(), strict=True
        ):
            for wait in frozenset[Wait]().union(*(one.needs for one in itineraries)):
                last = escape - outlook.riding.item(wait[0] // 2, goal)
                of_use[wait] = max(last, of_use.get(wait, last))
        onward, feeder, until = np.array([*of_use], np.int64).reshape(-1, 3).T
        limit = np.minimum([*of_use.values()], self._service.latest[onward]).astype(np.int64)
        late = outlook.forecast.copy()
        for _ in late:
            before = late.copy()
            ready = np.where(feeder == NONE, until, late[feeder] + self._service.transfer_s)
            np.maximum.at(late, onward, np.minimum(ready, limit))
            np.maximum.at(late, arcs.head, late[arcs.tail] + arcs.length)
            if np.array_equal(before, late):
                break
        return late

    def _arc_of(self, wait: Wait) -> tuple[int, int, int]:
        onward, feeder, until = wait
        return feeder, onward, until if feeder == NONE else self._service.transfer_s

    def _simplified(self, prospects: Prospects) -> Prospects:
        """Without the needs that any times meet."""

        def is_at_stake(wait: Wait) -> bool:
            tail, head, lag = self._arc_of(wait)
            return bool(self._late[tail] + lag > self._early[head])

        itineraries = [
            one._replace(needs=frozenset(filter(is_at_stake, one.needs)))
            for one in prospects.itineraries
        ]
        sure = [
            (max(one.arrival, self._late[one.event]), one) for one in itineraries if not one.needs
        ]
        if sure:
            latest, safest = min(sure)
            itineraries = [one for one in itineraries if one.arrival < latest or one is safest]
        return Prospects(undominated(itineraries), prospects.escape)

    def _add_groups(self, prospects: Prospects, count: float) -> None:
        """Its cost counts from the escape."""
        program, (itineraries, escape) = self.program, prospects
        if len(itineraries) == 1:
            arrival, event, needs = itineraries[0]
            if not needs and arrival == self._early[event] and self._late[event] <= escape:
                program.cost[event] += count
                program.offset += count * (arrival - escape)
                return
        needing, ending, columns = defaultdict(list), defaultdict(list), []
        for one in itineraries:
            columns.append(taken := program.binary(f"q{len(self._taken)}"))
            self._taken[taken], program.cost[taken] = one, count * (one.arrival - escape)
            ending[one.event].append((taken, one.arrival - self._late[one.event]))
            for wait in one.needs:
                needing[wait].append((taken, 1.0))
        if len(columns) > 1:
            program.row([(column, 1.0) for column in columns], high=1)
        for wait, entries in needing.items():
            program.row([*entries, (self._keeping(wait), -1.0)], high=0)
        for event, room in ending.items():
            if most := self._late[event] - self._early[event]:
                later = program.column(f"later{len(program.cost)}", 0, most)
                program.cost[later] = count
                program.row([(later, 1.0), (event, -1.0), *room], -most)

    def _keeping(self, wait: Wait) -> int:
        if wait not in self._kept:
            kept = self._kept[wait] = self.program.binary(f"z{len(self._kept)}")
            self._add_arc(*self._arc_of(wait), kept)
        return self._kept[wait]

    def _add_arc(self, tail: int, head: int, lag: int, switch: int | None = None) -> None:
        least = self._early[tail] + lag - self._early[head]
        most = self._late[tail] + lag - self._early[head]
        if most <= 0:
            return
        entries = [(event, sign) for event, sign in ((head, 1.0), (tail, -1.0)) if event != NONE]
        if switch is None:
            self.program.row(entries, least)
            return
        self.program.row([*entries, (switch, -most)], least - most)
        if 0 < least < most and head != NONE:
            self.program.row([(head, 1.0), (switch, -least)], 0)

    def _add_choice(self, choice: Choice) -> None:
        columns = [self.program.binary(f"way{len(self._ways) + n}") for n in range(len(choice))]
        self._ways.update(zip(columns, choice, strict=True))
        self.program.row([(column, 1.0) for column in columns], 1, 1)
        for column, way in zip(columns, choice, strict=True):
            for arc in way:
                self._add_arc(*arc, column)

    def read(self, solution: Floats) -> tuple[Ints, Waits] | None:
        """The earliest whole times for its choices, and the waits that bind in them."""
        is_set, service = solution > 0.5, self._service
        needs = {
            wait for column, one in self._taken.items() if is_set[column] for wait in one.needs
        }
        chosen = [arc for column, way in self._ways.items() if is_set[column] for arc in way]
        more = np.array([*map(self._arc_of, needs), *chosen], np.int64).reshape(-1, 3).T
        own = service.arcs.tail, service.arcs.head, service.arcs.length
        tail, head, lag = np.concatenate((own, more), axis=1)
        times = np.array(self._early)
        for _ in times:
            if (times[head] >= times[tail] + lag).all():
                break
            np.maximum.at(times, head, times[tail] + lag)
        if (times[head] < times[tail] + lag).any() or (times > self._late).any():
            return None
        waits = Waits.none(service)
        for wait in sorted(needs):
            feeder, onward, least = self._arc_of(wait)
            if times[feeder] + least == times[onward] > self._early[onward]:
                waits = waits.with_wait(*wait)
        return times[:-1], waits
