from attrs import evolve
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from meetpass import Closure, Delay
from meetpass.line.editing import shift_trains
from meetpass_gui.diagram import Mark
from meetpass_gui.diagram.areas import sign_spots
from tests.gui.diagram.driving import LEFT, PLAIN, SHIFT, at, click, content_of, key, picture, tip
from tests.gui.diagram.lines import busy_line, line_of, train, valley


def test_a_click_selects_a_train_and_one_on_nothing_clears_it(view, heard):
    trains, plain = heard(view.train_selected), picture(view)
    click(view, at(view, "09:05", 0.5))
    assert (picture(view) != plain).any()
    click(view, at(view, "08:50", 2.5))
    assert trains == [("late",), (None,)]


def test_clicks_at_one_spot_go_from_the_conflict_to_the_train_in_it(view, heard):
    conflicts, trains = heard(view.conflict_selected), heard(view.train_selected)
    click(view, at(view, "08:17", 1.5))
    assert (conflicts, trains) == ([(view.content().conflicts[0],)], [])
    click(view, at(view, "08:17", 1.5))
    assert (conflicts[1:], trains) == ([(None,)], [("up",)])


def test_every_sign_selects_its_own_conflict(show):
    view = show(content_of(busy_line(trains=10, meetpoints=14)))
    signs = sign_spots(view.surface.chart, view.surface.frame())
    assert len(signs) > 8
    for conflict, spot in signs:
        view.select_conflict(None)
        click(view, spot.toPoint())
        assert view.selected_conflict() == conflict


def test_hidden_conflicts_cannot_be_clicked(view):
    view.set_options(evolve(view.options(), conflicts=False))
    click(view, at(view, "08:21", 1.1))
    assert view.selected_conflict() is None


def test_a_double_click_and_enter_activate_a_train(view, heard):
    activated = heard(view.train_activated)
    QTest.mouseDClick(view.canvas(), LEFT, PLAIN, at(view, "09:05", 0.5))
    key(view, Qt.Key.Key_Return)
    assert activated == [("late",), ("late",)]


def test_a_selection_from_outside_comes_into_view_without_an_echo(view, heard):
    echoes = heard(view.conflict_selected), heard(view.train_selected)
    view.show_time_range(9 * 3600, 9.5 * 3600)
    view.select_conflict(view.content().conflicts[0])
    assert view.canvas().rect().contains(at(view, "08:18", 1.5))
    view.select_train("late")
    assert view.canvas().rect().contains(at(view, "09:20", 1.5))
    assert echoes == ([], [])


def test_a_conflict_in_a_long_timetable_is_shown_close_up(show):
    view = show(content_of(busy_line(trains=300, meetpoints=8)))
    conflict = view.content().conflicts[70]
    view.select_conflict(conflict)
    start, end = view.time_range()
    assert start < conflict.time < end < start + 6 * 3600


def test_a_selection_lasts_as_long_as_what_is_selected(view):
    view.select_train("late")
    view.select_conflict(view.content().conflicts[0])
    view.set_content(content_of(shift_trains(valley(), ["late"], 60)))
    assert (view.selected_train(), view.selected_conflict().kind) == ("late", "meet")
    view.set_content(content_of(line_of("AB")))
    assert (view.selected_train(), view.selected_conflict()) == (None, None)


def test_keys_step_through_trains_and_conflicts(view, heard):
    trains = heard(view.train_selected)
    for modifier in (PLAIN, PLAIN, SHIFT, SHIFT):
        key(view, Qt.Key.Key_T, modifier)
    assert trains == [("up",), ("down",), ("up",), ("late",)]
    key(view, Qt.Key.Key_C)
    assert "up and down meet on B-C" in view.surface.accessibleDescription()
    key(view, Qt.Key.Key_Escape)
    assert view.selected_conflict() is None


def test_tool_tips_tell_what_is_under_the_mouse(show):
    line = valley(disturbances=[Delay("late", "B", 180), Closure(("C", "D"), 31200, 32400)])
    view = show(content_of(line, marks=[Mark(0, 31500, "moved here")]))
    assert "Leaves B 09:17, 3 min late" in tip(view, at(view, "09:12", 1))
    assert "Meet, 08:15 – 08:22" in tip(view, at(view, "08:21", 1.1))
    assert "Closure, 08:40 – 09:00" in tip(view, at(view, "08:50", 2.5))
    assert tip(view, at(view, "08:45", 0)) == "moved here"
    assert tip(view, QPoint(10, at(view, "08:00", 2).y())) == "C\nkm 20\nTracks: 2"


def test_tool_tips_show_names_as_they_are(show):
    names = ["<b>A & B</b>", "東京"]
    view = show(content_of(line_of(names, [train("<i>1", names, "08:00")])))
    assert tip(view, at(view, "08:05", 0.5)).startswith("<i>1 (Priority 2), <b>A & B</b> → 東京")
