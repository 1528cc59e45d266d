import pytest
from attrs import evolve
from hypothesis import given
from hypothesis import strategies as st

from meetpass import Delay, InputError, Meetpoint, Segment
from meetpass.line.editing.draft import losses
from meetpass.line.editing.meetpoints import (
    delete_meetpoints,
    insert_meetpoint,
    move_meetpoint,
    update_meetpoints,
)
from tests.line.editing.lines import timings, valley

LINE = valley()


def test_a_new_name_reaches_everything_that_used_the_old():
    line = update_meetpoints(LINE, {1: Meetpoint("C", 10), 2: Meetpoint("B", 20)})
    assert timings(line, "7") == "C 8:30, B 8:45"
    assert line.disturbances[0].at == line.connections[0].at == "C"
    assert line.disturbances[3].between == ("B", "D")
    assert line.demand[0].destination == "B"


def test_a_name_in_use_is_refused():
    with pytest.raises(InputError, match='already a meetpoint "A"'):
        update_meetpoints(LINE, {1: Meetpoint("A")})


def test_trains_run_through_an_inserted_meetpoint_by_its_km():
    line = insert_meetpoint(LINE, 3, Meetpoint("X", 25))
    assert timings(line, "1") == "A 8:00, B 8:10-8:12, C 8:22, X 8:27, D 8:42"
    assert timings(line, "2") == "D 9:00, X 9:15, C 9:20-9:21, B 9:31, A 9:41"
    assert line.train("7") == LINE.train("7")
    assert line.segments[2] == line.segments[3] == LINE.segments[2]
    restrictions = [(d.between, d.run_s) for d in line.disturbances[3:]]
    assert restrictions == [(("C", "X"), 450), (("X", "D"), 1350)]


def test_added_meetpoints_find_their_place_by_km():
    added = [Meetpoint("X", 5), Meetpoint("Y", -3), Meetpoint("Z")]
    line = update_meetpoints(LINE, dict(enumerate(added, 4)))
    assert "".join(line.meetpoint_numbers) == "YAXBCDZ"


@pytest.mark.parametrize("position", range(5))
def test_deleting_an_inserted_meetpoint_gives_the_line_back(position):
    first = LINE.trains[0]
    quick = evolve(
        first, calls=[evolve(c, min_run_s=301) for c in first.calls[:-1]] + [first.calls[-1]]
    )
    line = valley(trains=[quick, *LINE.trains[1:]])
    assert delete_meetpoints(insert_meetpoint(line, position, Meetpoint("X")), [position]) == line


def test_deleting_on_the_way_keeps_the_other_times_and_the_delay():
    line = delete_meetpoints(LINE, [1])
    assert timings(line, "1") == "A 8:00, C 8:22, D 8:42"
    assert line.segments[0] == Segment(1, 120)
    assert line.disturbances[0] == Delay("1", "C", 120, "arrival")
    assert line.disturbances[2].between == ("A", "C")
    assert losses(LINE, line) == {"trains": 1, "connections": 1}


def test_deleting_an_end_cuts_trains_back_and_keeps_their_turnaround():
    line = delete_meetpoints(LINE, [3])
    assert timings(line, "1") == "A 8:00, B 8:10-8:12, C 8:22"
    assert timings(line, "2") == "C 9:21, B 9:31, A 9:41"
    assert line.turnarounds == LINE.turnarounds
    assert losses(LINE, line) == {"disturbances": 1}


def test_two_meetpoints_must_stay():
    with pytest.raises(InputError, match="at least two"):
        delete_meetpoints(LINE, [0, 1, 2])


def test_a_moved_meetpoint_takes_its_stops_along():
    line = move_meetpoint(LINE, 1, 2)
    assert [(m.name, m.km) for m in line.meetpoints] == [("A", 0), ("C", 10), ("B", 20), ("D", 40)]
    assert timings(line, "1") == "A 8:00, C 8:10, B 8:20-8:22, D 8:42"
    assert timings(line, "7") == "B 8:30, C 8:45"
    assert line.disturbances[3].between == ("B", "D")
    assert move_meetpoint(line, 2, 1) == LINE


def test_moving_into_the_order_of_km_keeps_the_km():
    line = move_meetpoint(update_meetpoints(LINE, {1: Meetpoint("B", 30)}), 1, 2)
    assert [(m.name, m.km) for m in line.meetpoints][1:3] == [("C", 20), ("B", 30)]


@given(
    st.lists(st.tuples(st.sampled_from("imd"), st.integers(0, 9), st.integers(0, 9)), max_size=8)
)
def test_no_series_of_changes_is_refused_or_shifts_a_start(steps):
    line = LINE
    for number, (step, first, second) in enumerate(steps):
        count, before = len(line.meetpoints), line
        if step == "i":
            line = insert_meetpoint(line, first % (count + 1), Meetpoint(f"X{number}", second * 5))
        elif step == "m":
            line = move_meetpoint(line, first % count, second % count)
        elif count > 2:
            line = delete_meetpoints(line, [first % count])
        for train in line.trains:
            start, old = train.calls[0], before.train(train.id)
            assert (start.at, start.departure) in [(call.at, call.departure) for call in old.calls]
