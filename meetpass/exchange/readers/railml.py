"""The timetable of railML 2, with what its infrastructure says of lengths and tracks."""

import re
from collections import Counter
from itertools import pairwise
from statistics import median
from typing import Any
from xml.etree.ElementTree import Element

from meetpass.errors import InputError, place, quote
from meetpass.exchange.markup import number
from meetpass.exchange.readers.railml_periods import narrowed, read_periods
from meetpass.exchange.source import Hop, Run, Source, Station, hop
from meetpass.exchange.words import clean
from meetpass.formats.records import from_json
from meetpass.limits import DAY_S
from meetpass.line.parts import Meetpoint, Segment
from meetpass.phrases import listed

EXTENSION = "urn:meetpass:railml"
"""The namespace of the attributes in which Meetpass writes what railML has no place for."""

_SCOPES = ("scheduled", "published", "calculated", "expected", "actual", "earliest", "latest")
_TIME = re.compile(
    r"([0-9]{1,3}):([0-5][0-9])(?::([0-5][0-9](?:[.,][0-9]+)?))?(?:Z|([+-][0-9]{2}):?([0-9]{2}))?"
)
_DURATION = re.compile(
    r"P(?:0Y)?(?:0M)?(?:([0-9]{1,3})D)?T?(?:([0-9]{1,4})H)?(?:([0-9]{1,6})M)?"
    r"(?:([0-9]{1,7})(?:\.[0-9]+)?S)?"
)
_CANCELLED = "is marked as cancelled"
_BUS = re.compile(r"(?i)\b(bus|sev|coach)\b")


def read_railml(root: Element) -> Source:
    version = root.get("version", "")
    if version.startswith("3") or root.find(".//timetableentries") is not None:
        which = "3" if version.startswith("3") else "1"
        raise InputError(f"this is railML {which}, and Meetpass reads railML 2")
    parts = list(root.iter("trainPart"))
    if not parts:
        raise InputError("this railML file has no timetable: there is no trainPart in it")
    source = Source(format="railML 2", name=clean(root.findtext("metadata/title") or ""))
    ocps = _read_ocps(source, root)
    _read_tracks(source, root, ocps)
    reader = _Parts(source, root, ocps)
    runs = [reader.read(part) for part in parts]
    source.runs = runs
    _form_trains(root, {part.get("id"): run for part, run in zip(parts, runs, strict=True)})
    # The schema asks for metres, and some programs write km.
    unit = 1000 if reader.distances and median(reader.distances.values()) > 60 else 1
    for pair, distance in reader.distances.items():
        source.link(*pair).km = source.link(*pair).km or distance / unit
    if others := reader.scopes - {"scheduled", ""}:
        source.notes.append(
            f"Where there are no scheduled times, the {listed(sorted(others))} ones are used."
        )
    return source


def _extension(element: Element) -> dict[str, Any]:
    values: dict[str, Any] = {}
    for key, text in element.attrib.items():
        space, _, name = key.rpartition("}")
        if space == "{" + EXTENSION:
            values[name] = text == "true" if text in ("true", "false") else number(text, name)
    return values


def _read_ocps(source: Source, root: Element) -> dict[str | None, int]:
    elements = {ocp.get("id"): ocp for ocp in root.iter("ocp") if ocp.get("id")}
    numbers: dict[str | None, int] = {}
    for key, ocp in elements.items():
        ocp = elements.get(ocp.get("parentOcpRef"), ocp)
        if ocp.get("id") not in numbers:
            codes = [ocp.get(k, "") for k in ("code", "abbrevation", "abbreviation", "number")]
            codes += [entry.get("entry", "") for entry in ocp.iterfind("designator")]
            name = clean(ocp.get("name", ""))
            if not name or name in codes:
                name = clean(ocp.get("description", "")) or name or clean(codes[0] or codes[1])
            station = Station(name or clean(ocp.get("id", "")), (*codes, ocp.get("id", "")))
            station.tracks = len(ocp.findall("propEquipment/trackRef")) or None
            with place(f"ocp {station.name}"):
                if stated := _extension(ocp):
                    station.stated = from_json(Meetpoint, {**stated, "name": station.name})
            numbers[ocp.get("id")] = len(source.stations)
            source.stations.append(station)
        numbers[key] = numbers[ocp.get("id")]
    return numbers


def _read_tracks(source: Source, root: Element, ocps: dict[str | None, int]) -> None:
    counts: Counter[Hop] = Counter()
    for track in root.iterfind(".//tracks/track"):
        marks = [
            (end.get("pos"), node.get("ocpRef"))
            for end in track.iterfind("trackTopology/*")
            for node in end.iterfind("macroscopicNode")
        ]
        marks += [(mark.get("pos"), mark.get("ocpRef")) for mark in track.iter("crossSection")]
        with place(f"track {quote(track.get('id', ''))}"):
            along = sorted(
                (number(pos, "pos") or 0, ocps[ref]) for pos, ref in marks if ref in ocps
            )
            stated = _extension(track)
            segment = from_json(Segment, stated) if stated else None
        for (start, here), (end, there) in pairwise(along):
            if here != there:
                counts[hop(here, there)] += 1
                link = source.link(here, there)
                link.km = link.km or (end - start) / 1000 or None
                link.tracks, link.stated = counts[hop(here, there)], segment
    source.routes = list(counts)
    if counts and all(station.stated for station in source.stations):
        source.routes = [tuple(range(len(source.stations)))]


