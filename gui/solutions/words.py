"""Figures and findings in words."""

from PySide6.QtCore import QObject

from meetpass.clock import format_day_time
from meetpass.line.differences import Encounter
from meetpass.line.model import Line
from meetpass.line.result import Progress, Result
from meetpass.line.timetable import Objective
from meetpass.line.waits import Wait
from meetpass.solving.result import relative_gap

from .alternatives import Alternative


def cost_text(cost: float) -> str:
    return f"{cost:.{2 if cost < 1000 else 1 if cost < 10_000 else 0}f}"


def minutes_text(seconds: int) -> str:
    """Decimal minutes. A delay never reads as none."""
    if seconds >= 6000:
        return f"{seconds / 60:.0f}"
    return f"{max(seconds / 60, 0.1):.1f}" if seconds else "0"


def lateness_text(seconds: int) -> str:
    """`+4` or `+4.5`, in minutes."""
    return "+" + minutes_text(seconds).removesuffix(".0")


def percent_text(share: float) -> str:
    """Only nothing reads as nothing."""
    return f"{share:.0%}" if share >= 0.1 or not share else f"{max(share, 0.001):.1%}"


class Words(QObject):
    """An object only for the sake of `tr`."""

    def objectives(self) -> dict[Objective, str]:
        return {
            "weighted-tardiness": self.tr("Weighted delay"),
            "total-tardiness": self.tr("Total delay"),
            "max-tardiness": self.tr("Worst delay"),
            "max-weighted-tardiness": self.tr("Worst weighted delay"),
        }

    def verdict(self, plan: Alternative) -> str:
        """A word or two for a table."""
        standing, has_horizon = plan.standing, plan.solution.conflict_free_until is not None
        if standing.is_optimal:
            return self.tr("Optimal*") if has_horizon else self.tr("Optimal")
        if not standing.extra_cost:
            return self.tr("Gap {0}").format(percent_text(standing.gap))
        best = plan.solution.cost - standing.extra_cost
        if standing.extra_cost >= 10 * best:
            return f"+{cost_text(standing.extra_cost)}"
        return f"+{percent_text(standing.extra_cost / best)}"

    def full_verdict(self, plan: Alternative) -> str:
        standing, until = plan.standing, plan.solution.conflict_free_until
        if standing.is_optimal and until is not None:
            return self.tr("Proved optimal up to the horizon at {0}.").format(
                format_day_time(until)
            )
        if standing.is_optimal:
            return self.tr("Proved optimal: no plan costs less.")
        if standing.extra_cost:
            return self.tr("Costs {0} more than the best plan found.").format(
                cost_text(standing.extra_cost)
            )
        return self.tr("Not proved optimal: a plan up to {0} cheaper may exist.").format(
            percent_text(standing.gap)
        )

    def delays(self, plan: Alternative) -> str:
        standing = plan.standing
        if not standing.trains_late:
            return self.tr("No train is late")
        return self.tr("{0} late · {1} min in all · worst {2} min").format(
            standing.trains_late,
            minutes_text(standing.total_delay),
            minutes_text(standing.worst_delay),
        )

    def progress(self, progress: Progress) -> str:
        if progress.best is None:
            return self.tr("Looking for a first plan…")
        cost, bound = progress.best.cost, progress.lower_bound
        return self.tr("Best {0} · bound {1} · gap {2}").format(
            cost_text(cost), cost_text(bound), percent_text(relative_gap(cost, bound))
        )

    def outcome(self, result: Result) -> str:
        took = f"{max(result.seconds, 0.01):.{2 if result.seconds < 1 else 1}f}"
        if result.status == "optimal":
            has_horizon = result.best and result.best.conflict_free_until is not None
            if has_horizon:
                return self.tr("Proved optimal within the horizon · {0} s").format(took)
            return self.tr("Proved optimal · {0} s").format(took)
        text = self.tr("Best found in {0} s · bound {1}")
        if result.stopped:
            text = self.tr("Stopped after {0} s · bound {1}")
        return text.format(took, cost_text(result.lower_bound))

    def notes(self, result: Result) -> str:
        objective = self.objectives()[result.objective]
        notes = [self.tr("Cost is {0}. All in minutes.").format(objective.lower())]
        if result.best is not None and (until := result.best.conflict_free_until) is not None:
            text = self.tr("Conflicts from {0} on are left.")
            if result.status == "optimal":
                text = self.tr("* Up to the horizon at {0}; later conflicts are left.")
            notes.insert(0, text.format(format_day_time(until)))
        if result.ranking_proved and len(result.solutions) > 1 and not result.note:
            notes.append(
                self.tr("These are proved to be the best {0}.").format(len(result.solutions))
            )
        return " ".join(filter(None, [*notes, result.note]))

    def cause(self, wait: Wait) -> str:
        return {
            "meet": self.tr("to meet {0}"),
            "pass": self.tr("to let {0} pass"),
            "following": self.tr("behind {0}"),
            "connection": self.tr("for the connection from {0}"),
            "turnaround": self.tr("for its vehicle from {0}"),
            "closure": self.tr("for the closure to end"),
            "speed_restriction": self.tr("for the speed restriction"),
            "capacity": self.tr("for {0} to free a track"),
            "safety": self.tr("for the safety interval after {0}"),
            "other": self.tr("to keep its place in the order"),
        }[wait.cause].format(", ".join(wait.others))

    def encounters(self, encounters: tuple[Encounter, ...], line: Line) -> str:
        texts = {
            "meet": self.tr("meet at {place}"),
            "cross": self.tr("cross on {place}"),
            "pass": self.tr("{first} passes at {place}"),
            "lead": self.tr("{second} leaves {place} after {first}"),
        }
        return "; ".join(
            texts[e.kind].format(
                first=e.first,
                second=e.second,
                place=(
                    line.segment_name(e.meetpoint)
                    if e.kind == "cross"
                    else line.meetpoints[e.meetpoint].name
                ),
            )
            for e in encounters
        )
