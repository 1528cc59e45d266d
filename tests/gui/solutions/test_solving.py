import threading

import numpy as np
import pytest
from attrs import evolve
from PySide6.QtWidgets import QApplication

from meetpass import Connection, example_path, parse_time, solve
from meetpass.line.options import Options
from meetpass.line.verify import first_fault
from meetpass_gui.solutions import worker
from meetpass_gui.solutions.options_form import OptionsForm
from tests.gui.solutions.dispatcher import Dispatcher, click_row


def without_a_train(dispatcher):
    line = dispatcher.document.line
    kept = {"disturbances": (), "connections": (), "turnarounds": ()}
    dispatcher.document.apply("Delete", evolve(line, trains=line.trains[:-1], **kept))


def is_searching():
    return any(thread.name == "solve" for thread in threading.enumerate())


def test_solve_and_pick_the_second_alternative(solved):
    result = solved.document.result
    assert solved.rows[0] == ["1", "2.85", "21.0", "12.0", "2", "Optimal"]
    assert solved.rows[1] == ["2", "3.20", "49.0", "44.0", "2", "+12%"]
    assert [row[0] for row in solved.rows] == ["1", "2", "3", "4", "5", "Heuristic"]
    assert solved.drawn.timetable is result.best.timetable
    click_row(solved.panel.table, 1)
    assert solved.drawn.timetable is result.solutions[1].timetable
    assert np.array_equal(solved.drawn.reference.times, solved.document.line.call_table.planned)
    assert solved.drawn.title == "First meet – Solution 2"
    assert not solved.drawn.conflicts


def test_keys_solve_step_round_and_return_to_the_forecast(dispatcher):
    dispatcher.user.keys("F5")
    dispatcher.wait_for_the_end()
    for key, name in [("F7", "Solution 2"), ("Shift+F7", "Solution 1"), ("Shift+F7", "Heuristic")]:
        dispatcher.user.keys(key)
        assert dispatcher.drawn.title.endswith(name)
    assert dispatcher.panel.table.selected_row() == 5
    dispatcher.user.menu("Solve", "Show Forecast")
    assert len(dispatcher.drawn.conflicts) == 3
    assert dispatcher.panel.table.selected_row() is None
    assert not dispatcher.panel.adopt_button.isEnabled()


def test_optimal_is_said_only_of_a_proved_plan(dispatcher):
    dispatcher.solve({"Method": "Heuristic (dispatcher's rule)"})
    assert [row[-1][:3] for row in dispatcher.rows] == ["Gap", "Gap"]
    assert "optimal" not in dispatcher.panel.status.text().lower()


def test_a_horizon_is_told_and_drawn_with_the_conflicts_past_it(dispatcher):
    dispatcher.solve({"Horizon": "5"})
    assert dispatcher.rows[0][-1] == "Optimal*"
    assert "horizon at 07:55" in dispatcher.panel.notes.text()
    assert dispatcher.drawn.horizon == parse_time("7:55")
    assert len(dispatcher.drawn.conflicts) == 3


def test_every_option_reaches_the_search_and_is_remembered(dispatcher, qtbot):
    dispatcher.press(dispatcher.panel.form.more)
    usual = {"Method": "Exact (branch and bound)", "Objective": "Worst weighted delay"}
    usual |= {"Horizon": "90", "Time limit": "7", "Solutions": "3"}
    further = {"Alternatives": "Really different", "Within": "50", "Rule": "First in, first out"}
    further |= {"Initial bound": "A given cost", "Highest cost": "99,5", "Weights": "3 2 1"}
    dispatcher.solve(usual | further | {"Threads": "1", "Seed": "4"})
    assert dispatcher.document.result.objective == "max-weighted-tardiness"
    assert dispatcher.document.result.weights == (3, 2, 1)
    next_day = OptionsForm()
    qtbot.addWidget(next_day)
    assert next_day.options() == Options(
        method="exact",
        objective="max-weighted-tardiness",
        solutions=3,
        different_within=50,
        time_limit=7,
        horizon=90,
        rule="fifo",
        initial_bound=99.5,
        weights=(3, 2, 1),
        threads=1,
        seed=4,
    )


@pytest.mark.parametrize("text", ["0.7 0.2", "0,7 0,2", "0.7,0.2", "0,7; 0,2", "0.7, 0.2 "])
def test_weights_are_read_as_people_type_them(qtbot, text):
    form = OptionsForm()
    qtbot.addWidget(form)
    qtbot.keyClicks(form.weights, text)
    assert form.options().weights == (0.7, 0.2)


def test_a_wrong_option_is_explained_and_shown(solved):
    solved.solve({"Weights": "<b>lots"})
    assert '"<b>lots"' in solved.panel.failure.label.text()
    assert solved.panel.form.weights.isVisible()
    assert len(solved.rows) == 6


def test_no_solution_is_explained_and_costs_no_earlier_one(solved):
    earlier = solved.document.result
    circle = [
        Connection("11", "202", "Dale", required=True),
        Connection("202", "11", "Ashby", required=True),
    ]
    solved.document.apply("Connect", evolve(solved.document.line, connections=circle))
    solved.solve()
    assert "connection" in solved.panel.failure.label.text()
    assert solved.document.result is earlier
    assert solved.feature.shown_content() is None


