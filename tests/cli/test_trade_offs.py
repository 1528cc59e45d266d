import json
from pathlib import Path

import pytest

from meetpass import Connection, write_line, write_network
from tests.support.lines import line_of, train
from tests.support.trade_offs import late_feeder, network_with_connections

FORMATS = Path(__file__).parents[1] / "formats"


@pytest.fixture
def line(run):
    write_line(late_feeder(), "line.json")
    return "line.json"


def read(path):
    return json.loads(Path(path).read_text(encoding="utf-8"))


def keeps_all_of(new, old):
    """Every key of the old file is there, with the same value unless a clock decides it."""
    if isinstance(old, dict):
        timed = {"seconds", "effort_s", "scheduler_calls"}
        return all(k in new and (k in timed or keeps_all_of(new[k], v)) for k, v in old.items())
    if isinstance(old, list):
        return len(new) == len(old) and all(map(keeps_all_of, new, old))
    return new == old


def test_pareto_prints_the_front_and_writes_it_as_version_1_did(run, line):
    status, out, err = run("pareto", line, "-o", "front.json", "--objective", "total-tardiness")
    assert (status, err) == (0, "")
    assert out.startswith("line.json: exact front, proved")
    assert "  13      2  1\n" in out
    front = read("front.json")
    points = [(s["cost"], s["connection_value"], s["kept_connections"]) for s in front["solutions"]]
    assert points == [(10, 0, []), (13, 2, [2]), (18, 5, [1]), (21, 7, [1, 2])]
    assert keeps_all_of(front, read(FORMATS / "front-version-1.json"))


def test_a_heuristic_does_not_claim_a_proof(run, line):
    status, out, _ = run("pareto", line, "--method", "add", "-o", "front.json")
    assert (status, read("front.json")["status"]) == (0, "feasible")
    assert "front, not proved" in out
    assert "Add is a heuristic" in out


def test_compare_prints_the_ranking_and_writes_it_as_version_1_did(run, line, monkeypatch):
    monkeypatch.setattr("meetpass.decision.comparing._EFFORT_STEP_S", 1000)
    status, out, _ = run("compare", line, "-o", "out.json", "--indicators", "max-delay,total-delay")
    assert status == 0
    assert out.startswith("line.json: 2 of 2 plans efficient")
    assert "same as 1" in out
    assert keeps_all_of(read("out.json"), read(FORMATS / "comparison-version-1.json"))


@pytest.mark.parametrize(
    "command",
    [
        ["pareto", "--objective", "penalised-delay", "--penalty-after", 1, "--penalty", 30],
        ["compare", "--rounds", 0],
        ["solve", "--objective", "total-travel-time", "--limit", "max-delay=60"],
    ],
    ids=lambda command: command[0],
)
def test_the_plans_of_a_network_pass_check(run, command):
    write_network(network_with_connections(1), "network.json")
    assert run(command[0], "network.json", "-o", "out.json", *command[1:])[0] == 0
    status, out, _ = run("check", "network.json", "out.json", "--json")
    assert status == 0
    assert len(json.loads(out)["solutions"]) == len(read("out.json")["solutions"]) > 0


def test_solve_takes_limits_prints_indicators_and_writes_the_model(run, line):
    limits = "--limit", "max-delay=10", "--limit", "max-delay=30"
    more = "--indicators", "--write-mps", "model.mps", "-o", "out.json"
    status, out, _ = run("solve", line, "--objective", "total-travel-time", *limits, *more)
    assert status == 0
    assert "30 min (total-travel-time)" in out
    assert [row.split() for row in out.splitlines() if "max-delay" in row] == [
        ["max-delay", "10.00"]
    ]
    assert read("out.json")["limits"] == {"max-delay": 10}
    assert Path("model.mps").read_text().endswith("ENDATA\n")


@pytest.mark.parametrize("command", ["pareto", "compare"])
def test_no_plan_exits_with_1_and_says_why(run, command):
    trains = train("up", 1, "A 8:00, B 8:10, C 8:20"), train("down", 1, "C 8:00, B 8:10, A 8:20")
    links = [
        Connection(*ends, required=True) for ends in (("up", "down", "C"), ("down", "up", "A"))
    ]
    write_line(line_of(*trains, connections=links), "line.json")
    status, out, _ = run(command, "line.json", "-o", "out.json")
    assert (status, read("out.json")["status"]) == (1, "infeasible")
    assert out.startswith("line.json: infeasible")
    assert "connection" in out


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["pareto", "--method", "ad"], 'did you mean "add"'),
        (["pareto", "--objective", "makespan"], 'unknown objective "makespan"'),
        (["pareto", "--time-limit", "0"], "the time limit must be more than 0"),
        (["pareto", "-o", "line.json"], "would overwrite the input file"),
        (["compare", "--indicators", "max-delay"], "at least 2 different indicators"),
        (["compare", "-o", "nowhere/out.json"], "there is no folder nowhere"),
        (["solve", "--limit", "max-delay"], "must be like max-delay=20"),
        (["solve", "--limit", "max-delay=nan"], "the limit on max-delay must be from 0"),
        (["solve", "--write-mps", "a", "-o", "a"], "cannot share one file"),
        (["solve", "--write-mps", "a", "--limit", "max-delay=1"], "no model to write"),
    ],
)
def test_bad_input_exits_with_2(run, line, arguments, words):
    status, out, err = run(arguments[0], line, *arguments[1:])
    assert (status, out) == (2, "")
    assert words in err
