"""The key to the diagram: one entry for each style of line, box and sign that it uses."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QCoreApplication, QPointF, QRectF
from PySide6.QtGui import QPainter, QPen

from meetpass.line.conflicts import ConflictKind
from meetpass.line.parts import Closure

from .areas import paint_restriction_boxes, stamp_sign
from .chart import Chart
from .drawing import Brushwork
from .frame import Frame, Window, rows_of_four
from .labels import paint_rings
from .signs import conflict_name
from .style import PLAN_DASHES, RIVAL_DASHES, RIVAL_WIDTH, Look, pen
from .ties import Tie, tie_pen
from .trains import WAIT_WIDTH

LONG, SHORT, _GAP = 30, 16, 14


class Entry(NamedTuple):
    text: str
    width: float
    sample: Callable[[Brushwork, QRectF], None]


def line_sample(stroke: QPen, work: Brushwork, rect: QRectF) -> None:
    y = rect.center().y()
    work.lines(rows_of_four([rect.left(), y, rect.right(), y]), stroke)


def _box_sample(closed: bool, work: Brushwork, rect: QRectF) -> None:
    paint_restriction_boxes(work, rows_of_four(rect.getCoords()), closed)


def sign_sample(kind: ConflictKind, work: Brushwork, rect: QRectF) -> None:
    stamp_sign(work, kind, rect.center())


def _ring_sample(work: Brushwork, rect: QRectF) -> None:
    paint_rings(work, [rect.center()], 5.5)


def ring_entry(text: str = "") -> Entry:
    return Entry(text or QCoreApplication.translate("Diagram", "Differs"), SHORT, _ring_sample)


def tie_entries(ties: Sequence[Tie], look: Look) -> list[Entry]:
    texts = {
        True: QCoreApplication.translate("Diagram", "Kept connection"),
        False: QCoreApplication.translate("Diagram", "Broken"),
    }
    return [
        Entry(text, SHORT, partial(line_sample, tie_pen(look, is_kept)))
        for is_kept, text in texts.items()
        if any(tie.is_kept == is_kept for tie in ties)
    ]


def restriction_entry(closed: bool) -> Entry:
    text = QCoreApplication.translate("Diagram", "Slow")
    if closed:
        text = QCoreApplication.translate("Diagram", "Closed")
    return Entry(text, SHORT + 4, partial(_box_sample, closed))


def entries_of(chart: Chart, look: Look) -> list[Entry]:
    entries = tie_entries(chart.content.ties, look) + [
        Entry(s.name, LONG, partial(line_sample, pen(look.colour(s), s.width, s.dashes)))
        for s in chart.styles
    ]
    if len(chart.reference) and chart.content.rival:
        stroke = pen(look.mark, RIVAL_WIDTH, RIVAL_DASHES)
        entries.append(Entry(chart.content.rival, LONG, partial(line_sample, stroke)))
    elif len(chart.reference):
        text = QCoreApplication.translate("Diagram", "Plan")
        entries.append(Entry(text, LONG, partial(line_sample, pen(look.tone(0.5), 1, PLAN_DASHES))))
    if chart.held.any():
        text = QCoreApplication.translate("Diagram", "Added waiting")
        entries.append(Entry(text, SHORT, partial(line_sample, pen(look.waiting, WAIT_WIDTH))))
    if chart.content.marks:
        entries.append(ring_entry(chart.content.marks_name))
    entries += map(restriction_entry, sorted({isinstance(w, Closure) for w in chart.restrictions}))
    for kind in dict.fromkeys(conflict.kind for conflict in chart.conflicts):
        entries.append(Entry(conflict_name(kind), SHORT - 2, partial(sign_sample, kind)))
    return entries


class Legend:
    """At the foot of `rect`: one row after the title on the screen, and a few rows on paper."""

    def __init__(self, title: str, entries: list[Entry], look: Look, rect: QRectF) -> None:
        self._look, self._row_height = look, round(look.small.height + 6)
        self._title = "" if look.paper else look.strong.elided(title, rect.width() * 0.4)
        self._placed: list[tuple[Entry, float, int]] = []
        x, row = look.strong.width(self._title) + 18 if self._title else 0, 0
        most_rows = 4 if look.paper else 1
        for entry in entries:
            entry = entry._replace(text=look.small.elided(entry.text, 180))
            needed = entry.width + 5 + look.small.width(entry.text)
            if x and x + needed > rect.width() - 16:
                x, row = 0, row + 1
            if row == most_rows:
                break
            self._placed.append((entry, x, row))
            x += needed + _GAP
        self.height = self._row_height * min(row + 1, most_rows)
        self._corner = QPointF(rect.left() + 8, rect.bottom() - self.height)

    def paint(self, painter: QPainter) -> None:
        look, corner = self._look, self._corner
        work = Brushwork(painter, Frame(QRectF(), Window(0, 1)), look)
        if self._title:
            middle = corner + QPointF(0, self.height / 2)
            work.text(middle, self._title, look.strong, look.ink, align=0)
        for entry, x, row in self._placed:
            y = round(corner.y() + (row + 0.5) * self._row_height)
            entry.sample(work, QRectF(corner.x() + x, y - 6, entry.width, 12))
            at = QPointF(corner.x() + x + entry.width + 5, y)
            work.text(at, entry.text, look.small, look.quiet, align=0)
