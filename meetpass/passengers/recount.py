"""Passengers' arrivals counted again, forwards and train by train.

It is the last word on a plan's cost, and shares no code with the routing that the search uses.
"""

import numpy as np

from meetpass.network.operations import Ints
from meetpass.passengers.service import Groups, Service

NO_JOURNEY = 2**40

_MOST_CELLS = 2_000_000


def earliest_arrivals(service: Service, groups: Groups, times: Ints) -> Ints:
    """For each group, or NO_JOURNEY."""
    starts, which = np.unique(
        np.column_stack((groups.origin, groups.time)), axis=0, return_inverse=True
    )
    arrivals, batch = np.full(len(groups), NO_JOURNEY), _MOST_CELLS // (len(service.stations) + 1)
    for first in range(0, len(starts), batch):
        reached = _reach(service, times, starts[first : first + batch])
        here = (which >= first) & (which < first + batch)
        arrivals[here] = reached[groups.destination[here], which[here] - first]
    return arrivals


def _reach(service: Service, times: Ints, starts: Ints) -> Ints:
    """For each station and each start, the earliest arrival there."""
    arrived = np.full((len(service.stations), len(starts)), NO_JOURNEY)
    ready = arrived.copy()
    ready[starts[:, 0], np.arange(len(starts))] = starts[:, 1]
    arrival, departure = times[: 2 * len(service.train)].reshape(-1, 2).T.tolist()
    station, boards, alights = (
        a.tolist() for a in (service.station, service.boards, service.alights)
    )
    trains: dict[int, list[int]] = {}
    for row in np.flatnonzero(service.boards | service.alights).tolist():
        trains.setdefault(service.train[row], []).append(row)
    in_turn = sorted(trains.values(), key=lambda rows: departure[rows[0]])
    while True:
        before = arrived.copy()
        for rows in in_turn:
            is_aboard = np.zeros(len(starts), bool)
            for row in rows:
                here = station[row]
                if alights[row]:
                    np.minimum(arrived[here], arrival[row], out=arrived[here], where=is_aboard)
                    changed = arrival[row] + service.transfer_s
                    np.minimum(ready[here], changed, out=ready[here], where=is_aboard)
                if boards[row]:
                    is_aboard |= ready[here] <= departure[row]
        if np.array_equal(before, arrived):
            return arrived
