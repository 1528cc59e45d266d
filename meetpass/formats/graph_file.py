"""The file of an alternative graph; see docs/networks.md."""

from functools import partial
from typing import Any

from meetpass import limits
from meetpass.errors import InputError, place, quote
from meetpass.formats.records import (
    Lists,
    as_list,
    as_object,
    check_header,
    from_json,
    read_list,
    read_lists,
    tidy,
    to_json,
)
from meetpass.network.graph import AlternativeGraph
from meetpass.network.graph_parts import Arc, ConnectionArc, Node, Step

FORMAT = "meetpass-graph"
VERSION = 1


def graph_from_json(document: Any) -> AlternativeGraph:
    check_header(document, FORMAT, VERSION, "an alternative graph")
    entries = read_lists(document, _LISTS)
    if entries.get("entrance_delays") is not None:
        with place("entrance_delays"):
            delays = as_object(entries["entrance_delays"]).items()
        entries["entrance_delays"] = {node: tidy(delay) for node, delay in delays}
    return from_json(AlternativeGraph, entries)


def graph_to_json(graph: AlternativeGraph) -> dict[str, Any]:
    document = {"format": FORMAT, "version": VERSION, **to_json(graph)}
    document["nodes"] = [_node_to_json(node) for node in graph.nodes]
    for key in document.keys() & {"arcs", "connections"}:
        document[key] = [to_json(arc) for arc in document[key]]
    if graph.pairs:
        document["pairs"] = [[to_json(one), to_json(other)] for one, other in graph.pairs]
    return document


def _read_node(entry: Any) -> Node:
    if as_object(entry).get("steps") is not None:
        steps = read_list(as_list(entry["steps"], "steps"), "step", partial(from_json, Step))
        entry = {**entry, "steps": steps}
    return from_json(Node, entry)


def _node_to_json(node: Node) -> dict[str, Any]:
    entry = to_json(node)
    return entry | {"steps": [to_json(step) for step in node.steps]} if node.steps else entry


def _read_pair(entry: Any) -> list[Arc]:
    if not isinstance(entry, list):
        raise InputError(f"a pair is a list of two arcs, not {quote(entry)}")
    return read_list(entry, "arc", partial(from_json, Arc))


_LISTS: Lists = {
    "nodes": ("node", _read_node, limits.MAX_OPERATIONS),
    "arcs": ("arc", partial(from_json, Arc), limits.MAX_ARCS),
    "pairs": ("pair", _read_pair, limits.MAX_ARCS),
    "connections": ("connection", partial(from_json, ConnectionArc), limits.MAX_ARCS),
}
