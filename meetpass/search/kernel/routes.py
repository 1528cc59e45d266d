"""The routes still open to each train, of which the schedule always runs the quickest."""

from typing import Any

import numpy as np
from cython.cimports.meetpass.search.kernel.records import (
    BANNED,
    CERTAIN,
    END_OF_TIME,
    FOLLOWING,
    LAG,
    LEG_AT,
    NONE,
    OPEN,
    PRECEDING,
    RELEASE,
    STATUS,
    UNLINKED,
    Fork,
    Point,
    after,
)
from cython.cimports.meetpass.search.kernel.schedule import Schedule

from meetpass.search.kernel import layouts
from meetpass.search.problem import Int32s, Problem


class Routes:
    """A leg is certain when every open route takes it.

    Arcs only ever join events that every open route passes. No route gets there sooner than the
    quickest, so those times are true bounds, and only rise as legs are banned.
    """

    def __init__(self, problem: Problem, schedule: Schedule) -> None:
        self.schedule, legs = schedule, problem.legs
        self.legs = layouts.records(layouts.LEG, legs)
        forks = layouts.buffer(layouts.FORK, legs.fork.max(initial=NONE) + 1)
        bounds = np.searchsorted(legs.fork, np.arange(len(forks) + 1))
        forks["first_leg"], forks["end_leg"] = bounds[: len(forks)], bounds[1:]
        forks["first_event"] = legs.tail[forks["first_leg"]]
        np.maximum.at(forks["last_event"], legs.fork, legs.head)
        self.forks, self.least_release = forks, problem.release
        first_fork = np.searchsorted(forks["first_event"], problem.trains.first_event)
        self.first_fork = first_fork.astype(np.int32)
        self.points = layouts.buffer(layouts.POINT, schedule.origin if len(forks) else 0)
        if len(forks):
            planned = np.flatnonzero(legs.planned)
            np.asarray(schedule.leg_at)[legs.tail[planned]] = planned
            for fork in range(self.forks.shape[0]):
                schedule.is_feasible = schedule.is_feasible and self._lay(fork, False)
            schedule.status[self.legs.shape[0] :] = 0
            schedule.take_root()

    def follow(self, route: Int32s, firmly: bool) -> bool:
        """Take a plan's routes. Unless `firmly`, those that are the quickest can still change."""
        for leg in range(self.legs.shape[0]):
            if route[self.legs[leg].tail] == leg and (firmly or not self.is_run(leg)):  # noqa: SIM102
                if not self.keep(leg):
                    return False
        return True

    def bans(self, turns: int) -> list[int]:
        """The legs that the first `turns` turns since the root have banned."""
        first, banned = STATUS * (self.schedule.origin + 1), []
        for position in range(turns):
            leg = self.schedule.turns[position].slot - first
            if 0 <= leg < self.legs.shape[0] and self.schedule.status[leg] == BANNED:
                banned.append(leg)
        return banned

    def ban_all(self, legs: Any) -> bool:
        for leg in legs:  # noqa: SIM110
            if not self.avoid(leg):
                return False
        return True

    def is_run(self, leg: int) -> bool:
        return leg == NONE or self.schedule.leg_at[self.legs[leg].tail] == leg

    def is_certain(self, leg: int) -> bool:
        return leg == NONE or self.schedule.status[leg] == CERTAIN

    def latest_turn(self, fork: int) -> int:
        """Where the trail last narrowed the fork, or NONE. That turn's value, less 1, is next."""
        return self.schedule.status[self.legs.shape[0] + fork] - 1

    def avoid(self, leg: int) -> bool:
        """After a refusal, undo to an earlier mark."""
        self.schedule.refused = NONE
        if self.schedule.status[leg] != OPEN:
            return self.schedule.status[leg] == BANNED
        self.schedule.turn(STATUS, leg, BANNED)
        return self._lay(self.legs[leg].fork, False)

    def keep(self, leg: int) -> bool:
        """After a refusal, undo to an earlier mark."""
        if self.is_certain(leg):
            return True
        self.schedule.refused = NONE
        if self.schedule.status[leg] == BANNED:
            return False
        kept = self.legs[leg]
        # Events are numbered along the way, so a route without the leg has another beside it.
        for other in range(self.forks[kept.fork].first_leg, self.forks[kept.fork].end_leg):
            if self.legs[other].tail >= kept.head:
                break
            if self.legs[other].head > kept.tail and other != leg:
                self.schedule.turn(STATUS, other, BANNED)
        return self._lay(kept.fork, False)

    def keep_planned(self, fork: int) -> bool:
        for leg in range(self.forks[fork].first_leg, self.forks[fork].end_leg):
            if self.legs[leg].planned and not self.keep(leg):
                return False
        return True

    def reopen(self, fork: int) -> int:
        """Lift the fork's bans. Its arcs must have been dropped, and the schedule must relax."""
        for leg in range(self.forks[fork].first_leg, self.forks[fork].end_leg):
            self.schedule.turn(STATUS, leg, OPEN)
        return self._lay(fork, True)

    def detour(self, leg: int) -> int:
        """How much longer the quickest route without this leg, which is open and run, takes."""
        fork = self.forks[self.legs[leg].fork]
        self._measure(fork, leg)
        event, extra = fork.first_event, self.points[fork.first_event].distance
        while event != fork.last_event:
            extra -= self.schedule.lag[event]
            event = self.schedule.following[event]
        return extra

    def _lay(self, fork: int, is_lowering: bool) -> bool:
        self.schedule.turn(STATUS, self.legs.shape[0] + fork, self.schedule.turn_count + 1)
        self._measure(self.forks[fork], NONE)
        self._classify(self.forks[fork])
        self._link(self.forks[fork])
        self.schedule.work += 60 + 15 * (self.forks[fork].end_leg - self.forks[fork].first_leg)
        return self._time(self.forks[fork], is_lowering)

    def _measure(self, fork: Fork, but: int) -> None:
        """Find the quickest way on from each event. A tie goes to the leg run, then the first."""
        for event in range(fork.first_event, fork.last_event + 1):
            self.points[event] = Point(END_OF_TIME, NONE, END_OF_TIME, False, 0)
        self.points[fork.last_event].distance = 0
        for leg in range(fork.end_leg - 1, fork.first_leg - 1, -1):
            tail, head = self.legs[leg].tail, self.legs[leg].head
            if leg == but or self.schedule.status[leg] == BANNED:
                continue
            distance = self.legs[leg].lag + self.points[head].distance
            if distance > self.points[tail].distance or distance >= END_OF_TIME:
                continue
            best = self.points[tail].best_leg
            if distance < self.points[tail].distance or best != self.schedule.leg_at[tail]:
                self.points[tail].distance, self.points[tail].best_leg = distance, leg
        self.schedule.work += 20 + 8 * (fork.end_leg - fork.first_leg)

    def _classify(self, fork: Fork) -> int:
        """Ban the legs that lead nowhere, find the certain ones, and each event's earliest time."""
        self.points[fork.first_event].early = self.least_release[fork.first_event]
        farthest = fork.first_event
        for leg in range(fork.first_leg, fork.end_leg):
            tail, head = self.legs[leg].tail, self.legs[leg].head
            if self.points[tail].early == END_OF_TIME or self.points[head].distance == END_OF_TIME:
                self.schedule.turn(STATUS, leg, BANNED)
            if self.schedule.status[leg] != BANNED:
                if not self.points[tail].leg_count:
                    self.points[tail].is_certain = farthest <= tail
                self.points[tail].leg_count += 1
                farthest = max(farthest, head)
                start = max(self.points[tail].early, self.legs[leg].earliest)
                early = max(start + self.legs[leg].lag, self.least_release[head])
                self.points[head].early = min(self.points[head].early, early, END_OF_TIME - 1)
        self.points[fork.last_event].is_certain = True
        return 0

    def _link(self, fork: Fork) -> int:
        """Put the quickest route in place, with its new legs not yet holding anything back."""
        next_event = fork.first_event
        for event in range(fork.first_event, fork.last_event):
            leg = self.points[event].best_leg if event == next_event else NONE
            if leg != self.schedule.leg_at[event]:
                self.schedule.turn(LEG_AT, event, leg)
                self.schedule.turn(LAG, event, UNLINKED)
            if leg != NONE:
                next_event = self.legs[leg].head
                self.schedule.turn(FOLLOWING, event, next_event)
                self.schedule.turn(PRECEDING, next_event, event)
                if self.points[event].is_certain and self.points[event].leg_count == 1:
                    self.schedule.turn(STATUS, leg, CERTAIN)
        # An event that other routes avoid must not hold back one that they pass.
        event, early = fork.last_event, END_OF_TIME
        while event != fork.first_event:
            if self.points[event].is_certain or self.points[event].early < early:
                early = self.points[event].early
            self.schedule.turn(RELEASE, event, early)
            event = self.schedule.preceding[event]
            early -= self.legs[self.schedule.leg_at[event]].lag
        return 0

    def _time(self, fork: Fork, is_lowering: bool) -> bool:
        """The legs take effect one at a time, so that a cycle comes back to the newest."""
        event = fork.first_event
        while event != fork.last_event:
            tail, leg = event, self.legs[self.schedule.leg_at[event]]
            event = leg.head
            self.schedule.turn(LAG, tail, leg.lag)
            time = after(self.schedule.time[tail], leg.lag, self.schedule.ticks)
            release = self.schedule.release[event]
            if event != fork.last_event and not self.schedule.has_arcs_at(event):
                if time > END_OF_TIME:
                    self.schedule.out_of_range = True
                    return False
                if max(time, release) != self.schedule.time[event]:
                    self.schedule.move(event, max(time, release), NONE)
            elif is_lowering:
                self.schedule.enqueue(event)
            elif not (
                self.schedule.hold(event, time, tail, NONE)
                and self.schedule.hold(event, release, NONE, NONE)
            ):
                return False
        return True
