"""Random timetables, laid out in random ways, come back as they were."""

import csv
import io
import os
import random

import pytest

from tests.exchange.samples import workbook

SEEDS = int(os.environ.get("MEETPASS_SEEDS", "60"))
NAMES = (
    list("ABCDEFG"),
    [f"Meetpoint{n}" for n in range(1, 8)],
    [f"S{n}" for n in range(1, 8)],
    [f"Station {letter}" for letter in "ABCDEFG"],
    ["Ås", "St. Ives", "An der Au", "Central Station", "Mill Halt", "Km 12", "Port-de-Bouc"],
)
NUMBERS = ("{}", "Train{}", "R {}", "IC{}", "T{}", "2A{}")
EVENTS = (("arr", "dep"), ("ARRIVAL", "DEPARTURE"), ("an", "ab"), ("Arr.", "Dep."), ("a", "d"))
NOTATIONS = (
    lambda hours, minutes: f"{hours:02}:{minutes:02}",
    lambda hours, minutes: f"{hours % 24}:{minutes:02}:00",
    lambda hours, minutes: f"{hours % 24}.{minutes:02}",
    lambda hours, minutes: f"{hours % 24},{minutes:02}",
    lambda hours, minutes: f"{hours % 24:02}{minutes:02}",
    lambda hours, minutes: f"{(hours - 1) % 12 + 1}:{minutes:02} {'AP'[hours % 24 // 12]}M",
    lambda hours, minutes: str(hours * 60 + minutes),
)


class Typist:
    def __init__(self, seed):
        chance = self.chance = random.Random(seed)
        self.stations = chance.choice(NAMES)[: chance.randint(3, 7)]
        self.events, self.notation = chance.choice(EVENTS), chance.choice(NOTATIONS)
        self.mark = chance.choice(("|", "-", ""))
        number, first = chance.choice(NUMBERS), chance.choice((1, 10, 101, 4711))
        self.trains = {number.format(first + n): self._run(n) for n in range(chance.randint(4, 9))}

    def _run(self, number):
        """The first runs the whole line and stops everywhere."""
        chance, stations = self.chance, self.stations[:: -1 if number % 2 else 1]
        if number and chance.random() < 0.4:
            start = chance.randrange(len(stations) - 1)
            stations = stations[start : chance.randint(start + 2, len(stations))]
        calls, time = {}, chance.randrange(300, 1430)
        for station in stations:
            is_end = station in (stations[0], stations[-1])
            wait = 0 if is_end else chance.randint(0, 3)
            if is_end or not number or chance.random() < 0.8:
                calls[station] = time, time + wait
            time += wait + chance.randint(4, 15)
        return calls

    def cells(self, train, station):
        calls = self.trains[train]
        if station not in calls:
            ends = sorted(map(self.stations.index, calls))
            return [self.mark if ends[0] < self.stations.index(station) < ends[-1] else ""] * 2
        arrival, departure = (self.notation(*divmod(time, 60)) for time in calls[station])
        first, *_, last = calls
        return ["" if station == first else arrival, "" if station == last else departure]

    def calls(self):
        rows = [[t, at, *self.cells(t, at)] for t, calls in self.trains.items() for at in calls]
        return [["Train", "Station", *self.events], *rows]

    def trains_down(self):
        corner = self.chance.choice(("", "Train"))
        head = [[corner, *(f"{at} {event}" for at in self.stations for event in self.events)]]
        if self.chance.random() < 0.6:
            is_merged = self.chance.random() < 0.5
            names = (name for at in self.stations for name in (at, "" if is_merged else at))
            head = [[corner, *names], ["", *self.events * len(self.stations)]]
        rows = [[t, *(c for at in self.stations for c in self.cells(t, at))] for t in self.trains]
        return head + rows

    def printed(self):
        chance, names = self.chance, list(self.trains)
        has_km, corner = chance.random() < 0.5, chance.choice(("", "Station", "Train"))
        is_merged, tables = chance.random() < 0.5, [(self.stations, names)]
        if chance.random() < 0.6:
            tables = [(self.stations, names[::2]), (self.stations[::-1], names[1::2])]
        rows = []
        for stations, trains in tables:
            rows += [[], ["km"] * has_km + [corner, "", *trains]]
            for at in stations:
                for n, event in enumerate(self.events):
                    km = f"{self.stations.index(at) * 6.25:.2f}"
                    label = [km] * has_km + [at]
                    times = [self.cells(train, at)[n] for train in trains]
                    if any(times) or chance.random() < 0.5:
                        is_named = not (is_merged and n and rows[-1][: len(label)] == label)
                        rows.append([*(cell * is_named for cell in label), event, *times])
        return rows

    def saved(self, rows):
        chance = self.chance
        rows = [["Valley line, 2026"], []] * chance.randint(0, 1) + rows
        rows += [[], ["Subject to change"]] * chance.randint(0, 1)
        if chance.random() < 0.3:
            rows = [["", *row] for row in rows]
        if chance.random() < 0.1:
            return workbook(Sheet=[[int(c) if c.isdigit() else c for c in row] for row in rows])
        csv.writer(text := io.StringIO(), delimiter=chance.choice(",;\t")).writerows(rows)
        return text.getvalue()


@pytest.mark.parametrize("layout", [Typist.calls, Typist.trains_down, Typist.printed])
def test_a_random_sheet_comes_back(imported, layout):
    for seed in range(SEEDS):
        typist = Typist(seed)
        line = imported(typist.saved(layout(typist))).line
        assert [meetpoint.name for meetpoint in line.meetpoints] == typist.stations, seed
        assert {train.id for train in line.trains} == typist.trains.keys(), seed
        for train in line.trains:
            times = {call.at: (call.arrival / 60, call.departure / 60) for call in train.calls}
            assert typist.trains[train.id].items() <= times.items(), seed
