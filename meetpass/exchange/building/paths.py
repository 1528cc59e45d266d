"""A train's way along the corridor, with the times that its file leaves open."""

from collections.abc import Sequence

from meetpass.exchange.source import Run

OPEN, PINNED, STATED = range(3)

# An estimated run may be this much of the usual one, to fit a meet.
_QUICKEST = 0.7
_HIDDEN_WAIT_S = 120


class Path:
    """Event 2n is the arrival at the nth meetpoint of the path, and 2n + 1 the departure."""

    __slots__ = ("first", "last", "least", "marks", "run", "state", "step", "times")

    def __init__(self, run: Run, first: int, last: int) -> None:
        self.run, self.first, self.last = run, first, last
        self.step = 1 if last > first else -1
        count = 2 * (abs(last - first) + 1)
        self.times = [0] * count
        self.state = bytearray([OPEN] * count)
        self.marks: list[float] = []
        """How far each event is from the first, in usual running time."""
        self.least: dict[int, tuple[int | None, int | None]] = {}

    @property
    def meetpoints(self) -> range:
        return range(self.first, self.last + self.step, self.step)

    def arrival_at(self, meetpoint: int) -> int:
        """The number of the event."""
        return 2 * (meetpoint - self.first) * self.step

    def entry_to(self, segment: int) -> int:
        return self.arrival_at(segment if self.step > 0 else segment + 1) + 1

    def uses(self, segment: int) -> bool:
        return min(self.first, self.last) <= segment < max(self.first, self.last)

    def estimate(self, along: Sequence[float]) -> None:
        """`along` is the usual running time from the start of the corridor to each meetpoint."""
        self.marks = [abs(along[u] - along[self.first]) for u in self.meetpoints for _ in range(2)]
        if OPEN in self.state:
            self._fill(0, len(self.times) - 1)

    def doubt_late_arrivals(self) -> None:
        """Where the run is long enough to hide a wait, take the time for the departure alone."""
        times, marks = self.times, self.marks
        for arrival in range(2, len(times) - 2, 2):
            before = self._anchor(arrival, -1)
            spare = times[arrival] - times[before] - (marks[arrival] - marks[before])
            if self.state[arrival + 1] == STATED and spare >= _HIDDEN_WAIT_S:
                self.state[arrival] = OPEN

    def forget_pins(self) -> None:
        if PINNED in self.state:
            self.state = self.state.replace(bytes([PINNED]), bytes([OPEN]))
            self._fill(0, len(self.times) - 1)

    def earliest(self, event: int) -> int:
        if self.state[event] == STATED:
            return self.times[event]
        return min(self.times[event], self._reach(event, -1))

    def latest(self, event: int) -> int:
        if self.state[event] == STATED:
            return self.times[event]
        return max(self.times[event], self._reach(event, 1))

    def unhurried(self, arrival: int) -> int:
        """When it would arrive if it made up for no wait here."""
        times, marks = self.times, self.marks
        if self.state[arrival] == STATED or self.state[arrival + 1] == OPEN:
            return times[arrival]
        before = self._anchor(arrival, -1)
        return min(times[arrival], times[before] + round(marks[arrival] - marks[before]))

    def runs_through(self, arrival: int) -> bool:
        return self.state[arrival] == self.state[arrival + 1] == OPEN

    def stay(self, arrival: int, start: int | None, end: int | None) -> None:
        """Be at that meetpoint from `start` to `end`, which `earliest` and `latest` allow."""
        times, departure = self.times, arrival + 1
        if self.runs_through(arrival):
            if start is not None and end is not None:
                times[arrival], times[departure] = start, end
            else:
                time = min(times[arrival], start) if start is not None else times[arrival]
                times[arrival] = times[departure] = max(time, end or 0)
        else:
            if start is not None and self.state[arrival] != STATED:
                times[arrival] = min(self.unhurried(arrival), start)
            if end is not None and self.state[departure] != STATED:
                times[departure] = max(times[departure], end)
        for event in (arrival, departure):
            self.state[event] = self.state[event] or PINNED
        self._fill(self._anchor(arrival, -1), self._anchor(departure, 1))

    def _anchor(self, event: int, step: int) -> int:
        """The nearest event on that side that is not open. The two at each end never are."""
        state = self.state
        if step < 0:
            return max(state.rfind(PINNED, 0, event), state.rfind(STATED, 0, event), 0)
        found = (state.find(PINNED, event + 1), state.find(STATED, event + 1), len(state) - 1)
        return min(anchor for anchor in found if anchor >= 0)

    def _reach(self, event: int, step: int) -> int:
        times, marks = self.times, self.marks
        near = self._anchor(event, step)
        start, end = self.state.rfind(STATED, 0, event), self.state.find(STATED, event)
        pace = min(1, (times[end] - times[start]) / max(marks[end] - marks[start], 1))
        return times[near] - step * round(abs(marks[near] - marks[event]) * pace * _QUICKEST)

    def _fill(self, first: int, last: int) -> None:
        times, marks, start = self.times, self.marks, first
        for end in range(first + 1, last + 1):
            if self.state[end] != OPEN:
                if end > start + 1:
                    pace = (times[end] - times[start]) / (marks[end] - marks[start] or 1)
                    for event in range(start + 1, end):
                        times[event] = times[start] + round((marks[event] - marks[start]) * pace)
                start = end
