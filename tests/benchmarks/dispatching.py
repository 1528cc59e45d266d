"""The targets of dispatching on day-80x30, as Markdown. It takes about a minute and a half.

python -m tests.benchmarks.dispatching [answers] [stability] [memory]
"""

import gc
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from meetpass import Delay, format_time, read_line, solve
from meetpass.dispatch import Day, study_stability
from meetpass.dispatch.feed import Feed
from meetpass.dispatch.watching import Watch
from meetpass.line.verify import first_fault
from tests.benchmarks.reference import SHARED, print_table, run_sections
from tests.support.running_day import Railway

REPORTS = 5000


def table(title, header, row):
    print_table(title, header, [row])


def day_line():
    return read_line(SHARED / "lines/day-80x30.json")


def answers():
    """From taking a delay to its verified plan with orders, at the usual settings."""
    seconds, proved = [], 0
    with TemporaryDirectory() as folder, Day(day_line(), journal=Path(folder, "day")) as day:
        railway = Railway(day, seed=1, delays_an_hour=60)
        railway.obey(day.propose().choices[0])
        while not railway.is_done:
            began = None
            for report in railway.reports(900):
                began = time.perf_counter()
                day.report(report)
            proposal = day.propose()
            if began is not None:
                seconds.append(time.perf_counter() - began)
                proved += proposal.is_optimal
            railway.obey(proposal.choices[0])
    assert first_fault(railway.as_run()) is None
    figures = (f"{s:.2f} s" for s in np.percentile(seconds, (50, 95, 100)))
    table(
        "From a report to a plan",
        ("Case", "Plans", "Proved optimal", "Median", "95%", "Slowest", "Target"),
        ("3-hour horizon, a delay every 15 min", len(seconds), proved, *figures, "95% in 1 s"),
    )


def stability():
    timetable, seconds = solve(day_line(), time_limit=1).best.timetable, []
    for seed in range(5):
        began = time.perf_counter()
        study = study_stability(timetable, samples=1000, seed=seed)
        seconds.append(time.perf_counter() - began)
    table(
        "Stability",
        ("Case", "Meets and passes", "Slowest of 5", "Target"),
        ("1,000 samples of the whole day", len(study.meetings), f"{max(seconds):.2f} s", "2 s"),
    )


def resident_mb():
    gc.collect()
    return int(Path("/proc/self/statm").read_text().split()[1]) * 4096 / 2**20


def memory():
    """Through a watched file and a journal. Rows come twice until there are enough of them."""
    sizes, count, plans = {}, 0, 0
    with (
        TemporaryDirectory() as folder,
        Day(day_line(), journal=Path(folder, "day")) as day,
        Path(folder, "feed").open("w") as file,
    ):
        railway, watch = Railway(day, seed=2), Watch(day)
        watch.set_feed(Feed(Path(folder, "feed")))
        repeats = 0.02 + max(0, REPORTS / railway.actual.size - 1)
        while not railway.is_done:
            railway.obey(day.propose(time_limit=0.1).choices[0])
            plans += 1
            for report in railway.reports(300):
                is_delay = isinstance(report, Delay)
                figures = f",{report.delay_s}" if is_delay else f"{format_time(report.time)},"
                for _ in range(1 + (count < (1 + repeats) * (railway.actual >= 0).sum())):
                    print(report.train, report.at, report.event, figures, sep=",", file=file)
                    count += 1
                    if count % 1000 == 0:
                        sizes[count] = resident_mb()
                file.flush()
                watch.tick()
    assert first_fault(railway.as_run()) is None
    table(
        "Memory after so many reports of a replayed day",
        ("Case", *(f"{n:,}" for n in sizes), "Target"),
        (f"{count:,} reports, {plans} plans", *(f"{mb:.0f} MB" for mb in sizes.values()), "flat"),
    )


if __name__ == "__main__":
    run_sections([memory, answers, stability])
