"""Where a pin applies, and what it says in words."""

from __future__ import annotations

from typing import TYPE_CHECKING

from meetpass.errors import InputError, quote
from meetpass.line.present import MeetPin, NoDelayPin, NoHoldPin, OrderPin, Pin

if TYPE_CHECKING:
    from meetpass.line.model import Line


def is_outbound(line: Line, train_id: str) -> bool:
    first, second = line.train(train_id).calls[:2]
    return line.meetpoint_numbers[first.at] < line.meetpoint_numbers[second.at]


def is_pass(line: Line, pin: MeetPin) -> bool:
    return is_outbound(line, pin.train) == is_outbound(line, pin.other)


def shared_segments(line: Line, one: str, other: str) -> range:
    ends = [
        sorted(line.meetpoint_numbers[line.train(train).calls[end].at] for end in (0, -1))
        for train in (one, other)
    ]
    return range(max(low for low, _ in ends), min(high for _, high in ends))


def pinned_segments(line: Line, pin: OrderPin) -> range:
    if pin.between is None:
        return shared_segments(line, pin.train, pin.other)
    segment = line.segment_between(pin.between)
    return range(segment, segment + 1)


def entry_row(line: Line, train_id: str, segment: int) -> int:
    """The row of the call from which the train enters one of its segments."""
    at = line.meetpoints[segment if is_outbound(line, train_id) else segment + 1].name
    return int(line.call_table.first[line.train_number(train_id)]) + line.call_number(train_id, at)


def check_pin(line: Line, pin: Pin) -> None:
    calls = line.train(pin.train).calls
    if isinstance(pin, NoHoldPin) and line.call_number(pin.train, pin.at) == len(calls) - 1:
        raise InputError(f"train {pin.train} ends at {quote(pin.at)}, so it is never held there")
    if not isinstance(pin, MeetPin | OrderPin):
        return
    if pin.train == pin.other:
        raise InputError(f"it names train {pin.train} twice, and needs two trains")
    if not (shared := shared_segments(line, pin.train, pin.other)):
        raise InputError(f"trains {pin.train} and {pin.other} share no segment")
    if isinstance(pin, MeetPin):
        line.call_number(pin.train, pin.at)
        line.call_number(pin.other, pin.at)
    elif (segment := pinned_segments(line, pin)[0]) not in shared:
        name = line.segment_name(segment)
        raise InputError(f"trains {pin.train} and {pin.other} do not both run on {name}")


def is_sound(line: Line, pin: Pin) -> bool:
    try:
        check_pin(line, pin)
    except InputError:
        return False
    return True


def describe_pin(line: Line, pin: Pin) -> str:
    if isinstance(pin, NoDelayPin):
        return f"{pin.train} is not delayed"
    if isinstance(pin, NoHoldPin):
        return f"{pin.train} is not held at {pin.at}"
    if isinstance(pin, MeetPin):
        verb = "passes" if is_pass(line, pin) else "meets"
        return f"{pin.train} {verb} {pin.other} at {pin.at}"
    where = f" on {line.segment_name(line.segment_between(pin.between))}" if pin.between else ""
    return f"{pin.train} goes before {pin.other}{where}"
