from itertools import product
from random import Random

import pytest

from meetpass import InputError
from meetpass.network.parts import Either, NetworkTrain, Route, Section
from meetpass.network.plan import forecast
from tests.support.small_networks import EIGHT, loop, stop

LETTERS = [Section(name, 10) for name in "ABCDEFG"]


def with_route(route, **extra):
    routes = extra.pop("routes", ())
    return loop(NetworkTrain("t", route, EIGHT, **extra), sections=LETTERS, routes=routes)


def paths(traffic, operation=0):
    onward = [p for n in traffic.successors(operation) for p in paths(traffic, n)] or [""]
    label = traffic.labels[operation]
    return {("" if label in ("entry", "exit") else label) + path for path in onward}


def either(*words):
    return Either([list(word) for word in words])


def test_whole_routes_share_their_common_ends():
    traffic = with_route(either("ABDE", "ACDE")).traffic
    assert sorted(traffic.labels) == [*"ABCDE", "entry", "exit"]


def test_routes_that_only_cross_allow_no_other_combination():
    assert paths(with_route(either("ABCDE", "AFCGE")).traffic) == {"ABCDE", "AFCGE"}


def test_all_the_combinations_rejoin():
    traffic = with_route(either("ABCDE", "AFCGE", "ABCGE", "AFCDE")).traffic
    assert len(traffic.labels) == 7 + 2


def random_path(random, depth):
    """With the routes that it states, the planned one first."""
    steps, stated = [], []
    for _ in range(random.randint(1, 3)):
        if depth and random.random() < 0.4:
            ways = [random_path(random, depth - 1) for _ in range(random.randint(1, 3))]
            steps.append(Either([way for way, _ in ways]))
            stated.append([word for _, words in ways for word in words])
        else:
            steps.append(random.choice("ABC"))
            stated.append([steps[-1]])
    return steps, ["".join(parts) for parts in product(*stated)]


@pytest.mark.parametrize("seed", range(60))
def test_the_routes_are_just_those_stated(seed):
    path, stated = random_path(Random(seed), 2)
    network = with_route(path)
    traffic = network.traffic
    assert paths(traffic) == set(stated)
    assert "".join(label for label, _ in forecast(network).of("t")[1:-1]) == stated[0]
    assert all(n < s for n in range(len(traffic.labels)) for s in traffic.successors(n))
    labels = ["entry", *stated[-1], "exit"]
    assert [traffic.labels[n] for n in network.locate(["t"] * len(labels), labels)] == labels


def test_a_route_may_use_earlier_routes():
    routes = [Route("in", ["A", either("B", "C")]), Route("all", ["in", "D"])]
    assert paths(with_route(Either(["all", "E"]), routes=routes).traffic) == {"ABD", "ACD", "E"}


@pytest.mark.parametrize(
    ("route", "extra", "message"),
    [
        (["A", "Z"], {}, 'train t: unknown section or route "Z"'),
        ("r", {"routes": [Route("r", ["A", "r"])]}, r"route 1 \(r\): .* may not form a cycle"),
        ("A", {"routes": [Route("A", "B")]}, "a section has that name too"),
        ([], {}, "at least one section"),
        (either("AB", "AC"), {"stops": [stop(5, 9, at="B")]}, "the route by .*C does not pass it"),
        (
            ["A", "B"],
            {"stops": [stop(5, 9, at="B"), stop(20, 20, at="A")]},
            r"stop 2 \(A\): its route does not pass it after B",
        ),
    ],
)
def test_a_wrong_route_is_refused(route, extra, message):
    with pytest.raises(InputError, match=message):
        with_route(route, **extra)


def test_routes_that_double_and_double_meet_a_limit(monkeypatch):
    monkeypatch.setattr("meetpass.network.route_graph.MAX_OPERATIONS", 1000)
    routes = [Route("r0", "A"), *(Route(f"r{n + 1}", [f"r{n}"] * 2) for n in range(40))]
    with pytest.raises(InputError, match="more operations than the limit"):
        with_route("r25", routes=routes[:26])
    with pytest.raises(InputError, match="nested deeper"):
        with_route("r40", routes=routes)
