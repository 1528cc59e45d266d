"""The present moment, reports and pins: in files, in edits, and when they leave no plan."""

import attrs
import pytest

from meetpass import (
    Delay,
    InputError,
    MeetPin,
    NoDelayPin,
    NoHoldPin,
    OrderPin,
    Report,
    find_conflicts,
    read_line,
    solve,
    write_line,
)
from meetpass import parse_time as at
from meetpass.line.editing.trains import delete_trains, update_trains
from meetpass.line.fingerprint import fingerprint
from tests.dispatch.lines import crossing
from tests.support.lines import line_of, train

PINS = [
    MeetPin("101", "302", "D"),
    OrderPin("302", "101", ("B", "C")),
    OrderPin("101", "302"),
    NoDelayPin("101"),
    NoHoldPin("302", "C"),
]
LEFT = Report("101", "A", at("8:02"))


def test_they_are_saved_and_each_poses_another_problem(tmp_path):
    lines = [crossing(), crossing(now=at("8:05")), crossing(now=at("8:06"))]
    lines += [crossing(now=at("8:05"), reports=[LEFT]), *(crossing(pins=[pin]) for pin in PINS)]
    for line in lines:
        write_line(line, tmp_path / "line.json")
        assert read_line(tmp_path / "line.json") == line
    assert len({fingerprint(line) for line in lines}) == len(lines)


def test_they_follow_a_new_number_and_go_with_their_train():
    line = crossing(now=at("8:05"), reports=[LEFT], pins=PINS)
    renamed = update_trains(line, {0: attrs.evolve(line.trains[0], id="1")})
    assert (renamed.reports[0].train, renamed.pins[1].other, len(renamed.pins)) == ("1", "1", 5)
    alone = delete_trains(line, ["101"])
    assert (alone.reports, alone.pins) == ((), (NoHoldPin("302", "C"),))


@pytest.mark.parametrize(
    ("parts", "message"),
    [
        ({"reports": [LEFT]}, 'they need "now"'),
        ({"reports": [LEFT], "now": at("8:00")}, "report 1: 08:02 is later than now"),
        ({"reports": [LEFT, Report("101", "A", 9)], "now": 10**5}, "report 2: .* already reported"),
        ({"reports": [LEFT, Report("101", "B", 9)], "now": 10**5}, "time runs backwards"),
        ({"pins": [MeetPin("101", "101", "B")]}, "pin 1: it names train 101 twice"),
        ({"pins": [NoHoldPin("101", "E")]}, "never held there"),
        ({"pins": [OrderPin("101", "302", ("A", "C"))]}, "not neighbours"),
    ],
)
def test_what_cannot_be_is_refused(parts, message):
    with pytest.raises(InputError, match=message):
        crossing(**parts)


def test_a_conflict_is_open_then_head_on_then_history():
    def at_moment(now):
        return crossing(disturbances=[Delay("101", "A", 420)], now=at(now))

    assert solve(at_moment("8:22")).best.cost == pytest.approx(0.75 * 7 + 0.2 * 6)
    assert solve(at_moment("8:23")).note == "No plan exists: 101 and 302 face each other on B-C."
    assert find_conflicts(at_moment("8:28")) == []
    assert solve(at_moment("8:28")).best.cost == pytest.approx(0.75 * 7)


def test_trains_that_close_in_on_a_halt_are_named():
    trains = [train("1", 1, "A 8:00, B 8:10, C 8:20"), train("2", 1, "C 8:00, B 8:12, A 8:20")]
    later = train("3", 1, "A 8:04, B 8:30")
    line = line_of(*trains, later, middle={"capacity": 1}, now=at("8:05"))
    assert solve(line).note == (
        "No plan exists: these trains cannot all get clear: 1 between A and B; 2 between C and B."
    )


def test_only_the_pins_that_contradict_each_other_are_named():
    line = crossing(pins=[NoHoldPin("101", "B"), PINS[0], NoDelayPin("101"), PINS[1]])
    assert [conflict.kind for conflict in find_conflicts(line)] == ["pin", "pin"]
    line = attrs.evolve(line, pins=[PINS[0], NoHoldPin("101", "A"), PINS[1]])
    assert solve(line).note == (
        "No plan exists that keeps all of these pins: 101 meets 302 at D; "
        "302 goes before 101 on B-C."
    )
