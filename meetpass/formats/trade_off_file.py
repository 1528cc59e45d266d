"""A front or a comparison as a result file with more keys; see docs/trade-offs.md."""

from collections.abc import Iterable, Mapping
from typing import Any

from meetpass.decision.costings import own_objectives
from meetpass.decision.marks import AnyPlan
from meetpass.decision.outcomes import result_of, solution_of
from meetpass.decision.results import Comparison, Front, RankedPlan
from meetpass.formats.network_result import network_result_to_json
from meetpass.formats.result_file import DECIMALS, result_to_json
from meetpass.line.result import Result


def trade_off_to_json(study: Front | Comparison) -> dict[str, Any]:
    return _front_to_json(study) if isinstance(study, Front) else _comparison_to_json(study)


def _front_to_json(front: Front) -> dict[str, Any]:
    solutions = [
        (
            point.plan,
            point.cost,
            {
                "connection_value": point.connection_value,
                "kept_connections": sorted(number + 1 for number in point.kept),
                "indicators": _rounded(point.indicators),
            },
        )
        for point in front.points
    ]
    figures = {
        "method": front.method,
        "exact": front.is_exact,
        "total_value": front.total_value,
        "scheduler_calls": front.scheduler_calls,
        "calls_cut_short": front.calls_cut_short,
        "area": round(front.area, DECIMALS),
    }
    return _document(
        front, front.objective, {"front": figures}, solutions, front.status, front.lower_bound
    )


def _comparison_to_json(comparison: Comparison) -> dict[str, Any]:
    """Costs are by the usual objective, so that it is read and judged as any result is."""
    objective: Any = own_objectives(comparison.subject)[0]
    solutions = [
        (ranked.plan, ranked.plan.cost(objective, comparison.scoring.weights), _ranked(n, ranked))
        for n, ranked in enumerate(comparison.plans, 1)
    ]
    figures = {
        "indicators": list(comparison.indicators),
        "efficient_by_round": list(comparison.efficient_by_round),
        "all_efficient": comparison.are_all_efficient,
    }
    status = "feasible" if solutions else "infeasible" if comparison.is_infeasible else "unknown"
    solutions.sort(key=lambda solution: solution[1])
    return _document(comparison, objective, {"comparison": figures}, solutions, status, 0.0)


def _ranked(rank: int, ranked: RankedPlan) -> dict[str, Any]:
    return {
        "rank": rank,
        "formulation": ranked.formulation,
        "optimal": ranked.is_optimal,
        "indicators": _rounded(ranked.indicators),
        "effort_s": ranked.effort,
        "efficiency": round(ranked.efficiency, DECIMALS),
        "slack": round(ranked.slack, DECIMALS),
        "efficient": ranked.is_efficient,
        "peers": _rounded(ranked.peers),
        "target": _rounded(ranked.target),
        "same_as": ranked.same_as,
        "limits": _rounded(ranked.limits),
        "last_target": ranked.last_target or None,
    }


def _document(
    study: Front | Comparison,
    objective: str,
    figures: dict[str, Any],
    solutions: Iterable[tuple[AnyPlan, float, dict[str, Any]]],
    status: str,
    lower_bound: float,
) -> dict[str, Any]:
    scoring, solutions = study.scoring, list(solutions)
    result = result_of(
        study.subject,
        objective,
        scoring,
        status=status,
        lower_bound=lower_bound,
        seconds=study.seconds,
        solutions=tuple(solution_of(plan, cost) for plan, cost, _ in solutions),
        stopped=study.stopped,
        note=study.note,
        conditions={"penalty_after": scoring.penalty_after, "penalty": scoring.penalty, **figures},
    )
    if isinstance(result, Result):
        document = result_to_json(result)
    else:
        document = network_result_to_json(result)
    document["solutions"] = [
        {"cost": entry["cost"], **keys, **entry}
        for entry, (_, _, keys) in zip(document["solutions"], solutions, strict=True)
    ]
    return document


def _rounded(values: Mapping[str, float]) -> dict[str, float]:
    return {name: round(value, DECIMALS) for name, value in values.items()}
