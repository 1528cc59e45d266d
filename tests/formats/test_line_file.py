import codecs
import json
from functools import partial
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from meetpass import InputError, example_path, limits, read_line, solve, write_line
from meetpass.examples import EXAMPLES
from meetpass.formats import text
from meetpass.formats.line_file import line_from_json, line_to_json
from tests.support import documents
from tests.support.documents import ANYTHING, GONE, paths
from tests.support.lines import random_line

VERSION_1 = Path(__file__).with_name("line-version-1.json")
TEXT = VERSION_1.read_text(encoding="utf-8")
DOCUMENT = json.loads(TEXT)
changed = partial(documents.changed, DOCUMENT)


def error_of(tmp_path, content):
    path = tmp_path / "line.json"
    path.write_bytes(content if isinstance(content, bytes) else json.dumps(content).encode())
    with pytest.raises(InputError) as caught:
        read_line(path)
    message = str(caught.value)
    assert message.startswith(f"{path}: ")
    assert "\n" not in message
    return message


def test_a_file_of_version_1_opens_whole():
    line = read_line(VERSION_1)
    assert json.loads(json.dumps(line_to_json(line))) == DOCUMENT
    assert solve(line).status == "optimal"


@pytest.mark.parametrize("seed", range(20))
def test_a_line_comes_back_as_it_was_written(seed, tmp_path):
    line = random_line(seed, trains=6)
    write_line(line, tmp_path / "line.json")
    assert read_line(tmp_path / "line.json") == line


@pytest.mark.parametrize("name", EXAMPLES)
def test_the_examples_open(name):
    assert read_line(example_path(name)).trains


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    ("mark", "encoding"),
    [
        (b"", "utf-8"),
        (codecs.BOM_UTF8, "utf-8"),
        (codecs.BOM_UTF8 * 2, "utf-8"),
        (codecs.BOM_UTF16_LE, "utf-16-le"),
        (codecs.BOM_UTF16_BE, "utf-16-be"),
        (b"", "utf-16-le"),
        (codecs.BOM_UTF32_LE, "utf-32-le"),
    ],
)
def test_a_file_reads_the_same_however_it_was_saved(tmp_path, mark, encoding, ending):
    (tmp_path / "line.json").write_bytes(mark + TEXT.replace("\n", ending).encode(encoding))
    assert read_line(tmp_path / "line.json") == read_line(VERSION_1)


@pytest.mark.parametrize(
    ("path", "value"),
    [
        ("segments/0/headway_s", 120.0),
        ("segments/0/clearance_s", None),
        ("trains/0/id", 101),
        ("trains/0/calls/0/departure", " 6:00:00 "),
        ("trains/0/calls/0/arrival", ""),
    ],
)
def test_harmless_spellings_read_the_same(path, value):
    assert line_from_json(changed(path, value)) == read_line(VERSION_1)


