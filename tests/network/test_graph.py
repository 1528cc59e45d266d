from random import Random

import attrs
import pytest

from meetpass import AlternativeGraph, Arc, ConnectionArc, InputError, Node, Step
from meetpass.network.conflicts import describe, find_conflicts
from meetpass.network.graph_chains import PositiveCycle, longest_paths
from meetpass.network.plan import forecast


def graph_of(names, *arcs, **extra):
    return AlternativeGraph(nodes=map(Node, names), arcs=[Arc(*arc) for arc in arcs], **extra)


def by_relaxing(release, arcs):
    times = list(release)
    for _ in release:
        for tail, head, length in arcs:
            times[head] = max(times[head], times[tail] + length)
    return None if any(times[h] < times[t] + length for t, h, length in arcs) else times


def test_longest_paths_and_cycles_are_those_of_plain_relaxation():
    outcomes = set()
    for seed in range(500):
        random = Random(seed)
        release = [random.randrange(9) for _ in range(7)]
        arcs = [(*random.sample(range(7), 2), random.randint(-9, 5)) for _ in range(12)]
        expected = by_relaxing(release, arcs)
        outcomes.add(expected is None)
        if expected is not None:
            assert longest_paths(release, arcs) == expected
            continue
        with pytest.raises(PositiveCycle) as raised:
            longest_paths(release, arcs)
        nodes = raised.value.nodes
        steps = zip(nodes, nodes[1:] + nodes[:1], strict=True)
        assert sum(max(n for *ends, n in arcs if tuple(ends) == step) for step in steps) > 0
    assert outcomes == {True, False}


def test_chains_follow_the_trains_and_keep_every_arc():
    nodes = [Node(name, name[0]) for name in ("a1", "a2", "a3", "b1", "b2", "b3")]
    arcs = [("a1", "a3", 9), ("a1", "a2", 2), ("a2", "a3", 3), ("a3", "b1", 0)]
    arcs += [("b1", "b2", 1), ("b1", "b3", 4), ("b2", "b1", -1)]
    graph = AlternativeGraph(nodes=nodes, arcs=[Arc(*arc) for arc in arcs])
    assert graph.traffic.train_names == ["a", "b", "b (2)"]
    assert forecast(graph).of("a") == [("a1", 0), ("a2", 2), ("a3", 9)]
    assert len(graph.traffic.operations.arcs.tail) == len(arcs) - 3


def test_a_cycle_of_length_zero_is_no_chain():
    graph = graph_of("abc", ("a", "b", 0), ("b", "c", 0), ("c", "a", 0))
    assert sorted(graph.traffic.labels) == ["a", "b", "c"]


def test_each_objective_prices_the_due_dates_and_steps():
    nodes = [
        Node("a", release=30, due=10, weight=0.5, steps=[Step(30, 4), Step(31, 100)]),
        Node("b", release=8, due=5, weight=3),
    ]
    graph = AlternativeGraph(nodes=nodes)
    costs = {objective: forecast(graph).cost(objective) for objective in graph.objectives}
    assert costs == {
        "max-consecutive-delay": 0,
        "weighted-tardiness": 19,
        "total-tardiness": 23,
        "max-tardiness": 20,
        "max-weighted-tardiness": 10,
        "step-cost": 4,
        "total-cost": 23,
    }


def test_the_forecast_shows_unmet_pairs_connections_and_deadlines():
    graph = AlternativeGraph(
        nodes=[Node("a"), Node("b", release=3), Node("c", deadline=1)],
        arcs=[Arc("a", "c", 2)],
        pairs=[(Arc("a", "b", 5), Arc("b", "a", 5))],
        connections=[ConnectionArc("b", "a", 1, required=True), ConnectionArc("b", "c", 9)],
    )
    assert [describe(conflict) for conflict in find_conflicts(forecast(graph))] == [
        "a leaves without its required connection from b at b",
        "a is at c after its latest start",
        "b follows a too closely at b",
    ]


def test_an_entrance_delay_moves_the_first_node():
    graph = graph_of("ab", ("a", "b", 5)).with_entrance_delay(0, 7)
    assert (graph.entrance_delay(0), forecast(graph).of("a")) == (7, [("a", 7), ("b", 12)])
    assert graph.with_entrance_delay(0, 0) == graph_of("ab", ("a", "b", 5))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"arcs": [Arc("a", "z", 1)]}, 'arc 1: unknown node "z"'),
        ({"arcs": [Arc("b", "a", -1), Arc("a", "b", 2)]}, "positive length: a -> b -> a"),
        ({"pairs": [[Arc("a", "b", 1)]]}, "pair 1: a pair has two arcs, not 1"),
        ({"pairs": [[Arc("a", "b", 1), Arc("a", "a", 1)]]}, "pair 1: it leads from"),
        ({"nodes": [Node("a"), Node("a")]}, 'duplicate node "a"'),
        ({"objective": "speed"}, "unknown objective"),
        ({"entrance_delays": {"z": 1}}, "unknown node"),
    ],
)
def test_a_wrong_graph_is_refused(change, message):
    with pytest.raises(InputError, match=message):
        attrs.evolve(graph_of("ab"), **change)
