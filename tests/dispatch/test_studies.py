"""Orders, why, moving a meet, stability and finding a path."""

from concurrent.futures import CancelledError
from threading import Event

import attrs
import numpy as np
import pytest

from meetpass import (
    Delay,
    InputError,
    MeetPin,
    Report,
    SlowTrain,
    Timetable,
    Turnaround,
    forecast,
    format_time,
    solve,
)
from meetpass import parse_time as at
from meetpass.dispatch import (
    explain_delay,
    find_meetings,
    find_path,
    list_orders,
    price_moves,
    study_stability,
)
from meetpass.dispatch.precedence import as_ordered
from meetpass.line.reported import UNREPORTED
from meetpass.line.verify import first_fault
from tests.dispatch.lines import crossing
from tests.support.lines import line_of, random_line, train

LATE = [Delay("101", "A", 420)]


def chain(timetable, train_id):
    return [str(link) for link in explain_delay(timetable, train_id)]


def test_orders_are_marked_against_an_earlier_plan():
    before = solve(crossing(disturbances=LATE)).best
    after = solve(crossing(disturbances=[Delay("302", "E", 240)])).best
    assert [(order.change, str(order)) for order in list_orders(after, since=before)] == [
        ("new", "Hold 101 at C until 08:25 for 302 (+3 min)"),
        ("cancelled", "Cancel the hold of 302 at C (was until 08:28)"),
    ]


def test_a_delay_is_traced_through_trains_and_vehicles_to_its_first_cause():
    back = train("103", 1, "A 8:44, B 8:54")
    line = crossing(back, disturbances=LATE, turnarounds=[Turnaround("302", "103", 120)])
    assert chain(solve(line).best.timetable, "103") == [
        "103 waits 6 min at A (08:44) for its vehicle from 302",
        "302 waits 6 min at C (08:22) to meet 101",
        "101 is delayed by 7 min at A (08:07)",
    ]
    assert chain(forecast(crossing()), "302") == []


def test_the_first_cause_may_be_slowness_a_report_or_the_timetable():
    slow = solve(crossing(disturbances=[SlowTrain("101", "A", 20)])).best.timetable
    assert chain(slow, "302")[-1] == "101 runs slowly and loses 4 min, starting at A (08:00)"
    reported = crossing(now=at("8:08"), reports=[Report("101", "A", at("8:07"))])
    assert "101 lost 7 min at A" in chain(solve(reported).best.timetable, "302")[-1]
    tight = line_of(train("1", 1, "A 8:00, B 8:10"), train("2", 2, "B 8:05, A 8:15"), names="AB")
    assert "1 is on time at B" in chain(solve(tight).best.timetable, "2")[-1]


def test_a_train_that_meets_a_punctual_one_by_being_late_is_the_cause_itself():
    trains = train("1", 1, "B 8:11, C 8:31"), train("2", 3, "D 7:50, C 8:00, B 8:10")
    line = line_of(*trains, names="BCD", disturbances=[Delay("2", "D", 480)])
    assert chain(solve(line).best.timetable, "2") == [
        "2 waits 23 min at C (08:08) to meet 1",
        "2 is delayed by 8 min at D (07:58)",
    ]


def test_a_meet_is_priced_at_the_next_loops_as_pinning_it_would():
    line = crossing(disturbances=LATE)
    line = attrs.evolve(
        line,
        meetpoints=[attrs.evolve(m, capacity=1) if m.name == "D" else m for m in line.meetpoints],
    )
    best = solve(line).best
    (meeting,) = find_meetings(best.timetable)
    assert (str(meeting), meeting.margin_s) == ("101 meets 302 at C", 0)
    moves = price_moves(best, meeting, time_limit=60)
    assert [(move.side, move.pin.at) for move in moves] == [("earlier", "B"), ("later", "E")]
    for move in moves:
        pinned = solve(attrs.evolve(line, pins=[move.pin]))
        assert move.extra_cost == pytest.approx(pinned.best.cost - best.cost)
        assert move.extra_cost > 0


