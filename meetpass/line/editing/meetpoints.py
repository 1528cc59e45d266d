"""Renaming, inserting, moving and deleting meetpoints, with everything that touches them."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise

from attrs import evolve

from meetpass.errors import InputError
from meetpass.line.editing import running
from meetpass.line.editing.draft import Draft, refuse_repeats
from meetpass.line.model import Line
from meetpass.line.parts import (
    Call,
    Delay,
    Disturbance,
    Meetpoint,
    Segment,
    SpeedRestriction,
    Train,
    Window,
)


def update_meetpoints(line: Line, changed: Mapping[int, Meetpoint]) -> Line:
    """Replace meetpoints by position. Those past the end are new: placed by their km, or last."""
    draft, count = Draft(line), len(line.meetpoints)
    renamed = {}
    for position, meetpoint in changed.items():
        if position < count:
            draft.meetpoints[position] = meetpoint
            if meetpoint.name != line.meetpoints[position].name:
                renamed[line.meetpoints[position].name] = meetpoint.name
    added = [changed[position] for position in sorted(changed) if position >= count]
    refuse_repeats("meetpoint", [*draft.names, *(meetpoint.name for meetpoint in added)])
    if renamed:
        draft.rename_meetpoints(renamed)
    for meetpoint in added:
        place = place_by_km(draft.meetpoints, meetpoint.km)
        _insert(draft, len(draft.meetpoints) if place is None else place, meetpoint)
    return draft.finish()


def insert_meetpoint(line: Line, position: int, meetpoint: Meetpoint) -> Line:
    """Trains that cross the divided segment run through the new meetpoint, in the same time."""
    draft = Draft(line)
    refuse_repeats("meetpoint", [*draft.names, meetpoint.name])
    _insert(draft, position, meetpoint)
    return draft.finish()


def delete_meetpoints(line: Line, positions: Iterable[int]) -> Line:
    """Trains keep their times elsewhere. Those that start or end there are cut back."""
    draft, positions = Draft(line), sorted(set(positions), reverse=True)
    if len(line.meetpoints) - len(positions) < 2:
        raise InputError("a line needs at least two meetpoints")
    for position in positions:
        _delete(draft, position)
    draft.drop_orphans()
    return draft.finish()


def move_meetpoint(line: Line, position: int, to: int) -> Line:
    """Put a meetpoint elsewhere in the order. The segments stay where they are.

    Every train keeps its ends, its departure, its stops and its time over each segment. The km
    stay in place too, if they would otherwise fall out of order.
    """
    if not 0 <= to < len(line.meetpoints):
        raise InputError(f"{line.meetpoints[position].name} is already at the end of the line")
    draft = Draft(line)
    draft.meetpoints.insert(to, draft.meetpoints.pop(position))
    if km_in_order(line.meetpoints) and not km_in_order(draft.meetpoints):
        places = zip(draft.meetpoints, line.meetpoints, strict=True)
        draft.meetpoints = [evolve(new, km=old.km) for new, old in places]
    names = draft.names
    numbers = {name: u for u, name in enumerate(names)}
    speeds = {c.name: running.runs_at_speed(line, c.speed_kmh) for c in line.classes}
    speeds[""] = running.runs_at_speed(line, None)
    for number, train in enumerate(line.trains):
        start, end = numbers[train.calls[0].at], numbers[train.calls[-1].at]
        path = names[start : end + 1] if start < end else names[end : start + 1][::-1]
        if path != [call.at for call in train.calls]:
            runs = running.runs_like(line, train, speeds[train.train_class or ""])
            draft.trains[number] = _over(train, numbers, path, runs)
    draft.change_windows(lambda w: [evolve(w, between=names[line.segment_number(w) :][:2])])
    draft.drop_orphans()
    return draft.finish()


def km_in_order(meetpoints: Sequence[Meetpoint]) -> bool:
    """Whether the km that are given only rise, or only fall."""
    posts = [meetpoint.km for meetpoint in meetpoints if meetpoint.km is not None]
    return posts in (sorted(posts), sorted(posts, reverse=True))


def place_by_km(meetpoints: Sequence[Meetpoint], km: float | None) -> int | None:
    """The position that a new meetpoint has by its km, if the km of the others tell."""
    posts = [
        (u, meetpoint.km) for u, meetpoint in enumerate(meetpoints) if meetpoint.km is not None
    ]
    if km is None or len(posts) < 2 or not km_in_order(meetpoints):
        return None
    sign = 1 if posts[-1][1] >= posts[0][1] else -1
    return next((u for u, post in posts if sign * post > sign * km), len(meetpoints))


def _over(
    train: Train, numbers: Mapping[str, int], path: list[str], runs: list[running.Span]
) -> Train:
    first, last = train.calls[0], train.calls[-1]
    calls = running.timed_calls(numbers, path, first.departure, runs, running.stops_of(train))
    calls[0] = evolve(first, min_run_s=calls[0].min_run_s)
    end = calls[-1].arrival
    calls[-1] = evolve(last, arrival=end, departure=end + last.departure - last.arrival)
    return evolve(train, calls=calls)


def _insert(draft: Draft, position: int, new: Meetpoint) -> None:
    if 0 < position < len(draft.meetpoints):
        before, after = draft.meetpoints[position - 1 : position + 1]
        part, whole = running.distance_km(before, new), running.distance_km(before, after)
        rest = running.distance_km(new, after)
        share = part / whole if part and rest and whole and max(part, rest) < whole else 0.5
        shares = {(before.name, after.name): share, (after.name, before.name): 1 - share}
        draft.trains = [_through(train, new.name, shares) for train in draft.trains]
        draft.change_windows(lambda window: _divided(window, new.name, shares))
    pattern = min(max(position - 1, 0), len(draft.segments) - 1)
    draft.segments.insert(pattern, draft.segments[pattern])
    draft.meetpoints.insert(position, new)


_Shares = Mapping[tuple[str, str], float]


def _through(train: Train, name: str, shares: _Shares) -> Train:
    for position, (call, following) in enumerate(pairwise(train.calls)):
        share = shares.get((call.at, following.at))
        if share is None:
            continue
        time = call.departure + round(share * (following.arrival - call.departure))
        first = second = None
        if call.min_run_s is not None:
            first = round(share * call.min_run_s)
            second = call.min_run_s - first
        pair = evolve(call, min_run_s=first), Call(name, time, time, min_run_s=second)
        return evolve(train, calls=[*train.calls[:position], *pair, *train.calls[position + 1 :]])
    return train


def _divided(window: Window, name: str, shares: _Shares) -> list[Window]:
    if window.between not in shares:
        return [window]
    pairs = (window.between[0], name), (name, window.between[1])
    if isinstance(window, SpeedRestriction):
        first = round(shares[window.between] * window.run_s)
        runs = zip(pairs, (first, window.run_s - first), strict=True)
        return [evolve(window, between=pair, run_s=run) for pair, run in runs]
    return [evolve(window, between=pair) for pair in pairs]


def _delete(draft: Draft, position: int) -> None:
    names, name = draft.names, draft.meetpoints[position].name
    if 0 < position < len(names) - 1:
        _join_windows(draft, names[position - 1], name, names[position + 1])
        draft.segments[position - 1 : position + 1] = [
            _joined(*draft.segments[position - 1 : position + 1])
        ]
    else:
        del draft.segments[max(position - 1, 0)]
    del draft.meetpoints[position]
    trains = {train.id: train for train in draft.trains}
    draft.disturbances = [_carried_on(d, trains, name) for d in draft.disturbances]
    draft.trains = [left for train in draft.trains if (left := _past(train, name))]


def _joined(first: Segment, second: Segment) -> Segment:
    """The stricter of each rule."""
    stated = first.clearance_s is not None or second.clearance_s is not None
    return Segment(
        min(first.tracks, second.tracks),
        max(first.headway_s, second.headway_s),
        max(first.clearance, second.clearance) if stated else None,
        first.one_train or second.one_train,
    )


def _least_run(call: Call, following: Call) -> int:
    return following.arrival - call.departure if call.min_run_s is None else call.min_run_s


def _past(train: Train, name: str) -> Train | None:
    """The train without its call there, or None if no run is left."""
    calls = list(train.calls)
    position = next((p for p, call in enumerate(calls) if call.at == name), None)
    if position is None:
        return train
    if len(calls) == 2:
        return None
    gone = calls.pop(position)
    if position == 0:
        calls[0] = evolve(calls[0], arrival=calls[0].departure, min_dwell_s=None)
    elif position == len(calls):
        calls[-1] = Call(calls[-1].at, calls[-1].arrival, calls[-1].arrival)
    elif gone.min_run_s is not None or calls[position - 1].min_run_s is not None:
        least = _least_run(calls[position - 1], gone) + _least_run(gone, calls[position])
        calls[position - 1] = evolve(calls[position - 1], min_run_s=least)
    return evolve(train, calls=calls)


def _carried_on(disturbance: Disturbance, trains: Mapping[str, Train], name: str) -> Disturbance:
    """A train that was late or slow at a deleted meetpoint is so from its next call."""
    if isinstance(disturbance, Window) or disturbance.at != name or disturbance.train not in trains:
        return disturbance
    for position, (call, following) in enumerate(pairwise(trains[disturbance.train].calls)):
        if call.at == name:
            if isinstance(disturbance, Delay):
                delayed = evolve(disturbance, at=following.at)
                return evolve(delayed, event="arrival" if position else "departure")
            return evolve(disturbance, at=following.at)
    return disturbance


def _join_windows(draft: Draft, before: str, name: str, after: str) -> None:
    """Stretch windows over the joined segment. One that lay on both halves becomes one."""
    restricted = {
        (frozenset(d.between), d.start, d.end): d.run_s
        for d in draft.disturbances
        if isinstance(d, SpeedRestriction)
    }
    seen = set()

    def stretch(window: Window) -> list[Window]:
        if name not in window.between or not {before, after} & set(window.between):
            return [window]
        far = after if before in window.between else before
        new = evolve(window, between=(before, after))
        if isinstance(new, SpeedRestriction):
            half = frozenset((name, far))
            other = restricted.get((half, new.start, new.end))
            rest = _fastest_run(draft.trains, half) if other is None else other
            new = evolve(new, run_s=new.run_s + rest)
        if new in seen:
            return []
        seen.add(new)
        return [new]

    draft.change_windows(stretch)


def _fastest_run(trains: Iterable[Train], ends: frozenset[str]) -> int:
    runs = (run for train in trains for run in pairwise(train.calls))
    return min((_least_run(a, b) for a, b in runs if {a.at, b.at} == ends), default=0)
