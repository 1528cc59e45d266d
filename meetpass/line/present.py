"""What has happened on a line, and what the dispatcher has laid down for the rest of the day."""

from typing import Literal

from attrs import field, frozen
from attrs.converters import optional

from meetpass import fields
from meetpass.line.parts import check_event, two_names

Event = Literal["arrival", "departure"]
EVENTS: tuple[Event, Event] = "arrival", "departure"


@frozen
class Report:
    """An arrival or a departure took place at `time`, whatever the rules say of it."""

    train: str = field(validator=fields.reference)
    at: str = field(validator=fields.reference)
    time: int = field(validator=fields.moment, metadata={"time": True})
    event: Event = "departure"

    def __attrs_post_init__(self) -> None:
        check_event(self.event)


@frozen
class MeetPin:
    """Opposing trains meet at `at`. If they run the same way, `train` passes `other` there."""

    train: str = field(validator=fields.reference)
    other: str = field(validator=fields.reference)
    at: str = field(validator=fields.reference)


@frozen
class OrderPin:
    """`train` goes before `other` on one segment, or without `between` on all that they share."""

    train: str = field(validator=fields.reference)
    other: str = field(validator=fields.reference)
    between: tuple[str, str] | None = field(default=None, converter=optional(two_names))


@frozen
class NoDelayPin:
    """The train arrives and leaves everywhere as it would with the line to itself."""

    train: str = field(validator=fields.reference)


@frozen
class NoHoldPin:
    """The train leaves `at` as soon as it is ready."""

    train: str = field(validator=fields.reference)
    at: str = field(validator=fields.reference)


Pin = MeetPin | OrderPin | NoDelayPin | NoHoldPin


def trains_of(pin: Pin) -> tuple[str, ...]:
    return (pin.train, pin.other) if isinstance(pin, MeetPin | OrderPin) else (pin.train,)
