"""One plan on offer, of a line or of a network."""

from abc import ABC, abstractmethod
from functools import cached_property
from typing import Self

from attrs import evolve, frozen
from PySide6.QtCore import QSize
from PySide6.QtGui import QImage, QPalette

from meetpass.line.conflicts import Conflict, find_conflicts
from meetpass.line.differences import Difference, find_differences
from meetpass.line.result import Solution
from meetpass.line.timetable import Timetable, planned
from meetpass.network.result import NetworkSolution
from meetpass.solving.result import Costed
from meetpass.solving.standing import Standing

from ..diagram import DiagramContent, DiagramOptions, render_thumbnail
from ..figures import Figures
from ..network.changes import find_changes, rings_of
from ..network.scene import Scene
from ..network.sketch import render_sketch
from .marks import marks_of

_MOST_RINGS = 40


@frozen
class Sketching:
    """How small pictures are to be drawn."""

    size: QSize
    palette: QPalette
    ratio: float
    options: DiagramOptions


@frozen(kw_only=True, eq=False)
class Alternative(ABC):
    name: str
    short_name: str
    solution: Costed
    standing: Standing
    figures: Figures

    @property
    def cost_text(self) -> str:
        return self.figures.cost(self.solution.cost)

    @abstractmethod
    def sketch(self, best: Self, how: Sketching) -> tuple[QImage, int]:
        """A small picture, and the number of differences from `best`. Any thread may call it."""


@frozen(kw_only=True, eq=False)
class LineAlternative(Alternative):
    solution: Solution

    @property
    def timetable(self) -> Timetable:
        return self.solution.timetable

    @cached_property
    def conflicts(self) -> list[Conflict]:
        """Those left past the horizon."""
        return [] if self.solution.conflict_free_until is None else find_conflicts(self.timetable)

    def content(self, title: str = "") -> DiagramContent:
        """Drawn over the plan."""
        timetable, until = self.timetable, self.solution.conflict_free_until
        return DiagramContent(
            timetable,
            planned(timetable.line),
            self.conflicts,
            until,
            timetable.line.now,
            title=title,
        )

    def differences(self, other: "LineAlternative") -> list[Difference]:
        return find_differences(self.timetable, other.timetable, self.solution.conflict_free_until)

    def sketch(self, best: Self, how: Sketching) -> tuple[QImage, int]:
        differences = self.differences(best)
        marks = marks_of(differences) if len(differences) <= _MOST_RINGS else ()
        content = evolve(self.content(), reference=None, marks=marks)
        picture = render_thumbnail(content, how.options, how.size, how.palette, how.ratio)
        return picture, len(differences)


@frozen(kw_only=True, eq=False)
class NetworkAlternative(Alternative):
    solution: NetworkSolution

    @cached_property
    def scene(self) -> Scene:
        return Scene(self.solution.plan, self.solution)

    def sketch(self, best: Self, how: Sketching) -> tuple[QImage, int]:
        changes = [] if best is self else find_changes(self.solution, best.solution)
        chart = self.scene.blocking
        if len(changes) <= _MOST_RINGS:
            chart = evolve(chart, rings=rings_of(changes, chart))
        return render_sketch(chart, how.size, how.palette, how.ratio), len(changes)
