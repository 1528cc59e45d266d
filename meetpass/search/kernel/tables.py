"""A problem's resources, laid out as the kernel reads them."""

from threading import Lock
from typing import Any
from weakref import WeakKeyDictionary

import attrs
import numpy as np

from meetpass.search.kernel import layouts
from meetpass.search.problem import Int32s, Problem

_made: WeakKeyDictionary[Problem, tuple[Any, ...]] = WeakKeyDictionary()
_lock = Lock()


def occupancy_tables(problem: Problem, time: Int32s, train_of: Int32s) -> tuple[Any, ...]:
    """Resources, uses, windows, the uses in order, and an index from events to their uses.

    They are worked out once for a problem, so `time` must be its earliest times.
    """
    with _lock:
        if problem not in _made:
            _made[problem] = _make(problem, time, train_of)
        resources, uses, windows, order, *index = _made[problem]
    # numpy copies records field by field, and bytes at once.
    return (
        resources.copy(),
        uses.view(np.uint8).copy().view(uses.dtype),
        windows,
        order.copy(),
        *index,
    )


def _make(problem: Problem, time: Int32s, train_of: Int32s) -> tuple[Any, ...]:
    resources = _records(layouts.RESOURCE, problem.resources)
    uses = _records(layouts.USE, problem.uses)
    numbers = np.arange(len(resources) + 1)

    by_resource = np.argsort(problem.windows.resource, kind="stable")
    windows = _records(layouts.WINDOW, problem.windows)[by_resource]
    bounds = np.searchsorted(problem.windows.resource[by_resource], numbers)
    resources["first_window"], resources["end_window"] = bounds[:-1], bounds[1:]
    # In a pool, too, going first means leaving before the other comes.
    resources["exclusive"] |= resources["capacity"] > 0

    resource, start, end = problem.uses.resource, problem.uses.start, problem.uses.end
    train, since = train_of[start], time[start]
    reach = time[end] + np.maximum(problem.uses.clearance, problem.resources.headway[resource])
    uses["train"], uses["vehicle"] = train, problem.trains.vehicle[train]
    uses["since"], uses["reach"] = since, reach
    uses["active"], uses["queued"] = problem.uses.enforced, True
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


def _records(layout: Any, columns: Any) -> Any:
    values = attrs.asdict(columns, recurse=False)
    records = np.zeros(len(next(iter(values.values()))), layout)
    for name in values.keys() & layout.names:
        records[name] = values[name]
    return records
