"""A railway that obeys the accepted plan, gets delayed at random, and reports what it does."""

from random import Random

import numpy as np

from meetpass import Delay, Report, Timetable
from meetpass.line.present import EVENTS


class Railway:
    def __init__(self, day, seed, delays_an_hour=4):
        self.day, self.line, self._random = day, day.timetable, Random(seed)
        self._rate = delays_an_hour / 3600
        self.plan = self.line.call_table.forecast
        self.actual = np.full(self.plan.shape, -1)

    @property
    def is_done(self):
        return (self.actual >= 0).all()

    def as_run(self):
        return Timetable(self.line, self.actual)

    def obey(self, choice):
        self.day.accept(choice)
        self.plan = choice.solution.timetable.times

    def reports(self, seconds):
        """Run on for so long, and yield each report once the day has reached its time."""
        end = self.day.now + seconds
        events = np.flatnonzero((self.actual < 0) & (self.plan < end))
        for event in events[np.argsort(self.plan.flat[events], kind="stable")].tolist():
            time = self.actual.flat[event] = int(self.plan.flat[event])
            self.day.advance(max(time, self.day.now))
            yield Report(*self._names(event), time, EVENTS[event % 2])
        self.day.advance(end)
        if self._random.random() < self._rate * seconds:
            yield from self._mishap()

    def _mishap(self):
        table = self.line.call_table
        soon = np.flatnonzero((self.actual < 0) & (self.plan < self.day.now + 900))
        if len(soon):
            event = self._random.choice(soon.tolist())
            late = int(self.plan.flat[event] - table.planned.flat[event])
            seconds = late + 60 * self._random.choice([2, 3, 5, 8, 12, 25])
            yield Delay(*self._names(event), seconds, EVENTS[event % 2])

    def _names(self, event):
        line, table = self.line, self.line.call_table
        return line.trains[table.train[event // 2]].id, line.meetpoints[
            table.meetpoint[event // 2]
        ].name
