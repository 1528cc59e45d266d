import numpy as np
import pytest

from meetpass import Delay, SlowTrain, example_path, find_conflicts, read_line, solve
from meetpass.line.adoption import adopt, is_adopted
from meetpass.line.timetable import forecast
from tests.line.editing.lines import timings
from tests.line.seeded_lines import seeded_line


@pytest.mark.parametrize("horizon", [None, 25])
def test_the_forecast_becomes_the_solution_and_the_least_times_stay(horizon):
    adopted_plans = 0
    for seed in range(60):
        line = seeded_line(seed)
        for solution in solve(line, solutions=2, horizon=horizon, threads=1).solutions:
            adopted = adopt(solution.timetable)
            before, after, until = line.call_table, adopted.call_table, solution.conflict_free_until
            assert np.array_equal(after.forecast, solution.timetable.times), seed
            assert is_adopted(solution.timetable, adopted), seed
            assert all(until and c.time >= until for c in find_conflicts(adopted)), seed
            assert np.array_equal(after.min_dwell, before.min_dwell), seed
            assert np.array_equal(after.min_run, before.min_run), seed
            assert adopt(forecast(adopted)) == adopted, seed
            adopted_plans += 1
    assert adopted_plans > 80


def test_delays_go_into_the_plan_and_other_disturbances_stay():
    lines = (seeded_line(seed) for seed in range(100))
    line = next(x for x in lines if {Delay, SlowTrain} <= set(map(type, x.disturbances)))
    adopted = adopt(solve(line, threads=1).best.timetable)
    assert adopted.disturbances == tuple(d for d in line.disturbances if not isinstance(d, Delay))


def test_only_what_has_changed_is_written_down():
    line = read_line(example_path("first-meet"))
    best = solve(line).best.timetable
    adopted = adopt(best)
    assert not is_adopted(best, line)
    assert timings(adopted, "202") == "Dale 8:02, Carr 8:12-8:25, Brook 8:33-8:34, Ashby 8:44"
    least = [(call.min_dwell_s, call.min_run_s) for call in adopted.train("202").calls]
    assert least == [(None, None), (60, None), (None, None), (None, None)]
    assert adopted.train("11") is line.train("11")
