"""Stops at which passengers find their train on another track than the timetable gives it."""

from itertools import count

import numpy as np
from attrs import frozen

from meetpass.line.calls import ARRIVAL, call_row
from meetpass.line.timetable import Timetable, planned
from meetpass.line.tracks import Stay, assign_tracks


@frozen
class TrackChange:
    """Tracks count from 1."""

    train: str
    at: str
    time: int
    planned: int
    track: int


def find_track_changes(timetable: Timetable, until: int | None = None) -> list[TrackChange]:
    """Each train keeps its track where that is free. Only planned stops still to come count."""
    line, table = timetable.line, timetable.line.call_table
    stops = table.planned[:, 1] > table.planned[:, 0]
    stops[table.first[:-1]] = stops[table.last] = True
    stops &= ~table.happened[:, ARRIVAL]
    changes = []
    for u in np.unique(table.meetpoint[(timetable.times != table.planned).any(axis=1)]).tolist():
        name, capacity = line.meetpoints[u].name, line.meetpoints[u].capacity
        if capacity is None or capacity == 1:
            continue
        usual = {s.trains: min(s.track, capacity - 1) for s in assign_tracks(planned(line), u)}
        stays = assign_tracks(timetable, u)
        stopping = {s.trains for s in stays if stops[call_row(line, s.trains[0], name)]}
        for stay, track in zip(stays, _tracks(stays, usual, stopping, capacity), strict=True):
            is_changed = stay.trains in stopping and usual[stay.trains] != track < capacity
            if is_changed and (until is None or stay.arrival < until):
                numbers = usual[stay.trains] + 1, track + 1
                changes.append(TrackChange(stay.trains[-1], name, stay.arrival, *numbers))
    return sorted(changes, key=lambda change: change.time)


def _tracks(
    stays: list[Stay],
    usual: dict[tuple[str, ...], int],
    stopping: set[tuple[str, ...]],
    capacity: int,
) -> list[int]:
    """A train that is moved, or has no stop, keeps out of the way of those that stop after it."""
    taken_until: dict[int, int] = {}
    tracks = []
    for n, stay in enumerate(stays):
        free = [t for t in range(capacity) if taken_until.get(t, -1) < stay.arrival] or [capacity]
        wanted = set()
        for later in count(n + 1):
            if later == len(stays) or stays[later].arrival > stay.departure:
                break
            if stays[later].trains in stopping:
                wanted.add(usual[stays[later].trains])
        own = usual[stay.trains]
        if stay.trains in stopping and own in free:
            track = own
        else:
            track = min(free, key=lambda t: (t in wanted, t != own))
        taken_until[track] = stay.departure
        tracks.append(track)
    return tracks