def test_a_cell_that_is_still_being_typed_in_is_solved_for(dispatcher):
    user = dispatcher.user
    user.click(user.tables.trains, 0, "Priority")
    user.type("1")
    user.keys("F5")
    dispatcher.wait_for_the_end()
    assert dispatcher.document.result.best.timetable.line.trains[0].priority == 1


def test_plans_stream_in_and_stop_keeps_the_best(solving):
    first = solving.feature.alternatives.picked.solution
    assert solving.rows[0][0] == "So far"
    assert "bound" in solving.panel.status.text()
    assert not solving.panel.solve_button.isEnabled()
    assert not solving.panel.adopt_button.isEnabled()
    by_rule = solve(solving.document.line, method="heuristic").best
    solving.wait(lambda: solving.drawn.timetable.cost() < by_rule.cost)
    solving.press(solving.panel.stop_button)
    solving.wait_for_the_end()
    result = solving.document.result
    assert result.stopped
    assert result.history[-1].cost == result.best.cost <= first.cost
    assert solving.drawn.timetable is result.best.timetable
    assert first_fault(solving.drawn.timetable) is None


def test_an_edit_during_a_solve_makes_its_result_stale(solving):
    without_a_train(solving)
    assert solving.feature.shown_content() is None
    assert "during this search" in solving.staleness
    solving.user.keys("Shift+F5")
    solving.wait_for_the_end()
    assert solving.feature.shown_content() is None
    assert "Stale" in solving.staleness
    solving.user.keys("Ctrl+Z")
    assert solving.staleness == ""
    assert solving.rows


def test_solving_again_replaces_an_outdated_search(solving):
    without_a_train(solving)
    solving.solve({"Method": "Heuristic (dispatcher's rule)"})
    solving.wait(lambda: not is_searching())
    QApplication.processEvents()
    assert solving.document.result.best.timetable.line is solving.document.line


def test_opening_another_file_drops_the_search(solving):
    assert solving.user.window.files.open(example_path("first-meet"))
    solving.wait(lambda: not is_searching())
    QApplication.processEvents()
    assert solving.document.result is None
    assert solving.rows == []
    assert solving.drawn.line.name == "First meet"


def test_quitting_ends_the_search(solving):
    assert solving.user.window.close()
    assert not is_searching()


def test_an_error_in_the_search_reaches_the_application(solved, qtbot, monkeypatch):
    def fail(*_):
        raise RuntimeError("broken")

    earlier = solved.document.result
    with monkeypatch.context() as patch, qtbot.captureExceptions() as raised:
        patch.setattr(worker, "solve_any", fail)
        solved.solve()
    assert [str(error) for _, error, _ in raised] == ["broken"]
    assert solved.document.result is earlier
    assert solved.panel.solve_button.isEnabled()


def test_an_edit_makes_solutions_stale_until_it_is_undone(solved):
    without_a_train(solved)
    assert solved.feature.shown_content() is None
    assert "Stale" in solved.staleness
    click_row(solved.panel.table, 0)
    assert solved.drawn.title.endswith("(stale)")
    assert len(solved.drawn.line.trains) == 4
    assert not solved.panel.adopt_button.isEnabled()
    solved.user.keys("Ctrl+Z", "F7")
    assert solved.staleness == ""
    assert solved.panel.adopt_button.isEnabled()


def test_a_new_name_outdates_nothing_and_is_adopted_with_the_plan(solved):
    solved.user.enter(solved.user.tables.trains, 0, "Train", "Goods")
    assert solved.staleness == ""
    solved.user.keys("F7")
    assert solved.drawn.line.trains[0].id == "Goods"
    solved.press(solved.panel.adopt_button)
    assert solved.document.line.train("Goods").calls[-1].arrival == parse_time("8:39")


def test_adopting_is_one_undo_step(solved):
    before, second = solved.document.line, solved.document.result.solutions[1]
    click_row(solved.panel.table, 1)
    solved.user.menu("Solve", "Adopt")
    assert np.array_equal(solved.document.line.call_table.forecast, second.timetable.times)
    assert solved.document.conflicts == []
    assert solved.feature.shown_content() is None
    assert "“Solution 2” is now the timetable" in solved.staleness
    solved.user.keys("Ctrl+Z")
    assert solved.document.line is before
    assert solved.staleness == ""


@pytest.mark.parametrize("is_stale", [False, True])
def test_solutions_are_saved_with_the_work(planner, start_window, is_stale):
    today = Dispatcher(planner)
    today.solve({"Weights": "5 4 3"})
    if is_stale:
        without_a_train(today)
    planner.keys("Ctrl+S")
    today.wait(lambda: not planner.document.modified)
    tomorrow = start_window()
    assert tomorrow.window.files.open(planner.document.path)
    reopened = Dispatcher(tomorrow)
    assert reopened.rows == today.rows != []
    assert ("Stale" in reopened.staleness) == is_stale
