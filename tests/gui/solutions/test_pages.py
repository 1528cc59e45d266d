from typing import get_args

import numpy as np
import pytest
from attrs import evolve
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractItemView, QApplication, QComboBox, QHeaderView, QLabel

from meetpass import Delay, example_path, parse_time, read_line
from meetpass.line.waits import Cause, Wait, describe_cause
from meetpass_gui.solutions.words import Words
from meetpass_gui.theme import apply_theme
from tests.gui.solutions.dispatcher import Dispatcher, cells, choose, click_row
from tests.gui.user import LEFT

PAGES = ["Alternatives", "Compare", "Delays", "Timetable"]


def rename(dispatcher, *ids):
    line = dispatcher.document.line
    trains = [evolve(train, id=name) for train, name in zip(line.trains, ids, strict=True)]
    dispatcher.document.apply("Rename", evolve(line, trains=trains))


def marks(side):
    return [(mark.text, mark.meetpoint) for mark in side.view.content().marks]


@pytest.mark.parametrize("title", PAGES)
def test_an_empty_page_says_what_to_do_and_does_it(dispatcher, title):
    page = dispatcher.open_page(title)
    assert page.hint.text().startswith("Solve")
    dispatcher.press(page.solve_button)
    dispatcher.wait_for_the_end()
    dispatcher.wait(page.body.isVisible)
    kinds = QComboBox, QAbstractItemView
    controls = [control for kind in kinds for control in page.findChildren(kind)]
    seen = [c for c in controls if c.isVisible() and not isinstance(c, QHeaderView)]
    assert seen
    assert all(control.accessibleName() for control in seen)
    dispatcher.document.replace(evolve(dispatcher.document.line))
    dispatcher.open_page(title)
    assert page.hint.isVisible()


def test_a_line_without_trains_cannot_be_solved(dispatcher):
    dispatcher.document.apply("Delete", evolve(dispatcher.document.line, trains=()))
    assert "Add some trains" in dispatcher.open_page("Compare").hint.text()
    assert not dispatcher.panel.solve_button.isEnabled()


def test_the_small_diagrams_follow_the_pick_and_make_it(solved, qtbot):
    page = solved.open_page("Alternatives")
    cards = page.view.cards
    solved.wait(lambda: len(cards.pictures) == 6)
    assert cards.pictures[0] != cards.pictures[1]
    assert cards.cards[0].verdict == "Cost 2.85 · Optimal"
    assert cards.captions[1] == "2 differences from Solution 1"
    click_row(page.view, 2)
    assert solved.panel.table.selected_row() == 2
    solved.user.keys("F7")
    assert page.view.currentIndex().row() == 3
    with qtbot.waitSignal(solved.feature.diagram_wanted):
        QTest.keyClick(page.view, Qt.Key.Key_Return)


def test_pictures_and_chart_follow_the_theme(solved):
    page, palette = solved.open_page("Alternatives"), QApplication.palette()

    def lightness():
        picture = page.view.cards.pictures.get(0)
        return picture.pixelColor(0, 0).lightness() if picture else 255

    try:
        apply_theme("dark")
        solved.wait(lambda: lightness() < 100)
        assert page.chart.plot.backgroundBrush().color().lightness() < 100
    finally:
        QApplication.setPalette(palette)


def test_the_chart_grows_during_a_solve_and_ends_at_the_result(solving):
    chart = solving.open_page("Alternatives").chart
    begun = chart.cost.getData()[0][-1]
    solving.wait(lambda: chart.cost.getData()[0][-1] > begun)
    solving.press(solving.panel.stop_button)
    solving.wait_for_the_end()
    result = solving.document.result
    solving.wait(lambda: chart.cost.getData()[1][-1] == result.best.cost)
    assert (np.diff(chart.cost.getData()[1]) <= 0).all()
    assert chart.bound.getData()[1][-1] == result.lower_bound


