"""What pages of paper need to know of a chart, whatever it is a chart of."""

from collections.abc import Callable
from typing import Protocol

from attrs import frozen
from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter

from .frame import Frame, Window
from .style import Look


class Layout(Protocol):
    """A chart laid out in a rectangle."""

    rect: QRectF
    plot: QRectF

    def frame(self, window: Window) -> Frame: ...

    def paint_margins(self, painter: QPainter, window: Window) -> None: ...

    def paint(self, painter: QPainter, window: Window) -> None: ...


@frozen(kw_only=True)
class Printable:
    title: str
    name: str
    """Of the line or the network."""
    extent: tuple[int, int]
    breadth: int
    """The pixels that it would like across time."""
    lay_out: Callable[[Look, QRectF], Layout]
    swapped: bool = False
    on_clock: bool = True
    """Whether its times are seconds of the day, not bare numbers."""
