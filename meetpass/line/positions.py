"""Where each meetpoint lies along the line's axis of a graphical timetable."""

from typing import Literal, get_args

import numpy as np
from numpy.typing import NDArray

from meetpass.line.calls import ARRIVAL, DEPARTURE
from meetpass.line.model import Line

Floats = NDArray[np.float64]
Spacing = Literal["km", "even", "running-time"]
SPACINGS: tuple[Spacing, ...] = get_args(Spacing)

# No segment is drawn shorter than this share of the mean, so that its trains can be seen.
_LEAST_SHARE = 0.05
# A step against the count of km is taken for a new count when it is this many usual steps long.
_NEW_COUNT = 3


def positions(line: Line, spacing: Spacing = "km") -> Floats:
    """A position for each meetpoint, strictly rising from 0 to 1."""
    if spacing == "even":
        lengths = np.ones(len(line.segments))
    elif spacing == "running-time":
        lengths = _running_times(line)
    else:
        lengths = _distances(line)
    along = np.concatenate(([0], np.cumsum(lengths.clip(min=lengths.mean() * _LEAST_SHARE))))
    return np.asarray(along / along[-1], dtype=np.float64)


def _running_times(line: Line) -> Floats:
    """The median planned run of each segment. One that no train uses gets the usual time."""
    table = line.call_table
    seconds = table.planned[table.runs + 1, ARRIVAL] - table.planned[table.runs, DEPARTURE]
    if not seconds.any():
        return np.ones(len(line.segments))
    counts = np.bincount(table.run_segment, minlength=len(line.segments))
    used = counts > 0
    middles = (np.cumsum(counts) - counts + counts // 2)[used]
    medians = seconds[np.lexsort((seconds, table.run_segment))][middles].clip(min=1)
    times = np.full(len(counts), float(np.median(medians)))
    times[used] = medians
    return times


def _distances(line: Line) -> Floats:
    """Lengths by km. Where the km are missing, or start a new count, running times fill in."""
    known = np.array([u for u, m in enumerate(line.meetpoints) if m.km is not None], dtype=int)
    steps = np.diff([m.km for m in line.meetpoints if m.km is not None])
    if not steps.any():
        return _running_times(line)
    forward = 1 if (steps > 0).sum() >= (steps < 0).sum() else -1
    each = steps * forward / np.diff(known)
    trusted = (each != 0) & (each > -_NEW_COUNT * np.median(each[each > 0]))
    if len(known) == len(line.meetpoints) and trusted.all():
        return np.asarray(np.abs(steps), dtype=np.float64)
    times = _running_times(line)
    lengths = np.full(len(times), np.nan)
    for first, last, step in np.column_stack((known[:-1], known[1:], steps))[trusted]:
        between = slice(int(first), int(last))
        lengths[between] = abs(step) * times[between] / times[between].sum()
    missing = np.isnan(lengths)
    lengths[missing] = times[missing] * lengths[~missing].sum() / times[~missing].sum()
    return lengths
