"""Finds the few parts of a problem that leave it with no plan."""

import time
from collections.abc import Callable
from typing import TypeVar

_T = TypeVar("_T")


def narrow_down(
    needed: list[_T], has_no_plan: Callable[[list[_T]], bool], deadline: float
) -> list[_T]:
    """Drop halves, then quarters, down to single parts, while there is still no plan."""
    size = len(needed)
    while size and time.perf_counter() < deadline:
        size, position = size // 2 if size > 1 else 0, 0
        while position < len(needed) and time.perf_counter() < deadline:
            rest = needed[:position] + needed[position + max(1, size) :]
            if has_no_plan(rest):
                needed = rest
            else:
                position += max(1, size)
    return needed
