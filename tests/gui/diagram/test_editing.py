import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QContextMenuEvent, QShortcut
from PySide6.QtTest import QTest

from meetpass.limits import MAX_TIME_S
from tests.gui.diagram.driving import (
    CONTROL,
    LEFT,
    PLAIN,
    SHIFT,
    at,
    click,
    content_of,
    drag,
    key,
    menu_at,
    picture,
    pull,
)
from tests.gui.diagram.lines import line_of, train, valley


@pytest.fixture
def view(view):
    view.set_editable(True)
    return view


def choose(menu, start):
    action = next(a for a in menu.actions() if a.text().replace("&", "", 1).startswith(start))
    text = action.text()
    QTest.mouseClick(menu, LEFT, PLAIN, menu.actionGeometry(action).center())
    return text


@pytest.mark.parametrize("swapped", [False, True])
def test_dragging_a_run_shifts_the_train_by_whole_minutes(show, heard, swapped):
    view = show(content_of(valley()), swapped=swapped)
    view.set_editable(True)
    shifts, before = heard(view.train_shifted), (view.content(), view.time_range())
    drag(view, at(view, "09:05", 0.5), at(view, "08:58:10", 0.7))
    assert shifts == [("late", -420)]
    assert (view.content(), view.time_range()) == before


def test_shift_makes_the_steps_finer(view, heard):
    shifts = heard(view.train_shifted)
    drag(view, at(view, "09:05", 0.5), at(view, "09:07:30", 0.5), SHIFT)
    assert shifts == [("late", pytest.approx(150, abs=10))]


@pytest.mark.parametrize(("until", "seconds"), [("09:17", 300), ("09:10", -120), ("08:40", -240)])
def test_dragging_a_stop_changes_its_length_down_to_nothing(view, heard, until, seconds):
    stops, shifts = heard(view.stop_lengthened), heard(view.train_shifted)
    drag(view, at(view, "09:12", 1), at(view, until, 1))
    assert (stops, shifts) == ([("late", "B", seconds)], [])


def test_a_train_that_runs_through_is_given_a_stop_only_once_it_is_selected(view, heard):
    stops, shifts = heard(view.stop_lengthened), heard(view.train_shifted)
    for _ in range(2):
        drag(view, at(view, "08:25", 1), at(view, "08:28", 1))
    assert (shifts, stops) == ([("down", 180)], [("down", "B", 180)])


def test_conflicts_update_on_the_way_and_escape_puts_everything_back(view, heard, qtbot):
    with qtbot.waitActive(view):
        view.activateWindow()
    escapes, shifts = heard(QShortcut(Qt.Key.Key_Escape, view).activated), heard(view.train_shifted)
    view.select_train("down")
    before, end = picture(view), at(view, "08:40", 2.5)
    pull(view, at(view, "08:10", 2.5), end)
    qtbot.waitUntil(lambda: [c.trains for c in view.surface.chart.conflicts] == [("down", "late")])
    assert (picture(view) != before).any()
    key(view, Qt.Key.Key_Escape)
    QTest.mouseRelease(view.canvas(), LEFT, PLAIN, end)
    assert (shifts, escapes) == ([], [])
    assert (picture(view) == before).all()


def test_new_content_during_a_drag_ends_it(view, heard):
    shifts, end = heard(view.train_shifted), at(view, "09:15", 0.5)
    pull(view, at(view, "09:05", 0.5), end)
    view.set_content(content_of(line_of("AB")))
    QTest.mouseRelease(view.canvas(), LEFT, PLAIN, end)
    assert shifts == []
    assert view.surface.chart.line.trains == ()


def test_a_train_stops_at_the_first_midnight(show, heard):
    view = show(content_of(line_of("AB", [train("1", "AB", "00:02")])))
    view.set_editable(True)
    shifts = heard(view.train_shifted)
    drag(view, at(view, "00:07", 0.5), at(view, "00:01", 0.5))
    assert shifts == [("1", -120)]


def test_a_drop_that_was_shown_as_refused_asks_for_nothing(show, heard, qtbot):
    view = show(content_of(line_of("AB", [train("1", "AB", MAX_TIME_S - 600)])))
    view.set_editable(True)
    shifts, end = heard(view.train_shifted), view.point_of(MAX_TIME_S - 300, 0)
    pull(view, view.point_of(MAX_TIME_S - 600, 0), end)
    qtbot.wait(20)
    QTest.mouseRelease(view.canvas(), LEFT, PLAIN, end)
    assert shifts == []


def test_a_view_that_is_not_editable_pans_instead(view, heard):
    view.set_editable(False)
    shifts, start = heard(view.train_shifted), view.time_range()[0]
    drag(view, at(view, "09:05", 0.5), at(view, "08:55", 0.5))
    assert shifts == []
    assert view.time_range()[0] == pytest.approx(start + 600, abs=10)
    menu = menu_at(view, at(view, "09:05", 0.5))
    assert [action.text() for action in menu.actions() if action.text()] == ["&Fit to Window"]
    menu.close()


def test_keys_nudge_the_selected_train(view, heard):
    shifts = heard(view.train_shifted)
    click(view, at(view, "09:05", 0.5))
    key(view, Qt.Key.Key_Right, CONTROL)
    key(view, Qt.Key.Key_Left, CONTROL | SHIFT)
    assert shifts == [("late", 60), ("late", -5)]


def test_the_menu_asks_for_a_delay_or_a_closure(view, heard):
    delays, closures = heard(view.delay_requested), heard(view.closure_requested)
    choose(menu_at(view, at(view, "09:19", 1.5)), "Delay late at B")
    choose(menu_at(view, at(view, "08:50", 2.5)), "Close C – D from 08:50")
    choose(menu_at(view, at(view, "08:50", 2.5), QContextMenuEvent.Reason.Keyboard), "Delay")
    assert (delays, closures) == ([("late", "B"), ("late", "A")], [(2, 31800)])


def test_an_ampersand_in_a_name_is_no_mnemonic(show):
    view = show(content_of(line_of(["A&B", "C"], [train("1", ["A&B", "C"], "08:00")])))
    view.set_editable(True)
    assert choose(menu_at(view, at(view, "08:05", 0.5)), "Delay") == "&Delay 1 at A&&B…"
