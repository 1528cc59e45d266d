"""Cuts the runs to the corridor. One that turns back, or leaves and returns, gives several."""

from collections.abc import Iterator
from itertools import accumulate, pairwise
from statistics import median_low

from attrs import define

from meetpass.clock import format_time
from meetpass.errors import InputError
from meetpass.exchange.building.paths import STATED, Path
from meetpass.exchange.building.selection import NO_TIMES, Selection
from meetpass.exchange.source import Run, hop, past_midnight
from meetpass.limits import DAY_S, MAX_CALLS, MAX_TIME_S, MAX_TRAINS
from meetpass.line.consistency import check_count
from meetpass.phrases import counted, listed

_NOON_S = DAY_S // 2
# A shuttle turns often, and an express passes most stations. Only a tangle does much of both.
_MANY_TURNS, _MOSTLY_PASSED = 200, 4
_MANY_CALLS, _HARDLY_TIMED = 50_000, 10
_LONG_RUN_S, _TIMES_USUAL = 3 * 3600, 10


@define
class _Stop:
    station: int
    arrival: int | None
    departure: int | None
    least: tuple[int | None, int | None] | None = None

    @property
    def is_timed(self) -> bool:
        return self.arrival is not None or self.departure is not None

    @property
    def reached(self) -> int:
        return self.departure or 0 if self.arrival is None else self.arrival

    @property
    def left(self) -> int:
        return self.arrival or 0 if self.departure is None else self.departure


