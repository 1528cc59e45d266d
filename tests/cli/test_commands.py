import json
import os
import signal
import subprocess
import sys

import attrs
import pytest

import meetpass
from meetpass import Connection, example_path, write_line
from tests.support.lines import line_of, random_line, train

EXAMPLE = example_path("first-meet")
UP, DOWN = train("up", 1, "A 8:00, B 8:10, C 8:20"), train("down", 2, "C 8:00, B 8:10, A 8:20")


def test_version(run):
    assert run("--version") == (0, f"meetpass {meetpass.__version__}\n", "")


def test_check_lists_the_conflicts_and_exits_with_1(run):
    status, out, _ = run("check", EXAMPLE)
    assert status == 1
    assert "08:13:00  meet  11 and 202 meet on Brook-Carr" in out
    status, out, _ = run("check", EXAMPLE, "--json")
    first = {"kind": "meet", "trains": ["11", "202"], "place": "Brook-Carr", "time": "08:13:00"}
    assert (status, json.loads(out)["conflicts"][0]) == (1, first)


def test_check_exits_with_0_when_there_are_none(run):
    write_line(line_of(UP), "line.json")
    assert run("check", "line.json") == (0, "line.json: 1 train, 3 meetpoints, no conflicts\n", "")
    assert run("check", "line.json", "--json") == (0, '{"conflicts": []}\n', "")


def test_solve_prints_who_waits_and_writes_the_result(run, tmp_path):
    status, out, err = run("solve", EXAMPLE, "-o", "out.json", "--solutions", 2, "--horizon", 600)
    result = json.loads((tmp_path / "out.json").read_text())
    assert (status, err) == (0, "")
    assert all(words in out for words in ("optimal", "2.85 min", "0.0%", "to let 11 pass"))
    assert (result["format"], result["version"]) == ("meetpass-result", 1)
    assert (result["status"], result["lower_bound"]) == ("optimal", 2.85)
    assert [(s["cost"], s["conflict_free_until"]) for s in result["solutions"]] == [
        (2.85, "17:50:00"),
        (3.2, "17:50:00"),
    ]
    first = {"at": "Ashby", "arrival": "07:50:00", "departure": "07:50:00"}
    assert result["solutions"][0]["trains"][0]["calls"][0] == first


@pytest.mark.parametrize(
    ("arguments", "cost"),
    [
        ("--method heuristic", "3.2"),
        ("--method exact --initial-bound infinite --threads 1 --seed 3", "2.85"),
        ("--method exact --initial-bound 2.85 --time-limit inf", "2.85"),
        ("--method greedy --rule fofi --weights 1,1,1", "12"),
        ("--objective max-tardiness --solutions 2 --different-within 50", "7"),
    ],
)
def test_options_reach_the_search(run, arguments, cost):
    status, out, _ = run("solve", EXAMPLE, *arguments.split())
    assert (status, out.splitlines()[1].split()[1]) == (0, cost)


def test_no_solution_exits_with_1_and_says_why(run, tmp_path):
    links = [Connection(*pair, "B", required=True) for pair in (("up", "down"), ("down", "up"))]
    write_line(line_of(UP, DOWN, middle={"capacity": 1}, connections=links), "line.json")
    status, out, _ = run("solve", "line.json", "-o", "out.json")
    assert (status, json.loads((tmp_path / "out.json").read_text())["status"]) == (1, "infeasible")
    assert "No plan exists" in out


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["check", "missing.json"], "missing.json: no such file"),
        (["solve", "."], "this is a folder"),
        (["solve", EXAMPLE, "--method", "best"], 'unknown method "best"'),
        (["solve", EXAMPLE, "--weights", "a;b"], "--weights: must be like"),
        (["solve", EXAMPLE, "-o", "nowhere/out.json"], "there is no folder nowhere"),
        (["solve", EXAMPLE, "-o", EXAMPLE], "would overwrite the line file"),
        (["solve", EXAMPLE, "--solutions", "many"], "--solutions"),
        (["solve"], "FILE"),
    ],
)
def test_bad_input_exits_with_2(run, arguments, message):
    status, out, err = run(*arguments)
    assert (status, out) == (2, "")
    assert message in err


@pytest.mark.parametrize(("locked", "words"), [("kept", "its folder is"), ("out.json", "it is")])
def test_a_read_only_output_is_refused_before_the_search(run, monkeypatch, tmp_path, locked, words):
    output = tmp_path / "kept" / "out.json"
    output.parent.mkdir()
    output.write_text("old")
    # Real permissions do not bind root.
    monkeypatch.setattr(os, "access", lambda path, _: path.name != locked)
    status, out, err = run("solve", EXAMPLE, "-o", output)
    assert (status, out, output.read_text()) == (2, "", "old")
    assert f"cannot be written: {words} read-only" in err


def test_names_are_printed_as_they_are(run):
    name = "[bold]東京 <b>&[/x]"
    write_line(line_of(UP, attrs.evolve(DOWN, id=name), middle={"safety_s": 60}), "line.json")
    assert name in run("check", "line.json")[1]
    assert name in run("solve", "line.json")[1]


def command(*arguments, **variables):
    words = [sys.executable, "-m", "meetpass", *map(str, arguments)]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    return subprocess.Popen(words, **pipes, text=True, env={**os.environ, **variables})


def test_a_console_that_lacks_a_letter_gets_no_traceback(tmp_path):
    write_line(attrs.evolve(line_of(UP), name="東京"), tmp_path / "line.json")
    process = command("solve", tmp_path / "line.json", PYTHONIOENCODING="ascii")
    assert (process.communicate()[1], process.returncode) == ("", 0)


@pytest.mark.skipif(os.name == "nt", reason="sends a POSIX signal")
def test_a_long_run_shows_progress_and_ctrl_c_keeps_the_best_so_far(tmp_path):
    write_line(random_line(1, 60, 10, spread=600, links=False), tmp_path / "line.json")
    process = command(
        "solve", tmp_path / "line.json", "--time-limit", 200, "-o", tmp_path / "o.json"
    )
    while "gap" not in process.stderr.readline():
        assert process.poll() is None
    process.send_signal(signal.SIGINT)
    out, _ = process.communicate()
    result = json.loads((tmp_path / "o.json").read_text())
    assert (process.returncode, result["stopped"], len(result["solutions"])) == (0, True, 1)
    assert "stopped" in out
