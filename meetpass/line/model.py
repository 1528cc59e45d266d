"""A line with its trains, checked as a whole."""

from functools import cached_property

from attrs import field, frozen
from attrs.validators import optional

from meetpass import fields
from meetpass.errors import InputError, quote, unknown
from meetpass.line.calls import CallTable, build_call_table
from meetpass.line.consistency import check_line
from meetpass.line.parts import (
    Connection,
    Demand,
    Disturbance,
    Meetpoint,
    Segment,
    Train,
    TrainClass,
    Turnaround,
    Window,
)
from meetpass.line.present import Pin, Report


@frozen(kw_only=True, repr=False)
class Line:
    """A single-track line. Change one with `attrs.evolve`; a wrong change raises `InputError`.

    Segment k joins meetpoints k and k + 1. Outbound is the direction of rising index.
    """

    name: str = field(default="", validator=fields.text)
    meetpoints: tuple[Meetpoint, ...] = field(converter=fields.as_tuple)
    segments: tuple[Segment, ...] = field(converter=fields.as_tuple)
    classes: tuple[TrainClass, ...] = field(default=(), converter=fields.as_tuple)
    trains: tuple[Train, ...] = field(default=(), converter=fields.as_tuple)
    disturbances: tuple[Disturbance, ...] = field(default=(), converter=fields.as_tuple)
    connections: tuple[Connection, ...] = field(default=(), converter=fields.as_tuple)
    turnarounds: tuple[Turnaround, ...] = field(default=(), converter=fields.as_tuple)
    demand: tuple[Demand, ...] = field(default=(), converter=fields.as_tuple)
    min_transfer_s: int = field(default=0, validator=fields.duration)
    now: int | None = field(
        default=None, validator=optional(fields.moment), metadata={"time": True}
    )
    """The present moment. Events forecast before it have happened, and do not move."""
    reports: tuple[Report, ...] = field(default=(), converter=fields.as_tuple)
    pins: tuple[Pin, ...] = field(default=(), converter=fields.as_tuple)

    def __attrs_post_init__(self) -> None:
        check_line(self)
        # Building the table refuses a forecast that runs past the limit.
        _ = self.call_table

    def __repr__(self) -> str:
        return f"<Line {self.name!r}: {len(self.meetpoints)} meetpoints, {len(self.trains)} trains>"

    @cached_property
    def meetpoint_numbers(self) -> dict[str, int]:
        return {meetpoint.name: u for u, meetpoint in enumerate(self.meetpoints)}

    @cached_property
    def train_numbers(self) -> dict[str, int]:
        return {train.id: i for i, train in enumerate(self.trains)}

    @cached_property
    def call_table(self) -> CallTable:
        return build_call_table(self)

    def meetpoint_number(self, name: str) -> int:
        if name not in self.meetpoint_numbers:
            raise unknown("meetpoint", name, self.meetpoint_numbers)
        return self.meetpoint_numbers[name]

    def train_number(self, train_id: str) -> int:
        if train_id not in self.train_numbers:
            raise unknown("train", train_id, self.train_numbers)
        return self.train_numbers[train_id]

    def train(self, train_id: str) -> Train:
        return self.trains[self.train_number(train_id)]

    def call_number(self, train_id: str, at: str) -> int:
        """The position of the call at `at` among that train's calls."""
        calls = self.train(train_id).calls
        position = abs(self.meetpoint_number(at) - self.meetpoint_numbers[calls[0].at])
        if position >= len(calls) or calls[position].at != at:
            raise InputError(f"train {train_id} does not call at {quote(at)}")
        return position

    def segment_number(self, window: Window) -> int:
        """The segment that a closure or a speed restriction lies on."""
        return self.segment_between(window.between)

    def segment_between(self, ends: tuple[str, str]) -> int:
        first, second = (self.meetpoint_number(name) for name in ends)
        if abs(first - second) != 1:
            names = " and ".join(quote(name) for name in ends)
            raise InputError(f"{names} are not neighbours, so no segment lies between them")
        return min(first, second)

    def segment_name(self, segment: int) -> str:
        return f"{self.meetpoints[segment].name}-{self.meetpoints[segment + 1].name}"
