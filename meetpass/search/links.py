"""What the fixed arcs between trains imply: who belongs together, and who may go first."""

import heapq

import numpy as np

from meetpass.search.problem import Int32s, Problem


def linked_trains(problem: Problem) -> list[tuple[int, int]]:
    """For each fixed arc, the train waited for and the one that waits."""
    first, arcs = problem.trains.first_event, problem.arcs
    tail, head = (np.searchsorted(first, ends, side="right") - 1 for ends in (arcs.tail, arcs.head))
    return list(zip(tail.tolist(), head.tolist(), strict=True))


def linked_groups(problem: Problem) -> Int32s:
    """For each train, the first train of the smallest group around it that no fixed arc leaves."""
    leader = list(range(len(problem.trains.due)))

    def leader_of(train: int) -> int:
        while leader[train] != train:
            leader[train] = leader[leader[train]]
            train = leader[train]
        return train

    for pair in linked_trains(problem):
        first, second = sorted(map(leader_of, pair))
        leader[second] = first
    return np.array([leader_of(train) for train in range(len(leader))], np.int32)


def ranks(problem: Problem, by_priority: bool) -> Int32s:
    """An order of vehicles in which each comes after those it waits for, where there is one."""
    trains = problem.trains
    vehicle = trains.vehicle.tolist()
    start = problem.release[trains.first_event[:-1]].tolist()
    priority = trains.priority.tolist() if by_priority else [0] * len(start)
    wishes = sorted((priority[v], start[v], v) for v in set(vehicle))
    waiting: dict[int, set[int]] = {v: set() for *_, v in wishes}
    awaited: dict[int, set[int]] = {v: set() for *_, v in wishes}
    for first, second in linked_trains(problem):
        if vehicle[first] != vehicle[second]:
            waiting[vehicle[first]].add(vehicle[second])
            awaited[vehicle[second]].add(vehicle[first])
    rank: dict[int, int] = {}
    ready = [wish for wish in wishes if not awaited[wish[-1]]]
    in_a_ring = iter(wishes)
    while len(rank) < len(wishes):
        v = (heapq.heappop(ready) if ready else next(in_a_ring))[-1]
        if v not in rank:
            rank[v] = len(rank)
            for other in sorted(waiting[v]):
                awaited[other].remove(v)
                if not awaited[other]:
                    heapq.heappush(ready, (priority[other], start[other], other))
    return np.array([rank[v] for v in vehicle], np.int32)
