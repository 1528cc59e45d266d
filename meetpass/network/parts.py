"""The parts of a network. Each is immutable and refuses values that cannot be right.

Delays, slow trains and connections are those of lines.
"""

from collections.abc import Iterable
from itertools import pairwise
from typing import Any

from attrs import field, frozen
from attrs.validators import optional

from meetpass import fields
from meetpass.clock import format_time
from meetpass.errors import InputError, quote
from meetpass.limits import DAY_S, MAX_NETWORK_TIME_S, MAX_PERCENT, MAX_PRIORITY, MAX_WEIGHT
from meetpass.line.parts import Delay, SlowTrain, check_window

seconds = fields.whole(0, MAX_NETWORK_TIME_S)
_TIME = {"time": True}


def _moment(instance: Any, attribute: Any, value: Any) -> None:
    fields.moment(instance, attribute, value)
    if value > MAX_NETWORK_TIME_S:
        raise InputError(
            f"{fields.file_key(attribute)}: {format_time(value)} is past the limit of "
            f"{MAX_NETWORK_TIME_S // DAY_S} days"
        )


def _names(names: Iterable[Any]) -> tuple[str, ...]:
    if not isinstance(names, list | tuple):
        raise InputError(f"points must be a list, not {quote(names)}")
    return tuple(_name("a name of points", name) for name in names)


def _name(what: str, name: Any) -> str:
    # People write numbers without quotes.
    name = str(name) if type(name) is int else name
    fields.check_label(what, name)
    return str(name)


@frozen
class Section:
    """A block section or a platform. It holds one train, which may run through it either way."""

    name: str = field(validator=fields.label)
    run_s: int = field(validator=seconds)
    setup_s: int | None = field(default=None, validator=optional(seconds))
    """How long it stays blocked after a train has left. The network's, unless given."""
    station: str | None = field(default=None, validator=optional(fields.label))
    """It is a platform of that station."""
    points: tuple[str, ...] = field(default=(), converter=_names)
    """Two sections that run over the same points or crossing are never used at once."""


def _path(steps: Any) -> "Path":
    steps = steps if isinstance(steps, list | tuple) else [steps]
    if not steps:
        raise InputError("a route needs at least one section")
    return tuple(s if isinstance(s, Either) else _name("a step of a route", s) for s in steps)


def _paths(paths: Any) -> "tuple[Path, ...]":
    if not isinstance(paths, list | tuple) or not paths:
        raise InputError('either must list its alternatives, like ["P1", ["P2", "S2"]]')
    return tuple(map(_path, paths))


@frozen
class Either:
    """A train takes one of these paths. The first is the planned one."""

    paths: "tuple[Path, ...]" = field(converter=_paths)


Path = tuple[str | Either, ...]
"""Sections, routes and choices, in the order in which they are passed."""


@frozen
class Route:
    """A path with a name, for trains and for later routes to use."""

    name: str = field(validator=fields.label)
    path: Path = field(converter=_path)


@frozen
class Stop:
    """A scheduled stop at a station, or in one section. The least dwell defaults to the planned."""

    at: str = field(validator=fields.reference)
    arrival: int = field(validator=_moment, metadata=_TIME)
    departure: int = field(validator=_moment, metadata=_TIME)
    min_dwell_s: int | None = field(default=None, validator=optional(seconds))

    @property
    def dwell(self) -> int:
        return self.departure - self.arrival if self.min_dwell_s is None else self.min_dwell_s


@frozen
class NetworkTrain:
    id: str = field(validator=fields.label)
    route: Path = field(converter=_path)
    enters: int = field(validator=_moment, metadata=_TIME)
    leaves: int | None = field(default=None, validator=optional(_moment), metadata=_TIME)
    """When it is due out of the area. Unless given, when it would be with nothing amiss."""
    priority: int = field(default=1, validator=fields.whole(1, MAX_PRIORITY))
    weight: float | None = field(default=None, validator=optional(fields.number(0, MAX_WEIGHT)))
    entrance_delay_s: int = field(default=0, validator=seconds)
    in_place: bool = field(default=False, validator=fields.flag)
    """It is in its first section when it `enters`, and cannot be held outside."""
    run_percent: float = field(default=100, validator=fields.number(1, MAX_PERCENT))
    """Its running times, against those of the sections."""
    run_s: dict[str, int] = field(factory=dict, converter=fields.as_mapping, hash=False)
    """Running times of its own, by section."""
    stops: tuple[Stop, ...] = field(default=(), converter=fields.as_tuple)

    def __attrs_post_init__(self) -> None:
        for section, run in self.run_s.items():
            fields.check_whole(f"run_s of {quote(section)}", run, 0, MAX_NETWORK_TIME_S)
        times = [("enters", self.enters)]
        for stop in self.stops:
            times += (f"arrives at {stop.at}", stop.arrival), (f"leaves {stop.at}", stop.departure)
        if self.leaves is not None:
            times.append(("leaves the area", self.leaves))
        for (earlier, then), (later, time) in pairwise(times):
            if time < then:
                raise InputError(
                    f"time runs backwards: it {later} at {format_time(time)}, "
                    f"before it {earlier} at {format_time(then)}"
                )


@frozen
class ClosedSection:
    """No train is in the section strictly inside the window."""

    section: str = field(validator=fields.reference)
    start: int = field(validator=_moment, metadata={"key": "from", **_TIME})
    end: int = field(validator=_moment, metadata={"key": "until", **_TIME})

    def __attrs_post_init__(self) -> None:
        check_window(self.start, self.end)


@frozen
class SlowSection:
    """A train in the section strictly inside the window spends at least `run_s` in it."""

    section: str = field(validator=fields.reference)
    start: int = field(validator=_moment, metadata={"key": "from", **_TIME})
    end: int = field(validator=_moment, metadata={"key": "until", **_TIME})
    run_s: int = field(validator=seconds)

    def __attrs_post_init__(self) -> None:
        check_window(self.start, self.end)


NetworkDisturbance = Delay | SlowTrain | SlowSection | ClosedSection
