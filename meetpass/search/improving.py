"""Finds better plans, with no thought of proof: beam search, then neighbourhood search."""

from functools import cached_property
from random import Random

import numpy as np

from meetpass.search.crossing import Crosser
from meetpass.search.dispatching import insert_trains
from meetpass.search.kernel.beam import Beam
from meetpass.search.kernel.layouts import Outcome, Rule
from meetpass.search.kernel.neighbourhood import Neighbourhood
from meetpass.search.pool import Pool
from meetpass.search.workspace import SLICE, Plan, Work, Workspace

_MOST_BEAM_STEPS = 4_000_000
_FIRST_WIDTH, _WIDENING, _MOST_WIDTH = 3, 3, 30_000
_FORESIGHT = 0.5, 1.1
_NEAR_THE_BEST = 1.1
_EFFORT_ON_BEAM_PLAN = _EFFORT_ON_BEST_PLAN = 0.7
_EFFORT_WHEN_BEAMS_FAIL = 2
_EXTENSION = 0.25
_WARMTH, _MOST_WARMTH = 0.3, 1.5
_TELLING_EFFORT = 200_000_000
_STALE = 0.997
_NODES_A_MOVE = 20, 40, 80
_NODES_A_ROUTED_DECISION = 3
"""Each of two trains keeps its leg, and then one goes first."""


