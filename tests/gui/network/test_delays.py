"""Editing entrance delays, and keeping them."""

from PySide6.QtWidgets import QApplication

from meetpass import parse_time, read_network
from tests.gui.network.conftest import Signaller
from tests.gui.network.networks import displib, write
from tests.gui.user import column, complaint


def test_a_delay_moves_the_train_and_outdates_the_solutions_until_it_is_undone(loop):
    loop.solve()
    loop.set_delay(0, "20")
    bars = loop.desk.chart.chart.bars
    assert bars.start[bars.train == 0].min() == parse_time("8:20")
    assert column(loop.trains, "Enters") == ["08:20", "08:00:30"]
    assert loop.desk.conflicts.model.conflicts == []
    assert loop.staleness.startswith("Stale")
    assert not loop.feature.export.isEnabled()
    loop.user.keys("Ctrl+Z")
    loop.wait_for_the_chart()
    assert (loop.staleness, column(loop.trains, "Entrance delay")) == ("", ["2 min", ""])
    assert not loop.user.window.isWindowModified()


def test_a_wrong_delay_changes_nothing(loop):
    before = loop.document.network
    loop.user.enter(loop.trains, 0, "Entrance delay", "-3")
    assert "negative" in complaint(loop.trains)
    assert loop.document.network is before


def test_delays_are_pasted_and_cleared_in_one_step(loop):
    loop.user.paste(loop.trains, 0, "Train", "11\t90 s\n12\t4")
    assert column(loop.trains, "Entrance delay") == ["1 min 30 s", "4 min"]
    loop.user.keys("Ctrl+A", "Del")
    assert column(loop.trains, "Entrance delay") == ["", ""]
    assert (column(loop.trains, "Train"), loop.document.undo_stack.count()) == (["11", "12"], 2)
    loop.user.keys("Ctrl+F")
    loop.user.type("12")
    assert column(loop.trains, "Train") == ["12"]


def test_closing_asks_and_saves(loop, tmp_path):
    loop.set_delay(1, "3")
    loop.user.dialogs.press("Save")
    loop.user.keys("Ctrl+W")
    assert read_network(tmp_path / "loop.json").entrance_delay(1) == 180
    assert loop.user.window.start_screen.isVisible()


def test_a_displib_file_is_not_overwritten_unasked(signaller, tmp_path):
    path = write(tmp_path / "a.json.gz", displib())
    signaller.open(path)
    signaller.set_delay(1, "7")
    signaller.user.dialogs.press("Overwrite")
    signaller.user.keys("Ctrl+S")
    assert "later earliest starts" in signaller.user.dialogs.messages[0]
    assert read_network(path).stated.earliest.tolist() == [0, 0, 0, 7, 0, 0]
    assert not signaller.user.window.isWindowModified()


def test_delays_are_recovered_though_the_format_has_none(signaller, start_window, tmp_path):
    signaller.open(write(tmp_path / "a.json", displib()))
    signaller.set_delay(1, "7")
    signaller.user.window.shut_down(keep_recovery=True)
    QApplication.processEvents()
    later = Signaller(start_window())
    later.user.dialogs.press("Recover")
    later.user.window.begin(None)
    assert column(later.trains, "Entrance delay") == ["", "7"]
    assert column(later.trains, "Enters") == ["0", "7"]
    assert (later.document.network.name, later.document.path) == ("a", tmp_path / "a.json")
