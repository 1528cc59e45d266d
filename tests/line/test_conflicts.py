from random import Random

import attrs
import numpy as np
import pytest

from meetpass import (
    Closure,
    Connection,
    Delay,
    InputError,
    SlowTrain,
    SpeedRestriction,
    Timetable,
    Turnaround,
    find_conflicts,
    forecast,
    format_time,
    parse_time,
)
from meetpass.line import conflicts
from meetpass.line.verify import first_fault
from tests.support.brute_force import Rules
from tests.support.lines import line_of, random_line, train

UP = train("up", 1, "A 8:00, B 8:10, C 8:20")


def summary(line):
    return [(c.kind, c.trains, c.place, format_time(c.time)) for c in find_conflicts(line)]


@pytest.mark.parametrize("seed", range(150))
def test_the_sweep_finds_just_what_comparing_all_pairs_does(seed, monkeypatch):
    monkeypatch.setattr(conflicts, "_PAIRS_AT_ONCE", 7)
    line = random_line(seed, trains=2 + seed % 12, meetpoints=2 + seed % 5, spread=60)
    rules, random = Rules(line), Random(seed)
    assert rules.times_of(forecast(line)) == rules.forecast
    # A train may also be held anywhere, as in a plan.
    holds = [random.choice([0, 0, 0, 30, 600]) for _ in range(forecast(line).times.size)]
    late = np.array(holds).reshape(-1, 2) * (not line.turnarounds)
    for number in range(len(line.trains)):
        rows = line.call_table.rows(number)
        late[rows] = late[rows].cumsum().reshape(-1, 2)
    for timetable in (forecast(line), Timetable(line, forecast(line).times + late)):
        found = find_conflicts(timetable)
        expected = rules.broken(rules.times_of(timetable))
        assert sorted((c.time, c.kind, sorted(set(c.trains))) for c in found) == sorted(
            (time, kind, sorted(trains)) for kind, trains, time, _ in expected
        )
        assert [c.time for c in found] == sorted(c.time for c in found)
        assert all(c.until >= c.time for c in found)


def test_a_meet_needs_single_track_and_ends_with_the_clearance():
    rules = {"headway_s": 180, "clearance_s": 60}
    early, on_time = train("down", 2, "B 8:10:59, A 8:20"), train("down", 2, "B 8:11, A 8:20")
    assert summary(line_of(UP, early, segment=rules)) == [
        ("meet", ("up", "down"), "A-B", "08:10:59")
    ]
    assert summary(line_of(UP, on_time, segment=rules)) == []
    assert summary(line_of(UP, early, segment={**rules, "tracks": 2})) == []


def test_a_follower_keeps_the_headway_at_both_ends_or_waits_for_a_clear_segment():
    catching_up, behind = train("next", 2, "A 8:03, B 8:11"), train("next", 2, "A 8:02, B 8:12")
    assert summary(line_of(UP, catching_up, segment={"headway_s": 120}))[0][0] == "pass"
    assert summary(line_of(UP, behind, segment={"headway_s": 120})) == []
    assert summary(line_of(UP, behind, segment={"one_train": True}))[0][0] == "pass"


def test_a_slow_train_conflicts_with_more_than_its_neighbour():
    slow = train("slow", 3, "A 7:00, B 9:00")
    others = [train(f"t{n}", 1, f"A 8:{n}0, B 8:{n}5") for n in range(3)]
    assert [c[1] for c in summary(line_of(slow, *others))] == [("slow", f"t{n}") for n in range(3)]


def test_a_train_that_runs_through_still_needs_a_track():
    standing = train("down", 2, "C 7:55, B 8:05-8:10, A 8:20")
    assert summary(line_of(UP, standing, middle={"capacity": 1})) == [
        ("capacity", ("down", "up"), "B", "08:10")
    ]
    assert summary(line_of(UP, standing, middle={"capacity": 2})) == []


@pytest.mark.parametrize(
    ("start", "end", "count"), [("8:10", "9:00", 0), ("7:00", "8:00", 0), ("8:09:59", "9:00", 1)]
)
def test_only_the_inside_of_a_window_counts(start, end, count):
    window = ("B", "A"), parse_time(start), parse_time(end)
    for disturbance in (Closure(*window), SpeedRestriction(*window, 601)):
        assert len(summary(line_of(UP, disturbances=[disturbance]))) == count
    assert summary(line_of(UP, disturbances=[SpeedRestriction(*window, 600)])) == []


def test_only_a_required_connection_is_a_conflict():
    feeder = train("feeder", 2, "C 7:59, B 8:09")
    for required, count in ((True, 1), (False, 0)):
        link = Connection("feeder", "up", "B", 120, required=required)
        assert len(summary(line_of(UP, feeder, connections=[link]))) == count


def test_the_forecast_carries_delays_and_slowness_past_midnight():
    night = train("n", 1, "A 23:50, B 24:00-24:02, C 24:12:01")
    line = line_of(night, disturbances=[Delay("n", "A", 300), SlowTrain("n", "B", 50)])
    times = [format_time(time) for time in forecast(line).of("n").ravel()]
    assert times == ["23:50", "23:55", "24:05", "24:07", "24:22:02", "24:22:02"]


def test_a_turnaround_holds_one_track_carries_delay_and_never_conflicts_with_itself():
    pair = train("in", 2, "A 7:40, B 7:50"), train("out", 2, "B 8:30, A 8:40")
    options = {"segment": {"headway_s": 600}, "middle": {"capacity": 1, "safety_s": 600}}
    line = line_of(*pair, turnarounds=[Turnaround("in", "out", 120)], **options)
    late = attrs.evolve(line, disturbances=[Delay("in", "A", 3600)])
    assert format_time(forecast(late).of("out")[0, 1]) == "08:52"
    assert summary(late) == []
    assert summary(attrs.evolve(line, trains=[*pair, UP]))[0][:2] == ("capacity", ("in", "up"))


def test_too_many_conflicts_are_refused(monkeypatch):
    monkeypatch.setattr(conflicts, "MAX_CONFLICTS", 2)
    heap = [attrs.evolve(UP, id=str(n)) for n in range(3)]
    with pytest.raises(InputError, match="more conflicts than the limit"):
        find_conflicts(line_of(*heap, segment={"headway_s": 1}))


@pytest.mark.parametrize(
    ("event", "change", "fault"),
    [
        ((0, 0), -1, "up is too early at A"),
        ((1, 0), 1, "up stops too briefly at B"),
        ((0, 1), 1, "up runs too fast from A"),
    ],
)
def test_the_verifier_refuses_a_train_that_breaks_its_own_times(event, change, fault):
    line = line_of(UP)
    times = forecast(line).times.copy()
    times[event] += change
    assert first_fault(forecast(line)) is None
    assert first_fault(Timetable(line, times)) == fault


def test_the_verifier_excuses_only_conflicts_past_the_horizon():
    timetable = forecast(line_of(UP, train("down", 2, "B 8:05, A 8:15")))
    assert first_fault(timetable, parse_time("8:05")) is None
    assert first_fault(timetable, parse_time("8:05:01")) == "08:05: up and down meet on A-B"
