"""railML 2.2: the meetpoints, the tracks between them and the trains."""

from typing import Any
from xml.etree.ElementTree import Element, SubElement

from meetpass.clock import format_time
from meetpass.exchange.markup import to_xml
from meetpass.exchange.readers.railml import EXTENSION
from meetpass.formats.records import to_json
from meetpass.limits import DAY_S
from meetpass.line.model import Line
from meetpass.line.parts import Call
from meetpass.version import VERSION


def write_railml(line: Line) -> bytes:
    namespaces = {
        "xmlns": "http://www.railml.org/schemas/2013",
        "xmlns:dc": "http://purl.org/dc/elements/1.1/",
        "xmlns:meetpass": EXTENSION,
    }
    root = Element("railml", {"version": "2.2", **namespaces})
    metadata = SubElement(root, "metadata")
    SubElement(metadata, "dc:title").text = line.name
    SubElement(metadata, "dc:source").text = f"Meetpass {VERSION}"
    _add_infrastructure(SubElement(root, "infrastructure", id="infrastructure"), line)
    if line.trains:
        _add_timetable(SubElement(root, "timetable", id="timetable"), line)
    return to_xml(root)


def _own(**values: Any) -> dict[str, str]:
    given = {key: value for key, value in values.items() if value is not None}
    return {f"meetpass:{key}": str(value).lower() for key, value in given.items()}


def _add_infrastructure(parent: Element, line: Line) -> None:
    tracks = SubElement(parent, "tracks")
    for k, segment in enumerate(line.segments):
        start, end = (meetpoint.km for meetpoint in line.meetpoints[k : k + 2])
        metres = 0 if start is None or end is None else round(abs(end - start) * 1000)
        rules = _own(**to_json(segment) | {"tracks": segment.tracks})
        for direction in ("none",) if segment.tracks == 1 else ("up", "down"):
            key = f"track{k}-{direction}"
            track = SubElement(tracks, "track", rules, id=key, type="mainTrack", mainDir=direction)
            topology = SubElement(track, "trackTopology")
            for u, (tag, position) in enumerate((("trackBegin", 0), ("trackEnd", metres)), k):
                node = SubElement(topology, tag, id=f"{key}-{u}", pos=str(position))
                SubElement(node, "macroscopicNode", ocpRef=f"ocp{u}")
    points = SubElement(parent, "operationControlPoints")
    for u, meetpoint in enumerate(line.meetpoints):
        own = _own(km=meetpoint.km, capacity=meetpoint.capacity, safety_s=meetpoint.safety_s)
        SubElement(points, "ocp", {"id": f"ocp{u}", "name": meetpoint.name, **own})


def _add_timetable(parent: Element, line: Line) -> None:
    categories = {pattern.name: f"category{n}" for n, pattern in enumerate(line.classes)}
    if categories:
        listing = SubElement(parent, "categories")
        for name, key in categories.items():
            SubElement(listing, "category", id=key, name=name)
    parts, trains = SubElement(parent, "trainParts"), SubElement(parent, "trains")
    for n, train in enumerate(line.trains):
        part = SubElement(parts, "trainPart", id=f"part{n}", trainNumber=train.id)
        part.attrib |= _own(priority=train.priority, weight=train.weight)
        if train.train_class is not None:
            part.set("categoryRef", categories[train.train_class])
        calls = SubElement(part, "ocpsTT")
        for count, call in enumerate(train.calls, 1):
            point = f"ocp{line.meetpoint_numbers[call.at]}"
            element = SubElement(calls, "ocpTT", ocpRef=point, sequence=str(count))
            _add_call(element, call, is_first=count == 1, is_last=count == len(train.calls))
        whole = SubElement(
            trains, "train", id=f"train{n}", type="operational", trainNumber=train.id
        )
        stretch = SubElement(whole, "trainPartSequence", sequence="1")
        SubElement(stretch, "trainPartRef", ref=f"part{n}", position="1")


def _add_call(element: Element, call: Call, *, is_first: bool, is_last: bool) -> None:
    stands = call.arrival != call.departure
    element.set("ocpType", "stop" if stands or is_first or is_last else "pass")
    times = SubElement(element, "times", scope="scheduled")
    for event, is_idle in (("arrival", is_first), ("departure", is_last)):
        day, time = divmod(getattr(call, event), DAY_S)
        if stands or not is_idle:
            times.set(event, format_time(time, seconds=True))
            if day:
                times.set(f"{event}Day", str(day))
    if call.min_run_s is not None and not is_last:
        SubElement(SubElement(element, "sectionTT"), "runTimes", minimalTime=f"PT{call.min_run_s}S")
    if call.min_dwell_s is not None:
        stop = SubElement(element, "stopDescription")
        SubElement(stop, "stopTimes", minimalTime=f"PT{call.min_dwell_s}S")
