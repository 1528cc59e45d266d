import pytest
from attrs import evolve

from meetpass import Connection, InputError, Meetpoint, TrainClass, Turnaround, parse_time
from meetpass.line.editing import (
    classes,
    copying,
    lengthen_stop,
    links,
    numbering,
    running,
    shift_trains,
    timing,
    trains,
)
from meetpass.line.editing.draft import losses
from meetpass.line.editing.typed import read_time
from tests.line.editing.lines import timings, valley

LINE = valley()
TEN = parse_time("10:00")


def added(line, *arguments, **options):
    train = trains.build_train(line, "9", *arguments, **options)
    return trains.add_trains(line, [train])


def test_shifting_moves_every_time():
    assert timings(shift_trains(LINE, ["1"], -90), "1").startswith("A 7:58:30, B 8:08:30-8:10:30")
    with pytest.raises(InputError, match="60 min before 00:00"):
        shift_trains(LINE, ["1"], -9 * 3600)
    with pytest.raises(InputError, match="before 1 arrives"):
        shift_trains(LINE, ["1"], 3600)


def test_a_longer_stop_changes_no_running_time():
    assert timings(lengthen_stop(LINE, "1", "B", 180), "1") == "A 8:00, B 8:10-8:15, C 8:25, D 8:45"
    with pytest.raises(InputError, match="cannot leave B before it arrives"):
        lengthen_stop(LINE, "1", "B", -121)


def test_a_shortened_stop_or_run_shortens_its_least_time():
    first, stop, *rest = LINE.train("1").calls
    train = evolve(
        LINE.train("1"), calls=[first, evolve(stop, min_dwell_s=90, min_run_s=550), *rest]
    )
    assert timing.with_dwell(train, 1, 30).calls[1].min_dwell_s == 30
    assert timing.with_arrival(train, 2, parse_time("8:20")).calls[1].min_run_s == 480


@pytest.mark.parametrize(
    ("position", "texts", "outcome"),
    [
        (0, {"departure": "805"}, "A 8:05, B 8:15-8:17, C 8:27, D 8:47"),
        (0, {"arrival": "750"}, "A 7:50-8:00, B 8:10-8:12, C 8:22, D 8:42"),
        (1, {"arrival": "811"}, "A 8:00, B 8:11-8:13, C 8:23, D 8:43"),
        (1, {"departure": ""}, "A 8:00, B 8:10, C 8:20, D 8:40"),
        (1, {"arrival": ""}, "A 8:00, B 8:12, C 8:22, D 8:42"),
        (1, {"arrival": "", "departure": "809"}, "A 8:00, B 8:09, C 8:19, D 8:39"),
        (3, {"arrival": "845", "departure": ""}, "A 8:00, B 8:10-8:12, C 8:22, D 8:45"),
    ],
)
def test_typed_times(position, texts, outcome):
    times = {key: read_time(text) if text else None for key, text in texts.items()}
    train = timing.with_typed_times(LINE.train("1"), position, times)
    assert timings(timing.with_trains(LINE, [train]), "1") == outcome


def test_a_new_train_runs_at_the_speed_of_its_class():
    line = added(LINE, "Fast", ("D", "B"), TEN, stops={"C": running.Span(60)})
    assert timings(line, "9") == "D 10:00, C 10:10-10:11, B 10:16"
    assert (line.train("9").priority, line.train("9").weight) == (1, 3)


def test_a_new_train_runs_like_another_where_that_one_runs():
    runs = running.runs_like(LINE, LINE.train("7"), running.runs_at_speed(LINE, 120))
    assert (
        timings(added(LINE, None, ("C", "A"), TEN, runs=runs), "9") == "C 10:00, B 10:15, A 10:20"
    )


def test_without_km_a_new_train_runs_as_the_others_do():
    line = valley(meetpoints=[Meetpoint(name) for name in "ABCD"])
    assert timings(added(line, "Fast", ("C", "D"), TEN), "9") == "C 10:00, D 10:20"


def test_running_times_are_rounded_up():
    assert [run.planned for run in running.runs_at_speed(LINE, 110, 60)] == [360, 360, 660]


