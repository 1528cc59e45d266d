"""What is selected in a chart of blocking times."""

from attrs import frozen

from meetpass.network.conflicts import NetworkConflict

from .chart import BlockChart

_MOST_LIT = 12


@frozen
class Selection:
    train: str | None = None
    conflict: NetworkConflict | None = None

    def next_among(self, choices: list["Selection"]) -> "Selection":
        now = Selection(conflict=self.conflict) if self.conflict else self
        following = choices.index(now) + 1 if now in choices else 0
        return choices[following % len(choices)] if choices else Selection()

    def trains(self, chart: BlockChart) -> list[int]:
        names = [self.train, *(self.conflict.trains[-_MOST_LIT:] if self.conflict else ())]
        return [chart.train_numbers[n] for n in dict.fromkeys(names) if n in chart.train_numbers]
