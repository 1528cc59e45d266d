from itertools import combinations

from meetpass import Line, Meetpoint, Segment, Train, forecast, parse_time, solve
from meetpass.line.differences import find_differences
from tests.line.editing.lines import calls
from tests.line.seeded_lines import seeded_line

UP = "A 8:00, B 8:10, C 8:20, D 8:30"


def plan(one, two, tracks=(1, 1, 1)):
    trains = [Train("1", 1, calls(one)), Train("2", 1, calls(two))]
    meetpoints, segments = map(Meetpoint, "ABCD"), map(Segment, tracks)
    return forecast(Line(meetpoints=meetpoints, segments=segments, trains=trains))


def told(one, other, until=None):
    return [
        [
            [(e.kind, e.first, "ABCD"[e.meetpoint]) for e in encounters]
            for encounters in (difference.one, difference.other)
        ]
        for difference in find_differences(one, other, until)
    ]


def test_a_meet_that_moves():
    at_c = plan(UP, "D 8:00, C 8:10-8:21, B 8:31, A 8:41")
    at_b = plan("A 8:00, B 8:10-8:21, C 8:31, D 8:41", "D 8:00, C 8:10, B 8:20, A 8:30")
    assert told(at_c, at_b) == [[[("meet", "2", "C")], [("meet", "1", "B")]]]
    assert find_differences(at_c, at_b)[0].time == parse_time("8:20")
    assert told(at_c, at_b, until=parse_time("8:20")) == []


def test_a_meet_against_waiting_for_the_whole_line():
    at_c = plan(UP, "D 8:00, C 8:10-8:21, B 8:31, A 8:41")
    after = plan(UP, "D 8:35, C 8:45, B 8:55, A 9:05")
    assert told(at_c, after) == [[[("meet", "2", "C")], [("lead", "1", "D")]]]


def test_a_pass_that_moves_or_goes():
    at_b = plan("A 7:50, B 8:05-8:12, C 8:27, D 8:42", UP)
    at_c = plan("A 7:40, B 7:55, C 8:10-8:22, D 8:37", UP)
    never = plan("A 7:30, B 7:45, C 8:00, D 8:15", UP)
    behind = plan("A 8:05, B 8:20, C 8:35, D 8:50", UP)
    assert told(at_b, at_c) == [[[("pass", "2", "B")], [("pass", "2", "C")]]]
    assert told(at_b, never) == [[[("pass", "2", "B")], [("lead", "1", "A")]]]
    assert told(behind, at_b) == [[[("lead", "2", "A")], [("lead", "1", "A"), ("pass", "2", "B")]]]


def test_crossing_elsewhere_on_double_track_is_no_decision():
    tracks = (1, 2, 2)
    early = plan(UP, "D 8:02, C 8:12, B 8:22, A 8:32", tracks)
    late = plan(UP, "D 8:18, C 8:28, B 8:38, A 8:48", tracks)
    first = plan(UP, "D 7:20, C 7:30, B 7:40, A 7:50", tracks)
    assert told(early, late) == []
    assert told(early, first) == [[[("cross", "1", "B")], [("lead", "2", "A")]]]


def orders(timetable):
    """By looking at each two runs."""
    line, runs = timetable.line, []
    for train in line.trains:
        places, times = [line.meetpoint_number(c.at) for c in train.calls], timetable.of(train.id)
        for n in range(len(places) - 1):
            segment, way = min(places[n : n + 2]), places[1] - places[0]
            track = segment, way * (line.segments[segment].tracks == 2)
            runs.append((train.id, track, (times[n, 1], times[n + 1, 0])))
    return {(a[0], b[0], a[1], a[2] <= b[2]) for a, b in combinations(runs, 2) if a[1] == b[1]}


def test_just_the_trains_that_change_their_order_are_listed():
    listed = 0
    for seed in range(40):
        plans = [s.timetable for s in solve(seeded_line(seed), solutions=4, threads=1).solutions]
        for one, other in combinations(plans, 2):
            found = find_differences(one, other)
            assert {d.trains for d in found} == {o[:2] for o in orders(one) ^ orders(other)}, seed
            assert [d.time for d in found] == sorted(d.time for d in found)
            listed += len(found)
    assert listed > 200
