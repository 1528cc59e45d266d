"""Turnarounds and connections, and which trains they could join."""

from attrs import evolve

from meetpass.errors import InputError
from meetpass.line.model import Line
from meetpass.line.parts import Call, Connection, Turnaround


def add_turnaround(line: Line, turnaround: Turnaround) -> Line:
    refuse_continuing(line, turnaround.arriving)
    return evolve(line, turnarounds=[*line.turnarounds, turnaround])


def refuse_continuing(line: Line, train_id: str) -> None:
    for turnaround in line.turnarounds:
        if turnaround.arriving == train_id:
            raise InputError(f"train {train_id} already continues as {turnaround.leaving}")


def call_at(line: Line, train_id: str, at: str) -> Call:
    return line.train(train_id).calls[line.call_number(train_id, at)]


def possible_continuations(line: Line, train_id: str) -> list[str]:
    """The trains that this one could continue as, the soonest first."""
    last = line.train(train_id).calls[-1]
    formed = {t.leaving for t in line.turnarounds if t.arriving != train_id} | {train_id}
    starts = [
        (train.calls[0].departure, train.id)
        for train in line.trains
        if train.calls[0].at == last.at and train.id not in formed
    ]
    return [other for departure, other in sorted(starts) if departure >= last.arrival]


def possible_connections(line: Line, train_id: str, at: str) -> list[str]:
    """The other trains that leave there: the soonest after this one's arrival first."""
    arrival = call_at(line, train_id, at).arrival
    waits = [
        (call.departure - arrival, train.id)
        for train in line.trains
        if train.id != train_id
        for call in train.calls[:-1]
        if call.at == at
    ]
    return [other for _, other in sorted(waits, key=lambda wait: (wait[0] < 0, abs(wait[0])))]


def planned_wait(line: Line, link: Turnaround | Connection) -> int:
    """The seconds from the arrival to the departure that a link joins. They may be negative."""
    if isinstance(link, Turnaround):
        last, first = line.train(link.arriving).calls[-1], line.train(link.leaving).calls[0]
    else:
        last, first = call_at(line, link.feeder, link.at), call_at(line, link.onward, link.at)
    return first.departure - last.arrival
