"""The line at one moment of the day, worked out from all that is known by then."""

from collections.abc import Mapping
from functools import cached_property

import numpy as np
from attrs import evolve, frozen
from numpy.typing import NDArray

from meetpass.dispatch.orders import Order, is_open
from meetpass.dispatch.precedence import Precedence, as_ordered, each_alone
from meetpass.line.calls import ARRIVAL, DEPARTURE, Ints, call_row
from meetpass.line.conflicts import Conflict, find_conflicts
from meetpass.line.model import Line
from meetpass.line.parts import Delay
from meetpass.line.present import EVENTS, Report
from meetpass.line.reported import UNREPORTED, latest_times
from meetpass.line.timetable import Timetable


@frozen(eq=False)
class Accepted:
    """The plan in force. Until one is accepted, that is the timetable."""

    timetable: Timetable
    decided: NDArray[np.bool_]
    """For each call, whether its departure has its place in an order that was accepted."""
    orders: tuple[Order, ...] = ()

    @cached_property
    def precedence(self) -> Precedence:
        return as_ordered(self.timetable)

    @cached_property
    def alone(self) -> Precedence:
        return each_alone(self.timetable.line)


@frozen
class Decision:
    """A conflict, and the moment when the first way out of it is lost."""

    conflict: Conflict
    due: int


@frozen(eq=False, kw_only=True)
class Situation:
    """It never changes, so any thread may read it."""

    now: int
    accepted: Accepted
    reported: Ints
    delays: Mapping[int, int]
    """By event."""
    presumed_until: int
    """Up to here, a train that is not reported is taken to run to the plan in force."""

    @property
    def base(self) -> Line:
        return self.accepted.timetable.line

    @cached_property
    def _latest(self) -> Ints:
        return latest_times(self.base.call_table, self.reported)

    @cached_property
    def expected(self) -> Ints:
        """The times of the plan in force, with every order kept and the delays passed on."""
        table, plan = self.base.call_table, self.accepted.timetable.times
        earliest = np.maximum(plan, table.earliest)
        for event, seconds in self.delays.items():
            earliest.flat[event] = max(earliest.flat[event], table.planned.flat[event] + seconds)
        overdue = earliest >= self.presumed_until
        # Nobody reports that a train has appeared at its first platform, or has left its last.
        overdue[table.first[:-1], ARRIVAL] = overdue[table.last, DEPARTURE] = False
        overdue &= self._latest == UNREPORTED
        earliest[overdue] = earliest[overdue].clip(min=self.now)
        earliest = np.where(self.reported < UNREPORTED, self.reported, earliest)
        return self.accepted.precedence.spread(earliest, self._latest)

    @cached_property
    def happened(self) -> NDArray[np.bool_]:
        return (self._latest < UNREPORTED) | (self.expected < self.now)

    @cached_property
    def known(self) -> Line:
        """The timetable with the reported delays."""
        delays = [self._delay(event, seconds) for event, seconds in self.delays.items() if seconds]
        if not delays:
            return self.base
        return evolve(self.base, disturbances=[*self.base.disturbances, *delays])

    @cached_property
    def line(self) -> Line:
        """With the past as reports, and a delay for each train that has been kept until now."""
        base, table, happened = self.base, self.base.call_table, self.happened.ravel()
        events, reports = np.flatnonzero(happened), []
        columns = (table.train[events // 2], table.meetpoint[events // 2], events % 2)
        for i, u, side, time in np.column_stack((*columns, self.expected.flat[events])).tolist():
            reports.append(Report(base.trains[i].id, base.meetpoints[u].name, time, EVENTS[side]))
        is_next = ~happened & np.roll(happened, 1)
        is_next[2 * table.first[:-1]] = ~happened[2 * table.first[:-1]]
        delays = {event: seconds for event, seconds in self.delays.items() if not happened[event]}
        for event in np.flatnonzero(is_next & (table.planned.ravel() < self.now)).tolist():
            delays[event] = max(delays.get(event, 0), self.now - int(table.planned.flat[event]))
        disturbances = [*base.disturbances, *(self._delay(*d) for d in delays.items() if d[1])]
        return evolve(base, now=self.now, reports=reports, disturbances=disturbances)

    @cached_property
    def forecast(self) -> Timetable:
        """Each train as if alone, with its delays and with the holds that it has been given."""
        table = self.line.call_table
        held = np.maximum(table.forecast, self.accepted.timetable.times)
        latest = np.where(table.happened, table.forecast, UNREPORTED)
        return Timetable(self.line, self.accepted.alone.spread(held, latest))

    @property
    def orders(self) -> list[Order]:
        """Those in force."""
        return [evolve(o, change="same") for o in self.accepted.orders if is_open(o, self.line)]

    def decisions(self, until: int | None) -> list[Decision]:
        """The conflicts of the forecast before `until`, the most urgent first."""
        conflicts = [c for c in find_conflicts(self.forecast) if until is None or c.time < until]
        return sorted((Decision(c, self._due(c)) for c in conflicts), key=lambda d: d.due)

    def _due(self, conflict: Conflict) -> int:
        """The first of its trains leaves the last meetpoint where it could wait for the other."""
        line, table, moments = self.line, self.line.call_table, [max(conflict.time, self.now)]
        u = conflict.segment if conflict.meetpoint is None else conflict.meetpoint
        for train in conflict.trains if conflict.kind not in ("connection", "pin") else ():
            number = line.train_number(train)
            row = call_row(line, train, line.meetpoints[u or 0].name)
            if conflict.segment is None or not table.outbound[number]:
                row = max(row - 1, int(table.first[number]))
            while row > table.first[number] and line.meetpoints[table.meetpoint[row]].capacity == 1:
                row -= 1
            if not table.happened[row, DEPARTURE]:
                moments.append(int(self.forecast.times[row, DEPARTURE]))
        return min(moments)

    def _delay(self, event: int, seconds: int) -> Delay:
        base, table, (row, side) = self.base, self.base.call_table, divmod(event, 2)
        names = base.trains[table.train[row]].id, base.meetpoints[table.meetpoint[row]].name
        return Delay(*names, seconds, EVENTS[side])
