"""Runs work on threads, and several pieces of work on one thread."""

import time
from collections.abc import Callable, Sequence
from threading import Event, Thread

from meetpass.search.workspace import Work

Share = Callable[[], float]

_IDLE_S = 0.0003


def interleave(tasks: Sequence[tuple[Work[None], Share]]) -> Work[None]:
    """Give each task its share of the work until all have ended. A task that waits is passed by."""
    spent = {task: 0.0 for task, _ in tasks}
    shares = dict(tasks)
    while spent:
        work = 0
        for task in sorted(spent, key=spent.__getitem__):
            work = next(task, -1)
            if work < 0:
                del spent[task]
            elif work:
                spent[task] += work / shares[task]()
            if work:
                break
        if work >= 0:
            yield work


class Crew:
    """One thread for each program. All stop when the first program ends, or any fails."""

    def __init__(self, programs: Sequence[Work[None]]) -> None:
        self.ended = Event()
        self._error: BaseException | None = None
        self._threads = [
            Thread(target=self._run, args=(n, program), name=f"meetpass-search-{n}", daemon=True)
            for n, program in enumerate(programs)
        ]

    def __enter__(self) -> "Crew":
        for thread in self._threads:
            thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self.ended.set()
        for thread in self._threads:
            thread.join()
        if self._error is not None:
            raise self._error

    def _run(self, number: int, program: Work[None]) -> None:
        try:
            for work in program:
                if self.ended.is_set():
                    break
                if not work:
                    time.sleep(_IDLE_S)
        except BaseException as error:
            self._error = error
        if number == 0 or self._error is not None:
            self.ended.set()
