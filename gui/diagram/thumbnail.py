"""A small picture of a diagram, without axes or labels."""

from PySide6.QtCore import QRectF, QSize
from PySide6.QtGui import QFont, QImage, QPainter, QPalette

from . import areas, labels, time_axis, trains
from .chart import Chart
from .content import DiagramContent, DiagramOptions
from .drawing import Brushwork
from .frame import Frame
from .sheet import paint_traffic
from .style import Look, pen


def render_thumbnail(
    content: DiagramContent,
    options: DiagramOptions,
    size: QSize,
    palette: QPalette,
    device_pixel_ratio: float = 1.0,
) -> QImage:
    """`size` is in device-independent pixels. Any thread may call it."""
    image = QImage(size * device_pixel_ratio, QImage.Format.Format_ARGB32_Premultiplied)
    if image.isNull():
        return image
    image.setDevicePixelRatio(device_pixel_ratio)
    chart, look = Chart(content, options), Look(palette, QFont())
    image.fill(look.ground)
    plot = QRectF(0, 0, size.width(), size.height())
    frame = Frame(plot, chart.whole(), swapped=options.swapped, flipped=options.flipped, inset=5)
    with QPainter(image) as painter:
        work = Brushwork(painter, frame, look)
        apart = len(chart.along) * 5 < abs(frame.per_line)
        rules = frame.p(chart.along if apart else chart.along[[0, -1]])
        work.rules(frame.rules(rules, of_time=False), pen(look.tone(0.12)))
        time_axis.paint_horizon(work, content)
        areas.paint_restrictions(work, chart)
        traffic = trains.Traffic(chart, frame)
        traffic.weight = min(traffic.weight, 0.6)
        paint_traffic(work, chart, traffic)
        labels.paint_rings(work, [spot for _, spot in labels.mark_spots(chart, frame)], 4.5)
    return image
