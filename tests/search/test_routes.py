"""On networks with route choice and zero release times, the search equals enumeration."""

from collections import Counter
from itertools import islice

import attrs
import pytest

from meetpass.network.operations import NO_DEADLINE, Charges, Events, Operations, Precedences
from meetpass.network.translation import Translation
from meetpass.search import groups, improving, proof, workspace
from meetpass.search.dispatching import dispatch
from meetpass.search.groups import Groups
from meetpass.search.improving import Improver
from meetpass.search.kernel.layouts import NO_LIMIT, Outcome, Rule
from meetpass.search.methods import Search, Settings
from meetpass.search.pool import Pool
from meetpass.search.proof import Proof, Strategy
from meetpass.search.tasks import interleave
from meetpass.search.workspace import Workspace
from tests.search.test_parts import STRATEGIES, finish
from tests.support.cases import SEEDS
from tests.support.operations import NetworkRules, random_operations, random_pairs, solved


@pytest.fixture(autouse=True)
def tiny_slices(monkeypatch):
    for module in (groups, improving, proof, workspace):
        monkeypatch.setattr(module, "SLICE", 2_000)


def translated(rules):
    """Each train is planned to take its last route."""
    entries = rules.operations.first_operation[:-1].tolist()
    planned = [operation for entry in entries for operation in rules.routes_from(entry)[-1]]
    return Translation(rules.operations, None, Events(planned, planned))


class Case:
    def __init__(self, rules, size=1):
        self.rules, self.translation = rules, translated(rules)
        self.pool, first = Pool(size), self.workspace()
        if finish(dispatch(first, Rule.FIFO)) == Outcome.FOUND:
            self.pool.offer(first)

    def workspace(self):
        return Workspace(self.translation.problem)

    def watch(self, work, optimum):
        """At every pause the bound is true, and every plan is valid and costs what it says."""
        seen = set()
        for _ in work:
            assert self.pool.bound <= optimum
            for plan in set(self.pool.plans) - seen:
                seen.add(plan)
                assert self.rules.cost_of(self.translation.events(plan)) == plan.cost

    def prove(self, strategy):
        shared = Proof(self.pool, strategy)
        return interleave([(shared.work(self.workspace()), lambda: 1) for _ in range(3)])


def test_the_random_networks_have_every_feature():
    problems = [Translation(solved(seed)[0].operations).problem for seed in range(40)]
    assert {solved(seed)[1] is None for seed in range(40)} == {False, True}
    assert any(p.resources.capacity.any() for p in problems)
    assert any((p.resources.rule & p.resources.ordered).any() for p in problems)
    assert any((p.uses.leg[p.resources.rule[p.uses.resource] > 0] >= 0).any() for p in problems)
    assert any((p.legs.head - p.legs.tail > 1).any() for p in problems)
    assert any((p.uses.clearance == 1).any() and p.tick_bits for p in problems)


@pytest.mark.parametrize("seed", SEEDS)
def test_each_method_finds_the_optimum_or_that_there_is_no_plan(seed):
    rules, optimum = solved(seed)
    translation = translated(rules)
    for settings in (
        Settings(method="auto"),
        Settings(method="exact", ceiling=NO_LIMIT),
        Settings(method="greedy"),
        *(Settings(method="heuristic", rule=rule) for rule in (Rule.PRIORITY, Rule.FOFI)),
    ):
        search = Search(translation.problem, settings)
        finish(search.program(0))
        assert (search.first_outcome == Outcome.EXHAUSTED) == (optimum is None)
        if optimum is not None:
            (plan,) = search.plans()
            assert rules.cost_of(translation.events(plan)) == plan.cost
            assert search.pool.bound <= optimum <= plan.cost
            assert settings.method == "heuristic" or search.pool.bound == plan.cost


@pytest.mark.parametrize("seed", SEEDS)
def test_a_train_alone_keeps_its_planned_route_where_that_costs_nothing(seed):
    operations = random_operations(seed, trains=1, stages=4, extras=False)
    rules = NetworkRules(attrs.evolve(operations, charges=Charges()))
    route = rules.routes_from(0)[-1]
    fixed, _ = rules.demands([route])
    translation = translated(rules)
    search = Search(translation.problem, Settings())
    finish(search.program(0))
    if rules.earliest(fixed) is not None:
        assert tuple(translation.events(search.pool.best).operation) == route


