"""What solving a network gives."""

from attrs import frozen

from meetpass.network.instance import Instance
from meetpass.network.plan import NetworkPlan
from meetpass.solving.result import ProgressOf, ResultOf


@frozen(eq=False)
class NetworkSolution:
    """A verified plan and its cost."""

    cost: float
    plan: NetworkPlan
    conflict_free_until: int | None = None
    """The end of the horizon, when there was one."""


@frozen(kw_only=True, eq=False)
class NetworkProgress(ProgressOf[NetworkSolution]):
    """The state of a running search on a network."""


@frozen(kw_only=True, eq=False)
class NetworkResult(ResultOf[NetworkSolution]):
    instance: Instance
    """What was solved."""
