"""The key to a chart of blocking times."""

from functools import partial

from PySide6.QtCore import QCoreApplication, QRectF
from PySide6.QtGui import QColor

from ..diagram import DiagramOptions, legend
from ..diagram.drawing import Brushwork
from ..diagram.frame import rows_of_four
from ..diagram.legend import LONG, SHORT, Entry
from ..diagram.style import PLAN_DASHES, Look, faded, pen
from . import bars
from .chart import BlockChart
from .conflicts import SIGNS, kind_name


def _swatch(fill: QColor | None, edge: QColor | None, work: Brushwork, rect: QRectF) -> None:
    box = rows_of_four(rect.adjusted(0, 2, 0, -2).getCoords())
    work.boxes(box, fill, None if edge is None else pen(edge, 1.5))


def entries_of(chart: BlockChart, options: DiagramOptions, look: Look) -> list[Entry]:
    blue, is_route = bars.train_colour(0, look.dark), chart.is_route
    swatches = (
        (
            True,
            QCoreApplication.translate("Network", "Blocked"),
            faded(blue, 0.25 if is_route else 1),
        ),
        (
            not is_route and (chart.bars.free > chart.bars.end).any(),
            QCoreApplication.translate("Network", "Being released"),
            faded(blue, bars.RELEASE_OPACITY),
        ),
        (
            not is_route and len(chart.waits),
            QCoreApplication.translate("Diagram", "Added waiting"),
            look.waiting,
        ),
    )
    entries = [
        Entry(text, SHORT, partial(_swatch, fill, None)) for on, text, fill in swatches if on
    ]
    if len(chart.forecast) and options.plan:
        sample = partial(legend.line_sample, pen(look.tone(0.6), 1, PLAN_DASHES))
        entries.append(Entry(QCoreApplication.translate("Network", "Forecast"), LONG, sample))
    if len(chart.rival):
        entries.append(Entry(chart.rival_name, SHORT, partial(_swatch, None, look.mark)))
    entries += legend.tie_entries(chart.ties, look)
    if chart.rings:
        entries.append(legend.ring_entry())
    windows = (False, chart.slowings), (True, chart.closures)
    entries += [legend.restriction_entry(closed) for closed, boxes in windows if len(boxes)]
    for kind in dict.fromkeys(c.kind for c in chart.conflicts) if options.conflicts else ():
        entries.append(Entry(kind_name(kind), SHORT - 2, partial(legend.sign_sample, SIGNS[kind])))
    return entries
