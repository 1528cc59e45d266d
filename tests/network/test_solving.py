import math
import threading

import attrs
import pytest

from meetpass import (
    AlternativeGraph,
    Arc,
    Connection,
    ConnectionArc,
    InputError,
    Node,
    Step,
    example_path,
    generate_area,
    read_network,
    solve,
)
from meetpass.network.conflicts import find_conflicts
from meetpass.network.differences import detours, order_changes
from meetpass.network.job_shop import JobShop
from meetpass.network.parts import ClosedSection, NetworkTrain, SlowSection
from meetpass.solving.options import METHODS, RULES
from tests.support.small_networks import (
    EIGHT,
    chain,
    displib,
    eastbound,
    loop,
    run_of,
    stop,
    term,
    westbound,
)

MEET = loop(eastbound(), westbound(after=5))
JUNCTION = read_network(example_path("harwick-junction"))


def least(network, **options):
    result = solve(network, threads=1, **options)
    assert result.status == "optimal", result.note
    return result.best


def test_opposing_trains_cross_on_the_two_platforms():
    best = least(MEET, objective="total-tardiness")
    assert {best.plan.of("east")[2][0], best.plan.of("west")[2][0]} == {"P1", "P2"}
    assert best.cost * 60 == pytest.approx(10)


def test_a_train_waits_out_a_closure_or_takes_the_other_platform():
    def closed(section):
        network = loop(eastbound(), disturbances=[ClosedSection(section, EIGHT, EIGHT + 500)])
        return run_of(least(network).plan, "east")[2:]

    assert closed("P1") == [("P2", 100), ("E", 130), ("exit", 230)]
    assert closed("E")[1:] == [("E", 500), ("exit", 600)]


@pytest.mark.parametrize(("until", "leaves"), [(150, 250), (900, 320)])
def test_a_train_runs_slowly_or_waits_for_the_end_of_a_restriction(until, leaves):
    network = loop(eastbound(), disturbances=[SlowSection("E", EIGHT, EIGHT + until, 200)])
    assert run_of(least(network).plan, "east")[-1] == ("exit", leaves)


def test_a_required_connection_holds_on_any_platform():
    feeder = eastbound(stops=[stop(120, 120)], entrance_delay_s=200)
    link = Connection("east", "west", "Mid", 60, required=True)
    network = loop(feeder, westbound(stops=[stop(130, 130)]), connections=[link])
    assert run_of(least(network).plan, "west")[2:4] == [("P2", 100), ("W", 380)]


def test_weights_decide_who_goes_first():
    network = loop(eastbound("slow", priority=2), eastbound("fast", 30))

    def first(weights):
        plan = least(network, objective="weighted-tardiness", weights=weights).plan
        return min(["slow", "fast"], key=lambda train: plan.of(train)[1][1])

    assert (first([1, 0.1]), first([1, 1])) == ("fast", "slow")


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("objective", ["max-consecutive-delay", "weighted-tardiness"])
def test_every_method_clears_the_junction(method, objective):
    result = solve(JUNCTION, method=method, objective=objective, time_limit=0.3)
    assert find_conflicts(result.best.plan) == []
    assert result.lower_bound <= result.best.cost == result.best.plan.cost(objective)


@pytest.mark.parametrize("rule", RULES)
def test_every_rule_clears_the_generated_area(rule):
    result = solve(generate_area(5), method="heuristic", rule=rule)
    assert find_conflicts(result.best.plan) == []


def test_alternatives_differ_in_a_route_or_an_order():
    solutions = solve(MEET, solutions=4, objective="total-tardiness", threads=1).solutions
    assert len(solutions) == 4
    assert [s.cost for s in solutions] == sorted(s.cost for s in solutions)
    for n, one in enumerate(solutions):
        for other in solutions[:n]:
            assert detours(one.plan, other.plan) or order_changes(one.plan, other.plan)


def test_a_horizon_counts_from_the_first_train_on_track_and_leaves_later_conflicts():
    trains = [chain((0,), (100, "a"), start_ub=0) for _ in range(4)]
    for train, start in zip(trains, (1000, 1010, 5000, 5010), strict=True):
        train[1]["start_lb"] = start
    best = least(displib(*trains), horizon=10)
    assert best.conflict_free_until == 1600
    assert [conflict.trains for conflict in find_conflicts(best.plan)] == [("2", "3")]


def test_a_plan_past_the_range_of_time_is_unknown_and_the_range_is_named():
    result = solve(displib(*[chain((0,), (2_600_000, "a")) for _ in range(15)]))
    assert result.status == "unknown"
    assert result.note.startswith("No plan was found that ends within 361 days")


def test_progress_streams_plans_and_a_stop_keeps_the_best():
    stop_now, seen = threading.Event(), []

    def on_progress(progress):
        seen.append(progress)
        if progress.best:
            stop_now.set()

    area = generate_area(5, max_delay_s=3600, rerouting=True)
    result = solve(
        area,
        objective="total-tardiness",
        time_limit=math.inf,
        on_progress=on_progress,
        stop=stop_now,
    )
    assert result.stopped
    assert seen[-1].best is result.best


