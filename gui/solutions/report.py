"""How the trains fare in a plan, in one shape for lines and networks. Any thread may make one."""

from typing import NamedTuple

from attrs import evolve, frozen
from PySide6.QtGui import QColor, QPalette

from meetpass.decision.costings import costs_by_train
from meetpass.decision.marks import AnyPlan
from meetpass.decision.scoring import INDICATORS, Scoring
from meetpass.line import waits as line_waits
from meetpass.line.result import Result
from meetpass.line.standing import train_delays
from meetpass.network import waits as network_waits
from meetpass.network.plan import forecast
from meetpass.network.result import NetworkResult
from meetpass.network.standing import train_standings

from ..diagram import train_colour
from ..document.subject import AnyResult
from ..network import bars
from ..theme import is_dark
from .plans import Alternative, LineAlternative, NetworkAlternative
from .words import Words


@frozen
class TrainRow:
    number: int
    name: str
    colour: QColor
    seconds: int
    alone: int
    cost: float
    by_heuristic: int | None
    consecutive: int = 0
    reroutings: int = 0


class WaitRow(NamedTuple):
    train: str
    start: int
    seconds: int
    where: str
    why: str
    others: tuple[str, ...]


class ReroutingRow(NamedTuple):
    train: str
    start: int
    via: str
    instead_of: str


class Report(NamedTuple):
    trains: list[TrainRow]
    waits: list[WaitRow]
    reroutings: list[ReroutingRow]


def report_on(plan: Alternative, result: AnyResult, words: Words, palette: QPalette) -> Report:
    times: AnyPlan
    if isinstance(plan, LineAlternative) and isinstance(result, Result):
        report, times = _on_line(plan, result, words, palette), plan.timetable
    else:
        assert isinstance(plan, NetworkAlternative)
        assert isinstance(result, NetworkResult)
        report, times = _on_network(plan, result, words, is_dark(palette)), plan.solution.plan
    if result.objective not in INDICATORS:
        return report
    costs = costs_by_train(times, result.objective, Scoring(weights=result.weights)).tolist()
    return report._replace(trains=[evolve(row, cost=costs[row.number]) for row in report.trains])


def _on_line(plan: LineAlternative, result: Result, words: Words, palette: QPalette) -> Report:
    line = plan.timetable.line
    trains = [
        TrainRow(
            d.train,
            train.id,
            train_colour(line, train, palette),
            d.seconds,
            d.alone,
            d.cost,
            d.by_heuristic,
        )
        for train, d in zip(line.trains, train_delays(plan.timetable, result), strict=True)
    ]
    waits = [
        WaitRow(w.train, w.start, w.seconds, words.where(w), words.cause(w), w.others)
        for w in line_waits.find_waits(plan.timetable)
    ]
    return Report(trains, waits, [])


def _on_network(
    alternative: NetworkAlternative, result: NetworkResult, words: Words, dark: bool
) -> Report:
    plan = alternative.solution.plan
    standings = train_standings(plan, result.objective, result.weights)
    alone = forecast(plan.instance).tardiness().tolist()
    by_rule = result.heuristic.plan.tardiness().tolist() if result.heuristic else None
    trains = [
        TrainRow(
            number=s.train,
            name=s.name,
            colour=bars.train_colour(s.train, dark),
            seconds=s.delay,
            alone=min(alone[s.train], s.delay),
            cost=s.cost,
            by_heuristic=by_rule[s.train] if by_rule else None,
            consecutive=s.consecutive_delay,
            reroutings=len(s.detours),
        )
        for s in standings
    ]
    waits = [
        WaitRow(w.train, w.start, w.seconds, words.where(w), words.cause(w), w.others)
        for w in network_waits.find_waits(plan)
    ]
    reroutings = [
        ReroutingRow(s.name, detour.time, words.places(detour.via), words.places(detour.instead_of))
        for s in standings
        for detour in s.detours
    ]
    return Report(trains, waits, reroutings)
