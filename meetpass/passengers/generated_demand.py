"""Made-up passengers, for trying delay management on a timetable whose demand is not known."""

from collections.abc import Sequence

import numpy as np

from meetpass.errors import InputError
from meetpass.fields import check_whole
from meetpass.limits import MAX_LIST_ENTRIES
from meetpass.line.parts import Demand
from meetpass.passengers.kernel import NEVER
from meetpass.passengers.region import Subject, changed, service_of
from meetpass.passengers.routing import Router
from meetpass.passengers.service import Groups

LABEL = "generated demand"

_DRAWS = 12
_SHARE_THROUGH, _PASSENGERS_THROUGH = 0.25, 0.8
"""As Dollevoet and others found around Utrecht: of the journeys, and of the passengers."""
_MEAN_GROUP = 12
_LONGEST_CHANGE_S = 3600


def with_generated_demand(subject: Subject, journeys: int, seed: int = 0) -> Subject:
    """Its name then says that the demand is generated. A small timetable has fewer journeys."""
    check_whole("the number of journeys", journeys, 1, MAX_LIST_ENTRIES)
    service, random = service_of(subject), np.random.default_rng(abs(seed))
    if not service.boards.any():
        raise InputError("no train takes passengers, so no demand can be generated")
    rows = random.choice(np.flatnonzero(service.boards), _DRAWS * journeys)
    goals = random.choice(service.station[service.alights], len(rows))
    drawn = np.column_stack((service.station[rows], goals, service.planned[2 * rows + 1]))
    origin, destination, time = np.unique(drawn[drawn[:, 0] != drawn[:, 1]], axis=0).T
    asked = Groups(
        entry=np.arange(len(time)),
        origin=origin,
        destination=destination,
        time=time,
        count=np.ones(len(time)),
        planned=time,
    )
    flows = Router(service, asked, 0).flows(service.planned)
    # People who know the timetable come for the last train that gets them there so soon.
    _, firsts = np.unique(flows.group, return_index=True)
    is_likely = np.zeros(len(time), bool)
    is_likely[flows.group[firsts]] = (
        service.planned[2 * flows.start[firsts] + 1] == time[flows.group[firsts]]
    )
    rides = flows.changing
    changing_s = (
        service.planned[2 * flows.start[rides + 1] + 1] - service.planned[2 * flows.end[rides]]
    )
    is_likely[flows.group[rides[changing_s > _LONGEST_CHANGE_S]]] = False
    is_likely[:-1] &= (
        (np.diff(origin) != 0) | (np.diff(destination) != 0) | (np.diff(flows.arrival) != 0)
    )
    is_likely &= flows.arrival < NEVER
    is_through = np.bincount(flows.group, minlength=len(time)) == 1
    through, changing = (
        random.permutation(np.flatnonzero(is_likely & kind)) for kind in (is_through, ~is_through)
    )
    changing = changing[: journeys - min(len(through), round(journeys * _SHARE_THROUGH))]
    through = through[: journeys - len(changing)]
    demand = []
    for chosen, share in ((through, _PASSENGERS_THROUGH), (changing, 1 - _PASSENGERS_THROUGH)):
        mean = _MEAN_GROUP * share * (len(through) + len(changing)) / max(len(chosen), 1)
        counts = random.geometric(1 / min(max(mean, 1), 4 * _MEAN_GROUP), len(chosen)).tolist()
        demand += [
            Demand(
                service.stations[origin[n]], service.stations[destination[n]], int(time[n]), count
            )
            for n, count in zip(chosen, counts, strict=True)
        ]
    demand.sort(key=lambda entry: (entry.time, entry.origin, entry.destination))
    generated: Subject = changed(subject, name=labelled(subject.name), demand=demand)
    return generated


def with_table_demand(subject: Subject, demand: Sequence[Demand], *, adding: bool) -> Subject:
    """The label goes when no generated demand is left."""
    name = subject.name if adding else subject.name.removesuffix(f" ({LABEL})").removesuffix(LABEL)
    given: Subject = changed(subject, name=name, demand=(*subject.demand * adding, *demand))
    return given


def labelled(name: str) -> str:
    return name if LABEL in name else f"{name[:170]} ({LABEL})" if name else LABEL
