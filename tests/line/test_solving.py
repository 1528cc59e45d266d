import math
from itertools import combinations
from threading import Event

import attrs
import numpy as np
import pytest

import meetpass
from meetpass import (
    Call,
    Closure,
    Connection,
    Delay,
    InputError,
    SpeedRestriction,
    Train,
    find_conflicts,
    find_waits,
    format_time,
    parse_time,
    solve,
)
from meetpass.limits import MAX_DURATION_S, MAX_TIME_S, MAX_WEIGHT
from meetpass.line import solving
from meetpass.line.holding import time_lost_running
from meetpass.line.timetable import Timetable
from meetpass.line.waits import describe_cause
from meetpass.search import running
from meetpass.solving.options import METHODS, RULES
from tests.support.brute_force import Rules
from tests.support.lines import line_of, random_line, train


@pytest.fixture(scope="module")
def dense():
    return meetpass.read_line(meetpass.example_path("dense-corridor"))


@pytest.fixture(scope="module")
def hard():
    """Far too crowded for a proof."""
    return random_line(1, trains=60, meetpoints=10, spread=600, links=False)


def waits(line, **options):
    found = find_waits(solve(line, **options).best.timetable)
    return [
        f"{w.train} {'on' if w.on_segment else 'at'} {w.place} {describe_cause(w)}" for w in found
    ]


@pytest.mark.parametrize(
    ("rule", "priorities", "held"),
    [
        ("priority", (1, 2), "quick"),
        ("priority", (2, 1), "slow"),
        ("priority", (2, 2), "slow"),
        ("fifo", (2, 1), "quick"),
        ("fofi", (1, 2), "slow"),
    ],
)
def test_who_gives_way_by_each_rule(rule, priorities, held):
    slow = train("slow", priorities[0], "A 8:00, B 8:30")
    quick = train("quick", priorities[1], "B 8:05, A 8:10")
    (wait,) = find_waits(solve(line_of(slow, quick), method="heuristic", rule=rule).best.timetable)
    assert wait.train == held


@pytest.mark.parametrize(
    ("priorities", "held"), [((3, 1, 1), "a"), ((2, 2, 1), "b"), ((2, 2, 2), "c")]
)
def test_a_full_meetpoint_holds_the_lowest_priority_that_is_last_to_arrive(priorities, held):
    calls = ["A 7:50, B 8:00-8:30", "C 7:55, B 8:05-8:40", "A 8:00, B 8:10-8:50"]
    trains = [train(*entry) for entry in zip("abc", priorities, calls, strict=True)]
    line = line_of(*trains, segment={"tracks": 2}, middle={"capacity": 2})
    if held == "a":
        line = attrs.evolve(line, trains=[*trains[:2], train("c", 1, "C 8:00, B 8:10-8:50")])
    plan = solve(line, method="heuristic").best.timetable
    assert [t.id for t, late in zip(line.trains, plan.tardiness(), strict=True) if late] == [held]


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("seed", range(6))
def test_the_heuristic_ends_with_a_valid_plan_on_a_jammed_line(seed, rule):
    line = random_line(seed, trains=30, meetpoints=8, spread=30, links=False)
    assert Rules(line).allows(solve(line, method="heuristic", rule=rule).best.timetable)


def test_a_train_waits_at_the_meetpoint_rather_than_crawl_behind_another():
    freight, local = train("freight", 1, "A 8:00, B 8:30"), train("local", 3, "A 8:05, B 8:15")
    line = line_of(freight, local, segment={"headway_s": 120})
    assert [format_time(t) for t in solve(line).best.timetable.of("local").ravel()[1:3]] == [
        "08:22",
        "08:32",
    ]
    assert waits(line) == ["local at A behind freight"]


def test_it_waits_on_the_line_only_where_the_meetpoint_cannot_keep_it():
    line = line_of(
        train("freight", 1, "B 8:00, C 8:30"),
        train("local", 3, "A 7:55, B 8:05, C 8:15"),
        train("next", 1, "A 8:00, B 8:10"),
        middle={"capacity": 1},
    )
    plan = solve(line).best.timetable
    assert format_time(plan.of("local")[1, 1]) == "08:09:59"
    assert waits(line) == ["local at B behind freight", "local on B-C behind freight"]


