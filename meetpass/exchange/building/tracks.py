"""Which segments are double track, how many trains each meetpoint holds, and the margins."""

from collections.abc import Iterable, Sequence
from itertools import pairwise

import numpy as np
from attrs import evolve

from meetpass.clock import format_duration
from meetpass.exchange.building.meets import Meets, count_crossings, most_at_once, runs_by_segment
from meetpass.exchange.building.paths import Path
from meetpass.exchange.building.selection import Selection
from meetpass.exchange.choices import Choices
from meetpass.exchange.source import Link, hop
from meetpass.limits import MAX_CAPACITY
from meetpass.line.calls import Ints
from meetpass.line.parts import Meetpoint, Segment
from meetpass.phrases import counted, listed

HEADWAY_S, CLEARANCE_S = 120, 60

_CHOSEN, _IN_FILE = "chosen", "as the file says"
# So many pairs must cross to outweigh a file's single track, or a hand that may have slipped.
_AGAINST_THE_FILE = 3
_LIGHT_TRAFFIC = 20
_ROUNDING_S = 60


class Tracks:
    """Building it moves the open times of the paths."""

    def __init__(
        self, selection: Selection, paths: Sequence[Path], names: Sequence[str], choices: Choices
    ) -> None:
        source = self._source = selection.atlas.source
        self._paths, self._names, self._choices = paths, names, choices
        self._stations = [source.stations[station] for station in selection.corridor]
        pairs = pairwise(selection.corridor)
        self._links = [source.links.get(hop(*pair), Link()) for pair in pairs]
        self._runs = runs_by_segment(paths, len(self._links))
        self._notes = selection.notes
        self._decided = {k: given for k in range(len(self._links)) if (given := self._given(k))}
        self._infer_tracks()
        self.why_tracks = tuple(self._decided[k][1] for k in range(len(self._links)))
        self.segments = [self._segment(k) for k in range(len(self._links))]
        self._ends = {u for path in paths for u in (path.first, path.last)}
        most = most_at_once(paths, len(names))
        self._shows_no_loops = source.is_draft and max(most[1:-1], default=0) < 2 and self._clashes
        found = [self._capacity(u, count) for u, count in enumerate(most)]
        self.why_capacity = tuple(reason for _, reason in found)
        self.meetpoints = [
            evolve(station.stated or Meetpoint(name), name=name, capacity=capacity)
            for station, name, (capacity, _) in zip(self._stations, names, found, strict=True)
        ]
        self._tell_of_margins()

    def _given(self, k: int) -> tuple[int, str] | None:
        link, choices = self._links[k], self._choices
        if chosen := choices.segment_tracks.get(frozenset(self._names[k : k + 2]), choices.tracks):
            return chosen, _CHOSEN
        if link.stated is not None:
            return link.stated.tracks, _IN_FILE
        if link.tracks and link.tracks > 2:
            return 2, f"the file says {link.tracks}, and a line has at most 2"
        return (
            (link.tracks, _IN_FILE) if link.tracks and (link.tracks == 2 or link.is_sure) else None
        )

    def _infer_tracks(self) -> None:
        """Trains need no meets on double track, so its finding undoes those that were arranged."""
        at_once = most_at_once(self._paths, len(self._names), stated=True)
        holds = [self._given_capacity(u) for u in range(len(self._names))]
        loops = {u for u, count in enumerate(at_once) if count > 1 or (holds[u] or 0) > 1}
        loops |= {u for path in self._paths for u in (path.first, path.last)}
        halts = {u for u, count in enumerate(holds) if count == 1 and at_once[u] < 2}
        self._find_double(certain=True)
        while True:
            double = {k for k, (tracks, _) in self._decided.items() if tracks == 2}
            meets = Meets(self._runs, loops | double | {k + 1 for k in double}, halts)
            meets.settle(double)
            if not self._find_double(certain=False):
                break
            for path in self._paths:
                path.forget_pins()
        self._clashes = False
        for k, runs in enumerate(self._runs):
            count = 0 if k in double else count_crossings(runs, certain=False)
            self._clashes |= count > 0
            reason = _IN_FILE if self._links[k].tracks else "no trains cross on it"
            if count:
                reason = f"{_pairs(count)} on it, too few to show a second track"
            self._decided.setdefault(k, (1, reason))
        if meets.moved:
            self._notes.append(
                f"Estimated times are moved so that {counted(meets.moved.total(), 'pair')} of "
                "trains meet or overtake at a meetpoint: "
                f"{listed(self._names[u] for u in sorted(meets.moved))}."
            )

    def _find_double(self, *, certain: bool) -> bool:
        open_ones = [k for k in range(len(self._runs)) if k not in self._decided]
        counts = {k: count_crossings(self._runs[k], certain=certain) for k in open_ones}
        before = len(self._decided)
        for k in sorted(counts, key=lambda k: -counts[k]):
            if counts[k] and self._is_double(k, counts[k], certain):
                said = ", though the file says single track" if self._links[k].tracks else ""
                self._decided[k] = 2, f"{_pairs(counts[k])} on it{said}"
        return len(self._decided) > before

    def _is_double(self, k: int, crossings: int, certain: bool) -> bool:
        if self._source.is_draft or self._links[k].tracks:
            return crossings >= _AGAINST_THE_FILE
        if crossings > 1 or any(self._decided.get(n, (1,))[0] == 2 for n in (k - 1, k + 1)):
            return True
        is_clear = count_crossings(self._runs[k], certain=certain, by_s=_ROUNDING_S) > 0
        return is_clear and len(self._runs[k]) <= _LIGHT_TRAFFIC

    def _segment(self, k: int) -> Segment:
        tracks = self._decided[k][0]
        if (stated := self._links[k].stated) is not None:
            return evolve(stated, tracks=tracks)
        rows = [(path.times[n], path.times[n + 1], path.step) for path, n in self._runs[k]]
        runs = np.array(sorted(rows)).reshape(-1, 3)
        ways = runs[runs[:, 2] > 0, :2], runs[runs[:, 2] < 0, :2]
        headway = _kept(np.diff(np.sort(way, axis=0), axis=0).ravel() for way in ways)
        headway = min(headway, HEADWAY_S)
        if tracks == 2:
            return Segment(2, headway)
        gaps = []
        for way, other in (ways, ways[::-1]):
            following = np.searchsorted(other[:, 0], way[:, 1])
            has_one = following < len(other)
            gaps.append(other[following[has_one], 0] - way[has_one, 1])
        return Segment(1, headway, min(_kept(gaps), CLEARANCE_S))

    def _tell_of_margins(self) -> None:
        inferred = [k for k, link in enumerate(self._links) if link.stated is None]
        tight = [
            k
            for k in inferred
            if self.segments[k].headway_s < HEADWAY_S or self.segments[k].clearance < CLEARANCE_S
        ]
        if inferred:
            less = f", or less on the {counted(len(tight), 'segment')} where trains run closer"
            self._notes.append(
                f"The file gives no margins. The headway is {format_duration(HEADWAY_S)} and the "
                f"clearance at a meet {format_duration(CLEARANCE_S)}{less if tight else ''}."
            )

    def _given_capacity(self, u: int) -> int | None:
        station = self._stations[u]
        given = station.tracks if station.stated is None else station.stated.capacity
        return self._choices.capacities.get(self._names[u], given)

    def _capacity(self, u: int, most: int) -> tuple[int | None, str]:
        station, given = self._stations[u], self._given_capacity(u)
        if self._names[u] in self._choices.capacities:
            return given, _CHOSEN
        if station.stated is not None:
            return given, _IN_FILE
        if given and (given >= most or self._source.is_draft):
            return min(given, MAX_CAPACITY), _IN_FILE
        if not given and u in (0, len(self._names) - 1):
            return None, "an end of the line"
        if most > 1:
            said = f", though the file says {given}" if given else ""
            return most if most <= MAX_CAPACITY else None, f"{most} trains are here at once{said}"
        if 2 in (self.segments[u - 1].tracks, self.segments[u].tracks):
            return 2, "on double track"
        if u in self._ends:
            return 2, "trains start or end here"
        if self._shows_no_loops:
            return 2, "supposed, as trains must meet and the file shows no loop"
        return 1, "no trains meet here"


def _pairs(count: int) -> str:
    return "1 pair of trains crosses" if count == 1 else f"{count:,} pairs of trains cross"


def _kept(gaps: Iterable[Ints]) -> int:
    """The least of the gaps, down to a half minute."""
    return min(int(each.min(initial=HEADWAY_S)) for each in gaps) // 30 * 30
