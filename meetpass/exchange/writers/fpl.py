"""A line for jTrainGraph 3.3 and FPLedit: version 012, the first with seconds."""

from itertools import pairwise
from xml.etree.ElementTree import Element, SubElement

from meetpass.clock import format_time
from meetpass.errors import InputError
from meetpass.exchange.markup import to_xml
from meetpass.exchange.readers.fpl import WRITTEN_BY_MEETPASS
from meetpass.limits import DAY_S
from meetpass.line.model import Line
from meetpass.line.parts import Train
from meetpass.line.positions import positions

_STYLE = {"cl": "#000000", "sh": "true", "sz": "1", "sy": "0"}
_FONTS = dict.fromkeys(("sFont", "trFont", "hFont", "tFont"), "font(SansSerif;0;12)")
_VIEW = {"tMin": "", "tMax": "", "d": "1111111", "bgC": "#FFFFFF", "sHor": "true", "shKm": "true"}
_KM_A_SEGMENT = 5


def write_fpl(line: Line, notices: list[str]) -> bytes:
    root = Element("jTrainGraph_timetable", {"version": "012", "name": line.name} | _VIEW | _FONTS)
    root.attrib |= {"sStation": "-1", "eStation": "-1", WRITTEN_BY_MEETPASS: "true"}
    stations = SubElement(root, "stations")
    for u, (meetpoint, km) in enumerate(zip(line.meetpoints, _kms(line, notices), strict=True)):
        position = f"{km:.3f}".rstrip("0").removesuffix(".")
        station = SubElement(stations, "sta", name=meetpoint.name, kml=position, kmr=position)
        station.attrib |= _STYLE | {"tr": str(line.segments[min(u, len(line.segments) - 1)].tracks)}
        for track in range(meetpoint.capacity or 0):
            SubElement(station, "track", name=str(track + 1))
    trains = SubElement(root, "trains")
    days = _days(line, notices)
    colours = {train_class.name: train_class.colour for train_class in line.classes}
    # Both programs keep the trains of one direction together.
    for n in sorted(range(len(line.trains)), key=lambda n: not line.call_table.outbound[n]):
        train, tag = line.trains[n], "ti" if line.call_table.outbound[n] else "ta"
        element = SubElement(trains, tag, {"name": train.id, **_STYLE, "d": days[n], "id": str(n)})
        element.set("cl", (colours.get(train.train_class or "") or _STYLE["cl"]).upper())
        times = _times(train)
        for meetpoint in line.meetpoints:
            arrival, departure = times.get(meetpoint.name, ("", ""))
            SubElement(element, "t", a=arrival, d=departure)
    return to_xml(root)


def _kms(line: Line, notices: list[str]) -> list[float]:
    kms = [meetpoint.km for meetpoint in line.meetpoints if meetpoint.km is not None]
    if len(kms) == len(line.meetpoints) and all(a < b for a, b in pairwise(kms)):
        return kms
    notices.append(
        "The format needs rising km, so the stations are placed as the diagram has them."
    )
    length: float = _KM_A_SEGMENT * len(line.segments)
    if len(kms) == len(line.meetpoints):
        length = sum(abs(a - b) for a, b in pairwise(kms)) or length
    return [length * float(share) for share in positions(line)]


def _days(line: Line, notices: list[str]) -> list[str]:
    """A file has times of day and weekdays, so a line of several days starts on a Monday."""
    starts = [train.calls[0].arrival for train in line.trains]
    if not starts or max(starts) - min(starts) < DAY_S:
        if starts and max(starts) >= DAY_S:
            notices.append("The format has no hours past 24, so 24:30 is written as 00:30.")
        return ["1111111"] * len(starts)
    days = [start // DAY_S - min(starts) // DAY_S for start in starts]
    if max(days) >= 7:
        raise InputError(f"the format holds a week, and the line has {max(days) + 1} days")
    notices.append("The line has several days, which are written as weekdays from Monday on.")
    return ["0" * day + "1" + "0" * (6 - day) for day in days]


def _times(train: Train) -> dict[str, tuple[str, str]]:
    events = [time for call in train.calls for time in (call.arrival, call.departure)]
    if any(later - earlier >= DAY_S // 2 for earlier, later in pairwise(events)):
        raise InputError(
            f"train {train.id} runs or stands for 12 hours on end, which times of day cannot say"
        )
    # To FPLedit, 00:00 is no time.
    texts = [format_time(time % DAY_S or DAY_S) for time in events]
    if events[0] == events[1]:
        texts[0] = ""
    if events[-1] == events[-2]:
        texts[-1] = ""
    pairs = zip(texts[::2], texts[1::2], strict=True)
    return dict(zip((call.at for call in train.calls), pairs, strict=True))