def test_a_pass_is_found_and_cannot_move_into_the_past():
    line = line_of(
        train("7", 3, "A 8:00, B 8:15, C 8:30-8:40, D 8:55"),
        train("1", 1, "A 8:20, B 8:27, C 8:34, D 8:41"),
        names="ABCD",
        segment={"headway_s": 60},
        now=at("8:16"),
    )
    best = solve(line).best
    (meeting,) = find_meetings(best.timetable)
    assert (str(meeting), meeting.margin_s) == ("1 passes 7 at C", 180)
    earlier, later = price_moves(best, meeting, time_limit=60)
    assert earlier.note == "Train 7 has already left B."
    assert later.solution.timetable.of("1")[-1, 0] == at("8:56")


@pytest.mark.parametrize("seed", range(12))
def test_a_delay_passed_on_with_the_orders_kept_leaves_a_valid_plan(seed):
    line = random_line(seed, 8, 5, spread=60, zero_margins=False)
    best = solve(attrs.evolve(line, disturbances=[]), method="heuristic").best
    if best is not None:
        times = best.timetable.times
        graph, never = as_ordered(best.timetable), np.full_like(times, UNREPORTED)
        assert (graph.spread(times, never) == times).all()
        late = times + (np.random.default_rng(seed).random(times.shape) < 0.1) * 500
        assert first_fault(Timetable(best.timetable.line, graph.spread(late, never))) is None


def test_margins_make_a_plan_stable_and_a_seed_repeats():
    roomy = line_of(
        train("101", 1, "A 8:00, B 8:10-8:40, C 8:50"),
        train("302", 2, "C 8:00, B 8:10-8:40, A 8:50"),
    )
    roomy = attrs.evolve(
        roomy,
        trains=[
            attrs.evolve(t, calls=[attrs.evolve(c, min_dwell_s=0) for c in t.calls])
            for t in roomy.trains
        ],
    )
    assert (study_stability(forecast(roomy)).knock_on, study_stability(forecast(roomy)).tight) == (
        0,
        0,
    )
    plan = solve(crossing(disturbances=LATE)).best.timetable
    study = study_stability(plan, samples=4000)
    assert (
        study == study_stability(plan, samples=4000) != study_stability(plan, samples=4000, seed=1)
    )
    # Each departure adds 5% of 90 s. The hold of 302 absorbs its first two; 101's reach it.
    assert study.own_delay == pytest.approx(6 * 0.05 * 1.5, rel=0.12)
    assert study.knock_on == pytest.approx(2 * 0.05 * 1.5, rel=0.2)
    ((meeting, passed_on),) = study.meetings
    assert (meeting.at, study.tight) == ("C", 1)
    assert passed_on == pytest.approx(9, rel=0.2)
    stop = Event()
    stop.set()
    with pytest.raises(CancelledError):
        study_stability(plan, stop=stop)


def test_a_stop_on_another_track_than_planned_is_counted():
    line = line_of(
        train("1", 1, "A 8:00, B 8:10-8:12, C 8:22"),
        train("2", 1, "C 8:30, B 8:40-8:42, A 8:52"),
        middle={"capacity": 2},
    )
    assert study_stability(forecast(line), samples=1).track_changes == ()
    pinned = solve(attrs.evolve(line, pins=[MeetPin("1", "2", "B")])).best.timetable
    (change,) = study_stability(pinned, samples=1).track_changes
    assert (change.train, change.at, change.planned, change.track) == ("2", "B", 1, 2)


def test_a_path_is_the_best_of_all_minutes():
    line, runs = crossing(), "A {}, B {}, C {}, D {}, E {}"

    def extra(start):
        return train("9", 2, runs.format(*(format_time(start + 720 * n) for n in range(5))))

    slot = find_path(line, extra(at("7:55")), at("8:10"), time_limit=600)
    starts = range(at("7:55"), at("8:11"), 60)
    costs = [solve(crossing(extra(start))).best.cost for start in starts]
    assert slot.solution.cost == pytest.approx(min(costs))
    assert slot.is_proved
    assert slot.train.calls[0].departure in range(at("7:55"), at("8:10") + 1)
    free = find_path(line, extra(at("8:00")), at("9:30"))
    assert (free.harm, free.waiting_s, free.delayed, free.is_proved) == (0, 0, {}, True)
    assert first_fault(forecast(crossing(free.train))) is None
    with pytest.raises(InputError, match="the window is past"):
        find_path(attrs.evolve(line, now=at("9:00")), extra(at("8:00")), at("8:30"))
