"""The search equals enumeration."""

import pytest

from meetpass import solve
from meetpass.line.timetable import OBJECTIVES
from tests.support.cases import SEEDS, costs_by_order, enumerated


def check(result, rules, costs, count=1):
    if not costs:
        assert (result.status, result.solutions) == ("infeasible", ())
        return
    assert result.status == "optimal"
    assert [solution.cost for solution in result.solutions] == pytest.approx(costs[:count])
    assert result.lower_bound == pytest.approx(costs[0])
    assert all(rules.allows(solution.timetable) for solution in result.solutions)
    assert len({rules.order_of(s.timetable) for s in result.solutions}) == len(result.solutions)


def test_the_random_lines_have_halts_loops_and_every_kind_of_conflict():
    cases = [enumerated(seed) for seed in range(40)]
    kinds = {broken[0] for _, rules, _ in cases for broken in rules.broken(rules.forecast)}
    assert kinds == {
        "meet",
        "pass",
        "safety",
        "capacity",
        "closure",
        "speed_restriction",
        "connection",
    }
    assert {1, 2} <= {m.capacity for line, _, _ in cases for m in line.meetpoints}
    assert any(line.turnarounds for line, _, _ in cases)


@pytest.mark.parametrize("seed", SEEDS)
def test_each_method_proves_the_optimum_of_each_objective(seed):
    line, rules, orders = enumerated(seed)
    for objective in OBJECTIVES:
        costs = costs_by_order(rules, orders, objective)
        for options in (
            {"method": "exact", "threads": 1},
            {"method": "exact", "initial_bound": "infinite", "threads": 2},
            {"method": "auto", "threads": 2},
            {"method": "greedy", "threads": 2},
        ):
            check(solve(line, objective=objective, time_limit=600, **options), rules, costs)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_k_best_are_the_k_cheapest_orders(seed):
    # With margins of zero, two trains can run at the very same times, in no order.
    line, rules, orders = enumerated(seed, zero_margins=False)
    for objective in OBJECTIVES:
        costs = costs_by_order(rules, orders, objective)
        for method, count in (("exact", 4), ("auto", 7), ("greedy", 3), ("auto", 100)):
            result = solve(
                line, method=method, objective=objective, solutions=count, time_limit=600
            )
            check(result, rules, costs, count)
            assert result.ranking_proved == bool(costs)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_horizon_gives_the_optimum_of_what_begins_inside_it(seed):
    horizon = 5 + 7 * (seed % 5)
    line, rules, orders = enumerated(seed, False, horizon)
    for objective in OBJECTIVES[::2]:
        costs = costs_by_order(rules, orders, objective)
        for method, count in (("exact", 1), ("auto", 3)):
            options = {"objective": objective, "horizon": horizon, "solutions": count}
            result = solve(line, method=method, time_limit=600, **options)
            check(result, rules, costs, count)
            assert all(s.conflict_free_until == rules.until for s in result.solutions)


@pytest.mark.parametrize("seed", SEEDS)
def test_each_rule_finds_a_valid_plan_whenever_there_is_one(seed):
    line, rules, orders = enumerated(seed)
    costs = costs_by_order(rules, orders, "weighted-tardiness")
    for rule in ("priority", "fifo", "fofi"):
        result = solve(line, method="heuristic", rule=rule)
        assert (result.status == "infeasible") == (not costs)
        if costs:
            assert rules.allows(result.best.timetable)
            assert result.lower_bound - 1e-9 <= costs[0] <= result.best.cost + 1e-9
