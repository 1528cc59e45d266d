"""The chain of trains and places that leads from a delay back to its first cause."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Literal

import numpy as np
from attrs import evolve, frozen

from meetpass.clock import format_day_time, format_duration
from meetpass.line.calls import ARRIVAL, DEPARTURE, call_row
from meetpass.line.model import Line
from meetpass.line.parts import Delay, SlowTrain
from meetpass.line.timetable import Timetable
from meetpass.line.waits import Cause, Wait, describe_cause, each_wait

LinkCause = Cause | Literal["delay", "slow_train", "late_running", "on_time"]

# A train that went this long after its way was free was late for a reason of its own.
_PROMPT_S = 180
# A train that is late by less than this share of a wait for it is not what caused that wait.
_SHARE_TO_BLAME = 0.25


@frozen
class Link:
    """Time that a train loses. The next link is about the last of `others`, or itself."""

    train: str
    place: str
    on_segment: bool
    time: int
    seconds: int
    cause: LinkCause
    others: tuple[str, ...] = ()
    also: tuple["Link", ...] = ()
    """The smaller parts of the same train's delay."""

    def __str__(self) -> str:
        where = f"{'on' if self.on_segment else 'at'} {self.place} ({format_day_time(self.time)})"
        lost = format_duration(self.seconds)
        if self.cause == "on_time":
            state = f"only {lost} late" if self.seconds else "on time"
            return f"{self.train} is {state} {where}: the timetable leaves no room for both"
        if self.cause == "delay":
            return f"{self.train} is delayed by {lost} {where}"
        if self.cause == "slow_train":
            return f"{self.train} runs slowly and loses {lost}, starting {where}"
        if self.cause == "late_running":
            return f"{self.train} lost {lost} {where}, with no other train in its way"
        reason = describe_cause(Wait("", "", False, 0, 0, self.cause, self.others))
        return f"{self.train} {'loses' if self.on_segment else 'waits'} {lost} {where} {reason}"


def explain_delay(timetable: Timetable, train: str, at: str | None = None) -> list[Link]:
    """Why the train is late in leaving `at`, or at the end of its run. Empty if it is not."""
    return Explainer(timetable).chain(train, at)


