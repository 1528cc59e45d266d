import pytest
from hypothesis import given
from hypothesis import strategies as st

from meetpass import InputError, parse_time
from meetpass.clock import format_day_time, format_duration
from meetpass.limits import MAX_TIME_S
from meetpass.line.editing import typed
from meetpass.line.editing.cells import join_cells, split_cells


@pytest.mark.parametrize(
    ("meant", "spellings"),
    [
        ("8:15", ["815", "0815", "8.15", "8,15", "8:15", "8h15", "8 15", "\xa08:15 ", "８：１５"]),
        ("8:15:30", ["08:15:30", "8.15.30", "81530", "8:15:30 AM"]),
        ("8:00", ["8", "08", "8h", "8am"]),
        ("20:15", ["2015", "8:15 pm", "8:15\u202fPM", "815p"]),
        ("0:10", ["0:10", "010", "12:10 a.m."]),
        ("24:10", ["24:10", "2410", "0:10 +1", "00:10+1", "0:10 (+1)"]),
    ],
)
def test_times_as_people_type_them(meant, spellings):
    assert {typed.read_time(text).seconds for text in spellings} == {parse_time(meant)}


@pytest.mark.parametrize("text", ["", "soon", "8:75", "875", "8.5", "-8:15", "13pm", "99999:00"])
def test_what_is_no_time_is_refused(text):
    with pytest.raises(InputError, match=r"time|limit"):
        typed.read_time(text)


@pytest.mark.parametrize(
    ("text", "previous", "meant"),
    [
        ("0:10", "23:55", "24:10"),
        ("8:10", "8:15", "8:10"),
        ("8:20", "56:15", "56:20"),
        ("23:58", "24:05", "23:58"),
        ("0:10 +0", "23:55", "0:10"),
    ],
)
def test_the_day_follows_from_the_event_before(text, previous, meant):
    assert typed.read_time(text).after(parse_time(previous)) == parse_time(meant)


@pytest.mark.parametrize(
    ("text", "present", "meant"),
    [("6:00", "20:00", "6:00"), ("0:10", "23:55", "24:10"), ("815", "81:00", "80:15")],
)
def test_a_corrected_time_stays_on_its_day(text, present, meant):
    assert typed.read_time(text).instead_of(parse_time(present)) == parse_time(meant)


@given(st.integers(0, MAX_TIME_S))
def test_what_is_shown_reads_back(seconds):
    assert typed.read_time(format_day_time(seconds)).seconds == seconds
    assert typed.read_duration(format_duration(seconds)) == seconds


def test_durations():
    texts = ["1.5", "1,5", "90s", "90 sec", "1:30", "0:01:30", "1 min 30 s", "1m30", "0.025 h"]
    assert {typed.read_duration(text) for text in texts} == {90}
    assert typed.read_duration("12") == 720
    assert typed.read_duration("1h30") == 5400
    assert typed.read_shift("−5") == -300
    for text in ("-5", "", "five", "1:75", "9" * 12):
        with pytest.raises(InputError):
            typed.read_duration(text)


def test_numbers():
    texts = ["1234.5", "1234,5", "1\xa0234,5", "1,234.5", "1.234,5", "1'234.5", "1234.5 km"]
    assert {typed.read_number(text, "km") for text in texts} == {1234.5}
    assert typed.read_number("12,345") == 12.345
    assert typed.read_whole("2,0") == 2
    for text in ("nan", "inf", "1.2.3", "", "1_0"):
        with pytest.raises(InputError):
            typed.read_number(text)


def test_a_choice_ignores_case_and_suggests_the_nearest():
    assert typed.read_choice(" otter\xa0halt", "meetpoint", ["Otter Halt"]) == "Otter Halt"
    with pytest.raises(InputError, match='did you mean "Otter Halt"'):
        typed.read_choice("Oter Halt", "meetpoint", ["Otter Halt"])


def test_cells_as_a_spreadsheet_gives_them():
    text = '\ufeff"Brook ""Low"""\t12,5\xa0\r\n"Two\nrows"\t\r\n\t\r\n'
    assert split_cells(text) == [['Brook "Low"', "12,5"], ["Two rows", ""]]
    assert split_cells('"Old" Brook\t3') == [['"Old" Brook', "3"]]


def test_copied_formulas_stay_text_and_come_back():
    rows = [["=1+1", "+A", "-B", "@C", "'=D", "-2.5", 'a"b']]
    assert join_cells(rows) == "'=1+1\t'+A\t'-B\t'@C\t''=D\t-2.5\t\"a\"\"b\""
    assert split_cells(join_cells(rows)) == rows
