"""The loop: reports, proposals, decisions and the journal."""

import json
import shutil
from pathlib import Path

import attrs
import numpy as np
import pytest

from meetpass import (
    Closure,
    InputError,
    MeetPin,
    NoDelayPin,
    Report,
    example_path,
    format_time,
    read_line,
)
from meetpass import parse_time as at
from meetpass.dispatch import Day
from meetpass.formats.line_file import line_from_json, line_to_json
from meetpass.line.verify import first_fault
from tests.dispatch.lines import crossing
from tests.support.lines import random_line, train
from tests.support.running_day import Railway


def changes(day, **options):
    return [str(order) for order in day.propose(**options).choices[0].changes]


def accept(day, **options):
    day.accept(day.propose(**options).choices[0])


@pytest.fixture
def day():
    day = Day(crossing(), now=at("7:50"))
    accept(day)
    return day


def regional_morning():
    line = read_line(example_path("regional-day"))
    trains = [t for t in line.trains if t.calls[0].departure < at("8:30")]
    ids = {t.id for t in trains}
    turns = [t for t in line.turnarounds if {t.arriving, t.leaving} <= ids]
    return attrs.evolve(
        line, trains=trains, turnarounds=turns, connections=[], disturbances=[], demand=[]
    )


@pytest.mark.parametrize("seed", range(4))
def test_a_disturbed_day_run_by_the_proposals_breaks_no_rule_and_moves_no_past(seed):
    line = regional_morning()
    if seed > 1:
        line = random_line(seed, 9, 6, spread=90, zero_margins=False, links=False)
        line = attrs.evolve(line, disturbances=[])
    day = Day(line)
    day.presume(seed % 2 == 0)
    railway, ordered = Railway(day, seed, delays_an_hour=6), 0
    for _ in range(200):
        proposal = day.propose(horizon=90, time_limit=0.1, threads=1)
        assert proposal.choices, proposal.note
        plan, past = proposal.choices[0].solution.timetable.times, railway.actual >= 0
        assert (plan[past] == railway.actual[past]).all()
        assert (plan[~past] >= day.now).all()
        ordered += len(proposal.choices[0].changes)
        railway.obey(proposal.choices[0])
        assert day.situation.decisions(day.now + 80 * 60) == []
        for report in railway.reports(600):
            day.report(report)
        if railway.is_done:
            break
    assert railway.is_done
    assert first_fault(railway.as_run()) is None
    assert ordered > 5
    assert railway.as_run().cost() > 0


def test_a_delay_gives_a_conflict_with_its_time_left_and_an_order(day):
    day.advance(at("8:05"))
    day.report("101 +4")
    proposal = day.propose()
    (decision,) = proposal.decisions
    assert (decision.conflict.place, format_time(decision.due)) == ("B-C", "08:14")
    assert changes(day) == ["Hold 302 at C until 08:25 for 101 (+3 min)"]
    accept(day)
    assert day.propose().decisions == ()
    assert changes(day) == []


def test_a_held_train_stays_as_time_passes_and_a_later_delay_changes_its_order(day):
    day.report("101 A +4")
    accept(day)
    day.advance(at("8:23"))
    assert [str(order) for order in day.orders] == ["Hold 302 at C until 08:25 for 101 (+3 min)"]
    assert changes(day) == []
    day.report("101 C a +7")
    (order,) = day.propose().choices[0].changes
    assert (order.change, format_time(order.was), order.seconds) == ("changed", "08:25", 360)


def test_what_was_only_presumed_gives_way_to_a_report(day):
    day.advance(at("8:26"))
    assert Report("302", "C", at("8:22")) in day.line.reports
    day.report("101 C a +10")
    assert changes(day) == ["Hold 302 at C until 08:31 for 101 (+9 min)"]


def test_without_presuming_an_unreported_train_is_overdue(day):
    day.presume(False)
    day.advance(at("8:04"))
    day.report("302 E d 800")
    assert changes(day) == ["Hold 302 at C until 08:25 for 101 (+3 min)"]


def test_an_order_that_is_no_longer_needed_is_cancelled(day):
    day.report("101 A +4")
    accept(day)
    day.report("101 A +0")
    assert changes(day) == ["Cancel the hold of 302 at C (was until 08:25)"]


def test_the_order_of_trains_changes_only_for_more_than_the_set_gain(day):
    day.report("101 A +25")
    kept, best = day.propose(min_gain=10).choices
    assert (kept.keeps_order, best.keeps_order) == (True, False)
    gain = kept.solution.cost - best.solution.cost
    assert day.propose(min_gain=gain + 0.01).choices[0].keeps_order
    assert not day.propose(min_gain=gain - 0.01).choices[0].keeps_order


