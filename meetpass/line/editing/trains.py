"""Adding, changing and deleting trains."""

from collections.abc import Iterable, Mapping, Sequence

from attrs import evolve

from meetpass.errors import InputError
from meetpass.line.editing import running
from meetpass.line.editing.classes import in_class
from meetpass.line.editing.draft import Draft, put, refuse_repeats
from meetpass.line.editing.running import Span
from meetpass.line.editing.timing import shifted
from meetpass.line.model import Line
from meetpass.line.parts import Call, Train

USUAL_PRIORITY = 2


def build_train(
    line: Line,
    train_id: str,
    train_class: str | None,
    ends: tuple[str, str],
    departure: int,
    *,
    runs: Sequence[Span] | None = None,
    stops: Mapping[str, Span] | None = None,
) -> Train:
    """A train for this line. `runs`, one for each segment, default to the speed of its class."""
    runs = runs or running.runs_at_speed(line, running.class_speed(line, train_class))
    names = running.route(line, *ends)
    calls = running.timed_calls(line.meetpoint_numbers, names, departure, runs, stops or {})
    return in_class(line, Train(train_id, USUAL_PRIORITY, calls), train_class)


def usual_stops(line: Line, train_class: str | None) -> dict[str, Span]:
    """The stops of the class's longest train, the latest added among equals."""
    peers = [train for train in reversed(line.trains) if train.train_class == train_class]
    return running.stops_of(max(peers, key=lambda train: len(train.calls))) if peers else {}


def add_trains(line: Line, trains: Iterable[Train]) -> Line:
    return update_trains(line, dict(enumerate(trains, len(line.trains))))


def update_trains(line: Line, changed: Mapping[int, Train]) -> Line:
    """Replace trains by position, or add them past the end.

    What refers to a train follows its new id, and is dropped if the train no longer runs there.
    """
    draft = Draft(line)
    draft.trains = put(line.trains, changed)
    refuse_repeats("train", (train.id for train in draft.trains))
    pairs = list(zip(line.trains, draft.trains, strict=False))
    draft.rename_trains({old.id: new.id for old, new in pairs if old.id != new.id})
    rerouted = {new.id for old, new in pairs if ends_of(old) != ends_of(new)}
    if rerouted:
        # A turnaround that only times have broken stays, so that the change is refused.
        kept = [t for t in draft.turnarounds if not rerouted & {t.arriving, t.leaving}]
        draft.drop_orphans()
        draft.turnarounds = list(dict.fromkeys([*draft.turnarounds, *kept]))
    return draft.finish()


def delete_trains(line: Line, ids: Iterable[str]) -> Line:
    """With their disturbances, connections and turnarounds."""
    draft, gone = Draft(line), {line.train(train_id).id for train_id in ids}
    draft.trains = [train for train in line.trains if train.id not in gone]
    draft.drop_orphans()
    return draft.finish()


def ends_of(train: Train) -> tuple[str, str]:
    return train.calls[0].at, train.calls[-1].at


def with_ends(line: Line, train: Train, origin: str, destination: str) -> Train:
    """Cut back or extend a train. It keeps its times where it still runs the same way."""
    if (origin, destination) == ends_of(train):
        return train
    names = running.route(line, origin, destination)
    runs, stops = running.runs_like(line, train), running.stops_of(train)
    calls = running.timed_calls(line.meetpoint_numbers, names, 0, runs, stops)
    new = {call.at: call for call in calls}
    start = train.calls[0].departure
    for old, following in zip(train.calls, train.calls[1:], strict=False):
        if {old.at, following.at} <= new.keys() and names.index(old.at) < names.index(following.at):
            start = old.departure - new[old.at].departure
            break
    changed = shifted(evolve(train, calls=calls), start)
    return evolve(changed, calls=_with_standing(train, list(changed.calls)))


def remove_calls(line: Line, train_id: str, positions: Iterable[int]) -> Line:
    """Cut a train back from its ends. At a removed call on the way it runs through instead."""
    train, gone = line.train(train_id), set(positions)
    kept = [position for position in range(len(train.calls)) if position not in gone]
    if len(kept) < 2:
        raise InputError("a train needs at least two calls; to delete it, use the table of trains")
    calls, saved = [], 0
    for position, call in enumerate(train.calls):
        arrival = call.arrival - saved
        if position in gone and kept[0] < position < kept[-1]:
            saved += call.departure - call.arrival
            call = evolve(call, min_dwell_s=None)
        calls.append(evolve(call, arrival=arrival, departure=call.departure - saved))
    changed = with_ends(line, evolve(train, calls=calls), calls[kept[0]].at, calls[kept[-1]].at)
    return update_trains(line, {line.train_number(train_id): changed})


def _with_standing(old: Train, calls: list[Call]) -> list[Call]:
    """An end that stays the same keeps the time that the train stands there."""
    first, last = old.calls[0], old.calls[-1]
    if (calls[0].at, calls[0].departure) == (first.at, first.departure):
        calls[0] = evolve(first, min_run_s=calls[0].min_run_s)
    if (calls[-1].at, calls[-1].arrival) == (last.at, last.arrival):
        calls[-1] = last
    return calls
