"""The charts, the trains and the conflicts of a network, in step."""

from functools import partial

from attrs import evolve
from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QSplitter, QWidget

from meetpass.network.conflicts import NetworkConflict
from meetpass.network.instance import Instance
from meetpass.network.plan import forecast

from ..conflicts import ConflictPanel
from ..diagram import DiagramOptions, Printable
from ..document.waiting import wait_for
from ..editors.editing import Editing
from ..editors.table.balloon import sentence
from ..figures import Figures
from ..solutions import SolutionsFeature
from ..solutions.errands import Errands
from ..solutions.plans import Alternative, NetworkAlternative
from .conflicts import wording
from .route_page import RoutePage
from .scene import Scene
from .sheet import printable_chart
from .tables import NetworkTables
from .view import BlockView


class NetworkDesk(QObject):
    """What it shows is worked out on another thread, and arrives a moment after each change."""

    shown = Signal()
    page_wanted = Signal(QWidget)
    conflicts_wanted = Signal()
    tables_wanted = Signal()

    def __init__(self, editing: Editing, solutions: SolutionsFeature, network: Instance) -> None:
        super().__init__(editing)
        self._document, self._solutions = editing.document, solutions
        self._errands = Errands(self)
        self.scene: Scene | None = None
        self.forecast: Scene | None = None
        self.chart, self.route = BlockView(), RoutePage()
        self.tables = NetworkTables(editing, network)
        self.conflicts = ConflictPanel(wording(Figures()))
        self.editor = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        self.editor.addWidget(self.chart)
        self.editor.addWidget(self.tables)
        self.editor.setFocusProxy(self.chart)
        self._views = self.chart, self.route.view
        self._connect()

    def pages(self) -> list[tuple[str, QWidget]]:
        return [(self.tr("Blocking Times"), self.editor), (self.tr("Route"), self.route)]

    def start_over(self, network: Instance) -> None:
        self.scene = self.forecast = None
        self.chart.surface.empty_text = self.tr("Drawing…")
        self.chart.set_chart(None)
        self.route.start_over(network.traffic.train_names)
        self.conflicts.filter.clear()
        self.conflicts.set_conflicts((), self.tr("Looking for conflicts…"))
        self.conflicts.model.wording = wording(Figures(network.has_clock))
        self.tables.start_over(network)

    def set_options(self, options: DiagramOptions) -> None:
        for view in self._views:
            view.set_options(options)

    def printable(self) -> Printable:
        """The route while its page is seen, or else the blocking times."""
        self.tables.trains.view.finish_editing()
        title, text = self._solutions.shown_title(), self.tr("Drawing…")
        scene = wait_for(self._work(), self.editor, text, cancellable=False)[1]
        chart = evolve(scene.blocking, title=title)
        if self.route.isVisible() and self.route.chooser.count():
            chart = wait_for(self.route.chart_of(scene, title), self.route, text, cancellable=False)
        return printable_chart(chart, self.chart.surface.options)

    def shut_down(self) -> None:
        self._errands.shutdown()
        self.route.errands.shutdown()

    def _connect(self) -> None:
        self._document.subject_changed.connect(self._follow_edit)
        self._solutions.shown_changed.connect(self._show)
        self.tables.train_selected.connect(self._train_listed)
        self.route.train_chosen.connect(self._train_drawn)
        self.conflicts.conflict_selected.connect(self._conflict_listed)
        self.conflicts.conflict_activated.connect(self._open_conflict)
        for view in self._views:
            view.surface.offers_commands = True
            view.train_selected.connect(self._train_drawn)
            view.conflict_selected.connect(self._conflict_drawn)
            view.surface.route_requested.connect(self._open_route)
            view.surface.delay_requested.connect(self._edit_delay)

    def _follow_edit(self) -> None:
        self.tables.trains.model.refresh()
        self._show()

    def _work(self) -> "partial[tuple[Scene, Scene]]":
        network = self._document.network
        assert network is not None
        return partial(_scenes, network, self.forecast, self._solutions.alternatives.picked)

    def _show(self) -> None:
        self._errands.cancel()
        if self._document.network is not None:
            self._errands.send(self._work(), self._put)

    def _put(self, scenes: tuple[Scene, Scene]) -> None:
        self.forecast, scene = scenes
        self.scene, title = scene, self._solutions.shown_title()
        self.chart.surface.empty_text = self.tr("There is nothing to draw.")
        self.chart.set_chart(evolve(scene.blocking, title=title))
        self.route.set_scene(scene, title)
        self.conflicts.set_conflicts(scene.conflicts, self._summary(scene))
        self.tables.show_route(scene.plan, self.tables.current_train())
        self.shown.emit()

    def _summary(self, scene: Scene) -> str:
        if scene.trouble:
            return sentence(scene.trouble)
        if scene.is_forecast and scene.conflicts:
            return self.tr("Each train is drawn as if it were alone. Press Solve to resolve these.")
        if scene.is_forecast:
            return self.tr("The forecast has no conflicts.")
        if scene.conflicts:
            return self.tr("These conflicts are left in the solution that is shown.")
        return self.tr("The solution that is shown has no conflicts.")

    def _number(self, train: str | None) -> int | None:
        return None if self.scene is None else self.scene.blocking.train_numbers.get(train or "")

    def _train_listed(self) -> None:
        train, scene = self.tables.current_train(), self.scene
        name = None if scene is None or train is None else scene.blocking.trains[train]
        for view in self._views:
            view.select_train(name)
        self.tables.show_route(scene.plan if scene else None, train)
        if train is not None and not self.route.isVisible():
            self.route.follow(train)

    def _train_drawn(self, name: str | None) -> None:
        train = self._number(name)
        self.tables.trains.select([] if train is None else [train])

    def _open_route(self, name: str) -> None:
        if (train := self._number(name)) is not None:
            self._train_drawn(name)
            self.route.follow(train)
            self.page_wanted.emit(self.route)

    def _edit_delay(self, name: str) -> None:
        if (train := self._number(name)) is not None:
            self.page_wanted.emit(self.editor)
            self.tables_wanted.emit()
            self.tables.edit_delay(train)

    def _conflict_listed(self, conflict: NetworkConflict | None) -> None:
        along = self.route.view.chart if self.route.isVisible() else None
        if conflict is not None and (along is None or along.box_of(conflict) is None):
            self.page_wanted.emit(self.editor)
        for view in self._views:
            view.select_conflict(conflict)

    def _conflict_drawn(self, conflict: NetworkConflict | None) -> None:
        self.conflicts.select(conflict)
        for view in self._views:
            view.select_conflict(conflict)
        if conflict is not None:
            self.conflicts_wanted.emit()

    def _open_conflict(self, conflict: NetworkConflict | None) -> None:
        if conflict is not None:
            self._open_route(conflict.trains[-1])


def _scenes(
    network: Instance, known: Scene | None, picked: Alternative | None
) -> tuple[Scene, Scene]:
    """That of the forecast, and that which is to be shown."""
    alone = known if known and known.plan.instance is network else Scene(forecast(network))
    return alone, picked.scene if isinstance(picked, NetworkAlternative) else alone
