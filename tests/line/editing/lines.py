"""A small line with one of everything that an edit must keep consistent."""

from attrs import evolve

from meetpass import (
    Call,
    Closure,
    Connection,
    Delay,
    Line,
    Meetpoint,
    Segment,
    SlowTrain,
    SpeedRestriction,
    Train,
    TrainClass,
    Turnaround,
    format_time,
    parse_time,
)
from meetpass.line.parts import Demand


def calls(text):
    """`A 8:00, B 8:10-8:12, C 8:20`."""
    made = []
    for call in text.split(", "):
        at, times = call.split()
        arrival, _, departure = times.partition("-")
        made.append(Call(at, parse_time(arrival), parse_time(departure or arrival)))
    return made


def timings(line, train_id):
    """A train's calls, written as `calls` reads them."""
    texts = []
    for call in line.train(train_id).calls:
        times = dict.fromkeys(
            format_time(t).removeprefix("0") for t in (call.arrival, call.departure)
        )
        texts.append(f"{call.at} {'-'.join(times)}")
    return ", ".join(texts)


def valley(**changes):
    line = Line(
        name="Valley",
        meetpoints=[
            Meetpoint("A", 0),
            Meetpoint("B", 10, 2),
            Meetpoint("C", 20, 2),
            Meetpoint("D", 40),
        ],
        segments=[Segment(headway_s=60), Segment(2, 120), Segment(1, 180, 30, True)],
        classes=[TrainClass("Local", 2, speed_kmh=60), TrainClass("Fast", 1, 3, speed_kmh=120)],
        trains=[
            Train("1", 2, calls("A 8:00, B 8:10-8:12, C 8:22, D 8:42"), train_class="Local"),
            Train("2", 2, calls("D 9:00, C 9:20-9:21, B 9:31, A 9:41"), train_class="Local"),
            Train("7", 3, calls("B 8:30, C 8:45")),
        ],
        disturbances=[
            Delay("1", "B", 120),
            SlowTrain("2", "C", 10),
            Closure(("B", "C"), parse_time("12:00"), parse_time("13:00")),
            SpeedRestriction(("C", "D"), parse_time("14:00"), parse_time("15:00"), 1800),
        ],
        connections=[Connection("1", "7", "B", 60, required=True)],
        turnarounds=[Turnaround("1", "2", 300)],
        demand=[Demand("A", "C", parse_time("7:55"), 20)],
    )
    return evolve(line, **changes)
