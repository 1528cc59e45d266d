"""qETRC's and pyETRC's files. The first line is `line`, and qETRC has any others in `lines`."""

from itertools import pairwise
from typing import Any

from meetpass.errors import InputError, place
from meetpass.exchange.decoding import decode
from meetpass.exchange.markup import number
from meetpass.exchange.readers.clocks import seconds_of
from meetpass.exchange.source import Run, Source, Station, past_midnight
from meetpass.exchange.words import clean, spelling
from meetpass.formats.records import as_list, as_object
from meetpass.formats.text import parse_json
from meetpass.phrases import counted, listed

_UNUSED, _BOTH_WAYS = 0, 3
# A train that leaves a line and comes back this many stations on, or more, has gone another way.
_MOST_PASSED = 3


def read_qetrc(data: bytes, encoding: str | None) -> Source:
    source = Source(format="qETRC", routes_are_all=True, repeats_daily=True)
    document = as_object(parse_json(decode(data, source.notes, encoding)))
    lines = [document.get("line"), *as_list(document.get("lines") or [], "lines")]
    numbers: dict[str, int] = {}
    # A file of one line alone has the line's keys at the top.
    for count, line in enumerate([line for line in lines if line] or [document], 1):
        with place(f"line {count}"):
            _read_line(source, as_object(line), numbers, is_alone=len(lines) == 1)
    places = {
        station: (r, n) for r, row in enumerate(source.routes) for n, station in enumerate(row)
    }
    # "Station" in a train is any yard "Station::yard" of a line, and the other way round.
    yards = {name.partition("::")[0]: station for name, station in reversed(numbers.items())}
    known = {spelling(name): station for name, station in (yards | numbers).items()} | numbers
    passed: dict[str, None] = {}
    for count, train in enumerate(as_list(document.get("trains") or [], "trains"), 1):
        run = Run(f"Train {count}")
        try:
            names = _read_train(run, as_object(train))
            stations = [
                known.get(name, known.get(spelling(name), numbers.get(name.partition("::")[0])))
                for name in names
            ]
            passed |= dict.fromkeys(_keep_to_lines(source, run, names, stations, places))
        except InputError as error:
            run.fault = str(error)
        source.runs.append(run)
    if passed:
        source.notes.append(
            f"The times at {counted(len(passed), 'station')} that no line of the file has are not "
            f"imported: {listed(passed)}."
        )
    if document.get("circuits"):
        source.notes.append("The file's rolling stock circuits are not imported.")
    return source


def _text(value: Any) -> str:
    return clean(str(value)) if type(value) in (str, int) else ""


def _count_tracks(names: Any) -> int | None:
    """Early versions keep the names in one text."""
    if isinstance(names, str):
        names = names.replace(",", " ").split()
    return len(as_list(names, "tracks")) or None


def _read_line(
    source: Source, line: dict[str, Any], numbers: dict[str, int], *, is_alone: bool
) -> None:
    if is_alone:
        source.name = _text(line.get("name"))
    stops: dict[int, tuple[float | None, dict[str, Any]]] = {}
    for entry in map(as_object, as_list(line.get("stations") or [], "stations")):
        name = _text(entry.get("zhanming"))
        if name and entry.get("direction", _BOTH_WAYS) != _UNUSED:
            km = entry.get("licheng")
            km = number(None if km is None else str(km), f"the km (licheng) of {name}")
            if name not in numbers:
                numbers[name] = len(source.stations)
                tracks = _count_tracks(entry.get("tracks") or [])
                source.stations.append(Station(name, km=km if is_alone else None, tracks=tracks))
            stops.setdefault(numbers[name], (km, entry))
    source.routes.append(tuple(stops))
    for (here, (start, before)), (there, (end, after)) in pairwise(stops.items()):
        link = source.link(here, there)
        link.km = None if start is None or end is None else abs(end - start)
        # qETRC heeds the flag only where both directions have the same stations, and false is
        # only its default.
        if any(entry.get("direction", _BOTH_WAYS) != _BOTH_WAYS for entry in (before, after)):
            link.tracks = 2
        elif after.get("prevSingle") is True:
            link.tracks, link.is_sure = 1, True


def _read_train(run: Run, train: dict[str, Any]) -> list[str]:
    numbers = train.get("checi")
    names = map(_text, numbers if isinstance(numbers, list) else [numbers])
    run.name, run.kind = next(filter(None, names), run.name), _text(train.get("type"))
    calls = [as_object(call) for call in as_list(train.get("timetable") or [], "timetable")]
    run.arrivals, run.departures = past_midnight(
        [_time(call.get("ddsj")) for call in calls], [_time(call.get("cfsj")) for call in calls]
    )
    return [_text(call.get("zhanming")) for call in calls]


def _keep_to_lines(
    source: Source,
    run: Run,
    names: list[str],
    stations: list[int | None],
    places: dict[int, tuple[int, int]],
) -> list[str]:
    """Gives the names of the stations dropped. One stays where the train has gone another way."""
    on_line = [(n, station) for n, station in enumerate(stations) if station is not None]
    kept = dict(on_line)
    for (n, here), (following, there) in pairwise(on_line):
        (route, position), (next_route, next_position) = places[here], places[there]
        is_far = route == next_route and abs(position - next_position) > _MOST_PASSED + 1
        if following > n + 1 and (here == there or is_far):
            kept[n + 1] = len(source.stations)
            source.stations.append(Station(names[n + 1] or "?"))
    order = sorted(kept)
    run.stations = tuple(kept[n] for n in order)
    run.arrivals = [run.arrivals[n] for n in order]
    run.departures = [run.departures[n] for n in order]
    if len(names) > 1 and len(order) < 2:
        run.fault = "calls at fewer than two stations of the file's lines"
    return [name for name, station in zip(names, stations, strict=True) if station is None]


def _time(value: Any) -> int | None:
    return None if value is None else seconds_of(str(value))
