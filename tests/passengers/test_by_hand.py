"""Cases small enough to work out by hand."""

from threading import Event

import attrs
import pytest

from meetpass import (
    Connection,
    Delay,
    InputError,
    NoDelayPin,
    example_path,
    find_conflicts,
    forecast,
    manage_delays,
    parse_time,
    passenger_figures,
    read_network,
    read_region,
    solve,
)
from meetpass.network.model import Network
from meetpass.network.parts import NetworkTrain, Section, Stop
from meetpass.passengers import verify
from meetpass.passengers.generated_demand import with_generated_demand
from tests.support.large_region import large_region, with_delays
from tests.support.lines import line_of, train
from tests.support.passengers import people, region_of


def junction(changing, on_board, late_s=360, later=True):
    """F is due 4 minutes before C leaves, and a change takes 3: C must wait 5, or they lose 30."""
    trains = [train("F", 1, "A 8:00, J 8:20"), train("C", 1, "J 8:24, B 8:44")]
    return region_of(
        *trains,
        *[train("C2", 1, "J 8:54, B 9:14")] * later,
        min_transfer_s=180,
        disturbances=[Delay("F", "J", late_s, "arrival")],
        demand=[people(changing, "A", "B", "8:00"), people(on_board, "J", "B", "8:20")],
    )


def test_a_train_waits_when_that_saves_more_than_it_costs():
    found = manage_delays(junction(20, 50))
    assert (found.status, found.best.cost, found.lower_bound) == ("optimal", 350, 350)
    assert [(t.name, t.cost) for t in found.baselines] == [
        ("never wait", 600),
        ("wait up to 2 min", 600),
        ("wait up to 5 min", 350),
    ]
    assert found.saving == pytest.approx(250 / 600)
    (d,) = found.decisions
    assert (d.train, d.station, d.feeder, d.waits, d.wait_s) == ("C", "J", "F", True, 300)
    assert (d.helped, d.minutes_saved, d.hurt, d.minutes_lost) == (20, 500, 50, 250)


def test_a_train_departs_when_it_is_full_and_the_others_take_the_next():
    found = manage_delays(junction(20, 101))
    assert (found.status, found.best.cost) == ("optimal", 600)
    (d,) = found.decisions
    assert (d.waits, d.helped, d.minutes_saved, d.hurt, d.minutes_lost) == (
        False,
        20,
        500,
        101,
        505,
    )
    journey = found.journeys[0]
    assert (journey.planned_trains, journey.trains, journey.delay_s) == (
        ("F", "C"),
        ("F", "C2"),
        1800,
    )
    figures = found.best.figures
    assert (figures.missed_changes, figures.passengers_missing_changes) == (1, 20)
    assert figures.punctuality == pytest.approx(101 / 121)


@pytest.mark.parametrize("penalty", [120, 200])
def test_those_left_with_no_journey_count_for_the_penalty(penalty):
    found = manage_delays(junction(2, 50, later=False), stranded_penalty=penalty)
    waiting = 52 * 5
    assert found.status == "optimal"
    assert found.best.cost == min(waiting, 2 * penalty)
    assert found.best.figures.stranded == (2 if 2 * penalty < waiting else 0)
    assert (found.journeys[0].arrival is None) == (2 * penalty < waiting)


def test_passengers_reroute_in_place_of_a_wait():
    region = junction(20, 50)
    round_about = [train("X", 1, "J 8:30, K 8:36"), train("Y", 1, "K 8:40, B 8:50")]
    region = attrs.evolve(
        region, stations=[*region.stations, "K"], trains=[*region.trains, *round_about]
    )
    found = manage_delays(region)
    assert (found.status, found.best.cost) == ("optimal", 20 * 6)
    assert found.journeys[0].trains == ("F", "X", "Y")


