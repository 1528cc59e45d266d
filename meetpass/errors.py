"""The error for bad input, and help in wording it."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches
from unicodedata import normalize


class InputError(ValueError):
    """Something the user gave cannot be used. The message names the place and the cause."""


@contextmanager
def place(name: str) -> Iterator[None]:
    """Put `name` in front of any `InputError` raised inside."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def quote(value: object) -> str:
    """A user's value, short and safe enough for a one-line message."""
    if isinstance(value, dict):
        return "an object"
    if isinstance(value, list | tuple):
        return "a list"
    if value is None:
        return "null"
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int) and abs(value) > 10**30:
        return "a number of more than 30 digits"
    text = "".join(c if c.isprintable() else ascii(c)[1:-1] for c in str(value)[:121])
    if len(text) > 120:
        text = text[:117] + "..."
    return f'"{text}"' if isinstance(value, str) else text


def unknown(what: str, name: object, known: Iterable[str]) -> InputError:
    """The error for a name that is not among the known ones, with the likeliest correction."""
    folded = {fold(option): option for option in known}
    hint = ""
    for close in get_close_matches(fold(str(name)[:200]), folded, n=1):
        hint = f"; did you mean {quote(folded[close])}?"
        if normalize("NFC", folded[close]) == normalize("NFC", str(name)):
            hint += " They look alike, but their accents are stored differently."
    return InputError(f"unknown {what} {quote(name)}{hint}")


def fold(name: str) -> str:
    """The same for names that differ only in case, outer spaces or how letters are stored."""
    return normalize("NFKC", name).strip().casefold()
