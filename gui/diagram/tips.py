"""The words for what lies under the mouse, as plain text."""

from textwrap import shorten

from PySide6.QtCore import QCoreApplication, QPointF

from meetpass.clock import format_day_time, format_duration
from meetpass.line.calls import ARRIVAL, DEPARTURE
from meetpass.line.conflicts import Conflict, describe
from meetpass.line.parts import Meetpoint, SpeedRestriction, Window

from . import picking
from .chart import Chart
from .frame import Frame
from .labels import RING, mark_spots
from .signs import conflict_name

_MOST_CONFLICTS = 4


def tip_at(chart: Chart, frame: Frame, point: QPointF, selected: int | None) -> str:
    t, p = frame.split(point)
    if t < frame.t_min and frame.p_min <= p <= frame.p_max:
        return meetpoint_tip(chart.line.meetpoints[picking.nearest_meetpoint(chart, frame, point)])
    if not frame.plot.contains(point):
        return ""
    marks = mark_spots(chart, frame)
    parts = [text for text, spot in marks if (spot - point).manhattanLength() < RING * 1.4 and text]
    conflicts = picking.conflicts_at(chart, frame, point)
    parts += [conflict_tip(conflict) for conflict in conflicts[:_MOST_CONFLICTS]]
    if len(conflicts) > _MOST_CONFLICTS:
        more = QCoreApplication.translate("Diagram", "More conflicts here: {0}")
        parts.append(more.format(len(conflicts) - _MOST_CONFLICTS))
    if hit := picking.train_at(chart, frame, point, selected):
        parts.append(_train_tip(chart, hit))
    parts += map(_restriction_tip, picking.restrictions_at(chart, frame, point)[:_MOST_CONFLICTS])
    return "\n\n".join(parts)


def span_text(start: int, end: int) -> str:
    times = format_day_time(start), format_day_time(end)
    return times[0] if start == end else " – ".join(times)


def conflict_tip(conflict: Conflict) -> str:
    heading = f"{conflict_name(conflict.kind)}, {span_text(conflict.time, conflict.until)}"
    return f"{heading}\n{shorten(describe(conflict), 500, placeholder='…')}"


def meetpoint_tip(meetpoint: Meetpoint) -> str:
    lines = [meetpoint.name]
    if meetpoint.km is not None:
        lines.append(QCoreApplication.translate("Diagram", "km {0:g}").format(meetpoint.km))
    tracks = meetpoint.capacity or QCoreApplication.translate("Diagram", "no limit")
    lines.append(QCoreApplication.translate("Diagram", "Tracks: {0}").format(tracks))
    if meetpoint.safety_s:
        safety = QCoreApplication.translate("Diagram", "Safety interval: {0}")
        lines.append(safety.format(format_duration(meetpoint.safety_s)))
    return "\n".join(lines)


def train_heading(chart: Chart, number: int) -> str:
    train = chart.line.trains[number]
    kind = chart.styles[chart.style_of[number]].name
    return f"{train.id} ({kind}), {train.calls[0].at} → {train.calls[-1].at}"


def _train_tip(chart: Chart, hit: picking.TrainHit) -> str:
    lines = [train_heading(chart, hit.train)]
    arrives = QCoreApplication.translate("Diagram", "Arrives at {0} {1}")
    leaves = QCoreApplication.translate("Diagram", "Leaves {0} {1}")
    events = [(hit.row, DEPARTURE, leaves), (hit.row + 1, ARRIVAL, arrives)]
    if hit.at_call:
        rows = chart.table.rows(hit.train)
        events = [(hit.row, ARRIVAL, arrives), (hit.row, DEPARTURE, leaves)]
        events = events[hit.row == rows.start : 1 + (hit.row < rows.stop - 1)]
    for row, event, words in events:
        time = int(chart.times[row, event])
        name = chart.line.meetpoints[chart.table.meetpoint[row]].name
        text = words.format(name, format_day_time(time))
        if (late := time - int(chart.table.planned[row, event])) > 0:
            text = QCoreApplication.translate("Diagram", "{0}, {1} late").format(
                text, format_duration(late)
            )
        lines.append(text)
    if held := int(
        chart.held[hit.row, DEPARTURE] if hit.at_call else chart.held[hit.row + 1, ARRIVAL]
    ):
        added = QCoreApplication.translate("Diagram", "Added here: {0}")
        lines.append(added.format(format_duration(held)))
    return "\n".join(lines)


def _restriction_tip(window: Window) -> str:
    kind = conflict_name("speed_restriction" if isinstance(window, SpeedRestriction) else "closure")
    lines = [f"{kind}, {span_text(window.start, window.end)}", " – ".join(window.between)]
    if isinstance(window, SpeedRestriction):
        least = QCoreApplication.translate("Diagram", "A run takes at least {0}")
        lines.append(least.format(format_duration(window.run_s)))
    return "\n".join(lines)
