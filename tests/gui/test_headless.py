import signal

import pytest
from attrs import evolve
from PySide6.QtGui import QImage

from meetpass import Connection, example_path, read_line, solve, write_line
from meetpass_gui import headless
from meetpass_gui.document.storage import write_work
from meetpass_gui.headless import export_file

FIRST_MEET = example_path("first-meet")


@pytest.fixture
def no_solving(monkeypatch):
    monkeypatch.setattr(headless, "solve", lambda *_, **__: pytest.fail("it was solved"))


@pytest.mark.parametrize(
    ("suffix", "start"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("PDF", b"%PDF")]
)
def test_the_suffix_chooses_the_format(tmp_path, capsys, suffix, start):
    out = tmp_path / f"out.{suffix}"
    assert export_file(FIRST_MEET, out) == 0
    assert out.read_bytes().startswith(start)
    assert capsys.readouterr() == (f"Wrote {out}: a solution of cost 2.85, proved optimal.\n", "")


def test_a_saved_solution_is_drawn_under_the_present_names(tmp_path, capsys, no_solving):
    line = read_line(FIRST_MEET)
    write_work(tmp_path / "a.json", evolve(line, name="Renamed"), solve(line, method="heuristic"))
    assert export_file(tmp_path / "a.json", tmp_path / "a.svg") == 0
    assert "the saved solution of cost 3.20, gap" in capsys.readouterr().out
    drawing = (tmp_path / "a.svg").read_text()
    assert "Renamed" in drawing
    assert "701 +44" in drawing


def test_a_timetable_is_imported_with_its_report(tmp_path, capsys):
    path = tmp_path / "a.csv"
    path.write_text("Station,1,3\nDays,Mo-Fr,Sa\nAshby,8:00,9:00\nBrook,8:10,9:10\n")
    assert export_file(path, tmp_path / "a.svg") == 0
    assert "Ashby" in (tmp_path / "a.svg").read_text()
    assert "1 train left out (3): does not run on Monday" in capsys.readouterr().err


def test_a_stale_one_is_not(tmp_path, capsys):
    line = read_line(FIRST_MEET)
    write_work(tmp_path / "a.json", evolve(line, trains=line.trains[:1]), solve(line))
    assert export_file(tmp_path / "a.json", tmp_path / "a.png") == 0
    assert "a solution of cost 0.00" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("source", "out", "cause"),
    [
        (FIRST_MEET, "out.jpg", ".pdf, .svg or .png"),
        (FIRST_MEET, "nowhere/out.png", "there is no folder"),
        (FIRST_MEET, "folder.png", "it is a folder"),
        (FIRST_MEET, "x" * 300 + ".png", "cannot be written"),
        ("missing.json", "out.png", "no such file"),
        ("cut.json", "out.png", "cut off"),
    ],
)
def test_bad_use_is_one_line_before_solving(tmp_path, capsys, no_solving, source, out, cause):
    (tmp_path / "folder.png").mkdir()
    (tmp_path / "cut.json").write_text('{"format": "meetp')
    assert export_file(tmp_path / source, tmp_path / out) == 2
    printed = capsys.readouterr()
    assert (printed.out, printed.err.count("\n")) == ("", 1)
    assert cause in printed.err


def test_a_full_disk_is_one_line(tmp_path, capsys, monkeypatch):
    def fail(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("os.fsync", fail)
    assert export_file(FIRST_MEET, tmp_path / "a.png") == 2
    assert capsys.readouterr().err.endswith("cannot be written: No space left on device\n")
    assert not list(tmp_path.iterdir())


def test_without_a_solution_the_forecast_is_drawn(tmp_path, capsys):
    circle = [
        Connection("11", "202", "Dale", required=True),
        Connection("202", "11", "Ashby", required=True),
    ]
    write_line(evolve(read_line(FIRST_MEET), connections=circle), tmp_path / "a.json")
    assert export_file(tmp_path / "a.json", tmp_path / "a.png") == 1
    printed = capsys.readouterr()
    assert "the forecast with its conflicts" in printed.out
    assert "connection" in printed.err
    assert not QImage(str(tmp_path / "a.png")).isNull()


def test_ctrl_c_keeps_the_best_so_far(tmp_path, capsys, monkeypatch):
    def interrupt(progress):
        if progress.best is not None:
            signal.raise_signal(signal.SIGINT)

    def interrupted(line, **options):
        return solve(line, on_progress=interrupt, method="greedy", solutions=100, **options)

    monkeypatch.setattr(headless, "solve", interrupted)
    assert export_file(example_path("dense-corridor"), tmp_path / "a.png") == 0
    assert "stopped early" in capsys.readouterr().out
    assert (tmp_path / "a.png").exists()