@pytest.mark.parametrize("seed", range(40))
def test_no_train_could_have_set_off_later_and_lost_less_on_the_line(seed):
    line = random_line(seed, trains=6, meetpoints=4, spread=40, zero_margins=False, links=False)
    plan, rules = solve(line, method="heuristic").best.timetable, Rules(line)
    for run, lost in zip(line.call_table.runs, time_lost_running(plan), strict=True):
        for shift in {1, lost // 2, lost} - {0} if lost else ():
            times = plan.times.copy()
            times[run, 1] += shift
            assert not rules.allows(Timetable(line, times))


UP = train("up", 1, "A 8:00, B 8:10, C 8:20")
WINDOW = ("A", "B"), parse_time("7:55"), parse_time("8:30")


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        (line_of(UP, train("down", 2, "C 7:55, B 8:05, A 8:15")), "down at B to meet up"),
        (
            line_of(UP, train("slow", 3, "A 7:40, B 8:08, C 8:40"), segment={"headway_s": 60}),
            "slow at B to let up pass",
        ),
        (line_of(UP, disturbances=[Closure(*WINDOW)]), "up at A for the closure to end"),
        (
            line_of(UP, disturbances=[SpeedRestriction(*WINDOW, 900)]),
            "up on A-B for the speed restriction",
        ),
        (
            line_of(
                UP,
                train("in", 2, "C 7:59, B 8:09"),
                connections=[Connection("in", "up", "B", 300, None, True)],
            ),
            "up at B for the connection from in",
        ),
        (
            line_of(
                UP,
                train("in", 3, "C 7:55, B 8:05-8:40"),
                middle={"capacity": 1},
                segment={"tracks": 2},
            ),
            "in at C for up to free a track",
        ),
        (
            line_of(
                UP,
                train("in", 3, "C 8:00:30, B 8:10:30"),
                middle={"safety_s": 60},
                segment={"tracks": 2},
            ),
            "in at C for the safety interval after up",
        ),
    ],
)
def test_each_wait_has_its_place_and_cause(line, expected):
    assert waits(line) == [expected]


def test_every_wait_of_a_dense_day_has_a_known_cause(dense):
    found = find_waits(solve(dense, threads=1, time_limit=0.5).best.timetable)
    assert len(found) > 50
    assert "other" not in {wait.cause for wait in found}


def test_a_delay_is_no_wait():
    assert (
        waits(line_of(UP, disturbances=[Delay("up", "A", 60), Delay("up", "C", 600, "arrival")]))
        == []
    )


def test_weights_go_by_priority_unless_a_train_has_its_own():
    first, second = train("first", 1, "A 8:00, B 8:10"), train("second", 5, "B 8:00, A 8:10")
    assert solve(line_of(first, second)).best.cost == pytest.approx(0.5)
    assert solve(line_of(first, second), weights=[0.1, 0.9]).best.cost == pytest.approx(1)
    assert solve(line_of(first, attrs.evolve(second, weight=2))).best.cost == pytest.approx(7.5)


@pytest.mark.parametrize("method", METHODS)
def test_a_line_with_no_conflicts_or_no_trains_is_optimal_as_it_is(method):
    for line in (line_of(), line_of(UP)):
        for objective in ("weighted-tardiness", "max-tardiness"):
            options = {"objective": objective, "solutions": 2, "horizon": 5}
            for margin in (None, 10):
                result = solve(line, method=method, different_within=margin, **options)
                assert (result.status, len(result.solutions), result.best.cost) == ("optimal", 1, 0)


@pytest.mark.parametrize("method", METHODS)
def test_connections_that_cannot_be_kept_are_named(method):
    down, other = train("down", 2, "C 8:00, B 8:10, A 8:20"), train("other", 2, "B 9:00, C 9:10")
    links = [
        Connection(*pair, "B", 60, required=True)
        for pair in [("up", "other"), ("up", "down"), ("down", "up")]
    ]
    result = solve(
        line_of(UP, down, other, middle={"capacity": 1}, connections=links), method=method
    )
    assert (result.status, result.solutions) == ("infeasible", ())
    assert result.note.endswith("connections: up to down at B; down to up at B.")


def test_the_initial_bound_limits_what_exact_looks_for():
    line = meetpass.read_line(meetpass.example_path("first-meet"))
    optimum = solve(line).best.cost
    within = solve(line, method="exact", initial_bound=optimum, solutions=5)
    assert (within.status, [s.cost for s in within.solutions]) == ("optimal", [optimum])
    below = solve(line, method="exact", initial_bound=optimum - 0.01)
    assert (below.status, below.solutions) == ("unknown", ())
    assert optimum - 0.01 < below.lower_bound <= optimum
    assert "initial bound" in below.note


def test_exact_counts_its_nodes_and_cuts(dense):
    result = solve(dense, method="exact", horizon=240, time_limit=math.inf)
    counts, until = result.statistics, result.best.conflict_free_until
    assert result.status == "optimal"
    assert min(counts.nodes, counts.bound_cuts, counts.horizon_cuts) > 0
    assert until == dense.call_table.forecast.min() + 240 * 60
    assert min(conflict.time for conflict in find_conflicts(result.best.timetable)) >= until
    assert solve(line_of(UP), method="exact", horizon=1).statistics.horizon_cuts == 0


@pytest.mark.parametrize("method", ["auto", "exact", "greedy"])
def test_a_search_that_runs_out_of_time_claims_no_proof(hard, method):
    result = solve(hard, method=method, time_limit=0.5)
    assert (result.status, result.stopped, result.ranking_proved) == ("feasible", False, False)
    assert result.lower_bound < result.best.cost
    assert method == "greedy" or result.best.cost <= result.heuristic.cost


