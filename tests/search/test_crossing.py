import numpy as np

from meetpass import Timetable, solve
from meetpass.line.translation import to_problem
from meetpass.search.crossing import Crosser
from meetpass.search.workspace import plan_at
from tests.support.brute_force import Rules
from tests.support.lines import random_line


def test_crossing_two_plans_gives_a_valid_one_and_often_beats_both():
    better_than_both = 0
    for seed in range(25):
        line = random_line(seed, trains=16, meetpoints=4, spread=600, links=seed % 4 == 0)
        results = [solve(line, method="heuristic", rule=rule) for rule in ("priority", "fifo")]
        if results[0].best is None:
            continue
        problem = to_problem(line, [1] * len(line.trains), False, None)
        times = [result.best.timetable.times.ravel().astype(np.int32) for result in results]
        plans = [plan_at(problem, one) for one in times]
        for best, other in (plans, plans[::-1]):
            child = Crosser(problem).cross(best, other)
            if child is None:
                assert best.cost <= other.cost
            else:
                assert Rules(line).allows(Timetable(line, child.times.reshape(-1, 2)))
                assert child.cost < best.cost
                better_than_both += child.cost < other.cost
    assert better_than_both >= 4