class Cutter:
    def __init__(self, selection: Selection) -> None:
        self._selection, self._railway = selection, selection.railway
        self._source, self._corridor = selection.atlas.source, selection.corridor
        self._position = {station: n for n, station in enumerate(self._corridor)}
        self._trimmed: list[str] = []
        self._gone_aside: set[int] = set()
        self._other_ways: dict[tuple[int, int], tuple[bool, float]] = {}

    def paths(self) -> list[Path]:
        selection, paths, calls, turns = self._selection, [], 0, 0
        is_typed = self._source.is_draft and self._source.classes is None
        stops_given = sum(len(run.stations) for run in selection.runs)
        check_count("trains", selection.runs, MAX_TRAINS)
        for run in selection.runs:
            try:
                pieces = [self._path(run, stops) for stops in self._pieces(run)]
            except InputError as error:
                if self._source.is_draft:
                    raise InputError(f"{run.place}, train {run.name}: {error}") from None
                selection.leave_out(run, str(error))
                continue
            if not pieces:
                timed = sum(stop.is_timed for stop in _stops(run) if stop.station in self._position)
                selection.leave_out(run, "takes another way" if timed > 1 else NO_TIMES)
            paths += pieces
            calls += sum(len(piece.times) // 2 for piece in pieces)
            turns += max(len(pieces) - 1, 0)
            if is_typed and calls > max(_MANY_CALLS, _HARDLY_TIMED * stops_given):
                raise InputError(
                    f"its {stops_given:,} calls make a line of {len(self._corridor):,} stations, "
                    f"of which the trains name under one in {_HARDLY_TIMED} that they pass; check "
                    "the column of stations, or choose a part with --from and --to"
                )
            if turns > max(_MANY_TURNS, stops_given // 10) and calls > _MOSTLY_PASSED * stops_given:
                raise InputError(
                    "the stations have no order that the trains keep to: they turn back over "
                    f"{turns - 1:,} times, as {run.name} does; check that each train's calls are "
                    "its own and in running order"
                )
            check_count("calls", range(calls), MAX_CALLS)
        used = {id(path.run): path.run for path in paths}.values()
        if beyond := [r.name for r in used if not self._position.keys() >= set(r.stations)]:
            selection.notes.append(
                "Trains that also run outside the corridor are imported only for their part on "
                f"it: {listed(beyond)}."
            )
        if is_typed and (slow := _long_runs(paths)):
            selection.notes.append(
                "These trains take hours from one time to the next, where most take minutes, "
                f"which may be a slip: {listed(slow)}."
            )
        if aside := [run.name for run in used if id(run) in self._gone_aside]:
            selection.notes.append(
                "Trains that take another way between two stations of the corridor, as round a "
                f"ring, are imported without that part: {listed(aside)}."
            )
        if trimmed := list(dict.fromkeys(self._trimmed)):
            selection.notes.append(
                f"{counted(len(trimmed), 'train has', 'trains have')} no time to start or end "
                f"with, and {'is' if len(trimmed) == 1 else 'are'} imported only between "
                f"timed stations: {listed(trimmed)}."
            )
        return paths

    def _pieces(self, run: Run) -> Iterator[list[_Stop]]:
        stops = _stops(run)
        spans: list[list[int]] = []
        step = 0
        for n, (here, there) in enumerate(pairwise(stops)):
            one, other = self._position.get(here.station), self._position.get(there.station)
            if one is None or other is None:
                step = 0
            elif self._goes_another_way(here, there, len(stops)):
                step = 0
                self._gone_aside.add(id(run))
            elif step == (step := 1 if other > one else -1):
                spans[-1][1] = n + 1
            else:
                spans.append([n, n + 1])
        for span in spans:
            for n in span:
                self._time_from_outside(stops, n)
        turns = {first for first, _ in spans} & {last for _, last in spans}
        for first, last in spans:
            piece = stops[first : last + 1]
            if first in turns and piece[0].is_timed:
                _check_stop(self._name(piece[0]), piece[0])
                piece[0] = _Stop(piece[0].station, None, piece[0].left, piece[0].least)
            if last in turns and piece[-1].is_timed:
                piece[-1] = _Stop(piece[-1].station, piece[-1].reached, None)
            timed = [n for n, stop in enumerate(piece) if stop.is_timed]
            if len(timed) > 1:
                if timed[0] or timed[-1] < len(piece) - 1:
                    self._trimmed.append(run.name)
                yield piece[timed[0] : timed[-1] + 1]

    def _goes_another_way(self, here: _Stop, there: _Stop, calls: int) -> bool:
        """Whether a train that names none of the stations between has a track of its own."""
        pair = hop(self._position[here.station], self._position[there.station])
        if pair[1] == pair[0] + 1:
            return False
        if pair not in self._other_ways:
            self._other_ways[pair] = self._short_cut(self._corridor[pair[0] : pair[1] + 1])
        is_listed, least_s = self._other_ways[pair]
        closes_a_ring = calls > 2 and pair == (0, len(self._corridor) - 1)
        if is_listed or (self._source.is_draft and not closes_a_ring):
            return is_listed
        return here.is_timed and there.is_timed and 0 <= there.reached - here.left < least_s

    def _short_cut(self, stretch: list[int]) -> tuple[bool, float]:
        """Whether the file lists one, and the least time in which the stretch could be run."""
        railway, ends = self._railway, (stretch[0], stretch[-1])
        is_listed = self._source.routes_are_all and ends[1] in railway.neighbours[ends[0]]
        usual = sum(railway.seconds.get(hop(*pair), 0) for pair in pairwise(stretch))
        length, direct = railway.km(stretch), railway.km(ends)
        return is_listed, usual * (0.5 if length and direct and length > 1.6 * direct else 0.2)

    def _time_from_outside(self, stops: list[_Stop], n: int) -> None:
        """An untimed pass at the end of a piece is timed by the run beyond the corridor."""
        if stops[n].is_timed:
            return
        before = next((k for k in range(n, -1, -1) if stops[k].is_timed), None)
        after = next((k for k in range(n, len(stops)) if stops[k].is_timed), None)
        if before is not None and after is not None:
            hops = [hop(a.station, b.station) for a, b in pairwise(stops[before : after + 1])]
            links = [self._source.links.get(pair) for pair in hops]
            weights = [link.km or 0 if link else 0 for link in links]
            if not all(weights):
                weights = [self._railway.seconds.get(pair, 0) for pair in hops]
                known = [weight for weight in weights if weight] or [1]
                weights = [weight or sum(known) / len(known) for weight in weights]
            marks = list(accumulate(weights))
            start, end = stops[before].left, stops[after].reached
            time = start + round((end - start) * marks[n - before - 1] / marks[-1])
            stops[n].arrival = stops[n].departure = time

    def _name(self, stop: _Stop) -> str:
        return self._source.stations[stop.station].name

    def _path(self, run: Run, stops: list[_Stop]) -> Path:
        timed = [stop for stop in stops if stop.is_timed]
        for before, stop in zip([None, *timed], timed, strict=False):
            if before is not None and stop.reached < before.left:
                raise _backwards(
                    f"it reaches {self._name(stop)}",
                    stop.reached,
                    f"it leaves {self._name(before)}",
                    before.left,
                )
            if stop.left < stop.reached:
                _check_stop(self._name(stop), stop)
        start, end = stops[0], stops[-1]
        shift = 0
        if start.left < 0 or self._source.repeats_daily:
            shift = -(start.left // DAY_S * DAY_S)
        if end.left + shift > MAX_TIME_S:
            raise InputError(f"its times go past the limit of {MAX_TIME_S // DAY_S} days")
        start.arrival, start.departure = max(start.reached, -shift), start.left
        end.arrival, end.departure = end.reached, end.left
        path = Path(run, self._position[start.station], self._position[end.station])
        for stop in timed:
            event = path.arrival_at(self._position[stop.station])
            if stop.arrival is not None:
                path.times[event], path.state[event] = stop.arrival + shift, STATED
            if stop.departure is not None:
                path.times[event + 1], path.state[event + 1] = stop.departure + shift, STATED
        for stop, following in zip(stops, [*stops[1:], None], strict=True):
            if stop.least is not None:
                u = self._position[stop.station]
                is_next = following is None or self._position[following.station] == u + path.step
                path.least[u] = stop.least if is_next else (stop.least[0], None)
        return path


def _long_runs(paths: list[Path]) -> list[str]:
    steps = []
    for path in paths:
        stated = [event for event, state in enumerate(path.state) if state == STATED]
        for one, other in pairwise(stated):
            if segments := other // 2 - one // 2:
                steps.append((path.run.name, path.times[other] - path.times[one], segments))
    usual = median_low([time / segments for _, time, segments in steps] or [0])
    slow = (name for name, time, n in steps if time > max(_LONG_RUN_S, _TIMES_USUAL * usual * n))
    return list(dict.fromkeys(slow))


def _stops(run: Run) -> list[_Stop]:
    """A station that is named twice running is one stop."""
    stops: list[_Stop] = []
    times = past_midnight(run.arrivals, run.departures)
    for n, call in enumerate(zip(run.stations, *times, strict=True)):
        stop = _Stop(*call, run.least.get(n) if run.least else None)
        if not stops or stops[-1].station != stop.station:
            stops.append(stop)
            continue
        first = stops[-1]
        if first.is_timed and stop.is_timed:
            first.arrival, first.departure = first.reached, stop.left
        elif stop.is_timed:
            first.arrival, first.departure = stop.arrival, stop.departure
        first.least = stop.least or first.least
    return stops


def _check_stop(name: str, stop: _Stop) -> None:
    if stop.left < stop.reached:
        raise _backwards(f"it leaves {name}", stop.left, "it arrives", stop.reached)


def _backwards(event: str, time: int, other: str, then: int) -> InputError:
    message = (
        f"time runs backwards: {event} at {format_time(time % DAY_S)}, "
        f"before {other} at {format_time(then % DAY_S)}"
    )
    if then // 3600 in (11, 12) and 0 < time + _NOON_S - then < _NOON_S // 4:
        message += f"; in the afternoon, write {format_time(time + _NOON_S)} or add pm"
    return InputError(message)