def test_a_small_change_does_not_ride_along_with_a_large_one():
    later = (
        train("103", 1, "A 10:00, B 10:10, C 10:20-10:22, D 10:32, E 10:42"),
        train("304", 2, "E 10:00, D 10:10, C 10:20-10:22, B 10:32, A 10:42"),
    )
    day = Day(crossing(*later), now=at("7:50"))
    accept(day)
    day.report("101 A +45")
    day.report("103 A +24")
    first, *others = day.propose(min_gain=5, time_limit=60).choices
    assert "Hold 304 at C until 10:45 for 103 (+23 min)" in map(str, first.orders)
    assert not first.keeps_order
    assert 0 < first.solution.cost - others[0].solution.cost <= 5


def test_trains_that_face_each_other_are_named(day):
    day.advance(at("8:23"))
    day.report("101 B d 822")
    day.report("302 C d 823")
    proposal = day.propose()
    assert proposal.choices == ()
    assert proposal.note == "No plan exists: 101 and 302 face each other on B-C."
    day.take_back("302")
    assert day.propose().choices


def test_a_pin_overrules_and_one_too_late_is_refused(day):
    day.pin(MeetPin("101", "302", "D"))
    day.pin(MeetPin("302", "101", "B"))
    assert changes(day) == ["Hold 101 at B until 08:33 for 302 (+23 min)"]
    day.pin(NoDelayPin("101"))
    assert "pins: 302 meets 101 at B; 101 is not delayed." in day.propose().note
    day.advance(at("8:11"))
    with pytest.raises(InputError, match="train 302 has already left D"):
        day.pin(MeetPin("101", "302", "D"))


def test_a_plan_that_events_have_overtaken_is_not_accepted(day):
    day.report("302 E +9")
    day.pin(MeetPin("101", "302", "B"))
    choice = day.propose().choices[0]
    day.advance(at("8:10"))
    day.report("101 B d")
    with pytest.raises(InputError, match="departure of 101 from B has been reported since"):
        day.accept(choice)


@pytest.mark.parametrize(
    ("typed", "reading"),
    [
        ("302 +6", "302 will reach C 6 min late"),
        ("302+1:30", "302 will reach C 1 min 30 s late"),
        ("302 d +6", "302 will leave D 6 min late"),
        ("302 c +6", "302 will leave C 6 min late"),
        ("101 b 811", "101 reached B at 08:11"),
        ("101 b dep 8.11", "101 left B at 08:11"),
        ("101 a 801", "101 left A at 08:01"),
        ("101 b d", "101 left B at 08:12"),
        ("101 c d 830", "101 will leave C 8 min late"),
        ("101 e a 811", "101 reached E at 08:11 (31 min early)"),
        ("101 -3", "+0 is on time"),
        ("999 +1", 'unknown train "999"'),
        ("101 x 811", 'does not call at "x"'),
        ("101 b 899", "is not a time"),
        ("101", "needs a delay"),
    ],
)
def test_a_report_takes_a_few_keystrokes(day, typed, reading):
    day.advance(at("8:12"))
    try:
        read = day.reading(typed)
    except InputError as error:
        read = str(error)
    assert reading in read


def test_time_does_not_go_back_and_nor_does_a_train(day):
    day.advance(at("8:12"))
    day.report("101 B a 810")
    with pytest.raises(InputError, match="time cannot go back"):
        day.advance(at("8:00"))
    with pytest.raises(InputError, match="time runs backwards"):
        day.report("101 A d 811")
    assert day.report("101 B a 811").verdict == "corrected"


def test_reports_and_the_accepted_plan_outlast_an_edit_of_the_line(day):
    day.advance(at("8:05"))
    day.report("101 A d 804")
    accept(day)
    extra = train("7", 3, "A 9:00, B 9:10")
    closure = Closure(("A", "B"), at("8:55"), at("9:20"))
    line = day.timetable
    day.change_line(attrs.evolve(line, trains=[extra, *line.trains], disturbances=[closure]))
    assert changes(day) == ["Hold 7 at A until 09:20 for the closure (+20 min)"]


def test_the_past_and_the_orders_follow_new_names(day):
    day.report("101 +4")
    accept(day)
    day.advance(at("8:16"))
    day.report("101 B d 815")
    before, text = day.situation.expected, json.dumps(line_to_json(day.timetable))
    renamed = text.replace('"101"', '"7"').replace('"B"', '"Berg"').replace('"C"', '"Carr"')
    day.change_line(line_from_json(json.loads(renamed), lambda _: None))
    assert (day.situation.expected == before).all()
    assert [str(order) for order in day.orders] == ["Hold 302 at Carr until 08:25 for 7 (+3 min)"]


