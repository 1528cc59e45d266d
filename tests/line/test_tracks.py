from itertools import combinations

from hypothesis import given
from hypothesis import strategies as st

from meetpass import Call, Line, Meetpoint, Segment, Train, Turnaround, find_conflicts, forecast
from meetpass.line.tracks import Stay, assign_tracks


def line_with(trains, capacity, **more):
    meetpoints = [Meetpoint("A"), Meetpoint("B", capacity=capacity), Meetpoint("C")]
    return Line(meetpoints=meetpoints, segments=[Segment()] * 2, trains=trains, **more)


def standing_at_b(spans, capacity):
    trains = [
        Train(str(n), 1, [Call("A", 0, 0), Call("B", start, end), Call("C", 9000, 9000)])
        for n, (start, end) in enumerate(spans)
    ]
    return forecast(line_with(trains, capacity))


def tracks(spans, capacity):
    return [stay.track for stay in assign_tracks(standing_at_b(spans, capacity), 1)]


def test_a_track_is_held_at_both_instants_and_free_a_second_later():
    assert tracks([(10, 20), (20, 30), (21, 40)], 2) == [0, 1, 0]


def test_a_train_that_is_passed_leaves_the_through_track_free():
    assert tracks([(10, 60), (30, 30)], 2) == [1, 0]


def test_at_a_halt_it_is_the_later_train_that_has_no_track():
    assert tracks([(10, 60), (30, 30)], 1) == [0, 1]


def test_a_turnaround_holds_one_track_from_arrival_to_departure():
    trains = [
        Train("in", 1, [Call("A", 0, 0), Call("B", 100, 100)]),
        Train("out", 1, [Call("B", 900, 900), Call("A", 1000, 1000)]),
        Train("other", 1, [Call("C", 0, 0), Call("B", 400, 500)]),
    ]
    line = line_with(trains, 2, turnarounds=[Turnaround("in", "out")])
    assert assign_tracks(forecast(line), 1) == [
        Stay(("in", "out"), 100, 900, 0),
        Stay(("other",), 400, 500, 1),
    ]


def test_a_meetpoint_without_trains_has_no_stays():
    assert tracks([], None) == []


@given(
    st.lists(st.tuples(st.integers(1, 40), st.integers(0, 12)), min_size=1, max_size=9),
    st.sampled_from([1, 2, 3, None]),
)
def test_no_track_is_shared_and_one_is_missing_just_when_there_is_a_conflict(stops, capacity):
    timetable = standing_at_b([(start, start + dwell) for start, dwell in stops], capacity)
    stays = assign_tracks(timetable, 1)
    for one, other in combinations(stays, 2):
        assert one.track != other.track or one.departure < other.arrival
    most = max(sum(s.arrival <= t <= s.departure for s in stays) for t in range(60))
    assert {stay.track for stay in stays} == set(range(most))
    full = any(conflict.kind == "capacity" for conflict in find_conflicts(timetable))
    assert full == (most > (capacity or most))
