"""A plan as orders that can be read out, and what has changed in them."""

from collections.abc import Sequence
from typing import Literal

from attrs import evolve, frozen

from meetpass.clock import format_day_time, format_duration
from meetpass.line.calls import ARRIVAL, DEPARTURE, call_row
from meetpass.line.model import Line
from meetpass.line.result import Solution
from meetpass.line.waits import Cause, Wait, each_wait

Change = Literal["new", "changed", "same", "cancelled"]


@frozen
class Order:
    """Hold a train at a meetpoint `until` a time, or slow it so that it gets there no sooner."""

    kind: Literal["hold", "slow"]
    train: str
    at: str
    start: int
    """When the train must have the order."""
    until: int
    seconds: int
    cause: Cause
    others: tuple[str, ...]
    change: Change = "new"
    """Since the last accepted plan."""
    was: int | None = None
    """The `until` of that plan, where it has changed."""

    def __str__(self) -> str:
        until = format_day_time(self.until)
        if self.change == "cancelled":
            what = "hold" if self.kind == "hold" else "slow running"
            place = f"{'at' if self.kind == 'hold' else 'to'} {self.at}"
            return f"Cancel the {what} of {self.train} {place} (was until {until})"
        what = f"Hold {self.train} at {self.at} until {until}"
        if self.kind == "slow":
            what = f"Slow {self.train} to reach {self.at} at {until}"
        reason = _REASONS[self.cause].format(" and ".join(self.others))
        return f"{what} {reason} (+{format_duration(self.seconds)})"


_REASONS: dict[Cause, str] = {
    "meet": "for {}",
    "pass": "for {} to pass",
    "following": "behind {}",
    "connection": "for the connection from {}",
    "turnaround": "for its vehicle from {}",
    "closure": "for the closure",
    "speed_restriction": "for the speed restriction",
    "capacity": "for {} to free a track",
    "safety": "for the safety interval after {}",
    "other": "to keep its place in the order",
}


def list_orders(solution: Solution, *, since: Solution | None = None) -> list[Order]:
    """In order of time, up to the horizon. With `since`, each says how it differs from that."""
    orders = orders_of(solution, solution.timetable.line)
    if since is None:
        return orders
    return compared(orders, list_orders(since), solution.timetable.line)


def orders_of(solution: Solution, known: Line) -> list[Order]:
    """A hold that has begun counts from when the forecast of `known` had the train ready."""
    until, orders = solution.conflict_free_until, []
    for wait in each_wait(solution.timetable):
        if until is not None and wait.start >= until:
            break
        orders.append(_order(solution, wait, known))
    return orders


def _order(solution: Solution, wait: Wait, known: Line) -> Order:
    line, times = solution.timetable.line, solution.timetable.times
    table, row, reason = line.call_table, wait.row, (wait.cause, wait.others)
    at = line.meetpoints[table.meetpoint[row + wait.on_segment]].name
    if wait.on_segment:
        reached = int(times[row + 1, ARRIVAL])
        return Order("slow", wait.train, at, wait.start, reached, wait.seconds, *reason)
    start, until = wait.start, int(times[row, DEPARTURE])
    if table.happened[row, ARRIVAL]:
        ready = (
            times[row, ARRIVAL] + table.min_dwell[row],
            known.call_table.forecast[row, DEPARTURE],
        )
        start = min(start, int(max(ready)))
    return Order("hold", wait.train, at, start, until, until - start, *reason)


def compared(orders: Sequence[Order], before: Sequence[Order], line: Line) -> list[Order]:
    """The orders marked against earlier ones, with those that are still open and now cancelled."""
    earlier = {(o.kind, o.train, o.at): o for o in before if o.change != "cancelled"}
    marked = []
    for order in orders:
        old = earlier.pop((order.kind, order.train, order.at), None)
        if old is None:
            marked.append(order)
        elif old.until == order.until:
            marked.append(evolve(order, change="same"))
        else:
            marked.append(evolve(order, change="changed", was=old.until))
    marked += [
        evolve(old, change="cancelled", was=None) for old in earlier.values() if is_open(old, line)
    ]
    return sorted(marked, key=lambda order: order.start)


def is_open(order: Order, line: Line) -> bool:
    """Whether the train has still to carry it out."""
    calls = line.train(order.train).calls if order.train in line.train_numbers else ()
    if order.until <= (line.now or 0) or all(call.at != order.at for call in calls):
        return False
    side = DEPARTURE if order.kind == "hold" else ARRIVAL
    return not line.call_table.happened[call_row(line, order.train, order.at), side]


def describe_change(order: Order) -> str:
    """A word or two beside an order; none for one that stands."""
    if order.was is not None:
        return f"was {format_day_time(order.was)}"
    return "" if order.change == "same" else order.change