class Explainer:
    """`known` is the line with its disturbances, and without a present moment."""

    def __init__(self, timetable: Timetable, known: Line | None = None) -> None:
        line, self._now = timetable.line, timetable.line.now or 0
        if known is None:
            known = line if line.now is None else evolve(line, now=None, reports=())
        self._line, self._table, self._times = known, known.call_table, timetable.times
        self._late = (timetable.times - self._table.planned).ravel()
        self._waits: defaultdict[str, list[Wait]] = defaultdict(list)
        for wait in each_wait(Timetable(known, timetable.times)):
            self._waits[wait.train].append(wait)

    def chain(self, train: str, at: str | None = None) -> list[Link]:
        events = self._events(train)
        event = events[-2]
        if at is not None:
            event = min(event, 2 * call_row(self._line, train, at) + DEPARTURE)
        links: list[Link] = []
        seen = set()
        while self._late[event] > 0 and event not in seen:
            seen.add(event)
            parts = sorted(self._parts(train, event), key=lambda part: -part[1].seconds)
            if not parts:
                return [*links, self._link(event, int(self._late[event]), "late_running")]
            ended, main = parts[0]
            smaller = [link for _, link in parts[1:]]
            if not main.others:
                return [*links, evolve(main, also=tuple(smaller))]
            event = self._latest_event(main.others[-1], int(self._times.flat[ended]))
            if self._late[event] >= _SHARE_TO_BLAME * main.seconds:
                train = main.others[-1]
            elif ended - 1 > self._events(train).start and self._late[ended - 1] > 0:
                # The other is as good as on time, so this one met it by being late itself.
                event, smaller = ended - 1, [link for end, link in parts[1:] if end >= ended]
            else:
                last = self._link(event, max(0, int(self._late[event])), "on_time")
                return [*links, evolve(main, also=tuple(smaller)), last]
            links.append(evolve(main, also=tuple(smaller)))
        return links

    def _events(self, train: str) -> range:
        rows = self._table.rows(self._line.train_number(train))
        return range(2 * rows.start, 2 * rows.stop)

    def _latest_event(self, train: str, time: int) -> int:
        events = self._events(train)
        times = self._times.ravel()[events.start : events.stop]
        return events[max(1, int(np.searchsorted(times, time, side="right")) - 1)]

    def _parts(self, train: str, last: int) -> Iterator[tuple[int, Link]]:
        """What has made the train late since it was last on time, each with the event it ends."""
        first = self._events(train).start
        on_time = np.flatnonzero(self._late[first:last] <= 0)
        since = first + int(on_time[-1]) if len(on_time) else first - 1
        for event, link in (*self._of_waits(train), *self._of_its_own(train, last)):
            if since < event <= last and link.seconds > 0:
                yield event, link

    def _of_waits(self, train: str) -> Iterator[tuple[int, Link]]:
        for wait in self._waits[train]:
            event = 2 * wait.row + DEPARTURE + wait.on_segment
            link = Link(train, wait.place, wait.on_segment, wait.start, wait.seconds, wait.cause)
            if self._times.flat[event] <= self._now and not self._was_held(wait, event):
                yield event, evolve(link, cause="late_running")
            else:
                yield event, evolve(link, others=wait.others)

    def _was_held(self, wait: Wait, event: int) -> bool:
        if not wait.others:
            return wait.cause != "other"
        if wait.cause in ("connection", "turnaround"):
            return True
        table, time = self._table, int(self._times.flat[event])
        places = table.meetpoint[wait.row : wait.row + 2]
        rules = self._line.segments[int(places.min())]
        rows = table.rows(self._line.train_number(wait.others[-1]))
        near = self._times[rows][np.isin(table.meetpoint[rows], places)]
        freed = near[near <= time].max(initial=0) + max(rules.headway_s, rules.clearance)
        return bool(time <= freed + _PROMPT_S)

    def _of_its_own(self, train: str, last: int) -> Iterator[tuple[int, Link]]:
        """What the forecast already has: delays, slow running and a late vehicle."""
        line, table, first = self._line, self._table, self._events(train).start
        own = [
            d for d in line.disturbances if isinstance(d, Delay | SlowTrain) and d.train == train
        ]
        delayed = {
            2 * call_row(line, train, d.at) + (d.event == "departure")
            for d in own
            if isinstance(d, Delay)
        }
        for event in sorted(delayed):
            brought = max(0, self._late[event - 1]) if event > first else 0
            due = min(table.earliest.flat[event], self._times.flat[event])
            yield event, self._link(event, int(due - table.planned.flat[event] - brought), "delay")
        if slowed := [call_row(line, train, d.at) for d in own if isinstance(d, SlowTrain)]:
            rows = np.arange(min(slowed), last // 2)
            planned = table.planned[rows + 1, ARRIVAL] - table.planned[rows, DEPARTURE]
            lost = int((table.min_run[rows] - planned).clip(min=0).sum())
            yield last, self._link(2 * min(slowed) + DEPARTURE, lost, "slow_train")
        for arriving, leaving, _ in table.turnarounds:
            if 2 * leaving == first:
                lost = int(table.forecast[leaving, DEPARTURE] - table.earliest[leaving, DEPARTURE])
                link = self._link(first + 1, lost, "turnaround")
                yield first + 1, evolve(link, others=(line.trains[table.train[arriving]].id,))

    def _link(self, event: int, seconds: int, cause: LinkCause) -> Link:
        line, table, row = self._line, self._table, event // 2
        train, place = line.trains[table.train[row]].id, line.meetpoints[table.meetpoint[row]].name
        return Link(train, place, False, int(self._times.flat[event]), seconds, cause)
