"""Tells whether two lines pose the same problem, so that a solution of one solves the other."""

import hashlib
from typing import Any

import numpy as np
from attrs import evolve

from meetpass.line.calls import call_row
from meetpass.line.model import Line
from meetpass.line.parts import SpeedRestriction, Window
from meetpass.line.pin_arcs import pin_demands
from meetpass.line.result import Result, Solution
from meetpass.line.timetable import Timetable


def fingerprint(line: Line) -> str:
    """A digest of all that decides whether a plan is valid and what it costs.

    Names, km, classes and optional connections are no part of it. Saved files depend on it, so
    a new rule may enter only for the lines that use it.
    """
    table = line.call_table
    windows = [
        (line.segment_number(w), w.start, w.end, w.run_s if isinstance(w, SpeedRestriction) else -1)
        for w in line.disturbances
        if isinstance(w, Window)
    ]
    connections = [
        (call_row(line, link.feeder, link.at), call_row(line, link.onward, link.at), link.min_s)
        for link in line.connections
        if link.required
    ]
    digest = hashlib.sha256()
    for part in (
        [(meetpoint.capacity or 0, meetpoint.safety_s) for meetpoint in line.meetpoints],
        [(s.tracks, s.headway_s, s.clearance, s.one_train) for s in line.segments],
        [(train.priority, -1 if train.weight is None else train.weight) for train in line.trains],
        *(table.first, table.meetpoint, table.planned, table.earliest),
        *(table.min_dwell, table.min_run),
        *(sorted(table.turnarounds), sorted(windows), sorted(connections)),
        *_present(line),
    ):
        numbers = np.asarray(part, dtype="<f8")
        digest.update(f"{numbers.size}:".encode() + numbers.tobytes())
    return digest.hexdigest()


def _present(line: Line) -> list[Any]:
    if line.now is None and not line.pins:
        return []
    table = line.call_table
    choices = sorted({(*c[0], *c[-1]) for pin in line.pins for c in pin_demands(line, pin)})
    return [-1 if line.now is None else line.now, table.happened, table.forecast, choices]


def solved_line(result: Result) -> Line | None:
    """The line that the plans of a result are for, if it has any."""
    plan = result.best or result.heuristic
    return None if plan is None else plan.timetable.line


def same_problem(line: Line, other: Line) -> bool:
    return line is other or fingerprint(line) == fingerprint(other)


def is_stale(result: Result, line: Line) -> bool:
    solved = solved_line(result)
    return solved is not None and not same_problem(solved, line)


def carried_over(solution: Solution, line: Line) -> Solution:
    """The solution under the names and colours of a line that poses the same problem."""
    if solution.timetable.line is line:
        return solution
    return evolve(solution, timetable=Timetable(line, solution.timetable.times))
