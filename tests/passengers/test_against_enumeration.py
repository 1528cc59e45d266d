"""The routing and the integer program against plain Python. MEETPASS_SEEDS sets how many cases."""

import math
from itertools import product
from random import Random

import numpy as np
import pytest

from meetpass import find_conflicts, manage_delays, solve
from meetpass.passengers.kernel import NEVER
from meetpass.passengers.outlook import Outlook
from meetpass.passengers.recount import earliest_arrivals
from meetpass.passengers.routing import travel_on
from meetpass.passengers.service import Waits
from tests.support import passengers as plain
from tests.support.brute_force import Rules
from tests.support.cases import SEEDS
from tests.support.lines import random_line


@pytest.mark.parametrize("seed", SEEDS)
def test_both_routings_give_the_earliest_arrivals(seed):
    region = plain.random_region(seed, 12, "ABCDEF")
    service = region.service
    router = travel_on(service, region.demand, plain.PENALTY_S).router
    held = service.release + np.random.default_rng(seed).choice(
        [0, 0, 0, 400], len(service.release)
    )
    times = router.settle(Waits.none(service), floor=held)
    calls = iter(times.reshape(-1, 2).tolist())
    runs = [[(call.at, *next(calls)) for call in train.calls] for train in region.trains]
    groups = [region.demand[entry] for entry in router.groups.entry]
    expected = [plain.arrival_of(group, runs, region.min_transfer_s) for group in groups]
    flows = router.flows(times)
    for found in (flows.arrival, earliest_arrivals(service, router.groups, times)):
        assert [time if time < 2**40 else math.inf for time in found] == expected
    rides = flows.changing
    assert (
        times[2 * flows.end[rides]] + service.transfer_s <= times[2 * flows.start[rides + 1] + 1]
    ).all()
    last = np.delete(np.arange(len(flows.end)), rides)
    assert times[2 * flows.end[last]].tolist() == flows.arrival[flows.arrival < NEVER].tolist()
    least = Outlook(router, router.settle(Waits.none(service))).least_delays()
    assert (least <= router.delays(flows.arrival)).all()


@pytest.mark.parametrize("seed", SEEDS[1::3])
def test_the_program_alone_finds_the_best_of_all_choices_to_wait(seed):
    region = plain.random_region(seed)
    found = manage_delays(region, iterations=1, wait_up_to=(), any_wait=True)
    assert found.status == "optimal"
    assert found.best.cost == pytest.approx(plain.best_by_enumeration(region))
    runs = [found.best.of(train.id) for train in region.trains]
    assert found.best.cost == pytest.approx(plain.passenger_delay(region, runs))


def stops_of(line, runs):
    def stands(call):
        return call.departure > call.arrival or call.min_dwell_s

    is_told = any(stands(call) for train in line.trains for call in train.calls[1:-1])
    return [
        [
            stop
            for n, stop in enumerate(run)
            if not is_told or stands(train.calls[n]) or n in (0, len(run) - 1)
        ]
        for train, run in zip(line.trains, runs, strict=True)
    ]


@pytest.mark.parametrize("seed", SEEDS[::5])
def test_a_line_gets_the_best_of_all_waits_and_all_orders_of_trains(seed):
    line = plain.random_demand(random_line(seed, *[(2, 3), (3, 2)][seed % 2]), Random(seed), 3)
    planned = stops_of(
        line, [[(c.at, c.arrival, c.departure) for c in t.calls] for t in line.trains]
    )
    best = math.inf
    for waits in product(*plain.possible_waits(line)):
        rules = Rules(line)
        rules.links += [arc for arc in waits if arc]
        for times in (plan for plans in rules.plans_by_order() for plan in plans):
            runs = stops_of(line, plain.runs_in(line, times))
            best = min(best, plain.passenger_delay(line, runs, planned))
    result = solve(line, objective="passenger-delay", threads=1)
    if best == math.inf:
        assert result.status == "infeasible"
    else:
        assert (result.status, result.best.cost) == ("optimal", pytest.approx(best))


@pytest.mark.parametrize("seed", SEEDS[::5])
def test_with_planned_waits_only_the_bound_is_true_and_no_baseline_is_better(seed):
    region = plain.random_region(seed)
    found, best = manage_delays(region), plain.best_by_enumeration(region)
    assert found.lower_bound - 1e-6 <= best <= found.best.cost + 1e-6
    assert (found.status == "optimal") <= (found.best.cost == pytest.approx(best))
    assert found.best.cost <= min(trial.cost for trial in found.baselines) + 1e-6


@pytest.mark.parametrize("seed", [*SEEDS[::10], 182])
def test_areas_that_share_a_station_come_to_one_plan(seed):
    """In 182, each area by itself insists on another order of two trains."""
    random = Random(seed)
    line = random_line(seed, random.choice([2, 3, 4]), random.choice([3, 4]))
    found = manage_delays(plain.in_two_areas(plain.random_demand(line, random, 4)), iterations=2)
    for plan in found.best.areas:
        assert find_conflicts(plan) == []
        for train in plan.line.trains:
            in_region = {at: times for at, *times in found.best.of(train.id)}
            assert plan.of(train.id).tolist() == [in_region[call.at] for call in train.calls]
