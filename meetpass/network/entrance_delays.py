"""The entrance delays of a network, taken together. Nothing else about it can be edited."""

from collections.abc import Mapping

from attrs import evolve

from meetpass.fields import check_whole
from meetpass.limits import MAX_NETWORK_TIME_S
from meetpass.network.displib import DisplibProblem
from meetpass.network.instance import Instance
from meetpass.network.model import Network


def entrance_delays(instance: Instance) -> dict[int, int]:
    """By train, for those that have one."""
    trains = range(len(instance.traffic.train_names))
    return {train: delay for train in trains if (delay := instance.entrance_delay(train))}


def with_entrance_delays(instance: Instance, delays: Mapping[int, int]) -> Instance:
    """The other trains keep theirs. It is `instance` itself when nothing changes."""
    changes = {n: delay for n, delay in delays.items() if delay != instance.entrance_delay(n)}
    for delay in changes.values():
        check_whole("the entrance delay", delay, 0, MAX_NETWORK_TIME_S)
    if changes and isinstance(instance, Network):
        trains = list(instance.trains)
        for train, delay in changes.items():
            trains[train] = evolve(trains[train], entrance_delay_s=delay)
        return evolve(instance, trains=trains)
    if changes and isinstance(instance, DisplibProblem):
        # Each change checks the whole problem, so it is enough that the last one does.
        delayed = evolve(instance, entrance_delays=instance.entrance_delays | changes)
        return delayed.with_entrance_delay(*changes.popitem())
    for train, delay in changes.items():
        instance = instance.with_entrance_delay(train, delay)
    return instance
