"""The row of stations between two ends, with those that the faster trains skip."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from functools import partial
from heapq import heapify, heappop, heappush
from itertools import accumulate, combinations, pairwise

from meetpass.errors import InputError, quote
from meetpass.exchange.building.railway import Railway, Route
from meetpass.exchange.source import hop
from meetpass.limits import MAX_MEETPOINTS

# A way that is this much longer than the corridor is another line.
_DETOUR = 1.3
# Between neighbours the straight line says little of the track, which may wind up a valley.
_WINDING = 2.2
_CANDIDATES = 12
_SMALL_FEED = 200


def between(railway: Railway, ends: Sequence[int]) -> list[int]:
    """`ends` may have a station to go through between the two."""
    names = [quote(railway.source.stations[end].name) for end in ends]
    if len(set(ends)) < len(ends):
        raise InputError(f"a corridor needs different stations, not {' and '.join(names)}")
    spine = [ends[0]]
    for (start, end), pair in zip(pairwise(ends), pairwise(names), strict=True):
        way = _spine(railway, start, end, {*spine, *ends})
        if way is None:
            raise InputError(f"no trains or tracks of the file join {pair[0]} and {pair[1]}")
        spine += way[1:]
    return _complete(railway, spine)


def busiest(railway: Railway) -> list[list[int]]:
    """Corridors worth offering, the one with the most traffic first."""
    source = railway.source
    spines = [list(dict.fromkeys(route)) for route in _likely_routes(railway)]
    if source.routes_are_all:
        ends = [station for station, others in railway.neighbours.items() if len(others) == 1]
        ends = sorted(ends, key=lambda end: -railway.calls[end])[:_CANDIDATES]
        spines += filter(None, (_spine(railway, *pair, set()) for pair in combinations(ends, 2)))
    found: dict[frozenset[int], list[int]] = {}
    for spine in spines:
        if len(spine) > 1 and not any(known.issuperset(spine) for known in found):
            corridor = _complete(railway, spine)
            if not source.routes_are_all and not (
                source.is_feed and len(railway.calls) > _SMALL_FEED
            ):
                corridor = _extended(railway, corridor)
            is_reversed = corridor[0] > corridor[-1] and tuple(corridor) not in source.routes
            found.setdefault(frozenset(corridor), corridor[::-1] if is_reversed else corridor)
    whole = [found[stations] for stations in found if not any(stations < other for other in found)]
    return sorted(whole, key=lambda corridor: (-_traffic(railway, corridor), -len(corridor)))


def _traffic(railway: Railway, corridor: list[int]) -> int:
    inside = set(corridor)
    routes = railway.touching(corridor)
    return sum(railway.patterns[route] * (len(inside.intersection(route)) - 1) for route in routes)


def _likely_routes(railway: Railway) -> list[Route]:
    listed = sorted(railway.source.routes, key=len, reverse=True)[:_CANDIDATES]
    if railway.source.routes_are_all:
        return listed
    run = sorted(railway.patterns, key=lambda route: -railway.patterns[route] * len(route))
    return [*listed, *map(_one_way, run[: 2 * _CANDIDATES])]


def _one_way(route: Route) -> Route:
    """Up to where it first comes back to a station."""
    seen: set[int] = set()
    for count, station in enumerate(route):
        if station in seen:
            return route[:count]
        seen.add(station)
    return route


def _spine(railway: Railway, start: int, end: int, avoid: set[int]) -> list[int] | None:
    """As the file lists it, or as most trains run, or else by the shortest way."""
    source = railway.source
    ways: Counter[Route] = Counter()
    for route in source.routes if source.routes_are_all else railway.through(start):
        if start in route and end in route:
            one, other = route.index(start), route.index(end)
            way = route[one : other + 1] if one < other else route[other : one + 1][::-1]
            if len(set(way)) == len(way) and avoid.isdisjoint(way[1:-1]):
                ways[way] += railway.patterns[route] + 1
    if ways:
        return list(max(ways, key=lambda way: ways[way] * len(way)))
    return railway.cheapest(start, end, lambda *pair: _cost(railway, *pair), avoid=avoid)


def _cost(railway: Railway, here: int, there: int) -> float:
    """More than in proportion, so that many short hops are cheaper than one that skips them."""
    if railway.source.routes_are_all:
        return 1 + 1 / (1 + railway.use[hop(here, there)])
    km = railway.km((here, there))
    if km is not None:
        return float((km + 0.01) ** 1.15)
    return float((railway.seconds.get(hop(here, there), 180) / 60 + 0.1) ** 1.5)


def _complete(railway: Railway, spine: list[int]) -> list[int]:
    corridor = list(spine)
    if not railway.source.routes_are_all:
        while len(corridor) <= MAX_MEETPOINTS and (
            _fill(railway, corridor) or _bridge(railway, corridor) or _guess(railway, corridor)
        ):
            pass
        corridor = _in_running_order(railway, corridor)
    if len(corridor) > MAX_MEETPOINTS:
        raise InputError(f"the corridor has more stations than the limit of {MAX_MEETPOINTS:,}")
    return corridor


def _excursions(railway: Railway, corridor: list[int]) -> Iterator[tuple[int, int, Route]]:
    """Two positions in the corridor, and the stations outside it that a train has between them."""
    position = {station: n for n, station in enumerate(corridor)}
    for route in railway.touching(corridor):
        inside = [n for n, station in enumerate(route) if station in position]
        for first, last in pairwise(inside):
            if last > first + 1:
                one, other, extra = position[route[first]], position[route[last]], route[first:last]
                if one != other and len(set(extra)) == len(extra):
                    yield (one, other, extra[1:]) if one < other else (other, one, extra[:0:-1])


def _fill(railway: Railway, corridor: list[int]) -> bool:
    """Put in the stations at which some train calls between two neighbours."""
    best: dict[int, Route] = {}
    for one, other, extra in _excursions(railway, corridor):
        if other == one + 1 and len(extra) > len(best.get(one, ())):
            ends = corridor[one], corridor[other]
            direct, winding = railway.km(ends), railway.km((ends[0], *extra, ends[1]))
            if direct is None or winding is None or winding <= _WINDING * direct + 1:
                best[one] = extra
    added: set[int] = set()
    for one in sorted(best, reverse=True):
        if added.isdisjoint(best[one]):
            corridor[one + 1 : one + 1] = best[one]
            added.update(best[one])
    return bool(added)


def _bridge(railway: Railway, corridor: list[int]) -> bool:
    """Put in those of stopping trains of which none runs from one neighbour to the other."""
    inside = set(corridor)
    count = len(inside)
    for n, ends in reversed(list(enumerate(pairwise(corridor)))):
        direct = railway.km(ends)
        if direct is None and not railway.source.is_draft:
            continue
        cost = partial(_cost, railway)
        way = railway.cheapest(*ends, cost, avoid=inside, below=cost(*ends))
        if way and (direct is None or (railway.km(way) or 0) <= _DETOUR * direct):
            corridor[n + 1 : n + 1] = way[1:-1]
            inside.update(way)
    return len(inside) > count


def _guess(railway: Railway, corridor: list[int]) -> bool:
    """Put in a station whose trains skip its neighbours, by its coordinates or by their times."""
    for one, other, extra in _excursions(railway, corridor):
        stretch, way = corridor[one : other + 1], (corridor[one], *extra, corridor[other])
        ours, theirs = railway.km(stretch), railway.km(way)
        if ours is not None and theirs is not None:
            steps = list(pairwise(stretch))
            fits = [_cheapest_step(railway, steps, station) for station in extra]
            if theirs > _DETOUR * ours or None in fits:
                continue
            after = fits[0] or 0
        elif railway.source.is_draft:
            after = sum(
                share < _shares(railway, way)[0] for share in _shares(railway, stretch)[:-1]
            )
        else:
            continue
        corridor.insert(one + after + 1, extra[0])
        return True
    return False


def _cheapest_step(railway: Railway, steps: list[tuple[int, int]], station: int) -> int | None:
    """The step that the station lies beside, if it lies beside any."""
    direct = [railway.km(step) or 0 for step in steps]
    added = [(railway.km((a, station, b)) or 0) - (railway.km((a, b)) or 0) for a, b in steps]
    n = added.index(min(added))
    return n if added[n] <= min((_DETOUR - 1) * direct[n] + 0.2, 3) else None


def _shares(railway: Railway, way: Sequence[int]) -> list[float]:
    times = list(accumulate(railway.seconds.get(hop(*pair), 180) + 1 for pair in pairwise(way)))
    return [time / times[-1] for time in times]


def _in_running_order(railway: Railway, corridor: list[int]) -> list[int]:
    """Mends a wrong guess, if there is an order that all trains agree with."""
    position = {station: n for n, station in enumerate(corridor)}
    later: dict[int, set[int]] = defaultdict(set)
    for route in railway.touching(corridor):
        calls = [position[station] for station in route if station in position]
        if len(set(calls)) == len(calls):
            for one, other in pairwise(calls if calls[0] < calls[-1] else calls[::-1]):
                later[one].add(other)
    waiting = Counter(n for others in later.values() for n in others)
    ready, order = [n for n in range(len(corridor)) if not waiting[n]], []
    heapify(ready)
    while ready:
        order.append(heappop(ready))
        for n in later[order[-1]]:
            waiting[n] -= 1
            if not waiting[n]:
                heappush(ready, n)
    is_sound = len(order) == len(corridor) and (order[0], order[-1]) == (0, len(order) - 1)
    return [corridor[n] for n in order] if is_sound else corridor


def _extended(railway: Railway, corridor: list[int]) -> list[int]:
    """On past both ends, as far as trains go, since none may run the whole of a line."""
    for _ in range(2):
        inside, count = set(corridor), len(corridor)
        while len(corridor) <= MAX_MEETPOINTS and (
            onward := _onward(railway, corridor[-1], inside)
        ):
            corridor += onward
            inside.update(onward)
        corridor = (_complete(railway, corridor) if len(corridor) > count else corridor)[::-1]
    return corridor


def _onward(railway: Railway, end: int, inside: set[int]) -> Route:
    ways: Counter[Route] = Counter()
    behind: set[int] = set()
    for route in railway.through(end):
        n = route.index(end)
        for way in (_one_way(route[n:])[1:], _one_way(route[n::-1])[1:]):
            if not inside.isdisjoint(way):
                behind.update(way)
            elif way:
                ways[way] += railway.patterns[route]
    # A train that skips all of the corridor may seem to lead on, and really go back.
    ahead = [way for way in ways if behind.isdisjoint(way)]
    return max(ahead, key=lambda way: (ways[way] * len(way), len(way)), default=())
