"""The Line and Train menus, and editing in the diagram."""

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QContextMenuEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from meetpass import Closure, Connection, Delay, SlowTrain, SpeedRestriction, Turnaround, parse_time
from tests.gui.dialog_watch import press
from tests.gui.user import LEFT, entry, field, fill_in
from tests.line.editing.lines import timings, valley


def select(planner, *rows):
    planner.click(planner.tables.trains, rows[0], "Train")
    for row in rows[1:]:
        planner.click(planner.tables.trains, row, "Train", Qt.KeyboardModifier.ControlModifier)


def test_a_train_is_added_with_ticked_stops(planner):
    def answer(dialog):
        fill_in(dialog, {"Class": "Fast", "From": "D", "To": "A", "Departure": "1030"})
        stops = field(dialog, "Stops")
        stops.setCurrentCell(2, 0)
        QTest.keyClick(stops, Qt.Key.Key_Space)
        QTest.keyClick(field(dialog, "Departure"), Qt.Key.Key_Return)

    planner.dialogs.expect(answer)
    planner.keys("Ctrl+T")
    assert timings(planner.line, "202") == "D 10:30, C 10:40, B 10:45-10:46, A 10:51"
    assert planner.tables.selected_trains() == ["202"]


def test_a_train_takes_its_times_from_another(planner):
    values = {"From": "A", "To": "D", "Departure": "11", "Number": "X", "Class": "Fast"}
    planner.answer("Add", {**values, "Running times": "Like train 1"})
    planner.menu("Train", "Add Train")
    assert timings(planner.line, "X") == "A 11:00, B 11:10-11:12, C 11:22, D 11:42"


def test_a_dialog_with_a_wrong_field_stays_open_and_says_why(planner):
    def answer(dialog):
        fill_in(dialog, {"Departure": "noon"})
        press(dialog, "Add")
        assert dialog.isVisible()
        assert dialog.verdict.text().startswith('Departure: "noon" is not a time')
        press(dialog, "Cancel")

    planner.dialogs.expect(answer)
    planner.menu("Train", "Add Train")
    assert planner.line == valley()


def test_tab_goes_through_the_fields_before_the_buttons(planner):
    reached = []

    def answer(dialog):
        for _ in range(5):
            focus = dialog.focusWidget()
            reached.append(focus.accessibleName() or focus.text())
            QTest.keyClick(focus, Qt.Key.Key_Tab)
        dialog.reject()

    select(planner, 0)
    planner.dialogs.expect(answer)
    planner.menu("Train", "Repeat")
    assert reached == ["Every", "Copies", "Or until", "Numbers rise by", "Repeat"]


def test_duplicate_shift_and_nudge(planner):
    select(planner, 2)
    planner.answer("Duplicate", {"Later by": "2h"})
    planner.keys("Ctrl+D")
    planner.answer("Shift", {"Later by": "-10"})
    planner.menu("Train", "Shift")
    planner.keys("Ctrl+.", "Ctrl+.", "Ctrl+,")
    assert timings(planner.line, "9") == "B 10:21, C 10:36"


def test_a_pair_is_repeated_until_after_midnight(planner):
    select(planner, 0, 1)
    planner.answer("Repeat", {"Every": "4 h", "Or until": "0:30"})
    planner.menu("Train", "Repeat")
    assert len(planner.line.turnarounds) == 5
    assert planner.line.trains[-2].calls[0].departure == parse_time("24:00")
    assert planner.document.undo_stack.count() == 1
    assert planner.workspace.diagram.time_range()[1] > parse_time("25:41")


def test_reverse_adds_a_return_or_turns_the_train(planner):
    select(planner, 2)
    planner.answer("Reverse", {"Leaves after": "15"})
    planner.menu("Train", "Reverse")
    assert timings(planner.line, "8") == "C 9:00, B 9:15"
    assert planner.line.turnarounds[-1] == Turnaround("7", "8", 300)
    planner.answer("Reverse", {"How": "Run the other way instead"})
    planner.menu("Train", "Reverse")
    assert timings(planner.line, "8") == "B 9:00, C 9:15"
    assert "1 turnaround" in planner.notices


