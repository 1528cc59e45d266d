"""The region file; see docs/passengers.md."""

import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

from meetpass import limits
from meetpass.errors import InputError, place
from meetpass.formats import line_file, network_file
from meetpass.formats.any_file import REGION_FORMAT
from meetpass.formats.atomic import write_atomically
from meetpass.formats.layout import to_text
from meetpass.formats.records import (
    Lists,
    as_object,
    check_header,
    from_json,
    read_by_kind,
    read_lists,
    tidy,
    to_json,
)
from meetpass.formats.text import FilePath, read_json
from meetpass.line.model import Line
from meetpass.line.parts import Delay, Train
from meetpass.network.model import Network
from meetpass.passengers.region import Region

FORMAT = REGION_FORMAT
VERSION = 1


def read_region(path: FilePath) -> Region:
    """Read a region file. Raises `InputError`, naming the file, the place and the cause."""
    with place(str(path)):
        return region_from_json(read_json(path))


def write_region(region: Region, path: FilePath) -> None:
    """Write a region file atomically."""
    write_atomically(path, to_text(region_to_json(region)))


def region_from_json(document: Any, on_notice: Callable[[str], object] = warnings.warn) -> Region:
    check_header(document, FORMAT, VERSION, "a region file")
    most = limits.MAX_LIST_ENTRIES
    lists: Lists = {
        "stations": ("station", _read_station, most),
        "trains": ("train", _read_train, limits.MAX_TRAINS),
        "disturbances": ("disturbance", partial(read_by_kind, {"delay": Delay}), most),
        "connections": ("connection", partial(line_file.read_entry, "connections"), most),
        "areas": ("area", partial(_read_area, on_notice), limits.MAX_AREAS),
        "demand": ("demand", partial(line_file.read_entry, "demand"), most),
    }
    return from_json(Region, read_lists(document, lists))


def region_to_json(region: Region) -> dict[str, Any]:
    document = {"format": FORMAT, "version": VERSION, **to_json(region)}
    for key in document.keys() & {"trains", "disturbances", "connections", "demand"}:
        document[key] = [line_file.entry_to_json(entry) for entry in getattr(region, key)]
    if region.areas:
        document["areas"] = [
            line_file.line_to_json(a) if isinstance(a, Line) else network_file.network_to_json(a)
            for a in region.areas
        ]
    return document


def _read_station(name: Any) -> Any:
    return str(tidy(name)) if type(tidy(name)) is int else name


def _read_train(entry: Any) -> Train:
    train: Train = line_file.read_entry("trains", {"priority": 1, **as_object(entry)})
    return train


def _read_area(on_notice: Callable[[str], object], entry: Any) -> Line | Network:
    if as_object(entry).get("format") == line_file.FORMAT:
        return line_file.line_from_json(entry, on_notice)
    if entry.get("format") == network_file.FORMAT:
        return network_file.network_from_json(entry)
    raise InputError(f'its format must be "{line_file.FORMAT}" or "{network_file.FORMAT}"')
