"""The parts of an alternative graph. Each is immutable and refuses values that cannot be right."""

from collections.abc import Iterable

from attrs import field, frozen
from attrs.validators import optional

from meetpass import fields
from meetpass.errors import InputError
from meetpass.limits import MAX_INCREMENT, MAX_NETWORK_TIME_S, MAX_WEIGHT

_time = fields.whole(0, MAX_NETWORK_TIME_S)


@frozen
class Step:
    """A node that is at `time` or later costs this much."""

    time: int = field(validator=_time)
    cost: float = field(validator=fields.number(0, MAX_INCREMENT))


def _steps(steps: Iterable[Step]) -> tuple[Step, ...]:
    return tuple(steps)


@frozen
class Node:
    """An event, such as a train entering a section."""

    name: str = field(validator=fields.label)
    train: str | None = field(default=None, validator=optional(fields.label))
    release: int = field(default=0, validator=_time)
    due: int | None = field(default=None, validator=optional(_time))
    deadline: int | None = field(default=None, validator=optional(_time))
    weight: float = field(default=1, validator=fields.number(0, MAX_WEIGHT))
    steps: tuple[Step, ...] = field(default=(), converter=_steps)
    section: str | None = field(default=None, validator=optional(fields.label))
    """For the charts only: where the train is until its next node."""

    def __attrs_post_init__(self) -> None:
        if self.deadline is not None and self.deadline < self.release:
            raise InputError(f"its deadline {self.deadline} is before its release {self.release}")


@frozen
class Arc:
    """`head` is at least `length` after `tail`. The length may be negative."""

    tail: str = field(validator=fields.reference, metadata={"key": "from"})
    head: str = field(validator=fields.reference, metadata={"key": "to"})
    length: int = field(validator=fields.whole(-MAX_NETWORK_TIME_S, MAX_NETWORK_TIME_S))


@frozen
class ConnectionArc(Arc):
    """An arc from a feeder's arrival to a departure. Only a required one binds a plan."""

    value: float | None = field(default=None, validator=optional(fields.number(0, MAX_WEIGHT)))
    required: bool = field(default=False, validator=fields.flag)
