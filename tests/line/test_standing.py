import pytest
from attrs import evolve

from meetpass import Progress, example_path, read_line, solve
from meetpass.line.standing import standing
from meetpass.solving.result import extend_history


@pytest.fixture(scope="module")
def result():
    return solve(read_line(example_path("first-meet")), solutions=5)


def test_a_proof_covers_just_the_plans_of_the_least_cost(result):
    tied = evolve(result, solutions=result.solutions[1:])
    assert [standing(s, tied).is_optimal for s in tied.solutions] == [True, True, False, False]
    assert standing(tied.solutions[2], tied).extra_cost == pytest.approx(0.55)
    assert not standing(result.best, evolve(result, status="feasible")).is_optimal


def test_the_heuristic_may_be_the_best_of_a_stopped_search(result):
    stopped = evolve(result, solutions=result.solutions[3:], status="feasible", lower_bound=1.6)
    assert standing(stopped.heuristic, stopped).extra_cost == 0
    assert standing(stopped.heuristic, stopped).gap == pytest.approx(0.5)
    assert standing(stopped.best, stopped).extra_cost == pytest.approx(0.55)


def test_the_history_does_not_grow_while_nothing_changes(result):
    history = []
    for second in range(10):
        progress = Progress(seconds=second, best=result.best, lower_bound=second // 5, nodes=0)
        extend_history(history, progress)
    assert [(m.seconds, m.lower_bound) for m in history] == [(0, 0), (4, 0), (5, 1), (9, 1)]
