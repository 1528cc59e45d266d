"""A line and the network made of it have the same optimum."""

import attrs
import pytest

from meetpass import Connection, InputError, Turnaround, solve
from meetpass.line.timetable import OBJECTIVES, train_weights
from meetpass.network.line_as_displib import line_as_displib
from meetpass.network.line_as_graph import line_as_graph
from meetpass.search.problem import whole_weights
from tests.support.cases import SEEDS
from tests.support.lines import line_of, random_line, train

UP, DOWN = train("up", 1, "A 8:00, B 8:10, C 8:20"), train("down", 2, "C 8:30, B 8:40, A 8:50")
NEXT = train("next", 1, "A 9:00, B 9:10, C 9:20")


def optimum(subject, **options):
    result = solve(subject, threads=1, **options)
    assert result.status in ("optimal", "infeasible")
    return result.best and result.best.cost


@pytest.mark.parametrize("seed", SEEDS)
def test_as_a_graph(seed):
    line, objective = random_line(seed), OBJECTIVES[seed % len(OBJECTIVES)]
    meetpoints = [attrs.evolve(m, capacity=None) if m.capacity == 2 else m for m in line.meetpoints]
    line = attrs.evolve(line, meetpoints=meetpoints)
    minutes = optimum(line, objective=objective)
    assert optimum(line_as_graph(line, objective)) == (minutes and pytest.approx(60 * minutes))


@pytest.mark.parametrize("seed", SEEDS)
def test_as_a_displib_problem(seed):
    line = random_line(seed, links=False)
    blocks = [
        attrs.evolve(s, one_train=True, headway_s=min(s.headway_s, s.clearance))
        for s in line.segments
    ]
    line = attrs.evolve(line, segments=blocks)
    _, scale = whole_weights(train_weights(line, "weighted-tardiness", (0.75, 0.2, 0.05)))
    assert optimum(line_as_displib(line)) == pytest.approx(60 * scale * optimum(line))


def test_a_graph_cannot_say_a_capacity_of_two():
    assert line_as_graph(line_of(UP, DOWN, middle={"capacity": 2})).pairs
    with pytest.raises(InputError, match="B holds 2 of its 3 trains"):
        line_as_graph(line_of(UP, DOWN, NEXT, middle={"capacity": 2}))


@pytest.mark.parametrize(
    ("line", "objective", "message"),
    [
        (line_of(UP, NEXT), "total-tardiness", "follow each other on A-B"),
        (line_of(UP, DOWN), "max-tardiness", "sums its costs"),
        (
            line_of(UP, DOWN, turnarounds=[Turnaround("up", "down")]),
            "total-tardiness",
            "turnarounds",
        ),
        (
            line_of(UP, DOWN, connections=[Connection("up", "down", "B", required=True)]),
            "total-tardiness",
            "required connections",
        ),
        (
            line_of(UP, NEXT, segment={"one_train": True, "headway_s": 700, "clearance_s": 0}),
            "total-tardiness",
            "the headway on A-B",
        ),
    ],
)
def test_what_displib_cannot_say_is_named(line, objective, message):
    with pytest.raises(InputError, match=message):
        line_as_displib(line, objective)
