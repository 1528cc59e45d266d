"""Why a line or a network has no plan at all."""

import time

from meetpass.decision.marks import Subject
from meetpass.line import blocking as of_lines
from meetpass.line.model import Line
from meetpass.network import blocking as of_networks

_EXPLAINING_S = 1.0


def why_no_plan(subject: Subject, until: int | None = None) -> str:
    if isinstance(subject, Line):
        return of_lines.explain_infeasibility(subject, until, time.perf_counter() + _EXPLAINING_S)
    return of_networks.explain_infeasibility(subject, until, _EXPLAINING_S)
