"""The charts and the pages of a network."""

import json

import numpy as np
import pytest
from PySide6.QtGui import QContextMenuEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from meetpass import parse_time, read_network
from meetpass.formats.any_file import judge_solutions
from meetpass_gui.network.bars import train_colour
from meetpass_gui.network.chart import Bars, tiers_of
from meetpass_gui.theme import apply_theme
from tests.gui.network.networks import ODD, displib, one_loop, write
from tests.gui.solutions.dispatcher import cells, choose, click_row
from tests.gui.user import LEFT, entry


def click(signaller, time, lane, how=QTest.mouseClick):
    point = signaller.point(parse_time(time), lane).toPoint()
    how(signaller.desk.chart.canvas(), LEFT, pos=point)


@pytest.mark.parametrize("theme", ["light", "dark"])
def test_bars_have_their_trains_colours_and_conflicts_are_red(loop, theme):
    loop.user.menu("View", "Theme", theme.capitalize())
    try:
        picture = loop.desk.chart.canvas().grab().toImage()
    finally:
        apply_theme("light")

    def colour(time, lane, down=0):
        point = loop.point(parse_time(time), lane).toPoint()
        return picture.pixelColor(point.x(), point.y() + down)

    assert colour("8:01", "East").name() == train_colour(1, theme == "dark").name()
    assert colour("8:03", "West").name() == train_colour(0, theme == "dark").name()
    beside_the_bars = colour("8:06:25", "P1", 25)
    assert beside_the_bars.red() > beside_the_bars.blue() + 20


def test_the_chart_and_the_lists_select_the_same(loop):
    desk = loop.desk
    click(loop, "8:01", "East")
    assert desk.tables.current_train() == 1
    assert cells(desk.tables.visit_table)[1] == ["P1", "08:05:30", "08:06:30", ""]
    click(loop, "8:06:15", "P1")
    assert desk.conflicts.selected().trains == ("12", "11")
    assert desk.conflicts.explanation.text() == "11 enters P1 while 12 blocks it."
    loop.user.keys("Esc")
    desk.chart.show_time_range(0, 600)
    loop.user.keys("F8")
    assert desk.chart.surface.selection.conflict == desk.conflicts.selected() is not None
    assert desk.chart.time_range()[0] < parse_time("8:06") < desk.chart.time_range()[1]


def test_the_view_menu_zooms_the_chart_that_is_seen(loop):
    span = np.diff(loop.desk.chart.time_range())
    loop.user.menu("View", "Zoom In")
    assert np.diff(loop.desk.chart.time_range()) == pytest.approx(span / 1.5)


def test_a_double_click_follows_the_route_and_the_chooser_another(loop):
    route = loop.desk.route
    click(loop, "8:01", "East", QTest.mouseDClick)
    loop.wait(lambda: route.isVisible() and route.view.chart is not None)
    assert route.view.chart.lanes == ["East", "P1", "West"]
    assert set(route.view.chart.lines.train) == {0, 1}
    assert [conflict.place for conflict in route.view.chart.conflicts] == ["P1"]
    choose(route.chooser, "11")
    loop.wait(lambda: route.view.chart.lanes == ["West", "P1", "East"])
    assert loop.desk.tables.current_train() == 0


def test_a_right_click_delays_a_train(loop):
    canvas, point = loop.desk.chart.canvas(), loop.point(parse_time("8:01"), "East").toPoint()
    reason = QContextMenuEvent.Reason.Mouse
    QApplication.sendEvent(canvas, QContextMenuEvent(reason, point, canvas.mapToGlobal(point)))
    menu = QApplication.activePopupWidget()
    QTest.mouseClick(menu, LEFT, pos=menu.actionGeometry(entry(menu, "Delay 12")).center())
    loop.user.return_to_window()
    loop.user.type("6\n")
    assert loop.document.network.entrance_delay(1) == 360


def test_delays_and_reroutings_by_train(loop):
    loop.solve({"Objective": "Total delay", "Solutions": "1"})
    page = loop.open_page("Delays")
    loop.wait(lambda: page.train_table.model().rowCount() == 2)
    assert [row[:2] for row in cells(page.train_table)] == [["11", "2.0"], ["12", "0.5"]]
    assert cells(page.rerouting_table) == [["08:05", "12", "P2", "P1"]]
    click_row(page.train_table, 0)
    assert cells(page.rerouting_table) == []


def test_two_plans_are_compared(loop):
    loop.solve({"Objective": "Total delay", "Solutions": "2"})
    overview = loop.open_page("Alternatives")
    loop.wait(lambda: 1 in overview.view.cards.pictures)
    assert overview.view.cards.captions[1] == "2 differences from Solution 1"
    page = loop.open_page("Compare")
    loop.wait(lambda: page.table.model().rowCount() > 0)
    assert [row[2:] for row in cells(page.table)] == [
        ["12", "via P2", "via P1"],
        ["11", "via P1", "via P2"],
    ]
    one, other = (side.view for side in page.sides)
    lanes = [v.chart.middles.tolist().index(v.chart.rings[0].position) for v in (one, other)]
    assert [one.chart.lanes[lane] for lane in lanes] == ["P2", "P1"]
    click_row(page.table, 0)
    assert one.time_range() == pytest.approx(other.time_range())
    choose(page.arrangement, "Overlaid")
    assert (one.chart.rival_name, other.isVisible()) == ("Solution 2", False)
    assert 0 < len(one.chart.rival) < len(other.chart.boxes)


def test_a_solution_is_exported_for_displib(signaller, tmp_path):
    signaller.open(write(tmp_path / "a.json", displib()))
    signaller.solve()
    signaller.user.dialogs.choose_file(tmp_path / "out.json")
    signaller.user.menu("File", "Export Solutions")
    assert json.loads((tmp_path / "out.json").read_text()).keys() == {"objective_value", "events"}
    (judged,) = judge_solutions(read_network(tmp_path / "a.json"), tmp_path / "out.json")
    assert judged.cost == 50


def test_the_chart_that_is_seen_is_exported_with_plain_names(signaller, tmp_path):
    signaller.open(write(tmp_path / "a.json", one_loop(first=ODD, loop="<i>P&2")))
    tip = signaller.desk.chart.surface.tip_at(signaller.point(parse_time("8:03"), "West"))
    assert tip == f"{ODD} +2\nWest\n08:02 – 08:06"
    for page, text in (
        ("Blocking Times", "&lt;i&gt;P&amp;2"),
        ("Route", "route of &lt;b&gt;R&amp;D"),
    ):
        signaller.open_page(page)
        signaller.user.dialogs.choose_file(tmp_path / f"{page}.svg")
        signaller.user.dialogs.press("OK")
        signaller.user.keys("Ctrl+E")
        assert text in (tmp_path / f"{page}.svg").read_text(encoding="utf-8")


def test_bars_that_overlap_share_their_lane():
    lane, start, free = np.array([[0, 0, 0, 0, 1], [0, 2, 5, 9, 0], [4, 9, 7, 10, 9]])
    tiers = tiers_of(Bars(lane, lane, start, free, free))
    assert tiers.tolist() == [[0, 0.5], [0.5, 1], [0, 0.5], [0, 1], [0, 1]]
