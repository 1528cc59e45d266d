"""Study how fragile a timetable is, or each of its solutions."""

from argparse import ArgumentParser, Namespace
from concurrent.futures import CancelledError
from typing import TYPE_CHECKING

from meetpass.cli import planning
from meetpass.cli.terminal import print_table
from meetpass.clock import format_day_time, format_duration
from meetpass.commands import stop_on_interrupt
from meetpass.line.solving import horizon_end
from meetpass.line.timetable import forecast
from meetpass.line.verify import first_fault
from meetpass.phrases import counted

if TYPE_CHECKING:
    from meetpass.dispatch import Stability

_MOST_ROWS = 10


def add_arguments(parser: ArgumentParser) -> None:
    planning.add_line(parser)
    for flag, metavar, read, usual, words in (
        ("--samples", "N", int, 1000, "days with random delays"),
        ("--share", "PERCENT", float, 5, "of the departures are delayed"),
        ("--mean-delay", "SECONDS", float, 90, "of a delayed departure"),
    ):
        words = f"{words}; {usual} unless given"
        parser.add_argument(flag, metavar=metavar, type=read, default=usual, help=words)
    seed = "--seed", "N", int, "of the random delays"
    planning.add_solving(parser, seed, *planning.LIMITS, *planning.ALTERNATIVES)


def run(arguments: Namespace) -> int:
    from meetpass.dispatch import study_stability

    options, line = planning.options_of(arguments), planning.open_line(arguments)
    until, plans = horizon_end(line, options.horizon), {"Timetable": forecast(line)}
    with stop_on_interrupt() as stop:
        if options.solutions > 1 or first_fault(forecast(line), until):
            result = planning.solve_quietly(line, options, stop)
            plans = {f"Solution {n}": s.timetable for n, s in enumerate(result.solutions, 1)}
            if not plans:
                print(result.note)
                return 1
            stop.clear()
        try:
            studies = {
                name: study_stability(
                    timetable,
                    samples=arguments.samples,
                    seed=options.seed,
                    share=arguments.share / 100,
                    mean_delay_s=arguments.mean_delay,
                    until=until,
                    stop=stop,
                )
                for name, timetable in plans.items()
            }
        except CancelledError:
            raise KeyboardInterrupt from None
    print(f"{line.name or arguments.file.name}: {counted(arguments.samples, 'sample')}\n")
    rows = [
        (
            name,
            f"{plans[name].cost(options.objective):.2f}",
            *(f"{minutes:.1f}" for minutes in (s.own_delay, s.knock_on, s.knock_on_95)),
            f"{s.tight} of {len(s.meetings)}",
            str(len(s.track_changes)),
        )
        for name, s in studies.items()
    ]
    header = "Plan", "Cost", "Own delay", "Knock-on", "95% within", "Tight", "Track changes"
    print_table(header, rows, right=range(1, len(header)))
    _print_details(*next(iter(studies.items())))
    return 0


def _print_details(name: str, study: "Stability") -> None:
    if study.meetings:
        print(f"\n{name}, the meets and passes that pass on the most delay:\n")
        rows = [
            (format_day_time(m.time), str(m), format_duration(m.margin_s), f"{seconds:.0f} s")
            for m, seconds in study.meetings[:_MOST_ROWS]
        ]
        print_table(("Time", "Trains", "Margin", "Passes on"), rows, right=(2, 3))
    if study.track_changes:
        print()
    for change in study.track_changes[:_MOST_ROWS]:
        tracks = f"track {change.track}, not {change.planned}"
        print(f"{format_day_time(change.time)}  {change.train} stops at {change.at} on {tracks}")