def test_a_train_waits_for_latecomers_only_when_any_wait_is_allowed():
    region = attrs.evolve(
        junction(1, 1, 0), demand=[people(40, "J", "B", "8:25"), people(10, "J", "B", "8:24")]
    )
    strict, free = manage_delays(region), manage_delays(region, any_wait=True)
    assert (strict.status, strict.best.cost, strict.model_bound) == ("feasible", 0, 0)
    assert (free.status, free.best.cost) == ("optimal", -40 * 29 + 10)
    assert strict.lower_bound <= free.best.cost
    assert [(d.feeder, d.wait_s) for d in free.decisions] == [(None, 60)]


def two_trains():
    """The paper's figure 1: V and T both need block b just before Q, where V connects to T."""

    def run(name, route, enters, arrival, departure):
        stop = Stop("Q", parse_time(arrival), parse_time(departure), 60)
        return NetworkTrain(name, route.split(), parse_time(enters), stops=[stop])

    lines = [Section(name, 60) for name in ("upper", "lower", "onV", "onT")]
    area = Network(
        sections=[*lines, Section("b", 120), *(Section(p, 30, station="Q") for p in ("Q1", "Q2"))],
        trains=[
            run("V", "upper b Q1 onV", "8:03:30", "8:07", "8:09"),
            run("T", "lower b Q2 onT", "8:06:30", "8:10", "8:12"),
        ],
    )
    return region_of(
        train("V", 1, "W 7:50, Q 8:07-8:09, S 8:30"),
        train("T", 1, "P 8:00, Q 8:10-8:12, R 8:30"),
        train("T2", 1, "Q 8:42, R 9:00"),
        min_transfer_s=180,
        disturbances=[Delay("V", "Q", 180, "arrival")],
        demand=[
            people(20, "W", "R", "7:50"),
            people(50, "P", "R", "8:00"),
            people(10, "W", "Q", "7:50"),
        ],
        areas=[area],
    )


def test_the_example_of_the_paper():
    """Never waiting, T takes b first: V is 5 late and 20 lose 30. Else V is first, and T 1 late."""
    found = manage_delays(two_trains(), wait_up_to=())
    never, second = found.iterations[:2]
    assert (never.model_cost, never.cost) == (10 * 3 + 20 * 30, 10 * 5 + 20 * 30)
    assert second.cost >= found.best.cost == 10 * 3 + 70 * 1
    assert found.status == "optimal"
    assert found.best.of("T")[1] == ("Q", parse_time("8:12"), parse_time("8:13"))
    (plan,) = found.best.areas
    assert dict(plan.of("T"))["b"] == dict(plan.of("V"))["Q1"] == parse_time("8:09:30")


def test_the_full_train_goes_first_on_single_track_whatever_its_priority():
    line = line_of(
        train("up", 1, "A 8:00, B 8:10"),
        train("down", 3, "B 8:04, A 8:14"),
        names="AB",
        demand=[people(10, "A", "B", "8:00"), people(100, "B", "A", "8:04")],
    )
    assert passenger_figures(solve(line).best).delay == 100 * 6
    result = solve(line, objective="passenger-delay")
    assert (result.status, result.best.cost, result.objective) == (
        "optimal",
        10 * 14,
        "passenger-delay",
    )
    assert find_conflicts(result.best.timetable) == []


def test_a_wait_that_the_track_cannot_take_is_dropped():
    """A pin on the branch forbids the wait that the passengers would like."""
    branch = line_of(train("C", 1, "J 8:24, B 8:44"), names="JB", pins=[NoDelayPin("C")])
    found = manage_delays(attrs.evolve(junction(20, 50), areas=[branch]))
    assert [trial.cost for trial in found.baselines] == [600, 600, 600]
    assert (found.status, found.best.cost) == ("optimal", 600)


def test_nobody_boards_a_train_that_runs_through():
    line = line_of(
        train("express", 1, "A 8:00, B 8:05, C 8:10"),
        train("local", 2, "A 8:20, B 8:27-8:28, C 8:35"),
        disturbances=[Delay("local", "A", 240)],
        demand=[people(3, "B", "C", "8:00")],
    )
    assert passenger_figures(forecast(line)).delay == 12


