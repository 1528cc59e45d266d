"""Solve a line, and trace a train's delay back to its first cause."""

from argparse import ArgumentParser, Namespace
from threading import Event

from meetpass.cli import planning
from meetpass.clock import format_day_time, format_duration
from meetpass.commands import stop_on_interrupt
from meetpass.line.calls import DEPARTURE, call_row
from meetpass.line.options import Options
from meetpass.line.result import Solution


def add_arguments(parser: ArgumentParser) -> None:
    planning.add_line(parser)
    parser.add_argument("train", metavar="TRAIN", help="its id")
    parser.add_argument("--at", metavar="MEETPOINT", help="its delay there, not at its end")
    words = "also price its meets and passes, or those with OTHER, a station earlier and later"
    parser.add_argument("--meets", metavar="OTHER", nargs="?", const="", help=words)
    planning.add_solving(parser, *planning.LIMITS)


def run(arguments: Namespace) -> int:
    options, line = planning.options_of(arguments), planning.open_line(arguments)
    train, at = arguments.train, arguments.at
    line.call_number(train, at or line.train(train).calls[0].at)
    line.train(arguments.meets or train)
    with stop_on_interrupt() as stop:
        result = planning.solve_quietly(line, options, stop)
        if result.best is None:
            print(result.note)
            return 1
        _print_chain(result.best, train, at)
        if arguments.meets is not None:
            _print_moves(result.best, {train, arguments.meets or train}, options, stop)
    return 0


def _print_chain(solution: Solution, train: str, at: str | None) -> None:
    from meetpass.dispatch import explain_delay

    timetable, line = solution.timetable, solution.timetable.line
    end = line.train(train).calls[-1].at
    verb, late = f"reaches {end}", int(timetable.tardiness()[line.train_number(train)])
    if at not in (None, end):
        row, verb = call_row(line, train, at or end), f"leaves {at}"
        late = int(timetable.times[row, DEPARTURE] - line.call_table.planned[row, DEPARTURE])
    print(f"{train} {verb} {f'{format_duration(late)} late' if late > 0 else 'on time'}.")
    for number, link in enumerate(explain_delay(timetable, train, at), 1):
        print(f"{number:3}. {link}")
        for smaller in link.also:
            print(f"     Also: {smaller}")


def _print_moves(solution: Solution, trains: set[str], options: Options, stop: Event) -> None:
    from meetpass.dispatch import find_meetings, price_moves

    meetings = find_meetings(solution.timetable, solution.conflict_free_until)
    if not (meetings := [m for m in meetings if trains <= {m.train, m.other}]):
        print("\nThere is no such meet or pass.")
    for meeting in meetings:
        if stop.is_set():
            break
        print(f"\n{meeting} ({format_day_time(meeting.time)})", flush=True)
        share = options.seconds / len(meetings)
        for move in price_moves(
            solution, meeting, objective=options.objective, time_limit=share, stop=stop
        ):
            proof = "" if move.status == "optimal" else " or less"
            cost = move.note if move.extra_cost is None else f"{move.extra_cost:+.2f} min{proof}"
            print(f"  At {move.pin.at}: {cost}")
