"""Regions, tables of demand, feeds and results, through the library and the command line."""

import json
from pathlib import Path

import pytest
from openpyxl import Workbook

from meetpass import (
    InputError,
    example_path,
    manage_delays,
    read_demand,
    read_line,
    read_network,
    read_region,
    write_region,
)
from tests.benchmarks import reference
from tests.cli.conftest import run  # noqa: F401
from tests.support.passengers import people

FORMATS = Path(__file__).parent.parent / "formats"
VERSION_1 = FORMATS / "region-version-1.json"
REGION = read_region(VERSION_1)
TWO = [people(20, "A", "B", "8:00"), people(2.5, "C", "A", "8:00")]


def test_a_version_1_region_reads_solves_and_is_written_whole(tmp_path):
    """L waits 5 minutes for F. G leaves 7 after F, which makes up 1 of its 6, has come."""
    assert manage_delays(REGION).best.cost == 20 * 5 + 2.5 * 2
    write_region(REGION, tmp_path / "again.json")
    assert read_region(tmp_path / "again.json") == REGION


def test_the_result_file_keeps_what_version_1_says(run):  # noqa: F811
    def without_effort(entry):
        if isinstance(entry, dict):
            return {key: without_effort(v) for key, v in entry.items() if key != "seconds"}
        return [*map(without_effort, entry)] if isinstance(entry, list) else entry

    status, out, _ = run("passengers", VERSION_1, "-o", "result.json")
    assert (status, "L      J   waits for F" in out, "Made up." in out) == (0, True, True)
    kept, written = (
        without_effort(json.loads(path.read_text(encoding="utf-8")))
        for path in (FORMATS / "passenger-result-version-1.json", Path("result.json"))
    )
    assert {key: written[key] for key in kept} == kept


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"to": "B"', '"to": "Bx"', 'demand 1: unknown station "Bx"; did you mean "B"'),
        ('"passengers": 20', '"passengers": -20', "demand 1: passengers must be from 0"),
        ('"at": "C", "arrival"', '"at": "D", "arrival"', 'train F: call 3: unknown station "D"'),
        ('"train": "F"', '"train": "L"', 'disturbance 1: unknown train "L"'),
        (
            '"min_dwell_s": 60}]}]}]',
            '"min_dwell_s": 60}]}, {"id": "L", "route": "East", "enters": "9:00"}]}]',
            "area 2: train L is in another area",
        ),
        (
            '"stops": [{"at": "J", "arrival": "08:20"',
            '"stops": [{"at": "J", "arrival": "08:21"',
            "area 2: train F arrives at J at 08:21 here, but at 08:20",
        ),
        ('"meetpass-line"', '"meetpass-graph"', r"area 1 \(Branch\): its format must be"),
        ('"version": 1, "name": "Every', '"version": 2, "name": "Every', "newer"),
    ],
)
def test_a_wrong_region_is_refused_with_the_place(tmp_path, old, new, message):
    (tmp_path / "r.json").write_text(VERSION_1.read_text().replace(old, new))
    with pytest.raises(InputError, match=message):
        read_region(tmp_path / "r.json")


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("from,to,time,passengers\nA,B,8:00,20\nC,A,08:00:00,2.5\nA,C,9:00,0\n", "utf-8"),
        (
            "Counted in May\r\n\r\nPax;Origin;Destination;Departure\r\n"
            "20; a ;B;8.00\r\n2,5;C;A;8.00\r\n22,5;Total;;\r\n",
            "utf-16",
        ),
        (
            "8:00,A,B,C,Total,Note\nA,-,20,0,20,busy\nC,2.5,,,2.5\nTotal,2.5,20,0,22.5\n",
            "utf-8-sig",
        ),
        ("Monday at 8:00\n\nfrom \\ to\tA\tB\nA\t\t20\nC\t2,5\t0\n", "utf-8"),
    ],
)
@pytest.mark.filterwarnings("ignore:Plain numbers")
def test_demand_is_read_as_people_save_it(tmp_path, text, encoding):
    (tmp_path / "od.csv").write_bytes(text.encode(encoding))
    assert read_demand(tmp_path / "od.csv", REGION) == TWO


def test_each_matrix_of_a_workbook_has_its_own_time(tmp_path):
    book = Workbook()
    for row in (["7:00", "A", "B"], ["A", None, 4], [], ["7:30", "A", "B"], ["B", 6, None]):
        book.active.append(row)
    book.save(tmp_path / "od.xlsx")
    expected = [people(4, "A", "B", "7:00"), people(6, "B", "A", "7:30")]
    assert read_demand(tmp_path / "od.xlsx", REGION) == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("from,to,time,passengers\nA,Bx,8:00,2\n", 'row 2, column B: unknown station "Bx"'),
        ("from,to,time,passengers\nA,B,8:00,-2\n", "row 2, column D: .* cannot be negative"),
        ("from,to,time,passengers\nA,B,soon,2\n", 'row 2, column C: "soon" is not a time'),
        ("from;to;time;passengers\nA;B;8:00;1.200\n", "could be 1200 or a fraction"),
        ("from,to,time\nA,B,8:00\n", 'row 1: there is no column for "passengers"'),
        (",A,B\nA,0,3\n", "does not say when they travel"),
        ("8:00,A,B,Z\nA,0,3,1\n", 'row 1, column D: unknown station "Z"'),
        ("8:00,A,B\nZ,0,3\n", 'row 2, column A: unknown station "Z"'),
        ("8:00,Y,Z\nX,0,3\n", 'row 1, column B: unknown station "Y"'),
        ("one,two\n1,2\n", "it has no passengers"),
    ],
)
def test_wrong_demand_is_refused_with_the_cell(tmp_path, text, message):
    (tmp_path / "od.csv").write_text(text)
    with pytest.raises(InputError, match=message):
        read_demand(tmp_path / "od.csv", REGION)