def test_two_areas_are_kept_in_step():
    """T is held in the first line for X, so Y must wait for it in the second."""
    through = train("T", 1, "A 8:00, B 8:10-8:11, C 8:20-8:21, D 8:31")
    first = line_of(
        train("T", 1, "A 8:00, B 8:10"),
        train("X", 1, "B 7:50, A 8:00"),
        names="AB",
        disturbances=[Delay("X", "B", 300)],
    )
    second = line_of(train("T", 1, "C 8:21, D 8:31"), train("Y", 1, "D 8:31, C 8:41"), names="CD")
    demand = [
        people(10, "A", "D", "8:00"),
        people(100, "B", "A", "7:50"),
        people(1, "D", "C", "8:31"),
    ]
    found = manage_delays(region_of(through, areas=[first, second], demand=demand))
    assert (found.status, found.best.cost) == ("optimal", 100 * 5 + 10 * 5 + 1 * 5)
    assert [find_conflicts(plan) for plan in found.best.areas] == [[], []]
    assert found.best.of("Y")[0][2] == found.best.of("T")[-1][1] == parse_time("8:36")
    assert found.baselines[0].cost == found.best.cost


def test_a_network_has_passengers_too():
    demand = [people(80, "Mere", "Alder", "6:58"), people(30, "Alder", "Mere", "7:05")]
    network = attrs.evolve(
        read_network(example_path("harwick-junction")), demand=demand, min_transfer_s=120
    )
    result = solve(network, objective="passenger-delay", time_limit=0.3)
    assert result.lower_bound <= result.best.cost == passenger_figures(result.best).delay
    assert passenger_figures(result.best).passengers == 110


def test_journeys_that_are_impossible_in_the_plan_are_named_and_left_out():
    region = junction(20, 50)
    hopeless = [
        people(1, "A", "B", "9:00"),
        people(1, "B", "A", "8:00"),
        people(1, "A", "A", "8:00"),
    ]
    found = manage_delays(attrs.evolve(region, demand=[*region.demand, *hopeless]))
    assert found.best.cost == 350
    assert [reason.partition("timetable: ")[2] for reason in found.impossible] == [
        "the last train leaves A at 08:00",
        "no train takes passengers from B",
        "it ends where it begins",
    ]
    with pytest.raises(InputError, match=r"demand 1 \(A to B at 09:00\) has no journey.*other 2"):
        manage_delays(attrs.evolve(region, demand=hopeless))
    with pytest.raises(InputError, match="no passengers"):
        manage_delays(attrs.evolve(region, demand=()))


def test_trains_that_must_wait_for_each_other_have_no_plan():
    region = region_of(
        train("1", 1, "A 8:00, B 8:10"),
        train("2", 1, "B 8:00, A 8:10"),
        connections=[
            Connection("1", "2", "B", required=True),
            Connection("2", "1", "A", required=True),
        ],
        demand=[people(1, "A", "B", "8:00")],
    )
    found = manage_delays(region)
    assert (found.status, found.best) == ("infeasible", None)
    assert "wait for each other" in found.note


def test_stopping_keeps_the_plan_in_hand():
    stop = Event()
    region = read_region(example_path("wexcombe-region"))
    found = manage_delays(region, stop=stop, on_progress=lambda f: f.best and stop.set())
    assert (found.stopped, found.status, found.best.name) == (True, "feasible", "never wait")
    assert len(found.journeys) == len(region.demand)


def test_the_verifier_refuses_times_that_an_area_or_a_train_cannot_keep():
    region = two_trains()
    best = manage_delays(region).best
    assert verify.first_fault(region, region.service, best.times, best.areas) is None
    for event, words in ((2, "area 1 has other times"), (4, "too quick"), (0, "too early")):
        times = best.times.copy()
        times[event] -= 200
        assert words in verify.first_fault(region, region.service, times, best.areas)


def test_a_generated_region_is_labelled_and_is_never_worse_than_never_waiting():
    region = with_delays(large_region(periods=1, journeys=300), 0, 15)
    assert region.name.endswith("(generated demand)")
    assert with_generated_demand(region, 300) == region
    found = manage_delays(region, iterations=2, wait_up_to=(), time_limit=0.8)
    assert found.impossible == ()
    assert found.lower_bound <= found.best.cost <= found.baselines[0].cost
