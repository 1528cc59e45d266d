"""Small files of each kind of network."""

import gzip
import json

ODD = "<b>R&D</b> 東京 {0}"


def one_loop(first="11", loop="P2"):
    """The trains meet at Brook, and both are planned through P1. 11 comes 2 minutes late."""
    station = {"either": ["P1", loop]}
    return {
        "format": "meetpass-network",
        "version": 1,
        "name": "One loop",
        "sections": [
            {"name": "West", "run_s": 240},
            {"name": "P1", "run_s": 60},
            {"name": loop, "run_s": 90},
            {"name": "East", "run_s": 300},
        ],
        "trains": [
            {
                "id": first,
                "route": ["West", station, "East"],
                "enters": "8:00",
                "entrance_delay_s": 120,
            },
            {"id": "12", "route": ["East", station, "West"], "enters": "8:00:30", "priority": 2},
        ],
    }


GRAPH = {
    "format": "meetpass-graph",
    "version": 1,
    "nodes": [
        {"name": "a in", "train": "a"},
        {"name": "a out", "train": "a", "due": 60},
        {"name": "b in", "train": "b", "release": 10},
        {"name": "b out", "train": "b", "due": 50},
    ],
    "arcs": [
        {"from": "a in", "to": "a out", "length": 60},
        {"from": "b in", "to": "b out", "length": 40},
    ],
    "pairs": [
        [{"from": "a out", "to": "b in", "length": 5}, {"from": "b out", "to": "a in", "length": 5}]
    ],
}

JOB_SHOP = "2 2\n0 3  1 3\n1 3  0 3\n"
"""Its jobs swap machines and are done at 6, unless that is banned: then at 12."""


def displib(ways=("ab", "ab"), *, on_the_line=False):
    """Each train holds each resource of its way for 10, and pays for each unit of its end."""
    start = {"start_ub": 0} if on_the_line else {}
    trains = [
        [
            {"min_duration": 10, "resources": [{"resource": name}], "successors": [n + 1]}
            | ({} if n else start)
            for n, name in enumerate(way)
        ]
        + [{"successors": []}]
        for way in ways
    ]
    objective = [
        {"type": "op_delay", "train": n, "operation": len(way), "coeff": 1}
        for n, way in enumerate(ways)
    ]
    return {"trains": trains, "objective": objective}


def write(path, content):
    data = (content if isinstance(content, str) else json.dumps(content)).encode()
    path.write_bytes(gzip.compress(data) if path.suffix == ".gz" else data)
    return path
