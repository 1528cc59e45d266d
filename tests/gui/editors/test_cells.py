"""Typing in the tables."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QContextMenuEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLineEdit

from meetpass import Closure, Delay, Meetpoint, parse_time
from tests.gui.user import LEFT, column, column_of, complaint, entry
from tests.line.editing.lines import timings, valley


def test_a_typed_time_moves_the_rest_of_the_train_and_is_undone(planner):
    planner.click(planner.tables.trains, 0, "Train")
    planner.enter(planner.tables.calls, 1, "Departs", "815")
    assert timings(planner.line, "1") == "A 8:00, B 8:10-8:15, C 8:25, D 8:45"
    assert planner.tables.calls.view.currentIndex().row() == 2
    planner.keys("Ctrl+Z")
    assert planner.line == valley()
    assert not planner.window.isWindowModified()
    planner.keys("Ctrl+Y")
    assert column(planner.tables.trains, "Arrives")[0] == "08:45"


def test_times_run_on_past_midnight(planner):
    planner.enter(planner.tables.trains, 2, "Departs", "23.55")
    planner.click(planner.tables.trains, 2, "Train")
    planner.enter(planner.tables.calls, 1, "Arrives", "0:12")
    assert timings(planner.line, "7") == "B 23:55, C 24:12"
    assert column(planner.tables.calls, "Arrives") == ["", "00:12 +1"]


def test_tab_enters_a_cell_and_opens_the_next_that_can_be_edited(planner):
    planner.click(planner.tables.segments, 0, "Tracks")
    planner.type("2\t3\t90s\t1\n")
    first, second, _ = planner.line.segments
    assert (first.tracks, first.headway_s, first.clearance_s, second.tracks) == (2, 180, 90, 1)


@pytest.mark.parametrize(
    ("table", "row", "title", "text", "words"),
    [
        ("calls", 1, "Arrives", "750", "before it leaves A at 08:00"),
        ("calls", 1, "Departs", "8:75", "is not a time"),
        ("trains", 0, "Train", "2", 'already a train "2"'),
        ("trains", 0, "Departs", "10", "Train 2 leaves D at 09:00, before 1 arrives"),
        ("trains", 2, "To", "B", "cannot both start and end at B"),
        ("meetpoints", 1, "Tracks", "0", "must be from 1"),
        ("classes", 0, "Colour", "bleu", "is not a colour"),
        ("connections", 0, "At", "D", 'does not call at "D"'),
        ("disturbances", 2, "Until", "11", "must end after it starts"),
    ],
)
def test_a_wrong_value_is_explained_and_changes_nothing(planner, table, row, title, text, words):
    panel = getattr(planner.tables, table)
    planner.click(planner.tables.trains, 0, "Train")
    planner.enter(panel, row, title, text)
    assert words in complaint(panel)
    assert panel.view.rect().contains(panel.view.balloon.geometry())
    assert planner.document.undo_stack.count() == 0
    assert panel.view.indexWidget(panel.view.currentIndex()).isVisible()
    planner.type("\x1b")
    assert (complaint(panel), QApplication.focusWidget()) == ("", panel.view)


def test_a_refused_value_can_be_corrected_in_place(planner):
    panel = planner.tables.meetpoints
    planner.enter(panel, 1, "km", "12x")
    QTest.keyClick(QApplication.focusWidget(), Qt.Key.Key_Backspace)
    planner.type(",5\n")
    assert (planner.line.meetpoints[1].km, complaint(panel)) == (12.5, "")


def test_typing_in_the_last_row_adds_meetpoints(planner):
    planner.click(planner.tables.meetpoints, 4, "Meetpoint")
    planner.type("E\t55\t3\n")
    planner.enter(planner.tables.meetpoints, 5, "Meetpoint", "F")
    planner.type("G\n")
    assert planner.line.meetpoints[4:] == (Meetpoint("E", 55, 3), Meetpoint("F"), Meetpoint("G"))
    assert column(planner.tables.segments, "To")[-3:] == ["E", "F", "G"]


def test_a_check_box_is_switched_with_the_space_bar(planner):
    planner.click(planner.tables.segments, 0, "One train only")
    planner.keys("Space")
    assert planner.line.segments[0].one_train


def test_a_class_gives_its_priority_to_its_trains(planner):
    planner.enter(planner.tables.classes, 0, "Priority", "5")
    planner.enter(planner.tables.trains, 2, "Class", "fa")
    assert column(planner.tables.trains, "Priority") == ["5", "5", "1"]
    assert planner.line.train("7").train_class == "Fast"


def test_a_colour_is_picked_in_a_dialog(planner):
    planner.click(planner.tables.classes, 0, "Colour")
    planner.dialogs.expect(lambda d: (d.setCurrentColor(QColor("#123456")), d.accept()))
    planner.keys("Space")
    assert planner.line.classes[0].colour == "#123456"


def test_a_new_class_opens_for_its_name(planner):
    planner.menu("Line", "Add Class")
    planner.type("Goods\n")
    assert planner.line.classes[-1].name == "Goods"


def test_disturbances_are_edited_in_their_own_columns(planner):
    panel = planner.tables.disturbances
    planner.enter(panel, 0, "Delay", "7")
    planner.enter(panel, 2, "Place", "A-B")
    planner.enter(panel, 2, "Until", "1330")
    assert planner.line.disturbances[0] == Delay("1", "B", 420)
    assert planner.line.disturbances[2] == Closure(("A", "B"), 43200, parse_time("13:30"))
    assert not panel.model.writable(2, column_of(panel, "Delay"))


def test_delete_empties_cells_and_removes_whole_rows(planner):
    planner.click(planner.tables.meetpoints, 1, "Tracks")
    planner.keys("Del")
    assert planner.line.meetpoints[1] == Meetpoint("B", 10)
    planner.keys("Shift+Space", "Del")
    assert list(planner.line.meetpoint_numbers) == ["A", "C", "D"]
    assert "also removed 1 train, 1 connection" in planner.notices
    planner.keys("Ctrl+Z", "Ctrl+Z")
    assert (planner.line, planner.notices) == (valley(), "")


def test_edits_reach_the_right_train_when_sorted_and_filtered(planner):
    panel = planner.tables.trains
    header, departs = panel.view.horizontalHeader(), column_of(panel, "Departs")
    point = header.rect().center()
    point.setX(header.sectionViewportPosition(departs) + 20)
    QTest.mouseClick(header.viewport(), LEFT, pos=point)
    assert column(panel, "Train") == ["1", "7", "2"]
    planner.enter(panel, 1, "Departs", "12")
    assert column(panel, "Train") == ["1", "7", "2"]
    planner.keys("Ctrl+F")
    planner.type("local 09:\n")
    assert column(panel, "Train") == ["2"]
    planner.enter(panel, 0, "Weight", "2,5")
    assert [train.weight for train in planner.line.trains] == [None, 2.5, None]
    assert timings(planner.line, "7") == "B 12:00, C 12:15"


def test_the_context_menu_sorts_by_the_current_column(planner):
    view = planner.tables.trains.view
    planner.click(planner.tables.trains, 0, "Priority")
    point = view.visualRect(view.currentIndex()).center()
    event = QContextMenuEvent(QContextMenuEvent.Reason.Mouse, point, view.mapToGlobal(point))
    QApplication.sendEvent(view.viewport(), event)
    menu = QApplication.activePopupWidget()
    assert entry(menu, "Duplicate").isEnabled()
    QTest.mouseClick(menu, LEFT, pos=menu.actionGeometry(entry(menu, "Sort Descending")).center())
    assert column(planner.tables.trains, "Train") == ["7", "1", "2"]
    assert planner.tables.selected_trains() == ["1"]


def test_the_calls_stay_with_a_train_that_is_renamed(planner):
    planner.click(planner.tables.trains, 2, "Train")
    planner.type("70\t\x1b")
    assert column(planner.tables.calls, "Meetpoint") == ["B", "C"]
    assert planner.workspace.diagram.selected_train() == "70"


def test_what_is_half_typed_is_saved_too(planner):
    planner.click(planner.tables.meetpoints, 0, "Meetpoint")
    planner.type("Ashby")
    assert isinstance(QApplication.focusWidget(), QLineEdit)
    planner.keys("Ctrl+S")
    assert '"Ashby"' in planner.document.path.read_text()
