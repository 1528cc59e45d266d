"""The options of solving a network, checked."""

from collections.abc import Sequence

from attrs import frozen

from meetpass.errors import InputError, place
from meetpass.line.parts import DEFAULT_WEIGHTS
from meetpass.network.instance import Instance
from meetpass.solving.options import SearchOptions, check_choice, check_weights


@frozen(kw_only=True)
class NetworkOptions(SearchOptions):
    objective: str | None = None
    """The instance's first, unless given."""
    weights: Sequence[float] = DEFAULT_WEIGHTS

    def __attrs_post_init__(self) -> None:
        super().__attrs_post_init__()
        check_weights(self.weights)

    def objective_for(self, instance: Instance) -> str:
        """Raises `InputError` for an option that means nothing to this kind of network."""
        if self.horizon is not None and not instance.has_horizon:
            raise InputError(f"a horizon does not apply to {instance.kind}: it has no minutes")
        if tuple(self.weights) != DEFAULT_WEIGHTS and not instance.has_priorities:
            raise InputError(f"weights by priority do not apply to {instance.kind}")
        if self.objective is None:
            return instance.objectives[0]
        with place(f"for {instance.kind}"):
            check_choice("objective", self.objective, instance.objectives)
        return self.objective
