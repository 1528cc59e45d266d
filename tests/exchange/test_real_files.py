"""Other people's files, and a judge that shares nothing with Meetpass."""

import csv

import pytest

from meetpass import find_conflicts, import_timetable, solve
from meetpass.formats.line_file import line_to_json
from tests.benchmarks import reference

pytestmark = pytest.mark.skipif(not reference.IS_THERE, reason=reference.ABSENT)

FOLDER = reference.SHARED / "timetables"
CORRIDORS = {
    "gtfs/romania.zip": {"origin": "Suceava", "destination": "Iaşi"},
    "gtfs/viarail.zip": {"origin": "Ottawa", "destination": "Toronto"},
}


def test_every_file_imports_with_its_trains_accounted_for_and_solves():
    with (FOLDER / "sources.csv").open(encoding="utf-8") as file:
        sources = list(csv.DictReader(file))
    for source in sources:
        name = source["file"]
        imported = import_timetable(FOLDER / name, **CORRIDORS.get(name, {}))
        line = imported.line
        accounted = len(line.trains) + len(imported.left_out)
        assert accounted == int(source["trains"] or imported.trains_in_file), name
        assert len(find_conflicts(line)) <= max(2, len(line.trains) // 20), name
        instance = reference.Instance(
            name, FOLDER / name, line, line_to_json(line), None, False, {}
        )
        assert reference.judged(instance, solve(line, time_limit=2, threads=1)).solutions, name


def test_two_romanian_branch_lines():
    feed, day = FOLDER / "gtfs/romania.zip", "2026-03-11"
    line = import_timetable(feed, origin="brasov", destination="Zărnești", date=day).line
    assert (len(line.trains), find_conflicts(line)) == (36, [])
    assert {segment.tracks for segment in line.segments} == {1}
    assert [m.name for m in line.meetpoints if m.capacity == 2] == ["Bartolomeu", "Râşnov Hm."]
    line = import_timetable(feed, origin="Buzău", destination="Nehoiaşu", date=day).line
    assert len(line.trains) == 20
