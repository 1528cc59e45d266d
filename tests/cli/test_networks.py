import gzip
import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from meetpass import example_path
from tests.benchmarks import reference
from tests.support.documents import GONE, changed
from tests.support.small_networks import chain, displib_document

FORMATS = Path(__file__).parent.parent / "formats"
NETWORK, GRAPH = FORMATS / "network-version-1.json", FORMATS / "graph-version-1.json"
PROBLEM = displib_document(chain((5, "r"), release=2), chain((9, "r")))
SOLUTION = {
    "objective_value": 21,
    "events": [
        {"time": time, "train": train, "operation": operation}
        for time, train, operation in [(0, 0, 0), (5, 0, 1), (7, 1, 0), (16, 1, 1)]
    ],
}


def save(name, document):
    Path(name).write_text(json.dumps(document))
    return name


def load(name):
    return json.loads(Path(name).read_bytes())


def test_check_lists_the_conflicts_of_a_network(run):
    status, out, _ = run("check", example_path("harwick-junction"))
    assert status == 1
    assert "07:05:00  occupied           IC 11 enters Alder 1 while R 201 blocks it" in out
    status, out, _ = run("check", save("p.json", PROBLEM), "--json")
    conflict = {"kind": "occupied", "trains": ["0", "1"], "place": "r", "time": 0}
    assert (status, json.loads(out)) == (1, {"conflicts": [conflict]})


@pytest.mark.parametrize(
    ("path", "value", "status", "words"),
    [
        ("objective_value", 21, 0, "valid: cost 21"),
        ("objective_value", 20, 1, "invalid: objective_value is 20, but the events cost 21"),
        ("events/2/time", 6, 1, "invalid: event 2 (train 1 at operation 0, 6) takes r, which"),
        ("events/2/train", 2, 1, "invalid: event 2: there is no train 2"),
        ("events/2/operation", -1, 1, "invalid: event 2: train 1 has no operation -1"),
        ("events/0/time", -1, 1, "is before its earliest start"),
        ("events/3", GONE, 1, "short of its exit"),
        ("events", [], 1, "train 0 has no events"),
        ("events/1/time", 5.0, 2, "s.json: event 1: time must be written without a point"),
        ("events/1/train", GONE, 2, 'event 1: the key "train" is missing'),
        ("status", "optimal", 2, 'unknown key "status"'),
    ],
)
def test_check_judges_a_displib_solution(run, path, value, status, words):
    solution = save("s.json", changed(SOLUTION, path, value))
    found, out, err = run("check", save("p.json", PROBLEM), solution)
    assert found == status
    assert words in (err if status == 2 else out)


def test_a_displib_problem_gets_a_displib_solution(run):
    Path("p.json.gz").write_bytes(gzip.compress(json.dumps(PROBLEM).encode()))
    status, out, _ = run("solve", "p.json.gz", "-o", "s.json", "--result-file", "r.json")
    assert (status, load("s.json")) == (0, SOLUTION)
    assert (load("r.json")["status"], load("r.json")["lower_bound"]) == ("optimal", 21)
    assert "Cost       21 (displib)" in out
    assert "before r    7  for 0 to clear it" in out
    assert run("check", "p.json.gz", "r.json", "--json")[:2] == (
        0,
        '{"solutions": [{"valid": true, "cost": 21}]}\n',
    )


def test_further_displib_solutions_go_beside_the_first(run):
    _, out, _ = run("solve", save("p.json", PROBLEM), "-o", "s.json", "--solutions", 3)
    assert "The solutions are in s.json, s-2.json." in out
    assert run("check", "p.json", "s-2.json")[:2] == (0, "valid: cost 23\n")
    assert not Path("s-3.json").exists()


def test_an_infeasible_problem_gets_no_solution_file(run):
    facing = displib_document(*(chain((5, a), (5, b), start_ub=0) for a, b in ("ab", "ba")))
    status, out, _ = run("solve", save("p.json", facing), "-o", "s.json")
    assert (status, Path("s.json").exists()) == (1, False)
    assert "infeasible" in out
    assert "trains 0 and 1 block each other" in out


