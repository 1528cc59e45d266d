import json
from pathlib import Path

import pytest

from meetpass import example_path
from tests.support.documents import GONE, changed

LINE = example_path("first-meet")
FIRST = "solutions/0"
CALL = f"{FIRST}/trains/0/calls/1"


@pytest.mark.parametrize(
    "options",
    [
        ("--solutions", 2),
        ("--horizon", 10),
        ("--weights", "3,2"),
        ("--objective", "max-tardiness"),
        ("--objective", "penalised-delay", "--penalty", 3),
    ],
)
def test_the_result_of_a_line_is_valid_at_its_cost(run, options):
    run("solve", LINE, "-o", "out.json", *options)
    solutions = json.loads(Path("out.json").read_bytes())["solutions"]
    status, out, _ = run("check", LINE, "out.json", "--json")
    expected = [{"valid": True, "cost": pytest.approx(s["cost"])} for s in solutions]
    assert (status, json.loads(out)) == (0, {"solutions": expected})


@pytest.mark.parametrize(
    ("path", "value", "status", "words"),
    [
        ("note", "", 0, "valid: cost 2.85 min"),
        (f"{FIRST}/cost", 1, 1, "invalid: its cost is given as 1, but the times cost 2.85"),
        (f"{CALL}/arrival", "1:00", 1, "is too early at"),
        (f"{CALL}/at", "Nowhere", 1, "its calls are not those of the line"),
        (f"{FIRST}/trains/0/id", "202", 1, 'the train "202" twice'),
        ("solutions", [], 1, "it holds no solution"),
        (f"{CALL}/arrival", "soon", 2, "out.json: solution 1: train "),
        (f"{FIRST}/cost", GONE, 2, "out.json: solution 1: cost"),
        ("objective", "joy", 2, "joy"),
        ("version", 2, 2, "newer"),
    ],
)
def test_a_changed_result_is_judged_or_refused(run, path, value, status, words):
    run("solve", LINE, "-o", "out.json")
    result = Path("out.json")
    result.write_text(json.dumps(changed(json.loads(result.read_bytes()), path, value)))
    found, out, err = run("check", LINE, result)
    assert found == status
    assert words in (err if status == 2 else out)
