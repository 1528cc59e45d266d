"""Lines and networks of every kind, told apart by what their files hold."""

import gzip
import re
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from meetpass.errors import InputError, place, quote
from meetpass.formats import displib_file, graph_file, line_file, network_file, network_result
from meetpass.formats import result_file as line_result
from meetpass.formats.atomic import write_atomically
from meetpass.formats.job_shop_file import job_shop_from_text, job_shop_to_text, looks_like_job_shop
from meetpass.formats.layout import to_text
from meetpass.formats.text import FilePath, parse_json, read_json, read_text
from meetpass.line.model import Line
from meetpass.line.result import Result
from meetpass.network.displib import DisplibProblem
from meetpass.network.graph import AlternativeGraph
from meetpass.network.instance import Instance
from meetpass.network.job_shop import JobShop, Variant
from meetpass.network.model import Network
from meetpass.network.result import NetworkResult, NetworkSolution

if TYPE_CHECKING:
    from meetpass.decision.results import Comparison, Front
    from meetpass.passengers.results import DelayManagement

_FORMATS = (line_file.FORMAT, network_file.FORMAT, graph_file.FORMAT)
REGION_FORMAT = "meetpass-region"


def read_any(
    path: FilePath,
    *,
    jobshop: Variant | None = None,
    on_notice: Callable[[str], object] = warnings.warn,
) -> Line | Instance:
    """Raises `InputError`, naming the file, the place and the cause.

    With `jobshop` the file must be one. Without, a job shop is taken to be classic.
    """
    with place(str(path)):
        found = read_network_or_json(path, jobshop)
        return found if isinstance(found, Instance) else line_file.line_from_json(found, on_notice)


def read_network(path: FilePath, *, jobshop: Variant | None = None) -> Instance:
    """Read a network file, an alternative graph, a DISPLIB problem or a job shop."""
    found = read_any(path, jobshop=jobshop)
    if isinstance(found, Line):
        raise InputError(f"{path}: this is a line, not a network; read it with read_line")
    return found


def read_network_or_json(path: FilePath, jobshop: Variant | None = None) -> Any:
    """An `Instance`, or else the JSON of what can only be a line file."""
    text, name = read_text(path), Path(Path(path).name.removesuffix(".gz")).stem
    if jobshop is not None or looks_like_job_shop(text):
        return job_shop_from_text(text, jobshop or "classic", name)
    document = parse_json(text)
    if not isinstance(document, dict):
        return document
    stated = document.get("format")
    if stated == network_file.FORMAT:
        return network_file.network_from_json(document)
    if stated == graph_file.FORMAT:
        return graph_file.graph_from_json(document)
    if stated in (network_result.FORMAT, line_result.FORMAT) or _is_solution(document):
        raise InputError("this is a solution or a result, not a line or a network")
    if stated == REGION_FORMAT:
        raise InputError("this is a region, not a line or a network; see `meetpass passengers`")
    if stated is None and _is_displib(document):
        return displib_file.problem_from_json(document, name)
    if stated != line_file.FORMAT and "meetpoints" not in document:
        found = 'it lacks "format"' if stated is None else f"its format is {quote(stated)}"
        raise InputError(
            f"this is not a line file or a network: {found}, where Meetpass reads "
            f"{', '.join(map(quote, _FORMATS))} and DISPLIB problems"
        )
    return document


def is_region_file(path: FilePath) -> bool:
    """False too for a file that cannot be read, or only once."""
    try:
        text = read_text(path) if Path(path).is_file() else ""
    except (InputError, OSError):
        return False
    return re.search(rf'"format"\s*:\s*"{REGION_FORMAT}"', text) is not None


def _is_solution(document: dict[str, Any]) -> bool:
    return "format" not in document and "events" in document and "trains" not in document


def _is_displib(document: dict[str, Any]) -> bool:
    is_ours = document.keys() & {"meetpoints", "sections", "nodes"}
    return not is_ours and bool(document.keys() & {"trains", "objective"})


def write_network(instance: Instance, path: FilePath) -> None:
    """Write a network atomically, in the format of its kind. A name in `.gz` is packed."""
    if isinstance(instance, Network):
        _write(path, to_text(network_file.network_to_json(instance)))
    elif isinstance(instance, AlternativeGraph):
        _write(path, to_text(graph_file.graph_to_json(instance)))
    elif isinstance(instance, DisplibProblem):
        _write(path, displib_file.problem_to_text(instance))
    elif isinstance(instance, JobShop):
        _write(path, job_shop_to_text(instance))
    else:
        raise TypeError(f"{instance!r} is not a network")


def write_result(
    result: "Result | NetworkResult | Front | Comparison | DelayManagement", path: FilePath
) -> None:
    """Write a result file atomically."""
    if isinstance(result, NetworkResult):
        _write(path, to_text(network_result.network_result_to_json(result)))
    elif isinstance(result, Result):
        _write(path, to_text(line_result.result_to_json(result)))
    else:
        from meetpass.formats.passenger_result import management_to_json
        from meetpass.formats.trade_off_file import trade_off_to_json
        from meetpass.passengers.results import DelayManagement

        if isinstance(result, DelayManagement):
            _write(path, to_text(management_to_json(result)))
        else:
            _write(path, to_text(trade_off_to_json(result)))


def write_displib_solution(solution: NetworkSolution, path: FilePath) -> None:
    """Write a solution of a DISPLIB problem atomically, in that format."""
    if not isinstance(solution.plan.instance, DisplibProblem):
        raise InputError(f"{solution.plan.instance.kind} has no DISPLIB solution")
    if solution.conflict_free_until is not None:
        raise InputError("a plan for a horizon leaves conflicts, so it is no DISPLIB solution")
    _write(path, to_text(displib_file.solution_to_json(solution.plan)))


def _write(path: FilePath, text: str) -> None:
    is_packed = Path(path).suffix.lower() == ".gz"
    write_atomically(path, gzip.compress(text.encode(), 6, mtime=0) if is_packed else text)


def judge_solutions(instance: Instance, path: FilePath) -> list[NetworkSolution | str]:
    """Each solution in a DISPLIB solution or a result file, or else the first rule it breaks."""
    with place(str(path)):
        document = read_json(path)
        is_ours = isinstance(document, dict) and "format" in document
        if is_ours or not isinstance(instance, DisplibProblem):
            return list(network_result.judge_result(document, instance))
        plan = displib_file.judge_solution(document, instance)
        return [plan if isinstance(plan, str) else NetworkSolution(plan.cost(), plan)]
