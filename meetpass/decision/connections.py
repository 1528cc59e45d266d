"""The connections of a line or a network, and which of them a plan keeps."""

from collections.abc import Iterator, Sequence

import numpy as np
from attrs import frozen

from meetpass.decision.marks import AnyPlan, Subject, times_of
from meetpass.line.calls import ARRIVAL, DEPARTURE, call_row
from meetpass.line.model import Line
from meetpass.network.building import precedences
from meetpass.network.graph import AlternativeGraph
from meetpass.network.model import Network
from meetpass.network.operations import Precedences
from meetpass.network.plan import NetworkPlan

Numbers = frozenset[int]
"""Of connections: their places in the file's list, from 0."""


@frozen(eq=False)
class Link:
    """A connection as arcs between points. With a choice of platforms there are several."""

    feeder: str
    onward: str
    place: str
    min_s: int
    stated_value: float | None
    required: bool
    arcs: Precedences

    @property
    def value(self) -> float:
        """What keeping it is worth. Nothing is traded for a required one."""
        if self.required:
            return 0
        return 1 if self.stated_value is None else self.stated_value


@frozen
class Transfer:
    """How a connection turns out in a plan."""

    number: int
    link: Link
    is_kept: bool
    arrival: int
    departure: int
    places: tuple[str, str]
    """Where the two trains stand."""

    @property
    def spare_s(self) -> int:
        return self.departure - self.arrival - self.link.min_s


def links_of(subject: Subject) -> tuple[Link, ...]:
    if isinstance(subject, AlternativeGraph):
        return tuple(_graph_links(subject))
    if isinstance(subject, Line):
        arcs: Sequence[Precedences] = list(_line_arcs(subject))
    elif isinstance(subject, Network):
        arcs = subject.traffic.connections
    else:
        return ()
    return tuple(
        Link(c.feeder, c.onward, c.at, c.min_s, c.value, c.required, of_it)
        for c, of_it in zip(subject.connections, arcs, strict=True)
    )


def _line_arcs(line: Line) -> Iterator[Precedences]:
    for link in line.connections:
        feeder, onward = (call_row(line, train, link.at) for train in (link.feeder, link.onward))
        yield precedences([(2 * feeder + ARRIVAL, 2 * onward + DEPARTURE, link.min_s)])


def _graph_links(graph: AlternativeGraph) -> Iterator[Link]:
    traffic = graph.traffic
    ends = graph.locate((), [name for arc in graph.connections for name in (arc.tail, arc.head)])
    for arc, (tail, head) in zip(graph.connections, ends.reshape(-1, 2).tolist(), strict=True):
        feeder, onward = (traffic.train_names[traffic.train[end]] for end in (tail, head))
        arcs = precedences([(tail, head, arc.length)])
        yield Link(feeder, onward, traffic.place(tail), arc.length, arc.value, arc.required, arcs)


def joined(tables: Sequence[Precedences]) -> Precedences:
    rows = [np.empty((3, 0), np.int64), *(np.array((t.tail, t.head, t.length)) for t in tables)]
    tail, head, length = np.concatenate(rows, axis=1)
    return Precedences(tail=tail, head=head, length=length)


def kept_by(plan: AnyPlan, links: Sequence[Link]) -> Numbers:
    """Those whose time is respected, whether or not they were enforced."""
    arcs, times = joined([link.arcs for link in links]), times_of(plan)
    holds = times[arcs.head] >= times[arcs.tail] + arcs.length
    if isinstance(plan, NetworkPlan):
        holds = plan.keeps(arcs)
    owner = np.repeat(np.arange(len(links)), [len(link.arcs.tail) for link in links])
    return frozenset(range(len(links))).difference(owner[~holds].tolist())


def value_of(numbers: Numbers, links: Sequence[Link]) -> float:
    return round(sum(links[number].value for number in sorted(numbers)), 9)


def transfers(plan: AnyPlan, links: Sequence[Link]) -> list[Transfer]:
    times, kept, found = times_of(plan), kept_by(plan, links), []
    for number, link in enumerate(links):
        arcs = link.arcs
        row = np.argmax((times[arcs.tail] >= 0) & (times[arcs.head] >= 0))
        tail, head = int(arcs.tail[row]), int(arcs.head[row])
        arrival, places = int(times[tail] + arcs.length[row]) - link.min_s, (link.place, link.place)
        if isinstance(plan, NetworkPlan):
            before = np.flatnonzero(plan.following == head).tolist() or [head]
            places = plan.instance.traffic.place(tail), plan.instance.traffic.place(before[0])
        found.append(Transfer(number, link, number in kept, arrival, int(times[head]), places))
    return found