def test_what_refers_to_a_train_follows_its_new_number():
    line = trains.update_trains(LINE, {0: evolve(LINE.trains[0], id="11")})
    names = line.disturbances[0].train, line.connections[0].feeder, line.turnarounds[0].arriving
    assert names == ("11", "11", "11")
    with pytest.raises(InputError, match='already a train "2"'):
        trains.update_trains(LINE, {0: evolve(LINE.trains[0], id="2")})


def test_deleting_a_train_takes_along_what_refers_to_it():
    lost = losses(LINE, trains.delete_trains(LINE, ["1"]))
    assert lost == {"trains": 1, "turnarounds": 1, "connections": 1, "disturbances": 1}


def test_other_ends_keep_the_times_in_between():
    longer = trains.with_ends(LINE, LINE.train("7"), "A", "D")
    assert timings(trains.update_trains(LINE, {2: longer}), "7") == "A 8:20, B 8:30, C 8:45, D 9:05"
    line = trains.update_trains(LINE, {0: trains.with_ends(LINE, LINE.train("1"), "B", "C")})
    assert timings(line, "1") == "B 8:12, C 8:22"
    assert losses(LINE, line) == {"turnarounds": 1}


def test_removing_calls_cuts_the_ends_and_runs_through_the_rest():
    assert timings(trains.remove_calls(LINE, "1", [1, 3]), "1") == "A 8:00, B 8:10, C 8:20"
    with pytest.raises(InputError, match="at least two calls"):
        trains.remove_calls(LINE, "7", [0])


def test_repeating_copies_the_links_among_the_trains():
    line = copying.repeat_trains(LINE, ["1", "2", "7"], 7200, 2)
    assert [train.id for train in line.trains[3:]] == ["3", "4", "9", "5", "6", "11"]
    assert timings(line, "11") == "B 12:30, C 12:45"
    assert line.turnarounds[-1] == Turnaround("5", "6", 300)
    assert line.connections[-1] == Connection("5", "11", "B", 60, required=True)
    assert copying.copies_until(LINE, ["2", "1"], 3600, parse_time("11:00")) == 3


def test_too_many_copies_are_refused_before_any_is_made():
    with pytest.raises(InputError, match="more than the limit"):
        copying.repeat_trains(LINE, ["1"], 60, 10**11)


def test_a_return_train_mirrors_the_run_and_continues_the_vehicle():
    line = copying.add_return_trains(LINE, ["2"], 600, 300)
    assert timings(line, "3") == "A 9:51, B 10:01, C 10:11-10:12, D 10:32"
    assert line.turnarounds[-1] == Turnaround("2", "3", 300)
    with pytest.raises(InputError, match="1 already continues as 2"):
        copying.add_return_trains(LINE, ["1"], 600, 300)


def test_reversing_twice_gives_the_train_back():
    line = copying.reverse_trains(LINE, ["1"])
    assert timings(line, "1") == "D 8:00, C 8:20, B 8:30-8:32, A 8:42"
    assert copying.reverse_trains(line, ["1"]).trains == LINE.trains


def test_numbers():
    assert numbering.next_name("R 09 Sat", {"R 11 Sat"}, 2) == "R 13 Sat"
    assert numbering.next_name("Goods", {"Goods 2"}, 2) == "Goods 3"
    assert numbering.suggest_number(LINE, "Local", outbound=False) == "4"
    assert numbering.suggest_number(LINE, "Fast", outbound=True) == "201"


def test_a_class_carries_its_changes_to_its_trains():
    line = classes.update_classes(LINE, {0: TrainClass("Stopper", 4, 0.5)})
    assert [(t.train_class, t.priority, t.weight) for t in line.trains] == [
        ("Stopper", 4, 0.5),
        ("Stopper", 4, 0.5),
        (None, 3, None),
    ]
    orphan = classes.delete_classes(line, [0]).train("1")
    assert (orphan.train_class, orphan.priority) == (None, 4)


def test_a_new_colour_leaves_a_train_its_own_priority():
    line = trains.update_trains(LINE, {0: evolve(LINE.trains[0], priority=1)})
    line = classes.update_classes(line, {0: evolve(line.classes[0], colour="#102030")})
    assert line.train("1").priority == 1


def test_which_trains_could_be_linked():
    assert links.possible_continuations(LINE, "1") == ["2"]
    assert links.possible_continuations(LINE, "2") == []
    assert links.possible_connections(LINE, "1", "B") == ["7", "2"]
    assert links.planned_wait(LINE, LINE.turnarounds[0]) == 18 * 60
