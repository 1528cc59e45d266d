"""Progress on standard error: a live bar on a terminal, and a row now and then in a log."""

import math
import sys
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from typing import Protocol, TypeVar

from meetpass.solving.result import Costed, ProgressOf, relative_gap

Progress = ProgressOf[Costed]

_QUIET_S = 0.5
_LOG_EVERY_S = 2.0


class _Timed(Protocol):
    @property
    def seconds(self) -> float: ...


_T = TypeVar("_T", bound=_Timed)


def _describe(state: Progress) -> str:
    words = "no plan yet"
    if state.best is not None:
        gap = relative_gap(state.best.cost, state.lower_bound)
        words = f"best {state.best.cost:.2f}, bound {state.lower_bound:.2f}, gap {gap:.1%}"
    return words if sys.stderr.isatty() else f"{words}, {state.nodes:,} nodes"


def progress_display(time_limit: float) -> AbstractContextManager[Callable[[Progress], None]]:
    return display(time_limit, _describe)


@contextmanager
def display(time_limit: float, describe: Callable[[_T], str]) -> Iterator[Callable[[_T], None]]:
    if sys.stderr.isatty():
        with _bar(time_limit, describe) as show:
            yield show
        return
    next_row = 2 * _QUIET_S

    def log(state: _T) -> None:
        nonlocal next_row
        if state.seconds >= next_row:
            next_row = state.seconds + max(_LOG_EVERY_S, state.seconds / 10)
            print(f"{state.seconds:.1f} s: {describe(state)}", file=sys.stderr, flush=True)

    yield log


@contextmanager
def _bar(time_limit: float, describe: Callable[[_T], str]) -> Iterator[Callable[[_T], None]]:
    # Loading these takes longer than most searches, so a run in a script is spared it.
    from rich import console, progress

    bar = progress.Progress(
        progress.BarColumn(bar_width=12),
        progress.TextColumn("{task.description}", markup=False),
        console=console.Console(stderr=True),
        transient=True,
        auto_refresh=False,
    )
    task = bar.add_task("", total=time_limit if math.isfinite(time_limit) else None)

    def show(state: _T) -> None:
        if state.seconds >= _QUIET_S:
            bar.start()
            words = f"{state.seconds:.1f} s: {describe(state)} (Ctrl-C stops)"
            bar.update(task, completed=state.seconds, description=words, refresh=True)

    try:
        yield show
    finally:
        if bar.live.is_started:
            bar.stop()