class Improver:
    """Each round searches a wider beam, and then works on its plan, or on the best one."""

    def __init__(self, workspace: Workspace, pool: Pool, seed: int, thread: int) -> None:
        self._workspace, self._pool, self._thread = workspace, pool, thread
        self._crosser = Crosser(workspace.problem)
        self._random = Random(f"{seed} {thread}")
        self._beam = Beam(workspace.ways)
        self._neighbourhood = Neighbourhood(workspace.ways, self._random.getrandbits(64))
        self._set_nodes(_NODES_A_MOVE[1])

    @property
    def nodes(self) -> int:
        return int(self._beam.nodes + self._neighbourhood.tree.nodes)

    def focus(self, event: int) -> None:
        """From now on, start each move near the time of this event."""
        self._neighbourhood.focus = event

    def work(self) -> Work[None]:
        """Needs a first plan, and never ends."""
        schedule = self._workspace.schedule
        # In a jam, whole trains in order of priority do better than any local rule.
        patience = 10 * SLICE + 1_000 * schedule.origin
        inserting = insert_trains(self._workspace, True, patience)
        if self._thread == 0 and (yield from inserting) == Outcome.FOUND:
            self._pool.offer(self._workspace)
        width, failures = self._first_width(), 0
        while True:
            begun, nodes = schedule.work, self._beam.nodes
            plan = yield from self._search_beam(width)
            effort = max(schedule.work - begun, SLICE)
            if plan is not None and plan.cost < self._pool.plans[0].cost * _NEAR_THE_BEST:
                yield from self.polish(plan, int(effort * _EFFORT_ON_BEAM_PLAN))
                yield from self._polish_best(int(effort * _EFFORT_ON_BEST_PLAN), _WARMTH)
                failures = 0
            else:
                # A narrow beam fails by chance.
                failures += effort > _TELLING_EFFORT
                yield from self._anneal(effort * _EFFORT_WHEN_BEAMS_FAIL * max(1, failures**2))
            if self._beam.nodes - nodes < _MOST_BEAM_STEPS // _WIDENING:
                width = min(_WIDENING * width, _MOST_WIDTH)

    def _anneal(self, budget: int) -> Work[None]:
        """While the best plan gains, work on it. When it does not, make a fresh start."""
        schedule, warmth = self._workspace.schedule, _WARMTH
        end, effort = schedule.work + budget, min(budget, _TELLING_EFFORT * 10)
        while schedule.work < end:
            before = self._pool.plans[0]
            yield from self._polish_best(effort, warmth)
            if self._pool.plans[0].total > before.total * _STALE and schedule.work < end:
                plan = yield from self._search_beam(_WIDENING * self._first_width())
                if plan is not None:
                    yield from self.polish(plan, effort, _WARMTH)
                effort += effort // 4
                warmth = self._random.uniform(_WARMTH, _MOST_WARMTH)

    def _first_width(self) -> int:
        return _FIRST_WIDTH << self._thread % 2

    def _polish_best(self, effort: int, warmth: float) -> Work[None]:
        yield from self.polish(self._pool.plans[0], effort, warmth)
        yield from self.undo_detours(self._pool.plans[0])
        self._set_nodes(self._random.choice(_NODES_A_MOVE))

    def _set_nodes(self, nodes: int) -> None:
        factor = _NODES_A_ROUTED_DECISION if self._workspace.schedule.has_routes else 1
        self._neighbourhood.nodes_a_move = nodes * factor

    def _search_beam(self, width: int) -> Work[Plan | None]:
        """Where the whole beam deadlocks, a train is left out and inserted at the end."""
        workspace, plan = self._workspace, None
        left_out: list[int] = []
        workspace.schedule.reset()
        self._beam.start(width, self._random.uniform(*_FORESIGHT))
        while True:
            if (yield from workspace.run(self._beam)) == Outcome.FOUND:
                plan = workspace.plan()
                workspace.schedule.set_limit(plan.cost)
                if not left_out:
                    self._pool.offer(workspace)
            elif plan is None and self._beam.stuck_train >= 0:
                left_out.append(self._beam.stuck_train)
                workspace.occupancy.show_trains(left_out[-1:], False)
            else:
                break
        if plan is not None and left_out:
            plan = yield from self._insert(plan, left_out)
        workspace.occupancy.show_trains(left_out, True)
        if plan is not None:
            self._cross(plan)
        return plan

    def _insert(self, plan: Plan, trains: list[int]) -> Work[Plan | None]:
        workspace = self._workspace
        yield from workspace.follow(plan)
        rank = np.zeros(workspace.schedule.train_count, np.int32)
        for number, train in enumerate(trains, 1):
            rank[train] = number
            workspace.occupancy.show_trains([train], True)
            workspace.dispatcher.start(Rule.RANK, rank)
            outcome = workspace.dispatcher.run(SLICE + 1_000 * workspace.schedule.origin)
            yield workspace.spent()
            if outcome != Outcome.FOUND:
                return None
        self._pool.offer(workspace)
        return workspace.plan()

    def polish(self, plan: Plan, effort: int, warmth: float = 0.0) -> Work[None]:
        """Search around a plan for `effort`, and for as long after as it keeps gaining.

        With `warmth` it also takes worse plans at first, as in annealing.
        """
        workspace, schedule, moves = self._workspace, self._workspace.schedule, self._neighbourhood
        yield from workspace.follow(plan)
        self._pool.offer(workspace)
        moves.start()
        effort = max(effort, 1)
        end, cold = schedule.work + effort, schedule.work + effort
        record, latest, next_crossing = plan.rank, None, 0
        mean_rise = max(0, plan.total - workspace.problem.least_cost) / max(1, schedule.train_count)
        while schedule.work < end:
            moves.temperature = warmth * mean_rise * max(0, cold - schedule.work) / effort
            outcome = moves.run(min(SLICE, end - schedule.work))
            if outcome == Outcome.EXHAUSTED:
                break
            if outcome == Outcome.FOUND:
                self._pool.offer(workspace)
                latest = workspace.plan()
                if latest.rank < record:
                    record = latest.rank
                    end = max(end, schedule.work + int(effort * _EXTENSION))
            if latest is not None and schedule.work >= next_crossing:
                self._cross(latest)
                latest, next_crossing = None, schedule.work + SLICE + 1_000 * schedule.origin
            yield workspace.spent()
        if latest is not None:
            self._cross(latest)

    def undo_detours(self, plan: Plan) -> Work[None]:
        """Put the trains back on their planned routes wherever that costs nothing."""
        workspace, problem = self._workspace, self._workspace.problem
        if not plan.detours or plan.route is None or self._pool.size > 1:
            return
        yield from workspace.follow(plan)
        self._neighbourhood.start()
        forks = np.unique(problem.legs.fork[problem.legs_left_out(plan.route)]).tolist()
        # One train's return can make room for another's.
        while True:
            left = []
            for fork in forks:
                if not self._neighbourhood.return_to_plan(fork):
                    left.append(fork)
                yield workspace.spent()
            self._pool.offer(workspace)
            if len(left) == len(forks):
                return
            forks = left

    def _cross(self, plan: Plan) -> None:
        """Give the best plan what this one does better, which also joins the threads' gains."""
        self._workspace.schedule.work += 200_000 + 50 * len(plan.times)
        child = self._crosser.cross(self._pool.plans[0], plan)
        if child is not None:
            self._pool.add(child, self._signature(child))

    def _signature(self, plan: Plan) -> int:
        if self._pool.size == 1:
            return 0
        self._scratch.show(plan)
        self._workspace.schedule.work += 100 * len(plan.times)
        return int(self._scratch.occupancy.signature())

    @cached_property
    def _scratch(self) -> Workspace:
        return Workspace(self._workspace.problem)
