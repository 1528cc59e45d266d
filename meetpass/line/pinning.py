"""Adding a pin as a dispatcher means it."""

from attrs import evolve

from meetpass.errors import InputError
from meetpass.line.calls import ARRIVAL, DEPARTURE, call_row
from meetpass.line.model import Line
from meetpass.line.pins import check_pin, entry_row, is_pass, pinned_segments
from meetpass.line.present import MeetPin, NoDelayPin, NoHoldPin, Pin, trains_of


def with_pin(line: Line, pin: Pin) -> Line:
    """Two trains meet once, so a new place for their meet or pass replaces the old."""
    check_pin(line, pin)

    def is_replaced(old: Pin) -> bool:
        if isinstance(pin, MeetPin) and isinstance(old, MeetPin):
            return set(trains_of(old)) == set(trains_of(pin))
        return old == pin

    return evolve(line, pins=[*(old for old in line.pins if not is_replaced(old)), pin])


def refusal(line: Line, pin: Pin) -> str:
    """Why the pin comes too late to have any effect, or nothing."""
    happened = line.call_table.happened
    if isinstance(pin, NoDelayPin):
        arrived = happened[line.call_table.last[line.train_number(pin.train)], ARRIVAL]
        return f"train {pin.train} has already arrived" if arrived else ""
    if isinstance(pin, NoHoldPin | MeetPin):
        for train in trains_of(pin):
            ends = line.train(train).calls[-1].at == pin.at
            if happened[call_row(line, train, pin.at), ARRIVAL if ends else DEPARTURE]:
                return f"train {train} has already {'reached' if ends else 'left'} {pin.at}"
        if isinstance(pin, MeetPin) and is_pass(line, pin):
            fast, slow = (happened[call_row(line, t, pin.at), ARRIVAL] for t in trains_of(pin))
            if fast and not slow and line.call_number(pin.train, pin.at):
                return f"train {pin.train} is already ahead of {pin.other}"
        return ""
    entries = [entry_row(line, pin.other, segment) for segment in pinned_segments(line, pin)]
    return f"train {pin.other} has already gone" if happened[entries, DEPARTURE].all() else ""


def check_in_time(line: Line, pin: Pin) -> None:
    check_pin(line, pin)
    if reason := refusal(line, pin):
        raise InputError(reason)
