"""For the debug build: recomputes what the kernel keeps incrementally, and compares."""

from typing import Any

import numpy as np


def audit(occupancy: Any) -> None:
    if not occupancy.schedule.is_feasible:
        return
    _audit_schedule(occupancy.schedule, occupancy.routes.legs.base)
    time = np.asarray(occupancy.schedule.time)
    uses, resources = occupancy.uses.base, occupancy.resources.base
    start, end = time[uses["start"]], time[uses["end"]]
    resource = resources[uses["resource"]]
    ticks, is_run = occupancy.schedule.ticks, _are_run(occupancy.routes, uses["leg"])
    _require("uses that are run", (uses["is_run"] == is_run).all())
    _require("active uses", (uses["active"] == is_run & uses["present"] & uses["enforced"]).all())
    reach = _after(end, np.maximum(uses["clearance"], resource["headway"]), ticks)
    is_fresh = (uses["since"] == start) & (uses["reach"] == reach)
    _require("cached times", is_fresh[is_run & (resource["rule"] == 0)].all())
    order = np.lexsort((uses["reach"], uses["since"], uses["resource"]))
    _require("order of uses", (order == np.asarray(occupancy.order)).all())
    _require("longest use", (uses["reach"] - uses["since"] <= resource["longest"])[is_run].all())

    troubled: set[int] = set()
    for record in resources:
        here = order[record["begin"] : record["end"]]
        if record["rule"]:
            is_broken = _after(start[here], uses["clearance"][here], ticks) > end[here]
            troubled.update(here[: int((is_broken & (uses["active"][here] > 0)).all())])
            continue
        here = here[uses["active"][here] > 0]
        windows = occupancy.windows.base[record["first_window"] : record["end_window"]]
        spans = start[here], end[here]
        troubled.update(here[_troubled(record, uses[here], spans, windows, ticks)])
    heap = np.asarray(occupancy.troubled)[: occupancy.trouble_count]
    _require("troubled uses", sorted(heap) == sorted(troubled))
    due = uses["trouble_time"][heap]
    _require("heap order", (due[1:] >= due[(np.arange(1, len(heap)) - 1) // 2]).all())


def _after(time: Any, lag: Any, ticks: int) -> Any:
    time = np.asarray(time, np.int64)
    return np.where((lag >= 0) & (lag <= ticks), time, time & ~ticks) + lag


def _are_run(routes: Any, legs: Any) -> Any:
    if not routes.schedule.has_routes:
        return legs < 0
    return (legs < 0) | (np.asarray(routes.schedule.leg_at)[routes.legs.base["tail"][legs]] == legs)


def _audit_schedule(schedule: Any, legs: Any) -> None:
    time, charges = np.asarray(schedule.time, np.int64), schedule.charges.base
    late = (time[charges["event"]] - charges["due"]) >> schedule.tick_bits
    cost = (late >= 0) * (late * charges["weight"] + charges["increment"])
    _require("costs", (cost == charges["cost"]).all() and cost.sum() == schedule.total)
    _require("worst cost", not schedule.maximum or cost.max(initial=0) == schedule.worst)
    if schedule.is_imposed:
        return
    lag, tail = np.array(schedule.lag), np.arange(schedule.origin)
    head, is_passed = tail + 1, np.ones(len(time), bool)
    if schedule.has_routes:
        run = legs[np.asarray(schedule.leg_at)[np.asarray(schedule.leg_at) >= 0]]
        _require("lags of legs", (lag[run["tail"]] == run["lag"]).all())
        head[run["tail"]] = run["head"]
        is_passed[legs["head"]] = False
        is_passed[run["head"]] = True
    arcs = schedule.arcs.base[: schedule.arc_count]
    arcs = arcs[arcs["dropped"] == 0]
    _require("ends of arcs", is_passed[arcs["tail"]].all() and is_passed[arcs["head"]].all())
    least = np.array(schedule.release, np.int64)
    np.maximum.at(least, head, _after(time[tail], lag[tail], schedule.ticks))
    np.maximum.at(least, arcs["head"], _after(time[arcs["tail"]], arcs["lag"], schedule.ticks))
    _require("earliest times", (time == least)[is_passed].all())


def _troubled(resource: Any, uses: Any, spans: Any, windows: Any, ticks: int) -> Any:
    """Compares all pairs. Row i, column j of each table speaks of use i going before use j."""
    start, end = spans
    earlier = np.triu(np.ones((len(uses), len(uses)), bool), 1)
    cleared = _after(end, uses["clearance"], ticks)[:, None] <= start
    if resource["capacity"]:
        return (earlier & ~cleared).sum(axis=0) >= resource["capacity"]
    headway = resource["headway"]
    follows = (start[:, None] + headway <= start) & (end[:, None] + headway <= end)
    follows = (follows & (cleared | (not resource["exclusive"]))) | bool(resource["implied"])
    fine = np.where(uses["direction"][:, None] == uses["direction"], follows, cleared)
    fine |= uses["vehicle"][:, None] == uses["vehicle"]
    troubled = (earlier & ~fine & ~fine.T).any(axis=0)
    for window in windows[windows["enforced"] > 0]:
        too_quick = (end < _after(start, window["least"], ticks)) | (window["least"] < 0)
        troubled |= (start < window["end"]) & (end > window["start"]) & too_quick
    return troubled


def _require(what: str, holds: Any) -> None:
    if not holds:
        raise AssertionError(f"the kernel's {what} differ from a recomputation")