@pytest.mark.parametrize("interrupt", [False, True])
def test_better_plans_stream_in_and_stopping_keeps_the_best(hard, interrupt):
    stop, seen = Event(), []

    def on_progress(progress):
        if progress.best is not None:
            seen.append(progress)
        if len({p.best.cost for p in seen}) == 3 and not stop.is_set():
            stop.set()
            if interrupt:
                raise KeyboardInterrupt

    result = solve(
        hard, time_limit=math.inf, on_progress=on_progress, stop=None if interrupt else stop
    )
    costs, bounds = [p.best.cost for p in seen], [p.lower_bound for p in seen]
    assert (result.stopped, result.status) == (True, "feasible")
    assert costs == sorted(costs, reverse=True)
    assert bounds == sorted(bounds)
    assert seen[-1].best is result.best
    assert all(find_conflicts(progress.best.timetable) == [] for progress in seen)


def test_an_error_in_the_callback_ends_the_search(hard):
    with pytest.raises(ZeroDivisionError):
        solve(hard, time_limit=math.inf, on_progress=lambda _: 1 / 0)


def test_one_thread_and_one_seed_give_one_result(hard, monkeypatch):
    # The same work as in a short limit, with the clock far away.
    monkeypatch.setattr(running, "_WORK_A_SECOND", 300_000)
    first, again, other = (
        solve(hard, threads=1, seed=s, time_limit=1000, solutions=2) for s in (7, 7, 8)
    )
    assert first.status == "feasible"
    assert (first.lower_bound, first.statistics) == (again.lower_bound, again.statistics)
    for one, same in zip(first.solutions, again.solutions, strict=True):
        assert np.array_equal(one.timetable.times, same.timetable.times)
    assert first.statistics != other.statistics


def test_different_solutions_keep_the_margin_and_differ_more_than_the_strict_best():
    line = random_line(3, trains=12, meetpoints=6, spread=240, zero_margins=False, links=False)
    rules, options = Rules(line), {"solutions": 3, "threads": 1, "time_limit": math.inf}

    def least_difference(result):
        orders = [
            {
                (a[0][0], b[0][0], k)
                for k, runs in enumerate(rules.order_of(s.timetable))
                for a, b in combinations(runs, 2)
            }
            for s in result.solutions
        ]
        return min(
            len({swap[:2] for swap in one - other}) for one, other in combinations(orders, 2)
        )

    strict, different = solve(line, **options), solve(line, different_within=30, **options)
    costs = [solution.cost for solution in different.solutions]
    assert (different.status, len(costs), costs[0]) == ("optimal", 3, strict.best.cost)
    assert costs == sorted(costs)
    assert costs[-1] <= 1.3 * costs[0]
    assert all(rules.allows(solution.timetable) for solution in different.solutions)
    assert least_difference(different) > least_difference(strict) > 0
    assert not different.ranking_proved


def test_a_plan_that_fails_the_verifier_is_never_shown(monkeypatch):
    monkeypatch.setattr(solving, "hold_at_meetpoints", lambda plan: meetpass.forecast(plan.line))
    with pytest.raises(RuntimeError, match="invalid plan"):
        solve(line_of(UP, train("down", 2, "B 8:05, A 8:15")))


def test_values_at_the_limits_do_not_overflow():
    def heavy(id, ends):
        calls = [
            Call(ends[0], MAX_TIME_S, MAX_TIME_S, None, MAX_DURATION_S),
            Call(ends[1], MAX_TIME_S, MAX_TIME_S),
        ]
        return Train(id, 1, calls, MAX_WEIGHT)

    rules = {"headway_s": MAX_DURATION_S, "one_train": True}
    result = solve(line_of(*(heavy(str(n), ["AB", "BA"][n % 2]) for n in range(4)), segment=rules))
    assert result.status == "optimal"
    assert result.best.cost == MAX_WEIGHT * (1 + 3 + 5 + 7) * MAX_DURATION_S / 60
    beyond = solve(line_of(*(heavy(str(n), "AB") for n in range(30)), segment=rules))
    assert (beyond.status, beyond.note) == (
        "unknown",
        "No plan was found that ends within 11,574 days.",
    )


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "exakt"}, 'unknown method "exakt"; did you mean "exact"'),
        ({"objective": "zzz"}, "it is one of weighted-tardiness"),
        ({"solutions": 0}, "number of solutions must be from 1 to 100"),
        ({"time_limit": math.nan}, "time limit must be more than 0"),
        ({"horizon": -5}, "horizon must be more than 0"),
        ({"horizon": math.inf}, "horizon must be from"),
        ({"threads": 0}, "threads must be from 1"),
        ({"weights": [1, -1]}, "a weight must be from 0"),
        ({"initial_bound": 5}, "only to the method exact"),
    ],
)
def test_a_wrong_option_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        solve(line_of(UP), **options)
