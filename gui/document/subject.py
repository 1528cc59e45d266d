"""What the work is about: a line, or a network of any kind."""

from meetpass.line import fingerprint
from meetpass.line.editing.stations import new_line
from meetpass.line.model import Line
from meetpass.line.parts import Meetpoint, Segment
from meetpass.line.result import Result
from meetpass.network.entrance_delays import entrance_delays
from meetpass.network.instance import Instance
from meetpass.network.job_shop import JobShop
from meetpass.network.result import NetworkResult

Subject = Line | Instance
AnyResult = Result | NetworkResult

NO_LINE = new_line("", [Meetpoint("A"), Meetpoint("B")], Segment())
"""What the document holds while nothing is open."""


def title_of(subject: Subject) -> str:
    return f"{subject.name} ({subject.variant})" if isinstance(subject, JobShop) else subject.name


def has_trains(subject: Subject) -> bool:
    return bool(subject.trains if isinstance(subject, Line) else subject.traffic.train_names)


def has_clock(subject: Subject) -> bool:
    return isinstance(subject, Line) or subject.has_clock


def size_of(subject: Subject) -> int:
    """In calls or operations."""
    return len(subject.call_table.train if isinstance(subject, Line) else subject.traffic.labels)


def solved_subject(result: AnyResult) -> Subject | None:
    return result.instance if isinstance(result, NetworkResult) else fingerprint.solved_line(result)


def same_problem(one: Subject, other: Subject) -> bool:
    """Of two states of one piece of work, whether the solutions of one solve the other."""
    if isinstance(one, Line) and isinstance(other, Line):
        return fingerprint.same_problem(one, other)
    if isinstance(one, Line) or isinstance(other, Line):
        return False
    return one is other or entrance_delays(one) == entrance_delays(other)