@pytest.mark.parametrize(
    ("path", "value", "message"),
    [
        (
            "trains/0/calls/1/at",
            "Brg",
            'train 101: call 2: unknown meetpoint "Brg"; did you mean "Berg"?',
        ),
        (
            "trains/0/calls/1/arival",
            "6:00",
            'train 101: call 2 (Berg): unknown key "arival"; did you mean "arrival"?',
        ),
        ("trains/0/calls/0/at", "A\u030as", "their accents are stored differently"),
        ("train", [], 'unknown key "train"; did you mean "trains"?'),
        ("trains", GONE, 'the key "trains" is missing'),
        ("trains/0/priority", GONE, 'train 101: the key "priority" is missing'),
        (
            "trains/0/calls/1/arrival",
            "6:61",
            'call 2 (Berg): arrival: "6:61" is not a time: minutes',
        ),
        ("trains/0/calls/1/arrival", 368, "arrival: 368 is not a time"),
        ("trains/0/calls/2/arrival", "9000:00", '"9000:00" is past the limit of 366 days'),
        (
            "trains/0/calls/1/arrival",
            "5:59",
            "call 2 (Berg): time runs backwards: it arrives at 05:59, before it leaves Ås at 06:00",
        ),
        ("trains/0/calls/1/departure", "6:07", "it leaves at 06:07, before it arrives at 06:08"),
        ("trains/2/calls/1/arrival", "0:05", "past midnight, write 24:05"),
        ("trains/0/calls/1", GONE, '"Berg" lies between'),
        ("trains/0/calls/2/at", "Ås", "runs in one direction"),
        ("trains/0/calls", [], "train 101: a train needs at least 2 calls"),
        ("trains/1/id", "101", 'duplicate train "101": entries 1 and 2'),
        ("trains/0/id", "a\nb", "control character"),
        ("trains/0/weight", float("nan"), "weight must be from 0"),
        ("trains/0/class", "Expres", 'unknown class "Expres"'),
        ("trains/0", 7, "entry 1 of trains: expected an object"),
        ("meetpoints/1/name", "Ås", 'duplicate meetpoint "Ås"'),
        ("meetpoints/1/capacity", 0, "meetpoint 2 (Berg): capacity must be from 1"),
        ("meetpoints/1/capacity", True, "capacity must be a whole number, not true"),
        ("segments/1", GONE, "segments: 3 meetpoints need 2"),
        ("segments/0/headway_s", 2**63, "segment 1: headway_s must be from 0 to 31,622,400"),
        ("segments/0/headway_s", 1.5, "must be a whole number, not 1.5"),
        ("segments/0/one_train", "yes", "must be true or false"),
        (
            "disturbances/0/kind",
            "dealy",
            'disturbance 1 (dealy): unknown kind "dealy"; did you mean "delay"?',
        ),
        ("disturbances/0/train", "999", 'disturbance 1: unknown train "999"'),
        ("disturbances/2/between", ["Ås", "Cælum"], "are not neighbours"),
        ("disturbances/2/until", "0:00", "must end after it starts"),
        (
            "disturbances",
            [{"kind": "slow_train", "train": "101", "at": "Ås", "percent": 10_000}] * 40,
            "train 101: its running times and delays take it past the limit",
        ),
        ("connections/0/to", "101", "cannot connect to itself"),
        ("turnarounds/0/to", "303", "train 101 ends at Cælum, but 303 starts at Ås"),
        ("version", 2, "version 2 is newer than this Meetpass reads"),
        ("version", "1", 'version must be 1, not "1"'),
        ("format", "meetpass-result", 'this is "meetpass-result", not a "meetpass-line" file'),
        ("now", "soon", "is not a time"),
        ("trains", [{}] * (limits.MAX_TRAINS + 1), "more than the limit of 20,000"),
    ],
)
def test_a_wrong_value_is_named_with_its_place(tmp_path, path, value, message):
    assert message in error_of(tmp_path, changed(path, value))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "the file is empty"),
        (codecs.BOM_UTF8 + b" \r\n", "the file is empty"),
        (b"[]", "not a line file"),
        (b"train;time\n101;8:00\n", "line 1, column 1: this is not a JSON file"),
        (b"[" * 100_000, "nesting is deeper than the limit"),
        (b'{"name": ' + b"[" * 40 + b"]" * 40 + b"}", "nesting is deeper than the limit"),
        (b'{"version": ' + b"9" * 5000 + b"}", "more digits"),
        (b'{"name": "a",\n "name": "b"}', 'the key "name" stands twice'),
        (b'{"trains": [1,\n]}', "JSON allows no comma after the last entry"),
        (b"{'name': 1}", "double quotes"),
        (TEXT.encode("cp1252"), "line 6: byte 0xC5 is not Unicode text; save the file as UTF-8"),
    ],
    ids=lambda value: repr(value)[:30],
)
def test_a_file_that_is_no_line_is_refused(tmp_path, content, message):
    assert message in error_of(tmp_path, content)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_a_file_cut_off_anywhere_is_called_so(tmp_path, encoding):
    whole = TEXT.strip().encode(encoding)
    for length in range(4, len(whole), 1 if encoding == "utf-8" else 7):
        assert "cut off" in error_of(tmp_path, whole[:length])


def test_a_missing_file_a_folder_and_an_oversized_file_are_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(text, "MAX_FILE_BYTES", 100)
    for path, message in (
        (tmp_path / "no", "no such"),
        (tmp_path, "folder"),
        (VERSION_1, "larger"),
    ):
        with pytest.raises(InputError, match=message):
            read_line(path)


def test_a_number_used_again_on_a_later_day_is_told_apart_with_a_notice():
    document = {key: DOCUMENT[key] for key in ("format", "version", "meetpoints", "segments")}
    calls = [
        [{"at": "Ås", "departure": f"{h}:00"}, {"at": "Berg", "arrival": f"{h}:10"}]
        for h in (30, 6)
    ]
    document["trains"] = [{"id": "1", "priority": 1, "calls": day} for day in calls]
    notices = []
    assert [t.id for t in line_from_json(document, notices.append).trains] == ["1 (day 2)", "1"]
    assert '"1" becomes "1 (day 2)"' in notices[0]
    document["disturbances"] = [{"kind": "delay", "train": "1", "at": "Ås", "delay_s": 60}]
    with pytest.raises(InputError, match="several days"):
        line_from_json(document)


@settings(max_examples=600)
@given(st.sampled_from(list(paths(DOCUMENT))), ANYTHING | st.just(GONE))
def test_any_value_anywhere_gives_a_line_or_a_clear_error(path, value):
    try:
        line = line_from_json(changed(path, value))
    except InputError as error:
        message = str(error)
    else:
        message = solve(line, method="heuristic").status
    assert "\n" not in message
    assert 0 < len(message) < 700
