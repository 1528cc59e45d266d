"""The fixed arcs of an alternative graph: their longest paths, and chains that cover the nodes."""

from collections.abc import Sequence

Row = tuple[int, int, int]
"""The tail, the head and the length of an arc."""


class PositiveCycle(Exception):
    def __init__(self, nodes: list[int]) -> None:
        self.nodes = nodes


def longest_paths(release: Sequence[int], arcs: Sequence[Row]) -> list[int]:
    """The earliest time of each node. Raises `PositiveCycle` when there is none."""
    leaving: list[list[tuple[int, int]]] = [[] for _ in release]
    for tail, head, length in arcs:
        leaving[tail].append((head, length))
    times, cause = list(release), [-1] * len(release)
    moved, order = set(range(len(release))), _forward_order(leaving)
    while moved:
        for node in order:
            if node in moved:
                moved.remove(node)
                for head, length in leaving[node]:
                    if times[node] + length > times[head]:
                        times[head], cause[head] = times[node] + length, node
                        moved.add(head)
        if cycle := _cycle_among(moved, cause):
            raise PositiveCycle(cycle)
        # Negative arcs lead backwards, so a chain of them is settled by a sweep the other way.
        order.reverse()
    return times


def _forward_order(leaving: list[list[tuple[int, int]]]) -> list[int]:
    """Tails before heads, as far as the arcs that are not negative allow."""
    seen, finished = [False] * len(leaving), []
    for root in range(len(leaving)):
        stack = [] if seen[root] else [(root, iter(leaving[root]))]
        seen[root] = True
        while stack:
            head = next((h for h, length in stack[-1][1] if length >= 0 and not seen[h]), None)
            if head is None:
                finished.append(stack.pop()[0])
            else:
                seen[head] = True
                stack.append((head, iter(leaving[head])))
    return finished[::-1]


def _cycle_among(starts: set[int], cause: list[int]) -> list[int]:
    reached_from: dict[int, int] = {}
    for start in sorted(starts):
        node = start
        while node >= 0 and node not in reached_from:
            reached_from[node], node = start, cause[node]
        if node >= 0 and reached_from[node] == start:
            cycle = [node]
            while cause[cycle[-1]] != node:
                cycle.append(cause[cycle[-1]])
            cycle.reverse()
            lowest = cycle.index(min(cycle))
            return cycle[lowest:] + cycle[:lowest]
    return []


def cover_with_chains(
    trains: Sequence[str | None], arcs: Sequence[Row], times: Sequence[int]
) -> tuple[list[list[int]], dict[int, int]]:
    """Chains of nodes of one train, and for each node but their last the number of its arc."""
    link: dict[int, int] = {}
    linked_heads: set[int] = set()
    other_end = list(range(len(trains)))

    def shortest_first(number: int) -> tuple[int, int]:
        tail, head, length = arcs[number]
        return times[head] - times[tail], -length

    # An arc that skips a node of its train spans more time than the two that do not.
    for number in sorted(range(len(arcs)), key=shortest_first):
        tail, head, length = arcs[number]
        is_free = tail not in link and head not in linked_heads and other_end[tail] != head
        if is_free and length >= 0 and trains[tail] == trains[head]:
            link[tail] = number
            linked_heads.add(head)
            first, last = other_end[tail], other_end[head]
            other_end[first], other_end[last] = last, first
    chains = [[node] for node in range(len(trains)) if node not in linked_heads]
    for chain in chains:
        while chain[-1] in link:
            chain.append(arcs[link[chain[-1]]][1])
    return chains, link
