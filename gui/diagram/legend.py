"""The key to the diagram: one entry for each style of line, box and sign that it uses."""

from collections.abc import Callable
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
from .trains import WAIT_WIDTH

_LONG, _SHORT, _GAP = 30, 16, 14


class _Entry(NamedTuple):
    text: str
    width: float
    sample: Callable[[Brushwork, QRectF], None]


def _line(stroke: QPen, work: Brushwork, rect: QRectF) -> None:
    y = rect.center().y()
    work.lines(rows_of_four([rect.left(), y, rect.right(), y]), stroke)


def _box(closed: bool, work: Brushwork, rect: QRectF) -> None:
    paint_restriction_boxes(work, rows_of_four(rect.getCoords()), closed)


def _sign(kind: ConflictKind, work: Brushwork, rect: QRectF) -> None:
    stamp_sign(work, kind, rect.center())


def _ring(work: Brushwork, rect: QRectF) -> None:
    paint_rings(work, [rect.center()], 5.5)


def _entries(chart: Chart, look: Look) -> list[_Entry]:
    entries = [
        _Entry(s.name, _LONG, partial(_line, pen(look.colour(s), s.width, s.dashes)))
        for s in chart.styles
    ]
    if len(chart.reference) and chart.content.rival:
        stroke = pen(look.mark, RIVAL_WIDTH, RIVAL_DASHES)
        entries.append(_Entry(chart.content.rival, _LONG, partial(_line, stroke)))
    elif len(chart.reference):
        text = QCoreApplication.translate("Diagram", "Plan")
        entries.append(_Entry(text, _LONG, partial(_line, pen(look.tone(0.5), 1, PLAN_DASHES))))
    if chart.held.any():
        text = QCoreApplication.translate("Diagram", "Added waiting")
        entries.append(_Entry(text, _SHORT, partial(_line, pen(look.waiting, WAIT_WIDTH))))
    if chart.content.marks:
        entries.append(_Entry(QCoreApplication.translate("Diagram", "Differs"), _SHORT, _ring))
    for closed in sorted({isinstance(window, Closure) for window in chart.restrictions}):
        text = QCoreApplication.translate("Diagram", "Slow")
        if closed:
            text = QCoreApplication.translate("Diagram", "Closed")
        entries.append(_Entry(text, _SHORT + 4, partial(_box, closed)))
    for kind in dict.fromkeys(conflict.kind for conflict in chart.conflicts):
        entries.append(_Entry(conflict_name(kind), _SHORT - 2, partial(_sign, kind)))
    return entries


class Legend:
    def __init__(self, chart: Chart, look: Look, width: float, most_rows: int) -> None:
        """Entries that do not fit in `most_rows` are left out."""
        self._look, self._row_height = look, round(look.small.height + 6)
        self._placed: list[tuple[_Entry, float, int]] = []
        x, row = 0.0, 0
        for entry in _entries(chart, look):
            entry = entry._replace(text=look.small.elided(entry.text, 180))
            needed = entry.width + 5 + look.small.width(entry.text)
            if x and x + needed > width:
                x, row = 0, row + 1
            if row == most_rows:
                break
            self._placed.append((entry, x, row))
            x += needed + _GAP
        self.height = self._row_height * min(row + 1, most_rows)

    def paint(self, painter: QPainter, corner: QPointF) -> None:
        look = self._look
        work = Brushwork(painter, Frame(QRectF(), Window(0, 1)), look)
        for entry, x, row in self._placed:
            y = round(corner.y() + (row + 0.5) * self._row_height)
            entry.sample(work, QRectF(corner.x() + x, y - 6, entry.width, 12))
            at = QPointF(corner.x() + x + entry.width + 5, y)
            work.text(at, entry.text, look.small, look.quiet, align=0)
