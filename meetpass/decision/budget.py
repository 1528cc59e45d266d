"""How long a piece of work may go on, and who hears of it meanwhile."""

import math
import time
from collections.abc import Callable
from threading import Event

from attrs import evolve, frozen

_HEARTBEAT_S = 0.2


@frozen
class Budget:
    deadline: float
    """By `time.perf_counter`."""
    stop: Event
    on_tick: Callable[[], object] = lambda: None

    @property
    def seconds_left(self) -> float:
        return max(0.0, self.deadline - time.perf_counter())

    def is_spent(self) -> bool:
        """Ask often, and on the caller's thread only."""
        self.on_tick()
        return self.stop.is_set() or time.perf_counter() >= self.deadline

    def part(self, share: float = 1.0, most_s: float = math.inf) -> "Budget":
        """That share of what is left."""
        seconds = min(self.seconds_left * share, most_s)
        return evolve(self, deadline=min(self.deadline, time.perf_counter() + seconds))


def now_and_then(report: Callable[[], object]) -> Callable[[], None]:
    """However often the result is called, `report` is called five times a second at most."""
    next_report = 0.0

    def tick() -> None:
        nonlocal next_report
        if time.perf_counter() >= next_report:
            report()
            next_report = time.perf_counter() + _HEARTBEAT_S

    return tick
