"""A first plan by a dispatching rule."""

from itertools import groupby

import numpy as np

from meetpass.search.kernel.layouts import Outcome, Rule
from meetpass.search.links import linked_groups, ranks
from meetpass.search.workspace import SLICE, Work, Workspace


def dispatch(workspace: Workspace, rule: Rule) -> Work[Outcome]:
    """FOUND leaves a plan in the workspace. EXHAUSTED proves that there is none.

    A rule that keeps running into deadlocks is given up for inserting whole trains.
    """
    schedule, dispatcher, problem = workspace.schedule, workspace.dispatcher, workspace.problem
    if not schedule.is_feasible:
        return Outcome.OUT_OF_RANGE if schedule.out_of_range else Outcome.EXHAUSTED
    schedule.reset()
    dispatcher.start(rule, problem.trains.priority)
    patience = schedule.work + 10 * SLICE + 8_000 * schedule.origin
    while schedule.work < patience:
        outcome = Outcome(dispatcher.run(SLICE))
        yield workspace.spent()
        if outcome == Outcome.FOUND or (
            outcome == Outcome.EXHAUSTED and not dispatcher.aside_count
        ):
            return outcome
        if outcome != Outcome.PAUSED:
            break
    return (yield from insert_trains(workspace, by_priority=rule == Rule.PRIORITY))


def insert_trains(workspace: Workspace, by_priority: bool) -> Work[Outcome]:
    """Add the trains one at a time, each giving way to all before it.

    No earlier train waits for a later one, so there is no deadlock. Only trains that fixed arcs
    tie together can block each other; they are added at once, and the dispatcher backtracks.
    """
    schedule, occupancy, dispatcher = workspace.schedule, workspace.occupancy, workspace.dispatcher
    rank, group = ranks(workspace.problem, by_priority), linked_groups(workspace.problem)
    group_rank = np.full(len(rank), len(rank))
    np.minimum.at(group_rank, group, rank)
    # A vehicle keeps one rank, and a group's ranks follow each other.
    rank = np.unique(group_rank[group] * len(rank) + rank, return_inverse=True)[1].astype(np.int32)
    order = np.argsort(rank, kind="stable").tolist()
    schedule.reset()
    occupancy.show_trains(order, False)
    outcome = Outcome.FOUND
    for _, trains in groupby(order, key=group.__getitem__):
        occupancy.show_trains(trains, True)
        dispatcher.start(Rule.RANK, rank)
        outcome = yield from workspace.run(dispatcher)
        if outcome != Outcome.FOUND:
            break
    occupancy.show_trains(order, True)
    return outcome
