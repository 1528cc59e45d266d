"""Solving a network: its problem for the search, and the verified plans that come back."""

import math
import time
from collections.abc import Callable
from typing import Any

import attrs
import numpy as np

from meetpass.errors import InputError
from meetpass.limits import MAX_INCREMENT, MAX_RATE_SUM
from meetpass.network.blocking import explain_infeasibility
from meetpass.network.costing import Costing
from meetpass.network.instance import Instance
from meetpass.network.operations import Charges, Operations
from meetpass.network.options import NetworkOptions
from meetpass.network.plan import NetworkPlan, forecast
from meetpass.network.result import NetworkProgress, NetworkResult, NetworkSolution
from meetpass.network.translation import Translation
from meetpass.network.verify import first_fault
from meetpass.search.problem import whole_weights
from meetpass.search.proof import Strategy
from meetpass.search.workspace import Plan
from meetpass.solving.solver import SolverOf, invalid_plan

_EXPLAINING_S = 2.0


class NetworkSolver(SolverOf[NetworkSolution, NetworkProgress, NetworkResult]):
    """One run of the search on one network, of any kind."""

    _progress_type = NetworkProgress

    def __init__(
        self,
        instance: Instance,
        options: NetworkOptions,
        on_progress: Callable[[NetworkProgress], object] | None = None,
        strategy: Strategy | None = None,
    ) -> None:
        started = time.perf_counter()
        self._instance, self._weights = instance, tuple(options.weights)
        self._objective = options.objective_for(instance)
        self._costing = instance.costing(self._objective, options.weights)
        self._until = horizon_end(instance, options.horizon)
        operations, units = charged(instance.traffic.operations, self._costing)
        try:
            self._translation = Translation(operations, self._until, instance.traffic.forecast)
        except OverflowError:
            raise InputError("its times or costs are too large for the search") from None
        super().__init__(
            self._translation.problem,
            options,
            units=units,
            started=started,
            on_progress=on_progress,
            strategy=strategy,
        )

    def _verified(self, plan: Plan) -> NetworkSolution:
        found = NetworkPlan(self._instance, self._translation.events(plan))
        if fault := first_fault(found, self._until):
            raise invalid_plan(fault)
        return NetworkSolution(self._costing.cost(found.start), found, self._until)

    def _new_result(self, **figures: Any) -> NetworkResult:
        return NetworkResult(
            instance=self._instance, objective=self._objective, weights=self._weights, **figures
        )

    def _why_infeasible(self) -> str:
        return explain_infeasibility(self._instance, self._until, _EXPLAINING_S)


def charged(operations: Operations, costing: Costing) -> tuple[Operations, float]:
    """The operations with whole charges, and how many of their units make one of the cost."""
    rate, increment, scale = costing.rate, costing.increment, 1.0
    is_whole = rate.dtype.kind == increment.dtype.kind == "i"
    if not is_whole or rate.sum() > MAX_RATE_SUM or increment.max(initial=0) > MAX_INCREMENT:
        whole, scale = whole_weights([*rate.tolist(), *increment.tolist()])
        rate, increment = np.split(np.array(whole, dtype=np.int64), 2)
    charges = Charges(
        operation=costing.operation, threshold=costing.threshold, rate=rate, increment=increment
    )
    units = scale * costing.divisor
    return attrs.evolve(operations, charges=charges, maximum=costing.maximum), units


def horizon_end(instance: Instance, minutes: float | None) -> int | None:
    if minutes is None or not instance.traffic.train_names:
        return None
    return _first_movement(instance) + math.ceil(minutes * 60)


def _first_movement(instance: Instance) -> int:
    """An entry that holds nothing may lie at time 0, hours before its train comes."""
    alone = forecast(instance)
    starts = alone.occupations(instance.traffic.occupation).start
    return int((starts if len(starts) else alone.events.time).min())
