"""jTrainGraph's and FPLedit's files: one line (versions 008 to 012), or FPLedit's networks."""

import re
from collections import defaultdict
from itertools import pairwise
from xml.etree.ElementTree import Element

from meetpass.errors import InputError, place, quote
from meetpass.exchange.markup import number
from meetpass.exchange.source import Days, Run, Source, Station
from meetpass.exchange.words import clean
from meetpass.limits import DAY_S

WRITTEN_BY_MEETPASS = "meetpass-tracks"
"""An attribute of the root: every count of tracks in the file is meant."""

_TIME = re.compile(r"([0-9]{1,3})[:.]([0-5][0-9])(?::([0-5][0-9])|[.,]([0-9]{1,2}))?")


def read_fpl(root: Element) -> Source:
    source = Source(format="jTrainGraph", name=clean(root.get("name", "")), routes_are_all=True)
    elements = root.findall("stations/sta")
    is_network = any(":" in element.get("km", "") for element in elements)
    _read_stations(source, elements, is_network, is_sure=WRITTEN_BY_MEETPASS in root.attrib)
    by_id = {element.get("fpl-id"): n for n, element in enumerate(elements)}
    trains = [train for train in root.iterfind("trains/*") if train.tag in ("ti", "ta", "tr")]
    for count, train in enumerate(trains, 1):
        name = clean(train.get("name", "")) or f"Train {count}"
        run = Run(name, kind="".join(re.findall(r"^[^\W\d_]+(?=[ -]?\d)", train.get("name", ""))))
        try:
            _read_train(run, train, by_id if is_network else None, len(elements))
        except InputError as error:
            run.fault = str(error)
        source.runs.append(run)
    if root.find("transitions/tra") is not None:
        source.notes.append("The file's transitions from one train to the next are not imported.")
    return source


def _by_route(text: str | None, what: str, is_network: bool) -> dict[str, float | None]:
    """In a network a value is `route:value;route:value`."""
    if not is_network:
        return {"": number(text, what)}
    pairs = (part.partition(":") for part in (text or "").split(";") if part)
    return {route.strip(): number(value, what) for route, _, value in pairs}


def _read_stations(
    source: Source, elements: list[Element], is_network: bool, *, is_sure: bool
) -> None:
    routes = defaultdict(list)
    for position, element in enumerate(elements):
        name = clean(element.get("name", "")) or f"Station {position + 1}"
        station = Station(name, (element.get("fpl-cd", ""),))
        station.tracks = len(element.findall("track")) or None
        source.stations.append(station)
        with place(f"station {name}"):
            # Where the count of km breaks, a station has one km on its left and one on its right.
            left = _by_route(element.get("kml", element.get("km")), "km", is_network)
            right = left if is_network else _by_route(element.get("kmr"), "kmr", False)
            tracks = _by_route(element.get("tr"), "tr", is_network)
        for route, km in left.items():
            onward = km if right.get(route) is None else right[route]
            routes[route].append((km, position, onward, tracks.get(route)))
    for stops in routes.values():
        if is_network:
            stops.sort(key=lambda stop: stop[0] or 0)
        source.routes.append(tuple(stop[1] for stop in stops))
        for (_, here, start, count), (end, there, _, _) in pairwise(stops):
            link = source.link(here, there)
            link.km = None if start is None or end is None else abs(end - start)
            link.tracks, link.is_sure = None if count is None else max(int(count), 1), is_sure
        if len(routes) == 1 and all(km == onward for km, _, onward, _ in stops):
            for km, position, _, _ in stops:
                source.stations[position].km = km


def _read_train(
    run: Run, train: Element, by_id: dict[str | None, int] | None, stations: int
) -> None:
    days = train.get("d", "").strip() or "1111111"
    if not re.fullmatch("[01]{7}", days):
        raise InputError(f"its days are {quote(days)}, not seven digits like 1111100")
    run.days = Days.from_digits(days)
    calls = train.findall("t")
    if by_id is not None:
        if any(call.get("fpl-id") not in by_id for call in calls):
            raise InputError("it calls at a station that the file does not have")
        numbers = [by_id[call.get("fpl-id")] for call in calls]
    elif len(calls) > stations:
        raise InputError(f"it has times for {len(calls)} stations, and the line has {stations}")
    else:
        numbers = list(range(len(calls)))
        if train.tag == "ta":
            calls, numbers = calls[::-1], numbers[::-1]
    times = [(_time(call.get("a", "")), _time(call.get("d", ""))) for call in calls]
    timed = [n for n, pair in enumerate(times) if pair != (None, None)]
    if timed:
        span = slice(timed[0], timed[-1] + 1)
        run.stations = tuple(numbers[span])
        run.arrivals, run.departures = zip(*times[span], strict=True)


def _time(text: str) -> int | None:
    """FPLedit writes midnight as 24:00, and may give hundredths of a minute after a comma."""
    if not text.strip():
        return None
    if not (match := _TIME.fullmatch(text.strip())):
        raise InputError(f"{quote(text)} is not a time")
    seconds = int(match[3]) if match[3] else round(float(f"0.{match[4] or 0}") * 60)
    return (int(match[1]) * 3600 + int(match[2]) * 60 + seconds) % DAY_S