@pytest.fixture
def compare(solved):
    page = solved.open_page("Compare")
    choose(page.other, "Heuristic")
    solved.wait(lambda: page.sides[1].caption.text().startswith("B: Heuristic"))
    return page


def test_what_differs_is_listed_and_ringed(compare):
    assert cells(compare.table) == [
        ["1", "08:24", "701, 202", "meet at Carr", "meet at Brook"],
        ["2", "08:47", "701, 204", "204 leaves Dale after 701", "meet at Carr"],
    ]
    assert marks(compare.sides[0]) == [("1", 2), ("2", 3)]
    assert marks(compare.sides[1]) == [("1", 1), ("2", 2)]


def test_a_difference_is_shown_on_linked_axes(solved, compare):
    one, other = (side.view for side in compare.sides)
    click_row(compare.table, 1)
    assert one.time_range() == pytest.approx(other.time_range())
    assert parse_time("8:20") < one.time_range()[0] < parse_time("8:47") < one.time_range()[1]
    solved.press(compare.whole)
    assert one.time_range()[0] < parse_time("7:50")
    assert one.time_range() == pytest.approx(other.time_range())


def test_two_plans_overlaid_and_swapped(solved, compare):
    result, view = solved.document.result, compare.sides[0].view
    choose(compare.arrangement, "Overlaid")
    assert not compare.sides[1].isVisible()
    assert view.content().reference is result.heuristic.timetable
    assert [text for text, _ in marks(compare.sides[0])] == ["1A", "2A", "1B", "2B"]
    assert view.content().rival == "Heuristic"
    solved.press(compare.swap)
    solved.wait(lambda: view.content().timetable is result.heuristic.timetable)
    assert view.content().reference is result.best.timetable


def test_the_plan_picked_at_the_side_is_compared(solved, compare):
    click_row(solved.panel.table, 3)
    solved.wait(lambda: compare.sides[1].caption.text().startswith("B: Solution 4"))
    assert compare.sides[0].caption.text().startswith("A: Solution 1")


def test_the_view_menu_reaches_the_comparison(solved, compare):
    solved.user.menu("View", "Flip the Line")
    solved.wait(lambda: all(side.view.options().flipped for side in compare.sides))


def test_delay_by_train_and_who_waits_for_whom(solved):
    page = solved.open_page("Delays")
    solved.wait(lambda: bool(page.delays.rows))
    assert cells(page.train_table)[:2] == [
        ["202", "12.0", "2.40", "5.0", ""],
        ["701", "9.0", "0.45", "44.0", ""],
    ]
    assert cells(page.wait_table) == [
        ["08:04", "701", "at Brook", "9 min", "to let 11 pass"],
        ["08:13", "202", "at Carr", "12 min", "to meet 11, 701"],
    ]
    click_row(page.train_table, 0)
    assert [row[1] for row in cells(page.wait_table)] == ["202"]
    choose(page.chooser, "Heuristic")
    solved.wait(lambda: cells(page.train_table)[0][:2] == ["701", "44.0"])
    assert solved.drawn.title.endswith("Heuristic")
    assert page.wait_heading.text().startswith("Where 202 waits")
    header = page.train_table.horizontalHeader()
    QTest.mouseClick(header.viewport(), LEFT, pos=header.rect().topLeft() + QPoint(12, 8))
    assert [row[0] for row in cells(page.train_table)] == ["701", "11", "202", "204"]


def test_every_cause_of_waiting_has_the_command_line_s_words():
    for cause in get_args(Cause):
        wait = Wait("1", "A", False, 0, 60, cause, ("2", "3"))
        assert Words().cause(wait) == describe_cause(wait)


def test_a_train_s_own_delay_is_told_apart(dispatcher):
    line = evolve(dispatcher.document.line, disturbances=[Delay("204", "Dale", 3600)])
    dispatcher.document.apply("Delay", line)
    dispatcher.solve()
    page = dispatcher.open_page("Delays")
    dispatcher.wait(lambda: bool(page.delays.rows))
    assert cells(page.train_table)[0][:3] == ["204", "60.0", "60.0"]


