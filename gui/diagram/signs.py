"""The sign and the name of each kind of conflict. Each has its own shape as well as a symbol."""

from functools import cache

from PySide6.QtCore import QCoreApplication, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QIcon, QImage, QPainter, QPen, QPixmap, QPolygonF

from meetpass.line.conflicts import ConflictKind

from .style import CONFLICT_RED

_Stroke = tuple[tuple[float, float], ...]

# On a square from -8 to 8. A kind without an outline is round.
_OUTLINES: dict[ConflictKind, _Stroke] = {
    "pass": ((0, -7.6), (7.6, 0), (0, 7.6), (-7.6, 0)),
    "safety": ((0, -6.8), (7.2, 6.2), (-7.2, 6.2)),
    "capacity": ((-6, -6), (6, -6), (6, 6), (-6, 6)),
    "speed_restriction": ((0, 7), (7.2, -6), (-7.2, -6)),
    "connection": ((-7.2, 0), (-3.8, -6.2), (3.8, -6.2), (7.2, 0), (3.8, 6.2), (-3.8, 6.2)),
    "pin": ((-6, -6.4), (6, -6.4), (6, 2), (0, 7.4), (-6, 2)),
}
_SYMBOLS: dict[ConflictKind, tuple[_Stroke, ...]] = {
    "meet": (((-2.9, -2.9), (2.9, 2.9)), ((-2.9, 2.9), (2.9, -2.9))),
    "pass": (((-3.2, -2.4), (-1, 0), (-3.2, 2.4)), ((1, -2.4), (3.2, 0), (1, 2.4))),
    "safety": (((0, -2.2), (0, 1.3)), ((0, 4.1), (0, 4.2))),
    "capacity": tuple(((-3.2, y), (3.2, y)) for y in (-3.1, 0, 3.1)),
    "closure": (((-4, -0.4), (4, -0.4), (4, 0.4), (-4, 0.4), (-4, -0.4)),),
    "speed_restriction": (((-2.5, -2.8), (0, 1.2), (2.5, -2.8)),),
    "connection": (((-3.6, 0), (3.4, 0)), ((0.8, -2.8), (3.6, 0), (0.8, 2.8))),
    "pin": (((-2.8, -3), (2.8, -3)), ((0, -3), (0, 3.4))),
}


def conflict_name(kind: ConflictKind) -> str:
    return {
        "meet": QCoreApplication.translate("Diagram", "Meet"),
        "pass": QCoreApplication.translate("Diagram", "Pass"),
        "safety": QCoreApplication.translate("Diagram", "Safety interval"),
        "capacity": QCoreApplication.translate("Diagram", "Capacity"),
        "closure": QCoreApplication.translate("Diagram", "Closure"),
        "speed_restriction": QCoreApplication.translate("Diagram", "Speed restriction"),
        "connection": QCoreApplication.translate("Diagram", "Connection"),
        "pin": QCoreApplication.translate("Diagram", "Pin"),
    }[kind]


def paint_sign(painter: QPainter, kind: ConflictKind, centre: QPointF, size: float) -> None:
    def polygon(stroke: _Stroke) -> QPolygonF:
        return QPolygonF([QPointF(x, y) for x, y in stroke])

    def round_pen(colour: str, width: float) -> QPen:
        cap, join = Qt.PenCapStyle.RoundCap, Qt.PenJoinStyle.RoundJoin
        return QPen(QColor(colour), width, Qt.PenStyle.SolidLine, cap, join)

    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.translate(centre)
    painter.scale(size / 16.5, size / 16.5)
    painter.setPen(round_pen(CONFLICT_RED, 1.4))
    painter.setBrush(QColor(CONFLICT_RED))
    if kind in _OUTLINES:
        painter.drawPolygon(polygon(_OUTLINES[kind]))
    else:
        painter.drawEllipse(QRectF(-6.8, -6.8, 13.6, 13.6))
    painter.setPen(round_pen("white", 1.7))
    for stroke in _SYMBOLS[kind]:
        painter.drawPolyline(polygon(stroke))
    painter.restore()


@cache
def sign_image(kind: ConflictKind, pixels: int) -> QImage:
    image = QImage(pixels, pixels, QImage.Format.Format_ARGB32_Premultiplied)
    image.fill(Qt.GlobalColor.transparent)
    with QPainter(image) as painter:
        paint_sign(painter, kind, QPointF(pixels / 2, pixels / 2), pixels)
    return image


@cache
def conflict_icon(kind: ConflictKind) -> QIcon:
    """The sign that the diagram puts on conflicts of that kind."""
    icon = QIcon()
    for pixels in (16, 20, 24, 32, 48, 64):
        pixmap = QPixmap.fromImage(sign_image(kind, pixels))
        icon.addPixmap(pixmap)
        icon.addPixmap(pixmap, QIcon.Mode.Selected)
    return icon
