"""Lines for the diagram's tests and benchmark."""

from meetpass import Call, Line, Meetpoint, Segment, Train, parse_time


def train(train_id, names, leaves, *, run=600, dwell=0, priority=2):
    """It stands for `dwell` at each meetpoint between its ends."""
    time = parse_time(leaves) if isinstance(leaves, str) else leaves
    calls = []
    for number, name in enumerate(names):
        stands = dwell if 0 < number < len(names) - 1 else 0
        calls.append(Call(name, time, time + stands))
        time += stands + run
    return Train(train_id, priority, calls)


def line_of(names, trains=(), **more):
    meetpoints = [Meetpoint(name, km=10 * u, capacity=2) for u, name in enumerate(names)]
    return Line(
        meetpoints=meetpoints, segments=[Segment()] * (len(names) - 1), trains=trains, **more
    )


def valley(**more):
    """`up` and `down` meet on B-C, from 08:15 to 08:22. `late` has the line to itself."""
    trains = [
        train("up", "ABCD", "08:00", dwell=120, priority=1),
        train("down", "DCBA", "08:05"),
        train("late", "ABCD", "09:00", dwell=240, priority=3),
    ]
    return line_of("ABCD", trains, name="Valley", **more)


def busy_line(trains, meetpoints):
    """Trains of three speeds that leave the two ends in turn, about every 25 minutes."""
    names = [f"M{u:03}" for u in range(meetpoints)]
    return line_of(
        names,
        [
            train(
                str(100 + n),
                names[:: -1 if n % 2 else 1],
                3600 + n * 1500 + n * n % 7 * 60,
                run=300 + 60 * (n % 3),
                dwell=60 * (n % 3 == 1),
                priority=1 + n % 3,
            )
            for n in range(trains)
        ],
    )
