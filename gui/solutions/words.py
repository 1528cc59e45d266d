"""Figures and findings in words."""

from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import QObject

from meetpass.line.differences import Encounter
from meetpass.line.model import Line
from meetpass.line.waits import Wait
from meetpass.network.waits import NetworkWait
from meetpass.solving.result import ProgressOf, ResultOf, relative_gap

from ..figures import Figures, percent_text
from .plans import Alternative

_MOST_PLACES = 6


class Words(QObject):
    """An object only for the sake of `tr`."""

    def objectives(self) -> dict[str, str]:
        return {
            "weighted-tardiness": self.tr("Weighted delay"),
            "total-tardiness": self.tr("Total delay"),
            "max-tardiness": self.tr("Worst delay"),
            "max-weighted-tardiness": self.tr("Worst weighted delay"),
            "max-consecutive-delay": self.tr("Worst consecutive delay"),
            "max-delay": self.tr("Worst delay at stops"),
            "max-weighted-consecutive-delay": self.tr("Worst weighted consecutive"),
            "total-consecutive-delay": self.tr("Total consecutive delay"),
            "weighted-deviation": self.tr("Weighted deviation"),
            "total-completion-time": self.tr("Sum of completion times"),
            "total-delay": self.tr("Total delay at stops"),
            "penalised-delay": self.tr("Delay with a penalty"),
            "total-travel-time": self.tr("Total travel time"),
            "step-cost": self.tr("Step costs"),
            "total-cost": self.tr("Weighted delay and step costs"),
            "displib": self.tr("As the file states it"),
            "makespan": self.tr("Makespan"),
        }

    def verdict(self, plan: Alternative) -> str:
        """A word or two for a table."""
        standing, has_horizon = plan.standing, plan.solution.conflict_free_until is not None
        if standing.is_optimal:
            return self.tr("Optimal*") if has_horizon else self.tr("Optimal")
        if not standing.extra_cost:
            return self.tr("Gap {0}").format(percent_text(standing.gap))
        best = plan.solution.cost - standing.extra_cost
        if standing.extra_cost >= 10 * best >= 10_000:
            return f"×{plan.solution.cost / best:.0f}"
        if standing.extra_cost >= 10 * best:
            return f"+{plan.figures.cost(standing.extra_cost)}"
        return f"+{percent_text(standing.extra_cost / best)}"

    def full_verdict(self, plan: Alternative) -> str:
        standing, until = plan.standing, plan.solution.conflict_free_until
        if standing.is_optimal and until is not None:
            return self.tr("Proved optimal up to the horizon at {0}.").format(
                plan.figures.time(until)
            )
        if standing.is_optimal:
            return self.tr("Proved optimal: no plan costs less.")
        if standing.extra_cost:
            return self.tr("Costs {0} more than the best plan found.").format(
                plan.figures.cost(standing.extra_cost)
            )
        return self.tr("Not proved optimal: a plan up to {0} cheaper may exist.").format(
            percent_text(standing.gap)
        )

    def delays(self, plan: Alternative) -> str:
        standing = plan.standing
        if not standing.trains_late:
            return self.tr("No train is late")
        text = self.tr("{0} late · {1} in all · worst {2}")
        if plan.figures.on_clock:
            text = self.tr("{0} late · {1} min in all · worst {2} min")
        return text.format(
            standing.trains_late,
            plan.figures.delay(standing.total_delay),
            plan.figures.delay(standing.worst_delay),
        )

    def progress(self, progress: ProgressOf[Any], figures: Figures) -> str:
        if progress.best is None:
            return self.tr("Looking for a first plan…")
        cost, bound = progress.best.cost, progress.lower_bound
        return self.tr("Best {0} · bound {1} · gap {2}").format(
            figures.cost(cost), figures.cost(bound), percent_text(relative_gap(cost, bound))
        )

    def outcome(self, result: ResultOf[Any], figures: Figures) -> str:
        took = f"{max(result.seconds, 0.01):.{2 if result.seconds < 1 else 1}f}"
        if result.status == "optimal":
            has_horizon = result.best and result.best.conflict_free_until is not None
            if has_horizon:
                return self.tr("Proved optimal within the horizon · {0} s").format(took)
            return self.tr("Proved optimal · {0} s").format(took)
        text = self.tr("Best found in {0} s · bound {1}")
        if result.stopped:
            text = self.tr("Stopped after {0} s · bound {1}")
        return text.format(took, figures.cost(result.lower_bound))

    def notes(self, result: ResultOf[Any], figures: Figures) -> str:
        objective = self.objectives()[result.objective]
        text = self.tr("Cost is {0}. Times are in the file's own units.")
        if figures.on_clock:
            text = self.tr("Cost is {0}. All in minutes.")
        notes = [text.format(objective.lower())]
        if result.best is not None and (until := result.best.conflict_free_until) is not None:
            text = self.tr("Conflicts from {0} on are left.")
            if result.status == "optimal":
                text = self.tr("* Up to the horizon at {0}; later conflicts are left.")
            notes.insert(0, text.format(figures.time(until)))
        if result.ranking_proved and len(result.solutions) > 1 and not result.note:
            notes.append(
                self.tr("These are proved to be the best {0}.").format(len(result.solutions))
            )
        return " ".join(filter(None, [*notes, result.note]))

    def places(self, names: Sequence[str]) -> str:
        if len(names) > _MOST_PLACES:
            return self.tr("{0} … {1} ({2} places)").format(names[0], names[-1], len(names))
        return ", ".join(names) or self.tr("no other place")

    def where(self, wait: Wait | NetworkWait) -> str:
        if isinstance(wait, NetworkWait):
            return self.tr("before {0}").format(wait.place)
        return (self.tr("on {0}") if wait.on_segment else self.tr("at {0}")).format(wait.place)

    def cause(self, wait: Wait | NetworkWait) -> str:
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
            "occupied": self.tr("for {0} to clear it"),
            "arc": self.tr("for a fixed arc from {0}"),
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
