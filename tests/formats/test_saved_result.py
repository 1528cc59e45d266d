import json

import numpy as np
import pytest
from attrs import evolve

from meetpass import InputError, Line, Meetpoint, Segment, Train, solve
from meetpass.formats.layout import to_text
from meetpass.formats.saved_result import saved_result_from_json, saved_result_to_json
from meetpass.line.fingerprint import is_stale
from meetpass.solving.result import Milestone
from tests.line.editing.lines import calls
from tests.line.seeded_lines import seeded_line

LINE = Line(
    meetpoints=[Meetpoint("A"), Meetpoint("B", capacity=2), Meetpoint("C")],
    segments=[Segment(headway_s=60)] * 2,
    trains=[
        Train("1", 1, calls("A 8:00, B 8:10, C 8:20")),
        Train("2", 2, calls("C 8:05, B 8:15, A 8:25")),
    ],
)

FIRST_VERSION = """{
 "version": 1,
 "objective": "weighted-tardiness",
 "weights": [0.75, 0.2, 0.05],
 "status": "optimal",
 "lower_bound": 3.2,
 "ranking_proved": true,
 "stopped": false,
 "seconds": 0.002,
 "statistics": {"nodes": 11, "bound_cuts": 4, "horizon_cuts": 0},
 "note": "",
 "seal": "44aa3260059a2dad2afb928b2f3b01a6",
 "history": [],
 "heuristic": {"steps": [7, 960]},
 "solutions": [
  {"steps": [7, 960]},
  {"steps": [3, 360, 3, -360]}]
}"""


def saved(result, line=LINE):
    return json.loads(to_text(saved_result_to_json(result, line)))


def plans(result):
    every = (*result.solutions, result.heuristic)
    return [(p.cost, p.conflict_free_until, p.timetable.times.tolist()) for p in every if p]


def test_everything_comes_back():
    for seed in range(30):
        line = seeded_line(seed)
        options = {"horizon": [None, 30][seed % 2], "weights": (3, 0.1), "threads": 1}
        result = evolve(
            solve(line, solutions=3, **options),
            history=(Milestone(0, None, 0), Milestone(0.5, 7.25, 1)),
        )
        back = saved_result_from_json(saved(result, line), line)
        assert plans(back) == plans(result)
        for name in ("status", "lower_bound", "ranking_proved", "note", "statistics", "history"):
            assert getattr(back, name) == getattr(result, name)


@pytest.mark.parametrize("number", [int, float])
def test_what_the_first_version_saved_still_opens_with_its_proof(number):
    result = saved_result_from_json(json.loads(FIRST_VERSION, parse_int=number), LINE)
    assert result.status == "optimal"
    assert [solution.cost for solution in result.solutions] == pytest.approx([3.2, 4.5])


def test_only_a_stale_result_takes_its_line_along():
    result, edited = solve(LINE), evolve(LINE, trains=LINE.trains[:1])
    assert "line" not in saved(result, evolve(LINE, name="Renamed"))
    back = saved_result_from_json(saved(result, edited), edited)
    assert is_stale(back, edited)
    assert not is_stale(back, LINE)
    assert (back.status, plans(back)) == ("optimal", plans(result))


def test_a_proof_does_not_survive_an_edit_of_the_line_in_the_file():
    trains = [LINE.trains[0], evolve(LINE.trains[1], weight=10)]
    back = saved_result_from_json(saved(solve(LINE, solutions=2)), evolve(LINE, trains=trains))
    assert (back.status, back.lower_bound, back.ranking_proved) == ("feasible", 0, False)
    assert [solution.cost for solution in back.solutions] == [4.5, 160]
    assert "not proved" in back.note


@pytest.mark.parametrize(
    "edit",
    [
        lambda entry: entry.update(objective="total-tardiness"),
        lambda entry: entry.update(weights=[1]),
        lambda entry: entry.update(lower_bound=99),
        lambda entry: entry["solutions"].pop(0),
        lambda entry: entry["solutions"][0].update(steps=[]),
        lambda entry: entry["solutions"][0].update(steps=[], until_s=0),
        lambda entry: entry.pop("seal"),
    ],
)
def test_nor_an_edit_of_what_it_speaks_of(edit):
    entry = saved(solve(LINE, solutions=2))
    edit(entry)
    assert saved_result_from_json(entry, LINE).status == "feasible"


def test_plans_that_no_longer_fit_are_refused():
    tighter = evolve(LINE, segments=[Segment(headway_s=600)] * 2)
    with pytest.raises(InputError, match=r"solution 1: it does not fit the line.*meet on"):
        saved_result_from_json(saved(solve(LINE)), tighter)


def test_a_newer_version_says_so():
    with pytest.raises(InputError, match="newer Meetpass"):
        saved_result_from_json({"version": 2}, LINE)


def test_damage_anywhere_is_a_message_or_harmless():
    whole, refused = saved(solve(LINE)), 0
    wrongs = [None, True, -1, 1.5, 10**400, float("nan"), "x\ud800", [], {}, [[1], {}], [10**30, 1]]
    for wrong in [*wrongs, [5, -1], [99, 1], [0, 1.5], [1, 2, "x"], {"nodes": "x"}]:
        entries = [{**whole, key: wrong} for key in [*whole, "line"]]
        entries += [{**whole, "solutions": [plan]} for plan in (wrong, {"steps": wrong})]
        entries += [wrong, {**whole, "solutions": [{**whole["solutions"][0], "until_s": wrong}]}]
        for entry in entries:
            try:
                result = saved_result_from_json(entry, LINE)
            except InputError:
                refused += 1
            else:
                assert np.isfinite([result.lower_bound, *(s.cost for s in result.solutions)]).all()
                assert to_text(saved_result_to_json(result, LINE)).encode()
    assert refused > 100
