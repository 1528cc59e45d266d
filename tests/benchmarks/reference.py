"""The reference material in ../shared: instances, their marks, the judge and the peer."""

import csv
import importlib.util
import json
import os
import platform
import subprocess
import sys
import tempfile
from functools import cache
from pathlib import Path
from typing import NamedTuple

from meetpass import Line
from meetpass.formats.line_file import line_from_json, line_to_json
from meetpass.formats.result_file import result_to_json

SHARED = Path(os.environ.get("MEETPASS_SHARED", Path(__file__).parents[3] / "shared"))
IS_THERE = (SHARED / "tools/check_line.py").exists()
ABSENT = f"skipped: the reference instances are not in {SHARED}"


class Instance(NamedTuple):
    name: str
    path: Path
    line: Line
    document: dict
    """The line as the judge is given it."""
    mark: float | None
    is_proven: bool
    published: dict

    def reaches_mark(self, cost):
        return cost <= self.mark + 1e-3


@cache
def instances(folder):
    """A file that repeats ids comes twice: whole, and as the judge and its mark read it.

    The judge keeps only the last train of each id, so it cannot judge a plan for all of them.
    """
    found = {}
    with (SHARED / folder / "marks.csv").open(encoding="utf-8") as file:
        for row in csv.DictReader(file):
            name, path = row["name"], SHARED / folder / f"{row['name']}.json"
            document = json.loads(path.read_text(encoding="utf-8"))
            trains = list({train["id"]: train for train in document["trains"]}.values())
            if len(trains) < len(document["trains"]):
                line = line_from_json(document, on_notice=len)
                found[name] = Instance(name, path, line, line_to_json(line), None, False, row)
                name, document = f"{name}, {len(trains)} ids", {**document, "trains": trains}
            marks = float(row["cost"]), row["proven"] == "yes", row
            found[name] = Instance(name, path, line_from_json(document), document, *marks)
    return found


def starting_with(*prefixes):
    both = {**instances("lines"), **instances("norway")}
    return [both[name] for prefix in prefixes for name in both if name.startswith(prefix)]


@cache
def _judge():
    sys.dont_write_bytecode = True
    spec = importlib.util.spec_from_file_location("check_line", SHARED / "tools/check_line.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def judged(instance, result):
    """The result, once the judge has passed it and it agrees with any proven mark."""
    faults = list(_judge().faults(_judge().Line(instance.document), result_to_json(result)))
    if instance.is_proven and result.objective == "weighted-tardiness":
        faults += ["bound above the proven mark"] * (not instance.reaches_mark(result.lower_bound))
    if faults:
        raise AssertionError(f"{instance.name}: {faults[:3]}")
    return result


def peer(instance, time_limit=60):
    """The CP-SAT baseline's status, seconds and costs, or None without OR-Tools."""
    if importlib.util.find_spec("ortools") is None:
        return None
    with tempfile.TemporaryDirectory() as folder:
        words = [SHARED / "tools/cpsat_baseline.py", instance.path, Path(folder, "result.json")]
        command = [sys.executable, "-B", *words, "--time-limit", str(time_limit)]
        return json.loads(subprocess.check_output(command))


def print_table(title, header, rows):
    print(f"\n### {title}\n\n| {' | '.join(header)} |\n|{'---|' * len(header)}", flush=True)
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)


def run_sections(sections):
    """Run the sections named on the command line, or all."""
    if not IS_THERE:
        print(ABSENT)
        return
    by_name = {section.__name__: section for section in sections}
    if not set(sys.argv[1:]) <= by_name.keys():
        sys.exit(f"the sections are: {' '.join(by_name)}")
    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}")
    for name in sys.argv[1:] or by_name:
        by_name[name]()
