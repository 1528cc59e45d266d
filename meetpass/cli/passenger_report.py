"""Passengers as the terminal shows them."""

from collections.abc import Sequence

from meetpass.cli.report import print_first_rows
from meetpass.cli.terminal import print_table
from meetpass.clock import format_duration, format_time
from meetpass.decision.outcomes import AnyResult, plan_of
from meetpass.errors import InputError
from meetpass.passengers.figures import PassengerFigures, Tally, counting_of
from meetpass.passengers.region import Region, has_passengers
from meetpass.passengers.results import Decision, DelayManagement
from meetpass.passengers.solving import left_out, remarks

_WORST_JOURNEYS = 10
_FIGURES = "Passenger minutes", "Punctual", "Missed changes", "By passengers", "Stranded"


def _number(number: float) -> str:
    return f"{number:,.1f}".removesuffix(".0")


def _cells(figures: PassengerFigures | None) -> Sequence[str]:
    if figures is None:
        return "no plan", "", "", "", ""
    counts = figures.missed_changes, figures.passengers_missing_changes, figures.stranded
    punctual = f"{figures.punctuality:.1%}" if figures.passengers else "-"
    return _number(figures.delay), punctual, *map(_number, counts)


def print_passengers(subject: object, result: AnyResult) -> None:
    """Of each solution of a line or a network that has demand."""
    if not has_passengers(subject) or isinstance(subject, Region) or not result.solutions:
        return
    try:
        tally = Tally.of(subject, counting_of(result.conditions))
    except InputError as error:
        print(f"\nPassengers are not counted: {error}.")
        return
    plans = enumerate(map(plan_of, result.solutions), 1)
    print()
    rows = ((str(number), *_cells(tally.of_plan(plan))) for number, plan in plans)
    print_table(("Solution", *_FIGURES), rows, right=range(len(_FIGURES) + 1))
    for sentence in left_out(tally.travel.impossible):
        if sentence not in result.note:
            print(sentence)


def print_management(name: str, found: DelayManagement) -> None:
    print(f"{name}: {found.status} ({found.seconds:.3f} s{', stopped' * found.stopped})")
    if isinstance(found.subject, Region) and found.subject.note:
        print(f"  {found.subject.note}")
    if (best := found.best) is not None:
        print(f"  Passengers  {_number(best.figures.passengers)}")
        print(f"  Delay       {_number(best.cost)} passenger minutes ({best.name})")
        if found.saving is not None:
            print(f"  Saving      {found.saving:.1%} over never waiting")
        bound = _number(found.lower_bound)
        if found.model_bound is None:
            print(f"  Gap         {found.gap:.1%} (lower bound {bound})")
        else:
            known = f"bound {_number(found.model_bound)} with the known changes"
            print(f"  Gap         {found.model_gap:.1%} ({known}; {bound} for any plan)")
        _print_trials(found)
        header = "Due", "Train", "At", "Decision", "Wait", "Waiting helps", "and hurts"
        if not print_first_rows("decisions", header, map(_decision, found.decisions), [4, 5, 6]):
            print("\nNo train has to choose between waiting and departing.")
        _print_journeys(found)
    if sentences := remarks(found):
        print("", *sentences, sep="\n")


def _print_trials(found: DelayManagement) -> None:
    trials = [*found.baselines, *found.iterations[1:]]
    rows = [(t.name, _number(t.model_cost), *_cells(t.figures)) for t in trials]
    if found.best is not None and found.best.name not in [trial.name for trial in trials]:
        rows.append((found.best.name, "", *_cells(found.best.figures)))
    print()
    print_table(("Plan", "Expected", *_FIGURES), rows, right=range(1, len(_FIGURES) + 2))


def _decision(decision: Decision) -> Sequence[str]:
    whom = decision.feeder or "latecomers"
    return (
        format_time(decision.time),
        decision.train,
        decision.station,
        f"waits for {whom}" if decision.waits else f"leaves without {whom}",
        format_duration(decision.wait_s),
        f"{_number(decision.helped)} by {_number(decision.minutes_saved)} min",
        f"{_number(decision.hurt)} by {_number(decision.minutes_lost)} min",
    )


def _print_journeys(found: DelayManagement) -> None:
    late = [journey for journey in found.journeys if journey.delay_s > 0 or not journey.trains]
    late.sort(key=lambda journey: (bool(journey.trains), -journey.delay_s * journey.passengers))
    rows = [
        (
            journey.origin,
            journey.destination,
            format_time(journey.time),
            _number(journey.passengers),
            format_duration(journey.delay_s) if journey.trains else "stranded",
            " > ".join(journey.trains),
        )
        for journey in late[:_WORST_JOURNEYS]
    ]
    print_first_rows("journeys", ("From", "To", "Time", "Passengers", "Late", "By"), rows, [3, 4])
    if len(late) > len(rows):
        print(f"These lose most, of {len(late):,} late journeys. The result file (-o) has all.")