def one_block(**extra):
    nodes = [
        Node("a in"),
        Node("a out", due=60, weight=0.5, steps=[Step(100, 1000)]),
        Node("b in", release=10),
        Node("b out", due=50, weight=2),
    ]
    arcs = [Arc("a in", "a out", 60), Arc("b in", "b out", 40), *extra.pop("arcs", ())]
    pairs = [(Arc("a out", "b in", 5), Arc("b out", "a in", 7))]
    return AlternativeGraph(nodes=nodes, arcs=arcs, pairs=pairs, **extra)


@pytest.mark.parametrize(
    ("objective", "cost"),
    [
        ("max-consecutive-delay", 55),
        ("weighted-tardiness", 28.5),
        ("step-cost", 0),
        ("total-cost", 110),
    ],
)
def test_a_graph_is_solved_for_each_kind_of_cost(objective, cost):
    assert least(one_block(), objective=objective).cost == cost


def test_negative_arcs_and_required_connections_force_an_order():
    assert least(one_block(arcs=[Arc("b in", "a in", -30)])).cost == 57
    link = ConnectionArc("b out", "a out", 0)
    assert least(one_block(connections=[link])).cost == 55
    assert least(one_block(connections=[attrs.evolve(link, required=True)])).cost == 57


def test_a_cycle_of_length_zero_is_feasible_unless_swaps_are_banned():
    graph = AlternativeGraph(
        nodes=[Node("a", release=4), Node("b", due=0)], arcs=[Arc("a", "b", 0), Arc("b", "a", 0)]
    )
    assert least(graph, objective="total-tardiness").cost == 4
    assert solve(attrs.evolve(graph, bans_swaps=True)).status == "infeasible"


@pytest.mark.parametrize(
    ("variant", "span"), [("classic", 4), ("blocking-swap", 4), ("blocking", 8)]
)
def test_two_jobs_that_would_swap_machines(variant, span):
    shop = JobShop(machine_count=2, jobs=[[(0, 2), (1, 2)], [(1, 2), (0, 2)]], variant=variant)
    assert least(shop).cost == span


def test_only_a_classic_job_frees_its_machine_while_it_waits():
    jobs = [[(0, 1), (1, 5)], [(0, 1), (1, 5)], [(0, 9), (1, 1)]]
    shop = JobShop(machine_count=2, jobs=jobs)
    assert least(shop).cost == 12
    assert least(attrs.evolve(shop, variant="blocking")).cost == 16


def test_the_price_of_a_route_is_weighed_against_the_wait():
    def cost(price):
        ways = [
            {"min_duration": 10, "resources": [{"resource": r}], "successors": [3]} for r in "ab"
        ]
        chooser = [{"successors": [1, 2]}, *ways, {"successors": []}]
        objective = [term(0, 2, increment=price), term(0, 3, threshold=10, coeff=1)]
        return least(displib(chooser, chain((20, "a"), start_ub=0), objective=objective)).cost

    assert (cost(7), cost(70)) == (7, 20)


def test_infeasible_input_names_just_the_trains_that_block_each_other():
    facing = [chain((5, here), (5, there), start_ub=0) for here, there in ("ab", "ba")]
    others = [chain((0,), (5, "a"), (5, "b")) for _ in range(6)]
    result = solve(displib(*others[:2], facing[0], *others[2:], facing[1]))
    assert (result.status, result.solutions) == ("infeasible", ())
    assert result.note == "No plan exists: trains 2 and 7 block each other."


def test_a_train_that_cannot_run_even_alone_is_named():
    stuck = NetworkTrain("stuck", "W", EIGHT, in_place=True)
    network = loop(westbound(), stuck, disturbances=[ClosedSection("W", EIGHT, EIGHT + 50)])
    assert "train stuck cannot keep its times" in solve(network).note


@pytest.mark.parametrize(
    "network", [loop(), displib(), AlternativeGraph(nodes=[]), displib([{"successors": []}])]
)
def test_nothing_to_solve_costs_nothing(network):
    assert least(network).cost == 0


@pytest.mark.parametrize(
    ("network", "options", "message"),
    [
        (displib(), {"objective": "max-tardiness"}, "for a DISPLIB problem: unknown objective"),
        (displib(), {"weights": [1, 2]}, "weights by priority do not apply"),
        (JobShop(machine_count=1, jobs=[]), {"horizon": 5}, "a horizon does not apply"),
        (MEET, {"objective": "makespan"}, "it is one of max-consecutive-delay"),
        (MEET, {"threads": 0}, "threads must be from 1"),
    ],
)
def test_an_option_that_does_not_apply_is_refused(network, options, message):
    with pytest.raises(InputError, match=message):
        solve(network, **options)
