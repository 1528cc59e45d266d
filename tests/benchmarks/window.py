"""How quick the window is on a large line: `python -m tests.benchmarks.window [FILE]`.

It starts the real application in another process, on the display if there is one.
"""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from itertools import pairwise
from pathlib import Path

WEEK = Path(__file__).parents[3] / "shared" / "lines" / "week-400x24.json"
SHOWN = "shown"
EDITS = 12


def report(what, milliseconds, limit):
    verdict = "ok" if milliseconds <= limit else "TOO SLOW"
    print(f"{what:<52}{milliseconds:8.0f} ms   limit {limit:>4}   {verdict}", flush=True)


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


def drive(path):
    from PySide6.QtWidgets import QApplication

    from meetpass_gui import app, main_window

    begin = main_window.MainWindow.begin

    def begin_and_measure(window, *arguments):
        try:
            begin(window, *arguments)
            while not window.windowHandle().isExposed():
                QApplication.processEvents()
            window.repaint()
            print(SHOWN, flush=True)
            measure_edits(window)
            measure_solve(window)
        finally:
            QApplication.exit()

    main_window.MainWindow.begin = begin_and_measure
    return app.main([path])


def main(arguments):
    if arguments[:1] == ["--drive"]:
        return drive(arguments[1])
    path = Path(arguments[0]) if arguments else WEEK
    if not path.exists():
        print(f"Skipped: {path} is absent. Name a line file to measure with that instead.")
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
                if row.strip() == SHOWN:
                    elapsed = 1000 * (time.perf_counter() - start)
                    report(f"From process start until {path.stem} is drawn", elapsed, 2000)
                else:
                    print(row, end="")
    return child.returncode


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
