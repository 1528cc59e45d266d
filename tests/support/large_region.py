"""A made-up region of the size in Dollevoet and others: four hours around one large station."""

from random import Random

import attrs

from meetpass import Call, Delay, Train, generate_area
from meetpass.network.generator_tracks import STATION
from meetpass.passengers.generated_demand import with_generated_demand
from meetpass.passengers.region import Region

CORRIDORS = "ABCDEF"
TRAINS, JOURNEYS = 377, 7086
_PERIOD_S, _PERIODS, _SERVICES_IN_THE_AREA = 1800, 8, 32
_SPURS = {"B": "B8", "D": "D8", "F": "F8"}


def large_region(seed=0, periods=_PERIODS, journeys=JOURNEYS):
    """Six lines of seven stations meet in the area. Other trains link and extend them."""
    random, hour = Random(f"region {seed}"), generate_area(seed, max_delay_s=0)
    pattern = [t for t in hour.trains[: len(hour.trains) // 2] if t.stops]
    pattern = pattern[:_SERVICES_IN_THE_AREA]
    run_s = {f"{c}{k}": 60 * random.randint(5, 9) for c in CORRIDORS for k in range(1, 9)}
    inside = [_shifted(train, period) for period in range(periods) for train in pattern]
    trains = [_through(train, run_s) for train in inside]
    outer = [[f"{c}{k}" for k in (3, 4, 5)] for c in "ACE"]
    outer += [[f"{c}6", f"{c}7"] for c in "ACE"] + [[f"{c}3", f"{c}4", f"{c}5"] for c in "BDF"]
    outer += [[f"{c}6", f"{c}7", spur] for c, spur in _SPURS.items()]
    ways = [way for stations in outer for way in (stations, stations[::-1])]
    starts = [(way, 7 * 3600 + 60 * random.randrange(30)) for way in ways]
    count = (TRAINS - _PERIODS * _SERVICES_IN_THE_AREA) * periods // _PERIODS
    for number in range(count):
        turn, (way, start) = number // len(ways), starts[number % len(ways)]
        trains.append(_local(f"S{number + 1}", way, start + turn * _PERIOD_S * 3 // 2, run_s))
    region = Region(
        name=f"Generated region {seed}",
        min_transfer_s=180,
        stations=sorted({call.at for train in trains for call in train.calls}),
        trains=trains,
        areas=[attrs.evolve(hour, trains=inside)],
    )
    return with_generated_demand(region, journeys, seed)


def with_delays(region, seed, most_minutes):
    """As in the paper, each arrival is late with a chance of 10%, by 1 to that many minutes."""
    random = Random(f"delays {seed}")
    delays = [
        Delay(train.id, call.at, 60 * random.randint(1, most_minutes), "arrival")
        for train in region.trains
        for call in train.calls[1:]
        if random.random() < 0.1
    ]
    return attrs.evolve(region, disturbances=delays)


def _shifted(train, period):
    shift = period * _PERIOD_S
    stops = [
        attrs.evolve(s, arrival=s.arrival + shift, departure=s.departure + shift)
        for s in train.stops
    ]
    times = {"enters": train.enters + shift, "leaves": train.leaves + shift}
    return attrs.evolve(train, id=f"{train.id}.{period + 1}", stops=stops, **times)


def _through(train, run_s):
    """An intercity calls at the third and sixth stations of a line; a local at the first three."""
    stop = next(stop for stop in train.stops if stop.at == STATION)
    is_fast, legs = train.priority == 1, []
    for section, inside in (
        (train.route[0], stop.arrival - train.enters),
        (train.route[-1], train.leaves - stop.departure),
    ):
        line, places = section[0], (3, 6) if is_fast else (1, 2, 3)
        hops = (
            [
                sum(run_s[f"{line}{k + 1}"] for k in range(a, b))
                for a, b in zip((0, *places), places, strict=False)
            ]
            if line in CORRIDORS
            else []
        )
        runs = [hop * (3 if is_fast else 4) // 4 + inside * (n == 0) for n, hop in enumerate(hops)]
        legs.append([(f"{line}{k}", run) for k, run in zip(places, runs, strict=False)])
    before, time = [], stop.arrival
    for station, run in legs[0]:
        before.insert(0, Call(station, time - run - 60, time - run, 40, run * 95 // 100))
        time -= run + 60
    calls, time = (
        [*before, Call(STATION, stop.arrival, stop.departure, stop.min_dwell_s)],
        stop.departure,
    )
    for station, run in legs[1]:
        calls[-1] = attrs.evolve(calls[-1], min_run_s=run * 95 // 100)
        calls.append(Call(station, time + run, time + run + 60, 40))
        time += run + 60
    return Train(train.id, train.priority, calls)


def _local(name, stations, time, run_s):
    calls = []
    for station in stations:
        calls.append(Call(station, time, time + 60, 40, run_s[station] * 95 // 100))
        time += 60 + run_s[station]
    return Train(name, 2, calls)
