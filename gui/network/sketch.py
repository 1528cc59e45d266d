"""A small picture of a chart of blocking times."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF, QSize, QSizeF
from PySide6.QtGui import QFont, QImage, QPainter, QPalette

from ..diagram import time_axis
from ..diagram.drawing import Brushwork
from ..diagram.frame import Frame
from ..diagram.labels import paint_rings
from ..diagram.style import Look
from . import bars
from .bars import InView
from .chart import BlockChart
from .sheet import ring_spots


def render_sketch(chart: BlockChart, size: QSize, palette: QPalette, ratio: float) -> QImage:
    """It has no axes or labels. Any thread may call it."""
    image, look = QImage(size * ratio, QImage.Format.Format_RGB32), Look(palette, QFont())
    if not image.isNull():
        image.setDevicePixelRatio(ratio)
        image.fill(look.ground)
        frame = Frame(QRectF(QPointF(), QSizeF(size)), chart.whole(), flipped=True, inset=2)
        with QPainter(image) as painter:
            work, seen = Brushwork(painter, frame, look), InView(chart, frame)
            time_axis.paint_horizon(work, chart)
            bars.paint_bars(work, chart, seen, np.arange(len(seen.rows)))
            bars.paint_waits(work, chart, seen)
            paint_rings(work, [spot for _, spot in ring_spots(chart, frame)], 4.5)
    return image
