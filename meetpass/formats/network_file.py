"""The network file; see docs/networks.md."""

from functools import partial
from typing import Any

from meetpass import limits
from meetpass.errors import InputError, place
from meetpass.formats.records import (
    Lists,
    as_list,
    as_object,
    check_header,
    from_json,
    kind_of,
    read_by_kind,
    read_list,
    read_lists,
    tidy,
    to_json,
    with_both_times,
)
from meetpass.line.parts import Connection, Delay, Demand, SlowTrain
from meetpass.network import parts
from meetpass.network.model import Network

FORMAT = "meetpass-network"
VERSION = 1

_DISTURBANCES: dict[str, type[parts.NetworkDisturbance]] = {
    "delay": Delay,
    "slow_train": SlowTrain,
    "speed_restriction": parts.SlowSection,
    "closure": parts.ClosedSection,
}


def network_from_json(document: Any) -> Network:
    check_header(document, FORMAT, VERSION, "a network file")
    if document.get("trains") is None and not document.keys() - {*_LISTS, *_SINGLE_KEYS}:
        raise InputError('the key "trains" is missing')
    return from_json(Network, read_lists(document, _LISTS))


def network_to_json(network: Network) -> dict[str, Any]:
    document = {"format": FORMAT, "version": VERSION, **to_json(network)}
    for key in document.keys() & _LISTS | {"trains"}:
        document[key] = [_entry_to_json(entry) for entry in getattr(network, key)]
    return document


def _read_steps(steps: Any) -> Any:
    if isinstance(steps, list):
        return [_read_steps(step) for step in steps]
    if not isinstance(steps, dict):
        return tidy(steps)
    if list(steps) != ["either"]:
        raise InputError('a choice in a route is written {"either": [...]}, with no other key')
    return parts.Either(_read_steps(steps["either"]))


def _steps_to_json(path: parts.Path) -> Any:
    """A path of one name is written as that name."""
    steps = tuple(
        {"either": tuple(map(_steps_to_json, s.paths))} if isinstance(s, parts.Either) else s
        for s in path
    )
    return steps[0] if len(steps) == 1 else steps


def _read_section(entry: Any) -> parts.Section:
    points = as_object(entry).get("points")
    return from_json(parts.Section, {**entry, "points": _read_names(points)})


def _read_names(names: Any) -> Any:
    return [tidy(name) for name in names] if isinstance(names, list) else names


def _read_route(entry: Any) -> parts.Route:
    return from_json(parts.Route, {**as_object(entry), "path": _read_steps(entry.get("path"))})


def _read_stop(entry: Any) -> parts.Stop:
    return from_json(parts.Stop, with_both_times(entry))


def _read_train(entry: Any) -> parts.NetworkTrain:
    entry = {**as_object(entry), "route": _read_steps(entry.get("route"))}
    if entry.get("stops") is not None:
        entry["stops"] = read_list(as_list(entry["stops"], "stops"), "stop", _read_stop)
    if entry.get("run_s") is not None:
        with place("run_s"):
            entry["run_s"] = {name: tidy(run) for name, run in as_object(entry["run_s"]).items()}
    return from_json(parts.NetworkTrain, entry)


_SINGLE_KEYS = ("format", "version", "name", "setup_s", "min_transfer_s")
_LISTS: Lists = {
    "sections": ("section", _read_section, limits.MAX_LIST_ENTRIES),
    "routes": ("route", _read_route, limits.MAX_LIST_ENTRIES),
    "trains": ("train", _read_train, limits.MAX_TRAINS),
    "disturbances": ("disturbance", partial(read_by_kind, _DISTURBANCES), limits.MAX_LIST_ENTRIES),
    "connections": ("connection", partial(from_json, Connection), limits.MAX_LIST_ENTRIES),
    "demand": ("demand", partial(from_json, Demand), limits.MAX_LIST_ENTRIES),
}


def _entry_to_json(record: Any) -> dict[str, Any]:
    entry = kind_of(record, _DISTURBANCES) | to_json(record)
    for key in entry.keys() & {"route", "path"}:
        entry[key] = _steps_to_json(entry[key])
    if "stops" in entry:
        entry["stops"] = [to_json(stop) for stop in entry["stops"]]
    return entry
