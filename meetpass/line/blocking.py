"""Names the required connections that leave a line with no plan."""

import time

import attrs

from meetpass.line.model import Line
from meetpass.line.parts import Connection, Window
from meetpass.line.translation import to_problem
from meetpass.search.dispatching import dispatch
from meetpass.search.kernel.layouts import Outcome, Rule
from meetpass.search.workspace import Workspace
from meetpass.solving.narrowing import narrow_down

_MOST_NAMED = 6


def explain_infeasibility(line: Line, until: int | None, deadline: float) -> str:
    """Drop each connection without which there is still no plan, as long as time allows."""
    needed = narrow_down(
        [link for link in line.connections if link.required],
        lambda links: _has_no_plan(_with_only(line, links), until, deadline),
        deadline,
    )
    names = [f"{link.feeder} to {link.onward} at {link.at}" for link in needed[:_MOST_NAMED]]
    if len(needed) > _MOST_NAMED:
        names.append(f"and {len(needed) - _MOST_NAMED} more")
    if not names:
        return "No plan exists: the turnarounds block each other."
    if len(names) == 1:
        return f"No plan exists that keeps the required connection from {names[0]}."
    return f"No plan exists that keeps all of these required connections: {'; '.join(names)}."


def _with_only(line: Line, links: list[Connection]) -> Line:
    """Other trains can always wait until these have run."""
    named = {train for link in links for train in (link.feeder, link.onward)}
    named.update(train for turn in line.turnarounds for train in (turn.arriving, turn.leaving))
    return attrs.evolve(
        line,
        trains=[train for train in line.trains if train.id in named],
        connections=links,
        disturbances=[d for d in line.disturbances if isinstance(d, Window) or d.train in named],
    )


def _has_no_plan(line: Line, until: int | None, deadline: float) -> bool:
    work = dispatch(Workspace(to_problem(line, [1] * len(line.trains), False, until)), Rule.FIFO)
    try:
        while time.perf_counter() < deadline:
            next(work)
    except StopIteration as end:
        return bool(end.value == Outcome.EXHAUSTED)
    return False
