"""The delay of each journey."""

from PySide6.QtCore import Qt

from meetpass.passengers.results import Journey

from ..editors.table.columns import DURATION
from ..figures import Figures
from ..solutions.tables import RIGHT, Column, Role, Rows, Table
from .words import count_text


def _lost(journey: Journey) -> float:
    return journey.passengers * journey.delay_s / 60


class JourneyTable(Table):
    def __init__(self) -> None:
        self.rows = Rows[Journey](())
        super().__init__(self.rows, "")
        self.rows.columns = self._columns()
        self.rows.set_rows(())
        self.setAccessibleName(self.tr("Delay by journey"))
        self.empty_text = self.tr("The journeys are listed when the search has ended.")
        self.allow_sorting(7, Qt.SortOrder.DescendingOrder)
        self._journeys: tuple[Journey, ...] = ()

    def fill(self, journeys: tuple[Journey, ...]) -> None:
        if journeys is not self._journeys:
            self._journeys = journeys
            self.rows.set_rows(journeys)
            self.fit_columns()

    def _columns(self) -> list[Column[Journey]]:
        time, stranded = Figures().time, self.tr("Stranded")

        def instead(journey: Journey) -> str:
            return (
                ""
                if journey.trains == journey.planned_trains
                else " › ".join(journey.planned_trains)
            )

        return [
            Column(self.tr("From"), lambda j: j.origin),
            Column(self.tr("To"), lambda j: j.destination),
            Column(self.tr("Time"), lambda j: time(j.time), lambda j: j.time),
            Column(
                self.tr("People"),
                lambda j: count_text(j.passengers),
                lambda j: j.passengers,
                RIGHT,
                roles={Role.COPY: lambda j: f"{j.passengers:.10g}"},
            ),
            Column(self.tr("Due"), lambda j: time(j.planned_arrival), lambda j: j.planned_arrival),
            Column(
                self.tr("Arrives"),
                lambda j: stranded if j.arrival is None else time(j.arrival),
                lambda j: (j.arrival is None, j.arrival or 0),
            ),
            Column(
                self.tr("Delay"),
                lambda j: DURATION.show(j.delay_s) if j.delay_s else "",
                lambda j: j.delay_s,
                RIGHT,
                self.tr(
                    "For the stranded it is the penalty. Those who catch a late train can gain."
                ),
            ),
            Column(
                self.tr("Total, min"),
                lambda j: count_text(_lost(j)),
                _lost,
                RIGHT,
                roles={Role.COPY: lambda j: f"{_lost(j):.10g}"},
            ),
            Column(self.tr("By"), lambda j: " › ".join(j.trains)),
            Column(self.tr("Instead of"), instead),
        ]