def test_meetpoints_are_inserted_moved_and_deleted(planner):
    planner.answer("Insert", {"Name": "X", "km": "25"})
    planner.menu("Line", "Insert Meetpoint")
    assert "X 8:27" in timings(planner.line, "1")
    press(planner.tables.meetpoints, "Move Up")
    assert "".join(planner.line.meetpoint_numbers) == "ABXCD"
    planner.menu("Line", "Move Meetpoint Down")
    planner.menu("Line", "Delete Meetpoints")
    assert planner.line == valley()


def test_links_and_disturbances_are_added(planner):
    planner.click(planner.tables.turnarounds, 0, "Train")
    press(planner.tables.turnarounds, "Delete")
    for menu, command, button, values in [
        ("Train", "Add Turnaround", "Add", {"Train": "1", "Least time": "8"}),
        ("Train", "Add Connection", "Add", {"From train": "7", "At": "C", "To train": "2"}),
        ("Train", "Delay Train", "Delay", {"Train": "2", "At": "A", "Late by": "4"}),
        ("Train", "Slow Train", "Slow Down", {"Train": "7", "Slower by (%)": "50 %"}),
        ("Line", "Close Segment", "Close Segment", {"Segment": "C-D", "From": "22", "Until": "5"}),
        ("Line", "Restrict Speed", "Restrict", {"From": "6", "Until": "7", "Least run": "20"}),
    ]:
        planner.answer(button, values)
        planner.menu(menu, command)
    assert planner.line.turnarounds == (Turnaround("1", "2", 480),)
    assert planner.line.connections[-1] == Connection("7", "2", "C", 180, required=True)
    assert planner.line.disturbances[4:] == (
        Delay("2", "A", 240, "arrival"),
        SlowTrain("7", "B", 50),
        Closure(("C", "D"), 22 * 3600, 29 * 3600),
        SpeedRestriction(("A", "B"), 6 * 3600, 7 * 3600, 1200),
    )
    planner.keys(*["Ctrl+Z"] * 7)
    assert planner.line == valley()


def on_train_7(planner, later=0):
    """The middle of its run."""
    diagram = planner.workspace.diagram
    start, end = diagram.point_of(30600 + later, 1), diagram.point_of(31500 + later, 2)
    return QPoint((start.x() + end.x()) // 2, (start.y() + end.y()) // 2)


def choose_in_diagram(planner, point, text):
    canvas = planner.workspace.diagram.canvas()
    event = QContextMenuEvent(QContextMenuEvent.Reason.Mouse, point, canvas.mapToGlobal(point))
    QApplication.sendEvent(canvas, event)
    menu = QApplication.activePopupWidget()
    QTest.mouseClick(menu, LEFT, pos=menu.actionGeometry(entry(menu, text)).center())


def test_a_train_is_dragged_delayed_and_deleted_in_the_diagram(planner):
    canvas = planner.workspace.diagram.canvas()
    QTest.mousePress(canvas, LEFT, pos=on_train_7(planner))
    for later in (300, 600):
        QTest.mouseMove(canvas, on_train_7(planner, later))
    QTest.mouseRelease(canvas, LEFT, pos=on_train_7(planner, 600))
    assert timings(planner.line, "7") == "B 8:40, C 8:55"
    assert planner.tables.selected_trains() == ["7"]
    planner.answer("Delay", {"Late by": "1"})
    choose_in_diagram(planner, on_train_7(planner, 600), "Delay")
    assert (planner.line.disturbances[-1].train, planner.line.disturbances[-1].delay_s) == ("7", 60)
    planner.keys("Alt+1", "Del")
    assert "7" not in planner.line.train_numbers


def test_a_segment_is_closed_in_the_diagram(planner):
    planner.answer("Close Segment")
    choose_in_diagram(planner, on_train_7(planner), "Close")
    closure = planner.line.disturbances[-1]
    assert closure.between == ("B", "C")
    assert "closure" in [conflict.kind for conflict in planner.document.conflicts]


def test_a_change_that_cannot_be_made_is_explained(planner):
    planner.click(planner.tables.meetpoints, 0, "Meetpoint")
    planner.menu("Line", "Move Meetpoint Up")
    assert planner.notices == "A is already at the end of the line."
