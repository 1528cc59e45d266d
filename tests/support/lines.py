"""Lines for tests: written in a few words, or drawn at random from a seed."""

from contextlib import suppress
from random import Random

import attrs

from meetpass import (
    Call,
    Closure,
    Connection,
    Delay,
    InputError,
    Line,
    MeetPin,
    Meetpoint,
    NoDelayPin,
    NoHoldPin,
    OrderPin,
    Report,
    Segment,
    SlowTrain,
    SpeedRestriction,
    Train,
    Turnaround,
    forecast,
    parse_time,
)
from meetpass.line.pins import is_sound


def train(id, priority, calls, **extra):
    """`calls` is like "A 8:00, B 8:10-8:12, C 8:20"."""
    parsed = []
    for call in calls.split(","):
        at, times = call.split()
        times = [parse_time(time) for time in times.split("-")]
        parsed.append(Call(at, times[0], times[-1]))
    return Train(id, priority, parsed, **extra)


def line_of(*trains, names="ABC", segment=None, middle=None, **lists):
    """Alike segments, and alike meetpoints between two unlimited ends."""
    inner = [Meetpoint(name, **(middle or {})) for name in names[1:-1]]
    return Line(
        meetpoints=[Meetpoint(names[0]), *inner, Meetpoint(names[-1])],
        segments=[Segment(**(segment or {}))] * (len(names) - 1),
        trains=trains,
        **lists,
    )


def random_line(seed, trains=3, meetpoints=4, spread=20, zero_margins=True, links=True):
    """Every part of the model, crowded into `spread` minutes so that much conflicts."""
    random = Random(seed)
    names = [f"M{u}" for u in range(meetpoints)]
    margins = [0, 60, 120, 180] if zero_margins else [30, 60, 120, 180]
    stations = [
        Meetpoint(name, None, random.choice([None, 1, 1, 2, 2, 3]), random.choice([0, 0, 30, 90]))
        for name in names
    ]
    segments = [
        Segment(
            random.choice([1, 1, 1, 2]),
            random.choice(margins),
            random.choice([None, *margins]),
            random.random() < 0.3,
        )
        for _ in names[1:]
    ]
    runs = [_random_train(random, f"T{n}", names, spread, zero_margins) for n in range(trains)]
    line = Line(meetpoints=stations, segments=segments, trains=runs)
    disturbances = [_random_disturbance(random, line, spread) for _ in range(random.randrange(4))]
    line = attrs.evolve(line, disturbances=disturbances)
    return _with_links(random, line) if links else line


def _random_train(random, id, names, spread, zero_runs):
    first, last = sorted(random.sample(range(len(names)), 2))
    route = names if random.random() < 0.5 else names[first : last + 1]
    route = route if random.random() < 0.5 else route[::-1]
    time, calls = 3600 + 60 * random.randrange(spread), []
    for name in route:
        dwell = random.choice([0, 0, 60, 180])
        run = random.choice([120, 240, 300, 480, 600, *([0] if zero_runs else [])])
        least_dwell = random.choice([None, None, 0, 30])
        least_run = random.choice([None, None, run * 3 // 4, run + 45])
        calls.append(Call(name, time, time + dwell, least_dwell, least_run))
        time += dwell + run
    return Train(id, random.randint(1, 4), calls, random.choice([None, None, 0, 1, 0.3, 1 / 3]))


def _random_disturbance(random, line, spread):
    run = random.choice(line.trains)
    at, k = random.choice(run.calls).at, random.randrange(len(line.segments))
    between = line.meetpoints[k].name, line.meetpoints[k + 1].name
    start = 3600 + 60 * random.randrange(spread + 15)
    end = start + 60 * random.randint(1, 20)
    return random.choice(
        [
            Delay(run.id, at, 30 * random.randrange(20), random.choice(["arrival", "departure"])),
            SlowTrain(run.id, at, random.choice([10, 33, 100])),
            Closure(between, start, end),
            SpeedRestriction(between, start, end, random.choice([300, 700, 1200])),
        ]
    )


def _with_links(random, line):
    connections, turnarounds = [], []
    for _ in range(random.randrange(len(line.trains))):
        feeder, onward = random.sample(line.trains, 2)
        shared = sorted({c.at for c in feeder.calls} & {c.at for c in onward.calls})
        if shared:
            at, least = random.choice(shared), random.choice([0, 120])
            connections.append(
                Connection(feeder.id, onward.id, at, least, 1, random.random() < 0.6)
            )
    for arriving in line.trains:
        for leaving in line.trains:
            last, first = arriving.calls[-1], leaving.calls[0]
            fits = last.at == first.at and arriving.calls[0].departure < first.departure
            free = all(t.arriving != arriving.id and t.leaving != leaving.id for t in turnarounds)
            if fits and free and last.arrival <= first.departure and random.random() < 0.7:
                turnarounds.append(Turnaround(arriving.id, leaving.id, random.choice([0, 240])))
    return attrs.evolve(line, connections=connections, turnarounds=turnarounds)


def under_way(line, seed, reports=True):
    """At some moment of its day, with reports that are early, late, or of this very second."""
    random = Random(seed)
    times = forecast(line).times.ravel().tolist()
    now = random.choice(sorted(times)[: 2 * len(times) // 3]) + random.choice([0, 0, 1, 45, 200])
    line = attrs.evolve(line, now=now)
    for _ in range(random.randrange(7) if reports else 0):
        run, side = random.choice(line.trains), random.randrange(2)
        n = random.randrange(min(3, len(run.calls)))
        time = int(forecast(line).of(run.id)[n, side]) + random.choice([-300, -60, 0, 60, 400])
        report = Report(run.id, run.calls[n].at, min(time, now), ("arrival", "departure")[side])
        with suppress(InputError):
            line = attrs.evolve(line, reports=[*line.reports, report])
    return line


def pinned(line, seed, kinds):
    """With a random pin of each of these kinds, where the line has room for it."""
    random, pins = Random(seed), []
    for kind in kinds:
        for _ in range(20):
            one, other = random.sample(line.trains, 2)
            n = random.randrange(len(one.calls))
            between = random.choice([None, (one.calls[n].at, one.calls[n - 1].at)])
            pin = {
                MeetPin: MeetPin(one.id, other.id, one.calls[n].at),
                OrderPin: OrderPin(one.id, other.id, between),
                NoDelayPin: NoDelayPin(one.id),
                NoHoldPin: NoHoldPin(one.id, one.calls[n].at),
            }[kind]
            if is_sound(line, pin):
                pins.append(pin)
                break
    return attrs.evolve(line, pins=pins)
