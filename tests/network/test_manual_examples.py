import json
import re
from pathlib import Path

from meetpass import read_network, solve

MANUAL = (Path(__file__).parents[2] / "docs/networks.md").read_text(encoding="utf-8")


def blocks(language):
    return re.findall(rf"```{language}\n(.*?)```", MANUAL, re.DOTALL)


def test_the_files_open_and_need_a_decision(tmp_path):
    costs = {}
    for text in blocks("json"):
        (path := tmp_path / "example.json").write_text(text, encoding="utf-8")
        costs[json.loads(text)["name"]] = solve(read_network(path)).best.cost
    assert costs == {"One loop": 50 / 60, "One block": 55}


def test_the_python_example_runs(capsys):
    (code,) = blocks("python")
    exec(code, {})
    assert capsys.readouterr().out.startswith("optimal 55 [('a in',")
