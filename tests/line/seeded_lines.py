"""Small random lines with every kind of rule and disturbance."""

from random import Random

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
    Turnaround,
)

_START = 6 * 3600


def seeded_line(seed):
    random = Random(seed)
    names = list("ABCDEF"[: random.randint(3, 6)])
    trains = []
    for number in range(random.randint(3, 6)):
        low = random.choice([0, 0, random.randrange(len(names) - 1)])
        high = random.choice([len(names), random.randint(low + 2, len(names))])
        route = names[low:high][:: random.choice([1, -1])]
        trains.append(_train(random, str(number), route, _START + random.randrange(2400)))
    first = trains[0]
    back = [call.at for call in first.calls][::-1]
    trains.append(_train(random, "back", back, first.calls[-1].departure + random.randrange(600)))
    linked = random.random() < 0.5
    return Line(
        meetpoints=[
            Meetpoint(name, None, random.choice([None, 1, 2, 2, 3]), random.choice([0, 30]))
            for name in names
        ],
        segments=[
            Segment(random.choice([1, 1, 1, 2]), random.choice([0, 90]), 30, random.random() < 0.2)
            for _ in names[1:]
        ],
        trains=trains,
        disturbances=[_disturbance(random, names, trains) for _ in range(random.randint(1, 5))],
        connections=[] if linked else [Connection("0", "back", back[0], 240, required=True)],
        turnarounds=[Turnaround("0", "back", 180)] if linked else [],
    )


def _train(random, train_id, route, time):
    calls = []
    for name in route:
        dwell, run = random.choice([0, 60, 120]), random.randint(200, 700)
        least = random.choice([None, dwell // 2]), random.choice([None, None, run - 60, run + 20])
        calls.append(Call(name, time, time + dwell, *least))
        time += dwell + run
    return Train(train_id, random.randint(1, 3), calls)


def _disturbance(random, names, trains):
    train, k = random.choice(trains), random.randrange(len(names) - 1)
    at, start = random.choice(train.calls).at, _START + random.randrange(3000)
    return random.choice(
        [
            Delay(train.id, at, random.randint(1, 900), random.choice(["arrival", "departure"])),
            SlowTrain(train.id, at, random.choice([10, 33.3])),
            Closure(names[k : k + 2], start, start + 600),
            SpeedRestriction(names[k : k + 2], start, start + 1200, 800),
        ]
    )
