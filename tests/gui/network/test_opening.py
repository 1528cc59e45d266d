"""Each kind of network, by each way into the window."""

import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent

from meetpass import example_path
from meetpass_gui.headless import export_file
from tests.gui.dialog_watch import press
from tests.gui.network.networks import GRAPH, JOB_SHOP, displib, one_loop, write
from tests.gui.user import bare, entry


def titles(tabs):
    return [tabs.tabText(n) for n in range(tabs.count())]


def menus(user):
    return [bare(a.text()) for a in user.window.menuBar().actions() if a.isVisible()]


@pytest.mark.parametrize(
    ("name", "content", "lanes", "cost"),
    [
        ("a.json", one_loop(), ["West", "P1", "P2", "East"], "0.50"),
        ("a.json", GRAPH, ["a", "b"], "55"),
        ("a.json.gz", displib(), ["a", "b"], "50"),
    ],
    ids=["network", "graph", "displib"],
)
def test_it_opens_with_its_conflicts_and_is_solved(signaller, tmp_path, name, content, lanes, cost):
    signaller.open(write(tmp_path / name, content))
    chart = signaller.desk.chart.chart
    assert chart.lanes == lanes
    assert chart.conflicts == signaller.desk.conflicts.model.conflicts != []
    assert f"forecast: {len(chart.conflicts)}" in signaller.user.window.totals.text()
    signaller.solve()
    assert (signaller.rows[0][1], signaller.rows[0][-1]) == (cost, "Optimal")
    assert signaller.desk.chart.chart.conflicts == []
    assert not signaller.user.window.isWindowModified()


@pytest.mark.parametrize(
    ("choice", "makespan"),
    [
        ("Classic: in a buffer, so that its machine is free", "6"),
        ("Blocking: on its machine, and jobs may not swap, like trains", "12"),
    ],
)
def test_the_kind_of_a_job_shop_is_asked(signaller, tmp_path, choice, makespan):
    signaller.user.dialogs.choose_file(write(tmp_path / "shop.txt", JOB_SHOP))
    signaller.user.dialogs.expect(lambda dialog: (press(dialog, choice), press(dialog, "Open")))
    signaller.user.menu("File", "Open")
    signaller.solve()
    assert signaller.rows[0][1] == makespan
    assert not signaller.panel.form.horizon.isEnabled()


def test_a_job_shop_that_is_cancelled_leaves_the_work_open(loop, tmp_path):
    before = loop.document.network
    loop.user.dialogs.press("Cancel")
    assert not loop.user.window.files.open(write(tmp_path / "shop.txt", JOB_SHOP))
    assert loop.document.network is before


def test_the_window_changes_between_networks_and_lines(loop):
    user = loop.user
    loop.solve()
    assert titles(user.workspace.pages)[:2] == ["Blocking Times", "Route"]
    assert not {"Line", "Train"} & set(menus(user))
    user.keys("Ctrl+T", "Ctrl+Shift+A")
    user.menu("File", "Open Example", "First meet")
    assert titles(user.workspace.pages)[0] == "Diagram"
    assert {"Line", "Train"} <= set(menus(user))
    assert (loop.rows, loop.panel.form.objective.currentText()) == ([], "Weighted delay")
    assert entry(entry(user.window.menuBar(), "Train").menu(), "Add Train").isEnabled()
    user.menu("File", "Open Recent", "loop.json")
    loop.wait_for_the_chart()
    assert loop.panel.form.objective.currentText() == "Worst consecutive delay"
    user.menu("File", "Open Example", "Harwick junction")
    assert (loop.document.network.name, loop.document.path) == ("Harwick Junction", None)


def test_a_dropped_file_is_opened(signaller, tmp_path):
    mime, window = QMimeData(), signaller.user.window
    mime.setUrls([QUrl.fromLocalFile(str(write(tmp_path / "a.json.gz", displib())))])
    how = Qt.DropAction.CopyAction, mime, Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
    window.dropEvent(QDropEvent(QPointF(9, 9), *how))
    signaller.wait(lambda: signaller.desk is not None)
    assert window.windowTitle().startswith("a.json.gz")


def test_a_malformed_network_is_explained(signaller, tmp_path):
    problem = displib()
    problem["trains"][1][0]["successors"] = [7]
    signaller.user.dialogs.press("OK")
    assert not signaller.user.window.files.open(write(tmp_path / "a.json", problem))
    assert "train 1" in signaller.user.dialogs.messages[0]


def test_infeasible_input_names_the_trains(signaller, tmp_path):
    signaller.open(write(tmp_path / "a.json", displib(("x", "ab", "ba"), on_the_line=True)))
    signaller.solve()
    assert "trains 1 and 2" in signaller.panel.failure.label.text()


def test_a_network_without_trains_has_nothing_to_solve(signaller, tmp_path):
    signaller.open(write(tmp_path / "a.json", one_loop() | {"trains": []}))
    for title in ("Route", "Blocking Times"):
        signaller.open_page(title).repaint()
    assert not signaller.feature.actions[0].isEnabled()


def test_opening_a_line_during_a_search_ends_it(signaller):
    assert signaller.user.window.files.open(example_path("harwick-junction"))
    signaller.set_options({"Time limit": "0", "Solutions": "100"})
    signaller.user.keys("F5")
    run = signaller.feature.alternatives.run
    assert signaller.user.window.files.open(example_path("first-meet"))
    signaller.wait(run.outcome.done)
    assert run.stop.is_set()
    assert signaller.feature.alternatives.plans == []


def test_export_without_a_window(qapp, tmp_path, capsys):
    assert export_file(write(tmp_path / "a.txt", JOB_SHOP), tmp_path / "a.svg", "blocking") == 0
    assert "cost 12.00, proved optimal" in capsys.readouterr().out
    assert ">a (blocking)<" in (tmp_path / "a.svg").read_text()
    jammed = write(tmp_path / "b.json", displib(("ab", "ba"), on_the_line=True))
    assert export_file(jammed, tmp_path / "b.pdf") == 1
    assert "trains 0 and 1" in capsys.readouterr().err
