"""The result file of delay management; see docs/passengers.md."""

from typing import Any

import attrs

from meetpass.clock import format_time
from meetpass.decision.marks import AnyPlan, subject_of
from meetpass.decision.outcomes import as_result
from meetpass.decision.scoring import Scoring
from meetpass.formats.network_result import network_result_to_json
from meetpass.formats.result_file import DECIMALS, result_to_json
from meetpass.line.result import Result
from meetpass.passengers.options import PASSENGER_DELAY
from meetpass.passengers.results import DelayManagement, PassengerPlan, Trial

FORMAT = "meetpass-passenger-result"
VERSION = 1

_TIMES = ("time", "planned_arrival", "feeder_arrival", "arrival", "departure")
_KEYS = {"origin": "from", "destination": "to", "station": "at"}


def management_to_json(found: DelayManagement) -> dict[str, Any]:
    options, best = found.options, found.best
    figures = {
        "name": found.subject.name,
        "objective": PASSENGER_DELAY,
        "status": found.status,
        "cost": best and best.cost,
        "lower_bound": found.lower_bound,
        "model_bound": found.model_bound,
        "saving": found.saving,
        "seconds": found.seconds,
        "stopped": found.stopped,
        "note": found.note,
        "stranded_penalty": options.stranded_penalty,
        "punctual_within": options.punctual_within,
        "any_wait": options.any_wait,
    }
    return {
        "format": FORMAT,
        "version": VERSION,
        **_entry(figures),
        "passengers": best and _entry(attrs.asdict(best.figures)),
        "baselines": [_trial(trial) for trial in found.baselines],
        "iterations": [_trial(trial) for trial in found.iterations],
        "decisions": [_entry(attrs.asdict(decision)) for decision in found.decisions],
        "journeys": [_entry(attrs.asdict(journey)) for journey in found.journeys],
        "left_out": list(found.impossible),
        "trains": _trains(best) if best else [],
        "areas": [_area(plan) for plan in best.areas] if best else [],
    }


def _entry(values: dict[str, Any]) -> dict[str, Any]:
    def written(key: str, value: Any) -> Any:
        if key in _TIMES and value is not None:
            return format_time(value, seconds=True)
        return round(value, DECIMALS) if isinstance(value, float) else value

    return {_KEYS.get(key, key): written(key, value) for key, value in values.items()}


def _trial(trial: Trial) -> dict[str, Any]:
    figures = {"cost": trial.cost, "model_cost": trial.model_cost, "waits": trial.waits}
    return _entry({"name": trial.name, **figures, "seconds": trial.seconds})


def _trains(plan: PassengerPlan) -> list[dict[str, Any]]:
    keys = "at", "arrival", "departure"
    return [
        {
            "id": train,
            "calls": [_entry(dict(zip(keys, call, strict=True))) for call in plan.of(train)],
        }
        for train in plan.service.trains
    ]


def _area(plan: AnyPlan) -> dict[str, Any]:
    """As a result file of the area alone, under its usual objective."""
    result = as_result(plan, None, Scoring())
    write: Any = result_to_json if isinstance(result, Result) else network_result_to_json
    return {"name": subject_of(plan).name, **write(result)}
