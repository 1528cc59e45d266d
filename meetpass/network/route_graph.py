"""All the routes of one train as a graph, in which they share what they have in common."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from meetpass.errors import InputError
from meetpass.limits import MAX_OPERATIONS
from meetpass.network.building import too_many_operations
from meetpass.network.parts import Either, Path, Section

_MOST_NAMED = 4


class Passage(NamedTuple):
    """A train in a section. Passages that differ in anything here cannot be one operation."""

    section: Section | None
    """None outside the area."""
    stops_made: int = 0
    """With the one here, if there is one."""
    is_stop: bool = False
    marks_passed: frozenset[str] = frozenset()
    """The places before or at this one from which the train is slow."""


class RouteGraph:
    """Passage 0 is the entry, the last is the exit, and successors have higher numbers."""

    def __init__(
        self,
        path: Path,
        stops: Sequence[str],
        marks: frozenset[str],
        sections: Mapping[str, Section],
        routes: Mapping[str, Path],
    ) -> None:
        self._stops, self._marks, self._sections, self._routes = stops, marks, sections, routes
        self.passages = [Passage(None)]
        self.planned = [0]
        """The passages of the route that takes the first of every choice."""
        self._before: list[list[int]] = [[]]
        self._link_count = 0
        ends = self._extend([0], path, True)
        for end in ends:
            self._check_stops(end)
        self.planned.append(len(self.passages))
        self.passages.append(Passage(None, len(stops)))
        self._before.append(ends)
        self.successors = _turned_round(self._before)
        count = 0
        while count != len(self.passages):
            count = len(self.passages)
            self._merge(forwards=True)
            self._merge(forwards=False)

    def _extend(self, ends: list[int], path: Path, is_planned: bool) -> list[int]:
        for step in path:
            if isinstance(step, Either):
                ways = enumerate(step.paths)
                ends = [n for k, way in ways for n in self._extend(ends, way, is_planned and not k)]
            elif step in self._routes:
                ends = self._extend(ends, self._routes[step], is_planned)
            else:
                ends = self._enter(ends, self._sections[step], is_planned)
        return ends

    def _enter(self, ends: list[int], section: Section, is_planned: bool) -> list[int]:
        entered: dict[Passage, int] = {}
        planned_end = self.planned[-1] if is_planned else None
        self._link_count += len(ends)
        if self._link_count > MAX_OPERATIONS:
            raise too_many_operations()
        for end in ends:
            passage = self._passage(self.passages[end], section)
            if passage not in entered:
                entered[passage] = len(self.passages)
                self.passages.append(passage)
                self._before.append([])
            self._before[entered[passage]].append(end)
            if end == planned_end:
                self.planned.append(entered[passage])
        return list(entered.values())

    def _passage(self, last: Passage, section: Section) -> Passage:
        made, marks = last.stops_made, last.marks_passed
        is_stop = made < len(self._stops) and self._stops[made] in (section.name, section.station)
        if self._marks:
            station_left = last.section and last.section.station
            marks |= self._marks & {section.name, station_left}
        return Passage(section, made + is_stop, is_stop, marks)

    def _check_stops(self, end: int) -> None:
        made = self.passages[end].stops_made
        if made == len(self._stops):
            return
        planned, detour = set(self.planned), []
        while end:
            if end not in planned and (section := self.passages[end].section):
                detour.append(section.name)
            end = self._before[end][0]
        route = f"the route by {', '.join(detour[::-1][:_MOST_NAMED])}" if detour else "its route"
        after = f" after {self._stops[made - 1]}" if made else ""
        raise InputError(f"stop {made + 1} ({self._stops[made]}): {route} does not pass it{after}")

    def _merge(self, forwards: bool) -> None:
        """Make one of like passages that have the same ways in, or the same ways on.

        Neither adds a route. Two routes that only cross keep a passage each, or they would.
        """
        neighbours = _turned_round(self.successors) if forwards else self.successors
        count = len(self.passages)
        kept: dict[tuple[Passage, frozenset[int]], int] = {}
        same = list(range(count))
        for n in range(count) if forwards else reversed(range(count)):
            key = self.passages[n], frozenset(same[other] for other in neighbours[n])
            same[n] = kept.setdefault(key, n)
        number = {old: new for new, old in enumerate(sorted(kept.values()))}
        onward: list[dict[int, None]] = [{} for _ in number]
        for n, successors in enumerate(self.successors):
            onward[number[same[n]]].update((number[same[s]], None) for s in successors)
        self.passages = [self.passages[old] for old in number]
        self.successors = [list(successors) for successors in onward]
        self.planned = [number[same[n]] for n in self.planned]


def _turned_round(neighbours: list[list[int]]) -> list[list[int]]:
    turned: list[list[int]] = [[] for _ in neighbours]
    for node, others in enumerate(neighbours):
        for other in others:
            turned[other].append(node)
    return turned
