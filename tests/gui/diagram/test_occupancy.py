import pytest
from attrs import evolve
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from meetpass_gui.diagram import OccupancyView, train_colour
from tests.gui.diagram.driving import around, at, click, content_of, picture, shows, tip, wheel
from tests.gui.diagram.lines import line_of, train, valley


@pytest.fixture
def chart(qtbot, view):
    chart = OccupancyView()
    qtbot.addWidget(chart)
    chart.resize(view.width(), 240)
    chart.set_content(view.content())
    chart.show()
    return chart


def test_each_train_has_a_bar_in_its_colour_that_can_be_clicked(chart, heard):
    line, selected = valley(), heard(chart.train_selected)
    chart.set_meetpoint(1)
    for stay in chart.stays():
        colour = train_colour(line, line.train(stay.trains[0]), chart.palette())
        assert shows(around(picture(chart), chart.point_of(stay), 8), colour, 5)
        click(chart, chart.point_of(stay))
    assert selected == [("up",), ("down",), ("late",)]


def test_the_chosen_meetpoint_is_kept_by_name(chart):
    chart.set_meetpoint(1)
    QTest.keyClick(chart.chooser, Qt.Key.Key_Down)
    assert [stay.trains for stay in chart.stays()] == [("down",), ("up",), ("late",)]
    chart.set_content(content_of(line_of("XYZC")))
    assert (chart.meetpoint(), chart.stays()) == (3, [])


def test_a_train_that_finds_the_meetpoint_full_is_in_a_lane_of_its_own(chart):
    trains = [train(str(n), "ABC", 28800 + 120 * n, dwell=900) for n in range(3)]
    chart.set_content(content_of(line_of("ABC", trains)))
    chart.set_meetpoint(1)
    first, second, third = (chart.point_of(stay) for stay in chart.stays())
    assert first.y() < second.y() < third.y()
    assert "Track 2, 08:12 – 08:27" in tip(chart, second)
    assert "No track" in tip(chart, third)
    assert "2 finds B full with 0, 1" in tip(chart, third)
    assert chart.summary.text() == "Tracks: 2 · needed: 3 · stays: 3"


def test_it_shares_the_time_axis_of_a_diagram_pixel_for_pixel(chart, view):
    chart.set_meetpoint(1)
    chart.link_to(view)
    late, whole = chart.stays()[-1], view.time_range()
    wheel(chart, chart.point_of(late), 4)
    assert view.time_range()[0] > whole[0]
    assert chart.point_of(late).x() == pytest.approx(at(view, "09:12", 1).x(), abs=1)
    view.set_options(evolve(view.options(), swapped=True))
    view.fit()
    assert chart.surface.camera.window[:2] == pytest.approx(whole)
