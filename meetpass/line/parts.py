"""The parts of a line. Each is immutable and refuses values that cannot be right.

Times are seconds from the first midnight. Field metadata says how a field stands in the file.
"""

from collections.abc import Iterable, Sequence
from typing import Literal

from attrs import field, frozen
from attrs.validators import optional

from meetpass import fields
from meetpass.clock import format_time
from meetpass.errors import InputError, quote
from meetpass.limits import DAY_S, MAX_CAPACITY, MAX_KM, MAX_PERCENT, MAX_PRIORITY, MAX_WEIGHT

DEFAULT_WEIGHTS = (0.75, 0.20, 0.05)

_priority = fields.whole(1, MAX_PRIORITY)
_weight = optional(fields.number(0, MAX_WEIGHT))


@frozen
class Meetpoint:
    """A station, loop or halt. Without a `capacity` it holds any number of trains."""

    name: str = field(validator=fields.label)
    km: float | None = field(default=None, validator=optional(fields.number(-MAX_KM, MAX_KM)))
    capacity: int | None = field(default=None, validator=optional(fields.whole(1, MAX_CAPACITY)))
    safety_s: int = field(default=0, validator=fields.duration)


@frozen
class Segment:
    """The track between two neighbouring meetpoints."""

    tracks: int = field(default=1, validator=fields.whole(1, 2))
    headway_s: int = field(default=0, validator=fields.duration)
    clearance_s: int | None = field(default=None, validator=optional(fields.duration))
    one_train: bool = field(default=False, validator=fields.flag)

    @property
    def clearance(self) -> int:
        """The clearance in force: the headway unless another is given."""
        return self.headway_s if self.clearance_s is None else self.clearance_s


@frozen
class TrainClass:
    """A kind of train. It styles its trains and is the pattern for their priority and weight.

    Only a train's own priority and weight count in a cost.
    """

    name: str = field(validator=fields.label)
    priority: int = field(default=2, validator=_priority)
    weight: float | None = field(default=None, validator=_weight)
    colour: str | None = field(default=None, validator=optional(fields.colour))
    speed_kmh: float | None = field(default=None, validator=optional(fields.number(1, 1000)))


@frozen
class Call:
    """A train at a meetpoint, as planned. The least dwell and run default to the planned ones."""

    at: str = field(validator=fields.reference)
    arrival: int = field(validator=fields.moment, metadata={"time": True})
    departure: int = field(validator=fields.moment, metadata={"time": True})
    min_dwell_s: int | None = field(default=None, validator=optional(fields.duration))
    min_run_s: int | None = field(default=None, validator=optional(fields.duration))


def _calls(calls: Iterable[Call]) -> tuple[Call, ...]:
    return tuple(calls)


@frozen
class Train:
    """A run in one direction, with a call at every meetpoint it touches."""

    id: str = field(validator=fields.label)
    priority: int = field(validator=_priority)
    calls: tuple[Call, ...] = field(converter=_calls)
    weight: float | None = field(default=None, validator=_weight)
    train_class: str | None = field(
        default=None, validator=optional(fields.reference), metadata={"key": "class"}
    )

    def __attrs_post_init__(self) -> None:
        if len(self.calls) < 2:
            raise InputError(f"a train needs at least 2 calls, not {len(self.calls)}")
        before = None
        for number, call in enumerate(self.calls, 1):
            if before is not None and call.arrival < before.departure:
                earlier = f"it leaves {before.at}"
                raise _backwards(number, call, "arrives", call.arrival, earlier, before.departure)
            if call.departure < call.arrival:
                raise _backwards(number, call, "leaves", call.departure, "it arrives", call.arrival)
            before = call

    def weight_among(self, by_priority: Sequence[float] = DEFAULT_WEIGHTS) -> float:
        """The cost of a minute's delay: its own weight, or else that of its priority."""
        return weight_among(self.weight, self.priority, by_priority)


def weight_among(own: float | None, priority: int, by_priority: Sequence[float]) -> float:
    return by_priority[min(priority, len(by_priority)) - 1] if own is None else own


def _backwards(number: int, call: Call, verb: str, time: int, other: str, then: int) -> InputError:
    message = (
        f"call {number} ({call.at}): time runs backwards: it {verb} at {format_time(time)}, "
        f"before {other} at {format_time(then)}"
    )
    if then - time > DAY_S // 2:
        message += f"; past midnight, write {format_time(time + DAY_S)}"
    return InputError(message)


@frozen
class Delay:
    """One arrival or departure is at least `delay_s` later than planned."""

    train: str = field(validator=fields.reference)
    at: str = field(validator=fields.reference)
    delay_s: int = field(validator=fields.duration)
    event: Literal["arrival", "departure"] = "departure"

    def __attrs_post_init__(self) -> None:
        check_event(self.event)


def check_event(event: object) -> None:
    if event not in ("arrival", "departure"):
        raise InputError(f'event must be "arrival" or "departure", not {quote(event)}')


@frozen
class SlowTrain:
    """From `at` onwards the train's least running times grow by `percent`, rounded up."""

    train: str = field(validator=fields.reference)
    at: str = field(validator=fields.reference)
    percent: float = field(validator=fields.number(0, MAX_PERCENT))


def two_names(names: Sequence[str]) -> tuple[str, str]:
    if not isinstance(names, list | tuple) or [type(name) for name in names] != [str, str]:
        raise InputError('between must name two meetpoints, like ["A", "B"]')
    return names[0], names[1]


@frozen
class Window:
    """A span of time on the segment between two neighbouring meetpoints."""

    between: tuple[str, str] = field(converter=two_names)
    start: int = field(validator=fields.moment, metadata={"key": "from", "time": True})
    end: int = field(validator=fields.moment, metadata={"key": "until", "time": True})

    def __attrs_post_init__(self) -> None:
        check_window(self.start, self.end)


def check_window(start: int, end: int) -> None:
    if end <= start:
        raise InputError(
            f"it must end after it starts, but runs from {format_time(start)} "
            f"until {format_time(end)}"
        )


@frozen
class Closure(Window):
    """No train is on the segment strictly inside the window."""


@frozen
class SpeedRestriction(Window):
    """A train on the segment strictly inside the window needs at least `run_s` for it."""

    run_s: int = field(validator=fields.duration)


Disturbance = Delay | SlowTrain | Closure | SpeedRestriction


@frozen
class Connection:
    """Kept when `onward` departs at least `min_s` after `feeder` arrives."""

    feeder: str = field(validator=fields.reference, metadata={"key": "from"})
    onward: str = field(validator=fields.reference, metadata={"key": "to"})
    at: str = field(validator=fields.reference)
    min_s: int = field(default=0, validator=fields.duration, metadata={"always": True})
    value: float | None = field(default=None, validator=_weight)
    required: bool = field(default=False, validator=fields.flag)


@frozen
class Turnaround:
    """`arriving` continues as `leaving`, at least `min_s` later, and holds its track meanwhile."""

    arriving: str = field(validator=fields.reference, metadata={"key": "from"})
    leaving: str = field(validator=fields.reference, metadata={"key": "to"})
    min_s: int = field(default=0, validator=fields.duration)


@frozen
class Demand:
    """People at `origin` at `time` who travel to `destination`."""

    origin: str = field(validator=fields.reference, metadata={"key": "from"})
    destination: str = field(validator=fields.reference, metadata={"key": "to"})
    time: int = field(validator=fields.moment, metadata={"time": True})
    passengers: float = field(validator=fields.number(0, 10**9))