@pytest.mark.parametrize("length", [200_000, 25_000_000])
def test_a_best_plan_that_ends_very_late_is_found_or_else_no_proof_is_claimed(length):
    """Either b is 10 s late, or c and then d are, very much, and at no cost."""
    late = Precedences(tail=[0, 0], head=[1, 1], length=[10, 10])
    operations = Operations(
        first_operation=range(5),
        priority=[1] * 4,
        earliest=[0] * 4,
        latest=[NO_DEADLINE] * 4,
        duration=[0] * 4,
        first_successor=[0] * 5,
        successors=[],
        resource_count=0,
        charges=Charges(operation=[1], threshold=[0], rate=[1], increment=[0]),
        pairs=(late, Precedences(tail=[0, 2], head=[2, 3], length=[length, length])),
    )
    for method in ("auto", "exact", "greedy", "heuristic"):
        search = Search(Translation(operations).problem, Settings(method=method))
        finish(islice(search.program(0), 5_000))
        assert search.pool.bound == 0
        assert search.pool.best.cost == 0 or length > 200_000 or method == "heuristic"


def test_different_solutions_put_trains_in_other_orders_on_any_route_and_in_pairs():
    more_than_one = Counter()
    for seed in range(30):
        operations = random_operations(seed, 3, 3, 5, pools=False, extras=False)
        kind, rules = "routes", NetworkRules(operations)
        if seed % 2:
            kind, rules = "pairs", NetworkRules(random_pairs(seed))
        translation = translated(rules)
        search = Search(translation.problem, Settings(solutions=3, margin=5.0))
        finish(search.program(0))
        plans = [translation.events(plan) for plan in search.plans()]
        costs = [rules.cost_of(events) for events in plans]
        assert all(cost <= 6 * costs[0] for cost in costs)
        assert len({(*events.operation, *events.time) for events in plans}) == len(plans)
        more_than_one[kind] += len(plans) > 1
    assert min(more_than_one.values()) >= 7


@pytest.mark.parametrize("seed", SEEDS)
def test_a_shared_proof_and_groups_equal_enumeration(seed):
    rules, optimum = solved(seed)
    for strategy in STRATEGIES if optimum is not None else []:
        case = Case(rules)
        case.watch(case.prove(strategy), optimum)
        assert case.pool.is_settled
        assert case.pool.best.cost == optimum
    if optimum is not None:
        case = Case(rules)
        case.watch(Groups(case.workspace(), case.pool).work(), optimum)
        assert case.pool.bound <= optimum


@pytest.mark.parametrize("seed", SEEDS)
def test_the_k_best_are_the_cheapest_choices_of_routes_and_orders(seed):
    operations = random_operations(7 * seed, 3 - seed % 2, 2, 3, pools=False, extras=False)
    rules = NetworkRules(operations)
    costs, case = rules.all_costs(), Case(rules, size=8)
    if costs:
        case.watch(case.prove(Strategy()), costs[0])
        found = [plan.cost for plan in case.pool.plans]
        # Routes that differ in nothing that matters are one to the search, so count costs once.
        assert set(found) == {cost for cost in costs if cost <= found[-1]}
        assert len(found) == 8 or set(found) == set(costs)
        assert all(found.count(cost) <= costs.count(cost) for cost in found)


@pytest.mark.parametrize("seed", SEEDS)
def test_on_larger_networks_all_parts_agree_with_a_search_that_has_no_bounds(seed):
    rules = NetworkRules(random_operations(seed, trains=5, stages=3, resources=9))
    plain, full, apart, local = (Case(rules, 1 + 3 * (n == 3)) for n in range(4))
    if plain.pool.plans:
        finish(plain.prove(Strategy(in_time_order=True)))
        optimum = plain.pool.best.cost
        full.watch(full.prove(Strategy(deepening=True)), optimum)
        apart.watch(Groups(apart.workspace(), apart.pool).work(), optimum)
        local.watch(islice(Improver(local.workspace(), local.pool, seed, 0).work(), 600), optimum)
        assert full.pool.best.cost == optimum <= local.pool.best.cost
        assert not apart.pool.is_settled or apart.pool.best.cost == optimum
    assert bool(full.pool.plans) == bool(plain.pool.plans)
