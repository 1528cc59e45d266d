"""A line in the middle of a change, when its parts need not fit together yet."""

from collections.abc import Callable, Iterable, Mapping
from itertools import pairwise
from typing import Any, TypeVar

from attrs import evolve

from meetpass.errors import InputError, quote
from meetpass.line.model import Line
from meetpass.line.parts import Disturbance, Train, Turnaround, Window
from meetpass.line.pins import is_sound

_T = TypeVar("_T")


class Draft:
    """The lists of a line, open to change. `finish` checks them once, however much changed."""

    def __init__(self, line: Line) -> None:
        self._line = line
        self.meetpoints = list(line.meetpoints)
        self.segments = list(line.segments)
        self.trains = list(line.trains)
        self.disturbances = list(line.disturbances)
        self.connections = list(line.connections)
        self.turnarounds = list(line.turnarounds)
        self.demand = list(line.demand)
        self.reports = list(line.reports)
        self.pins = list(line.pins)

    @property
    def names(self) -> list[str]:
        return [meetpoint.name for meetpoint in self.meetpoints]

    def rename_trains(self, new: Mapping[str, str]) -> None:
        """Make whatever refers to these trains follow their new ids."""
        self.disturbances = _renamed(self.disturbances, new, "train")
        self.connections = _renamed(self.connections, new, "feeder", "onward")
        self.turnarounds = _renamed(self.turnarounds, new, "arriving", "leaving")
        self.reports = _renamed(self.reports, new, "train")
        self.pins = _renamed(self.pins, new, "train", "other")

    def rename_meetpoints(self, new: Mapping[str, str]) -> None:
        """Make whatever refers to these meetpoints follow their new names."""
        self.trains = [evolve(t, calls=_renamed(t.calls, new, "at")) for t in self.trains]
        self.disturbances = _renamed(self.disturbances, new, "at")
        self.change_windows(lambda w: [evolve(w, between=[new.get(n, n) for n in w.between])])
        self.connections = _renamed(self.connections, new, "at")
        self.demand = _renamed(self.demand, new, "origin", "destination")
        self.reports = _renamed(self.reports, new, "at")
        self.pins = [
            evolve(pin, between=[new.get(name, name) for name in ends])
            if (ends := getattr(pin, "between", None))
            else pin
            for pin in _renamed(self.pins, new, "at")
        ]

    def change_windows(self, change: Callable[[Window], Iterable[Any]]) -> None:
        """Put what `change` gives in the place of each closure and speed restriction."""
        old, self.disturbances = self.disturbances, []
        for disturbance in old:
            if isinstance(disturbance, Window):
                self.disturbances += change(disturbance)
            else:
                self.disturbances.append(disturbance)

    def drop_orphans(self) -> None:
        """Drop whatever refers to a train, call or segment that is gone."""
        trains = {train.id: train for train in self.trains}
        names = set(self.names)
        neighbours = {frozenset(pair) for pair in pairwise(self.names)}

        def calls(train_id: str, at: str) -> bool:
            return train_id in trains and any(call.at == at for call in trains[train_id].calls)

        def stands(disturbance: Disturbance) -> bool:
            if isinstance(disturbance, Window):
                return frozenset(disturbance.between) in neighbours
            return calls(disturbance.train, disturbance.at)

        self.disturbances = list(filter(stands, self.disturbances))
        self.connections = [
            c for c in self.connections if calls(c.feeder, c.at) and calls(c.onward, c.at)
        ]
        self.turnarounds = [t for t in self.turnarounds if _joins(t, trains)]
        self.demand = [d for d in self.demand if {d.origin, d.destination} <= names]
        self.reports = [report for report in self.reports if calls(report.train, report.at)]

    def finish(self) -> Line:
        """A pin goes with the trains, calls or segment that it needs."""
        line = self._without_pins()
        kept = [pin for pin in self.pins if is_sound(line, pin)]
        return evolve(line, pins=kept) if kept else line

    def _without_pins(self) -> Line:
        return evolve(
            self._line,
            meetpoints=self.meetpoints,
            segments=self.segments,
            trains=self.trains,
            disturbances=self.disturbances,
            connections=self.connections,
            turnarounds=self.turnarounds,
            demand=self.demand,
            reports=self.reports,
            pins=(),
        )


def put(items: Iterable[_T], changed: Mapping[int, _T]) -> list[_T]:
    """The items with some replaced, by position. Positions past the end add items."""
    return [item for _, item in sorted({**dict(enumerate(items)), **changed}.items())]


def without(items: Iterable[_T], positions: Iterable[int]) -> list[_T]:
    gone = set(positions)
    return [item for position, item in enumerate(items) if position not in gone]


def refuse_repeats(what: str, names: Iterable[str]) -> None:
    seen = set()
    for name in names:
        if name in seen:
            raise InputError(f"there is already a {what} {quote(name)}")
        seen.add(name)


def losses(before: Line, after: Line) -> dict[str, int]:
    """How many entries each list of the line has lost."""
    lists = ("trains", "turnarounds", "connections", "disturbances", "demand", "reports", "pins")
    lost = {name: len(getattr(before, name)) - len(getattr(after, name)) for name in lists}
    return {name: count for name, count in lost.items() if count > 0}


def _joins(turnaround: Turnaround, trains: Mapping[str, Train]) -> bool:
    if turnaround.arriving not in trains or turnaround.leaving not in trains:
        return False
    last, first = trains[turnaround.arriving].calls[-1], trains[turnaround.leaving].calls[0]
    return last.at == first.at and last.arrival <= first.departure


def _renamed(records: Iterable[Any], new: Mapping[str, str], *fields: str) -> list[Any]:
    renamed = []
    for record in records:
        changes = {f: new[name] for f in fields if (name := getattr(record, f, "")) in new}
        renamed.append(evolve(record, **changes) if changes else record)
    return renamed