def test_a_removed_train_comes_back_with_its_past(day):
    day.report("101 +4")
    day.advance(at("8:16"))
    day.report("101 B d 815")
    line, before = day.timetable, day.line
    day.change_line(attrs.evolve(line, trains=line.trains[1:]))
    accept(day)
    day.change_line(line)
    assert day.line == before


def test_a_hold_that_is_past_outlasts_a_change_to_a_later_call(day):
    day.report("101 +4")
    accept(day)
    day.advance(at("8:30"))
    later = train("302", 2, "E 8:00, D 8:10, C 8:20-8:22, B 8:32-8:34, A 8:44")
    before = day.line.reports
    day.change_line(attrs.evolve(day.timetable, trains=[day.timetable.trains[0], later]))
    assert day.line.reports == before


def test_a_quick_run_in_the_past_outlasts_an_edit(day):
    day.advance(at("8:14"))
    day.report("101 A d 805")
    day.report("101 B a 811")
    accept(day)
    before, closure = day.situation.expected, Closure(("A", "B"), at("12:00"), at("13:00"))
    day.change_line(attrs.evolve(day.timetable, disturbances=[closure]))
    assert (day.situation.expected == before).all()


def state(day):
    return day.now, day.line, day.orders, list(day.log), day.situation.expected.tolist()


def busy_morning(journal):
    day = Day(crossing(), now=at("7:50"), journal=journal)
    accept(day)
    day.advance(at("8:05"))
    day.report("101 A d 804")
    day.report("302 +2")
    day.pin(MeetPin("101", "302", "C"))
    day.change_line(attrs.evolve(day.timetable, name="Edited"))
    accept(day)
    day.presume(False)
    return day


def test_the_journal_restores_the_day_wherever_it_is_cut_off(tmp_path):
    with busy_morning(tmp_path / "day") as day:
        before = state(day)
    whole = (tmp_path / "day").read_bytes()
    for cut in (*np.linspace(0, len(whole) - 1, 25, dtype=int), len(whole)):
        (tmp_path / "cut").write_bytes(whole[:cut])
        with Day(crossing(), now=at("7:50"), journal=tmp_path / "cut") as day:
            restored = state(day)
            day.report("101 D +9")
        with Day(crossing(), journal=tmp_path / "cut") as day:
            assert day.log[-1].text == "101 will leave D 9 min late"
    assert restored == before


def test_a_journal_of_version_1_is_read(tmp_path):
    shutil.copy(Path(__file__).parent / "journal-version-1.jsonl", tmp_path / "day")
    with Day(crossing(), journal=tmp_path / "day") as day:
        assert format_time(day.now) == "08:05"
        assert [str(order) for order in day.orders] == [
            "Hold 302 at C until 08:25 for 101 (+1 min)"
        ]
        assert (day.line.name, day.presumes) == ("Edited", False)
        assert day.line.pins == (MeetPin("101", "302", "C"),)
        assert Report("101", "A", at("8:04")) in day.line.reports
        assert (day.log[-1].verdict, day.log[-1].row) == ("refused", 7)


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda rows: ["my notes"], "this is not a journal"),
        (lambda rows: [rows[0].replace("1", "2")], "update Meetpass"),
        (lambda rows: [*rows[:2], "{oops\n", *rows[2:]], "row 3: it is damaged"),
        (lambda rows: [*rows[:2], json.dumps({"kind": "accept"}) + "\n"], "row 3: this is not a"),
        (lambda rows: [r.replace("101", "8").replace("302", "9") for r in rows], "another line"),
    ],
)
def test_a_wrong_journal_is_refused_and_left_as_it_is(tmp_path, spoil, message):
    path = tmp_path / "day"
    busy_morning(path).close()
    path.write_text(text := "".join(spoil(path.read_text().splitlines(keepends=True))))
    with pytest.raises(InputError, match=message):
        Day(crossing(), journal=path)
    assert path.read_text() == text


def test_a_full_disk_is_told_and_the_journal_catches_up(tmp_path):
    resource = pytest.importorskip("resource")
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    with busy_morning(tmp_path / "day") as day:
        resource.setrlimit(
            resource.RLIMIT_FSIZE, ((tmp_path / "day").stat().st_size + 9, limits[1])
        )
        try:
            day.report("101 D +9")
        finally:
            resource.setrlimit(resource.RLIMIT_FSIZE, limits)
        assert "cannot be written" in day.journal_trouble
        day.report("302 B +9")
        assert day.journal_trouble == ""
        before = state(day)
    with Day(crossing(), journal=tmp_path / "day") as day:
        assert state(day) == before


def test_two_days_cannot_share_a_journal(tmp_path):
    with busy_morning(tmp_path / "day"), pytest.raises(InputError, match="another Meetpass"):
        Day(crossing(), journal=tmp_path / "day")
