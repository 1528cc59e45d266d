"""How the plans of a result stand: against the best, against the bound, and train by train."""

from attrs import frozen

from meetpass.line.result import Result, Solution
from meetpass.line.timetable import Timetable, forecast, train_weights
from meetpass.solving.standing import Standing, standing_of


def standing(solution: Solution, result: Result) -> Standing:
    return standing_of(solution, solution.timetable.tardiness(), result)


@frozen
class TrainDelay:
    train: int
    seconds: int
    alone: int
    """The part of it that the train would have with the line to itself."""
    cost: float
    by_heuristic: int | None


def train_delays(timetable: Timetable, result: Result) -> list[TrainDelay]:
    line, heuristic = timetable.line, result.heuristic
    weights = train_weights(line, result.objective, result.weights)
    late, alone = timetable.tardiness().tolist(), forecast(line).tardiness().tolist()
    by_rule = heuristic.timetable.tardiness().tolist() if heuristic else [None] * len(late)
    return [
        TrainDelay(n, late[n], alone[n], weights[n] * late[n] / 60, by_rule[n])
        for n in range(len(late))
    ]