def test_the_timetable_marks_what_has_changed(solved):
    page = solved.open_page("Timetable")
    assert cells(page.table)[:3] == [["07:50", "08:04"], ["08:04", "08:11"], ["08:13  +9", "08:11"]]
    tints = [page.times.index(row, 0).data(Qt.ItemDataRole.BackgroundRole) for row in (1, 2, 3)]
    assert tints[0] is None
    assert tints[1].alpha() > tints[2].alpha()
    choose(page.direction, "Towards Ashby")
    QTest.keyClick(page.only_changed, Qt.Key.Key_Space)
    times = ["08:02", "08:12", "08:25  +12", "08:33  +12", "08:34  +12", "08:44  +12"]
    solved.wait(lambda: cells(page.table) == [[time] for time in times])


def test_a_train_has_times_only_where_it_runs(planner):
    dispatcher = Dispatcher(planner)
    dispatcher.solve()
    page = dispatcher.open_page("Timetable")
    assert [row[1] for row in cells(page.table)] == [None, None, "08:30", "08:45", None, None]


def test_copies_are_safe_for_a_spreadsheet(solved):
    rename(solved, "=1+1", "@急行", "+3", "-x")
    page = solved.open_page("Timetable")
    solved.press(page.copy_button)
    rows = QApplication.clipboard().text().split("\n")
    assert rows[0] == "\t'=1+1\t'@急行"
    assert rows[3] == "Brook dep.\t08:13\t08:11"
    click_row(page.table, 2)
    solved.user.keys("Ctrl+C")
    assert QApplication.clipboard().text() == "08:13"
    page = solved.open_page("Delays")
    solved.wait(lambda: bool(page.delays.rows))
    click_row(page.train_table, 0)
    solved.user.keys("Ctrl+C")
    assert QApplication.clipboard().text().startswith("'+3\t12.0\t")


def test_names_are_plain_text_and_do_not_widen_the_window(solved):
    name, width = "<b>&" + "長" * 96, solved.user.window.width()
    rename(solved, "701", "11", name, "204")
    for title in PAGES:
        solved.open_page(title)
    page = solved.open_page("Delays")
    solved.wait(lambda: bool(page.delays.rows))
    click_row(page.train_table, 0)
    QApplication.processEvents()
    named = [label for label in page.findChildren(QLabel) if name in label.text()]
    assert [label.textFormat() for label in named] == [Qt.TextFormat.PlainText]
    assert "&lt;b&gt;&amp;" in page.delays.index(0, 0).data(Qt.ItemDataRole.ToolTipRole)
    assert solved.user.window.width() == width


@pytest.mark.parametrize("title", PAGES)
def test_a_page_tells_of_stale_plans_and_outlives_its_line(solved, title):
    page, line = solved.open_page(title), solved.document.line
    solved.document.apply("Delete", evolve(line, trains=line.trains[:1]))
    solved.wait(page.banner.isVisible)
    assert "Stale" in page.banner.label.text()
    solved.document.replace(read_line(example_path("dense-corridor")))
    solved.user.click_tab(solved.workspace.side, "Solutions")
    solved.open_page(title)
    solved.solve({"Method": "Heuristic (dispatcher's rule)"})
    solved.wait(lambda: page.body.isVisible() and not page.banner.isVisible())
    assert not page.grab().isNull()


def test_the_edit_menu_copies_from_a_table_of_results(solved):
    solved.panel.table.setFocus()
    solved.user.menu("Edit", "Copy")
    assert QApplication.clipboard().text().split("\t") == solved.rows[0]
    solved.user.keys("Ctrl+Shift+C")
    assert len(QApplication.clipboard().text().split("\n")) == len(solved.rows) + 1
