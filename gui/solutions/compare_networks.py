"""Two plans of a network, and the routes and orders in which they differ."""

from collections.abc import Sequence

from attrs import evolve

from meetpass.network.differences import Detour

from ..network.changes import Change, find_changes, rings_of, trains_of
from ..network.view import BlockView
from .compare import ComparePage, Told
from .plans import NetworkAlternative


class NetworkComparePage(ComparePage[NetworkAlternative, BlockView, Change]):
    plan_type = NetworkAlternative

    def new_view(self) -> BlockView:
        return BlockView()

    def find_differences(self, one: NetworkAlternative, other: NetworkAlternative) -> list[Change]:
        _ = one.scene, other.scene
        return find_changes(one.solution, other.solution)

    def tell(self, difference: Change, plan: NetworkAlternative) -> Told:
        names, places = plan.scene.blocking.trains, self.words.places
        trains = tuple(names[train] for train in trains_of(difference))
        if isinstance(difference, Detour):
            ways = difference.via, difference.instead_of
            one, other = (self.tr("via {0}").format(places(way)) for way in ways)
        else:
            where = places(difference.places)
            one, other = (self.tr("{0} goes first at {1}").format(n, where) for n in trains)
        return Told(difference.time, trains, one, other)

    def draw_apart(
        self, pair: Sequence[NetworkAlternative], ringed: Sequence[Change], start: int
    ) -> None:
        for side, plan, in_other in zip(self.sides, pair, (False, True), strict=True):
            chart = plan.scene.blocking
            rings = rings_of(ringed, chart, in_other=in_other, start=start)
            side.view.set_options(self.diagram_options)
            side.view.set_chart(evolve(chart, rings=rings))

    def draw_overlaid(
        self, pair: Sequence[NetworkAlternative], ringed: Sequence[Change], start: int
    ) -> None:
        one, other = (plan.scene.blocking for plan in pair)
        rings = rings_of(ringed, one, start=start)
        self.sides[0].view.set_options(self.diagram_options)
        self.sides[0].view.set_chart(evolve(one.overlaid_with(other, pair[1].name), rings=rings))

    def close_in(self, difference: Change) -> None:
        view = self.sides[0].view
        for _, time, position in rings_of([difference], view.chart) if view.chart else ():
            view.close_in(time, position, time, position)
