"""Pins as arcs between events, for the search. The verifier reads them in its own way."""

from collections.abc import Iterator

from meetpass.line.calls import ARRIVAL, DEPARTURE, call_row
from meetpass.line.model import Line
from meetpass.line.pins import entry_row, is_pass, pinned_segments
from meetpass.line.present import MeetPin, NoDelayPin, OrderPin, Pin

Arc = tuple[int, int, int]
"""A tail, a head and a lag."""


def pin_demands(line: Line, pin: Pin) -> Iterator[list[Arc]]:
    """Lists of one or two arcs, of which one must hold. What has happened is left alone."""
    table = line.call_table
    happened, forecast = table.happened.ravel(), table.forecast.ravel()

    def deadline(event: int) -> Arc:
        return event, len(forecast), -int(forecast[event])

    if isinstance(pin, MeetPin):
        yield from ([(a, b, 0)] for a, b in _at_the_meet(line, pin) if not happened[b])
    elif isinstance(pin, OrderPin):
        for segment in pinned_segments(line, pin):
            a, b = (2 * entry_row(line, t, segment) + DEPARTURE for t in (pin.train, pin.other))
            if not happened[b]:
                yield from ([(a, b, 0)], [(a + 1, b + 1, 0)])
    elif isinstance(pin, NoDelayPin):
        rows = table.rows(line.train_number(pin.train))
        events = range(2 * rows.start + DEPARTURE, 2 * rows.stop - 1)
        yield from ([deadline(event)] for event in events if not happened[event])
    else:
        row = call_row(line, pin.train, pin.at)
        arrival, departure, dwell = 2 * row, 2 * row + 1, int(table.min_dwell[row])
        if happened[departure]:
            return
        if happened[arrival] or row in table.first:
            yield [deadline(departure)]
        elif forecast[arrival] + dwell == forecast[departure]:
            yield [(departure, arrival, -dwell)]
        else:
            yield [(departure, arrival, -dwell), deadline(departure)]


def _at_the_meet(line: Line, pin: MeetPin) -> Iterator[tuple[int, int]]:
    table = line.call_table
    one, other = (call_row(line, train, pin.at) for train in (pin.train, pin.other))
    comes = {row: row not in table.first for row in (one, other)}
    goes = {row: row not in table.last for row in (one, other)}
    if is_pass(line, pin):
        if comes[one] and comes[other]:
            yield 2 * other + ARRIVAL, 2 * one + ARRIVAL
        if goes[one] and goes[other]:
            yield 2 * one + DEPARTURE, 2 * other + DEPARTURE
        return
    for coming, going in ((one, other), (other, one)):
        if comes[coming] and goes[going]:
            yield 2 * coming + ARRIVAL, 2 * going + DEPARTURE
