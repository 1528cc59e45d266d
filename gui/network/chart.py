"""A plan as bars in lanes. No Qt here, so any thread may build one."""

from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from attrs import evolve, frozen

from meetpass.network.conflicts import NetworkConflict
from meetpass.network.operations import Ints
from meetpass.network.plan import FOR_EVER, NetworkPlan

from ..diagram.chart import Paths
from ..diagram.frame import Floats, Window, rows_of_four
from ..diagram.ties import Tie
from ..figures import Figures

NO_BOXES = rows_of_four([])
_MOST_TIERED = 200
_NO_LINES = Paths(NO_BOXES, np.zeros(0, dtype=np.int64), np.zeros(0, dtype=np.int64))


@frozen(eq=False)
class Bars:
    """A train is in its lane from `start` to `end`, and blocks it until `free`."""

    train: Ints
    lane: Ints
    start: Ints
    end: Ints
    free: Ints

    def __getitem__(self, rows: Ints) -> "Bars":
        parts = self.train, self.lane, self.start, self.end, self.free
        return Bars(*(part[rows] for part in parts))


def tiers_of(bars: Bars) -> Floats:
    """Bars that overlap share out their height. They come lane by lane, in order of time."""
    tiers = np.tile([0.0, 1.0], (len(bars.lane), 1))
    offset = np.cumsum(np.diff(bars.lane, prepend=-1) != 0) * 2 * FOR_EVER
    reach = np.maximum.accumulate(offset + bars.free)
    firsts = np.flatnonzero(np.append(True, (offset + bars.start)[1:] >= reach[:-1]))
    for first, end in pairwise([*firsts.tolist(), len(tiers)]):
        if 1 < end - first <= _MOST_TIERED:
            free: list[int] = []
            for n in range(first, end):
                tier = next((k for k, time in enumerate(free) if time <= bars.start[n]), len(free))
                free[tier : tier + 1] = [bars.free[n]]
                tiers[n] = tier, tier + 1
            tiers[first:end] /= len(free)
    return tiers


class Ring(NamedTuple):
    text: str
    time: int
    position: float


@frozen(kw_only=True, eq=False)
class BlockChart:
    """Boxes and lines are rows of time, position, time, position. Positions run from 0 to 1."""

    plan: NetworkPlan
    title: str
    horizon: int | None
    now: int | None = None
    labels: Sequence[str]
    """Each train's name, with its delay."""
    lanes: Sequence[str]
    edges: Floats
    bars: Bars
    tiers: Floats | None = None
    """Where bars overlap: the share of its height at which each begins and ends."""
    waits: Floats
    conflicts: Sequence[NetworkConflict]
    conflict_boxes: Floats
    closures: Floats
    slowings: Floats
    is_route: bool = False
    """Whether the lanes are one train's way, so that bars fill them and trains are lines."""
    lines: Paths = _NO_LINES
    links: Paths = _NO_LINES
    """From each of a train's bars across to its next."""
    forecast: Floats = NO_BOXES
    rival: Floats = NO_BOXES
    rival_name: str = ""
    rings: Sequence[Ring] = ()
    ties: Sequence[Tie] = ()

    @property
    def figures(self) -> Figures:
        return Figures(self.plan.instance.has_clock)

    @property
    def trains(self) -> Sequence[str]:
        return self.plan.instance.traffic.train_names

    @cached_property
    def train_numbers(self) -> dict[str, int]:
        return {name: number for number, name in enumerate(self.trains)}

    @cached_property
    def middles(self) -> Floats:
        return (self.edges[:-1] + self.edges[1:]) / 2

    @cached_property
    def boxes(self) -> Floats:
        """The bars, each for as long as it blocks its lane."""
        bars = self.bars
        low, high = (self.edges[:-1], self.edges[1:]) if self.is_route else [self.middles] * 2
        return np.column_stack((bars.start, low[bars.lane], bars.free, high[bars.lane]))

    @cached_property
    def extent(self) -> tuple[int, int]:
        times = np.concatenate((self.bars.start, self.bars.free, self.lines.pairs[:, 2]))
        times = times[times < FOR_EVER] if len(times) else self.plan.events.time
        return (int(times.min()), int(times.max())) if len(times) else (0, 0)

    @property
    def shortest_view(self) -> float:
        return 60 if self.plan.instance.has_clock else 4

    def whole(self) -> Window:
        return self.around(*self.extent, 0.02)

    def around(self, start: float, end: float, share: float) -> Window:
        margin = max((end - start) * share, self.shortest_view / 4)
        return Window(start - margin, end + margin)

    def box_of(self, conflict: NetworkConflict | None) -> Floats | None:
        if conflict is None:
            return None
        first = int(np.searchsorted(self.conflict_boxes[:, 0], conflict.time))
        last = int(np.searchsorted(self.conflict_boxes[:, 0], conflict.time, side="right"))
        rows = [n for n in range(first, last) if self.conflicts[n] == conflict]
        return self.conflict_boxes[rows[:1]] if rows else None

    def spot(self, train: int, places: Sequence[str], time: int) -> tuple[int, float] | None:
        """Where that train first enters one of those places, or else is at about that time."""
        own = self.bars[np.flatnonzero(self.bars.train == train)]
        if not len(own.train):
            return None
        wanted = set(places)
        there = np.array([self.lanes[lane] in wanted for lane in own.lane.tolist()])
        bar = np.where(there, own.start, FOR_EVER + np.abs(own.start - time)).argmin()
        return int(own.start[bar]), float(self.middles[own.lane[bar]])

    def overlaid_with(self, other: "BlockChart", name: str) -> "BlockChart":
        """With the bars of `other` that this chart does not have."""
        theirs, ours = (np.ascontiguousarray(c.boxes).view("V32").ravel() for c in (other, self))
        return evolve(self, rival=other.boxes[~np.isin(theirs, ours)], rival_name=name)
