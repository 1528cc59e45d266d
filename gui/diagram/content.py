"""What a diagram shows, and the choices in how it is shown."""

from collections.abc import Sequence

from attrs import frozen

from meetpass.line.conflicts import Conflict
from meetpass.line.model import Line
from meetpass.line.positions import Spacing
from meetpass.line.timetable import Timetable

from .ties import Tie


@frozen
class Mark:
    """Picks out a meet or a pass at the meetpoint of that number."""

    meetpoint: int
    time: int
    text: str = ""


@frozen(eq=False)
class DiagramContent:
    timetable: Timetable
    reference: Timetable | None = None
    """Drawn dashed beneath: the plan, or another solution."""
    conflicts: Sequence[Conflict] = ()
    horizon: int | None = None
    now: int | None = None
    marks: Sequence[Mark] = ()
    ties: Sequence[Tie] = ()
    title: str = ""
    rival: str = ""
    """The name of the reference when it is another solution, which then stands out."""
    marks_name: str = ""
    """What the legend calls the marks, when they are not differences."""

    @property
    def line(self) -> Line:
        return self.timetable.line


@frozen
class DiagramOptions:
    spacing: Spacing = "km"
    flipped: bool = False
    """The first meetpoint is at the top, or at the right when the axes are swapped."""
    swapped: bool = False
    """Time runs down and the line across."""
    labels: bool = True
    minutes: bool = True
    plan: bool = True
    conflicts: bool = True


@frozen(kw_only=True)
class PaperOptions:
    """What is left as None follows the timetable."""

    hours_per_page: int | None = None
    start: int | None = None
    end: int | None = None
    size: str = "A4"
    """A0 to A5, Letter, Legal or Tabloid."""
    landscape: bool = True
