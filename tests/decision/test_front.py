import math
from itertools import combinations, pairwise
from threading import Event

import attrs
import pytest

import meetpass
from meetpass import Connection, InputError, pareto_front, solve
from meetpass.decision.scoring import INDICATORS
from meetpass.line.timetable import OBJECTIVES, Timetable
from meetpass.line.verify import first_fault
from meetpass.network import verify
from meetpass.network.plan import NetworkPlan
from tests.benchmarks import reference, tradeoffs
from tests.support.cases import SEEDS
from tests.support.trade_offs import late_feeder, line_with_connections, network_with_connections

AIMS = (*OBJECTIVES, *INDICATORS[:-1])


def pairs(front):
    return [(round(point.cost, 6), point.connection_value) for point in front.points]


def requiring(subject, numbers):
    links = enumerate(subject.connections)
    links = [attrs.evolve(link, required=link.required or n in numbers) for n, link in links]
    return attrs.evolve(subject, connections=links)


def value_of(subject, numbers):
    links = (subject.connections[number] for number in numbers)
    return round(sum(1 if c.value is None else c.value for c in links if not c.required), 9)


def front_by_plain_solves(subject, objective):
    """Each set of connections is made required in the file."""
    optional = [n for n, link in enumerate(subject.connections) if not link.required]
    found = []
    for chosen in (c for size in range(len(optional) + 1) for c in combinations(optional, size)):
        result = solve(requiring(subject, chosen), objective=objective, threads=1)
        assert result.status in ("optimal", "infeasible")
        if result.best is not None:
            found.append((round(result.best.cost, 6), value_of(subject, chosen)))
    front = []
    for cost, value in sorted(found, key=lambda pair: (pair[0], -pair[1])):
        if not front or value > front[-1][1]:
            front.append((cost, value))
    return front


def check_points(subject, front):
    """A plan is valid with the connections it claims required, and with no other."""
    for point in front.points:
        for more in (None, *set(range(len(subject.connections))) - point.kept):
            stricter = requiring(subject, {*point.kept, more})
            if isinstance(point.plan, Timetable):
                fault = first_fault(Timetable(stricter, point.plan.times))
            else:
                fault = verify.first_fault(NetworkPlan(stricter, point.plan.events))
            assert (fault is None) == (more is None)
        assert point.connection_value == value_of(subject, point.kept)
    assert all(a[0] < b[0] and a[1] < b[1] for a, b in pairwise(pairs(front)))


def case(seed):
    subject = network_with_connections(seed) if seed % 3 == 2 else line_with_connections(seed)
    return subject, AIMS[(seed + seed // len(AIMS)) % len(AIMS)]


def test_a_front_worked_by_hand():
    front = pareto_front(late_feeder(), objective="total-tardiness")
    assert pairs(front) == [(10, 0), (13, 2), (18, 5), (21, 7)]
    assert [sorted(point.kept) for point in front.points] == [[], [1], [0], [0, 1]]
    assert (front.is_exact, front.status, front.lower_bound) == (True, "optimal", 10)
    assert front.area == pytest.approx((5 * 2 + 3 * 5) / (11 * 7))


def test_a_connection_counts_when_it_is_kept_unasked_and_a_required_one_is_not_traded():
    links = [Connection("in", "a", "B", 120, 5, required=True), Connection("in", "b", "B", 0)]
    line = late_feeder(connections=links, disturbances=[meetpass.Delay("in", "A", 300)])
    front = pareto_front(line, objective="total-tardiness")
    assert (pairs(front), front.scheduler_calls) == ([(5 + 3, 1)], 1)


def test_a_train_that_has_left_cannot_be_held():
    front = pareto_front(late_feeder(now=meetpass.parse_time("8:15")), objective="total-tardiness")
    assert (pairs(front), front.is_exact) == ([(10, 0), (13, 2)], True)
    assert front.note == "No plan keeps every connection."


@pytest.mark.parametrize("seed", SEEDS[: len(SEEDS) * 2 // 5])
def test_the_exact_front_is_that_of_enumeration(seed):
    subject, objective = case(seed)
    expected = front_by_plain_solves(subject, objective)
    for method in ("exact", "exhaustive"):
        front = pareto_front(subject, objective=objective, method=method, time_limit=math.inf)
        assert pairs(front) == expected
        assert front.status == ("optimal" if expected else "infeasible")
        check_points(subject, front)


@pytest.mark.parametrize("method", ["add", "remove"])
def test_add_and_remove_give_valid_plans_that_do_not_dominate_one_another(method):
    for seed in SEEDS[: len(SEEDS) * 3 // 10]:
        subject, objective = case(seed)
        front = pareto_front(subject, objective=objective, method=method)
        exact = pareto_front(subject, objective=objective)
        check_points(subject, front)
        assert not front.is_exact
        assert bool(front.points) == bool(exact.points)
        for cost, value in pairs(front):
            assert any(c <= cost and v >= value for c, v in pairs(exact))


def test_add_and_remove_find_a_simple_front_with_fewer_calls_than_enumeration():
    links = [Connection("in", onward, "B", 60 * k, k) for onward in "ab" for k in (1, 2, 3)]
    line = late_feeder(connections=links)
    fronts = [pareto_front(line, method=method) for method in ("exhaustive", "add", "remove")]
    assert pairs(fronts[0]) == pairs(fronts[1]) == pairs(fronts[2])
    assert fronts[0].scheduler_calls == 64 > max(front.scheduler_calls for front in fronts[1:])


def test_travel_time_has_a_front_too():
    front = pareto_front(late_feeder(), objective="total-travel-time")
    assert (pairs(front), front.is_exact) == ([(30, 7)], True)


def test_an_alternative_graph_has_one():
    nodes = [meetpass.Node("in", release=10), meetpass.Node("out", release=4, due=4)]
    link = meetpass.ConnectionArc("in", "out", 2, value=3)
    front = pareto_front(meetpass.AlternativeGraph(nodes=nodes, connections=[link]))
    assert pairs(front) == [(0, 0), (8, 3)]


def test_calls_that_are_cut_short_are_made_again_before_the_front_is_called_exact(monkeypatch):
    monkeypatch.setattr("meetpass.decision.front.finding._MOST_A_FIRST_CALL_S", 1e-6)
    line = line_with_connections(3)
    front = pareto_front(line)
    assert front.calls_cut_short
    assert (pairs(front), front.is_exact) == (front_by_plain_solves(line, front.objective), True)


def test_a_stopped_front_keeps_its_points_and_is_not_called_exact(monkeypatch):
    monkeypatch.setattr("meetpass.decision.budget._HEARTBEAT_S", 0)
    stop = Event()
    front = pareto_front(
        late_feeder(), stop=stop, on_progress=lambda so_far: so_far.points and stop.set()
    )
    assert (len(front.points), front.status, front.stopped) == (1, "feasible", True)
    assert front.note.startswith("Stopped before the front was complete")


def test_too_many_connections_are_not_enumerated():
    line = late_feeder(connections=[Connection("in", "a", "B", n) for n in range(21)])
    with pytest.raises(InputError, match="21 connections are too many to enumerate"):
        pareto_front(line, method="exhaustive")


@pytest.mark.skipif(not reference.IS_THERE, reason=reference.ABSENT)
def test_the_reference_front():
    instance = reference.instances("lines")["connections-10x8"]
    front = pareto_front(instance.line)
    assert (pairs(front), front.is_exact) == (tradeoffs.REFERENCE_FRONT, True)
    assert tradeoffs.faults_of(instance, front) == []
