"""Make a region, a network of stations for `passengers`, from a GTFS feed or another timetable."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

import attrs

from meetpass.cli.passengers import open_subject
from meetpass.commands import check_output, writing
from meetpass.errors import InputError, place
from meetpass.line.editing.typed import read_time
from meetpass.phrases import counted


def add_arguments(parser: ArgumentParser) -> None:
    parser.usage = "%(prog)s FILE -o REGION.json [OPTION...]"
    parser.add_argument("file", metavar="FILE", type=Path, help="any timetable that import reads")
    parser.add_argument("-o", "--output", metavar="REGION.json", type=Path, required=True)
    for flag, metavar, words in (
        ("--around", "STATION", "keep only the stations nearest to this one by train"),
        ("--date", "YYYY-MM-DD", "the first day with the most trains unless given"),
        ("--start", "TIME", "keep only the trains that run from then on"),
        ("--end", "TIME", "and only those that run before then"),
        ("--encoding", "NAME", "of the file, where it is guessed wrong"),
    ):
        parser.add_argument(flag, metavar=metavar, help=words)
    parser.add_argument("--stations", metavar="N", type=int, help="how many; 50 unless given")
    words = "a line or network file, as a detailed area; give it once for each"
    parser.add_argument(
        "--area", metavar="FILE", type=Path, action="append", default=[], help=words
    )


def run(arguments: Namespace) -> int:
    from meetpass.exchange.choices import Choices, Reading
    from meetpass.exchange.regions import Cut, import_region
    from meetpass.formats.region_file import write_region
    from meetpass.passengers.region import Region

    if arguments.stations is not None and arguments.around is None:
        raise InputError("--stations goes with --around")
    given = {} if arguments.stations is None else {"stations": arguments.stations}
    for end in ("start", "end"):
        if (text := getattr(arguments, end)) is not None:
            with place(f"--{end}"):
                given[end] = read_time(text).seconds
    for source in (arguments.file, *arguments.area):
        check_output(arguments.output, source, "the region", "input")
    areas = [open_subject(path) for path in arguments.area]
    cut, choices = Cut(around=arguments.around, **given), Choices(date=arguments.date)
    region, notes = import_region(
        arguments.file, cut, choices, Reading(encoding=arguments.encoding)
    )
    for path, area in zip(arguments.area, areas, strict=True):
        with place(str(path)):
            if isinstance(area, Region):
                raise InputError("an area is a line or a network, not a region")
            region = attrs.evolve(region, areas=(*region.areas, area))
    with writing(arguments.output):
        write_region(region, arguments.output)
    counts = counted(len(region.stations), "station"), counted(len(region.trains), "train")
    print(f"{arguments.output}: {', '.join(counts)}", *notes, sep="\n")
    return 0
