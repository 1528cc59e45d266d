"""What a plan means for its passengers."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from attrs import frozen

from meetpass.decision.marks import AnyPlan, subject_of
from meetpass.errors import InputError
from meetpass.line.model import Line
from meetpass.network.model import Network
from meetpass.network.operations import Ints
from meetpass.passengers.options import Counting
from meetpass.passengers.recount import NO_JOURNEY, earliest_arrivals
from meetpass.passengers.region import service_of
from meetpass.passengers.routing import Travel, travel_on


@frozen(kw_only=True)
class PassengerFigures:
    passengers: float
    """Those who have a journey in the timetable."""
    delay: float
    """Their total, in minutes, with the penalty for those who are stranded."""
    punctuality: float
    """The share who arrive within the margin, from 0 to 1."""
    missed_changes: int
    """Changes from one train to another that passengers planned, and that cannot be made."""
    passengers_missing_changes: float
    stranded: float


class Tally:
    """Counts any number of plans of one subject."""

    def __init__(self, travel: Travel, counting: Counting) -> None:
        self.travel, self._counting = travel, counting
        self._service, self._groups = travel.router.service, travel.router.groups
        self._planned = earliest_arrivals(self._service, self._groups, self._service.planned)

    @classmethod
    def of(cls, subject: Line | Network, counting: Counting) -> "Tally":
        return cls(travel_on(service_of(subject), subject.demand, counting.penalty_s), counting)

    def of_plan(self, plan: AnyPlan) -> PassengerFigures:
        """Of the line or network that is the whole subject."""
        times = self._service.release.copy()
        times[self._service.area_events[0]] = self._service.areas[0].times(plan)
        return self.figures(times)

    def figures(self, times: Ints) -> PassengerFigures:
        count, planned = self._groups.count, self.travel.planned
        arrival = earliest_arrivals(self._service, self._groups, times)
        is_stranded = arrival == NO_JOURNEY
        delay = np.where(is_stranded, self._counting.penalty_s, arrival - self._planned)
        is_punctual = ~is_stranded & (delay < max(self._counting.punctual_within * 60, 1))
        transfer_s, changes, rides = self._service.transfer_s, planned.changes, planned.changing
        is_missed = (
            times[2 * planned.end[rides]] + transfer_s > times[2 * planned.start[rides + 1] + 1]
        )
        return PassengerFigures(
            passengers=float(count.sum()),
            delay=float(count @ delay) / 60,
            punctuality=float(count[is_punctual].sum() / count.sum()) if len(count) else 1.0,
            missed_changes=int((times[changes.feeder] + transfer_s > times[changes.onward]).sum()),
            passengers_missing_changes=float(
                count[np.unique(planned.group[rides[is_missed]])].sum()
            ),
            stranded=float(count[is_stranded].sum()),
        )


def counting_of(conditions: Mapping[str, Any]) -> Counting:
    """As a result with these conditions was counted."""
    return Counting(**{key: conditions[key] for key in conditions.keys() & {"stranded_penalty"}})


def figures_of(plan: AnyPlan, counting: Counting) -> PassengerFigures:
    subject = subject_of(plan)
    if not isinstance(subject, Line | Network):
        raise InputError(f"{subject.kind} has no passengers")
    return Tally.of(subject, counting).of_plan(plan)
