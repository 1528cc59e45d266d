"""The best plans and the best bound, as all threads share them."""

from threading import Lock

import numpy as np

from meetpass.search.kernel.layouts import NO_LIMIT
from meetpass.search.workspace import Plan, Workspace


class Pool:
    """Holds up to `size` plans that cost less than `ceiling`, the best one of each order."""

    def __init__(self, size: int = 1, ceiling: int = NO_LIMIT) -> None:
        self.size, self.ceiling = size, ceiling
        self.plans: tuple[Plan, ...] = ()
        self.bound = 0
        """No plan is cheaper. NO_LIMIT means that there is none."""
        self.is_exhausted = False
        """Whether a search has shown that no plan belongs here that is not here."""
        self._by_signature: dict[int, Plan] = {}
        self.trusts_bounds = True
        self._lock = Lock()

    @property
    def best(self) -> Plan | None:
        plans = self.plans
        return plans[0] if plans else None

    @property
    def limit(self) -> int:
        """Only a cheaper plan is worth searching for."""
        plans = self.plans
        return plans[-1].cost if len(plans) == self.size else self.ceiling

    @property
    def is_settled(self) -> bool:
        return self.is_exhausted or self.bound >= self.limit

    def offer(self, workspace: Workspace, plan: Plan | None = None) -> None:
        """Consider the plan that stands in the workspace; `plan` is a copy already made."""
        cost = workspace.schedule.objective()
        if cost <= self.limit and cost < self.ceiling:
            signature = 0
            if self.size > 1:
                signature = workspace.occupancy.signature()
                workspace.schedule.work += 5 * len(workspace.problem.uses.start)
            self.add(plan or workspace.plan(), signature)

    def add(self, plan: Plan, signature: int = 0) -> None:
        with self._lock:
            rival = self._by_signature.get(signature)
            if rival is None or plan.rank < rival.rank:
                self._store(plan, signature)

    def replace(self, plan: Plan, workspace: Workspace) -> None:
        """Put the workspace's plan in the place of `plan`, if it is no dearer and as ordered."""
        signature = workspace.occupancy.signature() if self.size > 1 else 0
        tidier = workspace.plan()
        if tidier.rank <= plan.rank and not np.array_equal(tidier.times, plan.times):
            with self._lock:
                if self._by_signature.get(signature) is plan:
                    self._store(tidier, signature)

    def _store(self, plan: Plan, signature: int) -> None:
        entries = {**self._by_signature, signature: plan}.items()
        self._by_signature = dict(sorted(entries, key=lambda entry: entry[1].rank)[: self.size])
        self.plans = tuple(self._by_signature.values())

    def raise_bound(self, bound: int) -> None:
        """Say that no plan but those held here is cheaper than `bound`."""
        with self._lock:
            if self.trusts_bounds:
                best = self.best.cost if self.best else self.ceiling
                self.bound = max(self.bound, min(bound, best))

    def distrust_bounds(self, but: int) -> None:
        """Say that a search may have lost plans, so that only the bound `but` still stands."""
        with self._lock:
            self.trusts_bounds, self.bound = False, min(self.bound, but)
