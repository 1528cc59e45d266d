"""Passengers' figures as text."""

from PySide6.QtCore import QObject

from meetpass.passengers.figures import PassengerFigures
from meetpass.passengers.results import Decision, DelayManagement, Trial

from ..figures import percent_text


def count_text(number: float) -> str:
    return f"{number:,.{int(abs(number) < 100)}f}".removesuffix(".0").replace("-", "−")


class PassengerWords(QObject):
    def figures(self, figures: PassengerFigures) -> str:
        text = self.tr("Passengers lose {0} min · {1} punctual · missed changes: {2}")
        if figures.delay < 0:
            text = self.tr("Passengers gain {0} min · {1} punctual · missed changes: {2}")
        delay, punctual = count_text(abs(figures.delay)), f"{figures.punctuality:.1%}"
        text = text.format(delay, punctual, figures.missed_changes)
        if figures.stranded:
            text += self.tr(" · stranded: {0}").format(count_text(figures.stranded))
        return text

    def headline(self, found: DelayManagement) -> str:
        if found.best is None:
            return ""
        text = self.figures(found.best.figures)
        if found.saving and found.saving <= 1:
            text += self.tr(" · {0} less than never waiting").format(percent_text(found.saving))
        return text

    def status(self, found: DelayManagement) -> str:
        if found.status == "optimal":
            return self.tr("Proved optimal · {0:.1f} s").format(found.seconds)
        text = (
            self.tr("Stopped after {0:.1f} s")
            if found.stopped
            else self.tr("Best found in {0:.1f} s")
        )
        bound = self.tr("bound {0}").format(count_text(found.lower_bound))
        if found.model_gap is not None:
            bound = self.tr("gap {0} with the known changes").format(percent_text(found.model_gap))
        return f"{text.format(found.seconds)} · {bound}"

    def trial(self, trial: Trial, found: DelayManagement) -> str:
        if trial is found.baselines[0]:
            return self.tr("1: never wait")
        if trial in found.baselines:
            minutes = found.options.wait_up_to[found.baselines.index(trial) - 1]
            return self.tr("Wait up to {0:g} min").format(minutes)
        return self.tr("Iteration {0}").format(found.iterations.index(trial) + 1)

    def decision(self, decision: Decision) -> str:
        if decision.feeder is None:
            return self.tr("Waits for latecomers")
        text = self.tr("Waits for {0}") if decision.waits else self.tr("Leaves without {0}")
        return text.format(decision.feeder)
