"""The parts of the search that small lines never reach through `solve`, each on its own."""

from itertools import islice

import numpy as np
import pytest

from meetpass import Timetable
from meetpass.line.timetable import OBJECTIVES, is_maximum, train_weights
from meetpass.line.translation import to_problem
from meetpass.line.verify import first_fault
from meetpass.search import groups, improving, proof, workspace
from meetpass.search.dispatching import dispatch, insert_trains
from meetpass.search.groups import Groups
from meetpass.search.improving import Improver
from meetpass.search.kernel.layouts import Outcome, Rule
from meetpass.search.methods import Search, Settings
from meetpass.search.pool import Pool
from meetpass.search.problem import MAX_WEIGHT_SUM, whole_weights
from meetpass.search.proof import Proof, Strategy
from meetpass.search.tasks import interleave
from meetpass.search.workspace import Workspace
from tests.support.cases import SEEDS, costs_by_order, enumerated
from tests.support.lines import random_line

STRATEGIES = [
    Strategy(),
    Strategy(deepening=True),
    Strategy(deepening=True, split_depth=1),
    Strategy(best_first=True),
    Strategy(in_time_order=True, split_depth=0.5),
]


@pytest.fixture(autouse=True)
def tiny_slices(monkeypatch):
    """Pause after every node, so that even a small search is shared, paused and resumed."""
    for module in (groups, improving, proof, workspace):
        monkeypatch.setattr(module, "SLICE", 2_000)


def finish(work):
    try:
        while True:
            next(work)
    except StopIteration as end:
        return end.value


class Case:
    def __init__(self, line, objective, size=1):
        weights, scale = whole_weights(train_weights(line, objective, (0.75, 0.2, 0.05)))
        self.line, self.units = line, 60 * scale
        self.problem = to_problem(line, weights, is_maximum(objective), None)
        self.pool, first = Pool(size), self.workspace()
        if finish(dispatch(first, Rule.FIFO)) == Outcome.FOUND:
            self.pool.offer(first)

    def workspace(self):
        return Workspace(self.problem)

    def watch(self, work, optimum):
        """At every pause the bound is true, and every plan is valid and costs what it says."""
        seen = set()
        for _ in work:
            assert self.pool.bound / self.units <= optimum + 1e-9
            for plan in set(self.pool.plans) - seen:
                seen.add(plan)
                assert self.fault(plan.times) is None
                assert plan.total == self.problem.costs(plan.times).sum()

    def fault(self, times):
        return first_fault(Timetable(self.line, times.astype(np.int64).reshape(-1, 2)))

    def prove(self, strategy, threads=3):
        shared = Proof(self.pool, strategy)
        return interleave([(shared.work(self.workspace()), lambda: 1) for _ in range(threads)])

    def costs(self):
        return [plan.cost / self.units for plan in self.pool.plans]


@pytest.mark.parametrize("seed", SEEDS)
def test_a_shared_proof_equals_enumeration_under_each_strategy(seed):
    line, rules, orders = enumerated(seed, zero_margins=False)
    objective = OBJECTIVES[seed % 4]
    costs = costs_by_order(rules, orders, objective)
    for strategy in STRATEGIES if costs else []:
        for size in (1, 5):
            case = Case(line, objective, size)
            case.watch(case.prove(strategy), costs[0])
            assert case.pool.is_settled
            assert case.costs() == pytest.approx(costs[:size])


@pytest.mark.parametrize("seed", SEEDS)
def test_groups_never_bound_above_enumeration(seed):
    line, rules, orders = enumerated(seed)
    for objective in OBJECTIVES if orders else []:
        case = Case(line, objective)
        optimum = costs_by_order(rules, orders, objective)[0]
        case.watch(Groups(case.workspace(), case.pool).work(), optimum)
        assert case.pool.bound / case.units <= optimum + 1e-9


@pytest.mark.parametrize("seed", SEEDS)
def test_on_larger_lines_the_bounds_agree_with_a_search_that_has_none(seed):
    """Taking conflicts in order of time prunes by the cost so far, and by little else."""
    line = random_line(seed, trains=7, meetpoints=5, spread=100, links=seed % 3 == 0)
    objective = OBJECTIVES[seed % 4]
    plain, full, apart = (Case(line, objective) for _ in range(3))
    if plain.pool.plans:
        finish(plain.prove(Strategy(in_time_order=True), 1))
        full.watch(full.prove(Strategy(deepening=True)), plain.costs()[0])
        apart.watch(Groups(apart.workspace(), apart.pool).work(), plain.costs()[0])
        assert not apart.pool.is_settled or apart.costs() == plain.costs()
    assert full.costs() == plain.costs()


