"""The trains of a network beside the route of the selected one."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QLabel, QSizePolicy, QSplitter, QVBoxLayout, QWidget

from meetpass.network.instance import Instance
from meetpass.network.journeys import Visit, visits
from meetpass.network.plan import NetworkPlan

from .. import plain
from ..editors.editing import Editing
from ..editors.table.panel import SheetPanel
from ..figures import Figures
from ..solutions.tables import RIGHT, Column, Rows, Table
from .trains import DELAY_COLUMN, NetworkTrainSheet


class NetworkTables(QSplitter):
    train_selected = Signal()

    def __init__(self, editing: Editing, network: Instance) -> None:
        super().__init__(childrenCollapsible=False)
        self._sheet, self._figures = NetworkTrainSheet(), Figures()
        self._sheet.suit(network)
        self.trains = SheetPanel(self._sheet, editing)
        self._about, self._heading = _heading(), _heading()
        self.trains.show_heading(self._about)
        self.visits = Rows(self._columns())
        self.visit_table = Table(self.visits, self.tr("Route of the selected train"))
        self.visit_table.empty_text = self.tr("Select a train to see its route and its times.")
        self._heading.setFixedHeight(self.trains.filter.sizeHint().height() + 10)
        way = QWidget()
        layout = QVBoxLayout(way)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self._heading)
        layout.addWidget(self.visit_table)
        self.addWidget(self.trains)
        self.addWidget(way)
        self.setSizes([6000, 4000])
        self.trains.view.selectionModel().selectionChanged.connect(self.train_selected)

    def start_over(self, network: Instance) -> None:
        self._sheet.suit(network)
        self._figures = Figures(network.has_clock)
        self.trains.start_over()
        self.trains.view.setColumnHidden(DELAY_COLUMN, not network.has_entrance_delays)
        hint = self.tr("Trains. Type an entrance delay to make one late.")
        self._about.setText(hint if network.has_entrance_delays else self.tr("Jobs"))
        self.show_route(None, None)

    def current_train(self) -> int | None:
        rows, current = self.trains.view.selected_rows(), self.trains.view.current_row()
        return current if current in rows else next(iter(rows), None)

    def edit_delay(self, train: int) -> None:
        view = self.trains.view
        self.trains.select([train])
        view.setFocus()
        view.go_to(view.currentIndex().siblingAtColumn(DELAY_COLUMN))
        view.edit(view.currentIndex())

    def show_route(self, plan: NetworkPlan | None, train: int | None) -> None:
        if plan is None or train is None:
            self._heading.setText(self.tr("Route"))
            self.visits.set_rows(())
            return
        name = plan.instance.traffic.train_names[train]
        name = self.fontMetrics().elidedText(name, Qt.TextElideMode.ElideRight, 150)
        self._heading.setText(self.tr("Route of {0}, as it is drawn").format(name))
        self.visits.set_rows(visits(plan, train))
        self.visit_table.fit_columns()

    def _columns(self) -> list[Column[Visit]]:
        def time(time: int | None) -> str:
            return "" if time is None else self._figures.time(time)

        return [
            Column(self.tr("Place"), lambda visit: visit.place),
            Column(self.tr("Enters"), lambda visit: time(visit.start)),
            Column(self.tr("Leaves"), lambda visit: time(visit.end)),
            Column(
                self.tr("Held"),
                lambda visit: self._figures.duration(visit.held) if visit.held else "",
                align=RIGHT,
                tip=self.tr("How much longer it stays than it must."),
            ),
        ]


def _heading() -> QLabel:
    label = plain.label()
    label.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
    label.setIndent(6)
    return label
