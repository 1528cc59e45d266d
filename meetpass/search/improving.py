"""Finds better plans, with no thought of proof: beam search, then neighbourhood search."""

from random import Random

import numpy as np

from meetpass.search.kernel.beam import Beam
from meetpass.search.kernel.layouts import Outcome
from meetpass.search.kernel.neighbourhood import Neighbourhood
from meetpass.search.pool import Pool
from meetpass.search.problem import END_OF_TIME, Int32s, Problem
from meetpass.search.workspace import SLICE, Plan, Work, Workspace

_MOST_BEAM_STEPS = 4_000_000
_FIRST_WIDTH, _WIDENING, _MOST_WIDTH = 3, 3, 30_000
_FORESIGHT = 0.4, 0.9
_NEAR_THE_BEST = 1.1
_EFFORT_ON_BEAM_PLAN = _EFFORT_ON_BEST_PLAN = 0.5
_EXTENSION = 0.25
_WARMTH = 0.1
_NODES_A_MOVE = 20, 40, 80


class Improver:
    """Each round searches a wider beam, and then works on its plan, or on the best one."""

    def __init__(self, workspace: Workspace, pool: Pool, seed: int, thread: int) -> None:
        self._workspace, self._pool, self._thread = workspace, pool, thread
        self._random = Random(f"{seed} {thread}")
        self._beam = Beam(workspace.ways, _latest_free_times(workspace.problem))
        self._neighbourhood = Neighbourhood(workspace.tree, self._random.getrandbits(64))

    @property
    def nodes(self) -> int:
        return int(self._beam.nodes)

    def focus(self, event: int) -> None:
        """From now on, start each move near the time of this event."""
        self._neighbourhood.focus = event

    def work(self) -> Work[None]:
        """Needs a first plan, and never ends."""
        schedule = self._workspace.schedule
        width = _FIRST_WIDTH * 2 ** (self._thread % 2)
        while True:
            begun, nodes = schedule.work, self._beam.nodes
            plan = yield from self._search_beam(width)
            effort = schedule.work - begun
            best = self._pool.plans[0]
            if plan is not None and plan.cost < best.cost * _NEAR_THE_BEST:
                yield from self.polish(plan, int(effort * _EFFORT_ON_BEAM_PLAN))
            yield from self.polish(self._pool.plans[0], int(effort * _EFFORT_ON_BEST_PLAN), _WARMTH)
            if self._beam.nodes - nodes < _MOST_BEAM_STEPS // 4:
                width = min(_WIDENING * width, _MOST_WIDTH)
            self._neighbourhood.nodes_a_move = self._random.choice(_NODES_A_MOVE)

    def _search_beam(self, width: int) -> Work[Plan | None]:
        workspace, plan = self._workspace, None
        workspace.schedule.reset()
        self._beam.start(width, self._random.uniform(*_FORESIGHT))
        while (yield from workspace.run(self._beam)) == Outcome.FOUND:
            self._pool.offer(workspace)
            plan = workspace.plan()
            workspace.schedule.set_limit(plan.cost)
        return plan

    def polish(self, plan: Plan, effort: int, warmth: float = 0.0) -> Work[None]:
        """Search around a plan for `effort`, and for as long after as it keeps gaining.

        With `warmth` it also takes worse plans at first, as in annealing.
        """
        workspace, schedule = self._workspace, self._workspace.schedule
        yield from workspace.follow(plan.times)
        self._pool.offer(workspace)
        self._neighbourhood.start()
        effort = max(effort, SLICE)
        end = schedule.work + effort
        record = schedule.objective(), schedule.total
        mean_rise = max(0, plan.total - workspace.problem.least_cost) / schedule.train_count
        while schedule.work < end:
            self._neighbourhood.temperature = (
                warmth * mean_rise * min(1, (end - schedule.work) / effort)
            )
            outcome = self._neighbourhood.run(SLICE)
            if outcome == Outcome.EXHAUSTED:
                return
            if outcome == Outcome.FOUND:
                self._pool.offer(workspace)
                if (schedule.objective(), schedule.total) < record:
                    record = schedule.objective(), schedule.total
                    end = max(end, schedule.work + int(effort * _EXTENSION))
            yield workspace.spent()


def _latest_free_times(problem: Problem) -> Int32s:
    """For each event, the time past which it makes its own train dearer."""
    trains = problem.trains
    elapsed = np.cumsum(problem.lag, dtype=np.int64) - problem.lag
    free = np.maximum(trains.due, problem.release[trains.charged_event])
    lengths = np.diff(trains.first_event)
    latest = elapsed + np.repeat(free - elapsed[trains.charged_event], lengths)
    latest[np.arange(len(latest)) > np.repeat(trains.charged_event, lengths)] = END_OF_TIME
    return np.array(latest, np.int32)
