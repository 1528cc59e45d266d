"""A first plan by a dispatching rule."""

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
        if outcome in (Outcome.FOUND, Outcome.EXHAUSTED):
            return outcome
        if outcome == Outcome.OUT_OF_RANGE:
            break
    return (yield from insert_trains(workspace, by_priority=rule == Rule.PRIORITY))


def insert_trains(workspace: Workspace, by_priority: bool) -> Work[Outcome]:
    """Add the trains one at a time, each giving way to all before it.

    No earlier train waits for a later one, so there is no deadlock. Only trains that fixed arcs
    tie together can block each other; they are added at once, and the dispatcher backtracks.
    """
    schedule, occupancy, dispatcher = workspace.schedule, workspace.occupancy, workspace.dispatcher
    rank = ranks(workspace.problem, by_priority)
    groups = sorted(linked_groups(workspace.problem), key=lambda group: rank[group].min())
    done = 0
    for group in groups:
        rank[group] = done + np.unique(rank[group], return_inverse=True)[1]
        done += len(group)
    schedule.reset()
    occupancy.show_trains(range(len(rank)), False)
    outcome = Outcome.FOUND
    for group in groups:
        occupancy.show_trains(group, True)
        dispatcher.start(Rule.RANK, rank)
        outcome = yield from workspace.run(dispatcher)
        if outcome != Outcome.FOUND:
            break
    occupancy.show_trains(range(len(rank)), True)
    return outcome
