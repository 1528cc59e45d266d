"""Moving trains and their calls in time."""

from collections.abc import Iterable, Mapping

from attrs import evolve

from meetpass.clock import format_duration, format_time
from meetpass.errors import InputError
from meetpass.limits import DAY_S, MAX_TIME_S
from meetpass.line.editing.typed import TypedTime
from meetpass.line.model import Line
from meetpass.line.parts import Call, Train


def with_trains(line: Line, changed: Iterable[Train]) -> Line:
    """The line with these trains in place of those of the same ids."""
    trains = list(line.trains)
    for train in changed:
        trains[line.train_number(train.id)] = train
    return evolve(line, trains=trains)


def shift_trains(line: Line, ids: Iterable[str], seconds: int) -> Line:
    """Move whole trains later, or earlier when `seconds` is negative."""
    return with_trains(line, [shifted(line.train(train_id), seconds) for train_id in ids])


def lengthen_stop(line: Line, train_id: str, at: str, seconds: int) -> Line:
    """Move one departure and the rest of the run with it, so that no running time changes."""
    train, position = line.train(train_id), line.call_number(train_id, at)
    return with_trains(line, [lengthened(train, position, seconds)])


def shifted(train: Train, seconds: int) -> Train:
    return evolve(train, calls=_later(train, train.calls, seconds))


def lengthened(train: Train, position: int, seconds: int) -> Train:
    call = train.calls[position]
    dwell = call.departure - call.arrival + seconds
    if dwell < 0:
        raise InputError(
            f"train {train.id} cannot leave {call.at} before it arrives there at "
            f"{format_time(call.arrival)}"
        )
    rest = _later(train, train.calls[position + 1 :], seconds)
    least = _at_most(call.min_dwell_s, dwell) if seconds < 0 else call.min_dwell_s
    stop = evolve(call, departure=call.departure + seconds, min_dwell_s=least)
    return evolve(train, calls=[*train.calls[:position], stop, *rest])


def with_arrival(train: Train, position: int, time: int) -> Train:
    """Change the run to a call. The rest of the train follows, keeping its stops and runs."""
    call = train.calls[position]
    if position == 0:
        if time > call.departure:
            raise InputError(
                f"train {train.id} must be at {call.at} by its departure at "
                f"{format_time(call.departure)}"
            )
        least = _at_most(call.min_dwell_s, call.departure - time)
        first = evolve(call, arrival=time, min_dwell_s=least)
        return evolve(train, calls=[first, *train.calls[1:]])
    before = train.calls[position - 1]
    if time < before.departure:
        raise InputError(
            f"train {train.id} cannot reach {call.at} at {format_time(time)}, before it leaves "
            f"{before.at} at {format_time(before.departure)}"
        )
    if time < call.arrival:
        before = evolve(before, min_run_s=_at_most(before.min_run_s, time - before.departure))
    rest = _later(train, train.calls[position:], time - call.arrival)
    return evolve(train, calls=[*train.calls[: position - 1], before, *rest])


def with_departure(train: Train, position: int, time: int) -> Train:
    """Change the stop at a call. At the first call the whole train moves."""
    seconds = time - train.calls[position].departure
    return lengthened(train, position, seconds) if position else shifted(train, seconds)


def with_dwell(train: Train, position: int, seconds: int) -> Train:
    """At its first call a train stands before its departure. Elsewhere the rest follows."""
    call = train.calls[position]
    if position:
        return with_departure(train, position, call.arrival + seconds)
    if seconds > call.departure:
        raise InputError(f"train {train.id} would be at {call.at} before 00:00 of the first day")
    return with_arrival(train, 0, call.departure - seconds)


def with_typed_times(train: Train, position: int, times: Mapping[str, TypedTime | None]) -> Train:
    """Give a call the `arrival` or `departure` typed for it. One left empty equals the other."""
    call, arrival, departure = train.calls[position], times.get("arrival"), times.get("departure")
    if position == 0:
        if "departure" in times:
            if (start := departure or arrival) is None:
                raise InputError("a train needs a time of departure")
            train = with_departure(train, 0, start.instead_of(call.departure))
        leaves = train.calls[0].departure
        if "arrival" in times:
            train = with_arrival(train, 0, arrival.instead_of(leaves) if arrival else leaves)
        return train
    previous = train.calls[position - 1].departure
    if arrival is not None:
        train = with_arrival(train, position, arrival.after(previous))
    elif "arrival" in times and (departure is not None or "departure" not in times):
        passes = departure.after(previous) if departure else call.departure
        return with_dwell(with_arrival(train, position, passes), position, 0)
    if "departure" not in times:
        return train
    arrives = train.calls[position].arrival
    return with_departure(train, position, departure.after(arrives) if departure else arrives)


def _at_most(least: int | None, planned: int) -> int | None:
    """A least time longer than the planned one would make the train late by plan."""
    return None if least is None else min(least, planned)


def _later(train: Train, calls: Iterable[Call], seconds: int) -> list[Call]:
    moved = []
    for call in calls:
        if call.arrival + seconds < 0:
            early = format_duration(-call.arrival - seconds)
            raise InputError(f"train {train.id} would start {early} before 00:00 of the first day")
        if call.departure + seconds > MAX_TIME_S:
            raise InputError(
                f"train {train.id} would run past the limit of {MAX_TIME_S // DAY_S} days"
            )
        times = call.arrival + seconds, call.departure + seconds
        moved.append(Call(call.at, *times, call.min_dwell_s, call.min_run_s))
    return moved
