"""How passengers' delay is counted, and the options of managing it, checked."""

from collections.abc import Sequence

from attrs import frozen

from meetpass.fields import check_number, check_whole
from meetpass.limits import MAX_ROUNDS
from meetpass.solving.options import SearchOptions

PASSENGER_DELAY = "passenger-delay"
TIME_LIMIT_S = 60.0
ITERATIONS = 6
STRANDED_PENALTY_MIN = 120.0
PUNCTUAL_WITHIN_MIN = 5.0
WAIT_UP_TO_MIN = (2.0, 5.0)

_WEEK_MIN = 7 * 24 * 60


@frozen(kw_only=True)
class Counting:
    stranded_penalty: float = STRANDED_PENALTY_MIN
    """The minutes of delay that a passenger counts for who is left with no journey."""
    punctual_within: float = PUNCTUAL_WITHIN_MIN

    def __attrs_post_init__(self) -> None:
        check_number("the penalty for a stranded passenger", self.stranded_penalty, 0, _WEEK_MIN)
        check_number("the margin of punctuality", self.punctual_within, 0, _WEEK_MIN)

    @property
    def penalty_s(self) -> int:
        return round(self.stranded_penalty * 60)


@frozen(kw_only=True)
class ManagementOptions(Counting):
    """See `meetpass.manage_delays` for what each means."""

    iterations: int = ITERATIONS
    wait_up_to: Sequence[float] = WAIT_UP_TO_MIN
    any_wait: bool = False
    time_limit: float = TIME_LIMIT_S
    threads: int | None = None
    seed: int = 0

    def __attrs_post_init__(self) -> None:
        super().__attrs_post_init__()
        check_whole("the number of iterations", self.iterations, 1, MAX_ROUNDS)
        for minutes in self.wait_up_to:
            check_number("the longest wait of a baseline", minutes, 0, _WEEK_MIN)
        _ = self.search

    @property
    def search(self) -> SearchOptions:
        return SearchOptions(time_limit=self.time_limit, threads=self.threads, seed=self.seed)
