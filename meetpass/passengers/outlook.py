"""The best that passengers could hope for from each call on, were every train to wait for them."""

from collections.abc import Sequence

import numpy as np

from meetpass.network.operations import Ints
from meetpass.passengers.routing import Router
from meetpass.passengers.service import Flags

FAR = 2**40


class Outlook:
    """Tables have a row for each call, and a column for each destination.

    Passengers may board and change wherever they can in one of the `timetables`. With none, they
    may anywhere, since any train could be held.
    """

    def __init__(self, router: Router, forecast: Ints, timetables: Sequence[Ints] = ()) -> None:
        self.service, self.groups = service, groups = router.service, router.groups
        self.forecast, self.penalty_s = forecast, router.penalty_s
        self.timetables = np.array(timetables or [np.resize([-FAR, FAR], len(forecast))])
        self.riding = np.full((len(service.station), len(groups.goals)), FAR)
        """The least time from the departure to the destination."""
        self.arrival = self.riding.copy()
        """The earliest arrival for those who leave on that train."""
        self.changing, self.arrival_changing = self.riding.copy(), self.riding.copy()
        """The same from the arrival, for those who get off there."""
        rows = np.flatnonzero(service.alights & np.isin(service.station, groups.goals))
        ends = rows, np.searchsorted(groups.goals, service.station[rows])
        self.changing[ends], self.arrival_changing[ends] = 0, forecast[2 * rows]
        self._ride()
        self._is_through = self.riding < FAR
        while self._change():
            self._ride()

    def open_to(self, rows: Ints, ready: Ints | int) -> Flags:
        """Which of these departures may be taken by those ready then, timetable by timetable."""
        in_each = self.timetables[:, 2 * rows + 1] >= np.reshape(ready, (-1, 1))
        return np.asarray(in_each.any(axis=0))

    def may_be_stranded(self, group: int) -> bool:
        rows = self.service.departures[self.groups.origin[group]]
        rows = rows[self.forecast[2 * rows + 1] >= self.groups.time[group]]
        return not self._is_through[rows, self.groups.goal[group]].any()

    def least_delays(self) -> Ints:
        """For each group. No plan does better for it."""
        groups, least = self.groups, np.full(len(self.groups), FAR)
        for station in np.unique(groups.origin).tolist():
            rows, here = self.service.departures[station], np.flatnonzero(groups.origin == station)
            time, goal = groups.time[here], groups.goal[here]
            leaves = np.maximum(self.forecast[2 * rows + 1, None], time)
            arrives = np.maximum(leaves + self.riding[rows][:, goal], self.arrival[rows][:, goal])
            last = np.minimum(self.timetables.max(axis=0), self.service.latest)[2 * rows + 1, None]
            least[here] = np.where(last >= time, arrives, FAR).min(axis=0, initial=FAR)
        least -= groups.planned
        for group in np.flatnonzero(least > self.penalty_s).tolist():
            if self.may_be_stranded(group):
                least[group] = self.penalty_s
        return least

    def _ride(self) -> None:
        service, step = self.service, self.service.step
        to_go = (
            np.searchsorted(service.train, service.train, "right")
            - 1
            - np.arange(len(service.train))
        )
        order = np.argsort(to_go, kind="stable")
        for rows in np.split(order, np.flatnonzero(np.diff(to_go[order])) + 1)[1:]:
            staying = self.riding[rows + 1] + step[2 * rows + 2, None]
            riding = np.minimum(staying, self.changing[rows + 1]) + step[2 * rows + 1, None]
            self.riding[rows] = riding.clip(max=FAR)
            arrival = np.minimum(self.arrival[rows + 1], self.arrival_changing[rows + 1])
            self.arrival[rows] = np.maximum(
                arrival, self.forecast[2 * rows + 1, None] + riding
            ).clip(max=FAR)

    def _change(self) -> bool:
        service, has_changed = self.service, False
        for station, leaving in enumerate(service.departures):
            coming = np.flatnonzero(service.alights & (service.station == station))
            riding = np.full((len(coming), self.riding.shape[1]), FAR)
            arrival = riding.copy()
            for times in self.timetables:
                rows = leaving[np.argsort(times[2 * leaving + 1])]
                first = np.searchsorted(times[2 * rows + 1], times[2 * coming] + service.transfer_s)
                for best, table in ((riding, self.riding), (arrival, self.arrival)):
                    from_on = np.minimum.accumulate(table[rows[::-1]])[::-1]
                    np.minimum(
                        best,
                        np.pad(from_on, ((0, 1), (0, 0)), constant_values=FAR)[first],
                        out=best,
                    )
            riding += service.transfer_s
            arrival = np.maximum(arrival, self.forecast[2 * coming, None] + riding)
            for best, table in ((riding, self.changing), (arrival, self.arrival_changing)):
                has_changed |= bool((best < table[coming]).any())
                table[coming] = np.minimum(table[coming], best)
        return has_changed
