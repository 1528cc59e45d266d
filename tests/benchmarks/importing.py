"""Time and memory of `meetpass import` on a generated national GTFS feed.

    python -m tests.benchmarks.importing [STOP_TIMES...]

The feed is a grid of lines of 25 stations with 100 trips each, a quarter of them skipping stops.
It has calendars and shapes. Each figure is of the whole command, and the best of three runs.
"""

import os
import platform
import subprocess
import sys
import tempfile
import time
import zipfile
from itertools import count
from pathlib import Path

from meetpass import format_time, read_line
from tests.benchmarks.reference import print_table

SIZES = (250_000, 2_500_000)
STATIONS, TRIPS, POINTS_A_SEGMENT = 25, 100, 10
HEADINGS = {
    "stops": "stop_id,stop_name,stop_lat,stop_lon",
    "routes": "route_id,route_short_name,route_type",
    "trips": "route_id,service_id,trip_id,trip_short_name,shape_id",
    "stop_times": "trip_id,arrival_time,departure_time,stop_id,stop_sequence",
    "shapes": "shape_id,shape_pt_sequence,shape_pt_lat,shape_pt_lon",
    "calendar": "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,"
    "start_date,end_date",
    "calendar_dates": "service_id,date,exception_type",
}


def write_feed(path, stop_times):
    tables = {name: [heading] for name, heading in HEADINGS.items()}
    for line in count():
        if len(tables["stop_times"]) > stop_times:
            break
        _add_line(tables, line)
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, rows in tables.items():
            archive.writestr(f"{name}.txt", "\n".join(rows) + "\n")
    return len(tables["stop_times"]) - 1, len(tables["trips"]) - 1


def _add_line(tables, line):
    """It starts at the middle station of an earlier line."""

    def position(along):
        return f"{40 + line % 40 / 4:.5f},{line // 40 * 1.5 + along / 20:.5f}"

    stops = [f"{line}-{n}" for n in range(STATIONS)]
    tables["stops"] += [f"{stop},Station {stop},{position(n)}" for n, stop in enumerate(stops)]
    if line:
        stops[0] = f"{(line - 1) // 2}-{STATIONS // 2}"
    tables["routes"].append(f"{line},R{line},2")
    tables["calendar"].append(f"{line},1,1,1,1,1,1,0,20260101,20261231")
    tables["calendar_dates"] += [f"{line},2026{month:02}15,2" for month in range(1, 13)]
    for n in range(STATIONS * POINTS_A_SEGMENT):
        tables["shapes"].append(f"{line},{n},{position(n / POINTS_A_SEGMENT)}")
    for number in range(TRIPS):
        trip, start = f"{line}.{number}", 4 * 3600 + number * 690 + line % 60
        tables["trips"].append(f"{line},{line},{trip},{line * TRIPS + number},{line}")
        for n, stop in enumerate(stops[:: 1 if number % 2 else -1]):
            if number % 8 > 1 or n % 3 == 0:
                times = (format_time(start + n * 240 + wait, seconds=True) for wait in (0, 30))
                tables["stop_times"].append(f"{trip},{','.join(times)},{stop},{n}")


def measure(feed, output):
    """Seconds and peak MB."""
    corridor = [
        "--from",
        "Station 0-0",
        "--to",
        f"Station 0-{STATIONS - 1}",
        "--date",
        "2026-03-11",
    ]
    started = time.perf_counter()
    words = [sys.executable, "-m", "meetpass", "import", feed, "-o", output, *corridor]
    process = subprocess.Popen(words, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status or len(read_line(output).trains) != TRIPS:
        sys.exit("the import failed")
    return time.perf_counter() - started, usage.ru_maxrss / 2 ** (
        20 if sys.platform == "darwin" else 10
    )


def rows(sizes):
    for size in sizes:
        with tempfile.TemporaryDirectory() as folder:
            feed = Path(folder, "feed.zip")
            # In a process of its own, since a child's peak memory starts from its parent's.
            code = f"from {__spec__.name} import write_feed as w; print(*w({str(feed)!r}, {size}))"
            stop_times, trips = map(
                int, subprocess.check_output([sys.executable, "-c", code]).split()
            )
            seconds, memory = min(measure(feed, Path(folder, "line.json")) for _ in range(3))
        each = f"{seconds / stop_times * 1e6:.1f}"
        yield f"{stop_times:,}", f"{trips:,}", f"{seconds:.2f}", f"{memory:.0f}", each


if __name__ == "__main__":
    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}")
    header = ("Stop times", "Trips", "Seconds", "Peak MB", "µs a stop time")
    print_table("Importing a GTFS feed", header, rows([int(n) for n in sys.argv[1:]] or SIZES))
