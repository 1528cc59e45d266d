"""The solving methods: what each thread does, in terms of the parts of the search."""

from collections.abc import Callable
from random import Random
from typing import Literal

from attrs import frozen

from meetpass.search.dispatching import dispatch
from meetpass.search.groups import Groups
from meetpass.search.improving import Improver
from meetpass.search.kernel.layouts import NO_LIMIT, Outcome, Rule
from meetpass.search.pool import Pool
from meetpass.search.problem import Int32s, Problem
from meetpass.search.proof import Proof, Strategy, root_bound
from meetpass.search.tasks import Share, interleave
from meetpass.search.variety import Variety
from meetpass.search.workspace import SLICE, Plan, Work, Workspace, plan_at

Method = Literal["auto", "heuristic", "exact", "greedy"]

STRATEGIES: dict[Method, Strategy] = {
    "auto": Strategy(deepening=True),
    "heuristic": Strategy(),
    "exact": Strategy(),
    "greedy": Strategy(in_time_order=True),
}

_HEAD_START = 5 * SLICE
_SHARE_FOR_THE_BEST = 0.6


@frozen(kw_only=True, eq=False)
class Settings:
    method: Method = "auto"
    rule: Rule = Rule.PRIORITY
    solutions: int = 1
    margin: float | None = None
    """With one, the solutions are different ones that cost at most this share more."""
    ceiling: int | None = None
    """Only cheaper plans count. With None, the rule's plan is the one to beat."""
    guide: Int32s | None = None
    """The times of an earlier plan, valid or not. One plan then keeps its orders where it can."""
    seed: int = 0
    strategy: Strategy | None = None
    """For benchmarks: another than the method's own."""


