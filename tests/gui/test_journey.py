"""From an empty window to paper, and what may happen while the solver runs."""

import threading

import pytest
from PySide6.QtCore import Qt
from PySide6.QtPrintSupport import QPrintPreviewDialog, QPrintPreviewWidget
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from meetpass import Meetpoint, Segment, example_path, find_conflicts, read_line, write_line
from meetpass.line.editing.copying import repeat_trains
from meetpass.line.editing.stations import new_line
from meetpass.line.editing.trains import add_trains, build_train
from tests.gui.dialog_watch import press
from tests.gui.user import LEFT, field, fill_in
from tests.line.editing.lines import timings, valley

PATIENCE_MS = 30_000


def solve(user):
    with user.qtbot.waitSignal(user.document.result_changed, timeout=PATIENCE_MS):
        user.menu("Solve", "Solve")
    return user.document.result


def pick(user, row):
    table = user.workspace.solutions.panel.table
    assert table.isVisible()
    QTest.mouseClick(
        table.viewport(), LEFT, pos=table.visualRect(table.model().index(row, 0)).center()
    )


def drawn(user):
    return user.workspace.diagram.content().timetable.times.tolist()


def test_the_second_alternative_is_picked_adopted_and_undone(user):
    user.dialogs.choose_file(example_path("first-meet"))
    press(user.window.start_screen, "Open")
    before, conflicts = user.line, user.document.conflicts
    best, second, *_ = (s.timetable.times.tolist() for s in solve(user).solutions)
    assert drawn(user) == best
    pick(user, 1)
    assert drawn(user) == second != best
    assert user.workspace.conflicts.model.rowCount() == 0
    user.menu("Solve", "Adopt")
    assert user.line.call_table.planned.tolist() == second
    assert (user.document.conflicts, user.document.undo_stack.count()) == ([], 1)
    user.menu("Edit", "Undo Adopt")
    assert user.line == before
    assert user.workspace.conflicts.model.conflicts == conflicts != []


def test_a_newcomer_builds_a_line_resolves_it_and_prints_it(user, tmp_path):
    def paste_stations(dialog):
        fill_in(dialog, {"Name": "Moor line"})
        QApplication.clipboard().setText(
            "Station\tkm\r\nAsh\t0\r\nBeck\t8\r\nCrag\t20,0\r\nDyke\t28"
        )
        QTest.keyClick(field(dialog, "Stations"), Qt.Key.Key_V, Qt.KeyboardModifier.ControlModifier)
        press(dialog, "Create")

    def add_stopping_train(dialog):
        fill_in(dialog, {"Class": "Regional", "Departure": "8.15"})
        press(dialog, "Stop Everywhere")
        press(dialog, "Add")

    def look_at_the_pages(dialog):
        assert isinstance(dialog, QPrintPreviewDialog)
        user.qtbot.waitUntil(lambda: dialog.findChild(QPrintPreviewWidget).pageCount() > 0)
        dialog.reject()

    user.dialogs.expect(paste_stations)
    user.keys("Return")
    user.dialogs.expect(add_stopping_train)
    user.keys("Return")
    assert timings(user.line, "201") == "Ash 8:15, Beck 8:21-8:22, Crag 8:31-8:32, Dyke 8:38"
    user.answer("Reverse")
    user.menu("Train", "Reverse")
    user.keys("Ctrl+4", "Ctrl+A")
    user.answer("Repeat", {"Every": "40", "Copies": "2"})
    user.menu("Train", "Repeat")
    assert (len(user.line.trains), len(user.line.turnarounds)) == (6, 3)
    assert user.document.conflicts

    result = solve(user)
    assert result.status == "optimal"
    user.click_tab(user.workspace.pages, "Compare")
    user.qtbot.waitUntil(lambda: user.workspace.solutions.compare.differences.rowCount() > 0)
    user.click_tab(user.workspace.pages, "Diagram")
    user.dialogs.choose_file(tmp_path / "moor.json")
    user.keys("Ctrl+S", "Ctrl+W")
    user.menu("File", "Open Recent", "moor.json")
    assert [s.cost for s in user.document.result.solutions] == [s.cost for s in result.solutions]
    pick(user, 0)
    user.menu("Solve", "Adopt")

    user.dialogs.choose_file(tmp_path / "moor.pdf")
    user.dialogs.expect(lambda page_setup: page_setup.accept())
    user.menu("File", "Export Diagram")
    assert (tmp_path / "moor.pdf").read_bytes().startswith(b"%PDF")
    user.dialogs.expect(lambda page_setup: page_setup.accept())
    user.dialogs.expect(look_at_the_pages)
    user.menu("File", "Print")
    user.dialogs.press("Save")
    user.menu("File", "Quit")
    saved = read_line(tmp_path / "moor.json")
    assert (saved.name, len(saved.trains), find_conflicts(saved)) == ("Moor line", 6, [])


def test_an_edit_puts_the_solution_away_and_makes_it_stale(user):
    user.menu("File", "Open Example", "First meet")
    solve(user)
    user.enter(user.tables.trains, 0, "Departs", "751")
    assert drawn(user) == user.line.call_table.forecast.tolist()
    assert user.workspace.solutions.alternatives.is_stale
    user.keys("Ctrl+Z")
    assert not user.workspace.solutions.alternatives.is_stale


@pytest.fixture
def solving(user):
    """In the middle of a search that would not end by itself."""
    stations = [Meetpoint(f"S{n}", 9 * n + n * n % 5, 2 if 0 < n < 14 else None) for n in range(15)]
    line = new_line("Crowded", stations, Segment(headway_s=120))
    runs = [("1", "Express", ("S0", "S14")), ("2", "Freight", ("S14", "S0"))]
    line = add_trains(line, [build_train(line, *run, 6 * 3600) for run in runs])
    user.document.replace(repeat_trains(line, ["1", "2"], 1740, 24))
    user.workspace.solutions.panel.form.time_limit.setValue(0)
    user.threads_before = set(threading.enumerate())
    user.keys("F5")
    shown = user.workspace.solutions.shown_content
    user.qtbot.waitUntil(lambda: shown() is not None, timeout=PATIENCE_MS)
    assert user.document.result is None
    return user


def search_has_ended(user):
    started = set(threading.enumerate()) - user.threads_before
    return not [thread for thread in started if not thread.name.startswith("recovery")]


def test_editing_during_a_solve(solving):
    solving.enter(solving.tables.trains, 0, "Departs", "555")
    if solving.document.result is None:
        with solving.qtbot.waitSignal(solving.document.result_changed, timeout=PATIENCE_MS):
            solving.keys("Shift+F5")
    assert timings(solving.line, "1").startswith("S0 5:55")
    assert solving.workspace.solutions.alternatives.is_stale
    assert drawn(solving) == solving.line.call_table.forecast.tolist()


def test_opening_another_file_during_a_solve(solving, tmp_path):
    write_line(valley(), tmp_path / "valley.json")
    solving.dialogs.choose_file(tmp_path / "valley.json")
    solving.keys("Ctrl+O")
    solving.qtbot.waitUntil(lambda: search_has_ended(solving), timeout=PATIENCE_MS)
    solving.qtbot.wait(150)
    assert (solving.line, solving.document.result) == (valley(), None)
    assert drawn(solving) == valley().call_table.forecast.tolist()
    assert not solving.window.isWindowModified()


def test_quitting_during_a_solve(solving):
    solving.keys("Ctrl+Q")
    assert not solving.window.isVisible()
    assert search_has_ended(solving)
