"""Reports from a watched file, and the clocks."""

import json
from datetime import datetime

import pytest

from meetpass import Report, format_time
from meetpass import parse_time as at
from meetpass.dispatch import Day, watching
from meetpass.dispatch.feed import Feed
from meetpass.dispatch.watching import Watch
from tests.dispatch.lines import crossing
from tests.support.lines import line_of, train

CSV = "train,at,event,time,delay_s\n101,A,departure,08:03,\n302,C,arrival,,120\n"


@pytest.fixture
def watch(tmp_path):
    watch = Watch(Day(crossing(), now=at("7:50")))
    watch.set_clock("reports")
    watch.set_feed(Feed(tmp_path / "reports"))
    return watch


def add(watch, data):
    """The verdicts on what is new."""
    before = len(watch.day.log)
    with watch.feed.path.open("ab") as file:
        file.write(data if isinstance(data, bytes) else data.encode())
    watch.tick()
    return [entry.verdict for entry in list(watch.day.log)[before:]]


@pytest.mark.parametrize(
    "data",
    [
        CSV.encode(),
        CSV.replace("\n", "\r\n").replace(",", ";").encode("utf-8-sig"),
        CSV.replace(",", "\t").encode("utf-16"),
        CSV.replace("08:03,", "08:03,180").encode(),
        CSV.partition("\n")[2].encode(),
        b"Time,Station, Train No,Type,Delay (min)\n\n"
        b'2031-05-04T08:03:00.2,a,0101,DEP\n,"C",302,a,2\n',
        b'{"train": 101, "at": "A", "time": "8:03", "signal": 4}\n'
        b'{"train": "302", "at": "C", "event": "arrival", "delay_s": 120.0}',
    ],
)
def test_each_form_reads_alike_even_a_byte_at_a_time(watch, data):
    assert [verdict for byte in data for verdict in add(watch, bytes([byte]))] == ["taken"] * 2
    texts = [entry.text for entry in watch.day.log]
    assert texts == ["101 left A at 08:03", "302 will reach C 2 min late"]


def test_bad_rows_are_shown_and_do_no_harm(watch):
    assert add(watch, "101,B,arrival,08:11\n302,D,arrival,08:30\n") == ["taken", "taken"]
    assert add(watch, "101,B,departure,08:12\n") == ["late"]
    assert add(watch, "101,A,departure,08:01\n") == ["out of order"]
    assert add(watch, "101,D,,08:29,300\n") == ["taken"]
    before = watch.day.line
    for row, verdict, words in [
        ("101,B,arrival,08:11", "repeated", "101 reached B"),
        ("101,B,arrival,08:13", "refused", "already reported, at 08:11"),
        ("101,C,arrival,08:05", "refused", "time runs backwards"),
        ("101,A,departure,,600", "late", "already past there"),
        ("101,D,,08:20,900", "out of order", "a newer delay is known"),
        ("999,B,arrival,08:20", "refused", 'unknown train "999"'),
        ("#N/A,B,arrival,08:20", "refused", "unknown train"),
        ("101,Z,arrival,08:20", "refused", 'unknown meetpoint "Z"'),
        ("101,C,arr101,C,arrival,08:20", "refused", "6 cells"),
        ('{"train": "101", "at', "refused", "cut off"),
        ('{"train": ["101"]}', "refused", "must be text"),
        ("101,C,arrival,,1e99", "refused", "delay"),
        ("101,D,,,1700000", "refused", "more than a day"),
        ("x" * 300_000, "refused", "longer than the limit"),
    ]:
        verdicts = add(watch, row + "\n") or add(watch, "") or add(watch, "")
        assert (verdicts, words in watch.day.log[-1].text) == ([verdict], True), row[:50]
    assert watch.day.line == before


@pytest.mark.parametrize("ending", ["", ".25", "250"])
def test_unix_time_is_read_as_the_local_time(watch, ending):
    add(watch, f"101,A,departure,{datetime(2024, 5, 4, 8, 3).timestamp():.0f}{ending}\n")
    assert watch.day.log[-1].text == "101 left A at 08:03"


def test_a_half_written_row_waits_for_its_end(watch):
    assert add(watch, "101,A,departure,,6") == []
    assert watch.feed.unfinished == "101,A,departure,,6"
    assert add(watch, "00\n") == ["taken"]
    assert watch.day.log[-1].text == "101 will leave A 10 min late"


def test_a_file_may_come_late_and_be_replaced(watch):
    watch.tick()
    assert watch.feed.trouble == "no such file"
    add(watch, CSV)
    watch.feed.path.write_text(CSV.replace("302,C,arrival,,120", "302,E,departure,08:04,"))
    assert add(watch, "") == ["taken"]
    assert Report("302", "E", at("8:04")) in watch.day.line.reports


def test_one_wrong_time_does_not_take_the_clock_along(watch):
    assert add(watch, "101,A,departure,18:03\n302,E,departure,08:01\n") == ["taken"]
    assert (format_time(watch.day.now), watch.waiting_count) == ("08:01", 1)


def test_the_wall_clock_holds_a_row_until_its_time_and_refuses_the_far_future(watch, monkeypatch):
    monkeypatch.setattr(watching, "wall_time", lambda near: at("8:02"))
    watch.set_clock("wall")
    assert add(watch, "101,A,departure,08:03\n302,E,departure,09:00\n") == ["refused"]
    monkeypatch.setattr(watching, "wall_time", lambda near: at("8:04"))
    assert add(watch, "") == ["taken"]
    assert format_time(watch.day.now) == "08:04"


def test_a_replay_gives_each_row_at_its_time(tmp_path):
    (tmp_path / "reports").write_text(CSV.rstrip())
    seconds = [0]
    watch = Watch(Day(crossing(), now=at("8:00")), lambda: seconds[0])
    watch.set_feed(Feed(tmp_path / "reports", is_whole=True))
    watch.set_clock("replay", 60)
    for seconds[0], now, count in ((2.5, "08:02:30", 0), (3, "08:03", 2), (9, "08:05", 2)):
        watch.tick(not_past=at("8:05"))
        assert (format_time(watch.day.now), len(watch.day.log)) == (now, count)


@pytest.mark.parametrize(("name", "encoding"), [("Ø", "cp1252"), ("Ж", "cp1251"), ("駅", "cp932")])
def test_times_past_midnight_and_names_from_windows(tmp_path, name, encoding):
    line = line_of(train("1", 1, f"A 23:50, {name} 24:05, C 24:20"), names=f"A{name}C")
    watch = Watch(Day(line))
    watch.set_clock("reports")
    watch.set_feed(Feed(tmp_path / "reports"))
    row = json.dumps({"train": 1, "at": name, "time": "00:07"}, ensure_ascii=False)
    assert add(watch, f"{row}\n".encode(encoding)) == ["taken"]
    assert format_time(watch.day.now) == "24:07"
