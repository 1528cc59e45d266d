"""Copying to a spreadsheet and pasting from one."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from meetpass import Meetpoint
from tests.gui.user import column, complaint
from tests.line.editing.lines import timings, valley


def test_a_block_is_copied_and_formulas_stay_text(planner):
    panel = planner.tables.meetpoints
    planner.enter(panel, 0, "Meetpoint", "=A1")
    planner.click(panel, 0, "Meetpoint")
    planner.click(panel, 1, "km", Qt.KeyboardModifier.ShiftModifier)
    planner.menu("Edit", "Copy")
    assert QApplication.clipboard().text() == "'=A1\t0\nB\t10"


@pytest.mark.parametrize("copy", ["Ctrl+C", "Ctrl+Shift+C"])
def test_every_table_takes_back_what_it_gave(planner, copy):
    for panel in planner.tables.panels:
        planner.click(planner.tables.trains, 0, "Train")
        planner.click(panel, 0, panel.model.sheet.columns[0].title)
        planner.keys("Ctrl+A", copy, "Ctrl+V")
        assert "\t" in QApplication.clipboard().text()
        assert (complaint(panel), planner.line) == ("", valley())


@pytest.mark.parametrize("table", ["turnarounds", "connections", "disturbances"])
def test_rows_that_were_cut_are_pasted_back(planner, table):
    panel = getattr(planner.tables, table)
    planner.click(panel, 0, panel.model.sheet.columns[0].title)
    planner.keys("Ctrl+A", "Ctrl+X")
    assert getattr(planner.line, table) == ()
    planner.keys("Ctrl+V")
    assert planner.line == valley()


def test_a_spreadsheet_with_headings_is_pasted_in_one_step(planner):
    text = 'Remark\tkm\tStation\tSafety (s)\r\nnew\t55,5\t"Fell ""End"""\t30\r\n\t15\xa0\tX\t\r\n'
    planner.paste(planner.tables.meetpoints, 4, "Meetpoint", text)
    assert list(planner.line.meetpoint_numbers) == ["A", "B", "X", "C", "D", 'Fell "End"']
    assert planner.line.meetpoints[-1] == Meetpoint('Fell "End"', 55.5, None, 30)
    assert "no column for Remark" in planner.notices
    assert planner.document.undo_stack.count() == 1


def test_one_wrong_cell_stops_the_whole_paste(planner):
    panel = planner.tables.meetpoints
    planner.paste(panel, 0, "km", "1\t4\n11\tmany\n21\t4")
    assert 'row 2 of 3: "many" is not a number' in complaint(panel)
    assert planner.line == valley()


@pytest.mark.parametrize(
    ("title", "text", "words"),
    [
        ("Clearance", "1\t1\t1", "wider than the table"),
        ("Tracks", "1\n1\n1\n1", "more rows than"),
        ("From", "B\tC\t\t2", 'This row is "A"'),
    ],
)
def test_a_block_that_does_not_fit_is_refused(planner, title, text, words):
    planner.paste(planner.tables.segments, 0, title, text)
    assert words in complaint(planner.tables.segments)
    assert planner.line == valley()


def test_one_value_fills_the_selection(planner):
    panel = planner.tables.segments
    planner.click(panel, 0, "Headway")
    planner.click(panel, 2, "Headway", Qt.KeyboardModifier.ControlModifier)
    QApplication.clipboard().setText("4\r\n")
    planner.keys("Ctrl+V")
    assert column(panel, "Headway") == ["4 min", "2 min", "4 min"]


def test_a_run_of_times_is_pasted_across_midnight(planner):
    planner.click(planner.tables.trains, 1, "Train")
    text = "\t23:30\n23:55\t0:02\n\t0:14\n0:30:30\t"
    planner.paste(planner.tables.calls, 0, "Arrives", text)
    assert timings(planner.line, "2") == "D 23:30, C 23:55-24:02, B 24:14, A 24:30:30"


def test_pasted_trains_get_their_times_from_their_class(planner):
    planner.paste(planner.tables.trains, 3, "Train", "31\tfast\tA\t1000\tC\n32\tLocal\tC\t11\tA\n")
    assert timings(planner.line, "31") == "A 10:00, B 10:05, C 10:10"
    assert planner.line.train("31").priority == 1
    assert timings(planner.line, "32").startswith("C 11:00, B 11:10")


def test_a_large_paste_is_one_step_and_a_wrong_row_in_it_changes_nothing(planner):
    panel, before = planner.tables.trains, planner.line
    rows = [f"N{n}\t\tA\t{10 + n // 12}:{n % 12 * 5:02}\tB" for n in range(100)]
    planner.paste(panel, len(before.trains), "Train", "\n".join([*rows, "Last\t\tA\t9:00\tZ"]))
    assert "row 101 of 101" in complaint(panel)
    assert planner.line is before
    planner.paste(panel, len(before.trains), "Train", "\n".join(rows))
    assert column(panel, "Departs")[-2:] == ["18:10", "18:15"]
    planner.keys("Ctrl+Z")
    assert planner.line is before
