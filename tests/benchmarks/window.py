"""How quick the window is on large files: `python -m tests.benchmarks.window [FILE]`.

It starts the real application in another process, on the display if there is one.
"""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from functools import partial
from itertools import pairwise
from pathlib import Path

SHARED = Path(__file__).parents[3] / "shared"
USUAL = SHARED / "lines" / "week-400x24.json", SHARED / "displib" / "nor5_large_3.json.gz"
SHOWN = "shown"
EDITS = 12


def report(what, milliseconds, limit=None):
    verdict = f"limit {limit:>4}   {'ok' if milliseconds <= limit else 'TOO SLOW'}" if limit else ""
    print(f"{what:<52}{milliseconds:8.0f} ms   {verdict}", flush=True)


def longest_stall(start, finished):
    """The longest time in ms for which the event loop stood still, until `finished()`."""
    from PySide6.QtCore import QEventLoop, QTimer

    loop, timer, beats = QEventLoop(), QTimer(interval=2), [time.perf_counter()]

    def beat():
        beats.append(time.perf_counter())
        if finished():
            loop.quit()

    timer.timeout.connect(beat)
    timer.start()
    QTimer.singleShot(0, start)
    loop.exec()
    timer.stop()
    return 1000 * max(later - earlier for earlier, later in pairwise(beats))


def after(seconds):
    end = time.perf_counter() + seconds
    return lambda: time.perf_counter() > end


def measure_edits(window):
    from PySide6.QtWidgets import QApplication

    trains, times, stalls = window.document.line.trains, [], []
    for train in trains[:: max(len(trains) // EDITS, 1)]:
        window.workspace.tables.select_trains([train.id])
        QApplication.processEvents()
        start = time.perf_counter()
        window.workspace.commands.shift_train(train.id, 180)
        QApplication.processEvents()
        times.append(1000 * (time.perf_counter() - start))
        stalls.append(longest_stall(lambda: None, after(0.6)))
    report("An edit, with its conflicts drawn (median)", statistics.median(times), 100)
    report("An edit, with its conflicts drawn (worst)", max(times), 100)
    report("Longest stall while the recovery file is written", max(stalls), 100)


def measure_solve(window):
    ends = []
    window.document.result_changed.connect(lambda: ends.append(after(1.5)))
    solve = window.workspace.solutions.actions[0]
    stall = longest_stall(solve.trigger, lambda: bool(ends) and ends[0]())
    report("Longest stall during a solve, and just after", stall, 100)


def measure_frames(view, what):
    """At each zoom, from everything down to a few trains."""
    from PySide6.QtCore import QPointF

    def frame(move, *arguments):
        start = time.perf_counter()
        move(*arguments)
        view.canvas().repaint()
        return 1000 * (time.perf_counter() - start)

    medians = []
    view.fit()
    for _ in range(8):
        pans = [frame(view.surface.pan_by, QPointF(step, 0)) for step in (9, 9, -9, -9) * 2]
        zooms = [frame(view.surface.zoom, step) for step in (1.05, 1 / 1.05) * 4]
        medians += map(statistics.median, (pans, zooms))
        view.surface.zoom(2)
    view.fit()
    report(f"A frame of {what}, at its slowest zoom", max(medians), 33)


def measure_network(window, path):
    workspace, desk = window.workspace, window.workspace.network
    window.files.close()
    stall = longest_stall(lambda: window.files.open(path), lambda: workspace.network and desk.scene)
    report("Longest stall while it is opened", stall, 100)
    measure_frames(desk.chart, "the blocking times")
    workspace.pages.setCurrentWidget(desk.route)
    longest_stall(lambda: None, lambda: desk.route.view.chart)
    measure_frames(desk.route.view, "the route")
    workspace.show_diagram()
    if window.document.network.has_entrance_delays:
        before, start = desk.forecast, time.perf_counter()
        edit = partial(desk.tables.trains.model.write, "Delay", {(0, 1): "5"})
        stall = longest_stall(edit, lambda: desk.forecast is not before)
        report("An entrance delay, with its conflicts drawn", 1000 * (time.perf_counter() - start))
        stall = max(stall, longest_stall(lambda: None, after(2)))
        report("Longest stall in that, with the recovery file", stall, 100)
    measure_solve(window)
    pages = workspace.pages
    stalls = [longest_stall(partial(pages.setCurrentIndex, n), after(3)) for n in range(1, 5)]
    report("Longest stall on the pages of its solutions", max(stalls))


def drive(path):
    from PySide6.QtWidgets import QApplication

    from meetpass_gui import app, main_window

    begin = main_window.MainWindow.begin

    def begin_and_measure(window, *arguments):
        try:
            begin(window, *arguments)
            desk = window.workspace.network
            while not window.windowHandle().isExposed() or (desk and not desk.scene):
                QApplication.processEvents()
                time.sleep(0.001)
            window.repaint()
            print(SHOWN, "network" if desk else "line", flush=True)
            if desk:
                measure_network(window, Path(path))
            else:
                measure_edits(window)
                measure_solve(window)
        finally:
            QApplication.exit()

    main_window.MainWindow.begin = begin_and_measure
    return app.main([path])


def main(arguments):
    if arguments[:1] == ["--drive"]:
        return drive(arguments[1])
    return max(measure(path) for path in map(Path, arguments or USUAL))


def measure(path):
    if not path.exists():
        print(f"Skipped: {path} is absent. Name a file to measure with that instead.")
        return 0
    with tempfile.TemporaryDirectory() as home:
        environment = {**os.environ, "MEETPASS_HOME": home}
        if sys.platform == "linux" and not environment.keys() & {"DISPLAY", "WAYLAND_DISPLAY"}:
            environment["QT_QPA_PLATFORM"] = "offscreen"
            print("There is no display, so the window is drawn off screen, and small.")
        command = [sys.executable, "-m", __spec__.name, "--drive", str(path)]
        start = time.perf_counter()
        with subprocess.Popen(command, env=environment, stdout=subprocess.PIPE, text=True) as child:
            for row in child.stdout:
                if row.startswith(SHOWN):
                    elapsed = 1000 * (time.perf_counter() - start)
                    name, limit = path.name.split(".")[0], 2000 if "line" in row else None
                    report(f"From process start until {name} is drawn", elapsed, limit)
                else:
                    print(row, end="")
    return child.returncode


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