class _Parts:
    def __init__(self, source: Source, root: Element, ocps: dict[str | None, int]) -> None:
        self._source, self._ocps = source, ocps
        self._periods = read_periods(root)
        self._categories = {category.get("id"): category for category in root.iter("category")}
        self._zone: int | None = None
        self.distances: dict[Hop, float] = {}
        self.scopes: set[str] = set()

    def read(self, part: Element) -> Run:
        names = (clean(part.get(key, "")) for key in ("trainNumber", "code", "name", "id"))
        run = Run(next(filter(None, names), "Train"))
        try:
            self._read_kind(run, part)
            shift = 0
            if (period := part.find("operatingPeriodRef")) is not None:
                if period.get("ref") not in self._periods:
                    raise InputError(f"its operating period {quote(period.get('ref'))} is missing")
                days, shift = self._periods[period.get("ref")]
                run.days = narrowed(days, period)
            self._read_calls(run, part.findall("ocpsTT/ocpTT"), shift * DAY_S)
        except InputError as error:
            run.fault = str(error)
        return run

    def _read_kind(self, run: Run, part: Element) -> None:
        if _is_cancelled(part):
            raise InputError(_CANCELLED)
        if (category := self._categories.get(part.get("categoryRef"))) is not None:
            names = [clean(category.get(key, "")) for key in ("code", "abbrevation", "name", "id")]
            run.kind = next(filter(None, names), "")
            if _BUS.search(" ".join(names[:3])):
                raise InputError("is a bus")
            if category.get("trainUsage") == "goods" or category.get("deadrun") == "true":
                run.priority = 3
        stated = _extension(part)
        run.priority = int(stated.get("priority") or 0) or run.priority
        run.weight = stated.get("weight")

    def _read_calls(self, run: Run, calls: list[Element], shift: int) -> None:
        if all(call.get("sequence") for call in calls):
            calls.sort(key=lambda call: number(call.get("sequence"), "sequence") or 0)
        timed = [
            {t.get("scope", ""): t for t in call.iterfind("times") if _is_timed(t)}
            for call in calls
        ]
        found = Counter(scope for times in timed for scope in times)
        ranked = [scope for scope in (*_SCOPES, *found) if found[scope] > 1] or list(found)
        # Times of a plan may fill each other's gaps, but not those of a record or a wish.
        scopes = _SCOPES[:2] if ranked[:1] == ["scheduled"] else ranked[:1]
        stations, arrivals, departures = [], [], []
        run.least = {}
        for position, (call, times) in enumerate(zip(calls, timed, strict=True)):
            stations.append(self._station(call.get("ocpRef")))
            scope = next((scope for scope in scopes if scope in times), None)
            self.scopes.add(scope or "")
            given = Element("times") if scope is None else times[scope]
            arrivals.append(self._time(given, "arrival", shift))
            departures.append(self._time(given, "departure", shift))
            dwell = _least(call.find("stopDescription/stopTimes"))
            running = _least(call.find("sectionTT/runTimes"))
            if dwell is not None or running is not None:
                run.least[position] = dwell, running
        for call, pair in zip(calls, pairwise(stations), strict=False):
            section = call.find("sectionTT")
            if section is not None and (length := number(section.get("distance"), "distance")):
                self.distances.setdefault(hop(*pair), abs(length))
        run.stations, run.arrivals, run.departures = tuple(stations), arrivals, departures

    def _station(self, reference: str | None) -> int:
        """A file may refer to an infrastructure that stands in another file."""
        if not reference or not clean(reference):
            raise InputError("one of its calls (ocpTT) names no station")
        if reference not in self._ocps:
            self._ocps[reference] = len(self._source.stations)
            self._source.stations.append(Station(clean(reference)))
        return self._ocps[reference]

    def _time(self, times: Element, event: str, shift: int) -> int | None:
        text = times.get(event, "").strip()
        if not text:
            return None
        if not (match := _TIME.fullmatch(text.rpartition("T")[2])):
            raise InputError(f"{quote(text)} is not a time")
        seconds = round(float((match[3] or "0").replace(",", ".")))
        time = int(match[1]) * 3600 + int(match[2]) * 60 + seconds
        if match[4]:
            zone = int(match[4]) * 3600 + int(match[4][0] + match[5]) * 60
            self._zone = zone if self._zone is None else self._zone
            time += self._zone - zone
        day = number(times.get(f"{event}Day"), f"{event}Day") or 0
        return time + int(day) * DAY_S + shift


def _is_cancelled(element: Element) -> bool:
    return element.get("cancellation") in ("true", "1")


def _is_timed(times: Element) -> bool:
    return bool(times.get("arrival") or times.get("departure"))


def _least(element: Element | None) -> int | None:
    text = "" if element is None else element.get("minimalTime", "").strip()
    if not text:
        return None
    if not (match := _DURATION.fullmatch(text)):
        raise InputError(f"the minimalTime {quote(text)} is not a duration like PT1M30S")
    units = (DAY_S, 3600, 60, 1)
    return sum(int(part or 0) * unit for part, unit in zip(match.groups(), units, strict=True))


def _form_trains(root: Element, parts: dict[str | None, Run]) -> None:
    """An operational train is what runs. A commercial one joins only parts that are in no other."""
    trains = sorted(root.iter("train"), key=lambda train: train.get("type") == "commercial")
    for count, train in enumerate(trains):
        name = clean(train.get("trainNumber", "") or train.get("name", ""))
        for position, stretch in enumerate(train.iterfind("trainPartSequence")):
            with place(f"train {name or quote(train.get('id', ''))}"):
                order = int(number(stretch.get("sequence"), "sequence") or position + 1)
            for reference in stretch.iterfind("trainPartRef"):
                run = parts.get(reference.get("ref"))
                if run is not None and run.part_of is None:
                    run.name, run.part_of = name or run.name, (str(count), order)
                    if _is_cancelled(train):
                        run.fault = _CANCELLED
