import attrs
import numpy as np
import pytest

import meetpass
from meetpass import Delay, InputError, indicators, solve
from meetpass.decision.costings import costs_by_train
from meetpass.decision.outcomes import plan_of
from meetpass.decision.scoring import INDICATORS, Scoring
from meetpass.line.timetable import Timetable
from meetpass.network.job_shop import JobShop
from tests.support.cases import SEEDS
from tests.support.lines import line_of, train
from tests.support.trade_offs import late_feeder, network_with_connections, scores_of_all_plans

NEVER_FALLING = INDICATORS[:-1]


def test_the_nine_indicators_of_a_plan_worked_by_hand():
    line = line_of(
        train("up", 1, "A 8:00, B 8:10-8:12, C 8:22"),
        train("down", 2, "C 8:05, B 8:15, A 8:25"),
        disturbances=[Delay("up", "A", 240)],
    )
    minutes = [[0, 4], [14, 19], [29, 29], [5, 5], [15, 17], [28, 28]]
    plan = Timetable(line, line.call_table.planned[0, 0] + 60 * np.array(minutes))
    # "up" is 4 late at B and 7 at C, where it would be 4 alone. "down" ends 3 late.
    assert indicators(plan) == pytest.approx(
        {
            "max-delay": 7,
            "max-consecutive-delay": 3,
            "max-weighted-consecutive-delay": 0.75 * 3,
            "total-consecutive-delay": 3 + 3,
            "weighted-deviation": 0.75 * (4 + 4 + 7 + 7) + 0.2 * 3,
            "total-completion-time": 29 + 28,
            "total-delay": 4 + 7 + 3,
            "penalised-delay": 0.75 * (4 + 7 + 10) + 0.2 * 3,
            "total-travel-time": 25 + 23,
        }
    )
    at_the_threshold = indicators(plan, weights=[1], penalty_after=4, penalty=100)
    assert at_the_threshold["penalised-delay"] == 4 + 7 + 100 + 3


@pytest.mark.parametrize("objective", NEVER_FALLING)
def test_the_search_finds_the_best_of_all_plans_for_each_indicator(objective):
    for seed in SEEDS[:16]:
        line, plans = scores_of_all_plans(seed)
        result = solve(line, objective=objective, threads=1)
        if not plans:
            assert result.status == "infeasible"
            continue
        least = min(scores[objective] for scores in plans)
        assert (result.status, result.best.cost) == ("optimal", pytest.approx(least)), seed
        assert indicators(result.best)[objective] == result.best.cost


def test_the_maximum_consecutive_delay_of_a_network_is_its_own_objective():
    for seed in range(5):
        best = solve(network_with_connections(seed), threads=1).best
        assert indicators(best)["max-consecutive-delay"] == pytest.approx(best.cost)


@pytest.mark.parametrize("subject", [late_feeder(), network_with_connections(1)])
def test_the_costs_of_the_trains_make_up_each_indicator(subject):
    plan = plan_of(solve(subject).best)
    for name, score in indicators(plan).items():
        costs = costs_by_train(plan, name, Scoring())
        assert (costs.max() if name.startswith("max") else costs.sum()) == pytest.approx(score)


def test_a_job_shop_is_measured_against_its_jobs_alone():
    shop = JobShop(jobs=[[(0, 3)], [(0, 5)]], machine_count=1, variant="classic")
    best = solve(shop, objective="total-completion-time").best
    assert (best.cost, indicators(best)["total-delay"]) == (3 + 8, 3)


def test_an_indicator_has_alternatives_a_horizon_and_a_heuristic_as_any_objective():
    line = meetpass.read_line(meetpass.example_path("first-meet"))
    result = solve(line, objective="penalised-delay", solutions=3, horizon=600, penalty=60)
    costs = [indicators(solution, penalty=60)["penalised-delay"] for solution in result.solutions]
    assert [solution.cost for solution in result.solutions] == costs == sorted(costs)
    assert len(costs) == 3
    assert result.heuristic.cost >= costs[0]
    assert result.best.conflict_free_until is not None


def test_a_line_without_trains_scores_0():
    empty = attrs.evolve(late_feeder(), trains=[], connections=[], disturbances=[])
    assert set(indicators(meetpass.forecast(empty)).values()) == {0}
    assert [solve(empty, objective=name).best.cost for name in INDICATORS] == [0] * 9


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"objective": "max-dela"}, 'did you mean "max-delay"'),
        ({"limits": {"delay": 3}}, 'unknown indicator "delay"'),
        ({"limits": {"max-delay": -1}}, "the limit on max-delay must be from 0"),
        ({"limits": [3]}, "the limits must be numbers by indicator"),
        ({"penalty": float("nan")}, "the penalty must be from 0"),
        ({"objective": "total-travel-time", "method": "greedy"}, "needs the MILP"),
        ({"method": "milp", "solutions": 2}, "the MILP gives one solution"),
    ],
)
def test_wrong_options_are_refused(options, words):
    with pytest.raises(InputError, match=words):
        solve(late_feeder(), **options)