class Search:
    """What the threads of one search share. `program` is the work of one of them."""

    def __init__(self, problem: Problem, settings: Settings) -> None:
        self.problem, self.settings = problem, settings
        ceiling = NO_LIMIT if settings.ceiling is None else min(settings.ceiling, NO_LIMIT)
        self._wants_variety = settings.margin is not None and settings.solutions > 1
        self.pool = Pool(1 if self._wants_variety else settings.solutions, ceiling)
        self.pool.raise_bound(problem.least_cost)
        self.by_rule: Plan | None = None
        self.by_guide: Plan | None = None
        self.first_outcome = Outcome.PAUSED
        """How dispatching by rule ended."""
        self.work = 0
        self.share_used: Callable[[], float] = lambda: 0.0
        """How much of its time the search has had, from 0 to 1."""
        self._workspaces: list[Workspace] = []
        self._improvers: list[Improver] = []
        self._proof = Proof(self.pool, settings.strategy or STRATEGIES[settings.method])
        self._groups: Groups | None = None
        self._variety: Variety | None = None
        self._has_started = self._is_finishing = False
        self._best_cost, self._work_at_last_gain = NO_LIMIT, 0

    @property
    def nodes(self) -> int:
        in_trees = sum(w.tree.nodes + w.dispatcher.nodes for w in self._workspaces)
        return int(in_trees + sum(improver.nodes for improver in self._improvers))

    @property
    def bound_cuts(self) -> int:
        return sum(workspace.schedule.limit_hits for workspace in self._workspaces)

    @property
    def horizon_cuts(self) -> int:
        return sum(workspace.horizon_cuts for workspace in self._workspaces)

    @property
    def is_ranking_proved(self) -> bool:
        return self.pool.is_settled and self.pool.trusts_bounds and not self._wants_variety

    def plans(self) -> tuple[Plan, ...]:
        if self._variety is None:
            return self.pool.plans
        return self._variety.chosen

    def program(self, thread: int) -> Work[None]:
        """The search is over when the program of thread 0 ends."""
        for work in self._lead() if thread == 0 else self._assist(thread):
            self.work += work
            if thread == 0 and self.by_rule and self.share_used() >= 1:
                return
            yield work

    def _workspace(self) -> Workspace:
        self._workspaces.append(workspace := Workspace(self.problem))
        return workspace

    def _lead(self) -> Work[None]:
        workspace = self._workspace()
        yield from self._start(workspace)
        if self.first_outcome != Outcome.FOUND:
            return
        if self.settings.method == "heuristic":
            yield from self._undo_detours(workspace)
            return
        self._has_started = True
        yield from self._seek(workspace, 0)
        self._is_finishing = True
        if self.pool.plans:
            yield from self._finish(workspace)

    def _assist(self, thread: int) -> Work[None]:
        while not self._has_started:
            yield 0
        workspace = self._workspace()
        yield from self._seek(workspace, thread)
        while self._wants_variety and self._variety is None:
            yield 0
        if self._variety is not None:
            yield from self._variety.work(workspace, Random(f"{self.settings.seed} {thread}"))

    def _seek(self, workspace: Workspace, thread: int) -> Work[None]:
        is_greedy = self.settings.method == "greedy"
        for work in (
            self._proof.work(workspace) if is_greedy else self._all_means(workspace, thread)
        ):
            if self.pool.is_settled or self._is_finishing:
                return
            if self._wants_variety and self.pool.plans and self.share_used() > _SHARE_FOR_THE_BEST:
                return
            yield work

    def _finish(self, workspace: Workspace) -> Work[None]:
        """Rid the plans of waits that nothing calls for, and of delay that a maximum hides."""
        if self.problem.maximum and self.pool.size == 1:
            improver = Improver(workspace, self.pool, self.settings.seed, 0)
            yield from improver.polish(self.pool.plans[0], 5_000 * len(self.problem.release))
        yield from self._undo_detours(workspace)
        for plan in self.pool.plans:
            yield from workspace.follow(plan, keep_orders=self.pool.size > 1)
            self.pool.replace(plan, workspace)
        if self._wants_variety:
            margin, count = self.settings.margin or 0, self.settings.solutions
            self._variety = Variety(workspace, self.pool.plans[0], margin, count)
            yield from self._variety.work(workspace, Random(self.settings.seed))

    def _undo_detours(self, workspace: Workspace) -> Work[None]:
        plan = self.pool.plans[0]
        if plan.detours:
            yield from Improver(workspace, self.pool, self.settings.seed, 0).undo_detours(plan)

    def _start(self, workspace: Workspace) -> Work[None]:
        settings = self.settings
        self.first_outcome = yield from dispatch(workspace, settings.rule)
        if self.first_outcome != Outcome.FOUND:
            return
        self.by_rule = workspace.plan()
        is_greedy = settings.method == "greedy"
        if is_greedy and (yield from dispatch(workspace, Rule.FIFO)) != Outcome.FOUND:
            yield from workspace.follow(self.by_rule)
        if settings.ceiling is None:
            workspace.count_horizon_cut()
            # The very same plan is verified only once.
            self.pool.offer(workspace, None if is_greedy else self.by_rule)
        if settings.guide is not None:
            yield from self._follow_guide(workspace, settings.guide)
        if settings.method == "heuristic":
            self.pool.raise_bound(root_bound(workspace))

    def _follow_guide(self, workspace: Workspace, times: Int32s) -> Work[None]:
        workspace.schedule.reset()
        workspace.guide_by(plan_at(self.problem, times.astype("i4"), workspace.schedule.route()))
        patience = 5 * SLICE + 2_000 * len(times)
        if (yield from workspace.run(workspace.dispatcher, patience)) == Outcome.FOUND:
            self.by_guide = workspace.plan()
            self.pool.offer(workspace, self.by_guide)

    def _all_means(self, workspace: Workspace, thread: int) -> Work[None]:
        """Branch and bound on the whole and on groups; for auto, better plans beside them."""
        proving = self._proof.work(workspace)
        # Most timetables are proved before anything else is worth setting up.
        head_start_ends = self.work + _HEAD_START
        for work in proving:
            yield work
            if self.work > head_start_ends and self.pool.plans:
                break
        tasks: list[tuple[Work[None], Share]] = [
            (proving, lambda: self._proving_share() * (0.15 if self._groups_lead() else 1))
        ]
        if thread == 0:
            apart = self._solve_apart()
            tasks.append(
                (apart, lambda: self._proving_share() * (2 if self._groups_lead() else 0.4))
            )
        if self.settings.method == "auto":
            tasks.append((self._improve(thread), lambda: 1 - self._proving_share()))
        if not self.pool.is_settled:
            yield from interleave(tasks)

    def _improve(self, thread: int) -> Work[None]:
        improver = Improver(self._workspace(), self.pool, self.settings.seed, thread)
        self._improvers.append(improver)
        yield from improver.work()

    def _solve_apart(self) -> Work[None]:
        self._groups = Groups(self._workspace(), self.pool)
        yield from self._groups.work()

    def _proving_share(self) -> float:
        """Little while a proof is out of sight, and most once plans have stopped improving."""
        cost = self.pool.plans[0].cost
        if cost < self._best_cost:
            self._best_cost, self._work_at_last_gain = cost, self.work
        is_stale = self.work > 2 * self._work_at_last_gain
        if cost - self.pool.bound > 0.3 * (cost - self.problem.least_cost):
            return 0.3 if is_stale else 0.15
        return 0.9 if is_stale else 0.5

    def _groups_lead(self) -> bool:
        """Of the work on proofs, most goes to whichever has the higher bound."""
        groups = self._groups
        return groups is not None and (groups.is_ranking or groups.bound > self._proof.bound)
