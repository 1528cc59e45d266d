"""For the debug build: recomputes what the kernel keeps incrementally, and compares."""

from typing import Any

import numpy as np


def audit(occupancy: Any) -> None:
    if not occupancy.schedule.is_feasible:
        return
    _audit_schedule(occupancy.schedule)
    time = np.asarray(occupancy.schedule.time)
    uses, resources = occupancy.uses.base, occupancy.resources.base
    start, end = time[uses["start"]], time[uses["end"]]
    resource = resources[uses["resource"]]
    reach = end + np.maximum(uses["clearance"], resource["headway"])
    order = np.lexsort((reach, start, uses["resource"]))
    _require("cached times", (uses["since"] == start).all() and (uses["reach"] == reach).all())
    _require("order of uses", (order == np.asarray(occupancy.order)).all())
    _require("longest use", (reach - start <= resource["longest"]).all())

    troubled: set[int] = set()
    for record in resources:
        here = order[record["begin"] : record["end"]]
        here = here[uses["active"][here] > 0]
        windows = occupancy.windows.base[record["first_window"] : record["end_window"]]
        troubled.update(here[_troubled(record, uses[here], start[here], end[here], windows)])
    heap = np.asarray(occupancy.troubled)[: occupancy.trouble_count]
    _require("troubled uses", sorted(heap) == sorted(troubled))
    due = uses["trouble_time"][heap]
    _require("heap order", (due[1:] >= due[(np.arange(1, len(heap)) - 1) // 2]).all())


def _audit_schedule(schedule: Any) -> None:
    time, lag = np.asarray(schedule.time, np.int64), np.asarray(schedule.lag)
    arcs = schedule.arcs.base[: schedule.arc_count]
    arcs = arcs[arcs["dropped"] == 0]
    least = np.array(schedule.release, np.int64)
    least[1:] = np.maximum(least[1:], time[:-1] + lag[:-1])
    np.maximum.at(least, arcs["head"], time[arcs["tail"]] + arcs["lag"])
    # Imposed times have no arcs behind them.
    has_arcs = schedule.arc_count > schedule.fixed_arcs
    _require("earliest times", (time == least).all() if has_arcs else (time >= least).all())
    late = time[np.asarray(schedule.charged) >= 0] - np.asarray(schedule.due)
    cost = np.maximum(0, late) * np.asarray(schedule.weight)
    _require("costs", (cost == np.asarray(schedule.cost)).all() and cost.sum() == schedule.total)
    _require("worst cost", not schedule.maximum or cost.max(initial=0) == schedule.worst)


def _troubled(resource: Any, uses: Any, start: Any, end: Any, windows: Any) -> Any:
    """Compares all pairs. Row i, column j of each table speaks of use i going before use j."""
    earlier = np.triu(np.ones((len(uses), len(uses)), bool), 1)
    cleared = (end + uses["clearance"])[:, None] <= start
    if resource["capacity"]:
        return (earlier & ~cleared).sum(axis=0) >= resource["capacity"]
    headway = resource["headway"]
    follows = (start[:, None] + headway <= start) & (end[:, None] + headway <= end)
    follows = (follows & (cleared | (not resource["exclusive"]))) | bool(resource["implied"])
    fine = np.where(uses["direction"][:, None] == uses["direction"], follows, cleared)
    fine |= uses["vehicle"][:, None] == uses["vehicle"]
    troubled = (earlier & ~fine & ~fine.T).any(axis=0)
    for window in windows[windows["enforced"] > 0]:
        too_quick = (end - start < window["least"]) | (window["least"] < 0)
        troubled |= (start < window["end"]) & (end > window["start"]) & too_quick
    return troubled


def _require(what: str, holds: Any) -> None:
    if not holds:
        raise AssertionError(f"the kernel's {what} differ from a recomputation")
