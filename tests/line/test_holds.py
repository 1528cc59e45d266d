import numpy as np

from meetpass import Call, Delay, Line, Meetpoint, Segment, Timetable, Train, Turnaround, forecast
from meetpass.line.holds import holds

OUT = Train("out", 1, [Call("A", 0, 0), Call("B", 600, 660), Call("C", 1200, 1200)])
BACK = Train("back", 1, [Call("C", 1500, 1500), Call("B", 2000, 2000)])


def line_with(*trains, **more):
    meetpoints = [Meetpoint(name) for name in "ABC"]
    return Line(meetpoints=meetpoints, segments=[Segment()] * 2, trains=trains, **more)


def held(line, times):
    return holds(Timetable(line, np.array(times))).tolist()


def test_a_given_delay_is_not_added_waiting():
    assert not holds(forecast(line_with(OUT, disturbances=[Delay("out", "B", 300)]))).any()


def test_a_hold_counts_where_it_is_and_not_at_later_calls():
    assert held(line_with(OUT), [(0, 0), (600, 900), (1440, 1440)]) == [[0, 0], [0, 240], [0, 0]]


def test_a_slow_run_counts_at_its_arrival():
    assert held(line_with(OUT), [(0, 0), (700, 760), (1300, 1300)]) == [[0, 0], [100, 0], [0, 0]]


def test_a_train_kept_off_the_line_is_held_at_its_first_departure():
    assert held(line_with(OUT), [(90, 90), (690, 750), (1290, 1290)]) == [[0, 90], [0, 0], [0, 0]]


def test_delay_carried_over_a_turnaround_is_not_counted_again():
    line = line_with(OUT, BACK, turnarounds=[Turnaround("out", "back", 300)])
    times = [(0, 200), (800, 860), (1400, 1400), (1500, 1730), (2230, 2230)]
    assert held(line, times)[3:] == [[0, 30], [0, 0]]
