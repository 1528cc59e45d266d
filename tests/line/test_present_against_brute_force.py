"""With a present moment, reports and pins, the search and the verifier equal enumeration."""

from functools import cache
from random import Random

import pytest

from meetpass import MeetPin, NoDelayPin, NoHoldPin, OrderPin, Timetable, forecast, solve
from meetpass.line.verify import first_fault
from tests.support.brute_force import Rules
from tests.support.cases import SEEDS, SIZES, costs_by_order
from tests.support.lines import pinned, random_line, under_way

KINDS = [MeetPin, OrderPin, NoDelayPin, NoHoldPin]
CASES = ["now", "reports", *(kind.__name__ for kind in KINDS), "all", "horizon"]


@cache
def enumerated(case, seed):
    line = random_line(seed, *SIZES[seed % len(SIZES)], zero_margins=seed % 2 == 0)
    kinds = [kind for kind in KINDS if kind.__name__ == case]
    if not kinds or seed % 3 == 0:
        line = under_way(line, seed, reports=case != "now")
    if case in ("all", "horizon"):
        kinds = Random(seed).choices(KINDS, k=2)
    line, horizon = pinned(line, seed, kinds), 3 + 5 * (seed % 4) if case == "horizon" else None
    rules = Rules(line, horizon)
    return line, horizon, rules, list(rules.plans_by_order())


@pytest.mark.parametrize("case", CASES)
def test_the_optimum_and_the_lack_of_a_plan_are_those_of_enumeration(case):
    outcomes = set()
    for seed in SEEDS:
        line, horizon, rules, orders = enumerated(case, seed)
        objective = ("weighted-tardiness", "max-tardiness", "total-tardiness")[seed % 3]
        costs = costs_by_order(rules, orders, objective)
        for method in ("exact", ("auto", "greedy", "heuristic")[seed // 3 % 3]):
            options = {"objective": objective, "horizon": horizon, "time_limit": 600}
            result = solve(line, method=method, threads=1, **options)
            assert (result.status == "infeasible") == (not costs), (seed, method)
            outcomes.add(result.status)
            if costs:
                assert rules.allows(result.best.timetable), (seed, method)
                assert result.lower_bound <= costs[0] + 1e-9, (seed, method)
            if costs and method != "heuristic":
                assert result.status == "optimal", (seed, method)
                assert result.best.cost == pytest.approx(costs[0]), (seed, method)
    assert "optimal" in outcomes
    assert "infeasible" in outcomes or case not in ("reports", "all")


@pytest.mark.parametrize("case", ["reports", "MeetPin"])
def test_the_k_best_are_the_k_cheapest_orders(case):
    for seed in SEEDS[1::2]:
        line, _, rules, orders = enumerated(case, seed)
        result = solve(line, method="exact", solutions=4, threads=1, time_limit=600)
        costs = costs_by_order(rules, orders, "weighted-tardiness")[:4]
        assert [solution.cost for solution in result.solutions] == pytest.approx(costs), seed


@pytest.mark.parametrize("case", ["reports", "all"])
def test_the_verifier_agrees_on_plans_and_on_plans_slightly_spoiled(case):
    verdicts = set()
    for seed in SEEDS:
        line, _, rules, orders = enumerated(case, seed)
        assert rules.times_of(forecast(line)) == rules.forecast, seed
        random = Random(seed)
        for plan in [rules.forecast, *(plans[0] for plans in orders[:3])]:
            for spoiled in range(4):
                timetable = Timetable(line, forecast(line).times.copy())
                for (train, call, side), time in ((e, t) for e, t in plan.items() if e):
                    timetable.of(train)[call, side] = time
                events = timetable.of(random.choice(line.trains).id).reshape(-1)
                events[random.randrange(len(events)) :] += spoiled and random.choice([-1, 1, 200])
                verdicts.add(allowed := rules.allows(timetable))
                assert (first_fault(timetable) is None) == allowed, seed
    assert verdicts == {True, False}
