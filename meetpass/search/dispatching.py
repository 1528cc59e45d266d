"""A first plan: by a dispatching rule, and where that jams, by whatever gets one."""

from itertools import count, groupby

import numpy as np

from meetpass.search.kernel.layouts import Outcome, Rule
from meetpass.search.links import linked_groups, ranks, trains_with_deadlines
from meetpass.search.problem import NONE, Int32s, Problem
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
    outcome = yield from workspace.run(dispatcher, 10 * SLICE + 8_000 * schedule.origin)
    if outcome == Outcome.FOUND:
        return outcome
    if not _can_always_wait(problem):
        return (yield from _untangle(workspace, rule))
    if outcome == Outcome.EXHAUSTED and not dispatcher.aside_count:
        return outcome
    return (yield from insert_trains(workspace, by_priority=rule == Rule.PRIORITY))


def _can_always_wait(problem: Problem) -> bool:
    """If so, the dispatcher's backtracking is complete, and a group can wait for all before it."""
    has_choices = len(problem.legs.tail) or problem.resources.rule.any()
    return not (has_choices or len(trains_with_deadlines(problem)))


def insert_trains(
    workspace: Workspace, by_priority: bool, patience: int | None = None
) -> Work[Outcome]:
    """Add the trains one at a time, each giving way to all before it.

    No earlier train waits for a later one, so there is no deadlock. Only trains that fixed arcs
    tie together can block each other; they are added at once, and the dispatcher backtracks.
    """
    schedule, occupancy, dispatcher = workspace.schedule, workspace.occupancy, workspace.dispatcher
    rank, group = ranks(workspace.problem, by_priority), _groups(workspace.problem)
    group_rank = np.full(len(rank) + 1, len(rank))
    np.minimum.at(group_rank, group, rank)
    group_rank[NONE] = -1
    # A vehicle keeps one rank, and a group's ranks follow each other.
    rank = np.unique(group_rank[group] * len(rank) + rank, return_inverse=True)[1].astype(np.int32)
    order = np.argsort(rank, kind="stable").tolist()
    schedule.reset()
    occupancy.show_trains(order, False)
    outcome = Outcome.FOUND
    for leader, members in groupby(order, key=group.__getitem__):
        occupancy.show_trains(members, True)
        if leader == NONE:
            outcome = yield from _plan_somehow(workspace, patience or 20 * SLICE)
        else:
            dispatcher.start(Rule.RANK, rank)
            outcome = yield from workspace.run(dispatcher, patience)
        if outcome != Outcome.FOUND:
            break
    occupancy.show_trains(order, True)
    return outcome


def _groups(problem: Problem) -> Int32s:
    """Trains that cannot wait, such as those already under way, are one group: NONE."""
    group = linked_groups(problem)
    group[np.isin(group, group[trains_with_deadlines(problem)])] = NONE
    return group


def _plan_somehow(workspace: Workspace, patience: int) -> Work[Outcome]:
    """For the trains shown, try orders of priority at random, each for a short while."""
    schedule, dispatcher = workspace.schedule, workspace.dispatcher
    random, end = np.random.default_rng(schedule.work), schedule.work + patience
    for attempt in count():
        schedule.reset()
        priority = random.permutation(schedule.train_count).astype(np.int32)
        dispatcher.start((Rule.FIFO, Rule.PRIORITY, Rule.FOFI)[attempt % 3], priority)
        outcome = yield from workspace.run(dispatcher, patience // 8)
        if outcome == Outcome.FOUND or schedule.work > end:
            break
        schedule.work += SLICE // 100
    return outcome


def _untangle(workspace: Workspace, rule: Rule) -> Work[Outcome]:
    """Take turns between inserting trains and the tree, which alone can prove there is no plan."""
    schedule, tree = workspace.schedule, workspace.tree
    patience = 10 * SLICE + 2_000 * schedule.origin
    while True:
        if (yield from insert_trains(workspace, rule == Rule.PRIORITY, patience)) == Outcome.FOUND:
            return Outcome.FOUND
        schedule.reset()
        schedule.out_of_range = False
        tree.start()
        outcome = yield from workspace.run(tree, patience)
        if outcome == Outcome.EXHAUSTED and workspace.may_have_lost_plans:
            return Outcome.OUT_OF_RANGE
        if outcome != Outcome.PAUSED:
            return outcome
        patience += patience // 2
