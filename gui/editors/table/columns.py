"""The kinds of value in a table: how each is shown, and how it is read when typed."""

from collections.abc import Callable
from typing import Any

from attrs import frozen
from PySide6.QtCore import QCoreApplication
from PySide6.QtGui import QColor

from meetpass.clock import format_day_time, format_duration
from meetpass.errors import InputError, quote
from meetpass.line.editing import typed


@frozen(eq=False)
class Kind:
    show: Callable[[Any], str]
    read: Callable[[str], Any]
    at_right: bool = True


def _show_duration(seconds: int) -> str:
    return f"−{format_duration(-seconds)}" if seconds < 0 else format_duration(seconds)


def _show_number(number: float) -> str:
    return f"{number:.12g}"


def _read_colour(text: str) -> str:
    for spelling in (typed.tidy(text), f"#{typed.tidy(text)}"):
        if QColor.isValidColorName(spelling):
            return QColor(spelling).name()
    message = QCoreApplication.translate("Kind", "{0} is not a colour; write it like #1f77b4")
    raise InputError(message.format(quote(text)))


def measure(unit: str) -> Kind:
    """A number that may be typed with its unit."""
    return Kind(_show_number, lambda text: typed.read_number(text, unit))


NAME = Kind(str, typed.read_name, at_right=False)
CHOICE = Kind(str, str, at_right=False)
"""Text that the sheet matches against what the row allows."""
WHOLE = Kind(str, typed.read_whole)
NUMBER = measure("")
# At the left, so that hours and minutes line up whether or not seconds follow.
TIME = Kind(format_day_time, typed.read_time, at_right=False)
DURATION = Kind(_show_duration, typed.read_duration)
FLAG = Kind(lambda flag: "yes" if flag else "no", typed.read_flag, at_right=False)
COLOUR = Kind(str, _read_colour, at_right=False)


@frozen
class Column:
    key: str
    title: str
    kind: Kind
    help: str = ""
    optional: bool = False
    """Whether a cell may be empty, which reads as `empty`."""
    empty: Any = None
    derived: bool = False
    """It follows from other cells, so it cannot be edited and a paste passes over it."""
    names_row: bool = False
    """It cannot be edited, and a paste must agree with it."""
    aliases: tuple[str, ...] = ()
    """Other headings under which it may be pasted."""

    def show(self, value: Any) -> str:
        return "" if value is None else self.kind.show(value)

    def read(self, text: str) -> Any:
        return self.empty if self.optional and not typed.tidy(text) else self.kind.read(text)
