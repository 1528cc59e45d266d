import numpy as np
import pytest

from meetpass import Connection
from meetpass.network.along_route import along_route
from meetpass.network.differences import Detour, OrderChange, detours, order_changes
from meetpass.network.parts import ClosedSection, SlowSection
from meetpass.network.plan import forecast
from meetpass.network.resource_order import resource_order
from meetpass.network.standing import train_standings
from meetpass.network.waits import describe_cause, find_waits
from tests.support.small_networks import (
    EIGHT,
    chain,
    displib,
    eastbound,
    listed_plan,
    loop,
    plan_of,
    stop,
    term,
    westbound,
)

MEET = loop(eastbound(), westbound())
CROSSING = plan_of(
    MEET,
    east="entry 0, W 0, P1 100, E 120, exit 220",
    west="entry 0, E 0, P2 100, W 130, exit 230",
)
IN_TURN = plan_of(
    MEET,
    east="entry 0, W 0, P1 100, E 120, exit 220",
    west="entry 0, E 230, P1 330, W 350, exit 450",
)


def waits(plan):
    return [
        (w.train, w.place, w.start - EIGHT, w.seconds, describe_cause(w)) for w in find_waits(plan)
    ]


def test_blocking_times_join_what_a_train_keeps_and_part_what_it_leaves():
    problem = displib(chain((2, "a"), (3, "a", "b"), (9, "b"), (1, "a"), release=4))
    held = forecast(problem).blocking_times
    rows = np.column_stack((held.resource, held.start, held.end, held.free)).tolist()
    assert rows == [[0, 0, 5, 9], [0, 14, 15, 19], [1, 2, 14, 18]]


def test_resources_are_ordered_along_the_lines():
    routes = ["cb", "abcde", "exc", "dyz", "pq"]
    traffic = displib(*(chain(*((1, name) for name in route)) for route in routes)).traffic
    assert "".join(traffic.resource_names[r] for r in resource_order(traffic)) == "abcxdeyzpq"


def test_along_a_route_an_opposing_train_runs_the_other_way_over_the_other_platform():
    diagram = along_route(CROSSING, 0)
    assert (diagram.places, diagram.edges.tolist()) == (["W", "P1", "E"], [0, 100, 120, 220])
    west = diagram.train == 1
    time, distance = diagram.time[west] - EIGHT, diagram.distance[west]
    assert np.isnan(time).tolist() == [False] * 9 + [True]
    assert np.interp([0, 100, 130, 230], time[:-1], distance[:-1]).tolist() == [220, 120, 100, 0]


def test_a_train_that_holds_nothing_has_an_empty_diagram():
    diagram = along_route(forecast(displib(chain((1,)), chain((1, "a")))), 0)
    assert (diagram.places, len(diagram.time)) == ([], 0)


def test_two_plans_differ_in_routes_and_orders():
    assert detours(CROSSING, IN_TURN) == [Detour(1, EIGHT + 100, ("P2",), ("P1",))]
    assert order_changes(CROSSING, IN_TURN) == [OrderChange(1, 0, EIGHT, ("E",))]
    assert order_changes(IN_TURN, CROSSING) == [OrderChange(0, 1, EIGHT + 120, ("E",))]
    assert detours(IN_TURN, IN_TURN) == order_changes(IN_TURN, IN_TURN) == []


def test_an_order_changes_between_two_visits_of_one_train():
    problem = displib(chain((1, "r"), (0, "s"), (1, "r")), chain((1, "r")))
    ahead = listed_plan(problem, (0, 0, 0), (1, 0, 1), (1, 0, 2), (2, 0, 3), (2, 1, 0), (3, 1, 1))
    split = listed_plan(problem, (0, 0, 0), (1, 0, 1), (1, 1, 0), (2, 1, 1), (2, 0, 2), (3, 0, 3))
    assert order_changes(split, ahead) == [OrderChange(1, 0, 1, ("r",))]
    assert order_changes(ahead, split) == [OrderChange(0, 1, 1, ("r",))]


def test_a_visit_that_one_route_skips_is_not_taken_for_a_later_one():
    train = chain((0,), (1, "r"), (1, "s"), (1, "r"))
    train[0]["successors"] = [1, 2]
    problem = displib(train, chain((1, "r")))
    end = (2, 1, 0), (3, 1, 1), (3, 0, 3), (4, 0, 4)
    twice = listed_plan(problem, (0, 0, 0), (0, 0, 1), (1, 0, 2), *end)
    once = listed_plan(problem, (0, 0, 0), (0, 0, 2), *end)
    assert order_changes(twice, once) == order_changes(once, twice) == []


def test_each_train_has_its_delay_cost_and_detours():
    east, west = train_standings(CROSSING, "total-tardiness")
    assert (east.delay, east.detours) == (0, ())
    assert (west.delay, west.consecutive_delay, west.detours[0].via) == (10, 10, ("P2",))
    assert west.cost == pytest.approx(10 / 60)


def test_a_wait_names_the_train_that_is_in_the_way():
    assert waits(CROSSING) == []
    assert waits(IN_TURN) == [("west", "E", 0, 230, "for east to clear it")]


def test_a_wait_names_a_window_or_a_connection():
    windows = [ClosedSection("W", EIGHT, EIGHT + 50), SlowSection("E", EIGHT, EIGHT + 900, 150)]
    plan = plan_of(
        loop(eastbound(), disturbances=windows), east="entry 0, W 50, P1 150, E 170, exit 320"
    )
    assert [wait[3:] for wait in waits(plan)] == [
        (50, "for the end of a closure"),
        (50, "for a speed restriction"),
    ]
    trains = eastbound(stops=[stop(120, 120)]), westbound(stops=[stop(120, 120)])
    plan = plan_of(
        loop(*trains, connections=[Connection("west", "east", "Mid", 60, required=True)]),
        east="entry 0, W 0, P1 100, E 190, exit 290",
        west="entry 0, E 0, P2 100, W 130, exit 230",
    )
    assert waits(plan) == [("east", "E", 120, 70, "for the connection from west")]


def test_a_displib_forecast_takes_the_quickest_route_that_has_no_price():
    ways = [{"min_duration": duration, "successors": [4]} for duration in (9, 2, 5)]
    train = [{"successors": [1, 2, 3]}, *ways, {"successors": []}]
    assert forecast(displib(train)).run.tolist() == [0, 2, 4]
    assert forecast(displib(train, objective=[term(0, 2, increment=1)])).run.tolist() == [0, 3, 4]


def test_a_displib_train_is_delayed_where_it_first_can_be():
    outside = chain((0,), (5, "a"), start_ub=0)
    outside[1]["start_lb"] = 100
    problem = displib(outside, chain((5, "b"), (5, "c"), start_ub=0))
    delayed = problem.with_entrance_delay(0, 30).with_entrance_delay(1, 7)
    assert forecast(delayed).start.tolist() == [0, 130, 135, 0, 12, 17]
    assert forecast(delayed.with_entrance_delay(0, 0)).start.tolist()[:3] == [0, 100, 105]
