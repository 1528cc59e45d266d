"""Tracks, capacities, margins and the times that a file leaves open."""

from meetpass import find_conflicts, solve
from tests.exchange.samples import FPL, capacities, oudia, runs, told, tracks


def hourly(minutes, hours, mark="1"):
    """Trains for OuDia. A minute is a departure, a pair is a stop, and None an untimed pass."""

    def entry(hour, minute):
        if minute is None:
            return "2"
        times = minute if isinstance(minute, tuple) else [minute]
        return "1;" + "/".join(f"{hour}{time:02}" for time in times)

    return {f"{mark}{hour}": ",".join(entry(hour, minute) for minute in minutes) for hour in hours}


def test_a_departure_only_time_hides_the_wait_for_a_meet(imported):
    down = hourly([0, 5, 10], [7]) | hourly([0, 15, 20], [8])
    result = imported(oudia("ABC", {"": (down, hourly([9, 14, 19], [8], "up"))}))
    assert runs(result)["18"] == "A 08:00, B 08:05-08:15, C 08:20"
    assert runs(result)["17"] == "A 07:00, B 07:05, C 07:10"
    assert (tracks(result), capacities(result)) == ([1, 1], [None, 2, None])
    assert find_conflicts(result.line) == []


def test_an_untimed_pass_is_put_where_the_other_train_waits(imported):
    express = hourly([0, None, None, 30], [8])
    local = hourly([7, (17, 19), (29, 29), 39], [8], "up")
    result = imported(oudia("ABCD", {"": (express, local)}))
    assert runs(result)["18"] == "A 08:00, B 08:09, C 08:18, D 08:30"
    assert capacities(result) == [None, 1, 2, None]
    assert find_conflicts(result.line) == []
    assert "meet or overtake at a meetpoint: C" in told(result)


def test_an_untimed_express_overtakes_where_the_local_stands(imported):
    down = hourly([0, (10, 18), 28], [8]) | hourly([11, None, 27], [8], "fast")
    result = imported(oudia("ABC", {"": (down, {})}))
    local, express = (train.calls[1] for train in result.line.trains)
    assert local.arrival < express.arrival == express.departure < local.departure
    assert find_conflicts(result.line) == []


def test_trains_that_cross_between_stations_show_double_track(imported):
    down, up = hourly([0, 10, 20], range(6, 20)), hourly([10, 20, 30], range(6, 20), "up")
    result = imported(oudia("ABC", {"": (down, up)}))
    assert (tracks(result), capacities(result)) == ([1, 2], [None, 2, None])
    assert result.why_tracks[1] == "14 pairs of trains cross on it"
    assert find_conflicts(result.line) == []
    assert len(find_conflicts(imported(oudia("ABC", {"": (down, up)}), tracks=1).line)) == 14


def test_one_crossing_among_many_trains_stays_a_conflict(imported):
    up = hourly([30, 40, 50], range(6, 20), "up") | hourly([10, 20, 30], [9], "odd")
    result = imported(oudia("ABC", {"": (hourly([0, 10, 20], range(6, 20)), up)}))
    assert tracks(result) == [1, 1]
    assert [conflict.trains for conflict in find_conflicts(result.line)] == [("19", "odd9")]


def test_a_conflict_on_what_the_file_calls_single_track_is_kept(imported):
    result = imported(FPL.replace('a="08:09" d="08:13"', 'a="08:03" d="08:04"'))
    assert tracks(result) == [1, 1]
    assert [conflict.kind for conflict in find_conflicts(result.line)] == ["meet"]


def test_a_draft_that_shows_no_loop_can_still_be_solved_at_one(imported):
    result = imported("Train,A,B,C\n1,8:00,8:10,8:20\n2,8:25,8:15,8:05\n")
    assert capacities(result) == [None, 2, None]
    assert solve(result.line, threads=1).best.timetable.tardiness().max() == 300 + 60


def test_margins_are_no_more_than_the_timetable_keeps(imported):
    text = "Train,A,B,C\n1,8:00,8:10,8:20\n3,8:01,8:11:30,8:30\n2,8:50,8:40,8:30:30\n"
    line = imported(text).line
    assert [(s.headway_s, s.clearance) for s in line.segments] == [(60, 60), (90, 30)]
    assert find_conflicts(line) == []


def test_a_train_that_turns_back_is_two_with_a_connection(imported):
    rows = ["A,,8:00", "B,8:10,8:10", "C,8:20,8:30", "B,8:40,"]
    result = imported("Train,Station,Arr,Dep\n" + "".join(f"7,{row}\n" for row in rows))
    assert runs(result) == {"7": "A 08:00, B 08:10, C 08:20", "7 (2)": "C 08:30, B 08:40"}
    (link,) = result.line.connections
    assert (link.feeder, link.onward, link.at, link.required) == ("7", "7 (2)", "C", True)


def test_a_ring_is_cut_where_it_closes(imported):
    calls = zip("ABCDEFGA", range(0, 40, 5), strict=True)
    rows = "".join(f"1,{at},8:{minute:02}\n" for at, minute in calls)
    assert list(runs(imported("Train,Station,Time\n" + rows))) == ["1"]
