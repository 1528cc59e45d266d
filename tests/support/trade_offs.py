"""Small lines and networks in which there is something to trade."""

from functools import cache
from random import Random

import attrs
import numpy as np

from meetpass import Connection, Delay, indicators
from meetpass.line.timetable import Timetable
from meetpass.network.displib import DisplibProblem
from meetpass.network.model import Network
from meetpass.network.parts import Either, NetworkTrain, Section, Stop
from tests.support.cases import enumerated
from tests.support.lines import line_of, random_line, train
from tests.support.operations import random_operations


def late_feeder(**lists):
    """`in` reaches B at 8:20, ten minutes late. Waiting for it costs `a` 8 minutes and `b` 3."""
    trains = (
        train("in", 1, "A 8:00, B 8:10"),
        train("a", 1, "B 8:14, C 8:24"),
        train("b", 1, "B 8:19, A 8:29"),
    )
    lists = {
        "disturbances": [Delay("in", "A", 600)],
        "connections": [Connection("in", "a", "B", 120, 5), Connection("in", "b", "B", 120, 2)],
        **lists,
    }
    return line_of(*trains, segment={"tracks": 2}, **lists)


def line_with_connections(seed, count=5):
    random, line = Random(seed), random_line(seed, 4, 3)
    links = list(line.connections)
    while len(links) < count:
        feeder, onward = random.sample(line.trains, 2)
        at = random.choice(sorted({c.at for c in feeder.calls} & {c.at for c in onward.calls}))
        value = random.choice([None, 0, 0.1, 0.2, 2, 5])
        links.append(Connection(feeder.id, onward.id, at, random.choice([0, 120, 400]), value))
    return attrs.evolve(line, connections=links)


def network_with_connections(seed, count=4):
    """Trains from both ends through a station, some with a choice of its two platforms."""
    random, trains = Random(seed), []
    for number in range(4):
        ends = random.choice(["WE", "EW"])
        platforms = random.choice([Either([["P1"], ["P2"]]), Either([["P2"], ["P1"]]), "P1"])
        enters = 3600 + 60 * random.randrange(15)
        trains.append(
            NetworkTrain(
                f"T{number}",
                [ends[0], platforms, ends[1]],
                enters,
                priority=random.randint(1, 3),
                entrance_delay_s=random.choice([0, 0, 200]),
                stops=[Stop("Mid", enters + 150, enters + 270, 60)],
            )
        )
    platforms = (
        Section("P1", 30, station="Mid"),
        Section("P2", random.choice([30, 50]), None, "Mid"),
    )
    pairs = (random.sample(trains, 2) for _ in range(count))
    return Network(
        setup_s=random.choice([0, 20]),
        sections=[Section("W", 120), Section("E", 120), *platforms],
        trains=trains,
        connections=[
            Connection(a.id, b.id, "Mid", random.choice([0, 90]), random.randint(1, 5))
            for a, b in pairs
        ],
    )


def tangled_network(seed):
    """With routes, pools, deadlines, step costs, pairs of arcs, closures and the ban on swaps."""
    operations = attrs.evolve(random_operations(seed), maximum=False)
    names = [f"r{n}" for n in range(operations.resource_count)]
    return DisplibProblem(stated=operations, resource_names=names)


@cache
def scores_of_all_plans(seed):
    """A small random line, and the indicators of every plan that has no needless wait."""
    line, _, orders = enumerated(seed)
    calls = [(train.id, n) for train in line.trains for n in range(len(train.calls))]
    return line, [
        indicators(Timetable(line, np.array([(t[*call, 0], t[*call, 1]) for call in calls])))
        for plans in orders
        for t in plans
    ]
