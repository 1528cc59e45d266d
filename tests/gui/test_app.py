"""The command `meetpass-gui`."""

import os
import subprocess
import sys

import pytest

from meetpass import __version__, example_path

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="elsewhere there is always a display")


def command(*arguments, **variables):
    """Run without a display."""
    hidden = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    environment = {name: value for name, value in os.environ.items() if name not in hidden}
    return subprocess.run(
        [sys.executable, "-m", "meetpass_gui", *map(str, arguments)],
        env=environment | variables,
        capture_output=True,
        text=True,
        timeout=60,
    )


def test_version():
    assert command("--version").stdout == f"meetpass-gui {__version__}\n"


def test_export_needs_no_display(tmp_path):
    outcome = command(example_path("first-meet"), "--export", tmp_path / "out.png")
    assert outcome.returncode == 0, outcome.stderr
    assert (tmp_path / "out.png").read_bytes().startswith(b"\x89PNG")


def test_export_takes_the_kind_of_a_job_shop(tmp_path):
    (tmp_path / "shop.txt").write_text("2 2\n0 3  1 3\n1 3  0 3\n")
    outcome = command(
        tmp_path / "shop.txt", "--jobshop", "blocking", "--export", tmp_path / "a.pdf"
    )
    assert (outcome.returncode, outcome.stderr) == (0, "")
    assert "cost 12.00" in outcome.stdout


@pytest.mark.parametrize(
    ("content", "out", "words"),
    [("{", "out.svg", "cut off"), ("{", "out.doc", ".png, .svg or .pdf")],
)
def test_bad_input_to_export_is_one_line(tmp_path, content, out, words):
    (tmp_path / "line.json").write_text(content)
    outcome = command(tmp_path / "line.json", "--export", tmp_path / out)
    assert (outcome.returncode, outcome.stderr.count("\n")) == (2, 1)
    assert words in outcome.stderr
    assert not (tmp_path / out).exists()


@on_linux
@pytest.mark.parametrize("variables", [{}, {"QT_QPA_PLATFORM": "missing"}])
def test_without_a_display_it_says_what_to_do(variables):
    outcome = command(**variables)
    assert (outcome.returncode, outcome.stderr.count("\n")) == (2, 1)
    assert "--export" in outcome.stderr
