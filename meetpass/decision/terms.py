"""An objective as charges on the events of a problem, and the problem that the search needs."""

from functools import cached_property

import attrs
import numpy as np
from attrs import frozen

from meetpass.decision.marks import Floats
from meetpass.line.calls import Ints
from meetpass.search.problem import (
    END_OF_TIME,
    UNLINKED,
    Arcs,
    Charges,
    Problem,
    whole_weights,
    with_rows,
)
from meetpass.search.workspace import Plan


@frozen(kw_only=True, eq=False)
class Terms:
    """From the second `due` on, an event costs `increment`, and `rate` a second."""

    event: Ints
    due: Ints
    rate: Floats
    increment: Floats
    maximum: bool
    divisor: int

    @property
    def never_fall(self) -> bool:
        """Whether a later event never makes a plan cheaper, as the search requires."""
        return bool((self.rate >= 0).all())

    def charges(self, seconds: Ints) -> Floats:
        late = seconds[self.event] - self.due
        return np.where(late < 0, 0, self.rate * late + self.increment) / self.divisor

    def cost(self, seconds: Ints) -> float:
        charges = self.charges(seconds)
        return float(charges.max(initial=0) if self.maximum else charges.sum())

    @cached_property
    def whole(self) -> tuple[Ints, Ints, float]:
        """Whole rates and increments, without signs, and how many of their units make a cost."""
        prices, scale = whole_weights(np.abs(np.concatenate((self.rate, self.increment))).tolist())
        rate, increment = np.split(np.array(prices, np.int64), 2)
        return rate, increment, scale * self.divisor

    @property
    def units(self) -> float:
        return self.whole[2]


def weighted_sum(parts: list[tuple[float, Terms]]) -> Terms:
    """Of sums. Charges on one event from one time on become one."""
    event, due = (np.concatenate([getattr(t, key) for _, t in parts]) for key in ("event", "due"))
    keys, which = np.unique(np.column_stack((event, due)), axis=0, return_inverse=True)
    rate, increment = (
        np.bincount(which, np.concatenate(prices)).astype(float)
        for prices in (
            [factor * t.rate / t.divisor for factor, t in parts],
            [factor * t.increment / t.divisor for factor, t in parts],
        )
    )
    return Terms(
        event=keys[:, 0], due=keys[:, 1], rate=rate, increment=increment, maximum=False, divisor=1
    )


class Priced:
    """A problem with these terms as its charges.

    An event bears one charge. Others get events of their own at the end of their train, so the
    events are numbered anew.
    """

    def __init__(self, base: Problem, terms: Terms) -> None:
        rate, increment, self.units = terms.whole
        is_extra = np.ones(len(terms.event), bool)
        is_extra[np.unique(terms.event, return_index=True)[1]] = False
        self._bearers = terms.event[is_extra]
        count, first = len(base.release), base.trains.first_event
        train = base.trains_of(np.arange(count, dtype=np.int32))
        self._order = np.argsort(np.concatenate((train, train[self._bearers])), kind="stable")
        places = np.argsort(self._order)
        self._place, extras = np.append(places[:count], len(places)), places[count:]
        event = self._place[terms.event]
        event[is_extra] = extras
        due = np.minimum(terms.due << base.tick_bits, END_OF_TIME)
        lag = np.append(base.lag, np.full(len(extras), UNLINKED))
        lag[first[1:] - 1] = UNLINKED
        weight = np.bincount(train[terms.event], np.maximum(rate, 1), base.train_count)
        self.problem = attrs.evolve(
            base,
            release=self.times_from(base.release),
            lag=lag[self._order],
            trains=attrs.evolve(
                base.trains, first_event=self._place[first], weight=weight.clip(max=END_OF_TIME)
            ),
            charges=Charges(event=event, due=due, weight=rate, increment=increment),
            legs=attrs.evolve(
                base.legs, tail=self._place[base.legs.tail], head=self._place[base.legs.head]
            ),
            arcs=Arcs(
                tail=self._place[np.append(base.arcs.tail, self._bearers)],
                head=np.append(self._place[base.arcs.head], extras),
                lag=np.append(base.arcs.lag, np.zeros(len(extras))),
            ),
            uses=attrs.evolve(
                base.uses, start=self._place[base.uses.start], end=self._place[base.uses.end]
            ),
            maximum=terms.maximum,
        )

    def times_from(self, base_times: np.ndarray) -> np.ndarray:
        return np.append(base_times, base_times[self._bearers])[self._order]

    def in_base(self, plan: Plan) -> Plan:
        """The plan by the events of the problem that was priced."""
        events = self._place[:-1]
        route = None if plan.route is None else plan.route[events]
        return Plan(plan.cost, plan.total, plan.times[events], route)


def with_arcs(problem: Problem, tail: Ints, head: Ints, lag: Ints) -> Problem:
    return attrs.evolve(problem, arcs=with_rows(problem.arcs, tail=tail, head=head, lag=lag))
