"""A diagram as pages of paper: each with its heading, axes and legend."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from PySide6.QtCore import QCoreApplication, QDate, QLocale, QMarginsF, QPointF, QRectF, QSizeF
from PySide6.QtGui import QPagedPaintDevice, QPageLayout, QPageSize, QPainter

from meetpass.errors import InputError, unknown

from .content import PaperOptions
from .drawing import Brushwork
from .frame import Window
from .printable import Layout, Printable
from .style import Look
from .tips import span_text

HOUR_S = 3600
UNITS_AN_INCH = 96
MOST_PAGES = 2000
PAPER_SIZES = {
    name: QPageSize.PageSizeId[name]
    for name in ("A5", "A4", "A3", "A2", "A1", "A0", "Letter", "Legal", "Tabloid")
}

Progress = Callable[[int, int], bool]
"""Told the pages done and their number before each page; answers whether to go on."""

_HEADING = 46
# The widths of an hour, in units, between which a diagram on paper reads well.
_NARROWEST_HOUR, _WIDEST_HOUR = 105, 150


def page_layout(paper: PaperOptions) -> QPageLayout:
    if paper.size not in PAPER_SIZES:
        raise unknown("paper size", paper.size, PAPER_SIZES)
    way = QPageLayout.Orientation.Landscape if paper.landscape else QPageLayout.Orientation.Portrait
    margins = QMarginsF(10, 10, 10, 10)
    return QPageLayout(
        QPageSize(PAPER_SIZES[paper.size]), way, margins, QPageLayout.Unit.Millimeter
    )


def printable_size(layout: QPageLayout) -> QSizeF:
    return layout.paintRect(QPageLayout.Unit.Inch).size() * UNITS_AN_INCH


class Pages:
    """Lengths are in units of 1/96 inch. Any one thread may use it."""

    def __init__(self, chart: Printable, paper: PaperOptions | None = None) -> None:
        self._chart, self._look = chart, Look.for_paper()
        self.paper = paper = paper or PaperOptions()
        self.title = chart.title
        first, last = self._chart.extent
        step = 1 if not chart.on_clock else HOUR_S if last - first > 3 * HOUR_S else 600
        self.start = first // step * step if paper.start is None else paper.start
        self.end = (
            max(-(-last // step) * step, self.start + step) if paper.end is None else paper.end
        )
        if self.end <= self.start:
            raise InputError(
                QCoreApplication.translate("Diagram", "The time range must end after it starts.")
            )
        if paper.hours_per_page is not None and paper.hours_per_page < 1:
            raise InputError(
                QCoreApplication.translate("Diagram", "A page must hold at least one hour.")
            )

    def windows(self, size: QSizeF) -> list[Window]:
        """The times of each page. All are equally long, so that all have the same scale."""
        span = self.end - self.start
        hours = self.paper.hours_per_page
        if not self._chart.on_clock:
            return [self._whole()]
        if hours is None:
            length = size.height() if self._chart.swapped else size.width()
            most = max(int((length - 150) / _NARROWEST_HOUR), 1)
            hours = math.ceil(span / HOUR_S / math.ceil(span / HOUR_S / most))
        each = min(hours * HOUR_S, span)
        if math.ceil(span / each) > MOST_PAGES:
            words = QCoreApplication.translate(
                "Diagram", "That is more than {0} pages. Put more hours on a page, or print fewer."
            )
            raise InputError(words.format(MOST_PAGES))
        return [Window(start, start + each) for start in range(self.start, self.end, each)]

    def single_size(self) -> QSizeF:
        """A size at which the whole time range reads well on one sheet, within reason."""
        hours = (self.end - self.start) / HOUR_S if self._chart.on_clock else 0
        time = min(max(hours * _WIDEST_HOUR + 200, 1300), 9000)
        line = min(max(self._chart.breadth + 180, 760), 3600)
        if self._chart.swapped:
            return QSizeF(round(max(line * 1.3, 1000)), round(time))
        return QSizeF(round(time), line)

    def paint_single(self, painter: QPainter) -> None:
        rect = QRectF(QPointF(), self.single_size())
        painter.fillRect(rect, self._look.ground)
        self._paint(painter, self._sheet(rect.adjusted(16, 12, -16, -10)), self._whole(), "")

    def print_on(
        self,
        device: QPagedPaintDevice,
        progress: Progress | None = None,
        wanted: Callable[[int], bool] | None = None,
    ) -> bool:
        """Whether it got to the end. `wanted` picks pages by their number, from 1."""
        size = printable_size(device.pageLayout())
        windows, sheet = self.windows(size), self._sheet(QRectF(QPointF(), size))
        numbers = [n for n in range(len(windows)) if wanted is None or wanted(n + 1)]
        words = QCoreApplication.translate("Diagram", "Page {0} of {1}")
        with _painting(device) as painter:
            painter.scale(
                device.logicalDpiX() / UNITS_AN_INCH, device.logicalDpiY() / UNITS_AN_INCH
            )
            for done, number in enumerate(numbers):
                if progress and not progress(done, len(numbers)):
                    return False
                if done:
                    device.newPage()
                self._paint(painter, sheet, windows[number], words.format(number + 1, len(windows)))
        return True

    def _whole(self) -> Window:
        return Window(self.start, self.end)

    def _sheet(self, page: QRectF) -> Layout:
        return self._chart.lay_out(self._look, page.adjusted(0, _HEADING, 0, 0))

    def _paint(self, painter: QPainter, sheet: Layout, window: Window, page: str) -> None:
        look, rect = self._look, sheet.rect
        sheet.paint_margins(painter, window)
        sheet.paint(painter, window)
        work = Brushwork(painter, sheet.frame(window), look)
        left, right, top = rect.left() + 8, rect.right() - 8, rect.top() - _HEADING
        date = QLocale().toString(QDate.currentDate(), "d MMMM yyyy")
        room = rect.width() - look.text.width(date) - 50
        title = look.heading.elided(self.title, room)
        work.text(QPointF(left, top + 13), title, look.heading, look.ink, align=0)
        work.text(QPointF(right, top + 15), date, look.text, look.quiet, align=1)
        start, end = int(window.start), int(window.end)
        details = span_text(start, end) if self._chart.on_clock else f"{start} – {end}"
        if (name := self._chart.name) and name not in self.title:
            details = f"{look.text.elided(name, room - 200)} · {details}"
        work.text(QPointF(left, top + 33), details, look.text, look.quiet, align=0)
        work.text(QPointF(right, top + 33), page, look.text, look.quiet, align=1)


@contextmanager
def _painting(device: QPagedPaintDevice) -> Iterator[QPainter]:
    painter = QPainter()
    if not painter.begin(device):
        raise OSError(QCoreApplication.translate("Diagram", "The printer could not be started."))
    try:
        yield painter
    finally:
        painter.end()