def test_giving_a_line_demand_keeps_its_saved_solutions(run):  # noqa: F811
    line = json.loads(example_path("first-meet").read_text(encoding="utf-8"))
    Path("line.json").write_text(json.dumps(line | {"saved_result": {"version": 1}}))
    assert run("demand", "line.json", "--generate", 3, "-o", "line.json")[0] == 0
    written = json.loads(Path("line.json").read_text(encoding="utf-8"))
    assert (len(written["demand"]), written["saved_result"]) == (3, {"version": 1})


def test_a_matrix_is_spread_over_a_period_and_impossible_journeys_are_named(run):  # noqa: F811
    Path("od.csv").write_text(",A,B\nA,,30\n")
    status, out, _ = run("demand", VERSION_1, "od.csv", "--time", "7:45-8:30", "-o", "r.json")
    assert read_region("r.json").demand == tuple(
        people(10, "A", "B", t) for t in ("7:45", "8:00", "8:15")
    )
    assert (status, "demand 3 (A to B at 08:15) has no journey" in out) == (0, True)


@pytest.mark.parametrize(
    ("name", "read"), [("first-meet", read_line), ("harwick-junction", read_network)]
)
def test_solve_shows_passengers_and_can_optimise_for_them(run, name, read):  # noqa: F811
    assert run("demand", example_path(name), "--generate", 6, "-o", "d.json")[0] == 0
    assert "generated demand" in read("d.json").name
    assert "Missed changes" in run("solve", "d.json", "--time-limit", 0.2)[1]
    status, out, _ = run(
        "solve", "d.json", "--objective", "passenger-delay", "--time-limit", 0.4, "-o", "r.json"
    )
    assert (status, "(passenger-delay)" in out) == (0, True)
    assert json.loads(Path("r.json").read_text())["stranded_penalty"] == 120
    if read is read_network:
        assert run("check", "d.json", "r.json")[0] == 0


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["solve", example_path("first-meet"), "--objective", "passenger-delay"], "no passengers"),
        (["solve", example_path("first-meet"), "--stranded-penalty", 5], "applies only to"),
        (["solve", VERSION_1, "--horizon", 30], "--horizon does not apply"),
        (["check", VERSION_1], "this is a region"),
        (["passengers", FORMATS / "graph-version-1.json"], "has no stations"),
        (["passengers", VERSION_1, "--iterations", 0], "iterations must be from 1"),
        (["passengers", VERSION_1, "-o", VERSION_1], "would overwrite"),
        (["demand", VERSION_1, "-o", "r.json"], "either a table"),
        (["demand", VERSION_1, "od.csv", "--every", "x", "-o", "r.json"], "--every: "),
    ],
)
def test_bad_usage_gets_one_message(run, words, message):  # noqa: F811
    status, _, error = run(*words)
    assert (status, message in error, error.count("\n")) == (2, True, 1)


def test_a_feed_becomes_a_region_with_a_line_as_its_area(run):  # noqa: F811
    tables = {
        "stops": "stop_id,stop_name\na,A\nj,J\nb,B\nz,Far",
        "routes": "route_id,route_type\nr,2\nbus,3",
        "trips": "trip_id,route_id,service_id\nF,r,s\nL,r,s\nnight,r,s\nX,bus,s",
        "stop_times": "trip_id,stop_id,stop_sequence,arrival_time,departure_time\n"
        "F,z,1,5:00:00,5:00:00\nF,a,2,8:00:00,8:00:00\nF,j,3,8:20:00,8:20:00\n"
        "L,j,1,8:24:00,8:24:00\nL,b,2,8:44:00,8:44:00\n"
        "night,j,1,23:00:00,23:00:00\nnight,b,2,23:20:00,23:20:00",
    }
    Path("feed").mkdir()
    for name, text in tables.items():
        Path(f"feed/{name}.txt").write_text(text)
    Path("branch.json").write_text(json.dumps(json.loads(VERSION_1.read_text())["areas"][0]))
    options = "--around", "j", "--stations", 3, "--end", "12:00", "--area", "branch.json"
    assert run("region", "feed", "-o", "r.json", *options)[0] == 0
    region = read_region("r.json")
    assert [(t.id, [c.at for c in t.calls]) for t in region.trains] == [
        ("F", ["A", "J"]),
        ("L", ["J", "B"]),
    ]
    assert region.areas == REGION.areas[:1]


@pytest.mark.skipif(not reference.IS_THERE, reason=reference.ABSENT)
def test_a_region_of_a_real_feed(run):  # noqa: F811
    feed = reference.SHARED / "timetables/gtfs/romania.zip"
    assert run("region", feed, "-o", "r.json", "--around", "Brasov", "--stations", 20)[0] == 0
    assert run("demand", "r.json", "--generate", 200, "-o", "r.json")[0] == 0
    found = manage_delays(read_region("r.json"), time_limit=0.5)
    assert (len(found.subject.stations), found.best.cost, found.impossible) == (20, 0, ())
