import re
from random import Random

import attrs
import pytest

from meetpass import AlternativeGraph, Arc, Connection, Node
from meetpass.network.job_shop import JobShop
from meetpass.network.operations import Events
from meetpass.network.parts import ClosedSection, SlowSection
from meetpass.network.plan import NetworkPlan
from meetpass.network.verify import first_fault
from tests.support.small_networks import (
    EIGHT,
    chain,
    displib,
    eastbound,
    listed_plan,
    loop,
    plan_of,
    stop,
)

TWO = displib(chain((5, "r"), start_lb=1, start_ub=9), chain((5, "r"), release=3))
A_FIRST = [(1, 0, 0), (6, 0, 1)]


@pytest.mark.parametrize(
    ("events", "fault"),
    [
        ([*A_FIRST, (6, 1, 0), (11, 1, 1)], None),
        ([*A_FIRST, (5, 1, 0), (11, 1, 1)], "event 2 .* times may never fall"),
        (A_FIRST, "train 1 has no events"),
        ([*A_FIRST, (6, 1, 0)], "train 1 ends at operation 0, short of its exit"),
        ([*A_FIRST, (6, 1, 1)], "event 2 .* its route begins at operation 0"),
        ([*A_FIRST, (7, 0, 1)], "event 2 .* no successor of operation 1"),
        ([(0, 0, 0)], "event 0 .* before its earliest start, 1"),
        ([(10, 0, 0)], "event 0 .* after its latest start, 9"),
        ([(1, 0, 0), (5, 0, 1)], "event 1 .* after 4, but its least duration is 5"),
        ([(1, 0, 0), (2, 1, 0), (3, 0, 1)], "event 1 .* takes r while train 0 holds it"),
        ([(0, 1, 0), (5, 1, 1), (7, 0, 0), (12, 0, 1)], "train 1 does not release until 8"),
        ([(1, 0, 0), (6, 1, 0), (6, 0, 1), (11, 1, 1)], "event 1 .* in the list of events"),
    ],
)
def test_the_first_broken_rule_is_named(events, fault):
    found = first_fault(listed_plan(TWO, *events))
    if fault is None:
        assert found is None
    else:
        assert re.search(fault, found), found


def first_bad_event(trains, events):
    """Every two operations against each other, as the rules are worded."""
    ends = {}
    for n, (time, train, _) in enumerate(events):
        ends[n] = next(((k, e[0]) for k, e in enumerate(events) if k > n and e[1] == train), None)
        for earlier, (_, other, operation) in enumerate(events[:n]):
            wanted = {use["resource"] for use in trains[train][events[n][2]].get("resources", ())}
            for use in trains[other][operation].get("resources", ()):
                end = ends[earlier]
                is_free = end and end[0] < n and end[1] + use["release_time"] <= time
                if other != train and use["resource"] in wanted and not is_free:
                    return n
    return None


def test_resources_are_judged_as_by_comparing_every_two_operations():
    verdicts = set()
    for seed in range(600):
        random = Random(seed)
        trains = [
            chain(*((0, *random.sample("abcd", random.randint(0, 2))) for _ in range(3)))
            for _ in range(3)
        ]
        for use in (u for train in trains for op in train[:-1] for u in op["resources"]):
            use["release_time"] = random.choice([0, 0, 0, 1, 4])
        if seed % 5 == 0:
            trains[0][-1]["resources"] = [{"resource": "a", "release_time": 0}]
        order, time, events = sorted(range(12), key=lambda n: n + 4 * random.random()), 0, []
        for train in (n // 4 for n in order):
            time += random.choice([0, 0, 1, 3])
            events.append((time, train, sum(event[1] == train for event in events)))
        fault, bad = (
            first_fault(listed_plan(displib(*trains), *events)),
            first_bad_event(trains, events),
        )
        assert (fault and int(fault.split()[1])) == bad, seed
        verdicts.add(bad is None)
    assert verdicts == {True, False}


@pytest.mark.parametrize(("variant", "is_valid"), [("blocking-swap", True), ("blocking", False)])
def test_jobs_swap_machines_only_where_that_is_allowed(variant, is_valid):
    shop = JobShop(machine_count=2, jobs=[[(0, 2), (1, 2)], [(1, 2), (0, 2)]], variant=variant)
    events = [(time, job, step) for step, time in enumerate((0, 2, 4)) for job in (0, 1)]
    assert (first_fault(listed_plan(shop, *events)) is None) == is_valid
    events[2] = (2, 1, 1)
    events[3:] = (3, 0, 1), (4, 1, 2), (5, 0, 2)
    assert "takes machine 0 while job 0 holds it" in first_fault(listed_plan(shop, *events))


def test_a_horizon_excuses_only_what_begins_after_it():
    plan = listed_plan(TWO, (1, 0, 0), (4, 1, 0), (6, 0, 1), (9, 1, 1))
    assert first_fault(plan, 4) is None
    assert "takes r" in first_fault(plan, 5)


def test_windows_and_connections_are_verified():
    run = "entry 0, W 0, P1 100, E 130, exit 230"
    span = EIGHT + 200, EIGHT + 300
    for window, words in (
        (ClosedSection("E", *span), "closed"),
        (SlowSection("E", *span, 101), "fast"),
    ):
        plan = plan_of(loop(eastbound(), disturbances=[window]), east=run)
        assert words in first_fault(plan)
        assert first_fault(plan, EIGHT + 200) is None
    trains = eastbound(stops=[stop(120, 130)]), eastbound("on", 300, stops=[stop(420, 430)])
    network = loop(*trains, connections=[Connection("on", "east", "Mid", 0, required=True)])
    plan = plan_of(network, east=run, on="entry 300, W 300, P1 400, E 430, exit 530")
    assert "breaks a connection" in first_fault(plan)


def test_arcs_and_pairs_are_verified():
    graph = AlternativeGraph(
        nodes=[Node(name) for name in "abc"],
        arcs=[Arc("b", "a", -9)],
        pairs=[(Arc("a", "b", 5), Arc("c", "b", 0))],
    )

    def fault(graph, **times):
        events = Events(graph.locate([], list(times)), list(times.values()))
        return first_fault(NetworkPlan(graph, events))

    assert fault(graph, a=0, b=5, c=7) is None
    assert fault(graph, a=0, b=4, c=4) is None
    assert "breaks pair 1" in fault(attrs.evolve(graph, bans_swaps=True), a=0, b=4, c=4)
    assert "breaks pair 1" in fault(graph, a=0, b=4, c=7)
    assert "node a must be at least -9 after node b" in fault(graph, a=0, c=0, b=10)
