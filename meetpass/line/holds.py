"""The time that a timetable adds to each train, beyond what its plan and its delays ask for."""

import numpy as np

from meetpass.line.calls import ARRIVAL, DEPARTURE, Ints
from meetpass.line.holding import time_lost_running
from meetpass.line.timetable import Timetable


def holds(timetable: Timetable) -> Ints:
    """For each arrival and departure, the seconds added to the run or the stop that it ends.

    A train kept off the line at its first call counts as held before its departure there.
    """
    table, times = timetable.line.call_table, timetable.times
    ready = table.forecast.copy()
    onward = table.runs + 1
    ready[onward, ARRIVAL] = times[onward, ARRIVAL] - time_lost_running(timetable)
    stood = times[onward, ARRIVAL] + table.min_dwell[onward]
    ready[onward, DEPARTURE] = np.maximum(ready[onward, DEPARTURE], stood)
    for arriving, leaving, min_s in table.turnarounds:
        ready[leaving, DEPARTURE] = max(
            ready[leaving, DEPARTURE],
            times[arriving, ARRIVAL] + table.min_dwell[leaving],
            times[arriving, ARRIVAL] + min_s,
            times[arriving, DEPARTURE],
        )
    held: Ints = (times - ready).clip(min=0)
    held[table.first[:-1], ARRIVAL] = 0
    return held
