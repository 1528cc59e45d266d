"""Indicators, fronts and rankings in words."""

from typing import NamedTuple

from PySide6.QtCore import QObject

from meetpass.decision.results import Comparison, Front, RankedPlan

from ..figures import percent_text


class Titles(NamedTuple):
    short: str
    """On two lines, for a column or an axis."""
    meaning: str


def value_text(value: float) -> str:
    return f"{value:.2f}".rstrip("0").rstrip(".")


class TradeOffWords(QObject):
    """An object only for the sake of `tr`."""

    def indicators(self) -> dict[str, Titles]:
        return {
            "max-delay": Titles(
                self.tr("Worst\ndelay"),
                self.tr("The latest arrival at a stop or at the end of a run."),
            ),
            "max-consecutive-delay": Titles(
                self.tr("Worst\nconsec."),
                self.tr("The greatest delay that other trains cause at one arrival."),
            ),
            "max-weighted-consecutive-delay": Titles(
                self.tr("Worst\nweighted"),
                self.tr("The greatest consecutive delay, times the weight of its train."),
            ),
            "total-consecutive-delay": Titles(
                self.tr("Total\nconsec."),
                self.tr("The delay that other trains cause, summed over all arrivals."),
            ),
            "weighted-deviation": Titles(
                self.tr("Weighted\ndeviation"),
                self.tr("The weighted delay of all arrivals and departures at stops."),
            ),
            "total-completion-time": Titles(
                self.tr("End\ntimes"),
                self.tr("The time from the first event to the end of each run, summed."),
            ),
            "total-delay": Titles(
                self.tr("Total\ndelay"), self.tr("The delay summed over all arrivals.")
            ),
            "penalised-delay": Titles(
                self.tr("With\npenalty"),
                self.tr("The weighted delay, with a penalty for each arrival past the threshold."),
            ),
            "total-travel-time": Titles(
                self.tr("Travel\ntime"),
                self.tr("The time from setting off to the last arrival, summed over all trains."),
            ),
        }

    def front(self, front: Front, is_running: bool) -> str:
        counts = len(front.points), front.scheduler_calls
        if is_running:
            return self.tr("Points so far: {0} · scheduler calls: {1}").format(*counts)
        verdict = self.tr("Proved exact") if front.is_exact else self.tr("Not proved exact")
        text = self.tr("{0} · points: {1} · scheduler calls: {2} · area: {3} · {4} s")
        return text.format(verdict, *counts, percent_text(front.area), _took(front.seconds))

    def comparison(self, comparison: Comparison, names: dict[str, str]) -> str:
        if (name := comparison.working_on) is not None:
            if done := len(comparison.efficient_by_round):
                return self.tr("Round {0}: improving “{1}”").format(done, names[name])
            return self.tr("Solving for “{0}”").format(names[name])
        return self.tr("Efficient: {0} of {1} · rounds of targets: {2} · {3} s").format(
            sum(plan.is_efficient for plan in comparison.plans),
            len(comparison.plans),
            max(0, len(comparison.efficient_by_round) - 1),
            _took(comparison.seconds),
        )

    def peers(self, plan: RankedPlan, numbers: dict[str, int]) -> str:
        if plan.same_as is not None:
            return self.tr("Same as {0}").format(numbers[plan.same_as])
        if plan.is_efficient:
            return self.tr("Itself")
        shares = ((numbers[peer], percent_text(share)) for peer, share in plan.peers.items())
        return ", ".join(self.tr("{0} ({1})").format(*share) for share in shares)

    def history(self, plan: RankedPlan) -> str:
        proof = self.tr("Not proved optimal on its own indicator.")
        if plan.is_optimal:
            proof = self.tr("Proved optimal on its own indicator.")
        target = {
            "": "",
            "reached": self.tr("It reached its last target."),
            "unreachable": self.tr("No plan reaches its last target."),
            "not reached": self.tr("Its last target was not reached in the time."),
        }[plan.last_target]
        return f"{proof} {target}".strip()


def _took(seconds: float) -> str:
    return f"{max(seconds, 0.01):.{2 if seconds < 1 else 1}f}"
