"""What the fixed arcs between trains imply: who belongs together, and who may go first."""

import heapq

import numpy as np

from meetpass.search.problem import FOR_EVER, NONE, Int32s, Problem


def linked_trains(problem: Problem) -> list[tuple[int, int]]:
    """For each arc that may tie two trains together, the one waited for and the one that waits.

    A pair of arcs that only says which of its two trains goes first is a conflict, and no tie.
    """
    arcs, uses, resources = problem.arcs, problem.uses, problem.resources
    of_rules = np.flatnonzero(resources.rule[uses.resource])
    tail = problem.trains_of(np.concatenate((arcs.tail, uses.start[of_rules])))
    head = problem.trains_of(np.concatenate((arcs.head, uses.end[of_rules])))
    is_tie = (tail != head) & (tail != NONE) & (head != NONE)
    pairs = np.flatnonzero(resources.ordered[uses.resource[of_rules]])
    pairs = pairs[np.argsort(uses.resource[of_rules[pairs]], kind="stable")] + len(arcs.tail)
    one, other = pairs[::2], pairs[1::2]
    is_order = (tail[one] == head[other]) & (head[one] == tail[other])
    is_tie[one[is_order]] = is_tie[other[is_order]] = False
    tails = np.concatenate((tail[is_tie], head[one[~is_order]]))
    heads = np.concatenate((head[is_tie], head[other[~is_order]]))
    return list(zip(tails.tolist(), heads.tolist(), strict=True))


def trains_with_deadlines(problem: Problem) -> Int32s:
    """Those that cannot wait for all others: they have a deadline, or never clear a resource."""
    arcs, uses, origin = problem.arcs, problem.uses, len(problem.release)
    is_rule = problem.resources.rule[uses.resource] > 0
    can_be_held = np.concatenate((np.where(is_rule, uses.end, uses.start), arcs.head))
    can_be_held = can_be_held[can_be_held != origin]
    first_held = np.full(problem.train_count, origin)
    np.minimum.at(first_held, problem.trains_of(can_be_held), can_be_held)
    stuck = uses.start[(uses.end == origin) | (uses.clearance == FOR_EVER)]
    stuck = np.concatenate((arcs.tail[arcs.head == origin], stuck))
    stuck = stuck[stuck != origin]
    trains = problem.trains_of(stuck)
    # A deadline that comes before anything can hold the train is none.
    return np.unique(trains[first_held[trains] <= stuck])


def linked_groups(problem: Problem) -> Int32s:
    """For each train, the first train of the smallest group around it that no fixed arc leaves."""
    leader = list(range(problem.train_count))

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
