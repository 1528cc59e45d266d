"""Meetpass finds and resolves the conflicts of a single-track railway.

The names in `__all__` are the public API; see docs/python-api.md. Everything else may change.
"""

from meetpass.api import (
    compare,
    indicators,
    manage_delays,
    pareto_front,
    passenger_figures,
    read_demand,
    read_region,
    solve,
    write_mps,
    write_region,
)
from meetpass.clock import format_time, parse_time
from meetpass.errors import InputError
from meetpass.examples import example_path
from meetpass.exchange.api import export_timetable, import_timetable
from meetpass.exchange.imported import Imported
from meetpass.formats.any_file import (
    read_network,
    write_displib_solution,
    write_network,
    write_result,
)
from meetpass.formats.line_file import read_line, write_line
from meetpass.line.conflicts import Conflict, find_conflicts
from meetpass.line.model import Line
from meetpass.line.parts import (
    Call,
    Closure,
    Connection,
    Delay,
    Demand,
    Meetpoint,
    Segment,
    SlowTrain,
    SpeedRestriction,
    Train,
    TrainClass,
    Turnaround,
)
from meetpass.line.present import MeetPin, NoDelayPin, NoHoldPin, OrderPin, Report
from meetpass.line.result import Progress, Result, Solution
from meetpass.line.timetable import Timetable, forecast
from meetpass.line.waits import Wait, find_waits
from meetpass.network.generator import generate_area
from meetpass.network.graph import AlternativeGraph
from meetpass.network.graph_parts import Arc, ConnectionArc, Node, Step
from meetpass.version import VERSION

__version__ = VERSION

__all__ = [
    "AlternativeGraph",
    "Arc",
    "Call",
    "Closure",
    "Conflict",
    "Connection",
    "ConnectionArc",
    "Delay",
    "Demand",
    "Imported",
    "InputError",
    "Line",
    "MeetPin",
    "Meetpoint",
    "NoDelayPin",
    "NoHoldPin",
    "Node",
    "OrderPin",
    "Progress",
    "Report",
    "Result",
    "Segment",
    "SlowTrain",
    "Solution",
    "SpeedRestriction",
    "Step",
    "Timetable",
    "Train",
    "TrainClass",
    "Turnaround",
    "Wait",
    "compare",
    "example_path",
    "export_timetable",
    "find_conflicts",
    "find_waits",
    "forecast",
    "format_time",
    "generate_area",
    "import_timetable",
    "indicators",
    "manage_delays",
    "pareto_front",
    "parse_time",
    "passenger_figures",
    "read_demand",
    "read_line",
    "read_network",
    "read_region",
    "solve",
    "write_displib_solution",
    "write_line",
    "write_mps",
    "write_network",
    "write_region",
    "write_result",
]
