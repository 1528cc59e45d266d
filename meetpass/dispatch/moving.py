"""What it would cost to have a meet or a pass one station earlier or later."""

from collections.abc import Sequence
from threading import Event
from typing import Literal

from attrs import evolve, frozen

from meetpass.dispatch.meetings import Meeting
from meetpass.line.model import Line
from meetpass.line.options import Options
from meetpass.line.parts import DEFAULT_WEIGHTS
from meetpass.line.pinning import refusal, with_pin
from meetpass.line.pins import is_outbound, shared_segments
from meetpass.line.present import MeetPin
from meetpass.line.result import Solution
from meetpass.line.solving import Solver
from meetpass.line.timetable import Objective
from meetpass.solving.result import Status


@frozen
class Move:
    """The meeting at another meetpoint, earlier or later on the way of its `train`."""

    side: Literal["earlier", "later"]
    pin: MeetPin
    status: Status
    solution: Solution | None = None
    extra_cost: float | None = None
    note: str = ""
    """Why there is no solution."""


def price_moves(
    solution: Solution,
    meeting: Meeting,
    *,
    objective: Objective = "weighted-tardiness",
    weights: Sequence[float] = DEFAULT_WEIGHTS,
    time_limit: float = 2,
    stop: Event | None = None,
) -> list[Move]:
    """Solve again with the meeting pinned at the next meetpoint with a loop, on either side."""
    timetable, until = solution.timetable, solution.conflict_free_until
    line = timetable.line
    start = int(line.call_table.forecast.min()) if line.now is None else line.now
    horizon = None if until is None else (until - start - 0.5) / 60
    options = Options(objective=objective, weights=weights, horizon=horizon, time_limit=time_limit)
    options = evolve(options, time_limit=time_limit / 2)
    moves, cost = [], timetable.cost(objective, weights)
    for side, at in _neighbours(line, meeting).items():
        pin = MeetPin(meeting.train, meeting.other, at)
        if reason := refusal(line, pin):
            moves.append(Move(side, pin, "infeasible", note=f"{reason[0].upper()}{reason[1:]}."))
            continue
        result = Solver(with_pin(line, pin), options, guide=timetable.times).run(stop)
        extra = None if result.best is None else result.best.cost - cost
        moves.append(Move(side, pin, result.status, result.best, extra, result.note))
    return moves


def places_for(line: Line, train: str, other: str) -> list[int]:
    """The meetpoints with room for both trains, in the order in which `train` comes to them."""
    shared = shared_segments(line, train, other)
    places = [u for u in range(shared.start, shared.stop + 1) if line.meetpoints[u].capacity != 1]
    return places if is_outbound(line, train) else places[::-1]


def _neighbours(line: Line, meeting: Meeting) -> dict[Literal["earlier", "later"], str]:
    here, way = line.meetpoint_number(meeting.at), 1 if is_outbound(line, meeting.train) else -1
    places = places_for(line, meeting.train, meeting.other)
    found: dict[Literal["earlier", "later"], str] = {}
    if before := [u for u in places if (u - here) * way < 0]:
        found["earlier"] = line.meetpoints[before[-1]].name
    if after := [u for u in places if (u - here) * way > 0]:
        found["later"] = line.meetpoints[after[0]].name
    return found
