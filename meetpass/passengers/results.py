"""What delay management gives. Costs are in passenger minutes."""

from attrs import field, frozen

from meetpass.decision.marks import AnyPlan
from meetpass.errors import unknown
from meetpass.network.operations import Ints
from meetpass.passengers.figures import PassengerFigures
from meetpass.passengers.options import ManagementOptions
from meetpass.passengers.region import Subject
from meetpass.passengers.service import Service
from meetpass.solving.result import Status, relative_gap


@frozen(kw_only=True)
class Decision:
    """A train waits or departs. The figures are what its waiting does, or would do."""

    time: int
    """When the train is due to leave."""
    train: str
    station: str
    feeder: str | None
    """None when it is for passengers who are on their way to the station."""
    feeder_arrival: int | None
    departure: int
    waits: bool
    wait_s: int
    helped: float
    minutes_saved: float
    hurt: float
    minutes_lost: float


@frozen(kw_only=True)
class Journey:
    origin: str
    destination: str
    time: int
    passengers: float
    planned_arrival: int
    planned_trains: tuple[str, ...]
    arrival: int | None
    """None for those who are stranded."""
    trains: tuple[str, ...]
    delay_s: int
    """The penalty for those who are stranded. Below 0 for those who catch a late train."""


@frozen(kw_only=True)
class Trial:
    """One set of waits, tried on the track."""

    name: str
    model_cost: float
    """As the network of stations has it, with the delays that the track is expected to add."""
    figures: PassengerFigures | None
    """As it can be run. None if no plan was found."""
    waits: int
    seconds: float

    @property
    def cost(self) -> float | None:
        return None if self.figures is None else self.figures.delay


@frozen(kw_only=True, eq=False, repr=False)
class PassengerPlan:
    """It has passed the verifiers."""

    name: str
    """That of the trial in which it was found."""
    figures: PassengerFigures
    areas: tuple[AnyPlan, ...]
    service: Service
    times: Ints

    def __repr__(self) -> str:
        return f"<PassengerPlan: {self.cost:g} passenger minutes>"

    @property
    def cost(self) -> float:
        return self.figures.delay

    def of(self, train_id: str) -> list[tuple[str, int, int]]:
        """Each call of one train: the station, the arrival and the departure."""
        service = self.service
        if train_id not in service.trains:
            raise unknown("train", train_id, service.trains)
        number = service.trains.index(train_id)
        rows = range(*service.train.searchsorted([number, number + 1]))
        at = self.times.tolist()
        return [(service.station_of(2 * row), at[2 * row], at[2 * row + 1]) for row in rows]


@frozen(kw_only=True, eq=False)
class DelayManagement:
    subject: Subject = field(repr=False)
    options: ManagementOptions = field(repr=False)
    status: Status
    best: PassengerPlan | None
    lower_bound: float
    """No plan at all is better, however long its trains are held."""
    model_bound: float | None
    """No plan is better whose passengers board and change only where they can in the timetable,
    the forecast or the best iteration."""
    iterations: tuple[Trial, ...]
    """The first never waits."""
    baselines: tuple[Trial, ...]
    """Never wait, and wait up to so many minutes."""
    decisions: tuple[Decision, ...] = field(default=(), repr=False)
    journeys: tuple[Journey, ...] = field(default=(), repr=False)
    impossible: tuple[str, ...] = ()
    """Why entries of the demand are left out."""
    seconds: float
    stopped: bool = False
    note: str = ""

    @property
    def saving(self) -> float | None:
        """Over never waiting, as a share of its delay."""
        never = self.baselines[0].cost if self.baselines else None
        if self.best is None or never is None or never <= 0:
            return None
        return (never - self.best.cost) / never

    @property
    def gap(self) -> float | None:
        return None if self.best is None else relative_gap(self.best.cost, self.lower_bound)

    @property
    def model_gap(self) -> float | None:
        if self.best is None or self.model_bound is None:
            return None
        return relative_gap(self.best.cost, self.model_bound)
