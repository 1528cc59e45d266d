"""A diagram's content as arrays of times and positions, worked out once for all its frames."""

from functools import cached_property

import numpy as np
from attrs import frozen

from meetpass.line import parts
from meetpass.line.calls import ARRIVAL, DEPARTURE, Ints
from meetpass.line.conflicts import Conflict
from meetpass.line.holds import holds
from meetpass.line.positions import positions
from meetpass.line.timetable import Timetable

from .content import DiagramContent, DiagramOptions
from .frame import Floats, Window, rows_of_four
from .style import style_key, train_styles

_EMPTY_DAY = (6 * 3600, 12 * 3600)


@frozen(eq=False)
class Paths:
    """The straight pieces of the trains' lines, train after train."""

    pairs: Floats
    """Time and position at the start of each piece, and at its end."""
    row: Ints
    """The call at which each starts."""
    train: Ints

    def __getitem__(self, which: Ints | slice) -> "Paths":
        return Paths(self.pairs[which], self.row[which], self.train[which])

    def of(self, train: int) -> "Paths":
        first, last = np.searchsorted(self.train, (train, train + 1))
        return self[first:last]


def paths_of(timetable: Timetable, along: Floats, wanted: Ints | None = None) -> Paths:
    """Every stop and run, or those that end at an event for which `wanted` is not 0."""
    table = timetable.line.call_table
    time = timetable.times.ravel().astype(np.float64)
    position = np.repeat(along[table.meetpoint], 2)
    drawn = np.zeros(len(time), dtype=bool)
    drawn[::2] = time[1::2] > time[::2]
    drawn[2 * table.runs + 1] = True
    if wanted is not None:
        drawn[:-1] &= wanted.ravel()[1:] != 0
    event = np.flatnonzero(drawn)
    pairs = np.column_stack((time[event], position[event], time[event + 1], position[event + 1]))
    return Paths(pairs, event // 2, table.train[event // 2])


class Chart:
    def __init__(self, content: DiagramContent, options: DiagramOptions) -> None:
        self.content, self.options, self.line = content, options, content.line
        self.table, self.times = self.line.call_table, content.timetable.times
        self.along = positions(self.line, options.spacing)
        self.paths = paths_of(content.timetable, self.along)
        self.conflicts = content.conflicts if options.conflicts else ()
        self.restrictions = [d for d in self.line.disturbances if isinstance(d, parts.Window)]
        keys = [style_key(train) for train in self.line.trains]
        styles, in_use = train_styles(self.line), set(keys)
        numbers = {key: n for n, key in enumerate(key for key in styles if key in in_use)}
        self.styles = [styles[key] for key in numbers]
        self.style_of = np.array([numbers[key] for key in keys], dtype=np.int64)

    @cached_property
    def reference(self) -> Floats:
        """The pieces of the reference that the timetable does not cover."""
        other = self.content.reference
        if other is None or not self.options.plan or len(other.line.meetpoints) != len(self.along):
            return rows_of_four([])
        moved = None
        if np.array_equal(other.line.call_table.meetpoint, self.table.meetpoint):
            differs = (other.times != self.times).ravel()
            moved = (differs | np.roll(differs, 1)).astype(np.int64)
        return paths_of(other, self.along, moved).pairs

    @cached_property
    def held(self) -> Ints:
        return holds(self.content.timetable)

    @cached_property
    def waits(self) -> Paths:
        """The added part of each stop."""
        row = np.flatnonzero(self.held[:, DEPARTURE])
        leaves, position = self.times[row, DEPARTURE], self.along[self.table.meetpoint[row]]
        pairs = np.column_stack((leaves - self.held[row, DEPARTURE], position, leaves, position))
        return Paths(pairs, row, self.table.train[row])

    @cached_property
    def slowed(self) -> Floats:
        """The runs that take at least a minute longer than they need."""
        wanted = (self.held >= 60) * np.array([1, 0])
        return paths_of(self.content.timetable, self.along, wanted).pairs

    @cached_property
    def turnarounds(self) -> Floats:
        return rows_of_four(
            [
                (self.times[arriving, ARRIVAL], position, self.times[leaving, DEPARTURE], position)
                for arriving, leaving, _ in self.table.turnarounds
                for position in [self.along[self.table.meetpoint[arriving]]]
            ]
        )

    @cached_property
    def conflict_boxes(self) -> Floats:
        boxes = rows_of_four([_span(conflict) for conflict in self.conflicts])
        boxes[:, 1::2] = self.along.take(boxes[:, 1::2].astype(int), mode="clip")
        return boxes

    def box_of(self, conflict: Conflict) -> Floats:
        start, low, end, high = _span(conflict)
        positions = self.along.take((low, high), mode="clip")
        return rows_of_four([start, positions[0], end, positions[1]])

    @cached_property
    def restriction_boxes(self) -> Floats:
        segments = [self.line.segment_number(window) for window in self.restrictions]
        return rows_of_four(
            [
                (window.start, self.along[k], window.end, self.along[k + 1])
                for window, k in zip(self.restrictions, segments, strict=True)
            ]
        )

    @cached_property
    def ranks(self) -> Ints:
        """How much each meetpoint matters: 0 a halt, 1 a loop, 2 a larger station, 3 an end."""
        tracks = np.array([meetpoint.capacity or 10**6 for meetpoint in self.line.meetpoints])
        usual = max(float(np.median(tracks)), 2)
        ranks: Ints = np.where(tracks > usual, 2, np.minimum(tracks - 1, 1))
        ranks[[0, -1]] = 3
        return ranks

    @cached_property
    def labels(self) -> list[str]:
        """Each train's id, with its minutes late at the end of its run."""
        minutes = ((self.content.timetable.tardiness() + 30) // 60).tolist()
        return [
            f"{train.id} +{late}" if late else train.id
            for train, late in zip(self.line.trains, minutes, strict=True)
        ]

    @cached_property
    def extent(self) -> tuple[int, int]:
        """From the first event drawn to the last."""
        times = np.concatenate((self.times.ravel(), self.reference[:, ::2].ravel()))
        if not len(times):
            times = self.restriction_boxes[:, ::2] if self.restrictions else np.array(_EMPTY_DAY)
        return int(times.min()), int(times.max())

    def whole(self) -> Window:
        start, end = self.extent
        margin = max((end - start) * 0.02, 180)
        return Window(start - margin, end + margin)


def _span(conflict: Conflict) -> tuple[int, int, int, int]:
    if conflict.segment is not None:
        return conflict.time, conflict.segment, conflict.until, conflict.segment + 1
    return conflict.time, conflict.meetpoint or 0, conflict.until, conflict.meetpoint or 0
