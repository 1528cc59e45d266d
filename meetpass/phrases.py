"""Counts and lists as they stand in a sentence."""

from collections.abc import Iterable


def counted(number: int, noun: str, plural: str = "") -> str:
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def listed(items: Iterable[str], most: int = 6, joint: str = "and") -> str:
    """`A, B and C`, or `A, B and 7 more`."""
    every = list(items)
    if len(every) > most + 1:
        every[most:] = [f"{len(every) - most:,} more"]
    return f"{', '.join(every[:-1])} {joint} {every[-1]}" if len(every) > 1 else "".join(every)
