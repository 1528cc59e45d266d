from itertools import combinations
from typing import get_args

import numpy as np
import pytest
from attrs import evolve
from PySide6.QtCore import QPoint, QRectF, QSize
from PySide6.QtGui import QColor, QPalette

from meetpass import Closure, Delay, SpeedRestriction, Timetable, TrainClass, Turnaround
from meetpass.line.conflicts import ConflictKind
from meetpass.line.timetable import planned
from meetpass_gui.diagram import (
    DiagramContent,
    DiagramOptions,
    DiagramView,
    Mark,
    conflict_icon,
    render_thumbnail,
    train_colour,
)
from meetpass_gui.diagram.room import Room
from meetpass_gui.diagram.style import train_styles
from tests.gui.diagram.driving import around, at, content_of, picture, pixels, shows
from tests.gui.diagram.lines import busy_line, line_of, train, valley

DARK = QPalette(QColor("#202020"))


def colour_of(view, train_id):
    line = view.content().line
    return train_colour(line, line.train(train_id), view.palette())


def changed_near(view, content, point):
    before = picture(view)
    view.set_content(content)
    return (around(picture(view), point, 4) != around(before, point, 4)).any()


@pytest.mark.parametrize("swapped", [False, True])
def test_trains_and_conflicts_are_drawn_where_they_are(show, swapped):
    view = show(content_of(valley()), swapped=swapped)
    image = picture(view)
    assert shows(around(image, at(view, "08:05", 0.5)), colour_of(view, "up"))
    assert not shows(around(image, at(view, "08:45", 0.5)), colour_of(view, "up"))
    red, green, _ = around(image, at(view, "08:21", 1.6)).mean(axis=(0, 1))
    assert red > green + 20


def test_it_follows_the_palette(view):
    view.setPalette(DARK)
    image = picture(view)
    assert np.median(image) < 60
    assert shows(around(image, at(view, "08:05", 0.5)), colour_of(view, "up"))


def test_the_plan_lies_under_a_late_train_until_it_is_switched_off(view):
    late, on_plan = valley(disturbances=[Delay("late", "A", 300)]), at(view, "09:05", 0.5)
    view.set_content(DiagramContent(content_of(late).timetable))
    without = picture(view)
    assert changed_near(view, content_of(late), on_plan)
    view.set_options(evolve(view.options(), plan=False, conflicts=False))
    assert (picture(view) == without).all()


def test_added_waiting_stands_out_and_the_planned_stop_does_not(view):
    line = valley()
    times = line.call_table.planned.copy()
    times.reshape(-1)[-5:] += 300
    view.set_content(DiagramContent(Timetable(line, times), planned(line)))
    image, amber = picture(view), view.surface.look.waiting
    assert shows(around(image, at(view, "09:16", 1), 3), amber)
    assert not shows(around(image, at(view, "09:12", 1), 3), amber)
    assert view.surface.chart.labels == ["up", "down", "late +5"]


@pytest.mark.parametrize(
    "content",
    [
        content_of(valley(), now=31500),
        content_of(valley(), horizon=31000),
        content_of(valley(), marks=[Mark(2, 31500, "meet")]),
        content_of(valley(disturbances=[Closure(("B", "C"), 31200, 31800)])),
        content_of(valley(disturbances=[SpeedRestriction(("C", "D"), 31200, 31800, 900)])),
    ],
    ids=["now", "horizon", "mark", "closure", "speed restriction"],
)
def test_each_overlay_is_drawn_at_its_time(view, content):
    assert changed_near(view, content, at(view, "08:45", 2))


def test_a_turnaround_joins_its_two_trains(show):
    line = line_of("AB", [train("1", "AB", "08:00"), train("2", "BA", "08:30")])
    view = show(content_of(line))
    joined = content_of(evolve(line, turnarounds=[Turnaround("1", "2")]))
    assert changed_near(view, joined, at(view, "08:20", 1) - QPoint(0, 6))


