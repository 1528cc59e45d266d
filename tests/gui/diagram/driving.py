"""Contents to show, and the mouse and the eye of the diagram's tests."""

import numpy as np
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QContextMenuEvent, QHelpEvent, QImage, QTextDocument, QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QToolTip

from meetpass import find_conflicts, forecast, parse_time
from meetpass.line.timetable import planned
from meetpass_gui.diagram import DiagramContent

LEFT = Qt.MouseButton.LeftButton
PLAIN = Qt.KeyboardModifier.NoModifier
SHIFT = Qt.KeyboardModifier.ShiftModifier
CONTROL = Qt.KeyboardModifier.ControlModifier


def content_of(line, **more):
    return DiagramContent(forecast(line), planned(line), find_conflicts(line), **more)


def at(view, clock, meetpoint):
    """A meetpoint of 1.5 is halfway along segment 1."""
    time, share = parse_time(clock), meetpoint % 1
    one = QPointF(view.point_of(time, int(meetpoint)))
    other = QPointF(view.point_of(time, int(np.ceil(meetpoint))))
    return (one + (other - one) * share).toPoint()


def click(view, point):
    QTest.mouseClick(view.canvas(), LEFT, PLAIN, point)


def pull(view, start, end):
    """Press and move, without letting go."""
    QTest.mousePress(view.canvas(), LEFT, PLAIN, start)
    QTest.mouseMove(view.canvas(), (start + end) / 2)
    QTest.mouseMove(view.canvas(), end)


def drag(view, start, end, modifier=PLAIN):
    pull(view, start, end)
    QTest.mouseRelease(view.canvas(), LEFT, modifier, end)


def key(view, which, modifier=PLAIN):
    QTest.keyClick(view.surface, which, modifier)


def wheel(view, point, notches, modifier=PLAIN):
    where = QPointF(point), QPointF(view.canvas().mapToGlobal(point))
    turn = QPoint(), QPoint(0, 120 * notches)
    how = Qt.MouseButton.NoButton, modifier, Qt.ScrollPhase.NoScrollPhase, False
    QApplication.sendEvent(view.canvas(), QWheelEvent(*where, *turn, *how))


def tip(view, point):
    """The tool tip as it reads on the screen."""
    event = QHelpEvent(QHelpEvent.Type.ToolTip, point, view.canvas().mapToGlobal(point))
    QApplication.sendEvent(view.canvas(), event)
    document = QTextDocument()
    document.setHtml(QToolTip.text())
    QToolTip.hideText()
    return document.toPlainText()


def menu_at(view, point, reason=QContextMenuEvent.Reason.Mouse):
    event = QContextMenuEvent(reason, point, view.canvas().mapToGlobal(point))
    QApplication.sendEvent(view.canvas(), event)
    return QApplication.activePopupWidget()


def pixels(image):
    """Rows of red, green and blue."""
    image = image.convertToFormat(QImage.Format.Format_RGBA8888)
    values = np.frombuffer(image.constBits(), np.uint8).reshape(image.height(), image.width(), 4)
    return values[:, :, :3].astype(int)


def picture(view):
    return pixels(view.canvas().grab().toImage())


def around(image, point, reach=2):
    return image[
        point.y() - reach : point.y() + reach + 1, point.x() - reach : point.x() + reach + 1
    ]


def shows(image, colour, within=40):
    return bool((np.abs(image - colour.getRgb()[:3]).max(axis=-1) <= within).any())
