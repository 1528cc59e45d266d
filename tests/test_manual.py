"""The examples in the manual run, and its links lead somewhere."""

import json
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

from meetpass import find_conflicts
from meetpass.formats.line_file import line_from_json

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    text = (ROOT / page).read_text(encoding="utf-8")
    return re.findall(rf"```{language}\n(.*?)```", text, re.DOTALL)


def test_the_python_example_runs(capsys):
    (code,) = blocks("docs/python-api.md", "python")
    exec(code, {})
    assert "optimal" in capsys.readouterr().out


def test_the_example_file_opens_and_has_a_conflict():
    (text,) = blocks("docs/line-file.md", "json")
    assert [conflict.kind for conflict in find_conflicts(line_from_json(json.loads(text)))] == [
        "meet"
    ]


@pytest.mark.parametrize(
    "session", blocks("docs/command-line.md", "console"), ids=lambda s: s.split()[2]
)
def test_the_commands_print_what_the_manual_shows(session):
    def without_effort(text):
        return re.sub(r"\([\d.]+ s\)|Search .*", "", text)

    command, shown = session.split("\n", 1)
    words = [sys.executable, "-m", *shlex.split(command)[1:]]
    printed = subprocess.run(words, cwd=ROOT, capture_output=True, text=True).stdout
    assert without_effort(printed) == without_effort(shown)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    broken = []
    for link in re.findall(r"\]\(([^)]+)\)", page.read_text(encoding="utf-8")):
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            broken.append(link)
    assert broken == []


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}
