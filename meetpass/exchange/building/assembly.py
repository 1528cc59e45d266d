"""Puts the steps together."""

from attrs import evolve

from meetpass.errors import InputError
from meetpass.exchange.building.cutting import Cutter
from meetpass.exchange.building.distances import kilometres, running_times
from meetpass.exchange.building.selection import Atlas, Selection
from meetpass.exchange.building.tracks import Tracks
from meetpass.exchange.building.trains import Trains
from meetpass.exchange.choices import Choices
from meetpass.exchange.imported import Imported
from meetpass.exchange.source import OnProgress
from meetpass.exchange.words import clean
from meetpass.line.model import Line


def build(atlas: Atlas, choices: Choices, on_progress: OnProgress) -> Imported:
    source, selection = atlas.source, Selection(atlas, choices)
    names = [atlas.names[station] for station in selection.corridor]
    on_progress(0)
    paths = Cutter(selection).paths()
    if not paths and source.classes is None:
        name, reason = selection.left_out[-1]
        raise InputError(f"no train is left between {names[0]} and {names[-1]}; {name}: {reason}")
    if source.is_feed:
        starts = {id(path.run): path.times[1] for path in reversed(paths)}
        paths.sort(key=lambda path: starts[id(path.run)])
    kms = kilometres(selection, on_progress)
    along = running_times(paths, kms)
    for path in paths:
        path.estimate(along)
    # GTFS asks for both times, so a feed that knows only departures gives each twice.
    if source.is_feed and all(path.times[::2] == path.times[1::2] for path in paths):
        for path in paths:
            path.doubt_late_arrivals()
    tracks = Tracks(selection, paths, names, choices)
    on_progress(1)
    trains = Trains(selection, paths, names)
    is_whole = choices.origin is None and (source.name or source.classes is not None)
    line = Line(
        name=source.name if is_whole else clean(f"{names[0]} – {names[-1]}"),
        meetpoints=[evolve(m, km=km) for m, km in zip(tracks.meetpoints, kms, strict=True)],
        segments=tracks.segments,
        classes=trains.classes,
        trains=trains.trains,
        connections=trains.connections,
    )
    for key, value in source.extras.items():
        try:
            line = evolve(line, **{key: value})
        except InputError as error:
            selection.notes.append(f"The {key} no longer fit, and are not imported: {error}.")
    return Imported(
        line=line,
        assumptions=tuple(selection.notes),
        left_out=tuple(selection.left_out),
        format=source.format,
        trains_in_file=len(source.runs),
        ends=atlas.ends(selection.corridor),
        day=selection.day,
        timetable=selection.timetable,
        why_tracks=tracks.why_tracks,
        why_capacity=tracks.why_capacity,
    )
