import json

import attrs
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QFileDialog

from meetpass import Connection, example_path, read_line, solve, write_line, write_network
from meetpass_gui.document.storage import read_work
from meetpass_gui.solutions.report import report_on
from meetpass_gui.theme import apply_theme
from tests.gui.solutions.dispatcher import Dispatcher, cells, click_row
from tests.gui.user import LEFT, fill_in
from tests.support.trade_offs import late_feeder, network_with_connections


class Planner(Dispatcher):
    def __init__(self, user, path):
        assert user.window.files.open(path)
        super().__init__(user)
        self.desk = self.open_page("Trade-offs").desk

    def start(self, kind, options=None):
        tabs = self.desk.kind
        index = [tabs.tabText(n) for n in range(tabs.count())].index(kind)
        QTest.mouseClick(tabs, LEFT, pos=tabs.tabRect(index).center())
        fill_in(self.desk.controls, options or {})
        self.press(self.desk.start_button)

    def find(self, kind, options=None):
        self.start(kind, options)
        self.wait(lambda: self.desk.study.run is None)
        QApplication.processEvents()
        return self.desk.view


@pytest.fixture
def planner(user, tmp_path):
    write_line(late_feeder(), tmp_path / "line.json")
    return Planner(user, tmp_path / "line.json")


def test_a_click_on_a_point_draws_and_lists_its_connections(planner):
    view = planner.find("Connections", {"Objective": "Total delay"})
    assert planner.desk.status.text().startswith("Proved exact · points: 4")
    QTest.mouseClick(view.plot.viewport(), LEFT, pos=view.plot.point_of(1))
    assert view.chooser.currentText() == "Point 2 · cost 13.00 · value 2 of 7"
    assert cells(view.table) == [
        ["1", "in", "a", "B", "5", "✕ Broken by 8 min"],
        ["2", "in", "b", "B", "2", "✓ Just kept"],
    ]
    drawn = view.diagram.line_view.content
    assert drawn().timetable is planner.desk.study.found.points[1].plan
    assert [(tie.text, tie.is_kept) for tie in drawn().ties] == [("1", False), ("2", True)]

    click_row(view.table, 0)
    QTest.keyClick(view.plot, Qt.Key.Key_End)
    assert [(tie.is_kept, tie.is_lit) for tie in drawn().ties] == [(True, True), (True, False)]
    for theme in ("dark", "light"):
        apply_theme(theme)
        QApplication.processEvents()
        ground = view.grab().toImage().pixelColor(view.plot.rect().center())
        assert (ground.lightness() < 128) == (theme == "dark")


def test_a_chosen_plan_becomes_the_solution_and_the_front_can_be_exported(planner, tmp_path):
    view = planner.find("Connections")
    QTest.keyClick(view.plot, Qt.Key.Key_Right)

    def save(dialog):
        assert isinstance(dialog, QFileDialog)
        dialog.selectFile(str(tmp_path / "front.json"))
        dialog.accept()

    planner.user.dialogs.expect(save)
    planner.press(planner.desk.export_button)
    solutions = json.loads((tmp_path / "front.json").read_text())["solutions"]
    assert [solution["connection_value"] for solution in solutions] == [0, 2, 5, 7]
    planner.press(planner.desk.use_button)
    assert planner.workspace.pages.currentIndex() == 0
    assert (planner.drawn.timetable.times == view.plan.times).all()
    assert planner.document.result.status == "feasible"


def test_an_edit_makes_it_stale_and_other_work_clears_it(planner):
    planner.find("Connections")
    links = [Connection("in", "a", "B", 60)]
    planner.document.apply("Edit", attrs.evolve(planner.document.line, connections=links))
    assert planner.desk.banner.label.text().startswith("Stale")
    assert not planner.desk.use_button.isEnabled()
    planner.document.undo_stack.undo()
    assert (planner.desk.banner.isVisible(), planner.desk.use_button.isEnabled()) == (False, True)
    assert planner.user.window.files.open(example_path("first-meet"))
    planner.open_page("Trade-offs")
    assert (planner.desk.hint.isVisible(), planner.desk.study.found) == (True, None)


def test_a_network_has_its_front_and_its_comparison(user, tmp_path):
    write_network(network_with_connections(1), tmp_path / "network.json")
    planner = Planner(user, tmp_path / "network.json")
    front = planner.find("Connections").diagram.network_view
    planner.wait(lambda: front.chart is not None)
    assert len(front.chart.ties) == 4
    assert {front.chart.lanes[n] for tie in front.chart.ties for n in tie.places} <= {"P1", "P2"}

    view = planner.find("Indicators", {"Rounds": "0"})
    plans, chart = planner.desk.study.found.plans, lambda: view.diagram.network_view.chart
    rows = cells(view.table)
    assert [row[9] for row in rows] == [f"{p.indicators['total-travel-time']:.1f}" for p in plans]
    assert rows[0][11:] == ["1.00", "0%", "Itself"]
    click_row(view.table, 3)
    planner.wait(lambda: chart() is not None and chart().plan is plans[3].plan)
    quickest = min(range(9), key=lambda n: plans[n].indicators["total-travel-time"])
    QTest.mouseClick(view.plot, LEFT, pos=view.plot.points_of(quickest)[-1].toPoint())
    assert (view.table.selected_row(), view.plan) == (quickest, plans[quickest].plan)


def test_a_long_comparison_shows_its_progress_and_can_be_stopped(user):
    planner = Planner(user, example_path("dense-corridor"))
    planner.start("Indicators", {"Time limit": "0"})
    planner.wait(lambda: planner.desk.status.text().startswith("Solving for"))
    assert planner.desk.bar.isVisible()
    planner.press(planner.desk.stop_button)
    planner.wait(lambda: planner.desk.study.run is None)
    assert planner.desk.study.found.stopped
    assert planner.desk.start_button.isEnabled()


def test_wrong_weights_are_told_in_the_page(planner):
    planner.panel.form.weights.setText("heavy")
    planner.start("Connections")
    assert planner.desk.hint.text().startswith("The weights must be numbers")


@pytest.mark.parametrize(
    ("title", "objective"),
    [("Delay with a penalty", "penalised-delay"), ("Total travel time", "total-travel-time")],
)
def test_an_indicator_is_an_objective_of_solve_and_is_saved(user, tmp_path, title, objective):
    line = read_line(example_path("first-meet"))
    write_line(line, tmp_path / "line.json")
    planner = Planner(user, tmp_path / "line.json")
    planner.solve({"Objective": title})
    result, least = planner.document.result, solve(line, objective=objective).best.cost
    assert (result.objective, result.status, result.best.cost) == (objective, "optimal", least)
    words = planner.feature.delays.words
    report = report_on(planner.feature.alternatives.current, result, words, user.window.palette())
    assert sum(train.cost for train in report.trains) == pytest.approx(least)
    user.keys("Ctrl+S")
    saved = read_work(tmp_path / "line.json").result
    assert (saved.objective, saved.status, saved.best.cost) == (objective, "optimal", least)
