"""What is exported comes back."""

import csv
import json
import subprocess
import sys
from pathlib import Path

import pytest
from attrs import evolve
from openpyxl import load_workbook

import meetpass
from meetpass import InputError, export_timetable, import_timetable, read_line, solve, write_line
from meetpass.formats.layout import to_text
from meetpass.formats.line_file import SAVED_RESULT_KEY, line_from_json, line_to_json
from meetpass.formats.saved_result import saved_result_to_json
from meetpass.line import present
from meetpass.line.adoption import adopt
from tests.exchange.samples import CALLS, FEED, zipped
from tests.line.seeded_lines import seeded_line

EVERY_KEY = Path(__file__).parents[1] / "formats/line-version-1.json"
NAMES = [
    "=1+1",
    "+A",
    "-B",
    "@C",
    "'=D",
    "007",
    'E;"F", G',
    "Train",
    "8:15",
    "a",
    "A",
    "<b>&",
    "駅",
]


def example(name="first-meet"):
    return read_line(meetpass.example_path(name))


def awkward():
    points = [meetpass.Meetpoint(name, km=n / 3 - 1) for n, name in enumerate(NAMES)]
    trains = [
        meetpass.Train(name, 1, [meetpass.Call(at, t, t) for t, at in enumerate(NAMES, 600 * n)])
        for n, name in enumerate(NAMES)
    ]
    segments = [meetpass.Segment()] * (len(NAMES) - 1)
    return meetpass.Line(name="=cmd|x", meetpoints=points, segments=segments, trains=trains)


def under_way():
    pins = [present.OrderPin("11", "701", ("Carr", "Dale")), present.NoDelayPin("11")]
    reports = [present.Report("701", "Ashby", example().train("701").calls[0].departure)]
    return evolve(example(), now=reports[0].time + 60, reports=reports, pins=pins)


def again(line, path):
    export_timetable(line, path)
    return import_timetable(path)


@pytest.mark.parametrize("suffix", ["csv", "tsv", "xlsx"])
def test_a_spreadsheet_imports_again_unchanged(tmp_path, suffix):
    empty = evolve(example(), name="", trains=[], disturbances=[])
    lines = [under_way(), read_line(EVERY_KEY), example("regional-day"), awkward(), empty]
    for line in (*lines, *map(seeded_line, range(4 if suffix == "xlsx" else 25))):
        result = again(line, tmp_path / f"line.{suffix}")
        assert result.line == line
        assert (result.left_out, result.assumptions) == ((), ())


def test_a_name_is_never_a_formula(tmp_path):
    export_timetable(awkward(), tmp_path / "line.xlsx")
    cells = [
        cell for sheet in load_workbook(tmp_path / "line.xlsx") for row in sheet for cell in row
    ]
    assert {cell.data_type for cell in cells if cell.value in NAMES} == {"s"}
    assert "=cmd|x" in [cell.value for cell in cells]
    export_timetable(awkward(), tmp_path / "line.csv")
    with (tmp_path / "line.csv").open(encoding="utf-8-sig", newline="") as file:
        texts = {cell for row in csv.reader(file) for cell in row}
    assert "'=1+1" in texts
    assert not [text for text in texts if text.startswith(("=", "+", "@", "-B"))]


def test_an_exported_sheet_can_be_edited(tmp_path):
    path = tmp_path / "line.csv"
    export_timetable(evolve(example(), disturbances=[meetpass.Delay("202", "Dale", 60)]), path)
    header, *rows = path.read_text(encoding="utf-8-sig").splitlines()
    rows = [row for row in rows if not row.startswith("202,")]
    path.write_text("\n".join([header, "9,Ashby,,9.00", "9,carr,9.30", *rows]), encoding="utf-8")
    result = import_timetable(path)
    assert [call.at for call in result.line.train("9").calls] == ["Ashby", "Brook", "Carr"]
    assert result.line.segments == example().segments
    assert "The disturbances no longer fit" in result.assumptions[-1]


def plan_of(line):
    calls = {t.id: [(c.at, c.arrival, c.departure) for c in t.calls] for t in line.trains}
    return calls, [segment.tracks for segment in line.segments]


