from collections import defaultdict
from itertools import combinations

import attrs

from meetpass import generate_area
from meetpass.network.conflicts import find_conflicts
from meetpass.network.plan import forecast


def trains_in_conflict(network):
    return {frozenset(conflict.trains) for conflict in find_conflicts(forecast(network))}


def test_the_area_has_the_size_of_the_papers_and_conflicts_only_when_delayed():
    area = generate_area(5, connections=24)
    holds, users = area.traffic.operations.holds, defaultdict(list)
    for operation, resource in zip(holds.operation.tolist(), holds.resource.tolist(), strict=True):
        users[resource].append(operation)
    pairs = {pair for operations in users.values() for pair in combinations(operations, 2)}
    assert (len(area.trains), len(area.connections)) == (80, 24)
    assert 410 <= len(users) <= 490
    assert 4_500 <= len(pairs) <= 5_100
    assert 300 < max(train.entrance_delay_s for train in area.trains) <= 22 * 60
    on_time = attrs.evolve(
        area,
        trains=[attrs.evolve(train, entrance_delay_s=0) for train in area.trains],
        connections=[attrs.evolve(link, required=True) for link in area.connections],
    )
    assert len(trains_in_conflict(on_time)) <= 4 < 30 <= len(trains_in_conflict(area))
    assert forecast(on_time).cost("total-tardiness") == 0


def test_seeds_decide_the_timetable_and_the_delays_apart():
    area, other = generate_area(5), generate_area(5, delay_seed=1, rerouting=True)
    assert area == generate_area(5)
    assert [train.stops for train in area.trains] == [train.stops for train in other.trains]
    assert [area.entrance_delay(n) for n in range(9)] != [other.entrance_delay(n) for n in range(9)]
    assert len(other.traffic.labels) == len(area.traffic.labels) + 3 * 80
