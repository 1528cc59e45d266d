"""Checks that the parts of a line fit together."""

from __future__ import annotations

from collections.abc import Iterable, Sized
from typing import TYPE_CHECKING

from meetpass import limits
from meetpass.clock import format_time
from meetpass.errors import InputError, place, quote, unknown
from meetpass.line.parts import Demand, Train, Turnaround, Window
from meetpass.line.pins import check_pin

if TYPE_CHECKING:
    from meetpass.line.model import Line


def check_line(line: Line) -> None:
    _check_sizes(line)
    check_unique("meetpoint", (meetpoint.name for meetpoint in line.meetpoints))
    check_unique("class", (train_class.name for train_class in line.classes))
    check_unique("train", (train.id for train in line.trains))
    classes = {train_class.name for train_class in line.classes}
    names = [meetpoint.name for meetpoint in line.meetpoints]
    for train in line.trains:
        with place(f"train {train.id}"):
            _check_route(line, names, train)
            if train.train_class is not None and train.train_class not in classes:
                raise unknown("class", train.train_class, classes)
    for number, disturbance in enumerate(line.disturbances, 1):
        with place(f"disturbance {number}"):
            if isinstance(disturbance, Window):
                line.segment_number(disturbance)
            else:
                line.call_number(disturbance.train, disturbance.at)
    for number, connection in enumerate(line.connections, 1):
        with place(f"connection {number}"):
            line.call_number(connection.feeder, connection.at)
            line.call_number(connection.onward, connection.at)
            if connection.feeder == connection.onward:
                raise InputError(f"train {connection.feeder} cannot connect to itself")
    check_demand(line.demand, names, "meetpoint")
    _check_turnarounds(line)
    _check_reports(line)
    for number, pin in enumerate(line.pins, 1):
        with place(f"pin {number}"):
            check_pin(line, pin)


def check_count(what: str, items: Sized, limit: int) -> None:
    if len(items) > limit:
        raise InputError(f"{len(items):,} {what} are more than the limit of {limit:,}")


def check_demand(demand: Iterable[Demand], places: Iterable[str], what: str) -> None:
    known = dict.fromkeys(places)
    for number, entry in enumerate(demand, 1):
        for name in (entry.origin, entry.destination):
            if name not in known:
                raise InputError(f"demand {number}: {unknown(what, name, known)}")


def _check_sizes(line: Line) -> None:
    check_count("meetpoints", line.meetpoints, limits.MAX_MEETPOINTS)
    check_count("trains", line.trains, limits.MAX_TRAINS)
    check_count("calls", range(sum(len(train.calls) for train in line.trains)), limits.MAX_CALLS)
    for what in ("classes", "disturbances", "connections", "turnarounds", "demand", "pins"):
        check_count(f"entries in {what}", getattr(line, what), limits.MAX_LIST_ENTRIES)
    check_count("reports", line.reports, 2 * limits.MAX_CALLS)
    count = len(line.meetpoints)
    if count < 2:
        raise InputError(f"meetpoints: a line needs at least 2, not {count}")
    if len(line.segments) != count - 1:
        raise InputError(
            f"segments: {count} meetpoints need {count - 1}, one between each two neighbours, "
            f"not {len(line.segments)}"
        )


def check_unique(what: str, names: Iterable[str]) -> None:
    seen: dict[str, int] = {}
    for number, name in enumerate(names, 1):
        if seen.setdefault(name, number) != number:
            raise InputError(
                f"duplicate {what} {quote(name)}: entries {seen[name]} and {number} share that name"
            )


def _check_route(line: Line, names: list[str], train: Train) -> None:
    stops = [call.at for call in train.calls]
    start, count = line.meetpoint_numbers.get(stops[0], -1), len(stops)
    if start >= 0 and stops in (names[start : start + count], names[start::-1][:count]):
        return
    route: list[int] = []
    for number, name in enumerate(stops, 1):
        with place(f"call {number}"):
            here = line.meetpoint_number(name)
            if here in route:
                raise InputError(f"it calls at {quote(name)} twice; a train runs in one direction")
            if route and abs(here - route[-1]) != 1:
                skipped = names[route[-1] + (1 if here > route[-1] else -1)]
                raise InputError(
                    f"{quote(name)} does not follow {quote(names[route[-1]])}: "
                    f"{quote(skipped)} lies between, and a train lists every meetpoint it passes"
                )
        route.append(here)


def _check_reports(line: Line) -> None:
    if line.reports and line.now is None:
        raise InputError('reports: they need "now", the present moment')
    for number, report in enumerate(line.reports, 1):
        try:
            line.call_number(report.train, report.at)
            if line.now is not None and report.time > line.now:
                times = format_time(report.time), format_time(line.now)
                raise InputError("{} is later than now, {}".format(*times))
        except InputError as error:
            raise InputError(f"report {number}: {error}") from None


def _check_turnarounds(line: Line) -> None:
    following: dict[str, str] = {}
    formed: set[str] = set()
    for number, turnaround in enumerate(line.turnarounds, 1):
        with place(f"turnaround {number}"):
            _check_turnaround(line, turnaround)
            if turnaround.arriving in following:
                raise InputError(
                    f"train {turnaround.arriving} already continues as "
                    f"{following[turnaround.arriving]}"
                )
            if turnaround.leaving in formed:
                raise InputError(f"another train already continues as {turnaround.leaving}")
        following[turnaround.arriving] = turnaround.leaving
        formed.add(turnaround.leaving)
    for train_id in following.keys() - formed:
        while train_id in following:
            train_id = following.pop(train_id)
    if following:
        raise InputError(f"turnarounds: train {min(following)} would continue as itself")


def _check_turnaround(line: Line, turnaround: Turnaround) -> None:
    arriving, leaving = line.train(turnaround.arriving), line.train(turnaround.leaving)
    last, first = arriving.calls[-1], leaving.calls[0]
    if last.at != first.at:
        raise InputError(
            f"train {arriving.id} ends at {last.at}, but {leaving.id} starts at {first.at}"
        )
    if first.departure < last.arrival:
        raise InputError(
            f"train {leaving.id} leaves {first.at} at {format_time(first.departure)}, "
            f"before {arriving.id} arrives at {format_time(last.arrival)}"
        )
