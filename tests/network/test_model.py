import attrs
import pytest

from meetpass import Connection, Delay, InputError, SlowTrain
from meetpass.network.conflicts import describe, find_conflicts
from meetpass.network.parts import ClosedSection, NetworkTrain, Section, SlowSection
from meetpass.network.plan import forecast
from tests.support.small_networks import (
    EIGHT,
    eastbound,
    loop,
    plan_of,
    run_of,
    stop,
    westbound,
)


def times(network, train="east"):
    return [time for _, time in run_of(forecast(network), train)]


def conflicts(network):
    return [(c.time - EIGHT, describe(c)) for c in find_conflicts(forecast(network))]


def test_a_train_runs_its_planned_route_in_the_least_times():
    run = run_of(forecast(loop(eastbound())), "east")
    assert run == [("entry", 0), ("W", 0), ("P1", 100), ("E", 120), ("exit", 220)]


def test_its_own_running_times_go_before_its_percentage():
    assert times(loop(eastbound(run_percent=110.5, run_s={"E": 50}))) == [0, 0, 111, 134, 184]


def test_it_leaves_no_stop_early_and_makes_up_time_there():
    stops = [stop(130, 200, least=30)]
    assert times(loop(eastbound(stops=stops))) == [0, 0, 100, 200, 300]
    assert times(loop(eastbound(stops=stops, entrance_delay_s=70))) == [70, 70, 170, 220, 320]


def test_a_train_in_place_spends_its_delay_in_its_first_section():
    assert times(loop(eastbound(in_place=True, entrance_delay_s=40))) == [0, 0, 140, 160, 260]


@pytest.mark.parametrize(
    ("disturbance", "expected"),
    [
        (Delay("east", "Mid", 60), [0, 0, 100, 240, 340]),
        (Delay("east", "Mid", 90, "arrival"), [0, 0, 190, 270, 370]),
        (SlowTrain("east", "W", 50), [0, 0, 150, 240, 390]),
        (SlowTrain("east", "Mid", 50), [0, 0, 100, 180, 330]),
        (SlowTrain("east", "P2", 50), [0, 0, 100, 180, 280]),
    ],
)
def test_a_disturbance_of_one_train_shows_in_its_forecast(disturbance, expected):
    assert times(loop(eastbound(stops=[stop(120, 180)]), disturbances=[disturbance])) == expected


def test_a_section_is_blocked_for_its_setup_time():
    assert conflicts(loop(eastbound(), eastbound("next", 109))) == [
        (109, "next enters W while east blocks it"),
        (229, "next enters E while east blocks it"),
    ]
    assert conflicts(loop(eastbound(), eastbound("next", 110))) == []


def test_sections_over_the_same_points_exclude_each_other():
    sections = [Section("A", 60, points=[7]), Section("B", 60, points=["7", "8"])]
    trains = NetworkTrain("a", "A", EIGHT), NetworkTrain("b", "B", EIGHT + 30)
    assert conflicts(loop(*trains, sections=sections)) == [
        (30, "b enters points 7 while a blocks it")
    ]


def test_trains_cannot_swap_sections_even_with_no_setup_time():
    trains = NetworkTrain("a", ["W", "E"], EIGHT), NetworkTrain("b", ["E", "W"], EIGHT)
    assert conflicts(loop(*trains, setup_s=0)) == [(100, "a and b would change places at W")]


def test_windows_bind_only_strictly_inside():
    def found(start, end):
        span = EIGHT + start, EIGHT + end
        windows = [ClosedSection("E", *span), SlowSection("E", *span, 101)]
        return [c.kind for c in find_conflicts(forecast(loop(eastbound(), disturbances=windows)))]

    assert found(0, 120) == found(220, 400) == []
    assert found(0, 121) == found(219, 400) == ["closure", "speed_restriction"]


def test_only_a_required_connection_binds():
    trains = eastbound(stops=[stop(120, 130)]), eastbound("on", 300, stops=[stop(420, 430)])
    link = Connection("east", "on", "Mid", 311)
    assert conflicts(loop(*trains, connections=[link])) == []
    assert conflicts(loop(*trains, connections=[attrs.evolve(link, required=True)])) == [
        (430, "on leaves without its required connection from east at P1")
    ]


def test_the_objectives_count_from_the_timetable_or_from_the_forecast():
    late = eastbound(entrance_delay_s=60, stops=[stop(120, 150)], priority=2)
    network = loop(late, westbound(after=900, weight=2))
    plan = plan_of(
        network,
        east="entry 60, W 60, P2 190, E 250, exit 350",
        west="entry 900, E 906, P1 1006, W 1026, exit 1126",
    )
    assert plan.tardiness().tolist() == [100, 6]
    assert plan.consecutive_delays().tolist() == [40, 6]
    costs = [plan.cost(objective) * 60 for objective in network.objectives]
    assert costs == pytest.approx([40, 0.2 * 100 + 2 * 6, 106, 100, 20])


def test_an_entrance_delay_is_edited_in_a_copy():
    network = loop(eastbound(), westbound())
    delayed = network.with_entrance_delay(1, 45)
    assert (network.entrance_delay(1), delayed.entrance_delay(1)) == (0, 45)
    assert times(delayed, "west")[-1] == 265
    with pytest.raises(InputError, match="must be from 0"):
        network.with_entrance_delay(0, -1)


@pytest.mark.parametrize(
    ("lists", "message"),
    [
        ({"disturbances": [Delay("east", "W", 5)]}, "does not stop at .*entrance_delay_s"),
        ({"disturbances": [SlowTrain("easst", "W", 5)]}, 'did you mean "east"'),
        ({"disturbances": [SlowTrain("east", "Q", 5)]}, 'disturbance 1: .* does not pass "Q"'),
        ({"disturbances": [ClosedSection("Q", 1, 2)]}, 'disturbance 1: unknown section "Q"'),
        ({"disturbances": [SlowTrain("east", "W", 10_000)] * 9}, "past the limit of 31 days"),
        ({"connections": [Connection("east", "west", "Mid")]}, "connection 1: .* does not stop"),
        ({"connections": [Connection("east", "east", "Mid")]}, "cannot connect to itself"),
    ],
)
def test_parts_that_do_not_fit_are_refused(lists, message):
    with pytest.raises(InputError, match=message):
        loop(eastbound(), westbound(), **lists)
