"""Two plans of a line, and the meets and passes in which they differ."""

from collections.abc import Sequence

from attrs import evolve

from meetpass.line.differences import Difference

from ..diagram import DiagramOptions, DiagramView
from .compare import ComparePage, Told
from .marks import marks_of
from .plans import LineAlternative

_AROUND_S, _AROUND_MEETPOINTS = 20 * 60, 4


class LineComparePage(ComparePage[LineAlternative, DiagramView, Difference]):
    plan_type = LineAlternative

    def new_view(self) -> DiagramView:
        view = DiagramView()
        view.set_editable(False)
        return view

    def find_differences(self, one: LineAlternative, other: LineAlternative) -> list[Difference]:
        return one.differences(other)

    def tell(self, difference: Difference, plan: LineAlternative) -> Told:
        line, encounters = plan.timetable.line, self.words.encounters
        in_each = encounters(difference.one, line), encounters(difference.other, line)
        return Told(difference.time, difference.trains, *in_each)

    def draw_apart(
        self, pair: Sequence[LineAlternative], ringed: Sequence[Difference], start: int
    ) -> None:
        for side, plan, in_other in zip(self.sides, pair, (False, True), strict=True):
            marks = marks_of(ringed, in_other=in_other, start=start)
            _set_options(side.view, self.diagram_options)
            side.view.set_content(evolve(plan.content(), marks=marks))

    def draw_overlaid(
        self, pair: Sequence[LineAlternative], ringed: Sequence[Difference], start: int
    ) -> None:
        marks = [
            evolve(mark, text=mark.text + letter)
            for letter, in_other in zip(self.letters, (False, True), strict=True)
            for mark in marks_of(ringed, in_other=in_other, start=start)
        ]
        (one, other), view = pair, self.sides[0].view
        _set_options(view, evolve(self.diagram_options, plan=True))
        view.set_content(
            evolve(one.content(), reference=other.timetable, marks=marks, rival=other.name)
        )

    def close_in(self, difference: Difference) -> None:
        encounters = difference.one + difference.other
        times, places = [e.time for e in encounters], [e.meetpoint for e in encounters]
        around = min(places) - _AROUND_MEETPOINTS, max(places) + _AROUND_MEETPOINTS
        self.sides[0].view.show_part(min(times) - _AROUND_S, max(times) + _AROUND_S, *around)


def _set_options(view: DiagramView, options: DiagramOptions) -> None:
    if view.options() != options:
        view.set_options(options)
