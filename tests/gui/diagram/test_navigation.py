import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QScrollBar
from shiboken6 import delete

from meetpass.line.editing import shift_trains
from meetpass_gui.diagram import DiagramView
from tests.gui.diagram.driving import CONTROL, SHIFT, at, content_of, drag, key, wheel
from tests.gui.diagram.lines import busy_line, line_of, valley

HOUR = 3600
EVERY_WAY = [{"swapped": s, "flipped": f} for s in (False, True) for f in (False, True)]


def span(view):
    start, end = view.time_range()
    return end - start


def bar(view, name):
    return next(b for b in view.findChildren(QScrollBar) if b.accessibleName() == name)


def near(one, other):
    return (one - other).manhattanLength() <= 2


@pytest.mark.parametrize(
    ("options", "later", "outbound"),
    [
        ({}, (1, 0), (0, -1)),
        ({"flipped": True}, (1, 0), (0, 1)),
        ({"swapped": True}, (0, 1), (1, 0)),
        ({"swapped": True, "flipped": True}, (0, 1), (-1, 0)),
    ],
)
def test_the_axes_run_the_chosen_way_and_everything_fits(show, options, later, outbound):
    view = show(content_of(valley()), **options)

    def way(end):
        step = end - at(view, "08:00", 0)
        return tuple((v > 0) - (v < 0) for v in step.toTuple())

    assert (way(at(view, "09:38", 0)), way(at(view, "08:00", 3))) == (later, outbound)
    assert all(
        view.canvas().rect().contains(p) for p in (at(view, "08:00", 0), at(view, "09:38", 3))
    )


@pytest.mark.parametrize("options", EVERY_WAY)
def test_the_wheel_zooms_about_the_mouse_and_a_drag_carries_the_paper_along(show, options):
    view = show(content_of(valley()), **options)
    point, whole = at(view, "08:50", 1), span(view)
    wheel(view, point, 3)
    wheel(view, point, 3, CONTROL)
    assert span(view) == pytest.approx(whole / 1.25**3)
    assert near(at(view, "08:50", 1), point)
    drag(view, point, point + QPoint(40, 30))
    assert near(at(view, "08:50", 1), point + QPoint(40, 30))


def test_shift_and_the_wheel_pans(view):
    start, whole = view.time_range()[0], span(view)
    wheel(view, at(view, "08:50", 1), -1, SHIFT)
    assert view.time_range()[0] > start
    assert span(view) == pytest.approx(whole)


def test_zooming_and_panning_stop_at_their_limits(view):
    for _ in range(40):
        view.zoom_in()
    assert span(view) == pytest.approx(120)
    for _ in range(60):
        view.zoom_out()
    assert 2 * HOUR < span(view) < 24 * HOUR


def test_keys_pan_zoom_and_fit(view):
    whole = view.time_range()
    key(view, Qt.Key.Key_Plus)
    key(view, Qt.Key.Key_Home)
    assert view.time_range() == pytest.approx((whole[0], whole[0] + (whole[1] - whole[0]) / 1.5))
    key(view, Qt.Key.Key_Right)
    assert view.time_range()[0] > whole[0]
    key(view, Qt.Key.Key_End)
    assert view.time_range()[1] == pytest.approx(whole[1])
    key(view, Qt.Key.Key_0)
    assert view.time_range() == pytest.approx(whole)


@pytest.mark.parametrize("options", EVERY_WAY)
def test_scroll_bars_move_the_paper_against_their_own_way(show, options):
    view = show(content_of(valley()), **options)
    assert not bar(view, "Place").isVisible()
    view.zoom_in()
    key(view, Qt.Key.Key_BracketRight)
    QTest.qWait(1)
    for name in ("Time", "Place"):
        before = at(view, "08:50", 1)
        QTest.keyClick(bar(view, name), Qt.Key.Key_End)
        step = at(view, "08:50", 1) - before
        across = bar(view, name).orientation() == Qt.Orientation.Horizontal
        moved, still = step.toTuple()[:: 1 if across else -1]
        assert moved < -20
        assert still == 0


def test_new_content_leaves_the_view_where_it_is(view):
    view.show_time_range(8 * HOUR, 9 * HOUR)
    view.set_content(content_of(shift_trains(valley(), ["up", "down", "late"], 40 * HOUR)))
    assert view.time_range() == (8 * HOUR, 9 * HOUR)


def test_the_first_trains_of_an_empty_line_come_into_view(show):
    view = show(content_of(line_of("ABCD")))
    view.set_content(content_of(shift_trains(valley(), ["up", "down", "late"], 10 * HOUR)))
    assert view.canvas().rect().contains(at(view, "18:00", 0))


def test_linked_views_follow_each_other_and_outlive_each_other(view):
    other = DiagramView()
    view.show_time_range(8 * HOUR, 9 * HOUR)
    other.link_to(view)
    other.set_content(view.content())
    assert other.time_range() == (8 * HOUR, 9 * HOUR)
    other.zoom_in()
    assert view.time_range() == other.time_range() == (8 * HOUR + 600, 9 * HOUR - 600)
    delete(other)
    view.zoom_out()
    assert view.time_range() == pytest.approx((8 * HOUR, 9 * HOUR))


def test_a_line_of_500_meetpoints_zooms_along_the_line_too(show):
    view = show(content_of(busy_line(trains=6, meetpoints=500)))
    for _ in range(7):
        view.zoom_in()
    assert at(view, "20:00", 250).y() - at(view, "20:00", 251).y() > 12
