"""Times the diagram's frames and content changes: `python -m tests.benchmarks.diagram_frames`.

It draws the given line files, or else week-400x24 from ../shared. `--large` adds made-up lines of
5,000 trains and of 500 meetpoints. The exit status is 1 when the week misses a target.
A moving view draws drafts where a finished picture is slow; `at rest` is always the finished one.
"""

import argparse
import os
import statistics
import sys
import time
import warnings
from pathlib import Path

from PySide6.QtCore import QPointF, QSize
from PySide6.QtWidgets import QApplication

import meetpass
from meetpass.line.timetable import planned
from meetpass_gui.diagram import DiagramContent, DiagramView, render_thumbnail
from tests.gui.diagram.lines import busy_line

WEEK = Path(__file__).parents[3] / "shared/lines/week-400x24.json"
FRAME_MS, CONTENT_MS = 33, 50


def milliseconds(action, rounds):
    """The median and the worst."""
    times = []
    for turn in range(rounds):
        began = time.perf_counter()
        action(turn)
        times.append((time.perf_counter() - began) * 1000)
    return statistics.median(times), max(times)


def measure(line, size, rounds):
    """Print the figures, and return whether the medians are within the targets."""
    conflicts = meetpass.find_conflicts(line)
    content = DiagramContent(meetpass.forecast(line), planned(line), conflicts)
    print(f"\n{line!r}, {len(conflicts)} conflicts, {size[0]} x {size[1]}; median (worst) in ms")
    view = DiagramView()
    view.resize(*size)
    view.set_content(content)
    view.show()
    QApplication.processEvents()

    def pan(turn):
        view.surface.pan_by(QPointF(9 if turn % 4 < 2 else -9, 0))
        view.canvas().repaint()

    def zoom(turn):
        view.surface.zoom(1.05 if turn % 4 < 2 else 1 / 1.05)
        view.canvas().repaint()

    def rest(_):
        view.surface.come_to_rest()
        view.surface.redraw()
        view.canvas().repaint()

    def change_and_draw(_):
        view.set_content(content)
        view.canvas().repaint()

    change = milliseconds(lambda _: view.set_content(content), rounds)
    print("set_content      {:6.1f} ({:.1f})".format(*change))
    print("  with its frame {:6.1f} ({:.1f})".format(*milliseconds(change_and_draw, rounds)))
    small = milliseconds(
        lambda _: render_thumbnail(content, view.options(), QSize(240, 130), view.palette()), 4
    )
    print("thumbnail        {:6.1f} ({:.1f})".format(*small))
    print(f"{'hours in view':>13} {'pan':>14} {'zoom':>14} {'at rest':>14}")
    slowest = 0
    while (hours := (view.time_range()[1] - view.time_range()[0]) / 3600) > 0.2:
        figures = milliseconds(pan, rounds), milliseconds(zoom, rounds), milliseconds(rest, 3)
        print(f"{hours:13.1f}", *(f"{usual:7.1f} ({worst:4.0f})" for usual, worst in figures))
        slowest = max(slowest, *(usual for usual, _ in figures[:2]))
        view.surface.zoom(2)
    view.close()
    return slowest < FRAME_MS and change[0] < CONTENT_MS


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", type=Path)
    parser.add_argument("--large", action="store_true")
    parser.add_argument("--size", nargs=2, type=int, default=(1366, 768))
    parser.add_argument("--rounds", type=int, default=12)
    arguments = parser.parse_args()
    if sys.platform == "linux" and not {"DISPLAY", "WAYLAND_DISPLAY"} & set(os.environ):
        os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    _application = QApplication([])
    warnings.simplefilter("ignore", UserWarning)
    how = arguments.size, arguments.rounds
    met = True
    for path in arguments.files:
        measure(meetpass.read_line(path), *how)
    if not arguments.files and WEEK.exists():
        met = measure(meetpass.read_line(WEEK), *how)
        print(
            f"Targets ({FRAME_MS} ms a frame, {CONTENT_MS} ms a change):",
            "met" if met else "MISSED",
        )
    elif not arguments.files:
        print("Skipped week-400x24: ../shared is absent.")
    if arguments.large:
        measure(busy_line(trains=5000, meetpoints=24), *how)
        measure(busy_line(trains=100, meetpoints=500), *how)
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
