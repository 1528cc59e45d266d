"""One station that a sheet spells in two ways."""

import re
from collections import defaultdict
from difflib import SequenceMatcher
from itertools import combinations

from meetpass.errors import quote
from meetpass.exchange.source import Source
from meetpass.exchange.words import fold
from meetpass.phrases import listed

_ALIKE = 0.85
_MOST_COMPARED = 200


def join_spellings(source: Source) -> None:
    """Names that differ only in accents and punctuation are one, unless a train calls at both."""
    rows = {*source.routes, *(run.stations for run in source.runs)}
    rows_of: dict[int, set[int]] = defaultdict(set)
    for number, row in enumerate(rows):
        for station in row:
            rows_of[station].add(number)
    names = [station.name for station in source.stations]
    folded = [fold(name).replace(" ", "") or name for name in names]
    first: dict[str, int] = {}
    same = {}
    for station, key in enumerate(folded):
        if rows_of[station].isdisjoint(rows_of[first.setdefault(key, station)]):
            same[station] = first[key]
    if joined := [f"{quote(names[n])} for {quote(names[k])}" for n, k in same.items() if n != k]:
        source.notes.append(f"These are taken for other spellings: {listed(joined)}.")
        source.routes = [tuple(same.get(n, n) for n in route) for route in source.routes]
        for run in source.runs:
            run.stations = tuple(same.get(n, n) for n in run.stations)
    alike = [
        f"{quote(names[n])} and {quote(names[k])}"
        for n, k in combinations(list(first.values())[:_MOST_COMPARED], 2)
        if rows_of[n].isdisjoint(rows_of[k])
        and re.findall(r"\d", folded[n]) == re.findall(r"\d", folded[k])
        and SequenceMatcher(None, folded[n][:40], folded[k][:40]).ratio() >= _ALIKE
    ]
    if alike:
        source.notes.append(f"These look alike, but are taken for two stations: {listed(alike)}.")