@pytest.mark.parametrize("options", [{}, {"swapped": True}, {"flipped": True}])
@pytest.mark.parametrize("hours", [2, 4])
def test_labels_touch_neither_a_line_nor_each_other(show, options, hours):
    view = show(DiagramContent(planned(busy_line(trains=40, meetpoints=9))), **options)
    view.show_time_range(4 * 3600, (4 + hours) * 3600)

    def drawn(labels, minutes):
        view.set_options(evolve(view.options(), labels=labels, minutes=minutes))
        return picture(view)

    bare, numbered, full = drawn(False, False), drawn(True, False), drawn(True, True)
    lines = np.ptp(bare, axis=-1) > 60
    numbers = np.abs(numbered - bare).max(axis=-1) > 60
    minutes = np.abs(full - numbered).max(axis=-1) > 60
    assert numbers.sum() > 100
    assert minutes.sum() > 100
    assert not (numbers & lines).any()
    assert not (minutes & (lines | numbers)).any()


def test_a_label_takes_its_first_place_that_is_clear_of_lines_edges_and_other_labels(qapp):
    places = [(0, 5, 50), (0, 100, 50), (0, 40, 50), (0, 40, 80), (1, 50, 60), (1, 160, 50)]
    label, centre = np.array(places)[:, 0], np.array(places, dtype=float)[:, 1:]
    slanted = np.full((len(places), 2), 0.5**0.5)
    with Room(QRectF(0, 0, 200, 100)) as room:
        room.take_lines(np.array([[90.0, 100, 110, 0]]))
        assert room.place(label, centre, slanted, np.full(len(places), 30), 10) == [2, 5]


def test_minutes_give_way_when_there_is_no_room(show):
    view = show(content_of(busy_line(trains=100, meetpoints=9)))
    before = picture(view)
    view.set_options(evolve(view.options(), minutes=False))
    assert (picture(view) == before).all()


@pytest.mark.parametrize("swapped", [False, True])
def test_long_names_leave_most_of_the_room_to_the_plot(show, swapped):
    names = [letter * 100 for letter in "W東<"]
    view = show(content_of(line_of(names, [train("9" * 100, names, "08:00")])), swapped=swapped)
    assert view.surface.frame().area > 0.6 * view.width() * view.height()
    assert shows(picture(view), colour_of(view, "9" * 100))


def test_a_view_without_content_or_without_trains_draws(qtbot):
    view = DiagramView()
    qtbot.addWidget(view)
    view.show()
    view.zoom_in()
    view.select_train("1")
    assert np.ptp(picture(view), axis=(0, 1)).max() == 0
    view.set_content(content_of(line_of("AB")))
    assert np.ptp(picture(view)) > 100


def test_classes_differ_without_colour():
    line = line_of("AB", classes=[TrainClass(f"class {n}") for n in range(8)])
    strokes = {(s.width, s.dashes) for key, s in train_styles(line).items() if isinstance(key, str)}
    assert len(strokes) == 8


def test_a_class_colour_is_kept_unless_it_would_vanish(qapp):
    def colour(name, palette):
        one = evolve(train("1", "AB", 0), train_class="c")
        return train_colour(
            line_of("AB", [one], classes=[TrainClass("c", colour=name)]), one, palette
        )

    assert colour("#0072b2", QPalette(QColor("white"))).name() == "#0072b2"
    assert colour("#ffffff", QPalette(QColor("white"))).lightness() < 150
    assert colour("#000000", DARK).lightness() > 120


def test_each_kind_of_conflict_has_a_sign_of_its_own(qapp):
    signs = [pixels(conflict_icon(kind).pixmap(16).toImage()) for kind in get_args(ConflictKind)]
    assert all(np.abs(one - other).mean() > 8 for one, other in combinations(signs, 2))


def test_a_thumbnail_has_the_size_and_the_colours_asked_for(qapp):
    line = valley()
    image = render_thumbnail(content_of(line), DiagramOptions(), QSize(200, 100), DARK, 2)
    assert (image.size(), image.devicePixelRatio()) == (QSize(400, 200), 2)
    assert np.median(pixels(image)) < 60
    assert shows(pixels(image), train_colour(line, line.trains[0], DARK))
