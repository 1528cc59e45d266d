"""A pin from the words that describe it, such as `101 meets 302 at Berg`."""

import re

from meetpass.errors import InputError, quote
from meetpass.line.editing.typed import read_choice, tidy
from meetpass.line.model import Line
from meetpass.line.present import MeetPin, NoDelayPin, NoHoldPin, OrderPin, Pin

_FORMS = "101 meets 302 at Berg, 101 goes before 302, 101 is not delayed or 101 is not held at Berg"


def read_pin(text: str, line: Line) -> Pin:
    def match(pattern: str) -> re.Match[str] | None:
        return re.fullmatch(pattern, " ".join(tidy(text).split()), re.IGNORECASE)

    def train(name: str) -> str:
        return read_choice(name, "train", line.train_numbers)

    def meetpoint(name: str) -> str:
        return read_choice(name, "meetpoint", line.meetpoint_numbers)

    if found := match("(.+?) (?:meets|passes) (.+?) at (.+)"):
        return MeetPin(train(found[1]), train(found[2]), meetpoint(found[3]))
    if found := match("(.+?) (?:goes )?before (.+?)(?: on (.+))?"):
        if found[3] is None:
            return OrderPin(train(found[1]), train(found[2]))
        segments = [line.segment_name(k) for k in range(len(line.segments))]
        k = segments.index(read_choice(found[3], "segment", segments))
        ends = line.meetpoints[k].name, line.meetpoints[k + 1].name
        return OrderPin(train(found[1]), train(found[2]), ends)
    if found := match("(.+?) (?:is )?not delayed"):
        return NoDelayPin(train(found[1]))
    if found := match("(.+?) (?:is )?not held at (.+)"):
        return NoHoldPin(train(found[1]), meetpoint(found[2]))
    raise InputError(f"{quote(tidy(text))} is not a pin; write it like {_FORMS}")