def test_groups_alone_prove_a_timetable_of_separate_clusters():
    line = random_line(5, trains=40, meetpoints=5, spread=4000, links=False)
    case, whole = Case(line, "total-tardiness"), Case(line, "total-tardiness")
    first = case.costs()
    finish(whole.prove(Strategy()))
    case.watch(Groups(case.workspace(), case.pool).work(), whole.costs()[0])
    assert case.pool.is_settled
    assert case.costs() == whole.costs() < first


@pytest.mark.parametrize("seed", SEEDS)
def test_pruning_by_the_optima_of_groups_loses_no_alternative(seed):
    line = random_line(seed, 12, 4, spread=500, zero_margins=False, links=seed % 5 == 0)
    plain, apart = (Case(line, OBJECTIVES[seed % 2], size=6) for _ in range(2))
    if plain.pool.plans:
        finish(plain.prove(Strategy(), 1))
        search = Groups(apart.workspace(), apart.pool)
        apart.watch(search.work(), plain.costs()[0])
        assert search.is_ranking or seed % 5 == 0
        assert not search.is_ranking or apart.costs() == plain.costs()


@pytest.mark.parametrize("seed", SEEDS[::2])
def test_beam_and_neighbourhood_search_give_valid_plans(seed):
    line = random_line(seed, trains=9, meetpoints=6, spread=70, links=seed % 3 == 0)
    case = Case(line, OBJECTIVES[seed // 2 % 4], size=5)
    if case.pool.plans:
        first = case.costs()[0]
        case.watch(islice(Improver(case.workspace(), case.pool, seed, 0).work(), 1500), first)
        assert case.costs()[0] <= first


@pytest.mark.parametrize("seed", SEEDS)
def test_inserting_trains_finds_a_plan_whenever_there_is_one(seed):
    line, _, orders = enumerated(seed)
    case = Case(line, "total-tardiness")
    space = case.workspace()
    found = space.schedule.is_feasible and finish(insert_trains(space, True)) == Outcome.FOUND
    assert found == bool(orders)
    assert not found or case.fault(space.schedule.times()) is None


@pytest.mark.parametrize("seed", range(10))
def test_a_search_starts_from_its_guide_even_when_that_is_out_of_date(seed):
    case = Case(random_line(seed, 7, 5, spread=60, links=False), "total-tardiness")
    finish(case.prove(Strategy(), 1))
    best = case.pool.best
    for shift in (0, 1):
        guide = best.times + shift * np.random.default_rng(seed).integers(0, 200, len(best.times))
        search = Search(case.problem, Settings(method="heuristic", guide=guide))
        finish(search.program(0))
        assert case.fault(search.by_guide.times) is None
        assert shift or search.by_guide.cost == best.cost


@pytest.mark.parametrize("seed", range(5))
def test_inserting_trains_meets_no_dead_end_on_a_jammed_line(seed):
    case = Case(random_line(seed, 25, 8, spread=30, links=False), "total-tardiness")
    space = case.workspace()
    for _ in insert_trains(space, by_priority=False):
        assert space.dispatcher.dead_ends == 0
    assert case.fault(space.schedule.times()) is None


@pytest.mark.parametrize(
    ("weights", "whole", "scale"),
    [
        ([0.75, 0.2, 0.05], [15, 4, 1], 20),
        ([1 / 3, 0.5], [2, 3], 6),
        ([1000, 3000.0], [1, 3], 0.001),
        ([0, 0], [0, 0], 1),
        ([], [], 1),
    ],
)
def test_weights_become_whole_numbers_exactly(weights, whole, scale):
    assert whole_weights(weights) == (whole, scale)


@pytest.mark.parametrize("weights", [[1e6, 1e-9], [2**0.5, 3**0.5] * 10_000, [5e-324]])
def test_weights_that_do_not_fit_are_rounded_down(weights):
    whole, scale = whole_weights(weights)
    assert sum(whole) <= MAX_WEIGHT_SUM
    assert all(n <= w * scale < n + 1 for n, w in zip(whole, weights, strict=True))
