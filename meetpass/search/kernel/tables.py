"""A problem's resources, laid out as the kernel reads them."""

from threading import Lock
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from meetpass.search.kernel import layouts
from meetpass.search.problem import NONE, Int32s, Problem

_made: WeakKeyDictionary[Problem, tuple[Any, ...]] = WeakKeyDictionary()
_lock = Lock()


def occupancy_tables(problem: Problem, time: Int32s, route: Int32s | None) -> tuple[Any, ...]:
    """Resources, uses, windows, the uses in order, and an index from events to their uses.

    They are worked out once for a problem, so `time` and `route` must be its earliest.
    """
    with _lock:
        if problem not in _made:
            _made[problem] = _make(problem, time, route)
        resources, uses, windows, order, *index = _made[problem]
    # numpy copies records field by field, and bytes at once.
    return (
        resources.copy(),
        uses.view(np.uint8).copy().view(uses.dtype),
        windows,
        order.copy(),
        *index,
    )


def is_run(problem: Problem, route: Int32s) -> Any:
    """For each use, whether these routes make it."""
    leg = problem.uses.leg
    return (leg == NONE) | (route[problem.legs.tail[leg]] == leg)


def _make(problem: Problem, time: Int32s, route: Int32s | None) -> tuple[Any, ...]:
    resources = layouts.records(layouts.RESOURCE, problem.resources)
    uses = layouts.records(layouts.USE, problem.uses)
    numbers = np.arange(len(resources) + 1)

    by_resource = np.argsort(problem.windows.resource, kind="stable")
    windows = layouts.records(layouts.WINDOW, problem.windows)[by_resource]
    bounds = np.searchsorted(problem.windows.resource[by_resource], numbers)
    resources["first_window"], resources["end_window"] = bounds[:-1], bounds[1:]
    # In a pool, too, going first means leaving before the other comes.
    resources["exclusive"] |= resources["capacity"] > 0

    resource, start, end = problem.uses.resource, problem.uses.start, problem.uses.end
    train, since, is_rule = problem.use_trains, time[start], resources["rule"][resource] > 0
    margin = np.maximum(problem.uses.clearance, problem.resources.headway[resource])
    reach = np.where(margin < problem.second, time[end], time[end] & -problem.second) + margin
    since[is_rule] = reach[is_rule] = 0
    uses["train"], uses["vehicle"] = train, problem.trains.vehicle[train]
    uses["since"], uses["reach"] = since, reach
    uses["present"] = uses["is_run"] = uses["queued"] = True
    if route is not None:
        uses["is_run"] = is_run(problem, route)
    uses["active"] = problem.uses.enforced & uses["is_run"]
    uses["heap_position"] = uses["trouble_time"] = -1
    order = np.lexsort((reach, (resource.astype(np.int64) << 32) + since)).astype(np.int32)
    uses["position"][order] = np.arange(len(order))
    bounds = np.searchsorted(resource[order], numbers)
    resources["begin"], resources["end"] = bounds[:-1], bounds[1:]
    longest = np.zeros(len(resources), np.int32)
    np.maximum.at(longest, resource, reach - since)
    resources["longest"] = longest

    lasting = np.flatnonzero(end != start)
    events = np.concatenate((start, end[lasting]))
    uses_at = np.concatenate((np.arange(len(uses)), lasting))[np.argsort(events, kind="stable")]
    first_use = np.concatenate(([0], np.cumsum(np.bincount(events, minlength=len(time)))))
    return resources, uses, windows, order, first_use.astype(np.int32), uses_at.astype(np.int32)