@pytest.mark.parametrize("suffix", ["railml", "fpl"])
def test_other_programs_get_the_times_the_tracks_and_the_loops(tmp_path, suffix):
    for line in (example(), example("dense-corridor"), awkward()):
        back = again(line, tmp_path / f"line.{suffix}").line
        assert plan_of(back) == plan_of(line)
        for new, old in zip(back.meetpoints, line.meetpoints, strict=True):
            assert new.km == pytest.approx(old.km, abs=0.001)
            assert old.capacity is None or new.capacity >= old.capacity
    notices = export_timetable(example("regional-day"), tmp_path / f"line.{suffix}")
    assert "disturbances" in notices[-1]


def test_railml_keeps_the_rules_and_the_days(tmp_path):
    line = seeded_line(3)
    late = [
        evolve(
            t, calls=[meetpass.Call(c.at, c.arrival + 86000, c.departure + 86000) for c in t.calls]
        )
        for t in line.trains
    ]
    back = again(evolve(line, trains=late), tmp_path / "line.xml").line
    assert (back.meetpoints, back.segments, list(back.trains)) == (
        line.meetpoints,
        line.segments,
        late,
    )


def command(*words):
    words = [sys.executable, "-m", "meetpass", *map(str, words)]
    done = subprocess.run(words, capture_output=True, encoding="utf-8")
    return done.returncode, done.stdout + done.stderr


def test_the_command_exports_a_solution(tmp_path):
    line, file, out = example(), tmp_path / "line.json", tmp_path / "out.csv"
    result = solve(line, solutions=2, threads=1)
    file.write_text(
        to_text(line_to_json(line) | {SAVED_RESULT_KEY: saved_result_to_json(result, line)})
    )
    meetpass.write_result(result, tmp_path / "result.json")
    for options, number in ((["--result", tmp_path / "result.json"], 0), (["--solution", 2], 1)):
        assert command("export", file, "-o", out, *options)[0] == 0
        assert import_timetable(out).line == adopt(result.solutions[number].timetable)
    write_line(evolve(line, disturbances=[meetpass.Delay("11", "Ashby", 3600)]), file)
    status, printed = command("export", file, "-o", out, "--result", tmp_path / "result.json")
    assert (status, "no plan for the line as it is now" in printed) == (2, True)


def test_displib_is_written_only_when_it_is_exact(tmp_path):
    line, path = example(), tmp_path / "problem.json"
    with pytest.raises(InputError, match="one_train"):
        export_timetable(line, path)
    assert not path.exists()
    export_timetable(
        evolve(line, segments=[evolve(s, one_train=True) for s in line.segments]), path
    )
    assert len(json.loads(path.read_text())["trains"]) == len(line.trains)
    with pytest.raises(InputError, match="no format ends in"):
        export_timetable(line, tmp_path / "line.doc")


def test_the_command_imports_and_prints_its_choices(tmp_path):
    feed, out = tmp_path / "feed.zip", tmp_path / "line.json"
    feed.write_bytes(zipped(FEED | {"trips.txt": FEED["trips.txt"] + "r,week,ghost\n"}))
    status, printed = command("import", feed, "-o", out, "--from", "carr", "--to", "ashby")
    assert status == 0
    for words in (
        "2 trains, 3 meetpoints",
        "2 trains are here at once",
        "2026-01-05",
        "(1): ghost",
    ):
        assert words in printed
    assert len(line_from_json(json.loads(out.read_text(encoding="utf-8"))).trains) == 2


def test_the_command_refuses_with_one_message_and_spares_the_file(tmp_path):
    (sheet := tmp_path / "line.csv").write_text(CALLS, encoding="utf-8")
    for options, words in (
        (["-o", sheet], "would overwrite"),
        (["--date", "1.2.26"], "not a date"),
    ):
        status, printed = command("import", sheet, *options)
        assert (status, printed.count("\n"), words in printed) == (2, 1, True)
    assert sheet.read_text(encoding="utf-8") == CALLS
    assert "meetpass import" in command("check", sheet)[1]


def test_the_readers_are_not_loaded_until_they_are_needed():
    heavy = "openpyxl", "defusedxml", "charset_normalizer", "meetpass.exchange.reading"
    code = f"import sys, meetpass.cli; sys.exit(any(name in sys.modules for name in {heavy}))"
    assert subprocess.call([sys.executable, "-c", code]) == 0