def test_a_job_shop_gets_the_start_of_each_operation(run):
    Path("shop.txt").write_text("2 2\n0 2 1 3\n1 2 0 1\n")
    assert run("solve", "shop.txt", "--jobshop", "blocking-swap", "-o", "r.json")[0] == 0
    result = load("r.json")
    assert (result["status"], result["lower_bound"]) == ("optimal", 5)
    assert [(s["cost"], s["starts"]) for s in result["solutions"]] == [(5, [[0, 2], [0, 2]])]
    assert run("check", "shop.txt", "r.json", "--jobshop", "blocking-swap")[0] == 0
    assert "cannot swap" in run("check", "shop.txt", "r.json", "--jobshop", "blocking")[1]
    save("r.json", changed(result, "solutions/0/starts/1/1", 3))
    assert "starts are not" in run("check", "shop.txt", "r.json", "--jobshop", "blocking-swap")[1]


@pytest.mark.parametrize("file", [NETWORK, GRAPH], ids=["network", "graph"])
@pytest.mark.parametrize("options", [[], ["--horizon", 0.1], ["--objective", "max-tardiness"]])
def test_check_accepts_what_solve_writes(run, file, options):
    assert run("solve", file, "-o", "r.json", "--solutions", 2, *options)[0] == 0
    status, out, _ = run("check", file, "r.json")
    assert (status, out.count("valid")) == (0, len(load("r.json")["solutions"]))


def test_the_report_has_delays_reroutings_and_waits(run):
    closed = changed(load(NETWORK), "disturbances/3/until", "8:05")
    _, out, _ = run("solve", save("n.json", closed), "--threads", 1)
    rows = [" ".join(row.split()) for row in out.splitlines()]
    assert "202 3 min 10 s 2 min 40 s" in rows
    assert "08:03:42 101 Turnout, Ås 2 Straight, Ås 1" in rows
    assert "08:05:30 202 before Straight 1 min 35 s for the connection from 101" in rows


@pytest.mark.parametrize(
    ("path", "value", "words"),
    [
        ("solutions/0/cost", 2.45, "valid: cost 2.45 min"),
        ("solutions/0/cost", 1, "invalid: its cost is given as 1"),
        ("solutions/0/events/6/at", "Ås 1", "invalid: train 202 leaves its routes after Ås 1"),
        ("solutions/0/events/0/train", "303", 'invalid: unknown train "303"'),
        ("solutions", [], "invalid: it holds no solution"),
    ],
)
def test_a_result_of_version_1_is_judged(run, path, value, words):
    result = changed(load(FORMATS / "network-result-version-1.json"), path, value)
    status, out, _ = run("check", NETWORK, save("r.json", result))
    assert out.startswith(words)
    assert status == int(words.startswith("invalid"))


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["solve", "shop.txt"], "add --jobshop classic|blocking-swap|blocking"),
        (["solve", "p.json", "--jobshop", "classic"], "a job shop starts with its numbers"),
        (["solve", "p.json", "--horizon", 5, "-o", "out.json"], "--result-file"),
        (["solve", "p.json", "--objective", "max-tardiness"], "it is one of displib"),
        (["solve", "p.json", "-o", "p.json"], "would overwrite the input file"),
        (["solve", "p-2.json", "-o", "p.json", "--solutions", 2], "would overwrite"),
        (["solve", "p.json", "-o", "out.json", "--result-file", "out.json"], "share one file"),
        (["check", "s.json", "p.json"], "s.json: this is a solution"),
        (["check", NETWORK, "s.json"], "s.json: this is not the result of a network"),
        (["check", example_path("first-meet"), "s.json"], "not the result of a line"),
    ],
)
def test_wrong_use_is_one_message(run, arguments, words):
    Path("shop.txt").write_text("1 1\n0 2\n")
    shutil.copy(save("p.json", PROBLEM), "p-2.json")
    save("s.json", SOLUTION)
    status, out, err = run(*arguments)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert words in err


@pytest.mark.skipif(not reference.IS_THERE, reason=reference.ABSENT)
@pytest.mark.parametrize("name", ["smi_headway_5", "swi_1", "nor1_critical_5", "wab_small_1"])
def test_check_and_the_reference_judge_agree_on_a_real_instance(run, name):
    problem = reference.SHARED / "displib" / f"{name}.json.gz"
    judge = [sys.executable, reference.SHARED / "tools/check_displib.py", problem, "s.json"]
    assert run("solve", problem, "--method", "heuristic", "-o", "s.json")[0] == 0
    assert run("check", problem, "s.json")[1] == subprocess.check_output(judge, text=True)
