"""Runs a search against the clock, and keeps the caller informed."""

import time
from collections.abc import Callable
from threading import Event

from attrs import frozen

from meetpass.search.methods import Search
from meetpass.search.tasks import Crew

_POLL_S = 0.005
_FIRST_PLAN_GRACE_S = 0.05

_WORK_A_SECOND = 450_000_000
"""What a repeatable search may do for each second of its limit: less than most machines can."""


@frozen(kw_only=True)
class Limits:
    started: float
    """By `time.perf_counter`."""
    seconds: float
    is_repeatable: bool
    """Count the time in work, so that the clock decides nothing unless the machine is slow."""
    threads: int
    stop: Event | None


def run(search: Search, limits: Limits, on_tick: Callable[[], float]) -> bool:
    """Search until it is done or a limit is reached. True when the caller stopped it.

    `on_tick` is called often, on the calling thread, and returns the seconds that the caller
    will need of the limit after the search. Ctrl-C counts as a stop.
    """

    def time_used() -> float:
        return (time.perf_counter() - limits.started) / limits.seconds

    def work_used() -> float:
        return search.work / (limits.seconds * _WORK_A_SECOND)

    search.share_used = work_used if limits.is_repeatable else time_used
    with Crew([search.program(n) for n in range(limits.threads)]) as crew:
        try:
            reserve = 0.0
            while not crew.ended.wait(_POLL_S):
                if limits.stop is not None and limits.stop.is_set():
                    return True
                grace = -reserve if search.by_rule else _FIRST_PLAN_GRACE_S
                if time.perf_counter() >= limits.started + limits.seconds + grace:
                    break
                reserve = on_tick()
        except KeyboardInterrupt:
            return True
    return False
