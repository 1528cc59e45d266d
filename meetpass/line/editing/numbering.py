"""Names for new trains, classes and meetpoints."""

import re
from collections.abc import Container

from meetpass.line.model import Line

_LAST_NUMBER = re.compile(r"(.*?)([0-9]{1,18})([^0-9]*)")


def next_name(name: str, taken: Container[str], step: int = 1) -> str:
    """The first free name after this one, counting up its last number: `R 09` gives `R 10`."""
    match = _LAST_NUMBER.fullmatch(name)
    prefix, digits, suffix = match.groups() if match else (f"{name} ", "1", "")
    number, step = int(digits), step if match else 1
    while True:
        number += step
        candidate = f"{prefix}{number:0{len(digits)}}{suffix}"
        if candidate not in taken:
            return candidate


def free_name(name: str, taken: Container[str], step: int = 1) -> str:
    return next_name(name, taken, step) if name in taken else name


def return_number(train_id: str, taken: Container[str]) -> str:
    """Odd and even numbers run in opposite directions, so 101 returns as 102."""
    return free_name(next_name(train_id, ()), taken, 2)


def suggest_number(line: Line, train_class: str | None, outbound: bool) -> str:
    """Goes on from the last train of that class and direction."""
    taken = line.train_numbers
    peers = [i for i, train in enumerate(line.trains) if train.train_class == train_class]
    same_way = [i for i in peers if line.call_table.outbound[i] == outbound]
    if same_way:
        return next_name(line.trains[same_way[-1]].id, taken, 2)
    if peers:
        return return_number(line.trains[peers[0]].id, taken)
    hundred = next((n for n, c in enumerate(line.classes, 1) if c.name == train_class), 1)
    return free_name(str(100 * hundred + (1 if outbound else 2)), taken, 2)
